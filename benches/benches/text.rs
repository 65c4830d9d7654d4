//! JSON and Lua from text, beside LALRPOP with logos, and JSON beside serde_json.

use std::hint::black_box;

use gazelle_benches::{compare, first, inputs, work};
use logos::Logos;

include!(concat!(env!("OUT_DIR"), "/text.rs"));

/// A name, and a function that returns a checksum.
type Contestant = (&'static str, fn(&str) -> usize);

/// The races of one language, each with its title. Gazelle is the first in each.
macro_rules! races {
    ($name:ident) => {{
        use $name::{Boxed, parser, peer, with_ast};

        fn tokens(text: &str) -> impl Iterator<Item = Result<(usize, peer::Token<'_>, usize), ()>> {
            peer::Token::lexer(text)
                .spanned()
                .map(|(token, range)| token.map(|token| (range.start, token, range.end)))
        }
        let trees_are_equal: fn(&str) -> bool = |text| {
            let (ours, theirs) = (
                parser::parse(text, &mut Boxed::default()).unwrap(),
                peer::builder::StartParser::new().parse(tokens(text)).unwrap(),
            );
            format!("{ours:?}") == format!("{theirs:?}")
        };
        let lexers: Vec<Contestant> = vec![
            ("Gazelle", |text| {
                parser::Lexer::new(text).map(|lexeme| black_box(lexeme.unwrap()).range.end).sum()
            }),
            ("logos", |text| tokens(text).map(|token| black_box(token.unwrap()).2).sum()),
        ];
        let recognizers: Vec<Contestant> = vec![
            ("Gazelle", |text| parser::parse(text, &mut parser::Recognize).is_ok().into()),
            ("LALRPOP with logos", |text| {
                peer::recognizer::StartParser::new().parse(tokens(text)).is_ok().into()
            }),
        ];
        let builders: Vec<Contestant> = vec![
            ("Gazelle", |text| {
                black_box(parser::parse(text, &mut Boxed::default())).is_ok().into()
            }),
            ("LALRPOP with logos", |text| {
                black_box(peer::builder::StartParser::new().parse(tokens(text))).is_ok().into()
            }),
            ("Gazelle's own Tree", |text| {
                black_box(parser::parse(text, &mut parser::Tree::new())).is_ok().into()
            }),
            ("Gazelle's ast", |text| black_box(with_ast::ast::parse(text)).is_ok().into()),
        ];
        Language { name: stringify!($name), lexers, recognizers, builders, trees_are_equal }
    }};
}

struct Language {
    name: &'static str,
    lexers: Vec<Contestant>,
    recognizers: Vec<Contestant>,
    builders: Vec<Contestant>,
    trees_are_equal: fn(&str) -> bool,
}

impl Language {
    fn races(&self) -> [(String, &[Contestant]); 3] {
        [("lex", &self.lexers), ("recognise", &self.recognizers), ("tree", &self.builders)]
            .map(|(task, contestants)| (format!("{task} {}", self.name), &contestants[..]))
    }

    fn measure(&self, files: &[String]) {
        assert!(files.iter().all(|text| (self.trees_are_equal)(text)), "the trees differ");
        let longest = files.iter().max_by_key(|text| text.len()).unwrap();
        let input = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&input, longest).unwrap();
        for (title, contestants) in self.races() {
            let warm = contestants.iter().map(|&(name, run)| {
                (name, work(move || files.iter().map(|text| run(text) as u64).sum()))
            });
            compare(&title, (files.iter().map(String::len).sum(), "byte"), warm.collect());
            let cold = contestants.iter().map(|&(name, _)| {
                (name, first::in_new_process(format!("{title}: {name}"), input.path()))
            });
            first::compare(&title, (longest.len(), "byte"), cold.collect());
        }
    }
}

fn main() {
    let (mut json, lua) = (races!(json), races!(lua));
    json.recognizers.push(("serde_json's IgnoredAny", |text| {
        serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok().into()
    }));
    json.builders.push(("serde_json's Value", |text| {
        black_box(serde_json::from_str::<serde_json::Value>(text)).is_ok().into()
    }));
    first::serve(
        |bytes| String::from_utf8(bytes).unwrap(),
        |key| {
            let (title, name) = key.split_once(": ").unwrap();
            let race =
                [&json, &lua].into_iter().flat_map(Language::races).find(|race| race.0 == title);
            let run = race.unwrap().1.iter().find(|contestant| contestant.0 == name).unwrap().1;
            move |text: &String| run(text) as u64
        },
    );
    json.measure(&[inputs::json(1 << 20)]);
    lua.measure(&inputs::lua());
}
