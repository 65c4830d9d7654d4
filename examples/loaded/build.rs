//! Keeps `src/tokens/` up to date with the grammar.

fn main() {
    gazelle_build::compile("tokens.gzl");
}
