//! The grammars and programs in the README and the manual.
//!
//! A `gzl` block is a whole grammar. A `rust` block is a whole program, whose `mod grammar` is that
//! of the last grammar above it. That module has `ast` or `syntax` if a block above the grammar sets the option.
//! The programs that use the generator as a library are doc tests.

use std::path::PathBuf;

use gazelle_gen::emit::Submodule;
use gazelle_tests::scratch::Scratch;
use gazelle_tests::{files_in, root};

use crate::messages::messages;

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let paths = files_in(&root().join("docs"), "md").into_iter().chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
}

#[test]
fn grammars_are_clean_and_programs_run() {
    let (scratch, mut programs) = (Scratch::with_syntax(), 0);
    for (path, text) in pages() {
        let mut submodules: &[Submodule] = &[];
        for (language, code) in
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            if code.contains("\nast = true") {
                submodules = &[Submodule::Ast];
            } else if code.contains("\nsyntax = true") {
                submodules = &[Submodule::Syntax];
            } else if language == "gzl" {
                assert_eq!(messages("g.gzl", code.as_bytes()), "", "{}", path.display());
                scratch.generate_with("grammar", code, &[], submodules);
            } else if language == "rust" && !path.ends_with("library.md") {
                scratch.run(code, "");
                programs += 1;
            }
        }
    }
    assert!(programs >= 7, "{programs}");
}

#[test]
fn links_lead_somewhere() {
    let anchor = |heading: &str| {
        heading
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-")
            .replace(['/', '`', ',', '(', ')'], "")
    };
    for (path, text) in pages() {
        let prose: String = text.split("```").step_by(2).collect();
        let links = prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.starts_with("https:"));
        for link in links {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_section = || {
                std::fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == section)
            };
            assert!(
                target.exists() && (section.is_empty() || has_section()),
                "{}: {link}",
                path.display()
            );
        }
    }
}
