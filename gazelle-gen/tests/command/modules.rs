//! How `generate` finds the modules of a package or workspace, and which files it may replace.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::{Folder, PROGRAM, Ran};

const FIRST: &str = "start s; terminals { X } s = X => first;";
const SECOND: &str = "start s; terminals { X } s = X => second;";
const PACKAGE: &str = "[package]\nname = 'user'\n";
const LISTED: &str = "[[package.metadata.gazelle.grammar]]";

impl Folder {
    fn package(options: &str) -> Self {
        let folder = Self::with(FIRST);
        folder.write("Cargo.toml", &format!("{PACKAGE}{options}"));
        folder
    }

    fn script(&self, package: &str, body: &str) {
        self.write(&format!("{package}/build.rs"), &format!("fn main() {{ {body} }}"));
    }

    fn has(&self, name: &str) -> bool {
        self.0.path().join(name).exists()
    }

    fn run_in(&self, folder: &str, arguments: &str) -> Ran {
        let mut command = Command::new(PROGRAM);
        let output = command
            .args(arguments.split(' '))
            .current_dir(self.0.path().join(folder))
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    #[track_caller]
    fn expect(&self, arguments: &str, status: i32, message: &str) {
        let ran = self.run(arguments, "");
        assert!(ran.status == status && ran.err.contains(message), "{}: {}", ran.status, ran.err);
    }

    /// Edits a grammar, and asserts that a bare `generate` in `folder` notices and mends `file`.
    #[track_caller]
    fn assert_tracks(&self, folder: &str, grammar: &str, file: &str) {
        let status = |arguments| self.run_in(folder, arguments).status;
        assert_eq!(
            status("generate --check"),
            0,
            "{}",
            self.run_in(folder, "generate --check").err
        );
        self.write(grammar, SECOND);
        assert_eq!(status("generate --check"), 1, "{grammar}");
        assert!(!self.read(file).unwrap().contains("Second"));
        assert_eq!([status("generate"), status("generate --check")], [0, 0]);
        assert!(self.read(file).unwrap().contains("Second"), "{file}");
    }
}

#[test]
fn the_grammars_of_a_build_script_are_found() {
    let folder = Folder::with(FIRST);
    folder.write("user/Cargo.toml", PACKAGE);
    for grammar in
        ["user/a/own.gzl", "user/b/own.gzl", "user/odd.txt", "user/unused.gzl", "user/ui.slint"]
    {
        folder.write(grammar, FIRST);
    }
    folder.script(
        "user",
        r#"gazelle_build::compile("../g.gzl"); try_compile(r"b/own.gzl").unwrap();
           gazelle_build::compile("odd.txt"); slint_build::compile("ui.slint");
           /* gazelle_build::compile("unused.gzl"); */"#,
    );
    assert_eq!(folder.run_in("user", "generate --check").status, 1);
    assert_eq!(folder.run_in("user/a", "generate").status, 0);
    assert!(!folder.has("user/src/unused") && !folder.has("user/src/ui"));
    folder.assert_tracks("user", "g.gzl", "user/src/g/mod.rs");
    folder.assert_tracks("user", "user/b/own.gzl", "user/src/own/mod.rs");
    folder.assert_tracks("user", "user/odd.txt", "user/src/odd/mod.rs");

    folder.write("user/Cargo.toml", &format!("{PACKAGE}build = 'tools/build.rs'"));
    folder.script("user/tools", r#"for grammar in ["../g.gzl", "b/own.gzl"] { compile(grammar) }"#);
    for grammar in ["g.gzl", "user/b/own.gzl"] {
        folder.write(grammar, FIRST);
    }
    assert_eq!(folder.run_in("user", "generate").status, 0);
    folder.write("user/a/own.gzl", &FIRST.replace("first", "decoy"));
    folder.assert_tracks("user", "g.gzl", "user/src/g/mod.rs");
    folder.assert_tracks("user", "user/b/own.gzl", "user/src/own/mod.rs");
}

#[test]
fn modules_that_nothing_declares_are_found() {
    let folder = Folder::package("");
    let modules = [
        ("src/a/same.gzl", "src/a/same", "src/a/same/mod.rs"),
        ("src/b/same.gzl", "src/b/same", "src/b/same/mod.rs"),
        ("g.gzl", "src/parser.rs", "src/parser.rs"),
        ("grammars/t.gzl", "tests/tables.rs", "tests/tables.rs"),
        ("grammars/m.gzl", "src/one/mod.rs", "src/one/mod.rs"),
    ];
    for (grammar, output, _) in modules {
        folder.write(grammar, FIRST);
        folder.expect(&format!("{grammar} -o {output}"), 0, "wrote");
    }
    for (grammar, _, file) in modules {
        folder.assert_tracks(".", grammar, file);
    }
    fs::remove_file(folder.0.path().join("src/a/same/tables.rs")).unwrap();
    folder.expect("generate --check", 1, "src/a/same/tables.rs is out of date");
}

#[test]
fn a_module_without_a_certain_grammar_is_reported_and_left_alone() {
    let folder = Folder::package("");
    folder.write("a/lost.gzl", FIRST);
    folder.expect("a/lost.gzl -o old/lost.rs", 0, "wrote");
    folder.expect("g.gzl", 0, "wrote");
    let module = folder.read("old/lost.rs");

    folder.write("a/lost.gzl", SECOND);
    folder.write("b/lost.gzl", SECOND);
    folder.expect(
        "generate",
        1,
        "old/lost.rs was generated from lost.gzl, which could be a/lost.gzl or b/lost.gzl",
    );
    fs::remove_file(folder.0.path().join("a/lost.gzl")).unwrap();
    folder.write("b/Cargo.toml", PACKAGE);
    folder.write("g.gzl", SECOND);
    folder.expect("generate", 1, "from lost.gzl, which cannot be found");
    assert!(
        folder.read("old/lost.rs") == module
            && folder.read("src/g/mod.rs").unwrap().contains("Second")
    );

    folder.write("Cargo.toml", &format!("{PACKAGE}metadata.gazelle.ignore = ['old']"));
    folder.expect("generate --check", 0, "");
}

#[test]
fn the_members_of_a_workspace_are_found() {
    let folder = Folder::with(FIRST);
    folder.write(
        "w[1]/Cargo.toml",
        "[workspace]\nmembers = ['crates/*', 'tool?', 'old/kept', '../beside']\nexclude = ['crates/out', 'old']
         [workspace.dependencies]\ninherited.path = 'inherited'",
    );
    let members =
        ["crates/a", "crates/b", "tool1", "old/kept", "../beside", "implied", "inherited"];
    let others = ["crates/out", "old/dropped", "stranger", "crates/a/nested"];
    for package in members.iter().chain(&others).map(|package| format!("w[1]/{package}")) {
        folder.write(&format!("{package}/Cargo.toml"), PACKAGE);
        folder.write(&format!("{package}/grammar.gzl"), FIRST);
        folder.script(&package, r#"gazelle_build::compile("grammar.gzl");"#);
    }
    folder.write("w[1]/crates/README.md", "Not a package.");
    folder.write(
        "w[1]/tool1/Cargo.toml",
        &format!("{PACKAGE}[dependencies]\ninherited.workspace = true\n[target.'cfg(unix)'.dev-dependencies]\nx.path = '../implied'"),
    );
    folder.write("w[1]/grammars/shared.gzl", FIRST);
    folder.expect("w[1]/grammars/shared.gzl -o w[1]/crates/b/src/shared.rs", 0, "wrote");

    assert_eq!(folder.run_in("w[1]/crates/a", "generate").status, 0);
    assert!(!folder.has("w[1]/crates/b/src/grammar"));
    assert_eq!(folder.run_in("w[1]", "generate").status, 0);
    assert!(others.iter().all(|package| !folder.has(&format!("w[1]/{package}/src"))));
    for package in members.map(|package| format!("w[1]/{package}")) {
        folder.assert_tracks(
            "w[1]",
            &format!("{package}/grammar.gzl"),
            &format!("{package}/src/grammar/mod.rs"),
        );
    }
    folder.assert_tracks("w[1]", "w[1]/grammars/shared.gzl", "w[1]/crates/b/src/shared.rs");
}

#[test]
fn a_module_from_the_first_release_is_checked_and_then_regenerated() {
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released");
    let read = |name| fs::read_to_string(released.join(name)).unwrap();
    let (grammar, module) = (read("grammars/script.gzl"), read("modules/script.rs.frozen"));
    let folder = Folder::package("");
    folder.write("src/parser.rs", &module);
    folder.write("script.gzl", &grammar.replace("=> less", "=> fewer"));
    folder.expect("generate --check", 1, "src/parser.rs is out of date");
    folder.write("script.gzl", &grammar);
    folder.expect("generate --check", 0, "another version of Gazelle generated it");
    folder.expect("generate --check --force", 1, "src/parser.rs is out of date");
    folder.expect("generate", 0, "wrote src/parser.rs");
    folder.expect("generate --check --force", 0, "");
}

#[test]
fn the_files_of_other_generators_are_left_alone() {
    let headers = [
        "// @generated\n",
        "// @generated by prost-build.\n",
        "// @generated by Gazelle\n",
        "// Mine.\n// @generated by Gazelle from g.gzl. Do not edit.\n",
        "",
    ];
    let places = [
        ("p.rs", "p.rs"),
        ("p.rs", "p"),
        ("p/mod.rs", "p.rs"),
        ("p/tables.rs", "p"),
        ("p.rs", "p/mod.rs"),
    ];
    for (header, (file, output)) in
        headers.iter().flat_map(|header| places.map(|place| (header, place)))
    {
        let folder = Folder::with(FIRST);
        folder.write(file, header);
        folder.expect(&format!("g.gzl --force -o {output}"), 1, &format!("{file} is in the way"));
        assert_eq!(folder.read(file).as_deref(), Some(*header));
    }
}

#[test]
fn a_new_layout_replaces_the_old_one() {
    let folder = Folder::package("");
    let move_to = |module: &str| {
        folder.write(
            "Cargo.toml",
            &format!("{PACKAGE}{LISTED}\npath = 'g.gzl'\nmodule = '{module}'"),
        );
        assert_eq!(
            ["generate --check", "generate", "generate --check"].map(|line| folder.status(line)),
            [1, 0, 0]
        );
        ["g.rs", "g", "g/mod.rs", "g/tables.rs"].map(|name| folder.has(&format!("src/{name}")))
    };
    assert_eq!(move_to("src/g"), [false, true, true, true]);
    assert_eq!(move_to("src/g.rs"), [true, false, false, false]);
    let file = folder.read("src/g.rs").unwrap();
    assert_eq!(move_to("src/g/"), [false, true, true, true]);

    folder.write("src/g.rs", &file);
    folder.expect("generate --check", 1, "src/g.rs is out of date");
    folder.expect("generate", 0, "removed src/g.rs");

    assert_eq!(move_to("src/g/mod.rs"), [false, true, true, false]);
    folder.write("src/g/reduce.rs", "// Mine.");
    assert_eq!(move_to("src/g.rs"), [true, true, false, false]);
    assert_eq!(folder.read("src/g/reduce.rs").as_deref(), Some("// Mine."));
}

#[test]
fn variables_in_a_module_s_path_are_refused() {
    for module in [
        "$OUT_DIR",
        "${OUT_DIR}/g.rs",
        "%OUT_DIR%",
        "OUT_DIR/g.rs",
        "./OUT_DIR",
        "$CARGO_MANIFEST_DIR/src/g",
        "~/g",
    ] {
        let folder = Folder::package(&format!("{LISTED}\npath = 'g.gzl'\nmodule = '{module}'"));
        folder.expect("generate", 1, "write exactly `module = \"OUT_DIR\"`");
        assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 2);
    }
}

#[test]
fn two_grammars_cannot_have_one_module() {
    for module in ["src/g", "src/g.rs", "src/../src/g/", "src/g/mod.rs", "src/g/tables.rs"] {
        let other = format!("{LISTED}\npath = 'other.gzl'\nmodule = '{module}'\n");
        let folder = Folder::package(&other);
        folder.write("other.gzl", SECOND);
        folder.expect("g.gzl", 2, "would have the same module");
        folder.expect("generate g.gzl other.gzl", 2, "would have the same module");
        folder.script(".", r#"gazelle_build::compile("g.gzl");"#);
        folder.expect("generate", 2, "would have the same module");
        folder.write("Cargo.toml", &format!("{PACKAGE}{other}{LISTED}\npath = 'g.gzl'"));
        folder.expect("generate", 1, "two grammars have the same module");
        assert!(!folder.has("src"));
    }

    let folder = Folder::package("");
    folder.write("v2/g.gzl", SECOND);
    folder.expect("generate g.gzl ./g.gzl", 0, "wrote");
    folder.expect("v2/g.gzl", 2, "g.gzl and v2/g.gzl would have the same module");
    assert!(folder.read("src/g/mod.rs").unwrap().contains("First"));
    folder.expect("v2/g.gzl --force", 0, "warning: this replaces the module of g.gzl");
    folder.expect("g.gzl -o src/g", 0, "warning: this replaces the module of v2/g.gzl");

    // A copy of a grammar does not take the module of the one that the build script names.
    folder.script(".", r#"gazelle_build::compile("g.gzl");"#);
    folder.write("v2/g.gzl", FIRST);
    folder.write("g.gzl", SECOND);
    folder.expect("g.gzl", 0, "wrote");
}

#[test]
fn removing_another_grammar_s_layout_draws_a_warning() {
    let folder = Folder::with(FIRST);
    folder.write("other.gzl", SECOND);
    folder.expect("generate g.gzl -o m.rs --check", 1, "m.rs is out of date (it does not exist)");
    folder.expect("g.gzl -o m.rs", 0, "wrote");
    let file = folder.read("m.rs").unwrap();
    folder.expect("other.gzl -o m", 0, "warning: this replaces the module of g.gzl");

    // The first release wrote one layout beside the other.
    folder.write("m.rs", &file);
    folder.expect("g.gzl -o m.rs", 0, "warning: this replaces the module of other.gzl");
}
