//! Counts steps on the texts that are worst for each feature, at one size and at four times that.
//!
//! The count is that of the reference. The fast path either moves past what it has read, or gives up
//! and has the reference read the same.

use gazelle_runtime::dynamic::{Language, Start};
use gazelle_tests::compile;

const SIZE: usize = 1500;

/// The steps of the lexer, and those that the parser takes to answer it.
fn steps(language: &Language, text: &str) -> usize {
    let mut parser = language.cst_parser(Start::default()).with_max_depth(usize::MAX);
    let mut lexer = language.lexer(text);
    while let Some(next) = parser.next_lexeme(&mut lexer) {
        next.into_iter().for_each(|lexeme| _ = parser.push_lexeme(lexeme));
    }
    lexer.steps() + parser.steps()
}

/// `text` has the part that is repeated between `«` and `»`.
#[track_caller]
fn assert_linear(grammar: &str, text: &str, steps: fn(&Language, &str) -> usize) {
    let language = compile(&format!("start s; {grammar}")).language();
    let sized = |size: usize| -> String {
        let parts = text.split(['«', '»']).enumerate();
        parts.map(|(index, part)| part.repeat(if index % 2 == 1 { size } else { 1 })).collect()
    };
    let [small, large] = [SIZE, 4 * SIZE].map(|size| steps(&language, &sized(size)));
    assert!(small >= SIZE && large < 5 * small, "{small} and then {large} steps for {text:?}");
}

#[test]
fn a_refused_contextual_match_is_not_scanned_again() {
    let grammar = r"terminals { A = 'a', B = 'b', contextual REST = /[^\n]+/ } s = A+ | B REST;";
    assert_linear(grammar, "«a»", steps);
    // The parser's answer changes from token to token, and the accepted pattern never matches.
    let grammar =
        r"terminals { A = 'a', contextual X = /a+/, contextual Y = /a+;/ } s = t*; t = A A | Y;";
    assert_linear(grammar, "«a»", steps);
}

#[test]
fn near_misses_with_conditions_are_not_repeated() {
    assert_linear(r"terminals { A = 'a', X = /a+(?=b)/ } s = A*;", "«a»", steps);
    assert_linear(r"terminals { A = /\s|a/, X = /^[a\n]+b$/ } s = A*;", "«a\n»", steps);
    assert_linear(r"terminals { X = /a+b/, contextual Y = /a+c/ } s = X;", "«a»", steps);
    let modes = r"terminals { A = 'a' -> switch m, X = /a+b/ } mode m { terminals { A = 'a' -> switch main, X = /a+c/ } }";
    assert_linear(&format!("{modes} s = A*;"), "«a»", steps);
}

#[test]
fn a_longer_match_than_an_opener_is_not_scanned_again() {
    for opener in ["'--[' until ']'", r"/--\[(?=a)/ until ']'"] {
        assert_linear(
            &format!(r"terminals {{ X = 'x' }} skip {opener}, /--[^\n]*/; s = X;"),
            "«--[a]»",
            steps,
        );
    }
    assert_linear(r"terminals { contextual X = '<' until '>', Y = /<.*/ } s = X*;", "«<a>»", steps);
}

#[test]
fn closers_are_found_in_one_pass() {
    assert_linear("terminals { X = '/*' until '*/' nested } s = X*;", "«/*»«*/»«/*»", steps);
    assert_linear(r"terminals { X = /#+\[/ until ']' nested } s = X*;", "#[«#»", steps);
    assert_linear(r#"terminals { X = /r(#*)"/ until '"\1' } s = X*;"#, "r«#»#\"\"«#»\"«#»", steps);
}

#[test]
fn the_first_token_of_a_line_is_read_at_most_twice() {
    let grammar =
        r"layout N, I, D; terminals { A = 'a', contextual X = /a[^x]+/ } s = (A N (I A N D)?)*;";
    assert_linear(grammar, "«a\n a\n»", steps);
}

#[test]
fn a_deep_stack_is_not_walked_for_each_question() {
    let rules = "skip ' '; s = list | '(' list K; list = NAME list | NAME;";
    assert_linear(
        &format!("terminals {{ NAME = /[a-z]/, P = '(', contextual K = 'k' }} {rules}"),
        "«k »",
        steps,
    );
    assert_linear(
        &format!("terminals {{ NAME = /[a-z]/, P = '(', K = 'k' fallback NAME }} {rules}"),
        "«k »",
        steps,
    );
    // Here the terminal is accepted at the bottom, but loses to a longer match.
    let grammar = "terminals { contextual K = 'k', X = /kk(k;)?/, P = '(' } s = list K | P list; list = X list | X;";
    assert_linear(grammar, "«kk»", steps);
}

#[test]
fn remembered_answers_are_dropped_with_their_symbols() {
    // After each `;` the stack grows again through the same states, over another bottom.
    let grammar =
        "start s; terminals { NAME = /[a-z]/, P = '(', Q = ')', SEMI = ';', contextual K = 'k' }
        s = item*; item = '(' list ';' | ')' list K ';'; list = NAME list | NAME;";
    let (language, run) = (compile(grammar).language(), "a".repeat(30));
    let text = format!("({run}k;){run}k;({run}k;");
    let tokens = crate::names(&language, &text);
    let last: Vec<&str> =
        tokens.split(" SEMI").filter_map(|item| item.rsplit_once(' ')).map(|it| it.1).collect();
    assert_eq!(last, ["NAME", "K", "NAME"]);
}

#[test]
fn a_stream_reads_a_long_token_twice_however_it_is_cut() {
    fn by_bytes(language: &Language, text: &str) -> usize {
        let mut stream = language.cst_parser(Start::default()).stream();
        text.bytes().for_each(|byte| stream.feed(&[byte], &mut ()).unwrap());
        stream.steps()
    }
    assert_linear("terminals { X = /a+/ } s = X;", "«a»", by_bytes);
    assert_linear("terminals { X = /a/ } s = X;", "«?»", by_bytes);
    assert_linear("terminals { X = '<' until '>>>' } s = X;", "<«>>é»", by_bytes);
    assert_linear("terminals { X = '/*' until '*/' nested } s = X;", "«/* / * »", by_bytes);
    assert_linear("terminals { A = 'a', X = /a+b/ } s = A*;", "«a» ", by_bytes);
}
