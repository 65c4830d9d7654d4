//! The node types that need a `Box`.
//!
//! A user can choose a node itself as the value of its rule. If the node then contains itself, its
//! size is infinite, and rustc reports a cycle far from the cause. So the generated documentation
//! and the scaffold point such nodes out.
//!
//! A node *contains* the nodes in its fields, also inside an `Option` or a tuple, but not inside a
//! `Vec`, which keeps its items on the heap. With `expr = "{" block "}" | "[" item* "]"`,
//! `block = expr?` and `item = expr`, `Expr` and `Block` contain each other, and `Item` is on no
//! cycle. The cycles are the strongly connected components of this graph, which Kosaraju's algorithm
//! finds in linear time.

use super::names::Names;
use crate::grammar::{NodeId, ValueType};
use crate::index::IndexVec;

pub(super) type Graph = IndexVec<NodeId, Vec<NodeId>>;

/// For each node that can contain itself, the next node on such a cycle. That is the node itself
/// where it contains itself directly.
pub(super) fn find(names: &Names<'_>) -> IndexVec<NodeId, Option<NodeId>> {
    let mut contained: Graph = IndexVec::filled(names.nodes.len(), Vec::new());
    for (id, node) in names.nodes.iter() {
        for field in node.variants.iter().flat_map(|variant| &variant.fields) {
            add_contained(&field.value, &mut contained[id]);
        }
    }
    let components = components(&contained);
    let next_on_cycle = |(id, inner): (NodeId, &Vec<NodeId>)| {
        let on_cycle = inner.iter().copied().filter(|&inner| components[inner] == components[id]);
        on_cycle.min_by_key(|&inner| inner != id)
    };
    contained.iter().map(next_on_cycle).collect()
}

/// A sentence that says why the node `id` needs a `Box`, where `next` follows it on a cycle and
/// `spelled` is how the reader writes its type.
pub(super) fn advice(names: &Names<'_>, id: NodeId, next: NodeId, spelled: &str) -> String {
    let name = &names.nodes[id].name;
    let through =
        if next == id { String::new() } else { format!(" through `{}`", names.nodes[next].name) };
    format!(
        "It can contain itself{through}, so it needs a `Box` to be kept as it is:\n\
         `type {name} = Box<{spelled}<Self>>;`"
    )
}

fn add_contained(value: &ValueType, nodes: &mut Vec<NodeId>) {
    match value {
        ValueType::Node(node) => nodes.push(*node),
        ValueType::Option(inner) | ValueType::Chain(_, inner) => add_contained(inner, nodes),
        ValueType::Tuple(parts) => parts.iter().for_each(|part| add_contained(part, nodes)),
        ValueType::Vec(_)
        | ValueType::Terminal(_)
        | ValueType::Bool
        | ValueType::Count
        | ValueType::Range => {}
    }
}

/// For each node, one node that stands for its strongly connected component.
pub(super) fn components(graph: &Graph) -> IndexVec<NodeId, Option<NodeId>> {
    let mut reversed: Graph = IndexVec::filled(graph.len(), Vec::new());
    for (id, targets) in graph.iter() {
        targets.iter().for_each(|&target| reversed[target].push(id));
    }
    let mut components = IndexVec::filled(graph.len(), None);
    // In this order, all that can reach a root and has no component yet is in the root's component.
    for root in postorder(graph).into_iter().rev() {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if components[node].is_none() {
                components[node] = Some(root);
                pending.extend(&reversed[node]);
            }
        }
    }
    components
}

/// The nodes in the order in which a depth-first search finishes them.
pub(super) fn postorder(graph: &Graph) -> Vec<NodeId> {
    let mut seen: IndexVec<NodeId, bool> = IndexVec::filled(graph.len(), false);
    let mut order = Vec::new();
    for root in graph.ids() {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut path = vec![(root, graph[root].iter())];
        while let Some((node, targets)) = path.last_mut() {
            if let Some(&target) = targets.find(|&&target| !seen[target]) {
                seen[target] = true;
                path.push((target, graph[target].iter()));
            } else {
                order.push(*node);
                path.pop();
            }
        }
    }
    order
}
