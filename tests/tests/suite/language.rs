//! What the grammar language means.

use gazelle_gen::grammar::{Alt, Builder, Grammar, TerminalSpec};
use gazelle_gen::syntax::Associativity;
use gazelle_runtime::dynamic::{Event, Start, Token, Visit};
use gazelle_tests::earley::Chart;
use gazelle_tests::random::Rng;
use gazelle_tests::{compile, sugared};

const LETTERS: &str = r#"terminals { X = "x", Y = "y", Z = "z", W = "w", V = "v", COMMA = "," }"#;

fn tree(rules: &str, text: &str) -> String {
    let compiled = compile(&format!("start s; {LETTERS} {rules}"));
    assert!(compiled.automaton().conflicts().is_empty(), "{rules}");
    compiled
        .language()
        .cst_parser(Start::default())
        .parse(text)
        .map_or_else(|error| error.message().into(), |tree| tree.to_string())
}

#[test]
fn sugar_adds_no_nodes() {
    assert_eq!(
        tree("s = X? (Y Z)* (W % ',') V+ => all;", "yzyzw,wvv"),
        "(s.all Y Z Y Z W COMMA W V V)"
    );
}

#[test]
fn labels_are_derived() {
    assert_eq!(
        tree("s = a b COMMA b; a = X; b = _ | Y Z? | W b V => _;", "xwyv,"),
        "(s.s (a.a X) (b._ W (b.y_z Y) V) COMMA (b.empty))"
    );
}

#[test]
fn keywords_name_rules_and_labels() {
    let rules = "s = start skip inline => left; start = X => expect; skip = Y => fn; inline = terminals as; inline terminals = Z; as = _;";
    assert_eq!(
        tree(rules, "xyz"),
        "(s.left (start.expect X) (skip.fn Y) (inline.inline (terminals.terminals Z) (as.as)))"
    );
    assert!(Grammar::parse("grammar g { start s,; terminals { shift, prec prec, fallback, } s = | shift prec fallback; }").is_ok());
}

#[test]
fn optional_parts_are_written_out_where_they_conflict() {
    assert_eq!(tree("s = X? Y Z => one | X? Y W => two | Y V => three;", "yw"), "(s.two Y W)");
    assert_eq!(tree("s = X* Z? Y Z => one | Y V => two;", "xxyz"), "(s.one X X Y Z)");
    assert_eq!(tree("s = (X ',')* X => all;", "x,x"), "(s.all X COMMA X)");
}

#[test]
fn optional_parts_stay_where_a_modifier_settles_them() {
    let compiled = compile(
        "start s; terminals { L, R, shift CARET, C } s = L CARET? item+ R; item = C | CARET;",
    );
    assert!(compiled.automaton().conflicts().is_empty());
    let wide = compile(&format!(
        "start s; terminals {{ {} }} s = {};",
        (0..40).map(|n| format!("T{n},")).collect::<String>(),
        (0..40).map(|n| format!("T{n}? ")).collect::<String>()
    ));
    assert_eq!(wide.grammar().productions().len(), 82);
}

#[test]
fn templates_become_rules() {
    let rules =
        "list<T, S> = T => one | list<T, S> S T => more; s = list<X, ','> V list<(Y Z), W>;";
    assert_eq!(
        tree(rules, "x,xvyz"),
        "(s.s (list<'x', ','>.more (list<'x', ','>.one X) COMMA X) V (list<('y' 'z'), 'w'>.one Y Z))"
    );
}

/// Expanding in place, by `inline` or by writing sugar out, changes neither language nor tree.
#[test]
fn expansion_keeps_the_meaning() {
    let (mut compared, mut written_out) = (0, 0);
    for seed in 0..30 {
        let rng = &mut Rng(seed);
        let text = sugared::grammar(rng, |compiled| compiled.automaton().conflicts().is_empty());
        let (expanded, plain) =
            (compile(&text), Grammar::parse(&text.replace("inline ", "")).unwrap());
        written_out += usize::from(
            expanded.grammar().productions().len()
                != Grammar::parse(&text).unwrap().productions().len(),
        );
        let (language, twin) = (expanded.language(), compile(plain.source().text()));
        let twin = twin.automaton().conflicts().is_empty().then(|| twin.language());
        for input in (0..20).map(|_| sugared::input(&plain, rng)) {
            let tokens: Vec<_> = language.lex(&input).map(|lexeme| lexeme.unwrap().kind).collect();
            let parsed = language.cst_parser(Start::default()).parse(&input);
            assert_eq!(
                usize::from(parsed.is_ok()),
                Chart::new(&plain, &tokens).derivations(),
                "{text}{input}"
            );
            if let (Ok(tree), Some(twin)) = (parsed, &twin) {
                let visits = |tree: &gazelle_runtime::dynamic::Cst<'_>| {
                    format!("{tree} {:?}", tree.root().walk().collect::<Vec<_>>())
                };
                assert_eq!(
                    visits(&tree),
                    visits(&twin.cst_parser(Start::default()).parse(&input).unwrap()),
                    "{text}{input}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 150 && written_out > 1, "too tame: {compared} {written_out}");
}

#[test]
fn a_reduction_that_needs_no_lookahead_comes_with_its_last_token() {
    let language = compile("start s; terminals { N, SEMI } s = stmt*; stmt = N+ SEMI;").language();
    let mut parser = language.event_parser(Start::default());
    let mut push = |name| -> Vec<String> {
        let show = |event: &Event| match event {
            Event::Shift { range, .. } => format!("shift {range:?}"),
            Event::Reduce { production, range, .. } => format!(
                "{} {range:?}",
                language.name(gazelle_gen::grammar::Symbol::Rule(language.rule(*production)))
            ),
        };
        parser
            .push(Token::new(language.terminal(name).unwrap()))
            .unwrap()
            .iter()
            .map(show)
            .collect()
    };
    assert_eq!(push("N"), ["stmt* 0..0", "shift 0..1", "N+ 0..1"]);
    assert_eq!(push("SEMI"), ["shift 1..2", "stmt 0..2", "stmt* 0..2"]);
}

#[test]
fn a_node_runs_from_its_first_token_to_its_last() {
    let language =
        compile(&format!("start s; {LETTERS} skip ' '; s = X t Z; t = e Y e; e = _;")).language();
    let tree = language.cst_parser(Start::default()).parse(" x  y  z ").unwrap();
    let entered = tree
        .root()
        .walk()
        .filter_map(|visit| if let Visit::Enter(node) = visit { Some(node.range()) } else { None });
    assert_eq!(entered.collect::<Vec<_>>(), [1..8, 4..5, 2..2, 5..5]);
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let language = compile(&format!("start s; {LETTERS} s = s X | Y;")).language();
    let tree =
        language.cst_parser(Start::default()).parse(&format!("y{}", "x".repeat(200_000))).unwrap();
    assert_eq!(tree.root().walk().count(), 3 * 200_001);
    assert!(tree.to_string().ends_with("X) X)"));
}

#[test]
fn each_start_rule_has_its_parser() {
    let language = compile(&format!("start s, t; {LETTERS} s = X t; t = Y;")).language();
    assert_eq!(
        language.cst_parser(language.start("t").unwrap()).parse("y").unwrap().to_string(),
        "(t.t Y)"
    );
    assert!(
        language.cst_parser(Start::default()).parse("y").is_err() && language.start("X").is_none()
    );
}

#[test]
fn a_grammar_can_be_built_in_code() {
    let builder = Builder::new()
        .start("e")
        .terminal(TerminalSpec::new("PATH").pattern("[a-z]/+"))
        .terminal(TerminalSpec::new("QUOTE").literal("\"\n"))
        .precedence(Associativity::Right, 1, ["QUOTE"])
        .rule("e", [Alt::new(["e", "QUOTE", "e"]).label("pair"), Alt::new(["PATH"])]);
    let language =
        gazelle_gen::compile(builder.build().unwrap(), &Default::default()).unwrap().language();
    let tree = language.cst_parser(Start::default()).parse("a/\"\nb//\"\nc/").unwrap();
    assert_eq!(
        tree.to_string(),
        "(e.pair (e.path PATH) QUOTE (e.pair (e.path PATH) QUOTE (e.path PATH)))"
    );
    assert!(
        builder
            .rule("x = PATH; y", [Alt::new([])])
            .build()
            .unwrap_err()
            .to_string()
            .contains("is no name")
    );
}
