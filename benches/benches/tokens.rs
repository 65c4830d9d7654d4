//! Parsing tokens, with each action summing its children. Everyone makes a new parser for each file.

use gazelle_benches::bison::Bison;
use gazelle_benches::derive::{self, sums::Plain};
use gazelle_benches::{compare, figure, first, inputs, work};
use gazelle_gen::emit::Module;

type Parse = fn(&[u8]) -> Option<u64>;

include!(concat!(env!("OUT_DIR"), "/tokens.rs"));

fn main() {
    first::serve(
        |tokens| tokens,
        |key| {
            let parse = PARSERS.iter().find(|(name, _)| *name == key).unwrap().1[0];
            move |tokens: &Vec<u8>| parse(tokens).unwrap()
        },
    );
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

        let longest = files.iter().max_by_key(|file| file.len()).unwrap();
        let input = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&input, longest).unwrap();
        let cold = Bison::new(&plain, std::slice::from_ref(longest), false);
        let ours = first::in_new_process((*name).into(), input.path());
        let contestants = vec![("Gazelle", ours), ("Bison", cold.work())];
        first::compare(&format!("parse {name}"), (longest.len(), "token"), contestants);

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

/// Those that parsing reads. `tables.rs` declares them before those for messages.
fn table_bytes(tables: &str) -> usize {
    let bytes = |line: &str| {
        let (_, rest) = line.strip_prefix("static ")?.split_once(": [u")?;
        let (bits, length) = rest.split_once(']')?.0.split_once("; ")?;
        Some(bits.parse::<usize>().ok()? / 8 * length.parse::<usize>().ok()?)
    };
    tables[..tables.find("static NAME_STARTS").unwrap()].lines().filter_map(bytes).sum()
}
