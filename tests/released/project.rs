//! Writing modules: `emit`, `project`, the options in `Cargo.toml`, and `gazelle-build`.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use gazelle_gen::emit::{Derive, Module, scaffold};
use gazelle_gen::project::{Error, Job, Manifest, Output};

use crate::support::{DANGLING, Folder, Ran, SUMS, compiled};

/// Every option, and every form of `module`.
const OPTIONS: &str = r#"
[[package.metadata.gazelle.grammar]]
path = "sums.gzl"
module = "src/folder"
derive = ["Debug", "Clone", "PartialEq", "Eq", "Hash"]
max-states = 1000
max-lexer-states = 2000
[[package.metadata.gazelle.grammar]]
path = "sums.gzl"
module = "src/file.rs"
[[package.metadata.gazelle.grammar]]
path = "sums.gzl"
module = "OUT_DIR"
"#;

#[test]
fn a_module_is_written_in_three_layouts() {
    let (sums, derives) =
        (compiled(SUMS), [Derive::Clone, Derive::PartialEq, Derive::Eq, Derive::Hash]);
    assert_eq!(derives.map(Derive::name), ["Clone", "PartialEq", "Eq", "Hash"]);
    assert_eq!(Module::FILES, ["mod.rs", "reduce.rs", "tables.rs"]);
    let module = Module::new(&sums, "sums.gzl", &derives);
    for text in [module.folder().concat(), module.file(), module.included()] {
        assert!(
            text.contains("@generated") && text.contains("sums.gzl") && text.contains("enum Expr")
        );
    }
    assert!(scaffold(sums.grammar(), "arithmetic").contains("impl arithmetic::Types for"));
}

#[test]
fn an_output_knows_its_files_and_name() {
    let (folder, file) = (Output::at("src/calc".into()), Output::at("src/calc.rs".into()));
    assert_eq!(
        [&folder, &file],
        [&Output::Folder("src/calc".into()), &Output::File("src/calc.rs".into())]
    );
    assert_eq!(folder.files(), Module::FILES.map(|name| Path::new("src/calc").join(name)));
    assert_eq!(file.files(), [PathBuf::from("src/calc.rs")]);
    assert_eq!(
        [folder, file, Output::OutDir("calc.rs".into())].map(|output| output.module_name()),
        ["calc"; 3]
    );
    assert_eq!(Job::new("in/my-calc.gzl".as_ref()).output, Output::Folder("in/my_calc".into()));
}

#[test]
fn the_options_are_read_from_the_manifest() {
    let package = Folder::package(OPTIONS);
    let manifest = Manifest::read(&package.root()).unwrap();
    let [folder, file, included] = manifest.jobs() else { panic!("three are listed") };
    assert_eq!(
        (&folder.grammar, &folder.output),
        (&package.path("sums.gzl"), &Output::Folder(package.path("src/folder")))
    );
    assert_eq!(folder.derives, [Derive::Clone, Derive::PartialEq, Derive::Eq, Derive::Hash]);
    assert_eq!((folder.settings.max_states, folder.settings.max_lexer_states), (1000, 2000));
    assert_eq!(
        (&file.output, &included.output),
        (&Output::File(package.path("src/file.rs")), &Output::OutDir("sums.rs".into()))
    );
    assert!(
        manifest.lists(&package.path("sums.gzl")) && !manifest.lists(&package.path("other.gzl"))
    );
    assert_eq!(manifest.jobs_for(&package.path("sums.gzl")).len(), 3);
    for (grammar, module) in [("other.gzl", "src/other"), ("src/deep/other.gzl", "src/deep/other")]
    {
        package.write(grammar, SUMS);
        assert_eq!(
            manifest.jobs_for(&package.path(grammar))[0].output,
            Output::Folder(package.path(module))
        );
    }
    assert_eq!(Manifest::find(&package.path("src")).unwrap().unwrap().jobs().len(), 3);
    assert!(!manifest.is_packaged());
    package.write(".cargo-checksum.json", r#"{"files":{},"package":null}"#);
    assert!(Manifest::read(&package.root()).unwrap().is_packaged());

    let misspelt = Folder::package(&OPTIONS.replace("derive", "derivve"));
    assert!(matches!(Manifest::read(&misspelt.root()), Err(Error::Invalid(_))));
}

#[test]
fn a_job_writes_what_is_stale_and_nothing_of_the_user() {
    let folder = Folder::with(&[("sums.gzl", SUMS), ("mine.rs", "// Mine.")]);
    let mut job = Job::new(&folder.path("sums.gzl"));
    let source = job.source().unwrap();
    let generated = job.generate(&source).unwrap();
    assert!(!generated.warnings().has_errors() && !job.is_current(&source) && !folder.has("sums"));
    assert_eq!(
        [generated.stale_files(), generated.write().unwrap()],
        [job.output.files(), job.output.files()]
    );
    assert_eq!(folder.read("sums/mod.rs"), generated.texts()[0]);
    assert!(
        job.is_current(&source)
            && generated.stale_files().is_empty()
            && generated.write().unwrap().is_empty()
    );
    job.derives.push(Derive::Clone);
    assert!(!job.is_current(&source));

    job.output = Output::File(folder.path("mine.rs"));
    let error = job.generate(&source).unwrap().write().unwrap_err();
    assert!(
        error.to_string().contains("mine.rs")
            && matches!(error, Error::InTheWay(path) if path == folder.path("mine.rs"))
    );
    assert_eq!(folder.read("mine.rs"), "// Mine.");
    folder.write("sums.gzl", DANGLING);
    assert!(matches!(job.generate(&job.source().unwrap()), Err(Error::Invalid(_))));
    assert!(matches!(Job::new(&folder.path("none.gzl")).source(), Err(Error::Read(..))));
}

/// Names the function to call when this program runs itself as a build script.
const ROLE: &str = "GAZELLE_RELEASED_BUILD_SCRIPT";

/// The functions read Cargo's variables and may end the process, so each call gets a process.
#[test]
fn a_build_script_generates_modules() {
    match env::var(ROLE).as_deref() {
        Ok("compile") => return gazelle_build::compile("sums.gzl"),
        Ok(_) => {
            return gazelle_build::try_compile(PathBuf::from("sums.gzl"))
                .unwrap_or_else(|error| println!("returned {error}"));
        }
        Err(_) => {}
    }
    let build = |package: &Folder, role: &str| {
        package.write("out/.keep", "");
        let mut script = Command::new(env::current_exe().unwrap());
        script
            .args(["--exact", "project::a_build_script_generates_modules", "--nocapture"])
            .current_dir(package.root());
        Ran::of(
            script
                .env(ROLE, role)
                .env("CARGO_MANIFEST_DIR", package.root())
                .env("OUT_DIR", package.path("out")),
        )
    };
    let listed = Folder::package(OPTIONS);
    assert!(!build(&listed, "try_compile").ends_with(0).contains("returned"));
    assert!(
        listed.has("src/folder/mod.rs") && listed.has("src/file.rs") && listed.has("out/sums.rs")
    );

    let plain = Folder::package("");
    let printed = build(&plain, "compile").ends_with(0);
    assert!(
        printed
            .lines()
            .any(|line| line.contains("rerun-if-changed=") && line.ends_with("sums.gzl"))
    );
    plain.write("sums.gzl", &SUMS.replace("=> add", "=> renamed"));
    build(&plain, "compile").ends_with(0);
    let module = plain.read("src/sums/mod.rs");
    assert!(module.contains("Renamed"));

    plain.write("sums.gzl", DANGLING);
    let printed = build(&plain, "try_compile").ends_with(0);
    assert!(printed.contains("returned") && printed.contains("ELSE"));
    build(&plain, "compile").ends_with(1);
    assert_eq!(plain.read("src/sums/mod.rs"), module);
}
