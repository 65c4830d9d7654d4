//! The results of `gazelle-gen`'s stages: diagnostics, syntax, grammar, automaton and explanations.

use gazelle_gen::diagnostic::{Severity, Source, Span, Style};
use gazelle_gen::explain::Examples;
use gazelle_gen::grammar::{
    Alt, Builder, Grammar, RuleId, RuleKind, Symbol, TerminalId, TerminalSet, TerminalSpec,
};
use gazelle_gen::lr::{Action, Decision, Item, Reason};
use gazelle_gen::syntax::{
    self, Associativity, ConflictKind, Modifier, PatternKind, Term, TermKind,
};
use gazelle_gen::{Id, IndexVec, Settings, compile};
use gazelle_runtime::Location;
use gazelle_runtime::dynamic::Start;

use crate::support::{DANGLING, SUMS, compiled, released};

fn rule(grammar: &Grammar, name: &str) -> RuleId {
    grammar.rules().iter().find(|(_, rule)| rule.name == name).unwrap().0
}

fn names(grammar: &Grammar, terminals: impl IntoIterator<Item = TerminalId>) -> String {
    terminals
        .into_iter()
        .map(|terminal| grammar.name(Symbol::Terminal(terminal)))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn sources_are_decoded() {
    let source = Source::new("a.gzl", "start s;");
    assert_eq!((source.name(), source.text()), ("a.gzl", "start s;"));
    let bytes = Source::read_bytes(&b"\xff\xfea\0\r\0\n\0"[..]).unwrap();
    assert_eq!(Source::decode("a.gzl", &bytes).unwrap().text(), "a\n");
    assert_eq!(Source::decode_input("input", b"a\r\n").unwrap(), "a\r\n");
    assert!(Source::decode("a.gzl", b"a\xff").unwrap_err().has_errors());
}

#[test]
fn a_mistake_is_an_error_with_its_place() {
    let text = "start s;\nterminals { NUMBER }\ns = NUMBR;";
    let diagnostics = Grammar::read(&Source::new("a.gzl", text)).unwrap_err();
    assert!(diagnostics.has_errors() && !diagnostics.is_empty());
    let first = diagnostics.iter().next().unwrap();
    assert_eq!(
        (first.severity(), &text[first.span().unwrap().range()]),
        (Severity::Error, "NUMBR")
    );
    assert!(first.message().contains("NUMBR") && first.helps()[0].contains("NUMBER"));
    assert_eq!(
        (diagnostics.source().name(), diagnostics.locations()[0]),
        ("a.gzl", Location { line: 3, column: 5 })
    );
    let plain = diagnostics.render(Style::Plain);
    assert!(
        plain.contains("a.gzl:3:5")
            && !plain.contains('\x1b')
            && diagnostics.to_string().contains("a.gzl:3:5")
    );
    assert!(diagnostics.render(Style::Colored).contains('\x1b'));
    assert_eq!(Span::default().range(), 0..0);

    let warned = compiled("start s; terminals { A, UNUSED } s = A;").check(Examples::Skip);
    assert!(
        !warned.has_errors()
            && warned.iter().any(|warning| warning.severity() == Severity::Warning)
    );
}

#[test]
fn the_syntax_tree_has_every_part_of_the_text() {
    fn show(term: &Term) -> String {
        let all = |terms: &[Term]| terms.iter().map(show).collect::<Vec<_>>().join(" ");
        match &term.kind {
            TermKind::Name(name) => name.clone(),
            TermKind::Literal(text) => format!("'{text}'"),
            TermKind::Template(name, arguments) => format!("{}<{}>", name.text, all(arguments)),
            TermKind::Group(terms) => format!("({})", all(terms)),
            TermKind::Optional(term) => format!("{}?", show(term)),
            TermKind::Star(term) => format!("{}*", show(term)),
            TermKind::Plus(term) => format!("{}+", show(term)),
            TermKind::Separated(item, separator) => format!("{}%{}", show(item), show(separator)),
            other => panic!("released syntax became {other:?}"),
        }
    }
    let text = r#"/// File.
        start s;
        terminals { /// Terminal.
            prec OP: _ as "an operator" = /[+]/, KEY = "key"i fallback OP, COMMA = ',' }
        skip " ";
        precedence { nonassoc 4 ",", KEY; }
        expect 2 rr;
        /// Rule.
        inline t<X>: Node as "a thing" =
            /// Alternative.
            | X? "," (X KEY)* X+ X % "," t<X> @prec(KEY) @prefer => all;"#;
    let file = syntax::parse(&Source::new("a.gzl", text)).unwrap();
    let at = |span: Span| &text[span.range()];
    let (operator, key, rule) = (&file.terminals[0], &file.terminals[1], &file.rules[0]);
    let alternative = &rule.alternatives[0];
    let docs =
        [&file.docs, &operator.docs, &rule.docs, &alternative.docs].map(|docs| docs[0].trim());
    assert_eq!(docs, ["File.", "Terminal.", "Rule.", "Alternative."]);
    assert_eq!((file.starts[0].text.as_str(), at(file.starts[0].span)), ("s", "s"));
    assert_eq!(
        (operator.modifier, operator.name.text.as_str(), operator.has_value),
        (Some(Modifier::Prec), "OP", true)
    );
    let texts = [&operator.display, &key.fallback, &rule.node, &rule.display, &alternative.label];
    assert_eq!(
        texts.map(|text| text.as_ref().unwrap().text.as_str()),
        ["an operator", "OP", "Node", "a thing", "all"]
    );
    let patterns =
        [operator.pattern.as_ref().unwrap(), key.pattern.as_ref().unwrap(), &file.skips[0]];
    assert_eq!(
        patterns.map(|pattern| pattern.kind),
        [PatternKind::Regex, PatternKind::AnyCase, PatternKind::Literal]
    );
    assert_eq!(patterns.map(|pattern| pattern.text.as_str()), ["[+]", "key", " "]);
    assert_eq!(patterns.map(ToString::to_string), patterns.map(|pattern| at(pattern.span)));
    let line = &file.precedence[0];
    assert_eq!(
        (line.associativity, line.level, at(line.members[1].span)),
        (Associativity::NonAssoc, Some(4), "KEY")
    );
    assert_eq!((file.expects[0].kind, file.expects[0].count), (ConflictKind::ReduceReduce, 2));
    assert_eq!(
        (rule.inline, rule.name.text.as_str(), rule.parameters[0].text.as_str()),
        (true, "t", "X")
    );
    assert_eq!(
        alternative.terms.iter().map(show).collect::<Vec<_>>(),
        ["X?", "','", "(X KEY)*", "X+", "X%','", "t<X>"]
    );
    assert!(
        show(alternative.precedence.as_ref().unwrap()) == "KEY" && alternative.prefer.is_some()
    );

    let modifiers = [Modifier::Prec, Modifier::Shift, Modifier::Reduce, Modifier::Conflict];
    assert_eq!(modifiers.map(Modifier::keyword), ["prec", "shift", "reduce", "conflict"]);
    let sides = [
        Associativity::Left,
        Associativity::Right,
        Associativity::NonAssoc,
        Associativity::Unspecified,
    ];
    assert_eq!(sides.map(Associativity::keyword), ["left", "right", "nonassoc", "level"]);
    let kinds = [ConflictKind::ShiftReduce, ConflictKind::ReduceReduce];
    assert_eq!(
        kinds.map(|kind| format!("{} {kind}", kind.keyword())),
        ["sr shift/reduce", "rr reduce/reduce"]
    );
    assert!(syntax::parse(&Source::new("a.gzl", "s = (")).is_err());
}

#[test]
fn a_grammar_describes_its_symbols() {
    let grammar = Grammar::parse(SUMS).unwrap();
    assert_eq!((grammar.source().name(), grammar.source().text()), ("grammar", SUMS));
    assert_eq!(names(&grammar, grammar.terminals().ids()), "$ error NUM PLUS STAR LP RP");
    let [number, plus] = [2, 3].map(TerminalId::new);
    assert_eq!([number, plus].map(|id| grammar.terminals()[id].literal()), [None, Some("+")]);
    let terminal = &grammar.terminals()[number];
    assert_eq!((terminal.has_value, terminal.modifier, terminal.fallback), (true, None, None));
    assert_eq!(
        (&SUMS[terminal.span.range()], terminal.pattern.as_ref().unwrap().text.as_str()),
        ("NUM", "[0-9]+")
    );

    let start = &grammar.starts()[0];
    let expr = &grammar.rules()[start.rule];
    assert_eq!(
        (expr.name.as_str(), expr.docs[0].trim(), &expr.kind),
        ("expr", "An expression.", &RuleKind::Written)
    );
    assert_eq!(grammar.rules()[start.goal].kind, RuleKind::Goal);
    assert!(
        expr.alternatives
            .iter()
            .map(|&id| &grammar.alternatives()[id].label)
            .eq(["add", "mul", "num", "_"])
    );
    assert_eq!(
        (expr.productions().len(), expr.alternatives[1].index()),
        (4, expr.alternatives[1].to_index())
    );
    let add = expr.productions().next().unwrap();
    let production = &grammar.productions()[add];
    assert_eq!((production.rule, production.alternative()), (start.rule, expr.alternatives[0]));
    assert_eq!(production.symbols, grammar.alternatives()[production.alternative()].symbols);
    assert_eq!(grammar.show(Symbol::Terminal(plus)), "'+'");
    assert_eq!(grammar.show_all(&production.symbols, Some(1)), "expr • '+' expr");
    assert_eq!(grammar.show_production(add, None), "expr = expr '+' expr");

    let first: &TerminalSet = grammar.first(start.rule);
    assert!(
        names(&grammar, first.iter()) == "NUM LP"
            && first.contains(number)
            && !first.contains(plus)
    );
    assert_eq!(names(&grammar, grammar.follow_sets()[start.rule].iter()), "$ PLUS STAR RP");
    assert!(!grammar.is_nullable(Symbol::Rule(start.rule)));
}

#[test]
fn sugar_becomes_rules() {
    let grammar =
        Grammar::parse("start s; terminals { A, B, C, D, E } s = A? B* C+ D % E (A B);").unwrap();
    let [a, b, c, d, e] = [2, 3, 4, 5, 6].map(|index| Symbol::Terminal(TerminalId::new(index)));
    let symbols =
        &grammar.alternatives()[grammar.rules()[rule(&grammar, "s")].alternatives[0]].symbols;
    let kinds = symbols.iter().map(|&symbol| match symbol {
        Symbol::Rule(rule) => grammar.rules()[rule].kind.clone(),
        Symbol::Terminal(_) => panic!("sugar is no terminal"),
    });
    use RuleKind::{Group, Optional, Plus, Separated, Star};
    assert_eq!(
        kinds.collect::<Vec<_>>(),
        [Optional(a), Star(b), Plus(c), Separated(d, e), Group(vec![a, b])]
    );
    assert!(grammar.name(symbols[0]) == "A?" && grammar.is_nullable(symbols[0]));
}

#[test]
fn a_grammar_is_built_from_code() {
    let builder = Builder::new()
        .start("e")
        .terminal(TerminalSpec::new("NUM").with_value().pattern("[0-9]+"))
        .terminal(TerminalSpec::new("MINUS").literal("-"))
        .terminal(TerminalSpec::new("BANG").literal("!").modifier(Modifier::Reduce))
        .terminal(TerminalSpec::new("QUESTION").literal("?"))
        .skip(" +")
        .precedence(Associativity::Left, 1, ["MINUS"])
        .precedence(Associativity::Unspecified, 2, ["NEG"])
        .expect(2, ConflictKind::ShiftReduce)
        .rule(
            "e",
            [
                Alt::new(["e", "MINUS", "e"]).label("subtract"),
                Alt::new(["MINUS", "e"]).precedence("NEG").label("negate"),
                Alt::new(["e", "BANG"]).label("bang"),
                Alt::new(["e", "QUESTION"]).label("test"),
                Alt::new(["NUM"]).label("loser"),
                Alt::new(["NUM"]).prefer().label("n"),
            ],
        );
    let built = compile(builder.build().unwrap(), &Settings::default()).unwrap();
    assert!(
        !built.has_unexpected_conflicts()
            && built.grammar().terminals()[TerminalId::new(2)].has_value
    );
    let tree = "(e.bang (e.subtract (e.negate MINUS (e.n NUM)) MINUS (e.n NUM)) BANG)";
    assert_eq!(
        built.language().cst_parser(Start::default()).parse("- 1 - 2 !").unwrap().to_string(),
        tree
    );
    assert!(Builder::default().start("missing").build().unwrap_err().has_errors());
}

#[test]
fn the_automaton_can_be_run_by_hand() {
    let sums = compiled(SUMS);
    let (grammar, automaton) = (sums.grammar(), sums.automaton());
    assert!(automaton.conflicts().is_empty() && !sums.check(Examples::Search).has_errors());
    let (mut stack, mut labels) = (vec![automaton.starts()[0]], Vec::new());
    // NUM PLUS NUM STAR NUM, and the end of input.
    let mut input = [2, 3, 2, 4, 2, 0].map(TerminalId::new).into_iter().peekable();
    loop {
        let (state, terminal) = (*stack.last().unwrap(), *input.peek().unwrap());
        match automaton.actions(state).into_iter().find(|(on, _)| *on == terminal).unwrap().1 {
            Action::Shift(next) => {
                assert!(
                    automaton
                        .transitions(state)
                        .any(|edge| edge == (Symbol::Terminal(terminal), next))
                );
                stack.push(next);
                input.next();
            }
            Action::Reduce(id) => {
                let production = &grammar.productions()[id];
                let label = grammar.alternatives()[production.alternative()].label.as_str();
                let complete = Item { production: id, dot: production.symbols.len() };
                let state = &automaton.states()[state];
                assert!(
                    state.items.iter().any(
                        |(item, lookaheads)| *item == complete && lookaheads.contains(terminal)
                    )
                );
                assert!(label != "num" || state.immediate == Some(id));
                labels.push(label);
                stack.truncate(stack.len() - complete.dot);
                stack.push(
                    automaton
                        .gotos(*stack.last().unwrap())
                        .find(|goto| goto.0 == production.rule)
                        .unwrap()
                        .1,
                );
            }
            Action::Accept => break,
            other => panic!("{other:?}"),
        }
    }
    assert_eq!(labels, ["num", "num", "num", "mul", "add"]);
}

#[test]
fn settlements_say_what_won_and_why() {
    let settled = |file: &str, terminal: &str, wanted: fn(&Decision) -> bool, reason| {
        let compiled = compiled(&std::fs::read_to_string(released("grammars").join(file)).unwrap());
        let mut all = compiled.automaton().states().values().flat_map(|state| &state.settlements);
        all.any(|settlement| {
            let competitors = settlement.reductions.len() + usize::from(settlement.can_shift);
            let is_here =
                names(compiled.grammar(), [settlement.terminal]) == terminal && competitors > 1;
            is_here && wanted(&settlement.decision) && settlement.reason == reason
        })
    };
    assert!(settled(
        "script.gzl",
        "ELSE",
        |decision| *decision == Decision::Shift,
        Reason::Modifier
    ));
    assert!(settled(
        "script.gzl",
        "LT",
        |decision| *decision == Decision::NonAssociative,
        Reason::Precedence
    ));
    assert!(settled(
        "script.gzl",
        "SEMI",
        |decision| matches!(decision, Decision::Reduce(_)),
        Reason::Prefer
    ));
    assert!(settled(
        "calc.gzl",
        "OP_TOKEN",
        |decision| matches!(decision, Decision::Choose(_)),
        Reason::Precedence
    ));
    assert!(settled(
        "bare.gzl",
        "ELSE",
        |decision| *decision == Decision::Shift,
        Reason::Unresolved
    ));
}

#[test]
fn a_conflict_is_reported_and_explained() {
    let dangling = compiled(DANGLING);
    let grammar = dangling.grammar();
    assert!(dangling.has_unexpected_conflicts() && dangling.check(Examples::Skip).has_errors());
    let [conflict] = dangling.automaton().conflicts() else { panic!("one conflict is expected") };
    assert_eq!((conflict.kind, conflict.counted), (ConflictKind::ShiftReduce, true));
    assert_eq!(names(grammar, [conflict.terminal]), "ELSE");
    assert_eq!(grammar.show_production(conflict.reductions[0], None), "stmt = IF stmt");
    let Item { production, dot } = conflict.shifts[0];
    assert_eq!(grammar.show_production(production, Some(dot)), "stmt = IF stmt • ELSE stmt");

    let explanation = dangling.explain().remove(0);
    assert!(explanation.ambiguous);
    assert!(
        explanation
            .parses
            .iter()
            .map(|parse| parse.reduces)
            .eq([None, Some(conflict.reductions[0])])
    );
    for parse in &explanation.parses {
        assert_eq!(
            (names(grammar, parse.sentence.clone()).as_str(), parse.position),
            ("IF IF GO ELSE GO", 3)
        );
        let derivation = &parse.derivation;
        assert_eq!(
            grammar.show_all(&derivation.symbols, Some(derivation.dot)),
            "IF IF stmt • ELSE stmt"
        );
        assert!(
            derivation.groups.iter().any(|(_, symbols)| *symbols == (0..5))
                && !derivation.around_dot.is_empty()
        );
    }
    assert!(!compiled(&format!("{DANGLING} expect 1 sr;")).check(Examples::Search).has_errors());
}

#[test]
fn settings_limit_the_construction() {
    let compiles = |change: fn(&mut Settings)| {
        let mut settings = Settings::default();
        change(&mut settings);
        compile(Grammar::parse(SUMS).unwrap(), &settings).is_ok()
    };
    assert!(!Settings::default().canonical && compiles(|settings| settings.canonical = true));
    assert!(
        !compiles(|settings| settings.max_states = 2)
            && !compiles(|settings| settings.max_lexer_states = 2)
    );
}

#[test]
fn an_index_of_the_user_works_with_index_vec() {
    #[derive(Clone, Copy, Debug, PartialEq)]
    struct Place(usize);
    impl Id for Place {
        fn from_index(index: usize) -> Self {
            Self(index)
        }

        fn to_index(self) -> usize {
            self.0
        }
    }
    let mut letters: IndexVec<Place, char> = "ab".chars().collect();
    letters[Place(1)] = 'z';
    assert_eq!((letters.len(), letters.is_empty(), letters[Place(0)]), (2, false, 'a'));
    assert!(letters.ids().eq([Place(0), Place(1)]) && letters.values().eq(&['a', 'z']));
    assert_eq!(letters.iter().next_back(), Some((Place(1), &'z')));
    assert!(IndexVec::<RuleId, char>::default().is_empty());
    use gazelle_gen::{grammar::ProductionId, lr::StateId};
    let indices = [
        RuleId::from_index(1).to_index(),
        TerminalId::from_index(2).to_index(),
        ProductionId::from_index(3).to_index(),
    ];
    assert_eq!((indices, StateId::from_index(4).to_index()), ([1, 2, 3], 4));
}
