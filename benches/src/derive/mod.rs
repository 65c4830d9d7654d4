//! Each peer's grammar and actions, derived from one `.gzl` file. The build script includes this too.

pub mod sums;
pub mod trees;

use std::path::{Path, PathBuf};

use gazelle_gen::Compiled;
use gazelle_gen::grammar::Grammar;

/// The variable that names a folder of outside grammars.
pub const OUTSIDE: &str = "GAZELLE_BENCH_GRAMMARS";

/// A path within the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The folder of outside grammars, if one is given. A relative one is taken from the repository.
pub fn outside_folder() -> Option<PathBuf> {
    std::env::var(OUTSIDE).ok().map(|folder| in_repository(&folder))
}

/// The files in `folder` with this extension, in order.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries =
        std::fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|own| own == extension));
    files.sort();
    files
}

/// The grammars that parse tokens: our own, and each outside one with a `.tokens` file beside it.
pub fn token_grammars() -> Vec<PathBuf> {
    let outside = outside_folder().into_iter().flat_map(|folder| files_in(&folder, "tokens"));
    [in_repository("benches/grammars/lua.gzl")]
        .into_iter()
        .chain(outside.map(|tokens| tokens.with_extension("gzl")))
        .collect()
}

/// A file's name without its extension.
pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into()
}

/// Compiles a grammar's text.
pub fn compile(text: &str) -> Compiled {
    gazelle_gen::compile(Grammar::parse(text).unwrap(), &Default::default()).unwrap()
}

/// A language of 15 levels of binary operators: as a ladder, and with run-time precedence.
pub fn expression_grammars() -> [String; 2] {
    let terminals: String = (0..15).map(|level| format!("OP{level}, ")).collect();
    let rung = |level| {
        format!("e{level}: E = e{level} OP{level} e{0} => binary{level} | e{0};\n", level + 1)
    };
    let rungs: String = (0..15).map(rung).collect();
    [
        format!("start e0; terminals {{ {terminals} NUM: _, LP, RP }}\n{rungs}e15: E = NUM => number | LP e0 RP => _;"),
        "start e; terminals { prec OP: _, NUM: _, LP, RP } e = e OP e => binary | NUM => number | LP e RP => _;".into(),
    ]
}
