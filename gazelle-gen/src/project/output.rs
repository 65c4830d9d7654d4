//! Where a module goes, and which of the files there are Gazelle's.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::stamp::{self, Stamp};
use super::{Error, files};
use crate::emit::{HEADER_END, HEADER_START, Module};

/// Where a module goes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// `mod.rs`, `reduce.rs` and `tables.rs` in this folder.
    Folder(PathBuf),
    /// This one file.
    File(PathBuf),
    /// A file of this name in Cargo's `OUT_DIR`, for `include!`.
    OutDir(PathBuf),
}

impl Output {
    /// One file if `path` ends in `.rs`, and else a folder.
    pub fn at(path: PathBuf) -> Self {
        if path.extension().is_some_and(|extension| extension == "rs") {
            Self::File(path)
        } else {
            Self::Folder(path)
        }
    }

    /// The module's files. For [`OutDir`](Self::OutDir), that needs Cargo's variable to be set.
    ///
    /// A folder has the [usual files](Module::FILES), and then any others that its stamp lists.
    pub fn files(&self) -> Vec<PathBuf> {
        match self {
            Self::Folder(folder) => {
                let stamp = self.stamp().map(|(stamp, _)| stamp);
                let others = stamp.iter().flat_map(Stamp::files);
                let others = others.filter(|name| !Module::FILES.contains(name));
                Module::FILES.into_iter().chain(others).map(|name| folder.join(name)).collect()
            }
            Self::File(file) => vec![file.clone()],
            Self::OutDir(name) => std::env::var_os("OUT_DIR")
                .map(|folder| Path::new(&folder).join(name))
                .into_iter()
                .collect(),
        }
    }

    /// The name under which a crate declares the module.
    pub fn module_name(&self) -> String {
        let path = self.path();
        let path = path.parent().filter(|_| path.ends_with("mod.rs")).unwrap_or(path);
        path.file_stem().unwrap_or_default().to_string_lossy().into()
    }

    /// Whether the two cannot both exist, because they share a file or are one module to rustc, as
    /// `name.rs` and `name/mod.rs` are.
    pub fn overlaps(&self, other: &Self) -> bool {
        let (Some(ours), Some(theirs)) = (self.folder(), other.folder()) else {
            return self == other;
        };
        let resolved =
            |output: &Self| Vec::from_iter(output.files().iter().map(|file| files::resolved(file)));
        let their_files = resolved(other);
        files::resolved(&ours) == files::resolved(&theirs)
            || resolved(self).iter().any(|file| their_files.contains(file))
    }

    /// The module that a file belongs to, if Gazelle generated the file.
    pub(super) fn holding(file: &Path) -> Option<Self> {
        grammar_named_in(file)?;
        let mut text = files::read(file).ok()??;
        let has_api = text.contains("\npub trait Types");
        let is_whole = has_api && (Stamp::take(&mut text).is_some() || !file.ends_with("mod.rs"));
        Some(if is_whole { Self::File(file.into()) } else { Self::Folder(file.parent()?.into()) })
    }

    pub(super) fn path(&self) -> &Path {
        let (Self::Folder(path) | Self::File(path) | Self::OutDir(path)) = self;
        path
    }

    /// The file name of the grammar that the module on disk says it is from.
    pub(super) fn grammar_name(&self) -> Option<String> {
        self.files().iter().find_map(|file| grammar_named_in(file))
    }

    /// The stamp on disk, and the rest of the text of the file that holds it.
    fn stamp(&self) -> Option<(Stamp, String)> {
        let file = match self {
            Self::Folder(folder) => folder.join(stamp::FILE),
            _ => self.files().pop()?,
        };
        let mut text = files::read(&file).ok()??;
        Some((Stamp::take(&mut text)?, text))
    }

    /// The stamp on disk and the texts that it covers, if they are all there.
    pub(super) fn stamped_texts(&self) -> Option<(Stamp, Vec<String>)> {
        let (stamp, stamped) = self.stamp()?;
        let Self::Folder(folder) = self else { return Some((stamp, vec![stamped])) };
        let read = |name| match name {
            stamp::FILE => Some(stamped.clone()),
            _ => files::read(&folder.join(name)).ok()?,
        };
        let texts = stamp.files().into_iter().map(read).collect::<Option<_>>()?;
        Some((stamp, texts))
    }

    /// The folder that the module has, or would have if it were a folder.
    fn folder(&self) -> Option<PathBuf> {
        match self {
            Self::Folder(folder) => Some(folder.components().collect()),
            Self::File(file) if file.ends_with("mod.rs") => file.parent().map(PathBuf::from),
            Self::File(file) => Some(file.with_extension("")),
            Self::OutDir(_) => None,
        }
    }

    /// The files that `mod name;` can mean. rustc refuses a module that has both.
    fn roots(&self) -> Vec<PathBuf> {
        let Some(folder) = self.folder() else { return Vec::new() };
        let mut file = folder.clone().into_os_string();
        file.push(".rs");
        vec![file.into(), folder.join("mod.rs")]
    }

    /// The generated modules on disk that writing this one would replace, in any layout.
    pub(super) fn occupants(&self) -> Vec<Self> {
        self.roots().iter().filter_map(|root| Self::holding(root)).collect()
    }

    /// Gazelle's files that belong to this module on disk, but are not among the `wanted` ones.
    /// They are left from another layout or from other options.
    pub(super) fn leftovers(&self, wanted: &[PathBuf]) -> Vec<PathBuf> {
        let mut leftovers = Vec::new();
        for occupant in self.occupants() {
            let is_left = |file: &PathBuf| {
                !wanted.contains(file) && Self::holding(file).as_ref() == Some(&occupant)
            };
            leftovers.extend(occupant.files().into_iter().filter(is_left));
        }
        leftovers
    }

    /// Refuses to go on if a file that Gazelle did not write is among the `wanted` ones, or would be
    /// the same module to rustc.
    pub(super) fn check_free(&self, wanted: &[PathBuf]) -> Result<(), Error> {
        if let Self::Folder(folder) = self
            && folder.is_file()
        {
            return Err(Error::InTheWay(folder.clone()));
        }
        for path in wanted.iter().cloned().chain(self.roots()) {
            let text = files::read(&path).map_err(|error| Error::Read(path.clone(), error))?;
            if text.is_some_and(|text| grammar_in_header(&text).is_none()) {
                return Err(Error::InTheWay(path));
            }
        }
        Ok(())
    }
}

/// The grammar's name in the first line of `file`, if Gazelle wrote that line.
fn grammar_named_in(file: &Path) -> Option<String> {
    /// Enough for the longest file name, with every character escaped.
    const HEADER_BYTES: u64 = 4096;
    // Opening a named pipe would wait for a writer.
    if !file.is_file() {
        return None;
    }
    let mut start = Vec::new();
    fs::File::open(file).ok()?.take(HEADER_BYTES).read_to_end(&mut start).ok()?;
    grammar_in_header(String::from_utf8_lossy(&start).trim_start_matches('\u{feff}'))
        .map(String::from)
}

fn grammar_in_header(text: &str) -> Option<&str> {
    text.lines().next()?.strip_prefix(HEADER_START)?.strip_suffix(HEADER_END)
}
