//! Runs the program in `program/` on the modules that the release generated, and on new ones.

use std::fs;
use std::path::Path;
use std::process::Command;

use gazelle_gen::emit::Derive;
use gazelle_gen::project::{Job, Output};

use crate::support::{Folder, Ran, released, repository};

const TESTS_IN_THE_PROGRAM: usize = 32;

#[test]
fn modules_of_format_1_still_work() {
    run_program(&frozen_modules(), "frozen", "");
}

/// The runtime is built in this way for targets that have no 64-bit atomics, too.
#[test]
fn modules_of_format_1_still_work_without_the_cache() {
    run_program(&frozen_modules(), "uncached", "--cfg=gazelle_no_cache");
}

#[test]
fn released_grammars_keep_their_generated_api() {
    let package = Folder::with(&[]);
    let generate = |grammar: &str, output: Output, derives: &[Derive]| {
        let mut job = Job::new(&released("grammars").join(grammar));
        (job.output, job.derives) = (output, derives.into());
        job.generate(&job.source().unwrap()).unwrap()
    };
    let all = [Derive::Clone, Derive::PartialEq, Derive::Eq, Derive::Hash];
    generate("calc.gzl", Output::Folder(package.path("src/calc")), &all).write().unwrap();
    generate("script.gzl", Output::File(package.path("src/script.rs")), &[]).write().unwrap();
    let included = generate("bare.gzl", Output::OutDir("bare.rs".into()), &[Derive::PartialEq]);
    package.write("src/bare.rs", &included.texts()[0]);
    run_program(&package, "regenerated", "");
}

fn frozen_modules() -> Folder {
    let package = Folder::with(&[]);
    for name in ["calc/mod.rs", "calc/reduce.rs", "calc/tables.rs", "script.rs", "bare.rs"] {
        copy(&format!("modules/{name}.frozen"), &package, &format!("src/{name}"));
    }
    package
}

fn copy(from: &str, package: &Folder, to: &str) {
    package.write(to, &fs::read_to_string(released(from)).unwrap());
}

/// Makes a package of the modules in `package`, and runs the program as its test.
fn run_program(package: &Folder, name: &str, flags: &str) {
    copy("program/syntax.rs", package, "src/lib.rs");
    for file in ["main.rs", "bare.rs", "calc.rs", "script.rs"] {
        copy(&format!("program/{file}"), package, &format!("tests/program/{file}"));
    }
    let runtime = repository("gazelle-runtime");
    let manifest = format!(
        "[package]\nname = '{name}'\nedition = '2021'\n[lib]\nname = 'syntax'\n\
         [dependencies]\ngazelle-runtime.path = {runtime:?}\n\
         [profile.dev]\ndebug = false\nincremental = false\n[workspace]\n"
    );
    package.write("Cargo.toml", &manifest);

    // The builds share a folder, so that the runtime is compiled once for each set of flags.
    let target =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("released{flags}").replace('=', "-"));
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["test", "--offline", "--color=never", "--test=program"])
        .current_dir(package.root());
    cargo.env("CARGO_TARGET_DIR", target).env_remove("CARGO_ENCODED_RUSTFLAGS");
    // No lint of a later compiler, and no deprecation, may call for a change to these files.
    cargo.env("RUSTFLAGS", format!("--cap-lints=allow {flags}"));
    let report = Ran::of(&mut cargo).ends_with(0);
    assert!(report.contains(&format!("{TESTS_IN_THE_PROGRAM} passed")), "{report}");
}
