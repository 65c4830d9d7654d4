//! Splits the cores into LR(1) states, but only as far as the marked lookaheads require.
//!
//! This is the canonical LR(1) construction with one change: on entering a state, every lookahead
//! that is not marked there is forgotten. States that would differ only in such lookaheads are thus
//! never told apart, and the huge canonical automaton is never built.
//!
//! In `s = A x C | A y D | B x D | B y C; x = E; y = E`, the core `x = E •, y = E •` has marks on
//! `C` and `D`. It becomes two states: one in which `x` has `C` and `y` has `D`, and one in which
//! it is the other way round. No other core has marks, so each of them stays a single state.
//!
//! The forgotten lookaheads are filled in afterwards, by propagating them over the finished
//! automaton.

use super::Item;
use super::cores::{Cores, set_at};
use super::forks::Forking;
use super::lookaheads::{KernelSets, propagate};
use super::marks::{Contest, contests, marks};
use super::resolve::{Settlement, settle};
use crate::Settings;
use crate::automaton::{Dfa, Label, Nfa, StateId, TooLarge, determinize};
use crate::grammar::{Grammar, Symbol, TerminalSet};
use crate::index::IndexVec;

/// The automaton before merging. A shift that has lost a conflict has no edge in it, and states
/// that only such shifts would lead to do not exist.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub cores: Cores,
    pub dfa: Dfa,
    /// The core of each state, as a state of `cores.dfa`.
    pub core_of: IndexVec<StateId, StateId>,
    /// For each state, the union of the lookaheads of the canonical states that it stands for.
    /// Those states agree on every marked lookahead.
    pub lookaheads: KernelSets,
    /// The contests of each core.
    pub contests: IndexVec<StateId, Vec<Contest>>,
    /// Which cells are forked. A fork has a shift exactly if its cell would have one without the
    /// fork, so this has no influence on the states and edges.
    pub forking: Forking,
}

impl Split {
    pub fn build(grammar: &Grammar, settings: &Settings) -> Result<Self, TooLarge> {
        let cores = Cores::build(grammar, settings.max_states)?;
        let lalr = propagate(&cores, &cores.dfa, &cores.cores.ids().collect());
        let contests = contests(&cores, &lalr);
        // Without a contest the grammar is LALR(1), and nothing has to be split.
        if !settings.canonical && contests.values().all(Vec::is_empty) {
            return Ok(Self {
                dfa: cores.dfa.clone(),
                core_of: cores.cores.ids().collect(),
                lookaheads: lalr,
                contests,
                cores,
                forking: Forking::default(),
            });
        }

        // Marking every lookahead gives the canonical automaton.
        let marks = if settings.canonical {
            KernelSets::filled(&cores, cores.cores.ids(), u64::MAX)
        } else {
            marks(grammar, &cores, &contests)
        };
        let is_marked =
            cores.cores.ids().map(|core| marks.of(core).iter().any(|&word| word != 0)).collect();
        let mut nfa = LookaheadNfa {
            grammar,
            cores: &cores,
            contests: &contests,
            marks,
            is_marked,
            slots: Vec::new(),
        };
        let starts: Vec<Vec<u64>> =
            cores.dfa.starts.iter().map(|core| vec![core.index() as u64]).collect();
        let (dfa, subsets) = determinize(&mut nfa, &starts, settings.max_states)?;
        let core_of = subsets.values().map(|subset| StateId::new(subset[0] as usize)).collect();
        drop(subsets);
        let lookaheads = propagate(&cores, &dfa, &core_of);
        let mut split =
            Self { cores, dfa, core_of, lookaheads, contests, forking: Forking::default() };
        if grammar.asks_for_forks() {
            split.forking = Forking::find(grammar, &split);
        }
        Ok(split)
    }

    /// Writes the lookaheads of each slot of `state` to `slots`.
    pub fn spread(&self, state: StateId, slots: &mut Vec<u64>) {
        self.cores.cores[self.core_of[state]].spread(
            self.lookaheads.of(state),
            self.cores.width,
            slots,
        );
    }

    pub fn target(&self, state: StateId, symbol: Symbol) -> Option<StateId> {
        self.dfa.target(state, self.cores.items.label(symbol))
    }

    /// The items of `state`, including those of its closure.
    pub fn items<'a>(&'a self, grammar: &'a Grammar, state: StateId) -> impl Iterator<Item = Item> {
        self.cores
            .all_items(grammar, self.core_of[state])
            .map(|(item, _)| self.cores.items.item(item))
    }

    /// The items of a core that have their dot before `symbol`, even if that shift has lost a
    /// conflict.
    pub fn items_before(&self, core: StateId, symbol: Symbol) -> Vec<Item> {
        let cores = &self.cores;
        let target = cores.dfa.target(core, cores.items.label(symbol));
        let advanced = target.iter().flat_map(|&target| &cores.cores[target].kernel);
        advanced
            .map(|&item| cores.items.item(item))
            .map(|item| Item { dot: item.dot - 1, ..item })
            .collect()
    }

    /// Each cell that has several actions, with its state.
    pub fn contested_cells(&self, grammar: &Grammar) -> Vec<(StateId, Settlement)> {
        let (mut cells, mut slots) = (Vec::new(), Vec::new());
        for (state, &core) in
            self.core_of.iter().filter(|&(_, &core)| !self.contests[core].is_empty())
        {
            self.spread(state, &mut slots);
            for contest in &self.contests[core] {
                let present = contest.present(&slots, self.cores.width);
                if present.len() + usize::from(contest.can_shift) > 1 {
                    let cell = settle(grammar, contest.terminal, contest.can_shift, present);
                    cells.push((state, self.forking.apply(core, cell)));
                }
            }
        }
        cells
    }

    /// The rules in the closure of `state`, each with the terminals that can follow it there.
    pub fn closure(&self, state: StateId) -> Vec<(crate::grammar::RuleId, TerminalSet)> {
        let (core, mut slots) = (&self.cores.cores[self.core_of[state]], Vec::new());
        self.spread(state, &mut slots);
        let sets = slots.chunks(self.cores.width).skip(core.kernel.len());
        core.closure
            .iter()
            .zip(sets)
            .map(|(closed, set)| (closed.rule, TerminalSet(set.to_vec())))
            .collect()
    }
}

/// The items with their marked lookaheads, as a nondeterministic automaton.
///
/// A subset is written as a list of words. Word 0 is the index of its core. The remaining words are
/// the marked lookaheads of the kernel items, one set after another. They are left out for a core
/// without marks and for a start state, where all the sets would be empty.
struct LookaheadNfa<'a> {
    grammar: &'a Grammar,
    cores: &'a Cores,
    contests: &'a IndexVec<StateId, Vec<Contest>>,
    marks: KernelSets,
    /// For each core, whether it has any marks.
    is_marked: IndexVec<StateId, bool>,
    /// A buffer for the lookaheads of the state that is being explored.
    slots: Vec<u64>,
}

impl Nfa for LookaheadNfa<'_> {
    type Member = u64;

    fn successors(&mut self, subset: &[u64], edge: &mut impl FnMut(Label, &[u64])) -> usize {
        let (core, width) = (StateId::new(subset[0] as usize), self.cores.width);
        let kernel =
            if subset.len() > 1 { &subset[1..] } else { &vec![0; self.marks.of(core).len()] };
        self.cores.cores[core].spread(kernel, width, &mut self.slots);

        // Leave out the shifts that lose a conflict here, so that no state is built for input that
        // the parser can never read. The marked lookaheads are enough to decide that.
        let keeps_shift = |contest: &Contest| {
            settle(self.grammar, contest.terminal, true, contest.present(&self.slots, width))
                .decision
                .can_shift()
        };
        let lost =
            self.contests[core].iter().filter(|contest| contest.can_shift && !keeps_shift(contest));
        let lost: Vec<Label> = lost
            .map(|contest| self.cores.items.label(Symbol::Terminal(contest.terminal)))
            .collect();
        let mut lost = &lost[..];

        let mut next = Vec::new();
        // `lost` is sorted like the edges, and holds the lost shifts that have not been passed yet.
        for (label, target, sources) in self.cores.moves(core) {
            if lost.first() == Some(&label) {
                lost = &lost[1..];
                continue;
            }
            next.clear();
            next.push(target.index() as u64);
            if self.is_marked[target] {
                sources
                    .iter()
                    .for_each(|&source| next.extend_from_slice(set_at(&self.slots, source, width)));
                next[1..]
                    .iter_mut()
                    .zip(self.marks.of(target))
                    .for_each(|(word, mask)| *word &= mask);
            }
            edge(label, &next);
        }
        debug_assert!(lost.is_empty(), "only the end of input has no edge, and it never loses");
        size_of_val(kernel) + size_of::<Settlement>() * self.contests[core].len()
    }
}
