//! Run-time and static precedence against precedence climbing.

use gazelle_runtime::dynamic::{CstNode, Language, Start, Token};
use gazelle_runtime::{ErrorKind, Precedence, Resolution};
use gazelle_tests::random::Rng;
use gazelle_tests::{Verdict, compile, verdict};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Word {
    Number,
    Operator(Precedence),
    Newline,
    Minus,
    Question(Precedence),
    Colon,
}

const NEGATION: u8 = 3;

/// The reference. A grouping is written with the indices of its numbers.
struct Climber<'a> {
    words: &'a [Word],
    at: usize,
}

impl Climber<'_> {
    /// The operand of an operator of precedence `outer`, or the index of a chained token.
    fn operand(&mut self, outer: Option<(u8, Option<Precedence>)>) -> Result<String, usize> {
        while self.words[self.at] == Word::Newline {
            self.at += 1;
        }
        self.at += 1;
        let mut left = match self.words[self.at - 1] {
            Word::Minus => format!("({})", self.operand(Some((NEGATION, None)))?),
            _ => (self.at - 1).to_string(),
        };
        while let Some(&word @ (Word::Operator(next) | Word::Question(next))) =
            self.words.get(self.at)
        {
            match outer {
                Some((level, _)) if level > next.level() => break,
                Some((level, own)) if level == next.level() => match (own, next) {
                    (Some(Precedence::NonAssoc(_)), _) | (_, Precedence::NonAssoc(_)) => {
                        return Err(self.at);
                    }
                    (Some(Precedence::Left(_)), _) => break,
                    _ => {}
                },
                _ => {}
            }
            self.at += 1;
            if let Word::Question(_) = word {
                left = format!("{left} {}", self.operand(None)?);
                self.at += 1;
            }
            left = format!("({left} {})", self.operand(Some((next.level(), Some(next))))?);
        }
        Ok(left)
    }
}

fn expression(rng: &mut Rng, table: &[Precedence], newlines: usize, words: &mut Vec<Word>) {
    loop {
        while rng.one_in(6) {
            words.push(Word::Minus);
        }
        words.push(Word::Number);
        if rng.one_in(4) || words.len() > 30 {
            return;
        }
        if rng.one_in(6) {
            words.push(Word::Question(*rng.pick(table)));
            expression(rng, table, newlines, words);
            words.push(Word::Colon);
        } else {
            words.push(Word::Operator(*rng.pick(table)));
            words.extend(vec![Word::Newline; rng.below(newlines + 1)]);
        }
    }
}

fn grouping(node: CstNode<'_>) -> String {
    match node.children().filter(|child| child.name() == "e").map(grouping).collect::<Vec<_>>()[..]
    {
        [] => node.range().start.to_string(),
        ref operands => format!("({})", operands.join(" ")),
    }
}

fn parse(language: &Language, words: &[Word]) -> Result<String, usize> {
    let token = |name| Token::new(language.terminal(name).unwrap());
    let mut parser = language.cst_parser(Start::default());
    for word in words {
        let pushed = parser.push(match *word {
            Word::Number => token("NUM"),
            Word::Operator(Precedence::Left(2)) if language.terminal("STAR").is_some() => {
                token("STAR")
            }
            Word::Operator(precedence) => token("OP").with_precedence(precedence),
            Word::Newline => token("NEWLINE"),
            Word::Minus => token("MINUS"),
            Word::Question(precedence) => token("QUESTION").with_precedence(precedence),
            Word::Colon => token("COLON"),
        });
        if let Err(error) = pushed {
            assert_eq!(error.kind(), ErrorKind::NonAssociative);
            return Err(error.token_index());
        }
    }
    Ok(grouping(parser.finish().unwrap().root()))
}

#[test]
fn every_shape_groups_as_precedence_climbing_does() {
    const STAR: &str = "terminals { STAR } precedence { left 2 STAR; }";
    let shapes = [
        ("e OP e;".to_string(), 0),
        ("e OP NEWLINE? e;".into(), 1),
        ("e op e; op = OP NEWLINE*;".into(), 3),
        ("e (OP NEWLINE*) e;".into(), 3),
        ("e op e; op = OP | op NEWLINE;".into(), 3),
        (format!("e op NEWLINE? e; op = inner; inner = OP | STAR; {STAR}"), 1),
        (format!("e op e; inline op = OP NEWLINE* | STAR NEWLINE*; {STAR}"), 2),
    ];
    for (shape, newlines) in shapes {
        let text = format!(
            "start e; terminals {{ NUM, prec OP, prec QUESTION, COLON, NEWLINE, MINUS }} precedence {{ level {NEGATION} NEG; }}
             e = NUM | MINUS e @prec(NEG) | e QUESTION e COLON e | {shape}"
        );
        let compiled = compile(&text);
        assert!(compiled.automaton().conflicts().is_empty(), "{shape}");
        let (language, mut chained) = (compiled.language(), 0);
        for seed in 0..1000 {
            let rng = &mut Rng(seed);
            let kinds = [
                Precedence::Left,
                Precedence::Left,
                Precedence::Right,
                Precedence::Right,
                Precedence::NonAssoc,
            ];
            let table: Vec<Precedence> =
                (0..4).map(|_| rng.pick(&kinds)(*rng.pick(&[0, 1, 2, 3, 4, 255]))).collect();
            let mut words = Vec::new();
            expression(rng, &table, newlines, &mut words);
            let expected = Climber { words: &words, at: 0 }.operand(None);
            assert_eq!(parse(&language, &words), expected, "{shape}: {words:?}");
            chained += usize::from(expected.is_err());
        }
        assert!((50..500).contains(&chained), "{chained}");
    }
}

const IF_ELSE: &str = "s = IF s => short | IF s ELSE s => long | X => x;";

fn reductions(text: &str, tokens: &str) -> String {
    let compiled = compile(text);
    assert!(compiled.automaton().conflicts().is_empty());
    match verdict(&compiled.language(), &tokens.split(' ').collect::<Vec<_>>()) {
        Verdict::Accepted(reductions) => reductions.join(" "),
        refused => format!("{refused:?}"),
    }
}

#[test]
fn modifiers_come_before_precedence() {
    let grammar = |modifier, line| {
        format!(
            "start s; terminals {{ IF, X, {modifier} ELSE }} precedence {{ {line} IF, ELSE; }} {IF_ELSE}"
        )
    };
    assert_eq!(reductions(&grammar("shift", "left"), "IF IF X ELSE X"), "s.x s.x s.long s.short");
    assert_eq!(reductions(&grammar("reduce", "right"), "IF IF X ELSE X"), "s.x s.short s.x s.long");
}

#[test]
fn a_conflict_terminal_brings_its_resolution() {
    let language = compile("start s; terminals { IF, X, conflict ELSE } s = IF s ELSE => closed | IF s => short | s ELSE => after | X => x;").language();
    let tree = |resolution| {
        let mut parser = language.cst_parser(Start::default());
        for name in ["IF", "X", "ELSE"] {
            parser
                .push(Token::new(language.terminal(name).unwrap()).with_resolution(resolution))
                .unwrap();
        }
        parser.finish().unwrap().to_string()
    };
    assert_eq!(tree(Resolution::Shift), "(s.closed IF (s.x X) ELSE)");
    assert_eq!(tree(Resolution::Reduce), "(s.after (s.short IF (s.x X)) ELSE)");
}

#[test]
fn prefer_settles_a_reduce_reduce_conflict() {
    assert_eq!(
        reductions("start s; terminals { X } s = a | b; a = X; b = X @prefer;", "X"),
        "b.b s.b"
    );
}

#[test]
fn inline_operators_keep_their_own_precedence() {
    let grammar = r#"start e; terminals { N, PLUS = "+", STAR = "*" } precedence { left "+"; left "*"; }
        inline binop = "+" | "*"; e = e binop e => binary | N => n;"#;
    assert_eq!(
        reductions(grammar, "N STAR N PLUS N"),
        "e.n e.n binop.star e.binary e.n binop.plus e.binary"
    );
    assert_eq!(
        reductions(grammar, "N PLUS N STAR N"),
        "e.n e.n e.n binop.star e.binary binop.plus e.binary"
    );
}

#[test]
fn an_operator_is_expected_if_some_token_of_it_would_do() {
    let language = compile("start e; terminals { N, prec OP } e = e OP e | N;").language();
    let [number, operator] = ["N", "OP"].map(|name| Token::new(language.terminal(name).unwrap()));
    for level in [0, 255] {
        let mut parser = language.event_parser(Start::default());
        let chained = operator.with_precedence(Precedence::NonAssoc(level));
        for token in [number, chained, number] {
            parser.push(token).unwrap();
        }
        assert!(!parser.accepts(chained));
        assert_eq!(parser.push(chained).unwrap_err().expected().collect::<Vec<_>>(), ["OP", "$"]);
    }
}
