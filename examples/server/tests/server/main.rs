//! The server, as its clients see it.

mod client;
mod command;
mod features;
mod neovim;
mod sync;

use std::path::{Path, PathBuf};

const PROGRAM: &str = env!("CARGO_BIN_EXE_gazelle-lsp");

/// The path of a file in Gazelle's own `grammars` folder.
fn grammar(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../grammars").join(name)
}
