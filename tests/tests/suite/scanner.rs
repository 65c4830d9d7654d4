//! The code that is generated for a lexer, against the run-time lexer, which reads plain tables.

use std::fmt::Write;

use gazelle_gen::emit::Module;
use gazelle_gen::grammar::{Grammar, Symbol};
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::Scratch;

/// Patterns of the kinds that the generated code treats in its own way.
const PATTERNS: [&str; 22] = [
    r"/[a-z_][a-z0-9_]*/",
    r"/[a-zA-Z]+/",
    r"/[\p{XID_Start}_]\p{XID_Continue}*/",
    r"/[a-bd-eg-hj-km-n0-1]+/",
    r"/[0-9]+(\.[0-9]+)?(e-?[0-9]+)?/",
    r"/0x[0-9a-f]{2,4}/",
    r#"/"([^"\\\n]|\\.)*"/"#,
    r"/'[^']'/",
    r"/\/\*([^*]|\*+[^*\/])*\*+\//",
    r"/\/\/[^\n]*/",
    r"/#(?s:.)*/",
    r"/(ab|ba)+/",
    r"/é+|\x7f+/",
    r"/a{1,70}b/",
    r#""if""#,
    r#""in""#,
    r#""int"i"#,
    r#""é1""#,
    r#"".""#,
    r#""...""#,
    r#""/""#,
    r"/el(se|if)/",
];
const SKIPS: [&str; 5] = [r"/[ \t\n]+/", r"/\s+/", r#"" ""#, r"/[ \n]/, / +-/", r"/( |\\\n)+/"];
const PIECES: [&str; 34] = [
    "a", "b", "ab", "if", "in", "iNt", "int", "else", "elif", "X", "_", "0", "1", "0x", "e", "-",
    ".", "..", "\"", "\\", "'", "/", "*", "/*", "*/", "//", " ", " ", "\n", "é", "😀", "\u{a0}",
    "\x7f", "\0",
];

fn text(rng: &mut Rng) -> String {
    let piece = |rng: &mut Rng| rng.pick(&PIECES).repeat(*rng.pick(&[1, 1, 1, 1, 1, 2, 7, 9, 75]));
    (0..rng.below(12)).map(|_| piece(rng)).collect::<String>() + *rng.pick(&["", "", "", "#é."])
}

#[test]
fn generated_lexers_equal_the_run_time_lexer() {
    let scratch = Scratch::with_runtime();
    let (mut modules, mut main, mut expected) = (String::new(), String::new(), Vec::new());
    for seed in 0..12 {
        let rng = &mut Rng(seed);
        let chosen: Vec<&str> = PATTERNS.into_iter().filter(|_| rng.one_in(2)).collect();
        let declare = |(index, pattern)| format!("T{index} = {pattern}, ");
        let terminals: String = chosen.iter().enumerate().map(declare).collect();
        let grammar =
            format!("start s; terminals {{ {terminals} }} skip {}; s = T0;", rng.pick(&SKIPS));
        let compiled =
            gazelle_gen::compile(Grammar::parse(&grammar).unwrap(), &Default::default()).unwrap();
        scratch.write(&format!("g{seed}.rs"), Module::new(&compiled, "g", &[]).file());
        let (language, inputs) =
            (compiled.language(), (0..200).map(|_| text(rng)).collect::<Vec<_>>());
        for input in &inputs {
            let tokens = language.lex(input).map(|lexeme| match lexeme {
                Ok(lexeme) => (language.name(Symbol::Terminal(lexeme.kind)), lexeme.range),
                Err(error) => ("?", error.range()),
            });
            expected.push((
                format!("{:?}", tokens.collect::<Vec<_>>()),
                format!("{input:?} {grammar}"),
            ));
        }
        writeln!(modules, "mod g{seed};").unwrap();
        writeln!(main, "run!(g{seed}, {inputs:?});").unwrap();
    }
    let run = r#"macro_rules! run {
        ($module:ident, $inputs:expr) => {
            for input in $inputs {
                let tokens = $module::Lexer::new(input).map(|lexeme| match lexeme {
                    Ok(lexeme) => (lexeme.kind.name(), lexeme.range),
                    Err(error) => ("?", error.range()),
                });
                println!("{:?}", tokens.collect::<Vec<_>>());
            }
        };
    }"#;
    let actual = scratch.run(&format!("{modules} {run} fn main() {{ {main} }}"), "");
    assert_eq!(actual.lines().count(), expected.len());
    for (actual, (expected, case)) in actual.lines().zip(&expected) {
        assert_eq!(actual, expected, "{case}");
    }
    assert!(actual.matches("(\"T").count() > 10_000);
}
