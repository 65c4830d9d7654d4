//! An imported grammar settles its conflicts as yacc does.

use crate::{Parser, assert_has, import};

#[test]
fn only_the_last_terminal_gives_a_precedence() {
    let text = |levels| format!("%token N X\n{levels}\n%%\ne: N | e '+' e | '-' X e;");
    // With the precedence of '-', Gazelle would reduce where yacc shifts.
    let (imported, compiled) = import(&text("%left '+'\n%left '-'"));
    assert_has(&imported.text, &["\"-\" X e @prec(_)", "expect 1 sr;"]);
    let reductions = Parser::new(&compiled).reductions("MINUS X N PLUS N");
    assert_eq!(reductions.last().unwrap(), "e: MINUS X e");
    // Here both shift.
    let (imported, _) = import(&text("%left '-'\n%left '+'"));
    assert!(!imported.text.contains("@prec") && imported.conflicts == 0, "{}", imported.text);
}

#[test]
fn a_precedence_can_be_taken_away() {
    for text in [
        "%token N X\n%left '+'\n%%\ne: N | e '+' e %prec X;",
        "%token N\n%no-default-prec\n%left '+'\n%%\ne: N | e '+' e;",
    ] {
        assert_has(&import(text).0.text, &["e \"+\" e @prec(_)", "expect 1 sr;"]);
    }
}

#[test]
fn a_rule_in_two_places_keeps_its_rank() {
    let (imported, compiled) = import("%token X Y\n%%\ns: a | b; a: Y; b: X; a: X;");
    assert_has(&imported.text, &["b = X @prefer;"]);
    assert_eq!(Parser::new(&compiled).reductions("X"), ["b: X", "s: b"]);
}

#[test]
fn a_mid_rule_action_comes_just_before_its_alternative() {
    let parse = |alternatives| {
        let text = format!("%token X Y\n%%\ns: a X; a: {alternatives};");
        Parser::new(&import(&text).1).parse(&["X"])
    };
    let accepted = |verdict| matches!(verdict, gazelle_tests::Verdict::Accepted(_));
    assert!(accepted(parse("%empty | { f(); } X Y")));
    assert!(!accepted(parse("{ f(); } X Y | %empty")));
}

#[test]
fn an_order_that_prefer_cannot_say_splits_the_rule() {
    // `c` beats `b`, which beats `a`, and the rules begin in the opposite order.
    let (imported, compiled) =
        import("%token X P Q Z\n%%\ns: P c | P b | Q b | Q a;\na: Z; b: Z Z; c: X; b: X; a: X;");
    assert_has(&imported.text, &["| b_part => _;", "b_part: b = X => X;", "expect 2 rr;"]);
    let parser = Parser::new(&compiled);
    assert_eq!(parser.reductions("P X"), ["c: X", "s: P c"]);
    assert_eq!(parser.reductions("Q X"), ["b: X", "s: Q b"]);
}
