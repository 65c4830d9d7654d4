//! The rule that lists keywords as names, and the edits that put it to use.
//!
//! An edit replaces one term of the author's text, so field names, marks and labels stay as they are.
//! The edits are then made to a copy of that text, to see whether they bring a conflict.

use std::collections::BTreeSet;

use crate::diagnostic::{Span, counted};
use crate::grammar::names::upper_camel;
use crate::grammar::{AlternativeId, Grammar, RuleKind, Symbol, TerminalId};
use crate::{Compiled, Settings, lr};

/// The column after which the rule in a help goes on in a new line.
const WIDTH: usize = 80;

/// A symbol of an alternative, by its position. It is the fallback, or sugar that holds it.
pub(super) type Position = (AlternativeId, usize);

pub(super) struct Remedy<'a> {
    pub compiled: &'a Compiled,
    /// The name of the new rule.
    pub rule: String,
    pub target: TerminalId,
    pub keywords: &'a BTreeSet<TerminalId>,
    pub places: &'a [Position],
}

impl Remedy<'_> {
    /// Where to use the rule, and what to write there.
    pub fn label(&self, place @ (id, at): Position) -> (Span, String) {
        let grammar = &self.compiled.grammar;
        let alternative = &grammar.alternatives[id];
        let (owner, target) =
            (&grammar.rules[alternative.rule], &grammar.terminals[self.target].name);
        if owner.kind != RuleKind::Written {
            let new = self.renamed(&owner.name);
            return (owner.span, format!("write `{new}` for each `{}`", owner.name));
        }
        match self.edit(place) {
            Some((span, text)) => (span, format!("write `{text}`")),
            None => (
                alternative.symbol_spans[at],
                format!("where this template is used, pass `{}` in place of `{target}`", self.rule),
            ),
        }
    }

    /// Gives the rule, and says what else changes with it. Trials are paid from `budget`, in states.
    pub fn help(&self, budget: &mut usize) -> String {
        const LATER: &str = "one token cannot tell the keyword from the name";
        let (mark, cost) = match self.added_conflicts("", budget) {
            Some(0) => ("", String::new()),
            None => (
                "",
                "\nif that brings a conflict, mark the keyword in this rule with `@fork`".into(),
            ),
            Some(_) if self.added_conflicts(" @fork", budget) == Some(0) => {
                (" @fork", format!("\n{LATER}, so without `@fork` there would be a conflict"))
            }
            Some(count) => {
                let conflicts = counted(count, "conflict");
                (
                    "",
                    format!(
                        "\nthat leaves {conflicts} to settle, since {LATER};\nif later tokens can, put a `@fork` where the message for the conflict says"
                    ),
                )
            }
        };
        let (terminals, node) = (&self.compiled.grammar.terminals, upper_camel(&self.rule));
        let loses_text = terminals[self.target].has_value
            && self.keywords.iter().any(|&it| !terminals[it].has_value);
        let text = if loses_text {
            ", where a keyword's variant has no text unless you declare the keyword with `: _`"
        } else {
            ""
        };
        let definition = self.definition(mark);
        format!(
            "add the rule `{definition}` and use it as shown{cost}\nits value is an `{node}`{text}"
        )
    }

    fn definition(&self, mark: &str) -> String {
        let grammar = &self.compiled.grammar;
        let mut definition =
            format!("inline {} = {}", self.rule, grammar.terminals[self.target].name);
        for &id in self.keywords {
            let is_full = definition.len() - definition.rfind('\n').unwrap_or(0) > WIDTH;
            let keyword = grammar.show(Symbol::Terminal(id));
            definition += &format!("{} | {keyword}{mark}", if is_full { "\n   " } else { "" });
        }
        definition + ";"
    }

    /// The term at a place in the author's text, and its replacement. There is none if the term gets
    /// the fallback from a template's argument.
    fn edit(&self, (id, at): Position) -> Option<(Span, String)> {
        let grammar = &self.compiled.grammar;
        let (alternative, source) = (&grammar.alternatives[id], grammar.source.text());
        let span = *alternative.symbol_spans.get(at)?;
        let prefix_end = alternative.prefix(at).and_then(|_| source[span.range()].find(':'));
        let old = source[span.range()][prefix_end.map_or(0, |colon| colon + 1)..].trim_start();
        let is_literal =
            matches!(alternative.symbols[at], Symbol::Terminal(_)) && old.starts_with(['"', '\'']);
        let new = if is_literal { self.rule.clone() } else { self.renamed(old) };
        (new != old).then(|| (span, alternative.show_prefix(at) + &new))
    }

    /// The edits for a place. For a place inside sugar, those are the edits of all its uses.
    fn edits(&self, place @ (id, _): Position) -> Option<Vec<(Span, String)>> {
        let grammar = &self.compiled.grammar;
        let owner = grammar.alternatives[id].rule;
        if grammar.rules[owner].kind == RuleKind::Written {
            return Some(vec![self.edit(place)?]);
        }
        let mut edits = Vec::new();
        for (user, alternative) in
            grammar.alternatives.iter().filter(|(_, it)| !it.symbol_spans.is_empty())
        {
            for (at, &symbol) in alternative.symbols.iter().enumerate() {
                if symbol == Symbol::Rule(owner) {
                    edits.push(self.edit((user, at))?);
                }
            }
        }
        Some(edits).filter(|edits| !edits.is_empty())
    }

    /// The conflicts that the remedy adds, with `mark` after each keyword, if that can be tried.
    fn added_conflicts(&self, mark: &str, budget: &mut usize) -> Option<usize> {
        let Compiled { grammar, automaton, settings, .. } = self.compiled;
        *budget = budget.checked_sub(automaton.split.dfa.len())?;
        let edits: Option<Vec<_>> = self.places.iter().map(|&place| self.edits(place)).collect();
        // The uses of a template share their text, and so their edits.
        let edits: BTreeSet<(Span, String)> = edits?.into_iter().flatten().collect();
        let mut text = grammar.source.text().to_string();
        for (span, new) in edits.iter().rev() {
            text.replace_range(span.range(), new);
        }
        let definition = self.definition(mark);
        let changed = Grammar::parse(&format!("{text}\n{definition}")).ok().or_else(|| {
            // The rules may be wrapped in `grammar Name { … }`.
            let (inside, after) = text.rsplit_once('}')?;
            Grammar::parse(&format!("{inside}\n{definition}}}{after}")).ok()
        })?;
        let max_states = 4 * automaton.split.dfa.len() + 1000;
        let settings = Settings { canonical: false, max_states, ..*settings };
        let (_, changed) = lr::build_writing_out(changed, &settings).ok()?;
        Some(changed.conflicts().len().saturating_sub(automaton.conflicts().len()))
    }

    /// The text of a term, with the new rule for each whole word that names the fallback.
    fn renamed(&self, term: &str) -> String {
        let old = &self.compiled.grammar.terminals[self.target].name;
        let ends_word = |character: char| !character.is_ascii_alphanumeric() && character != '_';
        let piece = |piece: &str| match piece.strip_prefix(old) {
            Some(rest) if rest.chars().all(ends_word) => format!("{}{rest}", self.rule),
            _ => piece.into(),
        };
        term.split_inclusive(ends_word).map(piece).collect()
    }
}
