//! The Python example beside three other parsers, on Python's standard library, and what its forks
//! cost.

use std::hint::black_box;

use gazelle_benches::{Work, compare, figure, inputs, work};
use python_outline::ast::{self, Stmt};
use python_outline::grammar::{Lexer, Parser, Recognize};

/// Until its end, this could also be the first line of a `match` statement.
const FORKING_LINE: &str = "match(pattern, text).group(1)\n";

// Each contestant builds a tree, counts the classes and functions at its top level, and drops it.

fn gazelle(text: &str) -> Option<usize> {
    let module = black_box(ast::parse(text).ok()?);
    Some(module.body.iter().filter(|it| matches!(it, Stmt::Function(_) | Stmt::Class(_))).count())
}

fn ruff(text: &str) -> Option<usize> {
    use ruff_python_ast::Stmt::{ClassDef, FunctionDef};
    let parsed = black_box(ruff_python_parser::parse_module(text).ok()?);
    Some(parsed.suite().iter().filter(|it| matches!(it, FunctionDef(_) | ClassDef(_))).count())
}

fn rustpython(text: &str) -> Option<usize> {
    use rustpython_parser::Parse;
    use rustpython_parser::ast::Stmt::{AsyncFunctionDef, ClassDef, FunctionDef};
    let body = black_box(rustpython_parser::ast::Suite::parse(text, "").ok()?);
    let is_definition = |it: &&_| matches!(it, FunctionDef(_) | AsyncFunctionDef(_) | ClassDef(_));
    Some(body.iter().filter(is_definition).count())
}

fn tree_sitter(text: &str) -> Option<usize> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_python::LANGUAGE.into()).unwrap();
    let tree = parser.parse(text, None)?;
    let root = Some(tree.root_node()).filter(|root| !root.has_error())?;
    Some(root.children(&mut root.walk()).filter(|it| it.kind().ends_with("_definition")).count())
}

fn on_all(files: &[String], parse: fn(&str) -> Option<usize>) -> Work<'_> {
    work(move || files.iter().map(|text| parse(text).unwrap() as u64).sum())
}

fn bytes(files: &[String]) -> usize {
    files.iter().map(String::len).sum()
}

/// How often the parser forks in a valid text.
fn forks(text: &str) -> usize {
    let (mut lexer, mut parser, mut forks) = (Lexer::new(text), Parser::new(), 0);
    while let Some(lexeme) = parser.next_lexeme(&mut lexer) {
        let was_forked = parser.is_forked();
        parser.push_lexeme(lexeme.unwrap(), &mut Recognize).unwrap();
        forks += usize::from(parser.is_forked() && !was_forked);
    }
    forks
}

/// Compares `forking` with texts that differ only in one name, and so fork less.
fn compare_forks(title: &str, forking: &[String], units: (usize, &str)) {
    let plain_line = FORKING_LINE.replace("match", "march");
    assert_eq!((forks(FORKING_LINE), forks(&plain_line)), (1, 0));
    let plain: Vec<_> = forking.iter().map(|it| it.replace(FORKING_LINE, &plain_line)).collect();
    let contestants =
        vec![("without forks", on_all(&plain, gazelle)), ("with forks", on_all(forking, gazelle))];
    compare(title, units, contestants);
}

fn main() {
    let mut files = inputs::python_library();
    let all_files = files.len();
    files.retain(|text| [ruff, rustpython, tree_sitter].iter().all(|parse| parse(text).is_some()));
    let (count, size) = (files.len(), bytes(&files));
    figure("python", format_args!("every peer takes {count} of {all_files} files, {size} bytes"));
    let contestants = vec![
        ("Gazelle", on_all(&files, gazelle)),
        ("ruff_python_parser", on_all(&files, ruff)),
        ("rustpython-parser", on_all(&files, rustpython)),
        ("tree-sitter-python", on_all(&files, tree_sitter)),
    ];
    compare("tree python", (size, "byte"), contestants);

    let all_forks: usize = files.iter().map(|text| forks(text)).sum();
    figure("python", format_args!("forks in those files: {all_forks}"));

    // The library forks too seldom to measure, so this adds far more forks than real code has.
    for text in &mut files {
        *text += &format!("\n{}", FORKING_LINE.repeat(text.lines().count() / 100));
    }
    compare_forks("python with a fork for 100 lines", &files, (bytes(&files), "byte"));
    const LINES: usize = 10_000;
    compare_forks(
        "python with a fork in every line",
        &[FORKING_LINE.repeat(LINES)],
        (LINES, "line"),
    );
}
