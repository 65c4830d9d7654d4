//! What `parse --format json` prints: one line for each input. Scripts read it, so keys may be
//! added but never changed.
//!
//! Serde would recurse once for each level of a tree, and a long list can be a very deep tree. So a
//! value that holds nodes is serialised without them, and they are written into the gap as the tree
//! is walked. For example, `{"rule":"e","label":"n","children":[]}` is cut before its `]}`, and
//! that ending is written once the children have been.

use std::io::{self, Write};

use gazelle_runtime::dynamic::{Cst, CstNode, Visit};
use gazelle_runtime::{RepairStep, RepairedError};
use serde::Serialize;

/// The line for an input that was refused.
#[derive(Serialize)]
struct Refused<'a> {
    error: Error<'a>,
}

/// The line for an input that was accepted, or was read to its end under `--recover`.
#[derive(Serialize)]
struct Accepted<'a> {
    /// The gap for the root [`Rule`], which must be the first key. It stays `null` if recovery could
    /// not complete the input.
    tree: (),
    /// Present only under `--recover`.
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<Vec<Repaired<'a>>>,
}

/// The line for an input that was accepted under `--all`.
#[derive(Serialize)]
struct All {
    /// The count stops at 2^63.
    parses: u64,
    /// The gap for the root [`Rule`]s of the first ten parses, which must be the last key.
    trees: [(); 0],
}

#[derive(Serialize)]
struct Rule<'a> {
    /// Present only if it belongs to a named field of its parent.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<&'a str>,
    rule: &'a str,
    label: Option<&'a str>,
    /// The gap for a list of [`Rule`]s and [`Token`]s, which must be the last key.
    children: [(); 0],
}

#[derive(Serialize)]
struct Token<'a> {
    /// Present only if it belongs to a named field of its parent.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<&'a str>,
    terminal: &'a str,
    text: &'a str,
    /// Present only if recovery made the token up.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    inserted: bool,
}

#[derive(Serialize)]
pub struct Error<'a> {
    /// The number of tokens before the error.
    pub at: usize,
    /// The refused terminal: `$` for the end of input, and `null` for text that does not lex.
    pub found: Option<&'a str>,
    pub expected: Vec<&'a str>,
    pub message: &'a str,
    pub line: usize,
    pub column: usize,
}

#[derive(Serialize)]
pub struct Repaired<'a> {
    #[serde(flatten)]
    error: Error<'a>,
    /// A kind of step that this format does not know is `null`.
    repair: Vec<Option<Step<'a>>>,
    description: &'a str,
}

/// A step of a repair, written as `{"insert": "SEMI"}`.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Step<'a> {
    Insert(&'a str),
    Delete(&'a str),
    Shift(&'a str),
    Pop(&'a str),
}

impl<'a> Repaired<'a> {
    pub fn new(error: Error<'a>, repaired: &'a RepairedError) -> Self {
        let steps = repaired.repair().iter().map(|step| match step {
            RepairStep::Insert(name) => Some(Step::Insert(name)),
            RepairStep::Delete(name) => Some(Step::Delete(name)),
            RepairStep::Shift(name) => Some(Step::Shift(name)),
            RepairStep::Pop(name) => Some(Step::Pop(name)),
            _ => None,
        });
        Self { error, repair: steps.collect(), description: repaired.description() }
    }
}

pub fn write_refused(out: &mut impl Write, error: Error<'_>) -> io::Result<()> {
    serde_json::to_writer(&mut *out, &Refused { error })?;
    writeln!(out)
}

pub fn write_accepted<'t>(
    out: &mut impl Write,
    tree: Option<&Cst<'_>>,
    text_of: impl Fn(CstNode<'_>) -> &'t str,
    errors: Option<Vec<Repaired<'_>>>,
) -> io::Result<()> {
    let line = serde_json::to_string(&Accepted { tree: (), errors })?;
    let Some(tree) = tree else { return writeln!(out, "{line}") };
    let (before, after) = line.split_once("null").expect("the gap is the first value");
    out.write_all(before.as_bytes())?;
    write_tree(out, tree, text_of)?;
    writeln!(out, "{after}")
}

pub fn write_all<'t>(
    out: &mut impl Write,
    parses: u64,
    trees: &[Cst<'_>],
    text_of: impl Fn(CstNode<'_>) -> &'t str,
) -> io::Result<()> {
    let line = serde_json::to_string(&All { parses, trees: [] })?;
    let (before, after) = line.split_at(line.rfind(']').expect("the gap is the last value"));
    out.write_all(before.as_bytes())?;
    for (index, tree) in trees.iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        write_tree(out, tree, &text_of)?;
    }
    writeln!(out, "{after}")
}

fn write_tree<'t>(
    out: &mut impl Write,
    tree: &Cst<'_>,
    text_of: impl Fn(CstNode<'_>) -> &'t str,
) -> io::Result<()> {
    const END_OF_RULE: &[u8] = b"]}";
    let mut follows_sibling = false;
    for visit in tree.root().walk() {
        if follows_sibling && !matches!(visit, Visit::Leave(_)) {
            out.write_all(b",")?;
        }
        match visit {
            Visit::Enter(node) => {
                let rule = Rule {
                    field: node.field_name(),
                    rule: node.name(),
                    label: node.label(),
                    children: [],
                };
                let rule = serde_json::to_vec(&rule)?;
                out.write_all(rule.strip_suffix(END_OF_RULE).expect("the gap is the last value"))?;
            }
            Visit::Token(node) => {
                let inserted = node.range().is_empty();
                let token = Token {
                    field: node.field_name(),
                    terminal: node.name(),
                    text: text_of(node),
                    inserted,
                };
                serde_json::to_writer(&mut *out, &token)?;
            }
            Visit::Leave(_) => out.write_all(END_OF_RULE)?,
        }
        follows_sibling = !matches!(visit, Visit::Enter(_));
    }
    Ok(())
}
