//! Random text for terminals, checked against the grammar's own lexer.

use gazelle_runtime::dynamic::Language;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::Rng;
use crate::grammar::lexicon::Owner;
use crate::grammar::{Grammar, TerminalId};
use crate::index::IndexVec;
use crate::lexer::{Fragments, parse_pattern};

/// The tries to find a first text for a terminal, where other patterns take most of its texts.
const FIRST_TRIES: usize = 200;
const LATER_TRIES: usize = 4;
/// Past this many bytes nothing repeats more than it must, so nested repetitions end.
const LONG: usize = 24;

pub(super) struct Speller {
    /// Each terminal's spellings as one pattern, with one text that is known to lex as it.
    patterns: IndexVec<TerminalId, Option<(Hir, String)>>,
    /// For a terminal that has no text of its own, those with a text that fall back to it.
    stand_ins: IndexVec<TerminalId, Vec<TerminalId>>,
    /// What may stand between tokens, the best first.
    gaps: Vec<String>,
}

impl Speller {
    pub fn new(grammar: &Grammar, language: &Language, rng: &mut Rng) -> Self {
        let fragments = Fragments::new(&grammar.lexicon.fragments).unwrap_or_default();
        let patterns = grammar.terminals.iter().map(|(id, terminal)| {
            let parsed = terminal
                .spellings
                .iter()
                .filter_map(|it| parse_pattern(&it.pattern, &fragments).ok());
            let hir = terminal
                .pattern
                .as_ref()
                .map(|_| Hir::alternation(parsed.map(|it| it.hir).collect()))?;
            let text = winning_text(&hir, id, language, FIRST_TRIES, rng)?;
            Some((hir, text))
        });
        let patterns: IndexVec<TerminalId, _> = patterns.collect();
        let mut stand_ins = IndexVec::filled(patterns.len(), Vec::new());
        for id in patterns.ids().filter(|&id| patterns[id].is_some()) {
            // Further down the chain, the next terminal with a text is as good a stand-in.
            for target in grammar.fallbacks(id).take_while(|&target| patterns[target].is_none()) {
                stand_ins[target].push(id);
            }
        }
        let mut gaps: Vec<String> = [" ", "\t", "", "\n"].map(String::from).into();
        let skips =
            grammar.lexicon.spellings.iter().filter(|it| matches!(it.owner, Owner::Skip(_)));
        gaps.extend(
            skips.filter_map(|it| {
                text(&parse_pattern(&it.written.pattern, &fragments).ok()?.hir, rng)
            }),
        );
        gaps.retain(|gap| language.lex(gap).next().is_none());
        Self { patterns, stand_ins, gaps }
    }

    pub fn can_spell(&self, terminal: TerminalId) -> bool {
        self.patterns[terminal].is_some() || !self.stand_ins[terminal].is_empty()
    }

    /// The terminal whose text is written for `terminal`: a stand-in if it needs one, or itself.
    pub fn lexeme(&self, terminal: TerminalId, rng: &mut Rng) -> TerminalId {
        match &self.stand_ins[terminal][..] {
            [] => terminal,
            stand_ins => stand_ins[rng.below(stand_ins.len())],
        }
    }

    pub fn spell(
        &self,
        terminal: TerminalId,
        language: &Language,
        rng: &mut Rng,
    ) -> Option<String> {
        let (hir, known) = self.patterns[terminal].as_ref()?;
        winning_text(hir, terminal, language, LATER_TRIES, rng).or_else(|| Some(known.clone()))
    }

    /// One text that lexes to exactly these terminals with these texts.
    pub fn join(
        &self,
        terminals: &[TerminalId],
        texts: &[&str],
        language: &Language,
    ) -> Option<String> {
        self.gaps.iter().map(|gap| texts.join(gap)).find(|whole| {
            let wanted = terminals.iter().copied().zip(texts.iter().copied()).map(Some);
            lexed(language, whole).take(texts.len() + 1).eq(wanted)
        })
    }
}

fn lexed<'t>(
    language: &Language,
    text: &'t str,
) -> impl Iterator<Item = Option<(TerminalId, &'t str)>> {
    language.lex(text).map(|lexeme| lexeme.ok().map(|lexeme| (lexeme.kind, lexeme.text)))
}

fn winning_text(
    hir: &Hir,
    terminal: TerminalId,
    language: &Language,
    tries: usize,
    rng: &mut Rng,
) -> Option<String> {
    (0..tries)
        .filter_map(|_| text(hir, rng))
        .find(|text| lexed(language, text).next() == Some(Some((terminal, text))))
}

pub(super) fn text(hir: &Hir, rng: &mut Rng) -> Option<String> {
    let mut text = String::new();
    write(hir, rng, &mut text).map(|()| text)
}

fn write(hir: &Hir, rng: &mut Rng, text: &mut String) -> Option<()> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => {}
        HirKind::Literal(literal) => *text += str::from_utf8(&literal.0).ok()?,
        HirKind::Class(class) => text.push(character(class, rng)?),
        HirKind::Capture(capture) => write(&capture.sub, rng, text)?,
        HirKind::Concat(parts) => parts.iter().try_for_each(|part| write(part, rng, text))?,
        HirKind::Alternation(parts) => write(rng.pick(parts)?, rng, text)?,
        HirKind::Repetition(repetition) => {
            // What may be empty need not be written at all, however often it is required.
            let may_be_empty = repetition.sub.properties().minimum_len() == Some(0);
            let least = if may_be_empty { 0 } else { repetition.min };
            for count in 0..repetition.max.unwrap_or(u32::MAX) {
                let before = text.len();
                if count >= least && (before > LONG || rng.one_in(2)) {
                    break;
                }
                write(&repetition.sub, rng, text)?;
                if text.len() == before {
                    break;
                }
            }
        }
    }
    Some(())
}

/// Mostly printable ASCII, so that sentences can be read and stay on one line.
fn character(class: &Class, rng: &mut Rng) -> Option<char> {
    let ranges: Vec<(char, char)> = match class {
        Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect(),
        Class::Bytes(class) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).collect()
        }
    };
    let ascii = ranges.iter().take_while(|(start, _)| start.is_ascii());
    let printable: Vec<char> =
        ascii.flat_map(|&(start, end)| start.max(' ')..=end.min('~')).collect();
    let &(start, end) = rng.pick(&ranges)?;
    let any = (start..=end).nth(rng.below((start..=end).count()))?;
    // Now and then a letter from elsewhere, but never in place of one case of an ASCII letter.
    let is_welcome = any.is_alphanumeric() && printable.len() > 2 && rng.one_in(32);
    if is_welcome { Some(any) } else { rng.pick(&printable).copied().or(Some(any)) }
}
