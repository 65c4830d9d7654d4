//! The built-in lexer: patterns, through a byte NFA, to a minimal DFA.
//!
//! All modes share one DFA, which has two starts for each: one within a line, and one at its start.
//! The rank of a spelling in a mode depends on how many `extends` away it is declared. So the NFA has
//! a copy of a pattern for each such distance, and modes that inherit alike share their states.

mod cost;
mod entries;
mod extensions;
mod fallbacks;
mod fragments;
mod layout;
mod line_breaks;
mod nfa;
mod patterns;
mod ranking;
mod readings;
mod rewrite;
mod subsets;
mod until;

use std::collections::BTreeSet;

use gazelle_runtime::dynamic::LoadedRules;
use gazelle_runtime::format2::{Effect, Insertion, Match, ModeChange, ModeId, Outcome};
pub(crate) use {fragments::Fragments, patterns::parse as parse_pattern};

use crate::Settings;
use crate::automaton::{ClassId, Dfa, Label, StateId, TooLarge, determinize, minimize};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::index::{IndexVec, id_type};
use crate::syntax::PatternKind;
use entries::LexerEntry;
use nfa::{ByteNfa, NodeId, Role};
use ranking::{Entries, Lists};
use subsets::Subsets;

id_type! {
    /// A pattern. Of two that match one text and are otherwise of one rank, the lower wins.
    pub(crate) PatternId
}

/// A DFA whose labels are classes of bytes.
#[derive(Clone, Debug)]
pub(crate) struct LexerDfa {
    pub dfa: Dfa,
    pub class_of: [u8; 256],
    pub matches: IndexVec<StateId, Match>,
    /// What a modal lexer needs besides. Whoever numbers the states fills in those of its modes.
    pub rules: Option<LoadedRules>,
}

impl LexerDfa {
    pub fn label(&self, byte: u8) -> Label {
        Label::new(self.class_of[usize::from(byte)].into())
    }

    /// The bytes that have this label.
    pub fn bytes(&self, label: Label) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).filter(move |&byte| self.label(byte) == label)
    }

    /// For each mode, its start within a line and at the start of one.
    pub fn mode_starts(&self) -> impl Iterator<Item = [StateId; 2]> {
        self.dfa.starts.chunks(2).map(|pair| [pair[0], pair[1]])
    }

    /// The rules of a modal lexer, for tables in which each state has this `number`.
    pub fn numbered_rules(&self, number: impl Fn(StateId) -> u32) -> Option<LoadedRules> {
        let mut rules = self.rules.clone()?;
        for (mode, starts) in rules.modes.iter_mut().zip(self.mode_starts()) {
            [mode.start, mode.line_start] = starts.map(&number);
        }
        Some(rules)
    }

    /// The state after `byte`.
    pub fn next(&self, state: StateId, byte: u8) -> Option<StateId> {
        self.dfa.target(state, self.label(byte))
    }
}

/// The lexer before it is minimised, when each state still knows the patterns that match there.
struct Unmerged<'a> {
    /// Its states are numbered breadth first.
    dfa: &'a Dfa,
    class_of: &'a [u8; 256],
    /// The patterns that match in each state, the winner first.
    matching: &'a Lists,
    /// Those of them that can win.
    contenders: &'a Lists,
}

impl Unmerged<'_> {
    /// The state in which a match starts in `mode`, within a line or at the start of one.
    fn start(&self, mode: ModeId, is_line_start: bool) -> StateId {
        self.dfa.starts[2 * mode.index() + usize::from(is_line_start)]
    }

    fn label(&self, byte: u8) -> Label {
        Label::new(self.class_of[usize::from(byte)].into())
    }

    /// The state after each byte of `text`, for as long as there is one.
    fn states(&self, start: StateId, text: &[u8]) -> impl Iterator<Item = StateId> {
        text.iter().scan(start, |state, &byte| {
            *state = self.dfa.target(*state, self.label(byte))?;
            Some(*state)
        })
    }
}

/// Warnings go to `messages`.
pub(crate) fn build(
    grammar: &Grammar,
    settings: &Settings,
    messages: &mut Vec<Diagnostic>,
) -> Result<LexerDfa, Vec<Diagnostic>> {
    let fragments = fragments::Fragments::new(&grammar.lexicon.fragments)?;
    let ((entries, mut rules), limit) =
        (entries::entries(grammar, &fragments)?, settings.max_lexer_states);
    entries::report_unused_fragments(grammar, messages);
    // The patterns with the most nodes in the NFA are the first to be suspected.
    let too_large = |sizes: &IndexVec<PatternId, usize>| {
        let mut suspects: Vec<PatternId> =
            sizes.ids().filter(|&id| entries[id].is_written).collect();
        suspects.sort_by_key(|&id| std::cmp::Reverse(sizes[id]));
        vec![cost::too_large(suspects.iter().map(|&id| &entries[id]), limit)]
    };

    let (copies, by_mode) = copies(grammar, &entries, rules.modes.len());
    let (mut nfa, mut sizes) = (ByteNfa::new(limit), IndexVec::filled(entries.len(), 0));
    for &Ranked { id, .. } in &copies {
        let (entry, before) = (&entries[id], nfa.nodes.len());
        if nfa.add(id, &entry.hir).is_err() {
            sizes[id] = usize::MAX;
            return Err(too_large(&sizes));
        }
        // A long literal has many nodes, but never more states than nodes.
        sizes[id] =
            if entry.pattern.kind == PatternKind::Regex { nfa.nodes.len() - before } else { 0 };
    }
    if !rules.closers.is_empty() {
        nfa.roles = entries.values().map(role).collect();
    }

    let (mut subsets, mut starts) = (Subsets::new(&nfa), Vec::new());
    for own in &by_mode {
        for is_line_start in [false, true] {
            let takes_part = |copy: &&Ranked| is_line_start || !entries[copy.id].needs_line_start;
            let start = |copy: &Ranked| nfa.starts[copies.partition_point(|other| other < copy)];
            let nodes: Vec<NodeId> = own.iter().filter(takes_part).map(start).collect();
            starts.push(subsets.closure(&nodes));
        }
    }
    let (dfa, members) =
        determinize(&mut subsets, &starts, limit).map_err(|TooLarge| too_large(&sizes))?;
    let matching: Lists = members.values().map(|members| nfa.matching(members)).collect();
    let contenders: Lists = matching.values().map(|it| ranking::contenders(&entries, it)).collect();

    if grammar.lexicon.layout.is_some() {
        let modes =
            grammar.lexicon.modes.iter().filter(|(_, mode)| mode.distance(ModeId::MAIN).is_some());
        let starts: Vec<StateId> =
            modes.flat_map(|(id, _)| &dfa.starts[2 * id.index()..][..2]).copied().collect();
        let labels =
            [b'\n', b'\r'].map(|byte| Label::new(subsets.class_of[usize::from(byte)].into()));
        let after_break =
            starts.iter().flat_map(|&start| labels.map(|it| dfa.target(start, it))).flatten();
        let alive: BTreeSet<PatternId> = after_break
            .flat_map(|state| members[state].iter().map(|&node| nfa.owner(node)))
            .collect();
        let skips =
            alive.iter().map(|&id| &entries[id]).filter(|it| it.candidate.effect == Effect::Skip);
        let mut errors: Vec<Diagnostic> = skips.map(layout::swallowed_line_break).collect();
        errors.extend(layout::contested_skips(&entries, &dfa, &starts, &contenders));
        if !errors.is_empty() {
            return Err(errors);
        }
    }
    let class_of = &subsets.class_of;
    let unmerged = Unmerged { dfa: &dfa, class_of, matching: &matching, contenders: &contenders };
    ranking::report_shadowed(&entries, &unmerged, messages);
    line_breaks::report_skipped(grammar, &entries, &unmerged, messages);
    fallbacks::report_mismatches(grammar, &entries, &unmerged, messages);

    rules.insertions = insertions(&entries, &by_mode);
    let meanings = ranking::matches(&entries, &dfa, &contenders, &mut rules);
    let (small, merged) =
        minimize(&dfa, &meanings.values().map(|it| ClassId::new(it.encode())).collect());
    let mut matches = IndexVec::filled(small.len(), Match::None);
    merged.iter().for_each(|(old, &new)| matches[new] = meanings[old]);
    cost::report_large(&grammar.allowed, &entries, small.len(), limit, messages);
    let is_modal = !rules.candidates.is_empty()
        || small.starts[0] != small.starts[1]
        || by_mode.len() > 1
        || grammar.terminals.values().any(|terminal| terminal.is_contextual);
    Ok(LexerDfa {
        dfa: small,
        class_of: subsets.class_of,
        matches,
        rules: is_modal.then_some(rules),
    })
}

/// An entry as some mode has it. The order of the fields is that of their weight in its rank.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    is_no_opener: bool,
    /// How many `extends` lie between that mode and the entry's own.
    distance: usize,
    id: PatternId,
}

/// All the copies of entries that the NFA needs, by rank, and those that each mode has.
fn copies(
    grammar: &Grammar,
    entries: &Entries<'_>,
    modes: usize,
) -> (Vec<Ranked>, Vec<Vec<Ranked>>) {
    let mut own: IndexVec<ModeId, Vec<PatternId>> = IndexVec::filled(modes, Vec::new());
    entries.iter().for_each(|(id, entry)| own[entry.mode].push(id));
    let of_mode = |mode: ModeId| {
        // The modes after the grammar's are those of `nested`, which inherit nothing.
        let declared = grammar.lexicon.modes.values().nth(mode.index());
        let sources = declared.map_or(vec![(mode, 0)], |declared| declared.sources.clone());
        let ids = sources
            .into_iter()
            .flat_map(|(source, distance)| own[source].iter().map(move |&id| (id, distance)));
        ids.map(|(id, distance)| Ranked { is_no_opener: !entries[id].is_opener(), distance, id })
            .collect()
    };
    let by_mode: Vec<Vec<Ranked>> = own.ids().map(of_mode).collect();
    let all: BTreeSet<Ranked> = by_mode.iter().flatten().copied().collect();
    (all.into_iter().collect(), by_mode)
}

/// For each terminal and mode, the change of mode that its first spelling there makes, if any.
fn insertions(entries: &Entries<'_>, by_mode: &[Vec<Ranked>]) -> Vec<Insertion> {
    let mut insertions = Vec::new();
    for (mode, own) in by_mode.iter().enumerate() {
        let spelling = |copy: &Ranked| {
            let entry = &entries[copy.id];
            Some(((entry.terminal()?, copy.distance, entry.pattern.span), entry.candidate.change))
        };
        let mut spellings: Vec<_> = own.iter().filter_map(spelling).collect();
        spellings.sort_by_key(|&(rank, _)| rank);
        spellings.dedup_by_key(|((terminal, ..), _)| *terminal);
        spellings.retain(|&(_, change)| change != ModeChange::Stay);
        insertions.extend(spellings.into_iter().map(|((terminal, ..), change)| {
            (Outcome::new(terminal.index()), ModeId::new(mode), change)
        }));
    }
    insertions.sort_by_key(|&(terminal, mode, _)| (terminal, mode));
    insertions
}

fn role(entry: &LexerEntry<'_>) -> Role {
    match entry.is_opener() {
        true if entry.is_unconditional() => Role::Opener,
        false if !entry.candidate.is_contextual => Role::Outranked,
        _ => Role::Other,
    }
}
