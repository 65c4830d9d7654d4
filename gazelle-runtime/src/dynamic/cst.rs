//! A concrete syntax tree in two flat lists.

use alloc::{vec, vec::Vec};
use core::{fmt, ops::Range};

use super::{Claim, Language};
use crate::engine::{Symbol, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct NodeId(usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Token(TerminalId),
    Rule { name: usize, children: Range<usize> },
}

/// All nodes that were made, children before parents.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Arena {
    nodes: Vec<(Content, Range<usize>)>,
    children: Vec<NodeId>,
    /// By node, as far as the last that was claimed.
    claims: Vec<Claim>,
}

impl Arena {
    pub fn token(&mut self, terminal: TerminalId, range: Range<usize>) -> NodeId {
        self.add(Content::Token(terminal), range)
    }

    pub fn rule(
        &mut self,
        name: usize,
        children: impl Iterator<Item = NodeId>,
        range: Range<usize>,
    ) -> NodeId {
        let first = self.children.len();
        self.children.extend(children);
        self.add(Content::Rule { name, children: first..self.children.len() }, range)
    }

    pub fn claim(&mut self, node: NodeId, claim: &Claim) {
        if self.claims.len() <= node.0 {
            self.claims.resize(node.0 + 1, Claim::Open);
        }
        self.claims[node.0].update(claim);
    }

    fn add(&mut self, content: Content, range: Range<usize>) -> NodeId {
        self.nodes.push((content, range));
        NodeId(self.nodes.len() - 1)
    }
}

/// The tree of one input. Building, walking, printing and dropping it never recurse.
///
/// Every alternative that the grammar's author wrote makes a node. Sugar makes none: its children
/// join its parent's. `Display` writes it on one line, as `(expr.add (expr.num NUM) PLUS …)`,
/// with `name:` before each child of a named field.
#[derive(Clone)]
pub struct Cst<'l> {
    pub(super) language: &'l Language,
    pub(super) arena: Arena,
}

impl Cst<'_> {
    /// The start rule's node.
    pub fn root(&self) -> CstNode<'_> {
        CstNode { tree: self, id: NodeId(self.arena.nodes.len() - 1) }
    }
}

/// A token or a rule in a [`Cst`].
#[derive(Clone, Copy)]
pub struct CstNode<'a> {
    tree: &'a Cst<'a>,
    id: NodeId,
}

/// A step of [`CstNode::walk`].
#[derive(Clone, Copy, Debug)]
pub enum Visit<'a> {
    /// A rule, before its children.
    Enter(CstNode<'a>),
    /// A token.
    Token(CstNode<'a>),
    /// A rule, after its children.
    Leave(CstNode<'a>),
}

impl<'a> CstNode<'a> {
    /// The name of the rule or terminal.
    pub fn name(self) -> &'a str {
        match *self.content() {
            Content::Token(terminal) => self.tree.language.name(Symbol::Terminal(terminal)),
            Content::Rule { name, .. } => &self.tree.language.names[name].rule,
        }
    }

    /// The label of a rule's alternative, written or derived. It is `_` where a value is passed on.
    pub fn label(self) -> Option<&'a str> {
        match *self.content() {
            Content::Token(_) => None,
            Content::Rule { name, .. } => Some(&self.tree.language.names[name].label),
        }
    }

    /// A token's terminal.
    pub fn terminal(self) -> Option<TerminalId> {
        match *self.content() {
            Content::Token(terminal) => Some(terminal),
            Content::Rule { .. } => None,
        }
    }

    /// The range that the node covers. That of a token inserted by recovery is empty.
    pub fn range(self) -> Range<usize> {
        self.tree.arena.nodes[self.id.0].1.clone()
    }

    /// The node's children, in order.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        let ids = match self.content() {
            Content::Token(_) => &[][..],
            Content::Rule { children, .. } => &self.tree.arena.children[children.clone()],
        };
        ids.iter().map(move |&id| Self { id, ..self })
    }

    /// The name of the field of its parent that the node belongs to, as the grammar spells it.
    ///
    /// A field that names sugar has a node for each of its values, and none for separators.
    pub fn field_name(self) -> Option<&'a str> {
        match self.tree.arena.claims.get(self.id.0)? {
            Claim::Field(field) => Some(&self.tree.language.fields.names[*field]),
            _ => None,
        }
    }

    /// The first child that belongs to the field `name`.
    pub fn field(self, name: &str) -> Option<Self> {
        self.fields(name).next()
    }

    /// The children that belong to the field `name`, in order.
    pub fn fields(self, name: &str) -> impl DoubleEndedIterator<Item = Self> {
        self.children().filter(move |child| child.field_name() == Some(name))
    }

    /// This node and all beneath it, depth first.
    pub fn walk(self) -> impl Iterator<Item = Visit<'a>> {
        let arrive = |node: Self| {
            if node.terminal().is_some() { Visit::Token(node) } else { Visit::Enter(node) }
        };
        let mut pending = vec![arrive(self)];
        core::iter::from_fn(move || {
            let visit = pending.pop()?;
            if let Visit::Enter(node) = visit {
                pending.push(Visit::Leave(node));
                pending.extend(node.children().rev().map(arrive));
            }
            Some(visit)
        })
    }

    fn content(self) -> &'a Content {
        &self.tree.arena.nodes[self.id.0].0
    }
}

impl fmt::Display for CstNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, visit) in self.walk().enumerate() {
            if let (1.., Visit::Enter(node) | Visit::Token(node)) = (index, visit) {
                f.write_str(" ")?;
                node.field_name().map_or(Ok(()), |name| write!(f, "{name}:"))?;
            }
            match visit {
                Visit::Enter(node) => {
                    write!(f, "({}.{}", node.name(), node.label().unwrap_or_default())?
                }
                Visit::Token(node) => f.write_str(node.name())?,
                Visit::Leave(_) => f.write_str(")")?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for CstNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:?}", self.name(), self.range())
    }
}

impl fmt::Display for Cst<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl fmt::Debug for Cst<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
