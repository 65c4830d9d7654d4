//! Finds the lookaheads whose presence can change what the parser does.
//!
//! Only those need to tell LR(1) states apart. All others can be merged as LALR(1) merges them,
//! because that at most puts a reduction where the canonical automaton has an error.

use super::cores::{Cores, Slot, set_at};
use super::lookaheads::KernelSets;
use super::resolve::{Decision, Reason, settle};
use crate::automaton::StateId;
use crate::grammar::{Grammar, ProductionId, TerminalId, TerminalSet, words};
use crate::index::{IndexVec, Worklist};

/// A terminal on which a core has several actions in LALR(1). No other cell ever has several.
#[derive(Clone, Debug)]
pub(crate) struct Contest {
    pub terminal: TerminalId,
    pub can_shift: bool,
    pub reductions: Vec<(ProductionId, Slot)>,
}

impl Contest {
    /// The reductions that take part in a state whose slots have these lookaheads.
    pub fn present(&self, slots: &[u64], width: usize) -> Vec<ProductionId> {
        let present = self
            .reductions
            .iter()
            .filter(|&&(_, slot)| words::contains(set_at(slots, slot, width), self.terminal));
        present.map(|&(production, _)| production).collect()
    }
}

pub(super) fn contests(cores: &Cores, lalr: &KernelSets) -> IndexVec<StateId, Vec<Contest>> {
    let width = cores.width;
    let mut slots = Vec::new();
    let of_core = |id: StateId| {
        let core = &cores.cores[id];
        if core.reductions.is_empty() {
            return Vec::new();
        }
        core.spread(lalr.of(id), width, &mut slots);
        let mut shifts = TerminalSet(vec![0; width]);
        cores.shifts(id).for_each(|terminal| shifts.insert(terminal));
        let (mut once, mut twice) = (shifts.0.clone(), vec![0; width]);
        for &(_, slot) in &core.reductions {
            for (index, &word) in set_at(&slots, slot, width).iter().enumerate() {
                twice[index] |= once[index] & word;
                once[index] |= word;
            }
        }
        let contest = |terminal| {
            let reductions = core
                .reductions
                .iter()
                .copied()
                .filter(|&(_, slot)| words::contains(set_at(&slots, slot, width), terminal));
            Contest {
                terminal,
                can_shift: shifts.contains(terminal),
                reductions: reductions.collect(),
            }
        };
        words::members(&twice).map(contest).collect()
    };
    cores.cores.ids().map(of_core).collect()
}

/// For each kernel item of each core, the lookaheads that matter there or further on.
pub(super) fn marks(
    grammar: &Grammar,
    cores: &Cores,
    contests: &IndexVec<StateId, Vec<Contest>>,
) -> KernelSets {
    let width = cores.width;
    let mut marks = KernelSets::filled(cores, cores.cores.ids(), 0);
    let mut pending = Worklist::empty(cores.cores.len());
    let may_fork = grammar.asks_for_forks();
    for (id, contests) in contests.iter() {
        for contest in contests {
            // A lone reduction that loses to the shift changes nothing by being there. In a cell
            // with two, even a loser decides whether there is a conflict.
            let loses = |&(only, _): &(ProductionId, Slot)| {
                let cell = settle(grammar, contest.terminal, true, vec![only]);
                cell.decision == Decision::Shift && !(may_fork && cell.reason == Reason::Unresolved)
            };
            if matches!(&contest.reductions[..], [only] if loses(only)) {
                continue;
            }
            let mut wanted = TerminalSet(vec![0; width]);
            wanted.insert(contest.terminal);
            for &(_, slot) in &contest.reductions {
                if mark(cores, id, slot, &wanted.0, &mut marks) {
                    pending.push(id);
                }
            }
        }
    }

    let mut incoming: IndexVec<StateId, Vec<(StateId, u32)>> =
        IndexVec::filled(cores.cores.len(), Vec::new());
    for source in cores.cores.ids() {
        let mut start = 0;
        for (_, target, sources) in cores.moves(source) {
            incoming[target].push((source, start));
            start += sources.len() as u32;
        }
    }
    while let Some(target) = pending.pop() {
        let wanted = marks.of(target).to_vec();
        for (item, wanted) in
            wanted.chunks(width).enumerate().filter(|(_, set)| set.iter().any(|&word| word != 0))
        {
            for &(source, start) in &incoming[target] {
                if mark(
                    cores,
                    source,
                    cores.cores[source].sources[start as usize + item],
                    wanted,
                    &mut marks,
                ) {
                    pending.push(source);
                }
            }
        }
    }
    marks
}

/// Marks `wanted` on the kernel items that `slot` has them from, and says whether that was news.
fn mark(cores: &Cores, core: StateId, slot: Slot, wanted: &[u64], marks: &mut KernelSets) -> bool {
    let (width, kernel) = (cores.width, marks.of_mut(core));
    let Some(closed) = cores.cores[core].closed(slot) else {
        return words::add_all(&mut kernel[slot.index() * width..][..width], wanted);
    };
    let mut grew = false;
    for from in &closed.inherits {
        for index in 0..width {
            // What the state generates itself is there whatever the kernel brings.
            let (word, new) = (
                &mut kernel[from.index() * width + index],
                wanted[index] & !closed.generated.0[index],
            );
            grew |= new & !*word != 0;
            *word |= new;
        }
    }
    grew
}
