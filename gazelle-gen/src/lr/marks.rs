//! Finds and *marks* the lookaheads whose presence can change what the parser does.
//!
//! Only marked lookaheads need to tell LR(1) states apart. States that differ in nothing else can
//! be merged as LALR(1) merges them. At worst that puts a reduction where the canonical automaton
//! has an error, and the token is then refused after the reduction instead of before it.
//!
//! LALR(1) lookaheads include all the canonical ones. So a cell can only have several actions in
//! some LR(1) state if it has several in LALR(1), and we call such a cell a [`Contest`]. Its
//! terminal is marked on the items that reduce in it. Marks are then carried backwards along the
//! edges, to every kernel item from which the lookahead could have been inherited.
//!
//! Take `s = A x C | A y D | B x D | B y C; x = E F; y = E F`. The core `x = E F •, y = E F •` has
//! contests on `C` and on `D`, so both terminals are marked on both items. They are then marked on
//! `x = E • F, y = E • F` too, since that state has to remember whether it came after `A` or `B`.
//! They go no further, because the cores after `A` and after `B` generate these lookaheads
//! themselves.

use super::cores::{Cores, LookaheadSlot, set_at};
use super::lookaheads::KernelSets;
use super::resolve::{Decision, Reason, settle};
use crate::automaton::StateId;
use crate::grammar::{Grammar, ProductionId, TerminalId, TerminalSet, words};
use crate::index::{IndexVec, Worklist};

/// A terminal on which a core has several actions, given its LALR(1) lookaheads. An LR(1) state
/// with that core has some of those actions, and never has several on a terminal that is not a
/// contest.
#[derive(Clone, Debug)]
pub(crate) struct Contest {
    pub terminal: TerminalId,
    pub can_shift: bool,
    /// The reductions that can take part, in the order of their productions.
    pub reductions: Vec<(ProductionId, LookaheadSlot)>,
}

impl Contest {
    /// The reductions that do take part in a state whose slots have these lookaheads.
    pub fn present(&self, slots: &[u64], width: usize) -> Vec<ProductionId> {
        let present = self
            .reductions
            .iter()
            .filter(|&&(_, slot)| words::contains(set_at(slots, slot, width), self.terminal));
        present.map(|&(production, _)| production).collect()
    }
}

/// The contests of each core, sorted by terminal.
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
        // Count the actions of all terminals at once. `once` has the terminals with at least one
        // action so far, and `twice` has those with at least two.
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

/// For each kernel item of each core, the lookaheads that can influence a contest, either in that
/// core or in one that is reached from it.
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
            debug_assert!(contest.reductions.len() + usize::from(contest.can_shift) > 1);
            // If the only reduction loses to the shift, the parser shifts whether the lookahead is
            // there or not, so it needs no mark. With two reductions, even one that loses can
            // decide whether there is a conflict.
            let loses = |&(only, _): &(ProductionId, LookaheadSlot)| {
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

    // For each core, the edges into it. Each is given as its source, and the index in that core's
    // `sources` at which the slots for this edge start.
    let mut incoming: IndexVec<StateId, Vec<(StateId, u32)>> =
        IndexVec::filled(cores.cores.len(), Vec::new());
    for source in cores.cores.ids() {
        let mut start = 0;
        for (_, target, sources) in cores.moves(source) {
            incoming[target].push((source, start));
            start += sources.len() as u32;
        }
    }
    // Each time round, every core that is not pending has passed its marks back to its
    // predecessors. Marks are only ever added, so the loop ends.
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

/// Marks the terminals in `wanted` on the kernel items from which `slot` gets its lookaheads.
/// Returns whether any of those marks was new.
fn mark(
    cores: &Cores,
    core: StateId,
    slot: LookaheadSlot,
    wanted: &[u64],
    marks: &mut KernelSets,
) -> bool {
    let (width, kernel) = (cores.width, marks.of_mut(core));
    let Some(closed) = cores.cores[core].closed(slot) else {
        return words::add_all(&mut kernel[slot.index() * width..][..width], wanted);
    };
    let mut grew = false;
    for from in &closed.inherits {
        for index in 0..width {
            // A lookahead that the core generates is there in every state, so it does not matter
            // whether the kernel brings it too.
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
