//! Decides how each start condition is written, so that Gazelle picks the token that flex does.
//!
//! A spelling with a lookahead is one character longer in flex than in Gazelle. So it is ranked
//! before all others, which settles its ties with those of its own length, and a later spelling
//! that matches the lookahead too has that text subtracted. Apart from that the rank is flex's.

use std::collections::{BTreeMap, BTreeSet};

use super::matches::Matches;
use super::model::{ConditionId, FlexFile, RuleId};
use super::regex::{Literal, Regex};
use super::spellings::{Outcome, Spelled, Spelling, SpellingId};
use super::subtract::subtract;
use crate::automaton::TooLarge;
use crate::diagnostic::Diagnostic;
use crate::index::{IndexVec, Map, Set};
use crate::limits;

/// A spelling as one mode has it.
pub(super) struct Placed {
    pub id: SpellingId,
    /// What is left of its body, if something had to be subtracted.
    pub narrowed: Option<Regex>,
    /// Its text, if it can be written as a literal without beating a pattern that it must lose to.
    pub literal: Option<Literal>,
    /// The spellings that can match the same text, and must then win.
    pub loses_to: BTreeSet<SpellingId>,
}

pub(super) struct Mode {
    pub extends: Option<ConditionId>,
    /// All that can win here, from the highest rank down.
    placed: Vec<Placed>,
    inherited: Set<SpellingId>,
}

impl Mode {
    /// The spellings that the mode has to declare, from the highest rank down.
    pub fn own(&self) -> impl Iterator<Item = &Placed> {
        self.placed.iter().filter(|placed| !self.inherited.contains(&placed.id))
    }
}

/// Rules that can never win are added to `spelled.left_out`.
pub(super) fn plan(
    file: &FlexFile<'_>,
    spelled: &mut Spelled,
    max_states: usize,
    messages: &mut Vec<Diagnostic>,
) -> Result<IndexVec<ConditionId, Mode>, Diagnostic> {
    let mut planner =
        Planner { file, all: &spelled.spellings, max_states, messages, winners: Set::default() };
    let mut modes: IndexVec<ConditionId, Mode> = IndexVec::default();
    for (id, condition) in file.conditions.iter() {
        let placed = planner.place(id).map_err(|TooLarge| {
            let name = condition.name;
            Diagnostic::error(format!("the rules for `{name}` need more than {max_states} states"))
                .at(condition.span)
                .help("look for a large count, or raise `--max-lexer-states`")
        })?;
        let base = (modes.iter().filter(|(_, base)| planner.can_extend(id, &placed, base)))
            .min_by_key(|(_, base)| std::cmp::Reverse(base.placed.len()));
        let inherited = base.iter().flat_map(|(_, base)| &base.placed).map(|it| it.id).collect();
        modes.push(Mode { extends: base.map(|(id, _)| id), placed, inherited });
    }
    planner.warn_of_case_folding(&modes);
    let rules: BTreeSet<RuleId> = planner.all.values().filter_map(|it| it.rule).collect();
    let winners = planner.winners;
    for rule in rules.into_iter().filter(|rule| !winners.contains(rule)) {
        messages.push(spelled.leave_out(file, rule, "earlier rules take all the text it matches"));
    }
    Ok(modes)
}

struct Planner<'p> {
    file: &'p FlexFile<'p>,
    all: &'p IndexVec<SpellingId, Spelling>,
    max_states: usize,
    messages: &'p mut Vec<Diagnostic>,
    /// The rules that win some text in some condition.
    winners: Set<RuleId>,
}

impl Planner<'_> {
    fn looks_ahead(&self, id: SpellingId) -> bool {
        self.all[id].lookahead.is_some()
    }

    fn place(&mut self, condition: ConditionId) -> Result<Vec<Placed>, TooLarge> {
        let active = self.all.iter().filter(|(_, it)| it.conditions.contains(&condition));
        let matches = Matches::of(active, self.max_states)?;
        // The spellings that win some text, each with those that it loses other texts to.
        let mut live: BTreeMap<SpellingId, BTreeSet<SpellingId>> = (matches.ends.values())
            .filter_map(|ends| Some((*ends.whole.first()?, BTreeSet::new())))
            .collect();
        self.winners.extend(live.keys().filter_map(|&id| self.all[id].rule));
        // For each plain spelling, the earlier ones that match as much only with their lookahead.
        let mut overtaken: BTreeMap<SpellingId, BTreeSet<SpellingId>> = BTreeMap::new();
        for ends in matches.ends.values() {
            let plain = ends.whole.iter().copied().filter(|&id| !self.looks_ahead(id));
            if let Some(&winner) = ends.whole.first().filter(|&&id| self.looks_ahead(id)) {
                plain.clone().for_each(|id| _ = overtaken.entry(id).or_default().insert(winner));
            }
            let tied = ends.before_lookahead.iter().copied().chain(plain);
            let tied: Vec<SpellingId> = tied.filter(|id| live.contains_key(id)).collect();
            // Which wins depends on the lookaheads, but it is never past the first without one.
            let contenders = tied.iter().take_while(|&&id| self.looks_ahead(id)).count() + 1;
            for (index, id) in tied.iter().enumerate() {
                live.entry(*id).or_default().extend(&tied[..index.min(contenders)]);
            }
        }

        let rivals: Set<SpellingId> = live.values().flatten().copied().collect();
        let mut ranked: Vec<_> = live.into_iter().collect();
        ranked.retain(|(id, _)| self.all[*id].outcome != Outcome::Leftover || rivals.contains(id));
        ranked.sort_by_key(|&(id, _)| !self.looks_ahead(id));
        let (mut placed, mut literals) = (Vec::new(), Set::default());
        // `"if"` and `"if"i` count as one text, which only one terminal of a mode may have.
        let mut owners: Map<String, &Outcome> = Map::default();
        for (id, loses_to) in ranked {
            let spelling = &self.all[id];
            let narrowed = overtaken.get(&id).and_then(|winners| self.narrow(id, winners));
            let is_bare = !spelling.at_line_start && !self.looks_ahead(id) && narrowed.is_none();
            let literal = spelling.body.literal().filter(|literal| {
                is_bare
                    && literal.text.len() <= limits::NAME_BYTES
                    && loses_to.iter().all(|winner| literals.contains(winner))
                    && *owners.entry(literal.text.clone()).or_insert(&spelling.outcome)
                        == &spelling.outcome
            });
            literals.extend(literal.as_ref().map(|_| id));
            placed.push(Placed { id, narrowed, literal, loses_to });
        }
        Ok(placed)
    }

    fn narrow(&mut self, id: SpellingId, winners: &BTreeSet<SpellingId>) -> Option<Regex> {
        // No pattern can say "except at the start of a line".
        let (removable, mut kept): (Vec<SpellingId>, Vec<SpellingId>) = winners
            .iter()
            .partition(|&&it| self.all[id].at_line_start || !self.all[it].at_line_start);
        let narrowed = (!removable.is_empty())
            .then(|| subtract(self.all, id, &removable, self.max_states))
            .flatten();
        if narrowed.is_none() {
            kept.extend(removable);
        }
        let span = |id: SpellingId| Some(self.file.rules[self.all[id].rule?].pattern_span);
        for (winner, loser) in kept.into_iter().filter_map(span).zip(span(id).into_iter().cycle()) {
            self.messages.push(
                Diagnostic::warning("a later rule can now win where this one did")
                    .at(winner)
                    .label(loser, "this can match the same text and its trailing context")
                    .note("flex counts trailing context in the length of a match, and Gazelle does not"),
            );
        }
        narrowed
    }

    /// Whether a mode with the spellings `placed` keeps its winners if it inherits from `base`.
    fn can_extend(&self, condition: ConditionId, placed: &[Placed], base: &Mode) -> bool {
        let inherited: Set<SpellingId> = base.placed.iter().map(|it| it.id).collect();
        let shared = placed.iter().filter(|it| inherited.contains(&it.id)).count();
        // A spelling that never wins here does no harm, unless a lookahead is what beats it.
        let is_harmless =
            shared == inherited.len() || placed.iter().all(|it| !self.looks_ahead(it.id));
        let fits = |it: &Placed| match inherited.contains(&it.id) {
            true => it.narrowed.is_none(),
            false => it.loses_to.iter().all(|winner| !inherited.contains(winner)),
        };
        // Extending a mode for one or two spellings would only hide where they come from.
        shared > 2
            && is_harmless
            && placed.iter().all(fits)
            && base
                .placed
                .iter()
                .all(|it| it.narrowed.is_none() && self.all[it.id].conditions.contains(&condition))
    }

    fn warn_of_case_folding(&mut self, modes: &IndexVec<ConditionId, Mode>) {
        let folds = |placed: &&Placed| {
            placed.literal.as_ref().is_some_and(|it| it.any_case && it.text.contains(['k', 's']))
        };
        let first = modes.values().flat_map(Mode::own).find(folds);
        if let Some(rule) = first.and_then(|placed| self.all[placed.id].rule) {
            self.messages.push(
                Diagnostic::warning(
                    "a literal in any case also takes U+017F for `s` and U+212A for `k`",
                )
                .at(self.file.rules[rule].pattern_span)
                .note("flex knows only the cases of ASCII; later rules get no warning of this"),
            );
        }
    }
}
