//! What `parse --format json` prints: one line for each input. Scripts read it, so keys may be
//! added but never changed.
//!
//! Serde would recurse once for each level of a tree, and a long list can be a very deep tree. So a
//! value that holds nodes is serialised without them, and they are written into the gap as the tree
//! is walked. For example, `{"rule":"e","label":"n","children":[]}` is cut before its `]}`, and
//! that ending is written once the children have been.

use std::io::{self, Write};
use std::ops::Range;

use gazelle_runtime::dynamic::{Cst, CstNode, Visit};
use gazelle_runtime::{RepairStep, RepairedError};
use gazelle_syntax::{Kind, WalkEvent};
use serde::Serialize;

use super::{SyntaxNode, SyntaxTree};

/// What follows the gap for a node's children.
const END_OF_NODE: &[u8] = b"]}";

/// The line for an input that was refused.
#[derive(Serialize)]
struct Refused<'a> {
    error: Error<'a>,
}

/// The line for an input that was accepted, or was read to its end under `--recover` or `--syntax`.
#[derive(Serialize)]
struct Accepted<'a> {
    /// The gap for the root [`Rule`], which must be the first key. It stays `null` if recovery could
    /// not complete the input.
    tree: (),
    /// Present only under `--recover` and `--syntax`.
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
    /// Present only under `--syntax`.
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<Bytes>,
    /// The gap for a list of [`Rule`]s and [`Token`]s, which must be the last key. Under `--syntax`
    /// the list also has [`Skipped`], [`SetAside`] and [`Unrecognised`] values.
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
    /// Present only under `--syntax`.
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<Bytes>,
}

/// A leaf of skipped text.
#[derive(Serialize)]
struct Skipped<'a> {
    /// The name from `skip NAME = …`, or else `null`.
    skipped: Option<&'a str>,
    text: &'a str,
    range: Bytes,
}

/// A node that holds what recovery has deleted or popped, or that stands for `error` in a rule.
#[derive(Serialize)]
struct SetAside<'a> {
    /// Present only if it belongs to a named field of its parent.
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<&'a str>,
    /// Always `true`.
    error: bool,
    range: Bytes,
    /// The same gap as that of a [`Rule`].
    children: [(); 0],
}

/// A leaf of text that did not lex.
#[derive(Serialize)]
struct Unrecognised<'a> {
    /// Always `true`.
    error: bool,
    text: &'a str,
    range: Bytes,
}

/// A range of bytes in the input, written as `[start, end]`.
#[derive(Serialize)]
pub struct Bytes(usize, usize);

impl From<Range<usize>> for Bytes {
    fn from(range: Range<usize>) -> Self {
        Self(range.start, range.end)
    }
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
    /// Present only under `--syntax`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<Bytes>,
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
    inserted: &[bool],
    text_of: impl Fn(CstNode<'_>) -> &'t str,
    errors: Option<Vec<Repaired<'_>>>,
) -> io::Result<()> {
    write_around_tree(out, errors, |out| match tree {
        Some(tree) => write_tree(out, tree, inserted, text_of),
        None => out.write_all(b"null"),
    })
}

pub fn write_syntax(
    out: &mut impl Write,
    tree: &SyntaxTree<'_>,
    text: &str,
    errors: Vec<Repaired<'_>>,
) -> io::Result<()> {
    write_around_tree(out, Some(errors), |out| write_syntax_tree(out, tree, text))
}

fn write_around_tree<W: Write>(
    out: &mut W,
    errors: Option<Vec<Repaired<'_>>>,
    fill_gap: impl FnOnce(&mut W) -> io::Result<()>,
) -> io::Result<()> {
    let line = serde_json::to_string(&Accepted { tree: (), errors })?;
    let (before, after) = line.split_once("null").expect("the gap is the first value");
    out.write_all(before.as_bytes())?;
    fill_gap(out)?;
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
        write_tree(out, tree, &[], &text_of)?;
    }
    writeln!(out, "{after}")
}

/// `inserted` has a flag for each token, or is empty if none was inserted.
fn write_tree<'t>(
    out: &mut impl Write,
    tree: &Cst<'_>,
    inserted: &[bool],
    text_of: impl Fn(CstNode<'_>) -> &'t str,
) -> io::Result<()> {
    let (mut follows_sibling, mut flags) = (false, inserted.iter());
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
                    range: None,
                    children: [],
                };
                write_up_to_children(out, &rule)?;
            }
            Visit::Token(node) => {
                let inserted = flags.next() == Some(&true);
                let token = Token {
                    field: node.field_name(),
                    terminal: node.name(),
                    text: text_of(node),
                    inserted,
                    range: None,
                };
                write_leaf(out, &token)?;
            }
            Visit::Leave(_) => out.write_all(END_OF_NODE)?,
        }
        follows_sibling = !matches!(visit, Visit::Enter(_));
    }
    Ok(())
}

fn write_syntax_tree(out: &mut impl Write, tree: &SyntaxTree<'_>, text: &str) -> io::Result<()> {
    let mut follows_sibling = false;
    for event in tree.root().walk() {
        match event {
            WalkEvent::Enter(node) => {
                if follows_sibling {
                    out.write_all(b",")?;
                }
                write_syntax_node(out, node, &text[node.range()])?;
            }
            WalkEvent::Leave(node) if node.is_leaf() => {}
            WalkEvent::Leave(_) => out.write_all(END_OF_NODE)?,
        }
        follows_sibling = matches!(event, WalkEvent::Leave(_));
    }
    Ok(())
}

/// Writes a whole leaf, or a node up to its children. `text` is what it covers.
fn write_syntax_node(out: &mut impl Write, node: SyntaxNode<'_>, text: &str) -> io::Result<()> {
    let (field, name, range) = (node.field_name(), node.kind_name(), node.range().into());
    match node.kind() {
        Kind::Node(_) => {
            let (rule, label) = (node.rule_name().unwrap_or_default(), node.label_name());
            write_up_to_children(
                out,
                &Rule { field, rule, label, range: Some(range), children: [] },
            )
        }
        Kind::Token(_) => {
            let (terminal, inserted) = (name.unwrap_or_default(), node.is_missing());
            write_leaf(out, &Token { field, terminal, text, inserted, range: Some(range) })
        }
        Kind::Skipped(_) => write_leaf(out, &Skipped { skipped: name, text, range }),
        Kind::Error if node.is_leaf() => {
            write_leaf(out, &Unrecognised { error: true, text, range })
        }
        Kind::Error => {
            write_up_to_children(out, &SetAside { field, error: true, range, children: [] })
        }
    }
}

fn write_leaf(out: &mut impl Write, leaf: &impl Serialize) -> io::Result<()> {
    Ok(serde_json::to_writer(out, leaf)?)
}

fn write_up_to_children(out: &mut impl Write, node: &impl Serialize) -> io::Result<()> {
    let node = serde_json::to_vec(node)?;
    out.write_all(node.strip_suffix(END_OF_NODE).expect("the gap is the last value"))
}
