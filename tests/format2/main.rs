//! Runs one program on frozen `format2` modules and on new ones. See this folder's `README.md`.

// Later lints, deprecations and styles of formatting must never call for a change to these files.
#![allow(warnings, unknown_lints, unused, deprecated, missing_docs)]
#![allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
#![cfg_attr(rustfmt, rustfmt::skip)]

#[rustfmt::skip]
#[path = "../released/support.rs"]
mod support;

use std::fs;
use std::path::Path;
use std::process::Command;

use support::{Folder, Ran, repository};

const TESTS_IN_THE_PROGRAM: usize = 14;

#[test]
fn modules_of_format_2_still_work() {
    let package = package("frozen_format2");
    let modules = files().filter_map(|(_, name)| name.strip_prefix("modules/"));
    for name in modules {
        let text = frozen(&format!("modules/{name}"));
        package.write(&format!("src/{}", name.strip_suffix(".frozen").unwrap()), &text);
    }
    run_program(&package);
}

#[test]
fn their_grammars_keep_their_generated_api() {
    let package = package("regenerated_format2");
    for name in ["bare.gzl", "calc.gzl", "script.gzl"] {
        package.write(name, &frozen(&format!("grammars/{name}")));
    }
    for job in gazelle_gen::project::Manifest::read(&package.root()).unwrap().jobs() {
        job.generate(&job.source().unwrap()).unwrap().write().unwrap();
    }
    run_program(&package);
}

#[test]
fn no_frozen_file_has_changed() {
    assert_eq!(files().count(), 20, "a line was added to checksums.txt, or taken from it");
    for (expected, name) in files() {
        // The 64-bit FNV-1a hash, which is the same in every version of Rust. Line endings do not count.
        let actual = frozen(name).bytes().filter(|&byte| byte != b'\r').fold(
            0xcbf2_9ce4_8422_2325,
            |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3),
        );
        assert!(
            format!("{actual:016x}") == expected,
            "tests/format2/{name} is frozen, but was edited. Restore it, and change the product instead."
        );
    }
}

/// The checksum and the name of each file in this folder.
fn files() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("checksums.txt").lines().map(|line| line.split_once("  ").unwrap())
}

fn frozen(name: &str) -> String {
    let path = repository("tests/format2").join(name);
    fs::read_to_string(path).unwrap_or_else(|error| panic!("tests/format2/{name}: {error}"))
}

/// A package that has the program and the grammars' options, but no modules yet.
fn package(name: &str) -> Folder {
    let (runtime, syntax) = (repository("gazelle-runtime"), repository("gazelle-syntax"));
    let options = frozen("grammars/options.toml");
    let manifest = format!(
        "[package]\nname = '{name}'\nedition = '2021'\n[lib]\nname = 'languages'\n\
         [dependencies]\ngazelle-runtime.path = {runtime:?}\ngazelle-syntax.path = {syntax:?}\n\
         [profile.dev]\ndebug = false\nincremental = false\n[workspace]\n{options}"
    );
    let package = Folder::with(&[("Cargo.toml", &manifest)]);
    package.write("src/lib.rs", &frozen("program/library.rs"));
    for file in ["main.rs", "bare.rs", "calc.rs", "script.rs"] {
        package.write(&format!("tests/program/{file}"), &frozen(&format!("program/{file}")));
    }
    package
}

fn run_program(package: &Folder) {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--offline", "--color=never", "--test=program"]).current_dir(package.root());
    // The tests of `format1` build in the same folder, so the runtime is compiled only once.
    cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("released"));
    // No lint of a later compiler, and no deprecation, may call for a change to these files.
    cargo.env("RUSTFLAGS", "--cap-lints=allow").env_remove("CARGO_ENCODED_RUSTFLAGS");
    let report = Ran::of(&mut cargo).ends_with(0);
    assert!(report.contains(&format!("{TESTS_IN_THE_PROGRAM} passed")), "{report}");
}
