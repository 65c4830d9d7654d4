//! The built-in lexer against the regex crate.

use std::ops::Range;

use gazelle_gen::grammar::{Grammar, Symbol};
use gazelle_runtime::dynamic::{Language, Start};
use gazelle_tests::compile;
use gazelle_tests::random::Rng;
use regex::Regex;

/// Each token's name, or `?` for text that does not lex, with its range.
fn lex(language: &Language, text: &str) -> Vec<(String, Range<usize>)> {
    let show = |lexeme: Result<gazelle_runtime::Lexeme<'_, _>, gazelle_runtime::ParseError>| {
        match lexeme {
            Ok(lexeme) => (language.name(Symbol::Terminal(lexeme.kind)).into(), lexeme.range),
            Err(error) => ("?".into(), error.range()),
        }
    };
    language.lex(text).map(show).collect()
}

fn pattern(rng: &mut Rng, depth: usize) -> String {
    let inner = |rng: &mut Rng| pattern(rng, depth - 1);
    match rng.below(if depth == 0 { 3 } else { 9 }) {
        0..=2 => rng
            .pick(&[
                "a",
                "a",
                "b",
                "c",
                "é",
                "[ab]",
                "[^a]",
                "[à-ü😀]",
                ".",
                r"\p{Greek}",
                "(?i:é)",
                "a+b",
            ])
            .to_string(),
        3..=5 => inner(rng) + &inner(rng),
        6 => format!("({}|{})", inner(rng), inner(rng)),
        _ => format!("({}){}", inner(rng), rng.pick(&["*", "+", "?", "{2}", "{1,3}", "{2,}"])),
    }
}

/// Tries every pattern on every length, the longest first. Patterns are in the order that wins.
fn longest_matches(patterns: &[(String, Regex)], text: &str) -> Vec<(String, Range<usize>)> {
    let (mut tokens, mut start, mut unlexed_until) =
        (Vec::<(String, Range<usize>)>::new(), 0, None);
    while let Some(first) = text[start..].chars().next() {
        let mut ends = (start + 1..=text.len()).rev().filter(|&end| text.is_char_boundary(end));
        let found = ends.find_map(|end| {
            patterns
                .iter()
                .find(|(_, regex)| regex.is_match(&text[start..end]))
                .map(|(name, _)| (name.clone(), end))
        });
        let (name, end) = found.unwrap_or(("?".into(), start + first.len_utf8()));
        if name == "?" && unlexed_until.replace(end) == Some(start) {
            tokens.last_mut().unwrap().1.end = end;
        } else if name != "skip" {
            tokens.push((name, start..end));
        }
        start = end;
    }
    tokens
}

#[test]
fn the_lexer_takes_the_longest_match() {
    let mut tokens = 0;
    for seed in 0..200 {
        let rng = &mut Rng(seed);
        let [first, second, skip] = [(); 3].map(|()| pattern(rng, 3));
        let literal = *rng.pick(&["ab", "é", "aab"]);
        let text = format!(
            "start s; terminals {{ P = /{first}/ }} skip /{skip}/; terminals {{ Q = /{second}/, L = \"{literal}\"i }} s = P | Q | L;"
        );
        let ordered =
            [("L", format!("(?i){literal}")), ("P", first), ("skip", skip), ("Q", second)];
        let patterns = ordered.map(|(name, pattern)| {
            (name.to_string(), Regex::new(&format!("^(?:{pattern})$")).unwrap())
        });
        let compiled = gazelle_gen::compile(Grammar::parse(&text).unwrap(), &Default::default());
        assert_eq!(
            compiled.is_err(),
            patterns.iter().any(|(_, regex)| regex.is_match("")),
            "{text}"
        );
        let Ok(language) = compiled.map(|compiled| compiled.language()) else { continue };
        for _ in 0..6 {
            // Long runs make near misses that the lexer has to remember.
            let input: String = (0..rng.below(10))
                .map(|_| {
                    *rng.pick(&[
                        "a",
                        "b",
                        "c",
                        "é",
                        "É",
                        "B",
                        "😀",
                        "λ",
                        "\n",
                        "aaaaaaaaaaaaaaaaaaaa",
                    ])
                })
                .collect();
            let expected = longest_matches(&patterns, &input);
            assert_eq!(lex(&language, &input), expected, "{text} on {input:?}");
            tokens += expected.len();
        }
    }
    assert!(tokens > 3000, "{tokens}");
}

/// Only eight loops get a bit in the tables, and runs are passed over eight bytes at a time.
#[test]
fn runs_of_any_length_lex_in_any_number_of_loops() {
    let letters = || 'a'..='l';
    let terminals: String = letters().map(|letter| format!("{letter} = /{letter}+/, ")).collect();
    let language = compile(&format!("start s; terminals {{ {terminals} }} s = a;")).language();
    for length in 1..20 {
        let text: String = letters().map(|letter| String::from(letter).repeat(length)).collect();
        let token =
            |(index, letter): (usize, char)| (letter.into(), index * length..(index + 1) * length);
        assert_eq!(lex(&language, &text), letters().enumerate().map(token).collect::<Vec<_>>());
    }
}

/// Scanning to the end again from each opener would take 10^10 steps here.
#[test]
fn unclosed_comments_take_linear_time() {
    let comment = r"skip /\/\*([^*]|\*+[^*\/])*\*+\//, ' '; s = _;";
    let text = "/* ".repeat(100_000);
    assert_eq!(
        lex(
            &compile(&format!("start s; terminals {{ SLASH = '/', STAR = '*' }} {comment}"))
                .language(),
            &text
        )
        .len(),
        200_000
    );
    assert_eq!(
        lex(&compile(&format!("start s; terminals {{ STAR = '*' }} {comment}")).language(), &text)
            .len(),
        200_000
    );
}

#[test]
fn unicode_names_lex_and_a_byte_order_mark_is_skipped() {
    let language = compile(
        r"start s; terminals { NAME = /[\p{XID_Start}_]\p{XID_Continue}*/ } skip ' '; s = NAME*;",
    )
    .language();
    assert_eq!(
        lex(&language, "\u{feff}größe 变量1 ☃"),
        [("NAME".into(), 3..10), ("NAME".into(), 11..18), ("?".into(), 19..22)]
    );
}

#[test]
fn a_keyword_falls_back_only_where_it_is_refused() {
    let language = compile(r#"start s; terminals { NAME = /[a-zA-Z]+/, PRINT = "print"i fallback NAME } skip ' '; s = "print" NAME | NAME;"#).language();
    let mut parser = language.cst_parser(Start::default());
    assert_eq!(parser.parse("PRINT print").unwrap().to_string(), "(s.print_name PRINT NAME)");
    assert_eq!(parser.parse("x print").unwrap_err().found(), Some("PRINT"));
}
