//! JSON and Lua from text, beside LALRPOP with logos.

use std::hint::black_box;

use gazelle_benches::{compare, inputs, work};
use logos::Logos;

include!(concat!(env!("OUT_DIR"), "/text.rs"));

macro_rules! language {
    ($name:ident, $files:expr $(, $other:expr)?) => {{
        use $name::{Boxed, parser, peer};

        let files: &[String] = $files;
        let bytes = (files.iter().map(String::len).sum(), "byte");
        let each = |run: fn(&str) -> usize| work(move || files.iter().map(|text| run(text) as u64).sum());
        fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, peer::Token<'_>, usize), ()>> {
            peer::Token::lexer(text).spanned().map(|(token, range)| token.map(|token| (range.start, token, range.end)))
        }
        for text in files {
            let (ours, theirs) = (parser::parse(text, &mut Boxed::default()).unwrap(), peer::builder::StartParser::new().parse(tokens(text)).unwrap());
            assert!(format!("{ours:?}") == format!("{theirs:?}"), "the trees differ");
        }

        let lexers = vec![
            ("Gazelle", each(|text| parser::Lexer::new(text).map(|lexeme| black_box(lexeme.unwrap()).range.end).sum())),
            ("logos", each(|text| tokens(text).map(|token| black_box(token.unwrap()).2).sum())),
        ];
        compare(concat!("lex ", stringify!($name)), bytes, lexers);
        let recognizers = vec![
            ("Gazelle", each(|text| parser::parse(text, &mut parser::Recognize).is_ok().into())),
            ("LALRPOP with logos", each(|text| peer::recognizer::StartParser::new().parse(tokens(text)).is_ok().into())),
        ];
        compare(concat!("recognise ", stringify!($name)), bytes, recognizers);
        let builders = vec![
            ("Gazelle", each(|text| black_box(parser::parse(text, &mut Boxed::default())).is_ok().into())),
            ("LALRPOP with logos", each(|text| black_box(peer::builder::StartParser::new().parse(tokens(text))).is_ok().into())),
            ("Gazelle's own Tree", each(|text| black_box(parser::parse(text, &mut parser::Tree::new())).is_ok().into())),
            $(($other.0, each($other.1)),)?
        ];
        compare(concat!("tree ", stringify!($name)), bytes, builders);
    }};
}

fn serde(text: &str) -> usize {
    black_box(serde_json::from_str::<serde_json::Value>(text)).is_ok().into()
}

fn main() {
    language!(json, &[inputs::json(1 << 20)], ("serde_json", serde));
    language!(lua, &inputs::lua());
}
