//! The reader on files as people save them, and on files that are damaged.

use std::fs;

use gazelle_gen::diagnostic::{Source, Style};
use gazelle_gen::emit::Module;
use gazelle_gen::explain::Examples;
use gazelle_gen::grammar::Grammar;
use gazelle_gen::project::Job;
use gazelle_gen::{Settings, compile};
use gazelle_tests::random::Rng;
use gazelle_tests::root;

use crate::messages::messages;

#[test]
fn every_way_to_save_a_grammar_gives_the_same_module() {
    let text = fs::read_to_string(root().join("grammars/calc.gzl")).unwrap();
    let module = |bytes: &[u8]| {
        Job::new("g.gzl".as_ref())
            .generate(&Source::decode("g.gzl", bytes).unwrap())
            .unwrap()
            .texts()
            .concat()
    };
    let utf16 = |unit: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect::<Vec<u8>>()
    };
    let plain = module(text.as_bytes());
    for variant in [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.trim_end().into(),
        text.replace("    ", "\t"),
    ] {
        assert!(module(variant.as_bytes()) == plain, "{variant:?}");
    }
    assert!(module(&utf16(u16::to_le_bytes)) == plain && module(&utf16(u16::to_be_bytes)) == plain);
}

#[test]
fn other_encodings_are_named() {
    assert!(messages("g.gzl", b"start s;\n// caf\xe9\n").starts_with("error: the file is not valid UTF-8; it may be in a legacy encoding such as Latin-1\n --> g.gzl:2:7"));
    assert!(messages("g.gzl", b"s\0t\0").contains("UTF-16 without a byte-order mark"));
    assert!(messages("g.gzl", b"\xff\xfe\0\0s\0\0\0").contains("UTF-32"));
    assert!(messages("g.gzl", b"\xff\xfes\0\x00\xd8").contains("not valid UTF-16"));
}

#[test]
#[ignore = "it takes about ten seconds"]
fn damaged_grammars_cause_no_panic() {
    const SMALL: &str = r#"/// Docs.
        start s, e; expect 0 sr;
        terminals { N: _ = /[0-9]+/, prec OP = /[+*]/, IF = "if"i fallback N, shift C as "a comma" = ',', X }
        precedence { left 1 X; level 2 L; } skip " ";
        list<T, S> = T | list<T, S> S T => more;
        s = list<e, ","> | IF? (N X)* error => other; inline op = OP | X;
        e: Node as "é" = e op e | X e @prec(L) @prefer => neg | (N % ",") X | IF e IF => _;"#;
    let pieces: Vec<&str> = "; , : = => | ? * + % ( ) { } < > @ _ / \\ \" ' /* // /// [ ] é “ \u{a0} \0 0 99999999999 \n error inline as start prec e s N list i `".split(' ').collect();
    let (mut read, mut refused) = (0, 0);
    for seed in 0..1000 {
        let rng = &mut Rng(seed);
        let mut words: Vec<String> = SMALL
            .split_inclusive(|character: char| !character.is_alphanumeric())
            .map(String::from)
            .collect();
        for _ in 0..=rng.below(3) {
            let (at, other) = (rng.below(words.len()), rng.below(words.len()));
            match rng.below(12) {
                0 => words.truncate(at + 1),
                1..=3 => words[at].clear(),
                4..=6 => words[at] = words[other].clone(),
                _ => words[at] += *rng.pick(&pieces),
            }
        }
        let text = words.concat();
        let outcome = std::panic::catch_unwind(|| {
            match Grammar::parse(&text).and_then(|grammar| compile(grammar, &Settings::default())) {
                Ok(compiled) => {
                    compiled.check(Examples::Skip).render(Style::Plain);
                    seed % 8 != 0
                        || Module::new(&compiled, "g.gzl", &[]).file().contains("pub trait Types")
                }
                Err(errors) => {
                    !(errors.render(Style::Plain).contains("--> grammar:")
                        && errors.locations()[0].line > 0
                        || text.trim().is_empty())
                }
            }
        });
        *if outcome.unwrap_or_else(|_| panic!("seed {seed}: {text}")) {
            &mut read
        } else {
            &mut refused
        } += 1;
    }
    assert!(read > 50 && refused > 500, "{read} {refused}");
}
