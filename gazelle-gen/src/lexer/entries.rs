//! A grammar's spellings as the entries that compete in the lexer's DFA.

use gazelle_runtime::dynamic::LoadedRules;
use gazelle_runtime::format2::{Ahead, Candidate, Closer, Effect, Mode, ModeId, Outcome, Slice};
use regex_syntax::hir::Hir;

use super::fragments::Fragments;
use super::patterns::{self, Follower};
use super::{PatternId, until};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::lexicon::{Owner, Spelling};
use crate::grammar::{Grammar, TerminalId};
use crate::index::{IndexVec, Map, Set};
use crate::limits;
use crate::syntax::spelling::Action;
use crate::syntax::{Pattern, PatternKind};

#[derive(Clone)]
pub(super) struct LexerEntry<'g> {
    pub pattern: &'g Pattern,
    pub fragments: &'g Fragments<'g>,
    pub hir: Hir,
    pub mode: ModeId,
    pub needs_line_start: bool,
    pub candidate: Candidate,
    /// Whether it has an `until` whose closer ends in `\n`.
    pub has_line_break_as_closer: bool,
    /// What messages call it.
    pub name: String,
    pub declaration: Span,
    /// Whether the author wrote it. The others serve `layout` and `nested`.
    pub is_written: bool,
}

impl LexerEntry<'_> {
    pub fn terminal(&self) -> Option<TerminalId> {
        if let Effect::Token(id) = self.candidate.effect { Some(id) } else { None }
    }

    pub fn is_opener(&self) -> bool {
        self.candidate.closer.is_some()
    }

    /// Whether it takes part wherever its pattern matches.
    pub fn is_unconditional(&self) -> bool {
        self.candidate.ahead == Ahead::Any && !self.candidate.is_contextual
    }
}

/// The entries, literals first and otherwise in the order of the text, and the rules that they refer
/// to. Those rules have no candidates yet, and their modes have no states.
pub(super) fn entries<'g>(
    grammar: &'g Grammar,
    fragments: &'g Fragments<'g>,
) -> Result<(IndexVec<PatternId, LexerEntry<'g>>, LoadedRules), Vec<Diagnostic>> {
    let lexicon = &grammar.lexicon;
    let mut maker = Maker {
        grammar,
        rules: LoadedRules::default(),
        texts: Map::default(),
        classes: Map::default(),
        skip_names: lexicon.skip_names(),
    };
    maker.rules.terminal_count = grammar.terminals.len();
    maker.rules.layout = lexicon.layout.map(|ids| ids.map(|id| Outcome::new(id.index())));
    let pushed_by_skips: Vec<_> = lexicon
        .spellings
        .iter()
        .filter(|it| matches!(it.owner, Owner::Skip(_)))
        .map(|it| it.change)
        .collect();
    for (id, mode) in lexicon.modes.iter() {
        let is_named = pushed_by_skips.contains(&gazelle_runtime::format2::ModeChange::Push(id));
        let name = if id == ModeId::MAIN { "text".into() } else { noun(&mode.name) };
        let noun = if is_named { maker.text(&name) } else { Slice::default() };
        maker.rules.modes.push(Mode::starting_in(0).with_noun(noun));
    }

    let mut spellings: Vec<&Spelling> = lexicon.spellings.iter().collect();
    spellings.sort_by_key(|Spelling { owner, written, .. }| {
        (
            *owner != Owner::LineBreak,
            written.pattern.kind == PatternKind::Regex,
            written.pattern.span,
        )
    });
    let (mut entries, mut errors) = (IndexVec::default(), Vec::new());
    for spelling in spellings {
        match maker.entry(spelling, fragments) {
            Ok(entry) => {
                let counter = maker.counter(&entry);
                entries.push(entry);
                counter.into_iter().for_each(|counter| _ = entries.push(counter));
            }
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok((entries, maker.rules)) } else { Err(errors) }
}

pub(super) fn report_unused_fragments(grammar: &Grammar, messages: &mut Vec<Diagnostic>) {
    let (spellings, fragments) = (&grammar.lexicon.spellings, &grammar.lexicon.fragments);
    let patterns = (spellings.iter().map(|it| &it.written.pattern))
        .chain(fragments.iter().map(|it| &it.pattern));
    let uses = patterns.filter(|_| !fragments.is_empty()).flat_map(patterns::fragments_used);
    let used: Set<&str> = uses.map(|(name, _)| name).collect();
    for name in fragments.iter().map(|it| &it.name).filter(|name| !used.contains(&*name.text)) {
        let warning = Diagnostic::warning(format!("the fragment `{}` is never used", name.text));
        messages.push(
            warning.at(name.span).help(format!("use it as `(?&{})`, or remove it", name.text)),
        );
    }
}

/// A name in the words of a message: `RAW_STRING` is a "raw string".
fn noun(name: &str) -> String {
    name.trim_matches('_').replace('_', " ").to_lowercase()
}

struct Maker<'g> {
    grammar: &'g Grammar,
    rules: LoadedRules,
    texts: Map<String, Slice>,
    classes: Map<Vec<(char, char)>, Slice>,
    skip_names: Vec<&'g str>,
}

impl<'g> Maker<'g> {
    fn entry(
        &mut self,
        spelling: &'g Spelling,
        fragments: &'g Fragments<'g>,
    ) -> Result<LexerEntry<'g>, Diagnostic> {
        let Spelling { owner, written, .. } = spelling;
        let (pattern, parsed) = (&written.pattern, patterns::parse(&written.pattern, fragments)?);
        let (effect, name, declaration) = match (owner, &written.action) {
            (&Owner::Terminal(id), _) => {
                let terminal = &self.grammar.terminals[id];
                let is_first = terminal.pattern.as_ref() == Some(pattern);
                let declaration = if is_first { terminal.declaration() } else { pattern.span };
                (Effect::Token(id), format!("`{}`", terminal.name), declaration)
            }
            (Owner::LineBreak, _) => (Effect::LineBreak, "`layout`".into(), pattern.span),
            (Owner::Skip(_), Some(Action::Error(message))) => {
                (Effect::Error(self.text(&message.text)), "this `skip`".into(), pattern.span)
            }
            (Owner::Skip(_), _) => (Effect::Skip, "this `skip`".into(), pattern.span),
        };
        let mut candidate =
            Candidate::new(effect).then(spelling.change).before(self.ahead(&parsed.follower));
        match *owner {
            Owner::Terminal(id) if self.grammar.terminals[id].is_contextual => {
                candidate.is_contextual = true
            }
            Owner::Terminal(_) => candidate.gives_way = pattern.kind == PatternKind::Regex,
            Owner::Skip(ref name) => {
                candidate.gives_way = true;
                let index = self.skip_names.iter().position(|&it| Some(it) == name.as_deref());
                candidate.name =
                    index.filter(|_| effect == Effect::Skip).and_then(|it| it.try_into().ok());
            }
            Owner::LineBreak => {}
        }
        if let Some(until) = &written.until {
            if self.rules.closers.len() == limits::CLOSERS {
                let message = format!("more uses of `until` than the limit of {}", limits::CLOSERS);
                return Err(Diagnostic::error(message).at(until.span));
            }
            let noun = self.noun(owner);
            let mut closer = Closer::new(self.text(&until::closer_text(until)), self.text(&noun));
            closer.group = until::group(pattern, &parsed.hir, until)?;
            if until.is_nested {
                closer.nested = Some(ModeId::new(self.rules.modes.len()));
                self.rules.modes.push(Mode::starting_in(0));
            }
            candidate.closer = Some(self.rules.closers.len() as u16);
            self.rules.closers.push(closer);
        }
        Ok(LexerEntry {
            pattern,
            fragments,
            hir: parsed.hir,
            mode: spelling.mode,
            needs_line_start: parsed.needs_line_start,
            candidate,
            has_line_break_as_closer: (written.until.as_ref())
                .is_some_and(|until| until.parts.last().is_some_and(|it| it.ends_with('\n'))),
            name,
            declaration,
            is_written: *owner != Owner::LineBreak,
        })
    }

    /// For a `nested` opener, the entry that finds further openers inside its token.
    fn counter(&self, opener: &LexerEntry<'g>) -> Option<LexerEntry<'g>> {
        let mode = self.rules.closers[usize::from(opener.candidate.closer?)].nested?;
        let candidate = Candidate::new(Effect::Skip).before(opener.candidate.ahead);
        Some(LexerEntry { mode, candidate, is_written: false, ..opener.clone() })
    }

    /// What the error for a missing closer calls a token of `owner`.
    fn noun(&self, owner: &Owner) -> String {
        let &Owner::Terminal(id) = owner else { return "comment".into() };
        let terminal = &self.grammar.terminals[id];
        terminal.display.as_deref().map_or_else(
            || noun(&terminal.name),
            |name| {
                ["a ", "an ", "the "]
                    .iter()
                    .find_map(|it| name.strip_prefix(it))
                    .unwrap_or(name)
                    .into()
            },
        )
    }

    fn ahead(&mut self, follower: &Follower) -> Ahead {
        let Follower::Character { class, is_negated } = follower else {
            return if *follower == Follower::LineEnd { Ahead::LineEnd } else { Ahead::Any };
        };
        let (ranges, all) =
            (class.iter().map(|it| (it.start(), it.end())).collect(), &mut self.rules.classes);
        let slice = *self.classes.entry(ranges).or_insert_with_key(|ranges| {
            all.extend(ranges);
            Slice((all.len() - ranges.len()) as u32, all.len() as u32)
        });
        if *is_negated { Ahead::NotIn(slice) } else { Ahead::In(slice) }
    }

    fn text(&mut self, text: &str) -> Slice {
        let all = &mut self.rules.texts;
        *self.texts.entry(text.into()).or_insert_with(|| {
            *all += text;
            Slice((all.len() - text.len()) as u32, all.len() as u32)
        })
    }
}
