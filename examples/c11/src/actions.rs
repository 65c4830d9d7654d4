//! The actions that declare names, and save and restore scopes.
//!
//! A saved scope is a value on the parser's stack, so recovery cannot put the two out of step.

use std::{mem, ops::Range};

use gazelle_runtime::{Action, Ignore, ParseError, Precedence};

use crate::grammar::{
    self, Declarator, Declared, Enumerator, Expr, External, Head, Initialized, Modifier,
    ModifierOrBasic, Open, Parameter, Scope, Scoped, Specifiers, Suffix, Terminal, TerminalKind,
    TranslationUnit,
};

use crate::scopes::{Binding, Meaning, Saved, Scopes};

/// What is kept of a translation unit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outline<'t> {
    /// The ordinary identifiers that are declared at file scope, in order.
    pub names: Vec<(&'t str, Meaning)>,
    /// The bytes of each binary or conditional operation, operands first.
    pub operations: Vec<Range<usize>>,
}

pub struct Analysis<'t> {
    text: &'t str,
    scopes: Scopes<'t>,

    operations: Vec<Range<usize>>,
    /// That of the node whose action is running.
    range: Range<usize>,
}

impl<'t> Analysis<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, scopes: Scopes::default(), operations: Vec::new(), range: 0..0 }
    }

    /// The token that says what the name at `range` means.
    pub fn classify(&mut self, range: Range<usize>) -> Terminal<Self> {
        match self.scopes.meaning(&self.text[range]) {
            Meaning::Type => Terminal::Type,
            Meaning::Variable => Terminal::Variable,
        }
    }
}

/// What scopes need of a declarator.
#[derive(Debug)]
pub struct Named<'t> {
    name: &'t str,
    /// What the list nearest the name declares, which a function's body can see.
    parameters: Option<Vec<Binding<'t>>>,
}

/// A value that is `true` says that its node holds the keyword `typedef`.
impl<'t> grammar::Types for Analysis<'t> {
    type Error = ParseError;
    type Name = &'t str;
    type Scope = Saved;
    type Open = Saved;
    type Head = Saved;
    type Modifier = bool;
    type ModifierOrBasic = bool;
    type Specifiers = Meaning;
    type Declared = Meaning;
    type Initialized = Meaning;
    type Declarator = Named<'t>;
    type Suffix = Option<Vec<Binding<'t>>>;
    type TranslationUnit = Outline<'t>;

    // These have an action and no value.
    type Expr = ();
    type Enumerator = ();
    type Parameter = ();
    type Scoped = ();
    type External = ();

    type Primary = Ignore;
    type Association = Ignore;
    type Unary = Ignore;
    type UnaryOp = Ignore;
    type Cast = Ignore;
    type BinaryOp = Ignore;
    type Declaration = Ignore;
    type Assertion = Ignore;
    type TypeSpecifiers = Ignore;
    type TypeModifier = Ignore;
    type TypeModifierOrBasic = Ignore;
    type Qualifier = Ignore;
    type BasicType = Ignore;
    type SoleType = Ignore;
    type Aggregate = Ignore;
    type Member = Ignore;
    type MemberDeclarator = Ignore;
    type Pointer = Ignore;
    type Bound = Ignore;
    type TypeName = Ignore;
    type AbstractDeclarator = Ignore;
    type DirectAbstractDeclarator = Ignore;
    type Initializer = Ignore;
    type BracedInitializer = Ignore;
    type Designator = Ignore;
    type Statement = Ignore;
    type BlockItem = Ignore;
    type ForStart = Ignore;

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.range = start..end;
    }

    fn missing(&mut self, kind: TerminalKind) -> Option<Terminal<Self>> {
        match kind {
            TerminalKind::Name => Some(Terminal::Name("")),
            TerminalKind::Op => Some(Terminal::Op(precedence("=="))),
            _ => Terminal::from_kind(kind),
        }
    }
}

/// The grammar's `precedence` block has the operators that are missing from this scale.
fn precedence(operator: &str) -> Precedence {
    match operator {
        "||" => Precedence::Left(3),
        "&&" => Precedence::Left(4),
        "|" => Precedence::Left(5),
        "^" => Precedence::Left(6),
        "==" | "!=" => Precedence::Left(8),
        "<" | ">" | "<=" | ">=" => Precedence::Left(9),
        "<<" | ">>" => Precedence::Left(10),
        "/" | "%" => Precedence::Left(12),
        _assignment => Precedence::Right(1),
    }
}

impl<'t> grammar::Lex<'t> for Analysis<'t> {
    fn name(&mut self, text: &'t str) -> Result<&'t str, ParseError> {
        Ok(text)
    }

    fn op(&mut self, text: &'t str) -> Result<Precedence, ParseError> {
        Ok(precedence(text))
    }
}

impl Action<Expr<Self>> for Analysis<'_> {
    fn build(&mut self, node: Expr<Self>) -> Result<(), ParseError> {
        if let Expr::Binary { .. } = node {
            self.operations.push(self.range.clone());
        }
        Ok(())
    }
}

impl Action<Scope> for Analysis<'_> {
    fn build(&mut self, _: Scope) -> Result<Saved, ParseError> {
        Ok(self.scopes.save())
    }
}

impl Action<Open> for Analysis<'_> {
    fn build(&mut self, _: Open) -> Result<Saved, ParseError> {
        Ok(self.scopes.save())
    }
}

impl Action<Scoped<Self>> for Analysis<'_> {
    fn build(&mut self, node: Scoped<Self>) -> Result<(), ParseError> {
        let (Scoped::Block { scope, .. }
        | Scoped::If { scope, .. }
        | Scoped::Switch { scope, .. }
        | Scoped::While { scope, .. }
        | Scoped::Do { scope, .. }
        | Scoped::For { scope, .. }
        | Scoped::Body { scope, .. }) = node;
        self.scopes.restore(scope);
        Ok(())
    }
}

impl Action<Modifier<Self>> for Analysis<'_> {
    fn build(&mut self, node: Modifier<Self>) -> Result<bool, ParseError> {
        Ok(matches!(node, Modifier::Typedef))
    }
}

impl Action<ModifierOrBasic<Self>> for Analysis<'_> {
    fn build(&mut self, node: ModifierOrBasic<Self>) -> Result<bool, ParseError> {
        Ok(matches!(node, ModifierOrBasic::Modifier(true)))
    }
}

impl Action<Specifiers<Self>> for Analysis<'_> {
    fn build(&mut self, node: Specifiers<Self>) -> Result<Meaning, ParseError> {
        let (Specifiers::Sole { before, after, .. } | Specifiers::Basic { before, after, .. }) =
            node;
        let is_typedef = before.contains(&true) || after.contains(&true);

        Ok(if is_typedef { Meaning::Type } else { Meaning::Variable })
    }
}

impl Action<Declared<Self>> for Analysis<'_> {
    fn build(&mut self, node: Declared<Self>) -> Result<Meaning, ParseError> {
        let (Declared::First(meaning, named) | Declared::Next(meaning, named)) = node;
        self.scopes.declare((named.name, meaning));

        Ok(meaning)
    }
}

impl Action<Initialized<Self>> for Analysis<'_> {
    fn build(&mut self, node: Initialized<Self>) -> Result<Meaning, ParseError> {
        let Initialized::Initialized { declared, .. } = node;
        Ok(declared)
    }
}

impl Action<Enumerator<Self>> for Analysis<'_> {
    fn build(&mut self, node: Enumerator<Self>) -> Result<(), ParseError> {
        let Enumerator::Enumerator { name, .. } = node;
        self.scopes.declare((name, Meaning::Variable));
        Ok(())
    }
}

impl<'t> Action<Declarator<Self>> for Analysis<'t> {
    fn build(&mut self, node: Declarator<Self>) -> Result<Named<'t>, ParseError> {
        let (inner, parameters) = match node {
            Declarator::Name(name) => (Named { name, parameters: None }, None),
            Declarator::Pointer(_, inner) | Declarator::Parenthesized(_, inner) => (inner, None),
            Declarator::Suffixed(inner, parameters) => (inner, parameters),
            // These names hide no type, so declaring them would change nothing.
            Declarator::OldFunction(inner, ..) => (inner, Some(Vec::new())),
        };
        Ok(Named { name: inner.name, parameters: inner.parameters.or(parameters) })
    }
}

impl<'t> Action<Suffix<Self>> for Analysis<'t> {
    fn build(&mut self, node: Suffix<Self>) -> Result<Option<Vec<Binding<'t>>>, ParseError> {
        Ok(match node {
            Suffix::Array(_) => None,
            Suffix::Function(saved, _) => Some(self.scopes.restore(saved)),
        })
    }
}

impl Action<Parameter<Self>> for Analysis<'_> {
    fn build(&mut self, node: Parameter<Self>) -> Result<(), ParseError> {
        if let Parameter::Named(_, named) = node {
            self.scopes.declare((named.name, Meaning::Variable));
        }
        Ok(())
    }
}

impl Action<Head<Self>> for Analysis<'_> {
    fn build(&mut self, node: Head<Self>) -> Result<Saved, ParseError> {
        let (Head::Prototype(_, named) | Head::Old(_, named)) = node;
        self.scopes.declare((named.name, Meaning::Variable));
        let saved = self.scopes.save();
        for parameter in named.parameters.unwrap_or_default() {
            self.scopes.declare(parameter);
        }
        Ok(saved)
    }
}

impl Action<External<Self>> for Analysis<'_> {
    fn build(&mut self, node: External<Self>) -> Result<(), ParseError> {
        if let External::Function { head, .. } | External::OldFunction { head, .. } = node {
            self.scopes.restore(head);
        }
        Ok(())
    }
}

impl<'t> Action<TranslationUnit<Self>> for Analysis<'t> {
    fn build(&mut self, _: TranslationUnit<Self>) -> Result<Outline<'t>, ParseError> {
        let names = mem::take(&mut self.scopes).into_bindings();
        Ok(Outline { names, operations: mem::take(&mut self.operations) })
    }
}
