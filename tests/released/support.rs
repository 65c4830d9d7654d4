//! What these tests share. They use nothing from the library of the other tests, which may change.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fmt, fs};

use gazelle_gen::grammar::Grammar;
use gazelle_gen::{Compiled, Settings};

/// Sums and products, with static precedence.
pub const SUMS: &str = r#"start expr;
terminals { NUM: _ = /[0-9]+/, PLUS = "+", STAR = "*", LP = "(", RP = ")" }
skip /\s+/;
precedence { left "+"; left "*"; }
/// An expression.
expr = expr "+" expr => add | expr "*" expr => mul | NUM => num | "(" expr ")" => _;
"#;

/// An ambiguous grammar with one conflict, on line 3.
pub const DANGLING: &str = "start stmt;
terminals { IF, ELSE, GO }
stmt = IF stmt => when | IF stmt ELSE stmt => either | GO => go;
";

/// A grammar with one sentence, `abcdefg`, so that a single mistake has one sensible repair.
pub const LETTERS: &str = r#"start word;
terminals { A = "a", B = "b", C = "c", D = "d", E = "e", F = "f", G = "g", X = "x" }
word = A B C D E F G;
"#;

/// A grammar for yacc, with two actions and one conflict.
pub const YACC: &str = "%token NUM IF ELSE\n%left '+'\n%%\n\
    stmt: IF stmt | IF stmt ELSE stmt | sum ';' { print($1); } ;\n\
    sum: sum '+' sum { $$ = $1 + $3; } | NUM ;\n";

pub fn compiled(text: &str) -> Compiled {
    gazelle_gen::compile(Grammar::parse(text).unwrap(), &Settings::default()).unwrap()
}

/// A path in the folder of these tests.
pub fn released(name: &str) -> PathBuf {
    repository("tests/released").join(name)
}

pub fn repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().join(name)
}

/// A temporary folder outside the repository.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A package with these lines at the end of its `Cargo.toml`, and `SUMS` in `sums.gzl`.
    pub fn package(options: &str) -> Self {
        let manifest =
            format!("[package]\nname = 'user'\nversion = '0.1.0'\nedition = '2021'\n{options}\n");
        Self::with(&[("Cargo.toml", &manifest), ("src/lib.rs", ""), ("sums.gzl", SUMS)])
    }

    pub fn root(&self) -> PathBuf {
        self.0.path().canonicalize().unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }
}

/// What a program did.
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output =
            command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Asserts the exit status, and gives the standard output.
    #[track_caller]
    pub fn ends_with(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{self}");
        self.stdout
    }
}

impl fmt::Display for Ran {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}{}", self.stdout, self.stderr)
    }
}
