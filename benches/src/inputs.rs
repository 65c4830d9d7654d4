//! What is parsed.

use std::fmt::Write;
use std::{fs, path::Path, process::Command};

use gazelle_runtime::dynamic::Start;

use crate::derive;

/// A seeded xorshift generator.
pub struct Rng(pub u64);

impl Rng {
    /// A number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % bound
    }
}

/// An array of records, of at least so many bytes.
pub fn json(bytes: usize) -> String {
    fn value(rng: &mut Rng, depth: usize, text: &mut String) {
        const WORDS: [&str; 8] = [
            "id",
            "name",
            "created_at",
            "description",
            "x",
            "tags",
            "a longer text, with \\\"quotes\\\" in it",
            "größe",
        ];
        match if depth == 0 { 0 } else { rng.below(if depth < 3 { 12 } else { 10 }) } {
            kind @ (0 | 11) if kind == 11 || depth < 3 => {
                text.push(if kind == 0 { '{' } else { '[' });
                for index in 0..1 + rng.below(7) {
                    _ = write!(
                        text,
                        "{}\n{:2$}",
                        if index == 0 { "" } else { "," },
                        "",
                        2 * depth + 2
                    );
                    if kind == 0 {
                        _ = write!(text, "\"{}\": ", WORDS[rng.below(6)]);
                    }
                    value(rng, depth + 1, text);
                }
                text.push(if kind == 0 { '}' } else { ']' });
            }
            0..=3 => _ = write!(text, "\"{}\"", WORDS[rng.below(8)]),
            4..=6 => _ = write!(text, "{}", rng.below(100_000)),
            7 => _ = write!(text, "-{}.{}", rng.below(200), rng.below(10_000)),
            _ => *text += ["true", "false", "null"][rng.below(3)],
        }
    }
    let (mut text, mut rng) = (String::from("[null"), Rng(1));
    while text.len() < bytes {
        text += ",\n";
        value(&mut rng, 0, &mut text);
    }
    text + "]"
}

/// This repository's `Cargo.lock`, with its packages repeated up to at least so many bytes.
pub fn cargo_lock(bytes: usize) -> String {
    let text = fs::read_to_string(derive::in_repository("Cargo.lock")).unwrap();
    let (head, packages) = text.split_at(text.find("[[package]]").unwrap());
    head.to_owned() + &packages.repeat(bytes.div_ceil(packages.len()))
}

/// The files of Penlight that the benchmarks' Lua grammar takes.
pub fn lua() -> Vec<String> {
    let folder = std::env::var("PENLIGHT").unwrap_or_else(|_| "/usr/share/lua/5.1/pl".into());
    let language = derive::compile(
        &fs::read_to_string(derive::in_repository("benches/grammars/lua.gzl")).unwrap(),
    )
    .language();
    let files = derive::files_in(folder.as_ref(), "lua")
        .into_iter()
        .map(|path| fs::read_to_string(path).unwrap());
    let files: Vec<String> =
        files.filter(|text| language.cst_parser(Start::default()).parse(text).is_ok()).collect();
    assert!(files.len() >= 20, "only {} files of Penlight parse", files.len());
    files
}

/// The UTF-8 files of `python3`'s standard library, without its tests and installed packages.
pub fn python_library() -> Vec<String> {
    fn read(folder: &Path, files: &mut Vec<String>) {
        let mut paths: Vec<_> =
            fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        for path in paths {
            let name = path.file_name().unwrap().to_string_lossy();
            if path.is_dir() && !name.contains("test") && !name.ends_with("-packages") {
                read(&path, files);
            } else if name.ends_with(".py") {
                files.extend(fs::read_to_string(&path));
            }
        }
    }
    let script = "import sysconfig; print(sysconfig.get_path('stdlib'))";
    let folder = crate::run(Command::new("python3").args(["-c", script])).1;
    let mut files = Vec::new();
    read(folder.trim_end().as_ref(), &mut files);
    assert!(files.len() >= 300, "only {} files in {folder}", files.len());
    files
}

/// The files for one of [`derive::token_grammars`], as the numbers of their terminals.
pub fn tokens(grammar: &Path) -> Vec<Vec<u8>> {
    let language = derive::compile(&fs::read_to_string(grammar).unwrap()).language();
    let number =
        |terminal: gazelle_gen::grammar::TerminalId| u8::try_from(terminal.index()).unwrap();
    match fs::read_to_string(grammar.with_extension("tokens")) {
        Ok(text) => text
            .lines()
            .map(|line| {
                line.split_whitespace()
                    .map(|name| number(language.terminal(name).unwrap()))
                    .collect()
            })
            .collect(),
        Err(_) => lua()
            .iter()
            .map(|text| language.lex(text).map(|lexeme| number(lexeme.unwrap().kind)).collect())
            .collect(),
    }
}
