//! Parsing tokens, with each action summing its children. Everyone makes a new parser for each file.

use gazelle_benches::bison::Bison;
use gazelle_benches::derive::{self, sums::Plain};
use gazelle_benches::{compare, figure, inputs, work};
use gazelle_gen::emit::Module;

type Parse = fn(&[u8]) -> Option<u64>;

include!(concat!(env!("OUT_DIR"), "/tokens.rs"));

fn main() {
    for (path, (name, parsers)) in derive::token_grammars().iter().zip(PARSERS) {
        let text = std::fs::read_to_string(path).unwrap();
        let (compiled, files) = (derive::compile(&text), inputs::tokens(path));
        let plain = Plain::new(compiled.grammar());
        let [bison, exact] = [false, true].map(|exact| Bison::new(&plain, &files, exact));
        let files = &files;
        let [ours, lalrpop, gazelle_parser] =
            parsers.map(|parse| work(move || files.iter().map(|file| parse(file).unwrap()).sum()));
        let contestants = vec![
            ("Gazelle", ours),
            ("Bison", bison.work()),
            ("Bison, exact", exact.work()),
            ("LALRPOP", lalrpop),
            ("gazelle-parser", gazelle_parser),
        ];
        compare(&format!("parse {name}"), (files.iter().map(Vec::len).sum(), "token"), contestants);

        let module = Module::new(&compiled, name, &[]).folder();
        figure(
            &format!("size {name}"),
            format_args!(
                "Gazelle: {} lines, {} table bytes",
                module.concat().lines().count(),
                table_bytes(&module[2])
            ),
        );
        figure(&format!("size {name}"), format_args!("Bison: {} table bytes", bison.table_bytes()));
    }
}

/// Those that parsing reads, as `tables.rs` declares them.
fn table_bytes(tables: &str) -> usize {
    let drives = |name: &str| {
        ["ACTION", "GOTO", "USUAL", "RULES", "LENGTHS", "IDLE", "STARTS"]
            .iter()
            .any(|start| name.trim_start_matches("DEFAULT_").starts_with(start))
    };
    let bytes = |line: &str| {
        let (name, rest) = line.strip_prefix("static ")?.split_once(": [u")?;
        let (bits, length) = rest.split_once(']')?.0.split_once("; ")?;
        drives(name).then_some(bits.parse::<usize>().ok()? / 8 * length.parse::<usize>().ok()?)
    };
    tables.lines().filter_map(bytes).sum()
}
