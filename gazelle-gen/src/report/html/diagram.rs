//! Railroad diagrams of rules. Sugar is drawn in place, as bypasses and loops, and a named
//! field as a frame.

use std::fmt::{Result, Write};

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat,
    Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::anchor;
use crate::grammar::{Alternative, Grammar, Rule, RuleKind, Symbol};

/// In pixels. A longer alternative goes on in another row.
const ROW_WIDTH: i64 = 760;

type Track = Box<dyn Node>;

pub(super) fn write(grammar: &Grammar, rule: &Rule, out: &mut String) -> Result {
    let alternatives = rule.alternatives.iter().map(|&id| rows(grammar, &grammar.alternatives[id]));
    let choice = Choice::new(alternatives.collect());
    let track: Vec<Track> = vec![Box::new(SimpleStart), Box::new(choice), Box::new(SimpleEnd)];
    let mut diagram = Diagram::new(Sequence::new(track));
    let size = diagram.compute_geometry();
    diagram.attr("width".into()).or_insert(size.width.to_string());
    diagram.attr("height".into()).or_insert(size.height.to_string());
    writeln!(out, "<div class=\"diagram\">{diagram}</div>")
}

fn rows(grammar: &Grammar, alternative: &Alternative) -> Track {
    let (mut rows, mut row, mut width) = (Vec::new(), Vec::new(), 0);
    for (position, &symbol) in alternative.symbols.iter().enumerate() {
        let mut track = track(grammar, symbol);
        if let Some(name) = alternative.field_name(position) {
            track = Box::new(LabeledBox::new(track, Comment::new(name.into())));
        }
        let own = track.compute_geometry().width;
        if width + own > ROW_WIDTH && !row.is_empty() {
            rows.push(Sequence::new(std::mem::take(&mut row)));
            width = 0;
        }
        width += own;
        row.push(track);
    }
    match (rows.is_empty(), row.is_empty()) {
        (_, true) => Box::new(Empty),
        (true, _) => Box::new(Sequence::new(row)),
        _ => Box::new(Stack::new(rows.into_iter().chain([Sequence::new(row)]).collect())),
    }
}

fn track(grammar: &Grammar, symbol: Symbol) -> Track {
    let (inner, shown) = (|symbol| track(grammar, symbol), grammar.show(symbol).to_string());
    let plain: Track = match symbol {
        Symbol::Terminal(_) => Box::new(Terminal::new(shown)),
        Symbol::Rule(rule) => match grammar.rules[rule].kind {
            RuleKind::Written | RuleKind::Goal => Box::new(NonTerminal::new(shown)),
            RuleKind::Optional(item) => Box::new(Optional::new(inner(item))),
            RuleKind::Star(item) => Box::new(Optional::new(Repeat::new(inner(item), Empty))),
            RuleKind::Plus(item) => Box::new(Repeat::new(inner(item), Empty)),
            RuleKind::Separated(item, by) => Box::new(Repeat::new(inner(item), inner(by))),
            RuleKind::List(item, by, form) => {
                let mut list: Vec<Track> = vec![Box::new(Repeat::new(inner(item), inner(by)))];
                if form.allows_trailing() {
                    list.push(Box::new(Optional::new(inner(by))));
                }
                let list = Sequence::new(list);
                if form.allows_empty() { Box::new(Optional::new(list)) } else { Box::new(list) }
            }
            RuleKind::Group(ref symbols) => {
                Box::new(Sequence::new(symbols.iter().copied().map(inner).collect()))
            }
        },
    };
    match anchor(grammar, symbol) {
        Some(id) => Box::new(Link::new(plain, format!("#{id}"))),
        None => plain,
    }
}
