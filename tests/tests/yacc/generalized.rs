//! `%glr-parser` and `%dprec`, in both directions.

use std::fs;
use std::path::PathBuf;

use gazelle_gen::yacc;
use gazelle_runtime::dynamic::{CstNode, Start, Token};
use gazelle_tests::compile;
use gazelle_tests::random::Rng;
use gazelle_tests::scratch::{Ran, Scratch};

use crate::{Parser, assert_has, import, messages, oracle};

#[test]
fn forks_and_weights_are_imported() {
    let (imported, compiled) =
        import("%glr-parser\n%token X Y\n%%\ns: a %dprec 1 | b %dprec 0x2 | a Y; a: X; b: X;");
    assert_has(&imported.text, &["\nfork;\n", "a @weight(1)", "b @weight(2)"]);
    assert!(imported.warnings.is_empty() && imported.conflicts == 0);
    assert_eq!(Parser::new(&compiled).reductions("X"), ["b: X", "s: b"]);
}

/// A deterministic import marks `b` with `@prefer`, which here would lose the other sentence.
#[test]
fn the_order_of_rules_loses_no_parse() {
    let rules = "%token W X Y Z\n%%\ns: a Y Y | b Y Z; a: W; b: X; a: X;";
    assert_has(&import(rules).0.text, &["@prefer"]);
    let parser = Parser::new(&import(&format!("%glr-parser\n{rules}")).1);
    assert_eq!(parser.reductions("X Y Y")[0], "a: X");
    assert_eq!(parser.reductions("X Y Z")[0], "b: X");
}

/// In yacc the first alternative has no precedence, since its last terminal has none.
#[test]
fn a_precedence_that_yacc_lacks_loses_no_parse() {
    let text = "%glr-parser\n%token N X\n%right P\n%%\ns: e | t; t: f P X X; f: P X N; \
                e: P X N P N;";
    let parser = Parser::new(&import(text).1);
    assert_eq!(parser.reductions("P X N P X X")[0], "f: P X N");
}

#[test]
fn a_wrong_weight_is_an_error_with_its_place() {
    for (marks, message) in [
        ("%dprec 1 %dprec 2", "3: `%dprec` is given twice"),
        ("%dprec 99999999999", "3: this number is too large"),
    ] {
        let errors = crate::try_import(format!("%token X\n%%\ns: X {marks};")).unwrap_err();
        assert_eq!(messages(&errors), [message]);
    }
}

const WEIGHTED: &str = "start s; terminals { X, Y }
    s = a @weight(-5) | b | Y; a = X @fork; b = X;";

#[test]
fn forks_and_weights_are_exported() {
    let exported = yacc::export(&compile(WEIGHTED));
    assert_has(&exported.text, &["%glr-parser\n", ": a %dprec 1\n", "| b %dprec 2\n", "  : X\n"]);
    assert_eq!(
        messages(&exported.warnings),
        ["2: yacc cannot say which parse wins where `%dprec` does not tell"]
    );
    assert_eq!(Parser::new(&import(&exported.text).1).reductions("X"), ["b: X", "s: b"]);

    let partly = yacc::export(&compile(&WEIGHTED.replace("| Y;", "| e; e = e Y e | Y;")));
    assert_has(&partly.warnings.to_string(), &["only some conflicts fork"]);
    let unforked = yacc::export(&compile(&WEIGHTED.replace("@fork", ""))).text;
    assert!(!unforked.contains("%glr-parser") && !unforked.contains("%dprec"), "{unforked}");
}

#[test]
#[ignore = "needs Bison"]
fn bison_reads_an_exported_fork() {
    assert_eq!(oracle::rules(yacc::export(&compile(WEIGHTED)).text.as_bytes()).len(), 6);
}

fn expression(rng: &mut Rng, depth: usize) -> String {
    match rng.below(if depth == 0 { 1 } else { 5 }) {
        0 | 1 => (*rng.pick(&["x", "y", "z"])).into(),
        2 => format!("T ( {} )", expression(rng, depth - 1)),
        _ => {
            let operator = *rng.pick(&["+", "="]);
            format!("{} {operator} {}", expression(rng, depth - 1), expression(rng, depth - 1))
        }
    }
}

/// A statement of the example's language, with a space between any two tokens.
fn statement(rng: &mut Rng) -> String {
    let nesting = rng.below(3);
    let declaration = format!("T {}x{}", "( ".repeat(nesting), " )".repeat(nesting));
    match rng.below(4) {
        0 => format!("{declaration} ;"),
        1 => format!("{declaration} = {} ;", expression(rng, 2)),
        _ => format!("{} ;", expression(rng, 3)),
    }
}

/// A tree in the notation that the example prints.
fn drawn(node: CstNode<'_>, words: &[&str]) -> String {
    let all: Vec<CstNode<'_>> = node.children().collect();
    let part = |index: usize| drawn(all[index], words);
    match (node.name(), all.len()) {
        (_, 0) => words[node.range().start].into(),
        ("expr", 3) => format!("{}({}, {})", part(1), part(0), part(2)),
        ("expr", 4) => format!("<cast>({}, {})", part(2), part(0)),
        ("decl", 3) => format!("<declare>({}, {})", part(0), part(1)),
        ("decl", 5) => format!("<init-declare>({}, {}, {})", part(0), part(1), part(3)),
        ("declarator", 3) | ("prog", 2) => part(1),
        _ => part(0),
    }
}

/// Bison's program prints each statement's tree, and `<OR>(one, other)` where it has two.
#[test]
#[ignore = "needs Bison and its examples, in BISON_EXAMPLES or where Debian puts them"]
fn bisons_example_of_declarations_gives_bisons_results() {
    let folder =
        std::env::var_os("BISON_EXAMPLES").unwrap_or("/usr/share/doc/bison/examples".into());
    let merging = fs::read_to_string(PathBuf::from(folder).join("c/glr/c++-types.y")).unwrap();
    let weighted = merging.replacen("%merge <stmt_merge>", "%dprec 1", 1).replacen(
        "%merge <stmt_merge>",
        "%dprec 2",
        1,
    );
    let mut rng = Rng(7);
    let statements: Vec<String> = (0..300).map(|_| statement(&mut rng)).collect();

    for (text, is_merging) in [(merging, true), (weighted, false)] {
        let scratch = Scratch::empty();
        scratch.write("g.y", &text);
        scratch.write("input", statements.join("\n"));
        Ran::of(scratch.command("bison").args(["-o", "c++-types.c", "g.y"])).ok();
        Ran::of(scratch.command("cc").args(["-o", "parser", "c++-types.c"])).ok();
        let printed = Ran::of(scratch.command(scratch.path("parser")).arg("input")).ok().stdout;
        assert_eq!(printed.lines().count(), statements.len());

        let (_, compiled) = import(&text);
        let (terminals, language) = (compiled.grammar().terminals(), compiled.language());
        let token = |word: &&str| {
            let shown = |id| compiled.grammar().show(gazelle_gen::grammar::Symbol::Terminal(id));
            Token::new(match *word {
                "T" => language.terminal("TYPENAME").unwrap(),
                "x" | "y" | "z" => language.terminal("ID").unwrap(),
                mark => terminals.ids().find(|&id| shown(id) == format!("'{mark}'")).unwrap(),
            })
        };
        let mut ambiguous = 0;
        for (statement, line) in statements.iter().zip(printed.lines()) {
            let words: Vec<&str> = statement.split(' ').collect();
            let parse = |number| {
                let mut parser = language.cst_parser(Start::default());
                parser.select_parse(number);
                words.iter().for_each(|word| parser.push(token(word)).unwrap());
                let tree = parser.finish().unwrap();
                (drawn(tree.root(), &words), parser.parse_count())
            };
            let (theirs, (first, count)) = (line.split_once(": ").unwrap().1, parse(0));
            ambiguous += usize::from(count > 1);
            if is_merging && count == 2 {
                let second = parse(1).0;
                let orders =
                    [format!("<OR>({first}, {second})"), format!("<OR>({second}, {first})")];
                assert!(orders.contains(&theirs.into()), "{statement}: {theirs}");
            } else {
                assert_eq!(first, theirs, "{statement}");
            }
        }
        assert!(ambiguous > 30, "{ambiguous}");
    }
}
