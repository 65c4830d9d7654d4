//! The ever larger ranges through which an editor expands a selection.

use gazelle_syntax::Kind;
use lsp_types::{Position, SelectionRange};

use crate::Node;
use crate::document::Document;

/// Each range is nested in the JSON of the one before it. A tree can have any depth, but serde
/// recurses on this nesting, and the JSON readers of clients refuse as few as 128 levels.
const MOST_RANGES: usize = 64;

/// The ranges of the leaf at `position` and of its ancestors. The last is the whole text.
pub fn selection_range(document: &Document, position: Position) -> SelectionRange {
    let offset = document.offset(position);
    let mut ranges = Vec::new();
    if let Some(leaf) = leaf_at(document, offset) {
        for node in leaf.ancestors() {
            // Nobody wants the white space around a comment, but each range must hold the position.
            let is_skipped = matches!(node.kind(), Kind::Skipped(_));
            let bytes = if is_skipped { document.trimmed(node.range()) } else { node.range() };
            let is_wanted = !bytes.is_empty() && (bytes.start..=bytes.end).contains(&offset);
            if is_wanted && ranges.last() != Some(&bytes) {
                ranges.push(bytes);
            }
            if ranges.len() == MOST_RANGES - 1 {
                break;
            }
        }
    }
    let whole = document.tree().root().range();
    ranges.pop_if(|last| *last == whole);
    let outermost = SelectionRange { range: document.range(whole), parent: None };
    ranges.into_iter().rfold(outermost, |parent, bytes| SelectionRange {
        range: document.range(bytes),
        parent: Some(Box::new(parent)),
    })
}

/// A position lies between two characters. This is the leaf of the one after it, unless that is
/// white space and the one before it is not.
fn leaf_at(document: &Document, offset: usize) -> Option<Node<'_>> {
    let (before, after) = document.text().split_at(offset);
    let is_visible = |character: char| !character.is_whitespace();
    let looks_back =
        after.is_empty() || (before.ends_with(is_visible) && !after.starts_with(is_visible));
    document.tree().token_at(if looks_back { offset.checked_sub(1)? } else { offset })
}
