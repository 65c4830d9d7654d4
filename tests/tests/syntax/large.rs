//! Large trees: the work of a reparse, and that nothing recurses on depth.

use std::fmt::Write;

use gazelle_runtime::Precedence;
use gazelle_syntax::{Edit, Grammar, Parser, Tree};
use gazelle_tests::compile;
use gazelle_tests::random::Rng;

use crate::{JSON, PYTHON, parser, python_parser, shipped};

/// Inserts `typed` at `offset`. Returns the tree, and the bytes parsed and pieces reused for it.
fn type_in<G: Grammar, F: Fn(&str) -> Option<Precedence>>(
    parser: &mut Parser<G, F>,
    (tree, text): (&Tree<G>, &mut String),
    (offset, typed): (usize, &str),
) -> (Tree<G>, (usize, usize)) {
    text.insert_str(offset, typed);
    (parser.reparse(tree, text, Edit::new(offset..offset, typed.len())), parser.work())
}

/// Typing after the middle `anchor` parses little, and changes only the leaf that it lengthens.
#[track_caller]
fn is_cheap<G: Grammar>(mut parser: Parser<G>, mut text: String, (anchor, typed): (&str, &str)) {
    let old = parser.parse(&text);
    let places: Vec<usize> = text.match_indices(anchor).map(|it| it.0 + anchor.len()).collect();
    let offset = places[places.len() / 2];
    let (new, (bytes, pieces)) = type_in(&mut parser, (&old, &mut text), (offset, typed));
    assert!(text.len() > 30_000 && bytes < 2500 && pieces < 60, "{bytes} {pieces}");
    assert_eq!(new, parser.parse(&text));
    let ranges = new.changed_ranges(&old, Edit::new(offset..offset, typed.len()));
    assert_eq!(ranges, [new.token_at(offset).unwrap().range()]);
}

#[test]
fn typing_parses_only_the_text_around_it() {
    is_cheap(python_parser(), PYTHON.repeat(60), ("def wa", "x"));
    is_cheap(parser(&shipped("json")), format!("[{}]", [JSON; 120].join(",")), ("\"na", "x"));
}

#[test]
fn lists_are_cheap_however_they_are_written() {
    let terminals = r#"start s; terminals { NAME = /[a-z]+/, COLON = ":", EQ = "=", NUM = /[0-9]+/ } skip " ";"#;
    let forking = r#"s = section+; section = NAME ":" item+ @fork; item = NAME "=" NUM;"#;
    let language = compile(&format!("{terminals} {forking}")).language();
    is_cheap(parser(&language), format!("a: {}", "key = 1 ".repeat(4000)), ("key", "s"));
    let language = compile(&format!("{terminals} s = s NAME => more | NUM;")).language();
    is_cheap(parser(&language), format!("1 {}", "keys ".repeat(7000)), ("key", "s"));
}

#[test]
fn errors_elsewhere_are_not_repaired_again() {
    let half = PYTHON.repeat(30);
    let text = format!("x = (1 +)\n{half}{half}y = [1 2]\n");
    is_cheap(python_parser(), text, ("def wa", "x"));
}

#[test]
fn a_stretch_is_reused_on_another_stack() {
    let json = shipped("json");
    let (mut parser, mut text) = (parser(&json), format!("[[{}]]", [JSON; 120].join(",")));
    let old = parser.parse(&text);
    let (new, (bytes, _)) = type_in(&mut parser, (&old, &mut text), (1, "1, "));
    assert!(bytes < 2500, "{bytes}");
    assert_eq!(new, parser.parse(&text));
}

#[test]
fn the_work_does_not_grow_with_the_number_of_edits() {
    let json = shipped("json");
    let mut parser = parser(&json).with_segment_weight(16);
    let (mut text, mut rng) = (format!("[{}0]", "1,".repeat(500)), Rng(1));
    let (mut tree, mut most) = (parser.parse(&text), (0, 0));
    for round in 0..1200 {
        // It grows in one place and shrinks all over, which could leave ever smaller pieces.
        let (range, with) = match 1 + 2 * rng.below(500) {
            _ if round % 2 == 0 => (401..401, "2,"),
            start => (start..start + 2, ""),
        };
        text.replace_range(range.clone(), with);
        tree = parser.reparse(&tree, &text, Edit::new(range, with.len()));
        most = (most.0.max(parser.work().0), most.1.max(parser.work().1));
    }
    assert!(most.0 < 100 && most.1 < 40, "{most:?}");
    assert_eq!(tree, parser.parse(&text));
}

/// Counts what is written, and keeps none of it.
struct Counter(usize);

impl Write for Counter {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0 += text.len();
        Ok(())
    }
}

/// Builds, reparses, walks, compares, prints and drops a deep tree and a wide one on a small stack.
fn nothing_recurses(size: usize) {
    let run = move || {
        let grammar = r#"start s; terminals { N = "n", LP = "(", RP = ")" } s = N* => all | LP s RP => inner;"#;
        let language = compile(grammar).language();
        let mut parser = parser(&language).with_max_depth(usize::MAX);
        let deep = format!("{}n{}", "(".repeat(size), ")".repeat(size));
        for (mut text, nodes, depth) in
            [(deep, 3 * size + 3, size + 2), ("n".repeat(size), size + 2, 2)]
        {
            let old = parser.parse(&text);
            let (new, _) = type_in(&mut parser, (&old, &mut text), (size, "n"));
            assert!(new == parser.parse(&text) && new != old && new.errors().is_empty());
            assert_eq!(new.changed_ranges(&old, Edit::new(size..size, 1)).len(), 1);
            assert_eq!(new.token_at(size).unwrap().ancestors().count(), depth);
            assert_eq!(new.root().preorder().count(), nodes);
            let mut printed = Counter(0);
            write!(printed, "{new:?}").unwrap();
            assert!((nodes..200 * nodes).contains(&printed.0));
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn deep_and_wide_trees_need_no_stack() {
    nothing_recurses(3000);
}

#[test]
#[ignore = "it takes long in a debug build"]
fn nor_do_a_million_levels_or_children() {
    nothing_recurses(if cfg!(debug_assertions) { 50_000 } else { 1_000_000 });
}
