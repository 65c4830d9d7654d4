//! The runs of lines that an editor can fold.
//!
//! A grammar does not say what is worth folding, so this goes by the shape of the tree. A node folds
//! if it spans lines and has a token of its own, such as a bracket or a keyword. That leaves out bare
//! lists of statements. Long tokens and runs of comments fold too.
//!
//! Editors fold whole lines, and want one fold at most to start on each. The innermost is kept:
//!
//! ```text
//! 0  call({        the first table folds lines 0 to 1, and the call is left out
//! 1      a,
//! 2  }, {          the second table folds lines 2 to 4
//! 3      b,
//! 4  })
//! ```

use std::{collections::BTreeMap, ops::Range};

use gazelle_syntax::Kind;
use lsp_types::{FoldingRange, FoldingRangeKind};

use crate::Node;
use crate::document::Document;

pub fn folding_ranges(document: &Document) -> Vec<FoldingRange> {
    let mut by_first_line = BTreeMap::new();
    let mut nodes = document.tree().root().preorder();
    while let Some(node) = nodes.next() {
        if is_skipped(&node) {
            if let Some(fold) = comments_from(document, node) {
                by_first_line.entry(fold.start_line).or_insert(fold);
            }
        } else if let Some(fold) = fold(document, extent(document, node), None) {
            // A node comes before those that it holds, so they replace it.
            if is_worth_folding(document, node) {
                by_first_line.insert(fold.start_line, fold);
            }
        } else if node != document.tree().root() {
            // It lies on one line, and so does all that it holds. The root also holds comments.
            nodes.skip_subtree();
        }
    }
    // Where one fold ends on the line on which another starts, that line goes to the later one.
    let folds = by_first_line.values().map(|fold| FoldingRange {
        end_line: fold.end_line - u32::from(by_first_line.contains_key(&fold.end_line)),
        ..fold.clone()
    });
    folds.filter(|fold| fold.start_line < fold.end_line).collect()
}

fn is_skipped(node: &Node<'_>) -> bool {
    matches!(node.kind(), Kind::Skipped(_))
}

fn is_worth_folding(document: &Document, node: Node<'_>) -> bool {
    // An indented block has only blank tokens, but so has a whole file that is a list of lines.
    let is_root = node == document.tree().root();
    let counts = |child: Node<'_>| {
        matches!(child.kind(), Kind::Token(_))
            && !(is_root && document.trimmed(child.range()).is_empty())
    };
    matches!(node.kind(), Kind::Token(_)) || node.children().any(counts)
}

/// The bytes that a node would fold.
fn extent(document: &Document, node: Node<'_>) -> Range<usize> {
    let mut bytes = node.range();
    if node == document.tree().root() {
        // Only the root starts or ends with skipped text.
        let mut parts = node.children().filter(|child| !is_skipped(child));
        let first = parts.next().map_or(0..0, |first| first.range());
        bytes = first.start..parts.next_back().map_or(first.end, |last| last.range().end);
    }
    // A line break at the end would reach into the next line. One at the start is kept, since it
    // makes an indented block fold under the line that introduces it.
    bytes.start..bytes.start + document.text()[bytes].trim_end().len()
}

/// The fold for the run of skipped text that starts with `leaf`, if one starts there.
fn comments_from(document: &Document, leaf: Node<'_>) -> Option<FoldingRange> {
    if leaf.prev_sibling().as_ref().is_some_and(is_skipped) {
        return None;
    }
    let last =
        std::iter::successors(Some(leaf), Node::next_sibling).take_while(is_skipped).last()?;
    let bytes = document.trimmed(leaf.range().start..last.range().end);
    fold(document, bytes, Some(FoldingRangeKind::Comment))
}

/// There is none if the bytes lie on one line.
fn fold(
    document: &Document,
    bytes: Range<usize>,
    kind: Option<FoldingRangeKind>,
) -> Option<FoldingRange> {
    let lsp_types::Range { start, end } = document.range(bytes);
    let (start_line, end_line) = (start.line, end.line);
    (start_line < end_line).then(|| FoldingRange {
        start_line,
        end_line,
        kind,
        ..Default::default()
    })
}
