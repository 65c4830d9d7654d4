//! The option in `Cargo.toml`, with the files and stamps that follow from it.

use std::fs;

use gazelle_gen::project::{Freshness, Job, Manifest};
use gazelle_tests::root;
use gazelle_tests::scratch::Scratch;

const GRAMMAR: &str = "start s; terminals { X: _ = 'x' } s = X+;";

fn job(package: &Scratch, options: &str) -> Result<Job, String> {
    let head = "[package]\nname = 'user'\n[[package.metadata.gazelle.grammar]]\npath = 'calc.gzl'";
    package.write("Cargo.toml", format!("{head}\n{options}\n"));
    let manifest = Manifest::read(&package.path("")).map_err(|error| error.to_string())?;
    Ok(manifest.jobs()[0].clone())
}

fn freshness(job: &Job) -> Freshness {
    job.freshness(&job.source().unwrap())
}

fn write(job: &Job) {
    job.generate(&job.source().unwrap()).unwrap().write().unwrap();
}

#[test]
fn the_option_adds_its_files_and_takes_them_away_again() {
    let package = Scratch::empty();
    package.write("calc.gzl", GRAMMAR);
    let [plain, off, on] = ["", "ast = false", "ast = true"].map(|it| job(&package, it).unwrap());
    let texts = || {
        let files = gazelle_tests::files_in(&package.path("src/calc"), "rs");
        files.iter().map(|file| fs::read_to_string(file).unwrap()).collect::<Vec<_>>()
    };
    write(&plain);
    let before = texts();
    assert!(!before.concat().contains("mod ast") && !before.concat().contains("_missing"));
    assert_eq!([&off, &on].map(freshness), [Freshness::Current, Freshness::Stale]);

    write(&on);
    assert_eq!(texts().len(), 5);
    assert_eq!([&off, &on].map(freshness), [Freshness::Stale, Freshness::Current]);
    assert_eq!(
        freshness(&job(&package, "ast = true\nderive = ['Serialize']").unwrap()),
        Freshness::Stale
    );
    package.write("src/calc/ast.rs", package.read("src/calc/ast.rs") + "// An edit.\n");
    assert_eq!(freshness(&on), Freshness::Stale);

    write(&off);
    assert_eq!(texts(), before);
}

#[test]
fn a_file_of_the_users_is_not_overwritten() {
    let package = Scratch::empty();
    package.write("calc.gzl", GRAMMAR);
    package.write("src/calc/ast.rs", "struct Mine;");
    let job = job(&package, "ast = true").unwrap();
    let error = job.generate(&job.source().unwrap()).unwrap().write().unwrap_err();
    assert!(error.to_string().contains("ast.rs"), "{error}");
    assert_eq!(package.read("src/calc/ast.rs"), "struct Mine;");
}

#[test]
fn a_module_of_the_first_release_is_stale_once_it_needs_a_tree() {
    let package = Scratch::empty();
    let released = |name: &str| fs::read(root().join("tests/released").join(name)).unwrap();
    package.write("calc.gzl", released("grammars/calc.gzl"));
    for name in ["mod.rs", "reduce.rs", "tables.rs"] {
        package
            .write(&format!("src/calc/{name}"), released(&format!("modules/calc/{name}.frozen")));
    }
    let derives = "derive = ['Clone', 'PartialEq', 'Eq', 'Hash']";
    assert_eq!(freshness(&job(&package, derives).unwrap()), Freshness::OtherGenerator);
    assert_eq!(
        freshness(&job(&package, &format!("{derives}\nast = true")).unwrap()),
        Freshness::Stale
    );
}

#[test]
fn mistakes_are_explained_with_their_place() {
    let package = Scratch::empty();
    package.write("calc.gzl", GRAMMAR);
    for (options, place, words) in [
        ("ast = 'yes'", ":5:7", "expected `true` or `false`"),
        ("asts = true", ":5:1", "`ast`"),
        ("derive = ['Serialize']", ":5:11", "add `ast = true`"),
        ("ast = true\nderive = ['Deserialize']", ":6:11", "`Hash` or `Serialize`"),
    ] {
        let message = job(&package, options).unwrap_err();
        assert!(message.contains(place) && message.contains(words), "{message}");
    }
}
