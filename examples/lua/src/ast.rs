//! The syntax tree. Ranges are bytes of the text, and literals are kept as they were written.
//!
//! Expressions and blocks lie in two lists and refer to each other by index, so that dropping,
//! cloning or printing `1 + 1 + …` never recurses.

use std::ops::{Index, Range};

pub use crate::grammar::{BinaryOp, UnaryOp};

/// A file. Index it with an [`ExprId`] or a [`BlockId`].
#[derive(Clone, Debug)]
pub struct Chunk<'t> {
    /// The outermost block.
    pub root: BlockId,
    pub(crate) blocks: Vec<Block<'t>>,
    pub(crate) exprs: Vec<Expr<'t>>,
}

/// A block of a [`Chunk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockId(pub(crate) usize);

/// An expression of a [`Chunk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExprId(pub(crate) usize);

impl<'t> Chunk<'t> {
    /// Every block, inner ones first.
    pub fn blocks(&self) -> &[Block<'t>] {
        &self.blocks
    }

    /// Every expression, operands first.
    pub fn exprs(&self) -> &[Expr<'t>] {
        &self.exprs
    }
}

impl<'t> Index<BlockId> for Chunk<'t> {
    type Output = Block<'t>;

    fn index(&self, id: BlockId) -> &Block<'t> {
        &self.blocks[id.0]
    }
}

impl<'t> Index<ExprId> for Chunk<'t> {
    type Output = Expr<'t>;

    fn index(&self, id: ExprId) -> &Expr<'t> {
        &self.exprs[id.0]
    }
}

/// Statements with a scope of their own.
#[derive(Clone, Debug)]
pub struct Block<'t> {
    /// The statements. Only the last can be a `return`.
    pub stats: Vec<Stat<'t>>,
    /// From the first statement to the last.
    pub range: Range<usize>,
}

/// A name.
#[derive(Clone, Debug)]
pub struct Name<'t> {
    /// Its letters.
    pub text: &'t str,
    /// Its place.
    pub range: Range<usize>,
}

/// A statement.
#[derive(Clone, Debug)]
pub struct Stat<'t> {
    /// What it says.
    pub kind: StatKind<'t>,
    /// Its place.
    pub range: Range<usize>,
}

/// The forms of a statement. Fields are in the order of the text.
#[derive(Clone, Debug)]
pub enum StatKind<'t> {
    /// `;`
    Empty,
    /// `targets = values`
    Assign(Vec<ExprId>, Vec<ExprId>),
    /// A call whose results are dropped.
    Call(ExprId),
    /// `::name::`
    Label(Name<'t>),
    /// `break`
    Break,
    /// `goto name`
    Goto(Name<'t>),
    /// `do block end`
    Do(BlockId),
    /// `while condition do block end`
    While(ExprId, BlockId),
    /// `repeat block until condition`
    Repeat(BlockId, ExprId),
    /// The condition and block of `if` and of each `elseif`, and the block of `else`.
    If(Vec<(ExprId, BlockId)>, Option<BlockId>),
    /// `for name = first, last, step do block end`
    NumericFor(Name<'t>, ExprId, ExprId, Option<ExprId>, BlockId),
    /// `for names in values do block end`
    GenericFor(Vec<Name<'t>>, Vec<ExprId>, BlockId),
    /// `function dotted.path:method body`
    Function(Vec<Name<'t>>, Option<Name<'t>>, Function<'t>),
    /// `local function name body`
    LocalFunction(Name<'t>, Function<'t>),
    /// `local name <attribute>, … = values`
    Local(Vec<(Name<'t>, Option<Name<'t>>)>, Vec<ExprId>),
    /// `return values`
    Return(Vec<ExprId>),
}

/// An expression.
#[derive(Clone, Debug)]
pub struct Expr<'t> {
    /// What it says.
    pub kind: ExprKind<'t>,
    /// Its place.
    pub range: Range<usize>,
}

/// The forms of an expression. Fields are in the order of the text.
#[derive(Clone, Debug)]
pub enum ExprKind<'t> {
    /// `nil`
    Nil,
    /// `true` or `false`
    Boolean(bool),
    /// `...`
    Varargs,
    /// A numeral.
    Number(&'t str),
    /// A string, with its quotes or long brackets.
    String(&'t str),
    /// `function body`
    Function(Function<'t>),
    /// `{ fields }`
    Table(Vec<Field<'t>>),
    /// `left operator right`
    Binary(ExprId, BinaryOp, ExprId),
    /// `operator operand`
    Unary(UnaryOp, ExprId),
    /// `(inner)`, which cuts a list of values to one.
    Parenthesized(ExprId),
    /// A variable.
    Variable(&'t str),
    /// `table[key]`
    Index(ExprId, ExprId),
    /// `table.name`
    Member(ExprId, Name<'t>),
    /// `callee:method(arguments)`
    Call(ExprId, Option<Name<'t>>, Vec<ExprId>),
}

/// An entry of a table constructor.
#[derive(Clone, Debug)]
pub enum Field<'t> {
    /// `[key] = value`
    Keyed(ExprId, ExprId),
    /// `name = value`
    Named(Name<'t>, ExprId),
    /// `value`
    Positional(ExprId),
}

/// What follows `function` and its name.
#[derive(Clone, Debug)]
pub struct Function<'t> {
    /// The named parameters.
    pub parameters: Vec<Name<'t>>,
    /// Whether `...` follows them.
    pub is_variadic: bool,
    /// The body.
    pub block: BlockId,
}
