//! Asking CPython, through `judge.py`.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{env, fs};

/// A Python interpreter.
pub struct Judge {
    program: PathBuf,
    /// The 12 of 3.12.
    pub minor_version: u32,
}

/// A source file.
pub struct File {
    pub path: String,
    pub text: String,
}

impl Judge {
    /// `python3`, and the interpreters in `GAZELLE_PYTHONS`, which is a list like `PATH`.
    pub fn all() -> Vec<Self> {
        let others = env::var_os("GAZELLE_PYTHONS").unwrap_or_default();
        let others = env::split_paths(&others).filter(|path| !path.as_os_str().is_empty());
        ["python3".into()].into_iter().chain(others).map(Self::new).collect()
    }

    /// The one whose language is the closest to the grammar's.
    pub fn newest() -> Self {
        Self::all().into_iter().max_by_key(|judge| judge.minor_version).unwrap()
    }

    fn new(program: PathBuf) -> Self {
        let mut judge = Self { program, minor_version: 0 };
        judge.minor_version = judge.ask("version", &[])[0].parse().unwrap();
        assert!(
            (10..=12).contains(&judge.minor_version),
            "{} is Python 3.{}, and the judge must be 3.10, 3.11 or 3.12",
            judge.program.display(),
            judge.minor_version
        );
        judge
    }

    fn ask(&self, command: &str, texts: &[&str]) -> Vec<String> {
        let mut child = Command::new(&self.program)
            .args(["-X", "utf8", "-c", include_str!("judge.py"), command])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap_or_else(|error| panic!("cannot run {}: {error}", self.program.display()));
        // The judge reads all of its input before it prints, so neither side can block the other.
        let input: String = texts.iter().flat_map(|text| [text, "\0"]).collect();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success(), "the judge failed at `{command}`");
        let answers: Vec<String> =
            String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect();
        assert!(texts.is_empty() || answers.len() == texts.len());
        answers
    }

    /// The UTF-8 files of its library, the library's tests and its installed packages. Those with a
    /// NUL byte are left out, since `ast.parse` takes none.
    pub fn files(&self) -> impl Iterator<Item = File> + use<> {
        let read = |path: String| Some(File { text: fs::read_to_string(&path).ok()?, path });
        self.ask("files", &[]).into_iter().filter_map(read).filter(|it| !it.text.contains('\0'))
    }

    /// For each text, the message with which `ast.parse` refuses it, if it does.
    pub fn errors(&self, texts: &[&str]) -> Vec<Option<String>> {
        let answers = self.ask("verdict", texts).into_iter();
        answers.map(|message| Some(message).filter(|message| !message.is_empty())).collect()
    }

    /// For each text that `ast.parse` accepts, its operations as `Kind:start..end`, sorted.
    pub fn groups(&self, texts: &[&str]) -> Vec<Option<Vec<String>>> {
        let sorted = |line: String| {
            let mut groups: Vec<_> = line.split_whitespace().map(String::from).collect();
            groups.sort();
            (line != "refused").then_some(groups)
        };
        self.ask("groups", texts).into_iter().map(sorted).collect()
    }
}
