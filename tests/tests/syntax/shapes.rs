//! The shape of a tree, on examples that can be checked by eye.

use gazelle_runtime::dynamic::Language;
use gazelle_syntax::{Kind, Tree};
use gazelle_tests::compile;

use crate::{checks, outline, parser};

fn language(rules: &str) -> Language {
    let terminals = r#"terminals {
        NAME: _ = /[a-z]+/, NUM: _ = /[0-9]+/, LP = "(", RP = ")", COMMA = ",", SEMI = ";", PLUS = "+", AT = "@",
    }
    skip /\s+/, "~";
    skip COMMENT = /#[^\n]*/ | "{" until "}";"#;
    compile(&format!("start s; {terminals} {rules}")).language()
}

#[track_caller]
fn assert_shapes(rules: &str, cases: &[(&str, &str)]) {
    let language = language(rules);
    for (text, expected) in cases {
        let tree = parser(&language).parse(text);
        checks::is_well_formed(&tree, text);
        assert_eq!(outline(tree.root(), text), *expected);
    }
}

const CALLS: &str = r#"s = statement*;
    statement = marks:"@"* value:expr ";";
    expr = expr "+" atom => add | atom;
    atom: Expr = NUM => number | "(" expr ")" => _ | function:NAME "(" arguments:(expr* %% ",") ")" => call;"#;

#[test]
fn sugar_and_single_symbols_that_are_passed_on_make_no_nodes() {
    assert_shapes(
        CALLS,
        &[
            ("", "(s)"),
            ("1;", "(s (statement value:(number 1) ;))"),
            ("@@(1);", "(s (statement marks:@ marks:@ value:(Expr ( (number 1) )) ;))"),
            (
                "f(1,2+3,);",
                "(s (statement value:(call function:f ( arguments:(number 1) , \
                 arguments:(add (number 2) + (number 3)) , )) ;))",
            ),
        ],
    );
}

#[test]
fn skipped_text_lies_in_the_smallest_node_with_tokens_on_both_sides() {
    assert_shapes(
        CALLS,
        &[
            ("\u{feff} ~ #a", "(s ____ <COMMENT>)"),
            (
                " 1 +{a}{b} 2; #c\n3 ; ",
                "(s _ (statement value:(add (number 1) _ + <COMMENT> <COMMENT> _ (number 2)) ;) \
                 _ <COMMENT> _ (statement value:(number 3) _ ;) _)",
            ),
        ],
    );
}

#[test]
fn an_empty_node_lies_inside_its_parent() {
    let rules = "s = item item; item = gap NUM gap NAME gap; gap = _;";
    let item = |number| format!("(item (gap) {number} (gap) _ a (gap))");
    assert_shapes(rules, &[(" 1 a 2 a ", &format!("(s _ {} _ {} _)", item(1), item(2)))]);
}

#[test]
fn an_inline_rule_makes_its_nodes() {
    let rules = r#"s = pair+; inline pair = left:NUM sign right:NUM; inline sign = "+" => plus | _ => none;"#;
    let expected = "(s (pair left:1 _ (plus +) _ right:2) _ (pair left:3 (none) _ right:4))";
    assert_shapes(rules, &[("1 + 2 3 4", expected)]);
}

#[test]
fn the_root_is_a_node_whatever_the_start_rule_passes_on() {
    assert_shapes("s = NUM => _;", &[(" 1 ", "(S _ 1 _)")]);
    assert_shapes("s = item* => _; item = NUM;", &[("1 2", "(S (item 1) _ (item 2))")]);
    assert_shapes("s = item => _; item = NUM;", &[(" 1", "(item _ 1)")]);
}

#[test]
fn a_rule_without_a_node_type_passes_its_field_to_its_values() {
    let rules = r#"s = names:list; list = "(" NAME* % "," ")" => _;"#;
    assert_shapes(rules, &[("(a,b)", "(s ( names:a , names:b ))")]);
}

#[test]
fn what_recovery_sets_aside_stays_under_an_error_node() {
    assert_shapes(
        r#"s = item*; item = "(" NAME NUM ")";"#,
        &[
            ("(a 1", "(s (item ( a _ 1 ?RP))"),
            ("(a + {c} 1)", "(s (item ( a _ (error +) _ <COMMENT> _ 1 )))"),
            ("(a 1) $$ (b 2)", "(s (item ( a _ 1 )) _ (error $$) _ (item ( b _ 2 )))"),
            ("$", "(s (error $))"),
        ],
    );
    assert_shapes(
        r#"s = item*; item = NAME NUM "+" ";" => good | error ";" => bad;"#,
        &[("a 1 @ @; b 2 +;", "(s (bad (error a _ 1 _ @ _ @) ;) _ (good b _ 2 _ + ;))")],
    );
}

#[test]
fn layout_has_empty_tokens_that_are_not_missing() {
    let language = compile(include_str!("../../fixtures/blocks.gzl")).language();
    let text = "if a:\n  b\n# c\nd";
    let tree = parser(&language).parse(text);
    checks::is_well_formed(&tree, text);
    assert_eq!(tree.errors(), []);
    let empty = tree.root().tokens().filter(|leaf| leaf.range().is_empty());
    let empty: Vec<_> =
        empty.map(|it| (it.kind_name().unwrap(), it.range().start, it.is_missing())).collect();
    assert_eq!(empty, [("INDENT", 8, false), ("DEDENT", 10, false), ("NEWLINE", 15, false)]);
}

#[test]
fn nodes_are_found_by_offset_and_by_range() {
    let (language, text) = (language(CALLS), "f(1, 22);");
    let tree = parser(&language).parse(text);
    let shown = |node: Option<_>| node.map(|node| outline(node, text));
    assert_eq!(shown(tree.token_at(6)).unwrap(), "22");
    assert!(matches!(tree.token_at(4).unwrap().kind(), Kind::Skipped(None)));
    assert_eq!(shown(tree.covering(5..5)).unwrap(), "22");
    assert_eq!(shown(tree.covering(9..9)).unwrap(), ";");
    assert_eq!(tree.covering(2..6).unwrap().label_name(), Some("call"));
    assert_eq!([tree.token_at(9), tree.covering(0..10)], [None; 2]);

    let call = tree.covering(0..8).unwrap();
    assert_eq!(
        call.children_by_field_name("arguments").map(|it| it.range()).collect::<Vec<_>>(),
        [2..3, 5..7]
    );
    let mut nodes = tree.root().preorder();
    nodes.find(|&node| node == call);
    nodes.skip_subtree();
    assert_eq!(shown(nodes.next()).unwrap(), ";");
}

#[test]
fn trees_are_equal_by_their_nodes_ranges_and_errors() {
    fn is_shareable(_: &(impl Send + Sync + Clone)) {}
    let (language, copy) = (language(CALLS), language(CALLS));
    let parse = |text| -> Tree<&Language> { parser(&language).parse(text) };
    is_shareable(&parse(""));
    assert_eq!(parse("f(1);"), parse("g(2);"));
    assert_eq!(parse("f(1);"), parser(&copy).parse("f(1);"));
    for other in ["f(12);", "f(1) ;", "@(1);", "f(1)+"] {
        assert_ne!(parse("f(1);"), parse(other));
    }
    let printed = "S.s@0..3\n  Statement.statement@0..1\n    value: Expr.number@0..1\n      NUM@0..1\n    \
                   SEMI@1..1 (missing)\n  COMMENT@1..3\nerror at 1..1: ";
    assert!(format!("{:?}", parse("1#a")).starts_with(printed), "{:?}", parse("1#a"));
}
