//! The build script, through Cargo, in a crate outside the repository.

use std::fs;
use std::path::Path;

use gazelle_tests::root;
use gazelle_tests::scratch::{Ran, Scratch};

const GRAMMAR: &str = "start s;\nterminals { X = 'x' }\ns = X => first;\n";
const MAIN: &str =
    r#"fn main() { print!("{:?}", grammar::parse("x", &mut grammar::Tree::new()).unwrap()); }"#;

struct User(Scratch);

impl User {
    fn new() -> Self {
        let user = Self(Scratch::empty());
        user.options("");
        user.0.write("Cargo.lock", fs::read(root().join("Cargo.lock")).unwrap());
        user.0.write("build.rs", r#"fn main() { gazelle_build::compile("grammar.gzl"); }"#);
        user.0.write("grammar.gzl", GRAMMAR);
        user.0.write("src/main.rs", format!("mod grammar; {MAIN}"));
        user
    }

    fn options(&self, options: &str) {
        let (runtime, build) = (root().join("gazelle-runtime"), root().join("build-support"));
        let listed = if options.is_empty() {
            ""
        } else {
            "[[package.metadata.gazelle.grammar]]\npath = 'grammar.gzl'"
        };
        let manifest = format!(
            "[package]\nname = 'user'\nedition = '2024'\n[profile.dev]\ndebug = false\n\
             [dependencies]\ngazelle-runtime.path = {runtime:?}\n[build-dependencies]\ngazelle-build.path = {build:?}\n{listed}\n{options}"
        );
        self.0.write("Cargo.toml", manifest);
    }

    fn run(&self) -> Ran {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("user");
        Ran::of(
            self.0
                .command(env!("CARGO"))
                .args(["run", "--offline", "--color=never"])
                .env("CARGO_TARGET_DIR", target),
        )
    }

    fn module(&self) -> [String; 3] {
        ["mod", "reduce", "tables"].map(|file| self.0.read(&format!("src/grammar/{file}.rs")))
    }

    fn assert_settled(&self) {
        let again = self.run().ok().stderr;
        assert!(!again.contains("Compiling"), "{again}");
    }
}

/// One test, because each step builds on the one before and Cargo would run them in turn anyway.
#[test]
#[ignore = "builds the generator again with Cargo"]
fn the_life_of_a_module() {
    let user = User::new();
    assert_eq!(user.run().ok().stdout, "First");
    user.assert_settled();

    user.0.write("grammar.gzl", GRAMMAR.replace("first", "second").replace("'x'", "'x', SPARE"));
    let edited = user.run().ok();
    assert_eq!(edited.stdout, "Second");
    assert!(edited.stderr.contains("terminal `SPARE` is never used"), "{}", edited.stderr);
    user.assert_settled();

    let module = user.module();
    fs::remove_dir_all(user.0.path("src/grammar")).unwrap();
    user.run().ok();
    assert!(user.module() == module);
    user.assert_settled();

    user.0.write("src/grammar/mod.rs", module[0].replace("Second", "Tampered"));
    user.0.write("src/grammar/reduce.rs", module[1].replace('\n', "\r\n"));
    assert_eq!(user.run().ok().stdout, "Second");
    assert!(user.0.read("src/grammar/reduce.rs").contains("\r\n"));

    let module = user.module();
    user.0.write("grammar.gzl", GRAMMAR.replace("X =>", "Y =>"));
    user.run()
        .fails_with("error: unknown name `Y`")
        .fails_with("--> grammar.gzl:3:5")
        .fails_with("3 | s = Y => first;");
    assert!(user.module() == module);

    user.0.write("grammar.gzl", GRAMMAR);
    user.0.write("src/grammar/tables.rs", "// mine\n");
    user.run().fails_with("tables.rs is in the way");
    assert!(user.module()[..2] == module[..2] && user.module()[2] == "// mine\n");
    assert_eq!(fs::read_dir(user.0.path("src/grammar")).unwrap().count(), 3);
    user.0.write("src/grammar/tables.rs", &module[2]);

    user.options("modul = 'src/grammar.rs'");
    user.run().fails_with("unknown key `modul`").fails_with("did you mean `module`?");
    user.options("module = 'src/grammar.rs'");
    assert_eq!(user.run().ok().stdout, "First");
    assert!(
        user.0.read("src/grammar.rs").starts_with("// @generated")
            && !user.0.path("src/grammar").exists()
    );

    // A grammar that is only listed is generated too, and a stray `.cargo-ok` changes nothing.
    user.0.write(".cargo-ok", "");
    user.0.write("listed.gzl", GRAMMAR);
    user.options(
        "module = 'src/grammar.rs'\n[[package.metadata.gazelle.grammar]]\npath = 'listed.gzl'",
    );
    user.run().ok();
    user.0.write("listed.gzl", GRAMMAR.replace("first", "edited"));
    user.run().ok();
    assert!(user.0.read("src/listed/mod.rs").contains("Edited"));
    user.assert_settled();

    // A vendored copy is never changed, so a stale module fails its build.
    user.0.write(".cargo-checksum.json", "{}");
    user.0.write("grammar.gzl", GRAMMAR.replace("first", "third"));
    user.run().fails_with("grammar.gzl is out of date").fails_with("run `gazelle-gen generate`");
    assert!(!user.0.read("src/grammar.rs").contains("Third"));

    user.options("module = 'OUT_DIR'");
    user.0.write(
        "src/main.rs",
        format!(r#"mod grammar {{ include!(concat!(env!("OUT_DIR"), "/grammar.rs")); }} {MAIN}"#),
    );
    let moved = user.run().ok();
    assert_eq!(moved.stdout, "Third");
    assert!(moved.stderr.contains("grammar.rs is from the same grammar"), "{}", moved.stderr);
    user.assert_settled();

    // The module of a grammar that was renamed draws a warning, until it is deleted.
    fs::remove_file(user.0.path(".cargo-checksum.json")).unwrap();
    fs::remove_file(user.0.path("src/grammar.rs")).unwrap();
    fs::rename(user.0.path("listed.gzl"), user.0.path("renamed.gzl")).unwrap();
    user.options("module = 'OUT_DIR'\n[[package.metadata.gazelle.grammar]]\npath = 'renamed.gzl'");
    let renamed = user.run().ok().stderr;
    let warning = "listed is from listed.gzl, which cannot be found";
    assert_eq!(renamed.matches(warning).count(), 1, "{renamed}");
    fs::remove_dir_all(user.0.path("src/listed")).unwrap();
    let deleted = user.run().ok().stderr;
    assert!(!deleted.contains(warning), "{deleted}");
    user.assert_settled();

    user.options("");
    user.0.write("v2/grammar.gzl", GRAMMAR);
    let script = r#"fn main() { ["grammar.gzl", "v2/grammar.gzl"].map(gazelle_build::compile); }"#;
    user.0.write("build.rs", script);
    user.run().fails_with("grammar.gzl would have the same module");
}
