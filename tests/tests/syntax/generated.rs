//! The option `syntax = true`, and the module that it generates.

use gazelle_gen::emit::Submodule;
use gazelle_gen::project::Job;
use gazelle_syntax::Edit;
use gazelle_tests::scratch::Scratch;
use python_outline::grammar::TerminalKind;
use python_outline::grammar::syntax::{self, Field, Kind, Label, NodeKind, SkipKind};

use crate::PYTHON;

#[test]
fn a_generated_tree_has_the_enums_of_its_grammar() {
    let (mut parser, text) = (syntax::Parser::new(), "print(a, 1)  # twice\n");
    let tree = parser.parse(text);
    let call = tree.root().preorder().find(|node| node.label() == Some(Label::Call)).unwrap();
    assert_eq!(call.kind(), Kind::Node(NodeKind::Expr));
    assert_eq!(&text[call.field(Field::Function).unwrap().range()], "print");
    assert_eq!(tree.token_at(7).unwrap().kind(), Kind::Token(TerminalKind::Comma));
    assert_eq!(tree.token_at(11).unwrap().kind(), Kind::Skipped(None));
    assert_eq!(tree.token_at(13).unwrap().kind(), Kind::Skipped(Some(SkipKind::Comment)));
    let newer = parser.reparse(&tree, "print(a, 12)  # twice\n", Edit::new(10..10, 1));
    assert_eq!(newer.changed_ranges(&tree, Edit::new(10..10, 1)), Vec::from([9..11; 1]));
}

#[test]
fn a_generated_tree_has_the_repairs_of_the_typed_one() {
    let mut parser = syntax::Parser::new();
    for start in (0..PYTHON.len()).step_by(61) {
        let text = format!("{}) {}", &PYTHON[..start], &PYTHON[start..]);
        assert_eq!(
            parser.parse(&text).errors(),
            python_outline::ast::parse_recovering(&text).errors
        );
    }
}

#[test]
fn a_grammar_without_patterns_cannot_have_the_option() {
    let scratch = Scratch::empty();
    scratch.write("grammar.gzl", "start s; terminals { A } s = A;");
    let mut job = Job::new(&scratch.path("grammar.gzl"));
    job.submodules.push(Submodule::Syntax);
    let error = job.generate(&job.source().unwrap()).unwrap_err().to_string();
    assert!(error.contains("`syntax = true` needs the built-in lexer"), "{error}");
}
