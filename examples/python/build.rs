//! Keeps `src/grammar/` up to date with the grammar.

fn main() {
    gazelle_build::compile("../../grammars/python.gzl");
}
