//! Compiling generated code as a user would, in a folder outside the repository.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use gazelle_gen::emit::{Derive, Submodule};
use gazelle_gen::project::{Job, Output};
use tempfile::TempDir;

/// What a program did.
pub struct Ran {
    /// Whether it succeeded.
    pub succeeded: bool,
    /// Its standard output.
    pub stdout: String,
    /// Its standard error.
    pub stderr: String,
}

impl Ran {
    /// Runs `command`.
    pub fn of(command: &mut Command) -> Self {
        let output =
            command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            succeeded: output.status.success(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Asserts success.
    #[track_caller]
    pub fn ok(self) -> Self {
        assert!(self.succeeded, "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts failure with `message`, and without a panic.
    #[track_caller]
    pub fn fails_with(self, message: &str) -> Self {
        assert!(
            !self.succeeded && self.stderr.contains(message) && !self.stderr.contains("panicked"),
            "{}",
            self.stderr
        );
        self
    }
}

/// The runtime without its optional features. It is compiled once for each test program, into a
/// folder beside that program.
static COMPILED_RUNTIME: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::current_exe().unwrap().with_extension("runtime");
    fs::create_dir_all(&folder).unwrap();
    Ran::of(
        Command::new("rustc")
            .current_dir(&folder)
            .args(["--edition=2024", "--crate-type=lib", "--crate-name=gazelle_runtime"])
            .arg(crate::root().join("gazelle-runtime/src/lib.rs")),
    )
    .ok();
    folder.join("libgazelle_runtime.rlib")
});

/// A temporary folder.
pub struct Scratch(TempDir);

impl Scratch {
    /// An empty one.
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// One with the runtime compiled in it, for [`tool`](Self::tool).
    pub fn with_runtime() -> Self {
        let scratch = Self::empty();
        fs::copy(&*COMPILED_RUNTIME, scratch.path("libgazelle_runtime.rlib")).unwrap();
        scratch
    }

    /// One with `gazelle-syntax` compiled in it too.
    pub fn with_syntax() -> Self {
        let scratch = Self::with_runtime();
        let source = crate::root().join("gazelle-syntax/src/lib.rs");
        let crate_flags = ["--edition=2024", "--crate-type=lib", "--crate-name=gazelle_syntax"];
        let runtime = "--extern=gazelle_runtime=libgazelle_runtime.rlib";
        Ran::of(scratch.command("rustc").args(crate_flags).arg(runtime).arg(source)).ok();
        scratch
    }

    /// The path of a file in it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and any folders above it.
    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Reads a file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Generates the module of `grammar` at `module`, a folder or one file.
    pub fn generate(&self, module: &str, grammar: &str, derives: &[Derive]) {
        self.generate_with(module, grammar, derives, &[]);
    }

    /// As [`generate`](Self::generate), with these optional parts.
    pub fn generate_with(
        &self,
        module: &str,
        grammar: &str,
        derives: &[Derive],
        submodules: &[Submodule],
    ) {
        self.write("grammar.gzl", grammar);
        let mut job = Job::new(&self.path("grammar.gzl"));
        (job.output, job.derives) = (Output::at(self.path(module)), derives.into());
        job.submodules = submodules.into();
        job.generate(&job.source().unwrap()).unwrap().write().unwrap();
    }

    /// A command that runs in the folder.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.0.path());
        command
    }

    /// Runs rustc or a tool like it, with the runtime at hand and warnings denied.
    pub fn tool(&self, program: &str, arguments: &str) -> Ran {
        let edition = (!arguments.contains("--edition")).then_some("--edition=2024");
        let syntax = self.path("libgazelle_syntax.rlib").exists();
        let syntax = syntax.then_some("--extern=gazelle_syntax=libgazelle_syntax.rlib");
        let common = ["-Dwarnings", "-L.", "--extern=gazelle_runtime=libgazelle_runtime.rlib"];
        Ran::of(
            self.command(program)
                .args(common)
                .args(syntax)
                .args(edition)
                .args(arguments.split_whitespace()),
        )
    }

    /// Compiles `source` as a program, runs it, and returns what it prints.
    #[track_caller]
    pub fn run(&self, source: &str, arguments: &str) -> String {
        self.write("main.rs", source);
        self.tool("rustc", &format!("main.rs {arguments}")).ok();
        Ran::of(&mut self.command(self.path("main"))).ok().stdout
    }
}
