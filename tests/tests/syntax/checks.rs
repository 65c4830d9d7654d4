//! What has to hold of every tree, checked in naive ways.

use std::collections::HashSet;
use std::ops::Range;

use gazelle_runtime::dynamic::{Cst, CstNode, Language, TerminalId};
use gazelle_syntax::{Edit, Grammar, Kind, Node, Tree, WalkEvent};

/// The leaves cover the text, and every way to get at a node agrees with a walk from the root.
pub fn is_well_formed<G: Grammar>(tree: &Tree<G>, text: &str) {
    let is_skipped = |node: &Node<'_, G>| matches!(node.kind(), Kind::Skipped(_));
    // Each open node, with its children and the index of its first leaf.
    let (mut open, mut leaves) = (Vec::<(Node<'_, G>, Vec<Node<'_, G>>, usize)>::new(), Vec::new());
    for event in tree.root().walk() {
        if let WalkEvent::Enter(node) = event {
            assert_eq!(node.parent(), open.last().map(|it| it.0));
            open.last_mut().into_iter().for_each(|parent| parent.1.push(node));
            open.push((node, Vec::new(), leaves.len()));
            leaves.extend(node.is_leaf().then_some(node));
            continue;
        }
        let (node, children, first) = open.pop().unwrap();
        let (range, own) = (node.range(), &leaves[first..]);
        assert_eq!(event, WalkEvent::Leave(node));
        assert!(node.children().eq(children.iter().copied()), "{node:?}");
        assert!(node.children().rev().eq(children.iter().rev().copied()), "{node:?}");
        assert!(node.tokens().eq(own.iter().copied()), "{node:?}");
        let (mut nodes, mut shallow) = (node.preorder(), Vec::new());
        nodes.next();
        while let Some(child) = nodes.next() {
            shallow.push(child);
            nodes.skip_subtree();
        }
        assert_eq!(shallow, children);
        let mut end = range.start;
        for child in &children {
            assert_eq!(child.range().start, end, "{child:?} in {node:?}");
            end = child.range().end;
        }
        if node.is_leaf() {
            assert!(text.get(range.clone()).is_some() && children.is_empty());
            assert!(range.is_empty() || !node.is_missing());
            assert!(range.is_empty() || tree.token_at(range.end - 1) == Some(node));
        } else {
            assert_eq!(end, range.end, "{node:?}");
            let edges = own.first().into_iter().chain(own.last());
            assert!(open.is_empty() || !edges.clone().any(is_skipped), "{node:?}");
        }
        if !range.is_empty() && children.iter().all(|child| child.range() != range) {
            assert_eq!(tree.covering(range), Some(node));
        }
    }
    assert_eq!(tree.root().range(), 0..text.len());
    assert!(matches!(tree.root().kind(), Kind::Node(_)) && !tree.root().is_leaf());
    assert!(tree.root().tokens().rev().eq(leaves.iter().rev().copied()));
    let all = |first: Option<_>, step| std::iter::successors(first, step).collect::<Vec<_>>();
    assert_eq!(all(leaves.first().copied(), Node::next_token as fn(&_) -> _), leaves);
    assert!(all(leaves.last().copied(), Node::prev_token).iter().rev().eq(&leaves));
    let is_damaged = |node: Node<'_, G>| node.is_missing() || node.kind() == Kind::Error;
    assert!(!tree.errors().is_empty() || !tree.root().preorder().any(is_damaged));
}

/// Each node and leaf with its range, and a hash of what it and all its ancestors are.
fn placed<G: Grammar>(tree: &Tree<G>, only_leaves: bool) -> Vec<(Range<usize>, u64)> {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    let (mut path, mut all) = (vec![0], Vec::new());
    for event in tree.root().walk() {
        let WalkEvent::Enter(node) = event else {
            path.pop();
            continue;
        };
        let own = (node.kind(), node.label(), node.field_in_parent(), node.is_missing());
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one((path.last(), own));
        path.push(hash);
        all.extend((node.is_leaf() || !only_leaves).then(|| (node.range(), hash)));
    }
    all
}

/// Whatever only one of the trees has overlaps a changed range.
pub fn changes_are_covered<G: Grammar>(old: &Tree<G>, new: &Tree<G>, edit: Edit) {
    let ranges = new.changed_ranges(old, edit);
    assert!(ranges.windows(2).all(|pair| pair[0].end < pair[1].start), "{ranges:?}");
    assert!(ranges.iter().all(|it| it.start <= it.end && it.end <= new.root().range().end));
    let (removed, inserted) = (edit.old_range(), edit.new_range());
    let moved = |(range, hash): (Range<usize>, u64)| {
        let shift = |offset| offset - removed.end + inserted.end;
        match range {
            _ if range.end < removed.start => Some((range, hash)),
            _ if range.start > removed.end => Some((shift(range.start)..shift(range.end), hash)),
            _ => None,
        }
    };
    let before: HashSet<_> = placed(old, false).into_iter().filter_map(moved).collect();
    let is_apart =
        |it: &(Range<usize>, u64)| it.0.end < inserted.start || it.0.start > inserted.end;
    let after: HashSet<_> = placed(new, false).into_iter().filter(is_apart).collect();
    for (range, _) in before.symmetric_difference(&after) {
        let touches = |it: &Range<usize>| it.start <= range.end && range.start <= it.end;
        assert!(ranges.iter().any(touches), "{range:?} is not in {ranges:?}");
    }
    for item in placed(new, true).into_iter().filter(|it| !it.0.is_empty()) {
        let (leaf, is_new) = (&item.0, is_apart(&item) && !before.contains(&item));
        let is_edited = leaf.start < inserted.end && inserted.start < leaf.end;
        let is_inside = ranges.iter().any(|it| it.start <= leaf.start && leaf.end <= it.end);
        assert!(is_inside || !is_edited && !is_new, "{leaf:?} is not inside {ranges:?}");
    }
}

/// The tree is the [`Cst`] of the same text, apart from skipped text, from what recovery has set
/// aside, and from the nodes that pass a value on. `is_valid` says that ranges have to agree too.
pub fn agrees_with(tree: &Tree<&Language>, cst: &Cst<'_>, is_valid: bool) {
    /// A node that passes on its one child hands its field down. A `Cst` does not tell which of
    /// several children are passed on, or whether a lone token is a value or a separator beside an
    /// empty list. The fields of those children are not compared.
    fn expected(node: CstNode<'_>, field: Option<&str>, is_valid: bool, words: &mut Vec<String>) {
        let field = node.field_name().or(field);
        if node.label() == Some("_") {
            let is_plain =
                node.children().len() == 1 && node.children().all(|it| it.terminal().is_none());
            let field = if is_plain { field } else { Some("?") };
            return node.children().for_each(|child| expected(child, field, is_valid, words));
        }
        if node.terminal() != Some(TerminalId::ERROR) {
            let range = Some(node.range()).filter(|it| is_valid && !it.is_empty());
            words.push(format!("{} {:?} {range:?} {field:?}", node.name(), node.label()));
            node.children().for_each(|child| expected(child, None, is_valid, words));
            words.push("end None".into());
        }
    }
    fn actual(
        node: Node<'_, &Language>,
        field: Option<&str>,
        is_valid: bool,
        words: &mut Vec<String>,
    ) {
        let field = node.field_name().or(field);
        match node.kind() {
            Kind::Skipped(_) | Kind::Error => {}
            Kind::Node(_) if node.label().is_none() => {
                node.children().for_each(|child| actual(child, field, is_valid, words));
            }
            _ => {
                // The root also covers the skipped text at both ends.
                let tokens = || node.tokens().filter(|it| !matches!(it.kind(), Kind::Skipped(_)));
                let ends = tokens().next().zip(tokens().next_back());
                let range = ends.map(|(first, last)| first.range().start..last.range().end);
                let range = range.filter(|it| is_valid && !it.is_empty());
                let name = node.rule_name().or(node.kind_name()).unwrap();
                words.push(format!("{name} {:?} {range:?} {field:?}", node.label_name()));
                node.children().for_each(|child| actual(child, None, is_valid, words));
                words.push("end None".into());
            }
        }
    }
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    actual(tree.root(), None, is_valid, &mut ours);
    expected(cst.root(), None, is_valid, &mut theirs);
    assert_eq!(ours.len(), theirs.len(), "{cst}");
    for (ours, theirs) in ours.iter().zip(&theirs) {
        let known = theirs.strip_suffix("Some(\"?\")").unwrap_or(theirs);
        assert!(ours.starts_with(known), "{ours} is not {theirs} in {cst}");
    }
}
