//! The packages of a Cargo workspace.
//!
//! `cargo metadata` knows them too, but it fails where any manifest has a mistake, and needs Cargo.

use std::fs;
use std::path::{Path, PathBuf};

use gazelle_gen::project::Manifest;
use toml::de::{DeTable, DeValue};

use crate::io::{Failure, Outcome};

/// The folder of the nearest `Cargo.toml`, and of every member if that is the root of a workspace.
pub fn packages_here() -> Outcome<Vec<PathBuf>> {
    let here = std::env::current_dir().and_then(fs::canonicalize).map_err(|error| {
        Failure::usage(format_args!("cannot read the working directory: {error}"))
    })?;
    let Some(root) = here.ancestors().find(|folder| is_package(folder)) else {
        return Ok(Vec::new());
    };
    // This reports a manifest that is not TOML, with the place of the mistake.
    Manifest::read(root)?;
    let text = manifest_text(root);
    let manifest = parsed(&text);
    let Some(workspace) = get(&manifest, "workspace") else { return Ok(vec![root.into()]) };

    let (members, excluded) = (strings(workspace, "members"), strings(workspace, "exclude"));
    // As in Cargo, a member that is named without wildcards is never excluded.
    let is_under = |folder: &Path, list: &[&str]| {
        list.iter()
            .any(|path| root.join(path).canonicalize().is_ok_and(|path| folder.starts_with(path)))
    };
    let is_excluded = |folder: &Path| is_under(folder, &excluded) && !is_under(folder, &members);

    let mut packages = vec![root.to_path_buf()];
    let add = |packages: &mut Vec<PathBuf>, folder: PathBuf| {
        if is_package(&folder) && !is_excluded(&folder) && !packages.contains(&folder) {
            packages.push(folder);
        }
    };
    for member in &members {
        for folder in matching(root, member)? {
            add(&mut packages, folder);
        }
    }
    // A member's path dependencies are members too, if they lie inside the workspace.
    let mut next = 0;
    while let Some(package) = packages.get(next).cloned() {
        for folder in path_dependencies(&package, root, workspace) {
            if folder.starts_with(root) {
                add(&mut packages, folder);
            }
        }
        next += 1;
    }
    Ok(packages)
}

fn is_package(folder: &Path) -> bool {
    folder.join("Cargo.toml").is_file()
}

/// The folders that an entry of `members` stands for.
fn matching(root: &Path, member: &str) -> Outcome<Vec<PathBuf>> {
    let pattern = Path::new(&glob::Pattern::escape(&root.to_string_lossy())).join(member);
    let paths = glob::glob(&pattern.to_string_lossy()).map_err(|error| {
        Failure::usage(format_args!(
            "the workspace member {member:?} is not a valid pattern: {}",
            error.msg
        ))
    })?;
    Ok(paths.flatten().filter_map(|path| path.canonicalize().ok()).collect())
}

fn path_dependencies(package: &Path, root: &Path, workspace: &DeValue<'_>) -> Vec<PathBuf> {
    let text = manifest_text(package);
    let manifest = parsed(&text);
    let targets = entries(get(&manifest, "target")).map(|(_, target)| target);
    let dependencies = targets.chain([&manifest]).flat_map(|scope| {
        ["dependencies", "dev-dependencies", "build-dependencies"]
            .into_iter()
            .flat_map(move |kind| entries(get(scope, kind)))
    });
    let folder = |(name, dependency): (&str, &DeValue<'_>)| {
        let (base, dependency) = match get(dependency, "workspace") {
            Some(_) => (root, get(get(workspace, "dependencies")?, name)?),
            None => (package, dependency),
        };
        base.join(get(dependency, "path")?.as_str()?).canonicalize().ok()
    };
    dependencies.filter_map(folder).collect()
}

/// A manifest that cannot be read counts as empty here. It is reported when its options are read.
fn manifest_text(folder: &Path) -> String {
    fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default()
}

fn parsed(text: &str) -> DeValue<'_> {
    DeValue::Table(DeTable::parse(text).map(toml::Spanned::into_inner).unwrap_or_default())
}

fn get<'v, 't>(table: &'v DeValue<'t>, key: &str) -> Option<&'v DeValue<'t>> {
    table.get(key).map(toml::Spanned::get_ref)
}

fn entries<'v, 't>(
    table: Option<&'v DeValue<'t>>,
) -> impl Iterator<Item = (&'v str, &'v DeValue<'t>)> {
    let entries = table.and_then(DeValue::as_table).into_iter().flatten();
    entries.map(|(key, value)| (key.get_ref().as_ref(), value.get_ref()))
}

fn strings<'v>(table: &'v DeValue<'_>, key: &str) -> Vec<&'v str> {
    let items = get(table, key).and_then(DeValue::as_array).into_iter().flatten();
    items.filter_map(|item| item.get_ref().as_str()).collect()
}
