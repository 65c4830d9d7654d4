//! A stream gives what `parse` gives, wherever its input is cut.

use gazelle_runtime::dynamic::{Language, Start};
use gazelle_runtime::{ErrorKind, ParseError};
use gazelle_tests::random::Rng;
use gazelle_tests::{compile, root};

use crate::model::{Model, input};
use crate::{BLOCKS, SCRIPT, outcome, parse};

fn streamed<'a>(
    language: &Language,
    mut pieces: impl Iterator<Item = &'a [u8]>,
) -> Result<String, ParseError> {
    let mut stream = language.cst_parser(Start::default()).stream();
    pieces.try_for_each(|piece| stream.feed(piece, &mut ()))?;
    outcome(stream.finish(&mut ()))
}

/// Cuts the text once at each place, and then at all places.
fn assert_alike(language: &Language, grammar: &str, text: &str) -> bool {
    let (expected, bytes) = (parse(language, text), text.as_bytes());
    for cut in 0..=bytes.len() {
        let pieces = [&bytes[..cut], &bytes[cut..]].into_iter();
        assert_eq!(streamed(language, pieces), expected, "{grammar}\non {text:?} cut at {cut}");
    }
    assert_eq!(streamed(language, bytes.chunks(1)), expected, "{grammar}\non {text:?}");
    expected.is_ok()
}

#[test]
fn random_lexers() {
    let mut counts = [0; 2];
    for seed in 0..120 {
        let rng = &mut Rng(2000 + seed);
        let (_, grammar, compiled) = Model::valid(rng, seed % 3 == 0);
        let language = compiled.language();
        for round in 0..15 {
            counts[usize::from(assert_alike(&language, &grammar, &input(rng, round == 0)))] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

fn json() -> Language {
    compile(&std::fs::read_to_string(root().join("grammars/json.gzl")).unwrap()).language()
}

#[test]
fn a_plain_lexer() {
    let language = json();
    for text in
        ["\u{feff}[1.5e3, \"é😀\", true]\r\n", "[1.e]", "[\r\n tru", "{\"a\": ?é? 1}", "12", ""]
    {
        assert_alike(&language, "JSON", text);
    }
}

/// The stream drops its text every few thousand bytes, so these have to be long.
#[test]
fn places_are_right_after_text_has_been_dropped() {
    let noted =
        "start s; terminals { X = /^\u{feff}?x/, Y = /\u{feff}?x/ } skip /\\s/, '<' -> push note;
        mode note extends main { skip '>' -> pop; } s = (X Y*)*;";
    let cases = [
        (
            SCRIPT,
            "",
            "\"é${ r#\"x\"# }\" >> 1. /* é */\r\n#ok\r",
            &["", "1a", "{a\n\n", "(* \n", "\"\n"][..],
        ),
        (BLOCKS, "", "if a:\r\n\t(b,\n c) # é\r\n", &["", "\tif d:\n", " e", "\t'''"]),
        (noted, "x\n < <>\nx<", "x\u{feff}x\u{feff}x <x>\r\n", &["", ">", ">>", "?"]),
    ];
    let rng = &mut Rng(3);
    for (grammar, start, middle, ends) in cases {
        let language = compile(grammar).language();
        for (end, size) in ends.iter().flat_map(|end| [1, 7, 1000, 5000].map(|size| (end, size))) {
            let text = [start, &middle.repeat(400 + rng.below(100)), end].concat();
            let expected = parse(&language, &text);
            assert!(
                streamed(&language, text.as_bytes().chunks(size)) == expected,
                "{end:?} by {size}"
            );
        }
    }
}

#[test]
fn only_the_text_since_the_last_token_is_kept() {
    let language = json();
    let mut stream = language.cst_parser(Start::default()).stream();
    stream.feed(b"[", &mut ()).unwrap();
    for _ in 0..100 {
        stream.feed("\"some text\", ".repeat(100).as_bytes(), &mut ()).unwrap();
        let kept: String = format!("{stream:?}").chars().filter(char::is_ascii_digit).collect();
        assert!(kept.parse::<usize>().unwrap() < 6000, "{stream:?}");
    }
}

#[test]
fn a_token_is_pushed_as_soon_as_it_is_decided() {
    let language = json();
    let mut stream = language.cst_parser(Start::default()).stream();
    let mut is_complete_after = |text: &str| {
        stream.feed(text.as_bytes(), &mut ()).unwrap();
        stream.parser().is_complete()
    };
    let verdicts = ["[\"", &"x".repeat(100_000), "\"", "]"].map(&mut is_complete_after);
    assert_eq!(verdicts, [false, false, false, true]);
}

#[test]
fn bytes_that_are_not_utf_8_are_invalid_text() {
    let language = json();
    for (bytes, kind, start) in [
        (&b"[1,\n \"a\xff\"]"[..], ErrorKind::InvalidText, 7),
        (b"[1,\n \"a\xe2\x82\"]", ErrorKind::InvalidText, 7),
        (b"[1,\n \"a\xe2\x82", ErrorKind::InvalidText, 7),
        (b"[1 \n  ,,\xff", ErrorKind::UnexpectedToken, 7),
    ] {
        for size in 1..bytes.len() {
            let error = streamed(&language, bytes.chunks(size)).unwrap_err();
            assert_eq!((error.kind(), error.range().start), (kind, start), "{bytes:?} by {size}");
            assert_eq!((error.line(), error.column()), (Some(2), Some(4)));
        }
    }
}

#[test]
fn after_an_error_nothing_is_taken_until_the_stream_is_finished() {
    let language = json();
    let mut stream = language.cst_parser(Start::default()).stream();
    assert_eq!(stream.feed(b"[,", &mut ()).unwrap_err().kind(), ErrorKind::UnexpectedToken);
    assert_eq!(stream.feed(b"]", &mut ()).unwrap_err().kind(), ErrorKind::Failed);
    assert_eq!(stream.finish(&mut ()).unwrap_err().kind(), ErrorKind::Failed);
    stream.feed(b"[]", &mut ()).unwrap();
    assert_eq!(outcome(stream.finish(&mut ())), parse(&language, "[]"));
}
