//! Generated scanners against the naive reference, or with `layout` against the loaded lexer.

use std::fmt::Write;

use gazelle_gen::emit::Module;
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::Scratch;

use crate::model::{Model, input};
use crate::naive::Naive;

/// For each input this prints its trace, and checks `parse` against a stream and against recovery.
const RUN: &str = r#"
macro_rules! run {
    ($module:ident, $inputs:expr) => {
        for text in $inputs {
            use $module::{Lexer, Parser, Recognize};
            let (mut lexer, mut parser) = (Lexer::new(text), Parser::new());
            while let Some(next) = parser.next_lexeme(&mut lexer) {
                match next {
                    Ok(lexeme) => {
                        print!("{} {:?}, ", lexeme.kind.name(), lexeme.range);
                        _ = parser.push_lexeme(lexeme, &mut Recognize);
                    }
                    Err(error) => print!("{} {:?}, ", error.message().split(" '").next().unwrap(), error.range()),
                }
            }
            println!();
            let parsed = $module::parse(text, &mut Recognize).err();
            let mut stream = Parser::new().stream();
            let fed = text.as_bytes().chunks(3).try_for_each(|bytes| stream.feed(bytes, &mut Recognize));
            assert_eq!(fed.and_then(|()| stream.finish(&mut Recognize)).err(), parsed, "{text:?}");
            let errors = $module::parse_recovering(text, &mut Recognize).unwrap().errors;
            assert_eq!(errors.is_empty(), parsed.is_none(), "{text:?}");
        }
    };
}
"#;

/// Modes that share most of their code, with keywords that only some of them have.
const FAMILY: &str = r#"
start s;
terminals {
    NAME = /[a-c]+/, AB = "ab", contextual CAB = "cab", P = "(" -> push inner, Q = ")" -> pop,
    L = "<" -> switch bare, R = ">", E = "é", FIRST = /^b[ab]/,
}
skip /[ \r\n]+/;
mode inner extends main { terminals { BA = "ba", R = ">" -> push deep, SPACE = " " } }
mode deep extends inner { terminals { ANY = /[^a-c()<>]/ } }
mode bare { terminals { NAME = /[a-c]+/, R = ">" -> switch main } skip /\s/; }
s = item*;
item = NAME | AB CAB | P | Q | L | R | E | FIRST | BA | SPACE | ANY;
"#;

#[test]
#[ignore = "running the compiler takes several seconds"]
fn generated_scanners_follow_the_manual() {
    let scratch = Scratch::with_runtime();
    let (mut modules, mut calls, mut expected) = (String::new(), String::new(), Vec::new());
    for seed in 0..8 {
        let rng = &mut Rng(1000 + seed);
        let (model, mut grammar, mut compiled) = Model::valid(rng, seed % 4 == 3);
        let mut inputs: Vec<String> = (0..50).map(|_| input(rng, false)).collect();
        if seed == 0 {
            (grammar, compiled) = (FAMILY.into(), gazelle_tests::compile(FAMILY));
            let mut mark = || *rng.pick(&["(", "(", ">", ")", "<", "ab cab "]);
            inputs = (0..200)
                .map(|it| [mark(), mark(), &inputs[it % 40], mark(), &inputs[it / 5]].concat())
                .collect();
        }
        let (naive, language) = (Naive::new(&model), compiled.language());
        for text in &inputs {
            let is_modelled = seed > 0 && !model.has_layout;
            let trace = if is_modelled { naive.trace(text) } else { crate::trace(&language, text) };
            let line: String = trace.iter().flat_map(|line| [line, ", "]).collect();
            expected.push((line, format!("{grammar}\non {text:?}")));
        }
        scratch.write(&format!("m{seed}.rs"), Module::new(&compiled, "g.gzl", &[]).file());
        writeln!(modules, "mod m{seed};").unwrap();
        writeln!(calls, "run!(m{seed}, {inputs:?});").unwrap();
    }
    let printed = scratch.run(&format!("{modules}{RUN}fn main() {{ {calls} }}"), "");
    assert_eq!(printed.lines().count(), expected.len());
    for (line, (expected, case)) in printed.lines().zip(&expected) {
        assert_eq!(line, expected, "{case}");
    }
}
