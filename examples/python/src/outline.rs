//! Finds a module's classes and functions.

use std::fmt;

use crate::ast::visit::{self, Visit};
use crate::ast::{Class, Expr, Function, Module, Pattern, Token};

/// What a [`Definition`] defines. `Display` writes its keywords.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    /// `class`
    Class,
    /// `def`
    Function,
    /// `async def`
    AsyncFunction,
}

impl fmt::Display for DefinitionKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Class => "class",
            Self::Function => "def",
            Self::AsyncFunction => "async def",
        })
    }
}

/// A class or a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Definition<'t> {
    /// Which of those it is.
    pub kind: DefinitionKind,
    /// Its name.
    pub name: &'t str,
    /// The line of its name, counted from 1.
    pub line: usize,
    /// How many definitions it lies in.
    pub depth: usize,
}

/// The definitions of `module`, which was parsed from `text`, in the order in which they start.
///
/// ```
/// let text = "class Stack:\n    def push(self, item): ...\n";
/// let module = python_outline::ast::parse(text)?;
/// let push = python_outline::outline(&module, text)[1];
/// assert_eq!((push.name, push.line, push.depth), ("push", 2, 1));
/// # Ok::<(), gazelle_runtime::ParseError>(())
/// ```
pub fn outline<'t>(module: &Module<'_>, text: &'t str) -> Vec<Definition<'t>> {
    let mut outliner = Outliner { text, definitions: Vec::new(), depth: 0, offset: 0, line: 1 };
    outliner.visit_module(module);
    outliner.definitions
}

struct Outliner<'t> {
    text: &'t str,
    definitions: Vec<Definition<'t>>,
    depth: usize,
    /// How far the lines have been counted, and the line of that offset.
    offset: usize,
    line: usize,
}

impl Outliner<'_> {
    fn define(&mut self, kind: DefinitionKind, name: Token<'_>, visit: impl FnOnce(&mut Self)) {
        // A line ends in `\n`, `\r\n` or `\r`.
        let passed = &self.text[self.offset..name.range().start];
        self.line += passed.matches(['\n', '\r']).count() - passed.matches("\r\n").count();
        self.offset = name.range().start;

        let name = &self.text[name.range()];
        self.definitions.push(Definition { kind, name, line: self.line, depth: self.depth });
        self.depth += 1;
        visit(self);
        self.depth -= 1;
    }
}

impl<'ast> Visit<'ast> for Outliner<'_> {
    fn visit_class(&mut self, class: &'ast Class<'ast>) {
        self.define(DefinitionKind::Class, class.name, |this| visit::visit_class(this, class));
    }

    fn visit_function(&mut self, function: &'ast Function<'ast>) {
        let kind = match function.is_async {
            true => DefinitionKind::AsyncFunction,
            false => DefinitionKind::Function,
        };
        self.define(kind, function.name, |this| visit::visit_function(this, function));
    }

    // These hold no definitions, and `1 + 1 + … + 1` could be too deep to visit by recursion.
    fn visit_expr(&mut self, _: &'ast Expr<'ast>) {}
    fn visit_pattern(&mut self, _: &'ast Pattern<'ast>) {}
}
