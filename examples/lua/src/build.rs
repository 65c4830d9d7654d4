//! The actions that build the [`ast`](crate::ast).

use std::ops::Range;

use gazelle_runtime::{Action, Ignore, ParseError};

use crate::ast::{
    Block, BlockId, Chunk, Expr, ExprId, ExprKind, Field, Function, Name, Stat, StatKind,
};
use crate::grammar::{self, Terminal, TerminalKind};

#[derive(Default)]
pub struct Builder<'t> {
    blocks: Vec<Block<'t>>,
    exprs: Vec<Expr<'t>>,
    /// That of the node whose action is running.
    range: Range<usize>,
}

impl<'t> Builder<'t> {
    pub fn into_chunk(self, root: BlockId) -> Chunk<'t> {
        Chunk { root, blocks: self.blocks, exprs: self.exprs }
    }
}

impl<'t> grammar::Types for Builder<'t> {
    type Error = ParseError;
    type Name = &'t str;
    type Number = &'t str;
    type String = &'t str;
    type Block = BlockId;
    type Stat = Stat<'t>;
    type Branch = (ExprId, BlockId);
    type Binding = (Name<'t>, Option<Name<'t>>);
    type Expr = ExprId;
    type BinaryOp = grammar::BinaryOp;
    type UnaryOp = grammar::UnaryOp;
    type Arguments = Vec<ExprId>;
    type Field = Field<'t>;
    type Separator = Ignore;
    type Body = Function<'t>;
    type Parameters = grammar::Parameters<Self>;
    type Ident = Name<'t>;

    fn set_token_range(&mut self, start: usize, end: usize) {
        self.range = start..end;
    }

    fn missing(&mut self, kind: TerminalKind) -> Option<Terminal<Self>> {
        match kind {
            TerminalKind::Name => Some(Terminal::Name("")),
            _ => Terminal::from_kind(kind),
        }
    }
}

impl<'t> grammar::Lex<'t> for Builder<'t> {
    fn name(&mut self, text: &'t str) -> Result<&'t str, ParseError> {
        Ok(text)
    }

    fn number(&mut self, text: &'t str) -> Result<&'t str, ParseError> {
        Ok(text)
    }

    fn string(&mut self, text: &'t str) -> Result<&'t str, ParseError> {
        Ok(text)
    }
}

impl Action<grammar::Block<Self>> for Builder<'_> {
    fn build(&mut self, node: grammar::Block<Self>) -> Result<BlockId, ParseError> {
        let grammar::Block::Block { mut stats, last } = node;
        stats.extend(last);
        self.blocks.push(Block { stats, range: self.range.clone() });
        Ok(BlockId(self.blocks.len() - 1))
    }
}

impl<'t> Action<grammar::Stat<Self>> for Builder<'t> {
    fn build(&mut self, node: grammar::Stat<Self>) -> Result<Stat<'t>, ParseError> {
        use grammar::Stat as Node;
        let kind = match node {
            Node::Empty => StatKind::Empty,
            Node::Assign { targets, values } => StatKind::Assign(targets, values),
            Node::Call(call) => StatKind::Call(call),
            Node::Label(name) => StatKind::Label(name),
            Node::Break => StatKind::Break,
            Node::Goto(name) => StatKind::Goto(name),
            Node::Do(block) => StatKind::Do(block),
            Node::While { condition, block } => StatKind::While(condition, block),
            Node::Repeat { block, condition } => StatKind::Repeat(block, condition),
            Node::If { first, others: mut branches, otherwise } => {
                branches.insert(0, first);
                StatKind::If(branches, otherwise)
            }
            Node::NumericFor { name, first, last, step, block } => {
                StatKind::NumericFor(name, first, last, step, block)
            }
            Node::GenericFor { names, values, block } => StatKind::GenericFor(names, values, block),
            Node::Function { path, method, body } => StatKind::Function(path, method, body),
            Node::LocalFunction { name, body } => StatKind::LocalFunction(name, body),
            Node::Local { bindings, values } => {
                StatKind::Local(bindings, values.unwrap_or_default())
            }
            Node::Return(values) => StatKind::Return(values),
        };
        Ok(Stat { kind, range: self.range.clone() })
    }
}

impl Action<grammar::Branch<Self>> for Builder<'_> {
    fn build(&mut self, node: grammar::Branch<Self>) -> Result<(ExprId, BlockId), ParseError> {
        let grammar::Branch::Branch { condition, block } = node;
        Ok((condition, block))
    }
}

impl<'t> Action<grammar::Binding<Self>> for Builder<'t> {
    fn build(
        &mut self,
        node: grammar::Binding<Self>,
    ) -> Result<(Name<'t>, Option<Name<'t>>), ParseError> {
        let grammar::Binding::Binding { name, attribute } = node;
        Ok((name, attribute))
    }
}

impl Action<grammar::Expr<Self>> for Builder<'_> {
    fn build(&mut self, node: grammar::Expr<Self>) -> Result<ExprId, ParseError> {
        use grammar::Expr as Node;
        let kind = match node {
            Node::Nil => ExprKind::Nil,
            Node::False => ExprKind::Boolean(false),
            Node::True => ExprKind::Boolean(true),
            Node::Varargs => ExprKind::Varargs,
            Node::Number(text) => ExprKind::Number(text),
            Node::String(text) => ExprKind::String(text),
            Node::Function(body) => ExprKind::Function(body),
            Node::Table(fields) => ExprKind::Table(fields),
            Node::Binary { left, operator, right } => ExprKind::Binary(left, operator, right),
            Node::Unary { operator, operand } => ExprKind::Unary(operator, operand),
            Node::Parenthesized(inner) => ExprKind::Parenthesized(inner),
            Node::Variable(name) => ExprKind::Variable(name.text),
            Node::Index { table, key } => ExprKind::Index(table, key),
            Node::Member { table, name } => ExprKind::Member(table, name),
            Node::Call { function, method, arguments } => {
                ExprKind::Call(function, method, arguments)
            }
        };
        self.exprs.push(Expr { kind, range: self.range.clone() });
        Ok(ExprId(self.exprs.len() - 1))
    }
}

impl Action<grammar::Arguments<Self>> for Builder<'_> {
    fn build(&mut self, node: grammar::Arguments<Self>) -> Result<Vec<ExprId>, ParseError> {
        use grammar::Arguments as Node;
        Ok(match node {
            Node::List(arguments) => arguments,
            Node::LoneString(argument) | Node::LoneTable(argument) => vec![argument],
        })
    }
}

impl<'t> Action<grammar::Field<Self>> for Builder<'t> {
    fn build(&mut self, node: grammar::Field<Self>) -> Result<Field<'t>, ParseError> {
        Ok(match node {
            grammar::Field::Keyed { key, value } => Field::Keyed(key, value),
            grammar::Field::Named { name, value } => Field::Named(name, value),
            grammar::Field::Positional(value) => Field::Positional(value),
        })
    }
}

impl<'t> Action<grammar::Body<Self>> for Builder<'t> {
    fn build(&mut self, node: grammar::Body<Self>) -> Result<Function<'t>, ParseError> {
        let grammar::Body::Body { parameters, block } = node;
        let (parameters, is_variadic) = match parameters {
            grammar::Parameters::None => (Vec::new(), false),
            grammar::Parameters::Varargs => (Vec::new(), true),
            grammar::Parameters::Named { names, is_variadic } => (names, is_variadic),
        };
        Ok(Function { parameters, is_variadic, block })
    }
}

impl<'t> Action<grammar::Ident<Self>> for Builder<'t> {
    fn build(&mut self, node: grammar::Ident<Self>) -> Result<Name<'t>, ParseError> {
        let grammar::Ident::Ident { token: text } = node;
        Ok(Name { text, range: self.range.clone() })
    }
}
