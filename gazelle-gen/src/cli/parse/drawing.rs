//! A tree as an indented outline, or as a graph for Graphviz. Neither recurses, so any depth can be
//! drawn.

use std::io::{self, Write};

/// Deeper nodes give their depth as a number, or the output would grow with its square.
const DEEPEST_INDENT: usize = 60;
/// The most characters of a caption that a graph shows.
const LONGEST_LABEL: usize = 200;

/// One step of a walk through a tree. The strings are captions, of one line each.
pub enum Step {
    Enter(String),
    Leaf(String),
    /// The end of the latest node that was entered and has not been left.
    Leave,
}

pub fn outline(out: &mut impl Write, steps: impl Iterator<Item = Step>) -> io::Result<()> {
    let mut depth = 0;
    for step in steps {
        let (Step::Enter(caption) | Step::Leaf(caption)) = &step else {
            depth -= 1;
            continue;
        };
        let number = if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { String::new() };
        writeln!(out, "{:indent$}{number}{caption}", "", indent = 2 * depth.min(DEEPEST_INDENT))?;
        depth += usize::from(matches!(step, Step::Enter(_)));
    }
    Ok(())
}

pub fn dot(out: &mut impl Write, steps: impl Iterator<Item = Step>) -> io::Result<()> {
    writeln!(out, "digraph tree {{\n  ordering=out;\n  node [fontname=\"monospace\"];")?;
    let mut parents = Vec::new();
    for (id, step) in steps.enumerate() {
        let (Step::Enter(caption) | Step::Leaf(caption)) = &step else {
            parents.pop();
            continue;
        };
        let is_leaf = matches!(step, Step::Leaf(_));
        let shape = if is_leaf { "box" } else { "plaintext" };
        let label: String = caption.chars().take(LONGEST_LABEL).collect();
        let label = label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        writeln!(out, "  n{id} [shape={shape}, label=\"{label}\"];")?;
        parents.last().map_or(Ok(()), |parent| writeln!(out, "  n{parent} -> n{id};"))?;
        parents.extend((!is_leaf).then_some(id));
    }
    writeln!(out, "}}")
}
