//! Keeps `src/calc/` up to date with the grammar.

fn main() {
    gazelle_build::compile("../../grammars/calc.gzl");
}
