//! A node or a leaf of a tree.

use core::hash::{Hash, Hasher};
use core::{fmt, ops::Range};

use gazelle_runtime::dynamic::TerminalId;
use gazelle_runtime::syntax::Names;

use crate::grammar::KindOf;
use crate::store::Step;
use crate::walk::{Item, View};
use crate::{Children, Grammar, Kind, Preorder, Tokens, Tree, Walk, WalkEvent};

/// Deeper lines of a printed tree are indented no further, so that the output stays linear in size.
const DEEPEST_INDENT: usize = 40;

/// A node or a leaf of a [`Tree`]. It borrows the tree, and is `Copy`.
///
/// Two are equal if they are the same node of the same tree or of its clones. `{:?}` prints one
/// line, and `{:#?}` prints all that the node holds.
pub struct Node<'a, G> {
    pub(crate) tree: &'a Tree<G>,
    pub(crate) item: Item<'a>,
}

impl<'a, G: Grammar> Node<'a, G> {
    /// What it is.
    pub fn kind(&self) -> KindOf<G> {
        match self.item.spot.step() {
            Step::Token(index) | Step::Missing(index) => {
                Kind::Token(G::terminal_kind(TerminalId::new(index as usize)))
            }
            Step::Skipped(name) => Kind::Skipped(name.map(G::skip_kind)),
            _ => self
                .view()
                .sort(self.item)
                .map_or(Kind::Error, |it| Kind::Node(G::node_kind(it.kind))),
        }
    }

    /// The alternative that made it. Leaves and error nodes have none, and nor has a node from `=> _`.
    pub fn label(&self) -> Option<G::Label> {
        self.view().sort(self.item)?.label.map(G::label)
    }

    /// Its bytes in the text: from the start of its first token to the end of its last. The root
    /// covers the whole text.
    pub fn range(&self) -> Range<usize> {
        self.view().range(self.item)
    }

    /// Whether it is a token, skipped text, or text that did not lex. A node with no children is not.
    pub fn is_leaf(&self) -> bool {
        self.item.is_leaf()
    }

    /// Whether it is a token that recovery has inserted. Such a token is empty.
    pub fn is_missing(&self) -> bool {
        matches!(self.item.spot.step(), Step::Missing(_))
    }

    /// The node that holds it. Only the root has none.
    pub fn parent(&self) -> Option<Self> {
        self.view().parent(self.item).map(|item| self.at(item))
    }

    /// This node, its parent, and so on up to the root.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + use<'a, G> {
        core::iter::successors(Some(*self), Self::parent)
    }

    /// The nodes and leaves that it holds directly, skipped text included.
    pub fn children(&self) -> Children<'a, G> {
        Children::new(*self)
    }

    /// The first of its [`children`](Self::children).
    pub fn first_child(&self) -> Option<Self> {
        self.view().first_child(self.item).map(|item| self.at(item))
    }

    /// The last of its [`children`](Self::children).
    pub fn last_child(&self) -> Option<Self> {
        self.view().last_child(self.item).map(|item| self.at(item))
    }

    /// The child of its parent that comes after it.
    pub fn next_sibling(&self) -> Option<Self> {
        let item = Some(self.item).filter(|item| !item.is_root())?;
        self.view().next(item).ok().map(|item| self.at(item))
    }

    /// The child of its parent that comes before it.
    pub fn prev_sibling(&self) -> Option<Self> {
        let item = Some(self.item).filter(|item| !item.is_root())?;
        self.view().previous(item).ok().map(|item| self.at(item))
    }

    /// The first leaf after it in the text, in whichever node that lies.
    pub fn next_token(&self) -> Option<Self> {
        self.nearest_leaf(Self::next_sibling, Self::first_child)
    }

    /// The last leaf before it in the text, in whichever node that lies.
    pub fn prev_token(&self) -> Option<Self> {
        self.nearest_leaf(Self::prev_sibling, Self::last_child)
    }

    fn nearest_leaf(
        &self,
        sibling: fn(&Self) -> Option<Self>,
        child: fn(&Self) -> Option<Self>,
    ) -> Option<Self> {
        // No leaf lies between `self` and `node`. It takes another round if a node holds none.
        let mut node = *self;
        loop {
            let beside = node.ancestors().find_map(|it| sibling(&it));
            node = core::iter::successors(beside, child).last()?;
            if node.is_leaf() {
                return Some(node);
            }
        }
    }

    /// Its first child in `field`.
    pub fn field(&self, field: G::Field) -> Option<Self> {
        self.fields(field).next()
    }

    /// Its children in `field`. Where the field names sugar, these are the values without their
    /// separators.
    pub fn fields(&self, field: G::Field) -> impl Iterator<Item = Self> + use<'a, G> {
        self.children().filter(move |child| child.field_in_parent() == Some(field))
    }

    /// The field of its parent that it belongs to.
    pub fn field_in_parent(&self) -> Option<G::Field> {
        self.view().field(self.item).map(G::field)
    }

    /// This node and all that it holds, leaves included. Each comes before its children.
    pub fn preorder(&self) -> Preorder<'a, G> {
        Preorder(self.walk())
    }

    /// As [`preorder`](Self::preorder), but it also tells when each node or leaf is left.
    pub fn walk(&self) -> Walk<'a, G> {
        Walk::new(*self)
    }

    /// The leaves that it holds, or itself if it is one. Their ranges follow each other without gaps.
    pub fn tokens(&self) -> Tokens<'a, G> {
        Tokens::new(*self)
    }

    /// The name of its node type, its terminal or its skipped text, where it has one.
    pub fn kind_name(&self) -> Option<&'a str> {
        match self.item.spot.step() {
            Step::Token(index) | Step::Missing(index) => {
                Some(self.tree.grammar().terminal_name(TerminalId::new(index as usize)))
            }
            Step::Skipped(name) => self.name(Names::Skips, name?),
            _ => self.name(Names::Kinds, self.view().sort(self.item)?.kind),
        }
    }

    /// The name of the rule that made it. Several rules can share a node type.
    pub fn rule_name(&self) -> Option<&'a str> {
        self.name(Names::Rules, self.view().sort(self.item)?.rule)
    }

    /// Its [`label`](Self::label), as the grammar writes it.
    pub fn label_name(&self) -> Option<&'a str> {
        self.name(Names::Labels, self.view().sort(self.item)?.label?)
    }

    /// Its [`field_in_parent`](Self::field_in_parent), as the grammar writes it.
    pub fn field_name(&self) -> Option<&'a str> {
        self.name(Names::Fields, self.view().field(self.item)?)
    }

    /// As [`field`](Self::field), by the field's name.
    pub fn child_by_field_name(&self, name: &str) -> Option<Self> {
        self.children_by_field_name(name).next()
    }

    /// As [`fields`](Self::fields), by the field's name.
    pub fn children_by_field_name<'n>(
        &self,
        name: &'n str,
    ) -> impl Iterator<Item = Self> + use<'a, 'n, G> {
        self.children().filter(move |child| child.field_name() == Some(name))
    }

    fn name(&self, list: Names, index: u32) -> Option<&'a str> {
        self.view().layouts.name(list, index as usize)
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'a> {
        self.tree.view()
    }

    #[inline]
    pub(crate) fn at(&self, item: Item<'a>) -> Self {
        Self { tree: self.tree, item }
    }

    fn write_line(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unnamed = if self.item.spot.step().is_skipped() { "(skipped)" } else { "(error)" };
        f.write_str(self.kind_name().unwrap_or(unnamed))?;
        self.label_name().iter().try_for_each(|label| write!(f, ".{label}"))?;
        write!(f, "@{:?}{}", self.range(), if self.is_missing() { " (missing)" } else { "" })
    }
}

impl<G> Clone for Node<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G> Copy for Node<'_, G> {}

impl<G> PartialEq for Node<'_, G> {
    fn eq(&self, other: &Self) -> bool {
        self.tree.is_clone_of(other.tree) && self.item.id() == other.item.id()
    }
}

impl<G> Eq for Node<'_, G> {}

impl<G> Hash for Node<'_, G> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.item.id().hash(state);
    }
}

impl<G: Grammar> fmt::Debug for Node<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() { self.write_all(f) } else { self.write_line(f) }
    }
}

impl<G: Grammar> Node<'_, G> {
    /// Writes one line for this node and for each that it holds.
    pub(crate) fn write_all(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SPACES: &str = match core::str::from_utf8(&[b' '; 2 * DEEPEST_INDENT]) {
            Ok(spaces) => spaces,
            Err(_) => "",
        };
        let mut depth = 0;
        for event in self.walk() {
            let WalkEvent::Enter(node) = event else {
                depth -= 1;
                continue;
            };
            match SPACES.get(..2 * depth) {
                Some(indent) => f.write_str(indent)?,
                None => write!(f, "{SPACES}[{depth}] ")?,
            }
            node.field_name().iter().try_for_each(|field| write!(f, "{field}: "))?;
            node.write_line(f)?;
            f.write_str("\n")?;
            depth += 1;
        }
        Ok(())
    }
}
