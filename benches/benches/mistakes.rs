//! Python files with one typing mistake each, beside tree-sitter-python and ruff_python_parser.

use std::ops::Range;
use std::process::Command;
use std::time::Instant;

use gazelle_benches::{figure, inputs, run};
use python_outline::ast::{self, visit};
use python_outline::mistakes::{Mistake, Random, Typist};
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use ruff_python_ast::{PySourceType, Stmt};

const FILES: usize = 1000;
/// Recovery was tuned on other mistakes than those of this seed.
const SEED: u64 = 2026;

/// What a parser makes of a text: its number of errors, and the ranges of its functions.
#[derive(Default)]
struct Outline {
    errors: usize,
    functions: Vec<Range<usize>>,
}

impl<'t> visit::Visit<'t> for Outline {
    fn visit_function(&mut self, function: &'t ast::Function<'t>) {
        self.functions.push(function.range());
        visit::visit_function(self, function);
    }
}

fn gazelle(text: &str) -> Outline {
    let recovered = ast::parse_recovering(text);
    let mut outline = Outline { errors: recovered.errors.len(), ..Outline::default() };
    recovered.value.iter().for_each(|module| visit::visit_module(&mut outline, module));
    outline
}

impl StatementVisitor<'_> for Outline {
    fn visit_stmt(&mut self, statement: &Stmt) {
        if let Stmt::FunctionDef(function) = statement {
            self.functions.push(function.range.into());
        }
        walk_stmt(self, statement);
    }
}

fn ruff(text: &str) -> Outline {
    let parsed = ruff_python_parser::parse_unchecked_source(text, PySourceType::Python);
    let mut outline = Outline { errors: parsed.errors().len(), ..Outline::default() };
    outline.visit_body(parsed.suite());
    outline
}

/// Its errors are its missing tokens and its error nodes, except those inside an error node.
fn tree_sitter(text: &str) -> Outline {
    let (mut parser, mut outline) = (tree_sitter::Parser::new(), Outline::default());
    parser.set_language(&tree_sitter_python::LANGUAGE.into()).unwrap();
    let tree = parser.parse(text, None).unwrap();
    let (mut pending, mut cursor) = (vec![(tree.root_node(), false)], tree.walk());
    while let Some((node, is_in_error)) = pending.pop() {
        outline.errors += usize::from(!is_in_error && (node.is_error() || node.is_missing()));
        outline.functions.extend((node.kind() == "function_definition").then(|| node.byte_range()));
        let children = node.children(&mut cursor);
        pending.extend(children.map(|child| (child, is_in_error || node.is_error())));
    }
    // A missing token that the grammar hides has no node of its own.
    outline.errors = outline.errors.max(tree.root_node().has_error().into());
    outline
}

/// For each text, whether CPython refuses it.
fn are_refused(texts: impl Iterator<Item = String>) -> Vec<bool> {
    const SCRIPT: &str = "\
import ast, json, sys
for text in json.load(open(sys.argv[1], encoding='utf-8')):
    try:
        ast.parse(text)
        print('accepted')
    except SyntaxError:
        print('refused')";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, serde_json::to_string(&Vec::from_iter(texts)).unwrap()).unwrap();
    let verdicts = run(Command::new("python3").args(["-Wignore", "-c", SCRIPT]).arg(file.path())).1;
    verdicts.lines().map(|verdict| verdict == "refused").collect()
}

/// Files, each with a mistake that CPython refuses. A file comes again only once all have been tried.
fn mistakes(files: &[String]) -> Vec<(&str, Mistake)> {
    let (mut random, mut seeds, mut found) = (Random(SEED), SEED << 32.., Vec::new());
    while found.len() < FILES {
        let mut left: Vec<&str> = files.iter().map(String::as_str).collect();
        let mut tried = Vec::new();
        while let Some(&index) = random.pick(&Vec::from_iter(0..left.len())) {
            let (text, seed) = (left.swap_remove(index), seeds.next().unwrap());
            tried.extend(Typist::new(text).unwrap().any_mistake(seed).map(|it| (text, it)));
        }
        let refused = are_refused(tried.iter().map(|(text, mistake)| mistake.apply(text)));
        found.extend(tried.into_iter().zip(refused).filter(|it| it.1).map(|it| it.0));
    }
    found.truncate(FILES);
    found
}

/// Whether each function of `before` that the mistake does not touch is in `after`, at its place.
fn keeps_others(before: &Outline, after: &Outline, mistake: &Mistake) -> bool {
    let Range { start, end } = mistake.range;
    let moved = |offset: usize| offset + mistake.inserted.len() - (end - start);
    before.functions.iter().all(|function| {
        if function.end < start {
            after.functions.contains(function)
        } else {
            function.start <= end
                || after.functions.contains(&(moved(function.start)..moved(function.end)))
        }
    })
}

fn main() {
    type Parse = fn(&str) -> Outline;
    let contestants: [(&str, Parse); 3] =
        [("Gazelle", gazelle), ("ruff_python_parser", ruff), ("tree-sitter-python", tree_sitter)];
    let mut files = inputs::python_library();
    files.retain(|text| contestants.iter().all(|(_, parse)| parse(text).errors == 0));
    let mistakes = mistakes(&files);
    let title = format!("{FILES} mistakes in {} Python files", files.len());
    for (name, parse) in contestants {
        let (mut kept, mut single, mut unseen, mut seconds) = (0, 0, 0, 0.0);
        for (text, mistake) in &mistakes {
            let (before, broken) = (parse(text), mistake.apply(text));
            let start = Instant::now();
            let after = parse(&broken);
            seconds += start.elapsed().as_secs_f64();
            kept += usize::from(keeps_others(&before, &after, mistake));
            single += usize::from(after.errors == 1);
            unseen += usize::from(after.errors == 0);
        }
        let mean = seconds * 1e3 / FILES as f64;
        figure(
            &title,
            format_args!(
                "{name}: {kept} keep every other function, {single} give one error, {unseen} give none, mean {mean:.2} ms"
            ),
        );
    }
}
