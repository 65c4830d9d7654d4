//! What a user waits for, and what a parser adds to a program. Each crate is built in a folder of its own.

use std::path::{Path, PathBuf};
use std::{fs, process::Command};

use gazelle_benches::derive::{self, sums::Plain};
use gazelle_benches::{figure, median, run};
use gazelle_gen::emit::Module;
use tempfile::TempDir;

struct Crate(TempDir);

impl Crate {
    fn new(manifest: &str, files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        let with_paths = ["gazelle-runtime", "build-support"].iter().fold(
            manifest.into(),
            |text: String, name| {
                text.replace(&format!("<{name}>"), &format!("{:?}", derive::in_repository(name)))
            },
        );
        folder.write(
            "Cargo.toml",
            &format!("[package]\nname = 'user'\nedition = '2024'\n{with_paths}"),
        );
        folder.write("Cargo.lock", &read("Cargo.lock"));
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder.cargo("fetch");
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap())
            .and_then(|()| fs::write(self.path(name), text))
            .unwrap();
    }

    fn cargo(&self, arguments: &str) -> f64 {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .env("CARGO_TARGET_DIR", self.path("target"))
            .env("CARGO_INCREMENTAL", "0");
        run(&mut cargo).0.as_secs_f64()
    }

    /// Runs the build script that a debug build has left, without Cargo.
    fn run_build_script(&self) -> f64 {
        let builds = fs::read_dir(self.path("target/debug/build")).unwrap();
        let script = builds
            .map(|entry| entry.unwrap().path())
            .filter(|folder| derive::stem(folder).starts_with("user-"))
            .map(|folder| folder.join("build-script-build"))
            .find(|path| path.exists())
            .unwrap();
        run(Command::new(&script).env("CARGO_MANIFEST_DIR", self.path(""))).0.as_secs_f64()
    }

    /// With its dependencies built.
    fn again(&self, arguments: &str, times: usize) -> f64 {
        self.cargo(arguments);
        let touch_and_build = |_| {
            self.write("src/lib.rs", &fs::read_to_string(self.path("src/lib.rs")).unwrap());
            self.cargo(arguments)
        };
        median((0..times).map(touch_and_build).collect())
    }
}

const RUNTIME: &str = "[dependencies]\ngazelle-runtime.path = <gazelle-runtime>\n";
const BUILD: &str = "[build-dependencies]\ngazelle-build.path = <build-support>\n";

const JSON_FOR_LALRPOP: &str = r##"grammar;
pub Value: () = { "{" List<Member> "}" => (), "[" List<Value> "]" => (), Text => (), r"-?[0-9]+(\.[0-9]+)?" => (), "true" => (), "false" => (), "null" => () };
Member: () = Text ":" Value => ();
Text: () = r#""([^"\\]|\\.)*""# => ();
List<T>: () = (T ("," T)*)? => ();
"##;

fn read(path: &str) -> String {
    fs::read_to_string(derive::in_repository(path)).unwrap()
}

fn module(grammar: &str) -> String {
    Module::new(&derive::compile(grammar), "bench", &[]).file()
}

fn main() {
    clean_builds();
    python_builds();
    derive::token_grammars().iter().for_each(|path| release_builds(path));
    let outside =
        derive::outside_folder().into_iter().flat_map(|folder| derive::files_in(&folder, "gzl"));
    if let Some(path) = outside.max_by_key(|path| fs::metadata(path).unwrap().len()) {
        let user = Crate::new(
            RUNTIME,
            &[
                ("src/lib.rs", "pub mod parser;"),
                ("src/parser.rs", &module(&fs::read_to_string(&path).unwrap())),
            ],
        );
        figure(
            "cargo check",
            format_args!("{}: {:.1} s", derive::stem(&path), user.again("check", 1)),
        );
    }
    footprint();
}

fn clean_builds() {
    let (main, script) =
        (read("examples/json/src/main.rs"), r#"fn main() { gazelle_build::compile("json.gzl"); }"#);
    let ours = Crate::new(
        &format!("{RUNTIME}{BUILD}"),
        &[("src/main.rs", &main), ("build.rs", script), ("json.gzl", &read("grammars/json.gzl"))],
    );
    let main = r#"lalrpop_util::lalrpop_mod!(json); fn main() { json::ValueParser::new().parse("1").unwrap() }"#;
    let manifest = "[dependencies]\nlalrpop-util = { version = '0.23', features = ['lexer', 'unicode'] }\n[build-dependencies]\nlalrpop = '0.23'\n";
    let theirs = Crate::new(
        manifest,
        &[
            ("src/main.rs", main),
            ("build.rs", "fn main() { lalrpop::process_root().unwrap() }"),
            ("src/json.lalrpop", JSON_FOR_LALRPOP),
        ],
    );
    let [own, other] = [&ours, &theirs].map(|user| user.cargo("build"));
    figure(
        "clean debug build of JSON",
        format_args!("Gazelle {own:.1} s, LALRPOP {other:.1} s, {:.2} times Gazelle", other / own),
    );

    let outside =
        derive::outside_folder().map(|folder| folder.join("c11.gzl")).filter(|path| path.exists());
    for (whose, path, more) in [("our", derive::in_repository("grammars/c11.gzl"), "")]
        .into_iter()
        .chain(outside.map(|path| ("the outside", path, "expect 3 rr;")))
    {
        ours.write("json.gzl", &(fs::read_to_string(path).unwrap() + more));
        let seconds = ours.run_build_script();
        figure("unoptimised build script", format_args!("{whose} c11: {seconds:.2} s"));
    }
}

/// What the author of a large grammar with `ast = true` waits for.
fn python_builds() {
    let grammar = read("grammars/python.gzl");
    let options = "[[package.metadata.gazelle.grammar]]\npath = 'python.gzl'\nmodule = 'src/python.rs'\nast = true\n";
    let library =
        "pub mod python;\npub fn is_valid(text: &str) -> bool { python::ast::parse(text).is_ok() }";
    let script = r#"fn main() { gazelle_build::compile("python.gzl"); }"#;
    let user = Crate::new(
        &format!("{RUNTIME}{BUILD}{options}"),
        &[("src/lib.rs", library), ("build.rs", script), ("python.gzl", &grammar)],
    );
    user.cargo("check");
    let lines = fs::read_to_string(user.path("src/python.rs")).unwrap().lines().count();
    figure("Python with ast", format_args!("{lines} lines"));

    // A new keyword changes the lexer, the tables and the types.
    let add_keyword =
        |word| user.write("python.gzl", &format!("{grammar}terminals {{ EXTRA = '{word}' }}"));
    add_keyword("first");
    figure("unoptimised build script", format_args!("Python: {:.2} s", user.run_build_script()));
    add_keyword("second");
    figure("cargo check", format_args!("Python, after an edit: {:.1} s", user.cargo("check")));
    figure("compile Python, release", format_args!("{:.1} s", user.again("build --release", 1)));
}

fn release_builds(path: &Path) {
    let plain = Plain::new(derive::compile(&fs::read_to_string(path).unwrap()).grammar());
    let ours = Crate::new(
        RUNTIME,
        &[
            ("src/lib.rs", &format!("mod parser;\n{}", plain.actions("gazelle_runtime"))),
            ("src/parser.rs", &module(&plain.gzl())),
        ],
    );
    let manifest =
        "[dependencies]\nlalrpop-util = { version = '0.23', default-features = false }\n";
    let theirs = Crate::new(
        manifest,
        &[
            (
                "src/lib.rs",
                &format!("#![allow(warnings)]\nmod parser;\n{}", plain.lalrpop_driver()),
            ),
            ("src/parser.lalrpop", &plain.lalrpop()),
        ],
    );
    lalrpop::Configuration::new()
        .log_quiet()
        .set_out_dir(theirs.path("src"))
        .process_file(theirs.path("src/parser.lalrpop"))
        .unwrap();
    let [own, other] = [&ours, &theirs].map(|user| user.again("build --release", 3));
    figure(
        &format!("compile {}, release", derive::stem(path)),
        format_args!("Gazelle {own:.2} s, LALRPOP {other:.2} s, {:.2} times Gazelle", other / own),
    );
}

/// A stripped program without `std` that recognises `calc.gzl` from text, less one that does nothing.
fn footprint() {
    let bare = read("tests/fixtures/bare.rs");
    let prelude = &bare[..bare.find("#[unsafe(no_mangle)]\nextern \"C\" fn main").unwrap()];
    let profile = "[profile.release]\nopt-level = 's'\nlto = true\npanic = 'abort'\nstrip = true\ncodegen-units = 1\n";
    let user = Crate::new(
        &format!("{RUNTIME}{profile}"),
        &[("src/main.rs", ""), ("src/calc.rs", &module(&read("grammars/calc.gzl")))],
    );
    let size = |body: &str| {
        let actions = "let mut actions = calc::Recognize::new(|_| gazelle_runtime::Precedence::Left(1)); let text = core::hint::black_box(\"1\");";
        user.write("src/main.rs", &format!("{prelude}#[unsafe(no_mangle)] extern \"C\" fn main() -> i32 {{ {actions} {body} as i32 }}"));
        user.cargo("build --release");
        let program = user.path("target/release/user");
        (fs::metadata(&program).unwrap().len(), writable_bytes(&program))
    };
    let [(empty, writable), (plain, _), (recovering, with_parser)] = [
        "text.is_empty()",
        "calc::parse(text, &mut actions).is_ok()",
        "calc::parse_recovering(text, &mut actions).is_ok()",
    ]
    .map(size);
    figure(
        "footprint",
        format_args!(
            "a calculator adds {} bytes, or {} with recovery",
            plain - empty,
            recovering - empty
        ),
    );

    figure(
        "footprint",
        format_args!("it adds {} bytes of writable statics", with_parser - writable),
    );

    for (part, folder) in [("the runtime", "src"), ("its core", "src/engine")] {
        let text = sources(&derive::in_repository("gazelle-runtime").join(folder));
        let is_code = |line: &&str| !line.is_empty() && !line.starts_with("//");
        let (lines, code) =
            (text.lines().count(), text.lines().map(str::trim).filter(is_code).count());
        figure("footprint", format_args!("{part} has {lines} lines, {code} of them code"));
    }
}

/// The size of the sections `.data` and `.bss`.
fn writable_bytes(program: &Path) -> u64 {
    let sections = run(Command::new("size").arg("-A").arg(program)).1;
    let size = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [".data" | ".bss", size, _] => size.parse::<u64>().ok(),
        _ => None,
    };
    sections.lines().filter_map(size).sum()
}

/// The text of all files in a folder and beneath it.
fn sources(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}
