//! What the types of a tree look like: where the boxes are, and which variants keep a span.
//!
//! Users' patterns and constructors depend on every decision here, so **none may change** for a
//! grammar that is valid today. For the same reason no decision depends on the target or on the
//! order of the rules. `docs/trees.md` states them for users.
//!
//! A *wrapper* is a variant whose alternative is one symbol, with a token or a node as its value.
//! `sum = product => next` is one. A ladder of operator rules makes a chain of a dozen wrappers for
//! every operand, so they must cost nothing: a wrapper holds its node directly, and takes its range
//! from it. rustc then keeps the wrapper's tag among the unused values of the node's own tag, and
//! the whole chain is no larger than its last node.
//!
//! A node *contains* the nodes in its fields, also inside an `Option` or a tuple, but not inside a
//! list. Every cycle of containment needs a box, and every box costs an allocation. So there is a
//! round for each kind of [`BoxSite`], from the cheapest to the dearest, and a round boxes only the
//! fields of its kind that are still on a cycle. With `block = stat* last:stat?` and
//! `stat = "do" block "end"`, the first round boxes `last`, and the `block` then needs no box. Within a
//! round the nodes that are used most go first, since a box around `Expr` breaks the cycles through
//! all the small helper nodes that hold one.
//!
//! After that, from the leaves up, nodes are boxed in each variant that is too large.

use std::collections::BTreeSet;

use proc_macro2::Ident;

use crate::emit::cycles::{self, Graph};
use crate::emit::names::{Names, ident};
use crate::grammar::fields::{self, Variant};
use crate::grammar::{
    AlternativeId, Build, Grammar, NodeId, RuleId, Symbol, TerminalId, ValueType,
};
use crate::index::IndexVec;

/// Sizes are estimated in the words of a 64-bit target.
type Words = usize;

/// A token is its text and its span. A node that is no larger than this is never boxed for its size.
const TOKEN: Words = 3;
const LIST: Words = 2;
/// Every value of an enum is as large as its largest variant, so this is kept to about a cache line.
const LARGEST_ENUM: Words = 10;
/// A struct wastes no room, so this only bounds the cost of moving one.
const LARGEST_STRUCT: Words = 16;
/// The most nodes that lie directly inside each other. rustc gives up on a layout at 128 types.
const DEEPEST: usize = 24;

/// Where a node lies in another, in the order in which such places get a box.
#[derive(Clone, Copy, PartialEq, Eq)]
enum BoxSite {
    /// A node of the owner's own type, whose box cannot be avoided.
    Itself,
    /// Inside an `Option`, where a box costs nothing while the node is absent.
    Optional,
    /// In a variant, where a box also makes all other variants smaller.
    Variant,
    Struct,
    Wrapper,
}

/// A node that lies directly in a part, and so is neither boxed nor in a list.
#[derive(Clone, Copy)]
struct Inner {
    node: NodeId,
    is_optional: bool,
}

/// The type of a field, or of something inside one.
#[derive(Clone, Debug)]
pub(super) enum Part {
    Token(TerminalId),
    Node(NodeId),
    /// A node in a box.
    Child(NodeId),
    Option(Box<Part>),
    List(Box<Part>),
    Tuple(Vec<Part>),
    Bool,
    Count,
}

pub(super) struct Field {
    pub name: Option<Ident>,
    pub part: Part,
}

pub(super) struct VariantShape<'n> {
    pub declared: &'n Variant<'n>,
    pub fields: Vec<Field>,
    is_wrapper: bool,
    /// Whether a span follows the fields. If not, the one field has the variant's range.
    pub has_span: bool,
}

pub(super) struct NodeShape<'n> {
    pub variants: Vec<VariantShape<'n>>,
    /// Whether it is a struct with the fields of its one variant.
    pub is_struct: bool,
    /// Whether there can be a token in it, so that it has the lifetime of the text.
    pub borrows: bool,
    /// Whether there can be a box or a list in it. If not, it is `Copy`.
    pub owns_memory: bool,
    /// Whether its range can be found without looking into a box.
    pub has_constant_range: bool,
    size: Words,
    /// The longest chain of nodes that lie directly inside each other, starting with this one.
    depth: usize,
}

pub(super) struct Tree<'n> {
    pub names: &'n Names<'n>,
    pub nodes: IndexVec<NodeId, NodeShape<'n>>,
}

impl<'n> Tree<'n> {
    pub fn new(names: &'n Names<'n>) -> Self {
        let exact = exact_rules(names.grammar);
        let node = |id: NodeId| {
            let declared = &names.nodes[id];
            let variants = declared.variants.iter();
            let is_unlabelled = |variant: &Variant<'_>| {
                variant
                    .alternatives
                    .iter()
                    .all(|&id| names.grammar.alternatives[id].label_span.is_none())
            };
            NodeShape {
                variants: variants.map(|it| VariantShape::new(names.grammar, it, &exact)).collect(),
                is_struct: matches!(&declared.variants[..], [only] if is_unlabelled(only)),
                borrows: false,
                owns_memory: false,
                has_constant_range: false,
                size: 0,
                depth: 0,
            }
        };
        let mut tree = Self { names, nodes: names.nodes.ids().map(node).collect() };
        let uses = tree.uses();
        let counts: BTreeSet<usize> = uses.values().copied().collect();
        for place in [
            BoxSite::Itself,
            BoxSite::Optional,
            BoxSite::Variant,
            BoxSite::Struct,
            BoxSite::Wrapper,
        ] {
            for &count in counts.iter().rev() {
                tree.break_cycles(place, |node| uses[node] == count);
            }
        }
        for id in cycles::postorder(&tree.containment()) {
            tree.measure(id);
        }
        tree.find_lifetimes();
        tree
    }

    /// For each node, those that lie directly in it.
    fn containment(&self) -> Graph {
        let contained = |node: &NodeShape<'_>| {
            node.parts().flat_map(Part::contained).map(|inner| inner.node).collect()
        };
        self.nodes.values().map(contained).collect()
    }

    /// For each node, how often the fields of all nodes name it.
    fn uses(&self) -> IndexVec<NodeId, usize> {
        let mut uses = IndexVec::filled(self.nodes.len(), 0);
        for leaf in self.nodes.values().flat_map(NodeShape::parts).flat_map(Part::leaves) {
            if let Part::Node(node) = *leaf {
                uses[node] += 1;
            }
        }
        uses
    }

    /// Boxes each `chosen` node that lies in such a place and can contain its owner.
    fn break_cycles(&mut self, round: BoxSite, chosen: impl Fn(NodeId) -> bool) {
        let components = cycles::components(&self.containment());
        for id in self.nodes.ids() {
            let is_struct = self.nodes[id].is_struct;
            for variant in &mut self.nodes[id].variants {
                let is_wrapper = variant.is_wrapper;
                variant.box_where(&mut |inner| {
                    let place = match inner {
                        Inner { node, .. } if node == id => BoxSite::Itself,
                        Inner { is_optional: true, .. } => BoxSite::Optional,
                        _ if is_wrapper => BoxSite::Wrapper,
                        _ if is_struct => BoxSite::Struct,
                        _ => BoxSite::Variant,
                    };
                    place == round && chosen(inner.node) && components[inner.node] == components[id]
                });
            }
        }
    }

    /// Boxes what makes the node too large or too deep. All nodes in it have been measured.
    fn measure(&mut self, id: NodeId) {
        let is_struct = self.nodes[id].is_struct;
        let limit = if is_struct { LARGEST_STRUCT } else { LARGEST_ENUM };
        let mut variants = std::mem::take(&mut self.nodes[id].variants);
        let mut size = 1;
        for variant in &mut variants {
            variant.box_where(&mut |inner| self.nodes[inner.node].depth >= DEEPEST);
            let has_tag = !is_struct && !variant.is_wrapper;
            let overhead = Words::from(has_tag) + Words::from(variant.has_span);
            let measured = |variant: &VariantShape<'_>| {
                overhead + variant.parts().map(|part| self.size(part)).sum::<Words>()
            };
            while measured(variant) > limit {
                // Optional nodes go first, then larger ones, and then those further left.
                let rank = |inner: Inner| (inner.is_optional, self.nodes[inner.node].size);
                let ranks = variant.parts().flat_map(Part::contained).map(rank);
                let Some(best) = ranks.filter(|&(_, size)| size > TOKEN).max() else { break };
                let mut is_first = true;
                variant
                    .box_where(&mut |inner| rank(inner) == best && std::mem::take(&mut is_first));
            }
            size = size.max(measured(variant));
        }
        let parts = || variants.iter().flat_map(VariantShape::parts);
        let depth = parts().flat_map(Part::contained).map(|it| self.nodes[it.node].depth).max();
        let owns_memory = parts().any(|part| self.owns_memory(part));
        let without_span = variants.iter().filter(|variant| !variant.has_span);
        let has_constant_range =
            without_span.flat_map(VariantShape::parts).all(|part| match part {
                Part::Node(inner) => self.nodes[*inner].has_constant_range,
                other => matches!(other, Part::Token(_)),
            });
        let node = &mut self.nodes[id];
        node.has_constant_range = has_constant_range;
        (node.size, node.depth, node.owns_memory) = (size, depth.unwrap_or(0) + 1, owns_memory);
        node.variants = variants;
    }

    fn size(&self, part: &Part) -> Words {
        match part {
            Part::Token(_) => TOKEN,
            Part::Node(node) => self.nodes[*node].size,
            Part::Option(inner) => self.size(inner),
            Part::List(_) => LIST,
            Part::Tuple(parts) => parts.iter().map(|part| self.size(part)).sum(),
            Part::Child(_) | Part::Bool | Part::Count => 1,
        }
    }

    /// Marks the nodes that hold a token, and then all from which those can be reached.
    fn find_lifetimes(&mut self) {
        let mut users: Graph = IndexVec::filled(self.nodes.len(), Vec::new());
        let mut pending = Vec::new();
        for (id, node) in self.nodes.iter() {
            for leaf in node.parts().flat_map(Part::leaves) {
                match *leaf {
                    Part::Token(_) => pending.push(id),
                    Part::Node(inner) | Part::Child(inner) => users[inner].push(id),
                    _ => {}
                }
            }
        }
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut self.nodes[id].borrows, true) {
                pending.extend(&users[id]);
            }
        }
    }

    /// Whether dropping such a part can free anything.
    pub fn owns_memory(&self, part: &Part) -> bool {
        match part {
            Part::Child(_) | Part::List(_) => true,
            Part::Node(node) => self.nodes[*node].owns_memory,
            Part::Option(inner) => self.owns_memory(inner),
            Part::Tuple(parts) => parts.iter().any(|part| self.owns_memory(part)),
            Part::Token(_) | Part::Bool | Part::Count => false,
        }
    }
}

impl NodeShape<'_> {
    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.variants.iter().flat_map(VariantShape::parts)
    }
}

impl<'n> VariantShape<'n> {
    fn new(grammar: &Grammar, declared: &'n Variant<'n>, exact: &ExactRules) -> Self {
        let field = |field: &fields::Field| Field {
            name: field.name.as_deref().map(ident),
            part: Part::of(&field.value),
        };
        let fields: Vec<Field> = declared.fields.iter().map(field).collect();
        let alternatives = &declared.alternatives;
        let is_wrapper = matches!(fields[..], [Field { part: Part::Token(_) | Part::Node(_), .. }])
            && alternatives.iter().all(|&id| grammar.alternatives[id].symbols.len() == 1);
        let is_exact = |&id: &AlternativeId| is_one_exact_symbol(grammar, id, exact);
        let has_span = !(is_wrapper && alternatives.iter().all(is_exact));
        Self { declared, fields, is_wrapper, has_span }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.fields.iter().map(|field| &field.part)
    }

    /// Asks `chosen` about each node that lies directly in the variant, from left to right.
    fn box_where(&mut self, chosen: &mut dyn FnMut(Inner) -> bool) {
        self.fields.iter_mut().for_each(|field| field.part.box_where(false, chosen));
    }
}

type ExactRules = IndexVec<RuleId, bool>;

/// For each rule, whether its value always has the range of all that the rule matched. That is not
/// so after `"(" expr ")" => _`, where the value lacks the parentheses.
fn exact_rules(grammar: &Grammar) -> ExactRules {
    let mut exact: ExactRules = IndexVec::filled(grammar.rules.len(), true);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (id, rule) in grammar.rules.iter() {
            let is_exact = |&alternative: &AlternativeId| {
                matches!(grammar.alternatives[alternative].build, Build::Variant(_))
                    || is_one_exact_symbol(grammar, alternative, &exact)
            };
            if exact[id] && !rule.alternatives.iter().all(is_exact) {
                (exact[id], has_changed) = (false, true);
            }
        }
    }
    exact
}

fn is_one_exact_symbol(grammar: &Grammar, id: AlternativeId, exact: &ExactRules) -> bool {
    match grammar.alternatives[id].symbols[..] {
        [Symbol::Terminal(_)] => true,
        [Symbol::Rule(rule)] => exact[rule],
        _ => false,
    }
}

impl Part {
    /// The part for a value, without boxes.
    pub fn of(value: &ValueType) -> Self {
        match value {
            ValueType::Terminal(terminal) => Self::Token(*terminal),
            ValueType::Node(node) => Self::Node(*node),
            ValueType::Option(inner) => Self::Option(Box::new(Self::of(inner))),
            ValueType::Vec(inner) => Self::List(Box::new(Self::of(inner))),
            ValueType::Tuple(parts) => Self::Tuple(parts.iter().map(Self::of).collect()),
            ValueType::Bool => Self::Bool,
            ValueType::Count => Self::Count,
            ValueType::Range | ValueType::Chain(..) => {
                unreachable!("only the helper rules of a chain have such values")
            }
        }
    }

    /// The tokens and nodes anywhere in this part.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Token(_) | Self::Node(_) | Self::Child(_) => vec![self],
            Self::Option(inner) | Self::List(inner) => inner.leaves(),
            Self::Tuple(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::Bool | Self::Count => Vec::new(),
        }
    }

    /// Whether the parser's value for this part has another type than the part.
    pub fn needs_holding(&self) -> bool {
        match self {
            Self::Child(_) | Self::List(_) => true,
            Self::Option(inner) => inner.needs_holding(),
            Self::Tuple(parts) => parts.iter().any(Self::needs_holding),
            Self::Token(_) | Self::Node(_) | Self::Bool | Self::Count => false,
        }
    }

    fn contained(&self) -> Vec<Inner> {
        match self {
            Self::Node(node) => vec![Inner { node: *node, is_optional: false }],
            Self::Option(part) => {
                part.contained().into_iter().map(|it| Inner { is_optional: true, ..it }).collect()
            }
            Self::Tuple(parts) => parts.iter().flat_map(Self::contained).collect(),
            _ => Vec::new(),
        }
    }

    fn box_where(&mut self, is_optional: bool, chosen: &mut dyn FnMut(Inner) -> bool) {
        match self {
            Self::Node(node) if chosen(Inner { node: *node, is_optional }) => {
                *self = Self::Child(*node)
            }
            Self::Option(inner) => inner.box_where(true, chosen),
            Self::Tuple(parts) => {
                parts.iter_mut().for_each(|part| part.box_where(is_optional, chosen))
            }
            _ => {}
        }
    }
}
