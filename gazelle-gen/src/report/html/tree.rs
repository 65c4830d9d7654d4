//! The derivation of a conflict's example, as a tree in SVG with its leaves in one row.

use std::fmt::{Result, Write};

use super::{Escaped, anchor};
use crate::explain::Derivation;
use crate::grammar::{Grammar, RuleKind, Symbol};

/// A larger derivation is shown as a row of symbols.
const MOST_NODES: usize = 400;
// In pixels.
const CHARACTER: usize = 8;
const GAP: usize = 16;
const LEVEL: usize = 40;

struct Vertex {
    /// The dot has none.
    symbol: Option<Symbol>,
    parent: Option<usize>,
    /// Its place in the bottom row, unless it has children.
    column: Option<(usize, usize)>,
    /// The conflict's action is taken in it.
    is_focus: bool,
}

pub(super) fn write(grammar: &Grammar, derivation: &Derivation, out: &mut String) -> Result {
    if derivation.symbols.len() + derivation.groups.len() > MOST_NODES {
        let row = grammar.show_all(&derivation.symbols, Some(derivation.dot));
        return write!(out, "<code>{}</code>", Escaped(&row));
    }
    let vertices = vertices(grammar, derivation);
    let label = |vertex: &Vertex| match vertex.symbol {
        Some(Symbol::Rule(rule)) if grammar.rules[rule].kind == RuleKind::Goal => "start",
        Some(symbol) => grammar.show(symbol),
        None => "•",
    };
    let width_of = |vertex: &Vertex| label(vertex).chars().count() * CHARACTER + GAP;

    // A column is as wide as the widest label above it that could meet a neighbour's.
    let mut widths: Vec<usize> = vec![0; vertices.len()];
    let mut row: Vec<usize> =
        (0..vertices.len()).filter(|&i| vertices[i].column.is_some()).collect();
    row.sort_by_key(|&index| vertices[index].column);
    let ancestors = |index: usize| std::iter::successors(Some(index), |&at| vertices[at].parent);
    let mut leaves = vec![0; vertices.len()];
    let is_dot = |leaf: usize| vertices[leaf].symbol.is_none();
    let symbols = row.iter().copied().filter(|&leaf| !is_dot(leaf));
    symbols.flat_map(ancestors).for_each(|index| leaves[index] += 1);
    for &leaf in &row {
        // The dot makes room only for the rules that have nothing else under them.
        let above = ancestors(leaf).filter(|&index| !is_dot(leaf) || leaves[index] == 0);
        let shares = above.map(|index| width_of(&vertices[index]).div_ceil(leaves[index].max(1)));
        widths[leaf] = shares.max().unwrap_or(0);
    }
    let (mut spans, mut heights) = (vec![(usize::MAX, 0); vertices.len()], vec![0; vertices.len()]);
    let mut width = 0;
    for &leaf in &row {
        for (height, index) in ancestors(leaf).enumerate() {
            spans[index] = (spans[index].0.min(width), width + widths[leaf]);
            heights[index] = height.max(heights[index]);
        }
        width += widths[leaf];
    }
    let top = heights.iter().copied().max().unwrap_or(0);
    let place = |index: usize| {
        (spans[index].0.midpoint(spans[index].1), (top - heights[index]) * LEVEL + GAP)
    };

    write!(out, "<svg class=\"tree\" width=\"{width}\" height=\"{}\">", top * LEVEL + 2 * GAP)?;
    for (index, vertex) in vertices.iter().enumerate() {
        let (x, y) = place(index);
        if let Some(parent) = vertex.parent.filter(|_| vertex.symbol.is_some()) {
            // The bend keeps a long edge clear of the labels between its ends.
            let (from_x, from_y) = place(parent);
            let (start, bend, end) = (from_y + 5, from_y + LEVEL - 14, y - 14);
            write!(out, "<path d=\"M{from_x} {start}L{x} {bend}V{end}\"/>")?;
        }
        let class = if vertex.is_focus { " class=\"focus\"" } else { "" };
        let text = format!("<text x=\"{x}\" y=\"{y}\"{class}>{}</text>", Escaped(label(vertex)));
        match vertex.symbol.and_then(|symbol| anchor(grammar, symbol)) {
            Some(id) => write!(out, "<a href=\"#{id}\">{text}</a>")?,
            None => out.push_str(&text),
        }
    }
    write!(out, "</svg>")
}

/// The groups, then the leaves, then the dot.
fn vertices(grammar: &Grammar, derivation: &Derivation) -> Vec<Vertex> {
    let (groups, focus) = (&derivation.groups, derivation.around_dot.first().copied());
    let mut vertices = Vec::new();
    for (index, (production, leaves)) in groups.iter().enumerate() {
        let symbol = Symbol::Rule(grammar.productions[*production].rule);
        let parent = (index + 1..groups.len()).find(|&outer| {
            let (production, around) = &groups[outer];
            (around.start <= leaves.start && leaves.end <= around.end)
                && grammar.productions[*production].symbols.contains(&symbol)
        });
        let (column, is_focus) = (Some((leaves.start, index)), focus == Some(index));
        vertices.push(Vertex { symbol: Some(symbol), parent, column, is_focus });
    }
    for (index, &symbol) in derivation.symbols.iter().enumerate() {
        let parent = groups.iter().position(|(_, leaves)| leaves.contains(&index));
        let column = Some((index, usize::MAX));
        vertices.push(Vertex { symbol: Some(symbol), parent, column, is_focus: false });
    }
    let column = Some((derivation.dot, focus.unwrap_or(0)));
    vertices.push(Vertex { symbol: None, parent: focus, column, is_focus: true });
    for index in 0..vertices.len() {
        if let Some(parent) = vertices[index].parent {
            vertices[parent].column = None;
        }
    }
    vertices
}
