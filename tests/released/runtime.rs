//! The results of `gazelle-runtime`'s public API, on grammars that are loaded at run time.

use gazelle_runtime::dynamic::{CstParser, Event, Language, ProductionId, RuleId, Start, StateId};
use gazelle_runtime::dynamic::{Symbol, TerminalId, Token, Visit};
use gazelle_runtime::{ErrorKind, Lexeme, Location, ParseError, Precedence, Recovered, Recovering};
use gazelle_runtime::{RecoveryLimits, RepairStep, Resolution};

use crate::support::{LETTERS, SUMS, compiled};

const OPERATORS: &str = r#"start list, expr;
terminals { NAME = /[a-z]+/, LET = "let" fallback NAME, prec OP = /[-*^<]/, conflict BANG = "!", SEMI = ";" }
skip " ";
list = item*;
item = LET sign NAME ";" => define | expr ";" => eval;
inline sign = _ => plain | "!" => forced;
expr = expr OP expr => binary | expr "!" => bang | NAME => name;
"#;

fn token(language: &Language, name: &str) -> Token {
    Token::new(language.terminal(name).unwrap())
}

fn names(language: &Language, terminals: impl IntoIterator<Item = TerminalId>) -> Vec<&str> {
    terminals.into_iter().map(|terminal| language.name(Symbol::Terminal(terminal))).collect()
}

fn refusal(grammar: &str, text: &str) -> ParseError {
    compiled(grammar).language().cst_parser(Start::default()).parse(text).unwrap_err()
}

#[test]
fn identifiers_and_tokens_hold_what_they_were_given() {
    assert_eq!(
        [ProductionId::new(3).index(), RuleId::new(4).index(), StateId::new(5).index()],
        [3, 4, 5]
    );
    assert_eq!(
        [TerminalId::END, TerminalId::ERROR, TerminalId::FIRST_DECLARED],
        [0, 1, 2].map(TerminalId::new)
    );
    assert_eq!(
        [Precedence::Left(1), Precedence::Right(2), Precedence::NonAssoc(255)]
            .map(Precedence::level),
        [1, 2, 255]
    );
    let plain = Token::new(TerminalId::new(7));
    for marked in
        [plain.with_precedence(Precedence::Left(1)), plain.with_resolution(Resolution::Reduce)]
    {
        assert!(marked != plain && marked.terminal().index() == 7);
    }
}

#[test]
fn a_language_names_its_symbols_and_lexes() {
    let language = compiled(OPERATORS).language().clone();
    assert_eq!(names(&language, language.terminals()), ["NAME", "LET", "OP", "BANG", "SEMI"]);
    assert_eq!(names(&language, [TerminalId::END, TerminalId::ERROR]), ["$", "error"]);
    assert_eq!(
        (language.terminal("NAME"), language.terminal("name")),
        (Some(TerminalId::FIRST_DECLARED), None)
    );
    assert_eq!((language.start("list"), language.start("item")), (Some(Start::default()), None));
    let lexed: Vec<_> = language.lex("let ? lets").collect();
    assert_eq!(
        lexed[0],
        Ok(Lexeme { kind: language.terminal("LET").unwrap(), text: "let", range: 0..3 })
    );
    assert_eq!(lexed[1].as_ref().unwrap_err().range(), 4..5);
    assert_eq!(
        lexed[2..],
        [Ok(Lexeme { kind: TerminalId::FIRST_DECLARED, text: "lets", range: 6..10 })]
    );
}

#[test]
fn a_tree_has_a_node_for_each_written_alternative() {
    let language = compiled(OPERATORS).language();
    let tree = language.cst_parser(Start::default()).parse("let ! let; a;").unwrap().clone();
    let printed = "(list.list (item.define LET (sign.forced BANG) NAME SEMI) (item.eval (expr.name NAME) SEMI))";
    assert_eq!([tree.to_string(), tree.root().to_string()], [printed; 2]);
    assert_eq!((tree.root().range(), tree.root().children().len()), (0..13, 2));
    let last = tree.root().children().next_back().unwrap();
    assert_eq!(
        (last.name(), last.label(), last.terminal(), last.range()),
        ("item", Some("eval"), None, 11..13)
    );
    let semicolon = last.children().last().unwrap();
    assert_eq!((semicolon.label(), semicolon.terminal()), (None, language.terminal("SEMI")));
    let visits = last.walk().map(|visit| match visit {
        Visit::Enter(node) => format!("<{}>", node.name()),
        Visit::Token(node) => node.name().into(),
        Visit::Leave(node) => format!("</{}>", node.name()),
    });
    assert_eq!(visits.collect::<String>(), "<item><expr>NAME</expr>SEMI</item>");
}

#[test]
fn a_deep_tree_is_built_printed_and_dropped_without_recursion() {
    let language = compiled(SUMS).language();
    let tree =
        language.cst_parser(Start::default()).parse(&format!("1{}", "+1".repeat(30_000))).unwrap();
    assert_eq!(tree.to_string().matches("expr.add").count(), 30_000);
}

#[test]
fn operators_get_their_precedence_from_a_function() {
    let language = compiled(OPERATORS).language();
    let parser = || language.cst_parser(language.start("expr").unwrap());
    let mut ranked = parser().with_operators(|operator| match operator {
        "<" => Some(Precedence::NonAssoc(0)),
        "-" => Some(Precedence::Left(1)),
        "*" => Some(Precedence::Left(2)),
        _ => None,
    });
    let left_operand = |parser: &mut CstParser<'_>, text| {
        parser.parse(text).unwrap().root().children().next().unwrap().range()
    };
    assert_eq!(
        ["a-b-c", "a-b*c", "a*b-c", "a^b^c"].map(|text| left_operand(&mut ranked, text)),
        [0..3, 0..1, 0..3, 0..1]
    );
    assert_eq!(left_operand(&mut parser(), "a-b-c"), 0..1);
    let error = ranked.parse("a<b<c").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NonAssociative);
    assert_eq!(error.message(), "OP is non-associative and cannot be chained; add parentheses");
}

#[test]
fn a_tree_parser_takes_pushed_tokens() {
    let language = compiled(OPERATORS).language();
    let [name, operator, bang] = ["NAME", "OP", "BANG"].map(|name| token(&language, name));
    let mut parser = language.cst_parser(language.start("expr").unwrap());
    assert!(parser.accepts(name) && !parser.accepts(operator) && !parser.is_complete());
    for (resolution, label) in [(Resolution::Reduce, "bang"), (Resolution::Shift, "binary")] {
        let tokens = [
            name,
            operator.with_precedence(Precedence::Left(1)),
            name,
            bang.with_resolution(resolution),
        ];
        tokens.into_iter().try_for_each(|token| parser.push(token)).unwrap();
        assert_eq!(parser.push(name).unwrap_err().range(), 4..5);
        assert_eq!(
            (names(&language, parser.expected()), parser.is_complete()),
            (vec!["OP", "BANG"], true)
        );
        let tree = parser.finish().unwrap();
        assert_eq!((tree.root().label(), tree.root().range()), (Some(label), 0..4));
    }
    parser.push(name).unwrap();
    parser.reset();
    parser.push_at(name, 10..12).unwrap();
    assert_eq!(parser.finish().unwrap().root().range(), 10..12);
}

#[test]
fn an_event_parser_reports_shifts_and_reductions() {
    let language = compiled(OPERATORS).language();
    let [name, keyword, semicolon] = ["NAME", "LET", "SEMI"].map(|name| token(&language, name));
    let mut parser = language.event_parser(Start::default());
    assert_eq!(parser.reading(keyword.terminal()), keyword.terminal());
    assert_eq!(
        parser.push(keyword).unwrap().last(),
        Some(&Event::Shift { terminal: keyword.terminal(), range: 0..1 })
    );
    assert_eq!(parser.reading(keyword.terminal()), name.terminal());
    assert_eq!(names(&language, parser.expected()), ["NAME", "BANG"]);
    assert!(parser.accepts(name) && !parser.is_complete() && parser.finish().is_err());
    let mut saved = parser.clone();
    parser.push_at(name, 4..5).unwrap();
    let events = parser.push_at(semicolon, 5..6).unwrap().to_vec();
    let Event::Reduce { production, length: 3, range } = events[1].clone() else {
        panic!("{events:?}")
    };
    assert_eq!((range, language.name(Symbol::Rule(language.rule(production)))), (0..6, "item"));
    assert!(
        language
            .symbols(production)
            .map(|symbol| language.name(symbol))
            .eq(["LET", "NAME", "SEMI"])
    );
    assert!(language.alternatives(production).eq([("sign", "plain"), ("item", "define")]));
    let Some(&Event::Reduce { production, .. }) = parser.finish().unwrap().last() else {
        panic!("no reduction")
    };
    assert!(language.alternatives(production).eq([("list", "list")]));

    assert!(!saved.is_complete());
    saved.reset();
    assert!(saved.is_complete());
}

#[test]
fn the_depth_of_the_stack_is_limited() {
    let language = compiled(SUMS).language();
    let mut trees = language.cst_parser(Start::default()).with_max_depth(5);
    assert!(trees.parse("(((1)))").is_ok());
    let error = trees.parse("((((((1))))))").unwrap_err();
    assert_eq!((error.kind(), error.range()), (ErrorKind::DepthLimit, 5..6));
    assert!(error.message().starts_with("nested too deeply: the parser's depth limit is 5"));
    let mut events = language.event_parser(Start::default()).with_max_depth(2);
    assert_eq!([(); 3].map(|()| events.push(token(&language, "LP")).is_ok()), [true, true, false]);
    assert_eq!(refusal(SUMS, &"(".repeat(10_001)).token_index(), 10_000);
}

#[test]
fn a_syntax_error_keeps_its_parts_and_wording() {
    let text = "1 +\n2 * + 3";
    let error = refusal(SUMS, text);
    assert_eq!(
        (error.kind(), error.message()),
        (ErrorKind::UnexpectedToken, "unexpected '+', expected expr")
    );
    assert_eq!(
        (error.token_index(), error.range(), error.found(), error.unclosed()),
        (4, 8..9, Some("PLUS"), None)
    );
    assert!(error.expected().eq(["NUM", "LP"]));
    assert_eq!(
        (error.location(), error.line(), error.column()),
        (Some(Location { line: 2, column: 5 }), Some(2), Some(5))
    );
    let innermost = &error.rules_in_progress()[0];
    assert_eq!((innermost.rule(), innermost.item()), ("expr", "expr '*' • expr"));
    let context = "\n  after: expr '+' expr '*'\n  in expr: expr '*' • expr";
    assert_eq!(
        error.to_string(),
        format!("unexpected '+', expected expr\n  at line 2, column 5{context}")
    );
    let report =
        "sum.txt:2:5: error: unexpected '+', expected expr\n    2 | 2 * + 3\n      |     ^";
    assert_eq!(error.report("sum.txt", text).to_string(), format!("{report}{context}"));
    assert!(error == error.clone() && error != refusal(SUMS, "+"));
    assert_eq!(size_of::<ParseError>(), size_of::<usize>());
}

#[test]
fn an_error_at_the_end_points_at_the_open_bracket() {
    let error = refusal(SUMS, "2 * (3 ");
    assert_eq!((error.found(), error.range(), error.unclosed()), (Some("$"), 6..6, Some(4..5)));
    assert_eq!(error.message(), "unexpected end of input, expected ')', '+' or '*'");
    assert!(error.to_string().ends_with("\n  unclosed: '(' at offset 4"));
    assert!(
        error
            .report("f", "2 * (3 ")
            .to_string()
            .contains("\n    1 | 2 * (3 \n      |     ^ this is still open\n")
    );
    assert!(refusal(SUMS, "1 2").expected().eq(["PLUS", "STAR", "$"]));
}

#[test]
fn a_program_makes_and_locates_its_own_errors() {
    let text = "\u{feff}é\r\nb\rcé d";
    let places = [3, 5, 7, 9, 13, 99]
        .map(|offset| Location::of(text, offset))
        .map(|at| (at.line, at.column));
    assert_eq!(places, [(1, 1), (1, 2), (2, 1), (3, 1), (3, 4), (3, 5)]);
    let error = ParseError::custom(String::from("no such name"), 13..14);
    assert_eq!(
        (error.kind(), error.to_string(), error.location()),
        (ErrorKind::Custom, "no such name".into(), None)
    );
    assert_eq!(error.clone().located(text).to_string(), "no such name\n  at line 3, column 4");
    assert_eq!(error.with_location(Location { line: 40, column: 2 }).line(), Some(40));
    let error = ParseError::invalid_text("bad escape", 1..3);
    assert_eq!(
        (error.kind(), error.found(), error.expected().count()),
        (ErrorKind::InvalidText, None, 0)
    );
    assert_eq!(
        error.report("f", "a\\qb").to_string(),
        "f:1:2: error: bad escape\n    1 | a\\qb\n      |  ^^"
    );
    assert_eq!(refusal(SUMS, "1 ? 2").message(), "unrecognised text '?'");
}

#[test]
fn repairs_are_put_into_words() {
    let language = compiled(LETTERS).language();
    let mut parser = language.cst_parser(Start::default()).recovering();
    let mut repair = |text| {
        let Recovered { value, mut errors } = parser.parse(text, &mut ()).unwrap();
        assert_eq!(
            (value.unwrap().to_string().as_str(), errors.len()),
            ("(word.word A B C D E F G)", 1)
        );
        errors.remove(0)
    };
    let inserted = repair("acdefg");
    assert_eq!(
        (inserted.description(), inserted.repair()),
        ("inserted 'b'", &[RepairStep::Insert("B".into())][..])
    );
    assert_eq!(inserted.error(), &refusal(LETTERS, "acdefg"));
    assert_eq!(inserted.to_string(), format!("{}\n  repair: inserted 'b'", inserted.error()));
    let report = format!("{}\n  repair: inserted 'b'", inserted.error().report("f", "acdefg"));
    assert_eq!(inserted.report("f", "acdefg").to_string(), report);
    let deleted = repair("axbcdefg");
    assert_eq!(
        (deleted.description(), deleted.repair()),
        ("deleted 'x'", &[RepairStep::Delete("X".into())][..])
    );
    assert_eq!(repair("axcdefg").description(), "replaced 'x' with 'b'");
    assert_eq!(repair("abcde").description(), "inserted 'f' 'g'");
    assert_eq!(repair("a?bcdefg").description(), "skipped the text");
}

#[test]
fn recovery_takes_pushed_tokens() {
    let language = compiled(LETTERS).language();
    let mut limits = RecoveryLimits::default();
    assert_eq!((limits.steps, limits.lookahead), (50_000, 250));
    (limits.steps, limits.lookahead) = (10_000, 3);
    let mut parser = Recovering::new(language.cst_parser(Start::default())).with_limits(limits);
    parser.push(token(&language, "A"), &mut ()).unwrap();
    assert!(!parser.is_repairing() && parser.parser().accepts(token(&language, "B")));
    parser.push_at(token(&language, "C"), 1..2, &mut ()).unwrap();
    assert!(parser.is_repairing());
    let choices = ["D", "X"].map(|name| token(&language, name));
    parser.push_either(choices, 2..3, |(), _| Token::new(TerminalId::new(5)), &mut ()).unwrap();
    language
        .lex("acdefg")
        .skip(3)
        .try_for_each(|lexeme| parser.push_lexeme(lexeme?, &mut ()))
        .unwrap();
    // An error is handed out once, either early or at the end.
    let taken = parser.take_errors();
    let Recovered { value, errors } = parser.finish(&mut ()).unwrap();
    let all = Recovered { value, errors: [taken, errors].concat() }.located("acdefg");
    assert_eq!((all.errors.len(), all.errors[0].error().column()), (1, Some(2)));
    assert!(all.value.unwrap().root().children().nth(1).unwrap().range().is_empty());

    parser.push(token(&language, "X"), &mut ()).unwrap();
    parser.reset();
    parser.skip_text(ParseError::invalid_text("a stray byte", 0..1));
    language.lex("abcdefg").try_for_each(|lexeme| parser.push_lexeme(lexeme?, &mut ())).unwrap();
    let taken = parser.take_errors();
    assert_eq!((taken.len(), taken[0].error().message()), (1, "a stray byte"));
    assert_eq!(parser.finish(&mut ()).unwrap().errors, []);
}
