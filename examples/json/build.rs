//! Keeps `src/json/` up to date with the grammar.

fn main() {
    gazelle_build::compile("../../grammars/json.gzl");
}
