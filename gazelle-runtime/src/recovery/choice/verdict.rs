//! Picking the winner among the candidates.

use alloc::vec::Vec;

use super::habits::Habits;
use super::search::{CandidateRepair, EDIT, ERROR, RepairSearch};
use super::trials::{Position, Run, Stop, Trials};
use super::{Reach, Read};
use crate::engine::{Table, TerminalId, Token};
use crate::recovery::outcome::Edit;

/// How much likelier an insertion is where skipped text has left a hole.
const HOLE_ODDS: f64 = 1e4;
/// The steps that the repair of a later error may take, when only its cost is wanted.
const FOLLOWING_STEPS: usize = 2000;

/// The edits of the candidate that does the least damage.
pub(super) fn winner(
    search: &mut RepairSearch<'_, '_>,
    insertable: &[Token],
    follows_hole: bool,
) -> Option<Vec<Edit>> {
    search.candidates.sort_by_key(CandidateRepair::rank);
    let leader = *search.candidates.first()?;
    // A cheaper candidate stops earlier, but that may be at a mistake of its own. It wins if it is
    // still cheaper with the repairs that take it as far as the leader.
    let (mut best, mut best_cost, mut cheapest) = (leader, leader.cost, leader.cost);
    for &rival in &search.candidates {
        if rival.cost < cheapest {
            cheapest = rival.cost;
            let allowance = best_cost.saturating_sub(rival.cost);
            let way = (rival.run, leader.run.reach);
            if let Some(more) = cost_to_reach(search.trials, insertable, way, allowance) {
                (best, best_cost) = (rival, rival.cost + more);
            }
        }
    }
    let ties: Vec<CandidateRepair> =
        search.candidates.iter().copied().filter(|other| other.rank() == best.rank()).collect();
    likeliest(search, &ties, follows_hole)
}

/// What it costs to get from where `run` has stopped to `goal`, unless that is over `allowance`.
fn cost_to_reach(
    trials: &mut Trials<'_>,
    insertable: &[Token],
    (mut run, goal): (Run, Reach),
    allowance: u32,
) -> Option<u32> {
    let mut cost = 0;
    while run.reach < goal {
        cost += ERROR;
        (cost + EDIT <= allowance).then_some(())?;
        if run.stop == Stop::Fault || run.reach == Reach::END {
            // The leader has only got past this by deleting it, or by foreseeing the end.
            return Some(cost + EDIT);
        }
        let mut search = RepairSearch::new(trials, insertable, run.last, FOLLOWING_STEPS);
        search.deepen();
        if search.candidates.is_empty() {
            search.deepen();
        }
        let next = search.best()?;
        (cost, run) = (cost + next.cost, next.run);
    }
    (cost <= allowance).then_some(cost)
}

/// The edits that make the input look most like its surroundings.
pub(super) fn likeliest(
    search: &mut RepairSearch<'_, '_>,
    ties: &[CandidateRepair],
    follows_hole: bool,
) -> Option<Vec<Edit>> {
    if let [only] = ties {
        return Some(search.edits(only.path));
    }
    let habits = Habits::new(search.trials.stacks.table, search.trials.view.surroundings());
    let mut best = None;
    for candidate in ties {
        let edits = search.edits(candidate.path);
        let next = next_terminals(search.trials, search.position(candidate.path));
        let fills_hole = follows_hole && matches!(edits[..], [Edit::Insert(_), ..])
            || matches!(edits[..], [Edit::Skip, Edit::Insert(_), ..]);
        let odds = odds(search.trials.stacks.table, &habits, &edits, &next)
            * if fills_hole { HOLE_ODDS } else { 1.0 };
        if best.as_ref().is_none_or(|&(known, _)| odds > known) {
            best = Some((odds, edits));
        }
    }
    best.map(|(_, edits)| edits)
}

/// The terminals after `at` whose likelihood the edits before it change.
fn next_terminals(trials: &mut Trials<'_>, mut at: Position) -> Vec<TerminalId> {
    let mut terminals = Vec::new();
    while terminals.len() < 2
        && let Read::Word(word) = trials.read(at)
        && let Some(next) = trials.stacks.advance(at.stack, word.token)
    {
        terminals.push(word.token.terminal);
        at = Position { stack: next.stack, mark: word.kept };
    }
    terminals
}

/// How much likelier the edited tokens are than those that came.
fn odds(table: &dyn Table, habits: &Habits, edits: &[Edit], next: &[TerminalId]) -> f64 {
    let [first, second, last] = habits.before;
    let (mut edited, mut original, mut odds) = (Vec::from([last]), Vec::from([last]), 1.0);
    for &edit in edits {
        match edit {
            Edit::Insert(terminal) | Edit::Mend(terminal) => edited.push(terminal),
            Edit::Shift(terminal) => {
                edited.push(terminal);
                original.push(terminal);
            }
            Edit::Delete(terminal) => {
                original.push(terminal);
                odds *= habits.stray(table, terminal);
            }
            Edit::Pop(_) => {
                edited.pop();
                odds *= habits.stray(table, last);
            }
            Edit::Skip => {}
        }
    }
    edited.extend(next);
    original.extend(next);
    odds * habits.likelihood([first, second], &edited)
        / habits.likelihood([first, second], &original)
}
