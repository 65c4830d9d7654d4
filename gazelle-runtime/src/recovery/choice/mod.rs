//! Choosing a repair. Nothing here changes the parser or the lexer.
//!
//! A *candidate* is a sequence of edits after which three tokens are shifted, as in Corchuelo and
//! others, "Repairing syntax errors in LR parsers" (TOPLAS, 2002). Three tokens prove little. In
//! `f(a b c, d);`, inserting `(` after `a` passes that test, and then every later `;` is an error.
//! So each candidate is parsed on as far as the input can be seen, and is judged by its edits
//! together with the damage that it does there.
//!
//! 1. `search` tries all repairs of one edit, then those that replace a token, and then all of two
//!    edits. It stops as soon as one of them gets far enough without leaving anything open.
//! 2. Failing that, `bridges` adds long repairs that follow the structure of the grammar, and the
//!    search goes deeper while its steps last.
//! 3. `verdict` weighs the candidate that gets furthest against cheaper ones that stop earlier.
//!    `habits` settles ties.
//! 4. If there is no candidate at all, `resync` pops symbols and deletes tokens.
//!
//! `stacks` holds the copies of the parser's stack, `view` is the input after the error, and `trials`
//! parses on from a pair of the two.

mod bridges;
mod habits;
mod interner;
mod phrasebook;
mod resync;
mod search;
mod stacks;
mod trials;
mod verdict;
mod view;

use alloc::vec::Vec;

use super::completion::completion;
use super::outcome::Edit;
use crate::engine::{Snapshot, Token};
pub(super) use interner::Interner;
pub(super) use phrasebook::Phrasebook;
pub(super) use resync::{Resync, resync};
use search::{CandidateRepair, EDIT, RepairSearch};
pub(super) use stacks::{StackId, Stacks, with_stacks};
pub(super) use trials::{Position, Stop, Trials};
pub(super) use view::{Fault, Mark, Reach, Read, Surroundings, View, Word};

/// The tokens that have to be shifted after a repair.
pub(super) const PROOF: usize = 3;
/// If no candidate lets so many tokens be shifted, a longer repair is likely to be the right one.
const DOUBTFUL: u32 = 8;
/// If one lets so many be shifted, pairs of insertions are not tried, and with so many, no bridges.
const PROMISING: u32 = 12;
const CONVINCING: u32 = 32;
/// Trying every repair of three or more edits costs much and seldom helps. So it gets only this part
/// of the steps, which is smaller if there is a candidate already.
const SHARE_TO_FIND: usize = 5;
const SHARE_TO_IMPROVE: usize = 10;
/// Where few terminals can be inserted the search runs deep instead of wide. This ends it.
const MOST_EDITS: u32 = 24;

/// How hard the choice for one error tries.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub steps: usize,
    pub lookahead: usize,
}

/// All that a choice depends on.
pub(super) struct Request<'a> {
    pub stacks: Stacks<'a>,
    /// The stack of the parse that ranks first.
    pub first_stack: Snapshot<'a>,
    pub view: &'a mut dyn View,
    pub phrasebook: &'a mut Phrasebook,
    pub effort: Effort,
    /// Text was skipped right before the error, so a token is most likely missing there.
    pub follows_hole: bool,
}

/// The best repair, if any is found.
pub(super) fn repair(request: Request<'_>) -> Option<Vec<Edit>> {
    let Request { stacks, first_stack, view, phrasebook, effort, follows_hole } = request;
    let (mut trials, insertable) = (Trials::new(stacks, view), phrasebook.insertable().to_vec());
    let start = trials.start();
    let mut search = RepairSearch::new(&mut trials, &insertable, start, effort.steps / 2);
    search.pass_fault();
    let roots = search.frontier();

    let is_flawless = |it: CandidateRepair| it.run.reach == Reach::ALL && it.is_balanced;
    // The later an error comes after a repair, the likelier it is to be another mistake.
    let lasts = |tokens: u32| {
        move |it: CandidateRepair| is_flawless(it) || it.run.shifted >= tokens && it.is_balanced
    };
    if !search.best().is_some_and(is_flawless) {
        search.deepen();
    }
    if !search.best().is_some_and(is_flawless) {
        search.replace();
    }
    if !search.best().is_some_and(lasts(PROMISING)) {
        search.deepen();
    }
    search.step_limit = effort.steps;
    if !search.best().is_some_and(lasts(CONVINCING)) {
        bridges::add_bridges(&mut search, &roots, first_stack, phrasebook);
        let share = if search.best().is_some() { SHARE_TO_IMPROVE } else { SHARE_TO_FIND };
        search.limit_to(effort.steps / share);
        let may_be_beaten = |best: CandidateRepair, edits| {
            best.run.shifted < DOUBTFUL && best.run.reach != Reach::ALL && edits < 3
                || best.cost > (edits + 1) * EDIT
        };
        let mut edits = 2;
        while edits < MOST_EDITS
            && search.best().is_none_or(|best| may_be_beaten(best, edits))
            && search.deepen()
        {
            edits += 1;
        }
    }
    verdict::winner(&mut search, &insertable, follows_hole)
}

/// A repair of one token, if the tokens so far leave little doubt about it: all such repairs that are
/// still alive have come to the same stack. This lets actions catch up soon after a small slip.
pub(super) fn obvious_repair(request: Request<'_>) -> Option<Vec<Edit>> {
    let mut trials = Trials::new(request.stacks, request.view);
    let (start, insertable) = (trials.start(), request.phrasebook.insertable());
    let mut search = RepairSearch::new(&mut trials, insertable, start, request.effort.steps);
    search.deepen();
    search.replace();
    let best = search.best().filter(|best| best.run.stop == Stop::Horizon && best.is_balanced)?;
    let mut alive = search.candidates.clone();
    let is_pop =
        |other: &CandidateRepair| matches!(search.edits(other.path)[..], [Edit::Pop(_), ..]);
    alive.retain(|other| other.run.stop == Stop::Horizon && !is_pop(other));
    alive.iter().all(|other| other.run.last == best.run.last).then_some(())?;
    alive.retain(|other| other.cost == best.cost);
    verdict::likeliest(&mut search, &alive, request.follows_hole)
}

/// How to get past text that does not lex, without regard to what follows it.
pub(super) fn way_past_fault(request: Request<'_>) -> Edit {
    let Request { mut stacks, view, phrasebook, .. } = request;
    let (quote, table) = (view.fault().and_then(|fault| fault.quote), stacks.table);
    let string = phrasebook.insertable().iter().find(|&&token| {
        table.quotes(token.terminal).any(|own| Some(own) == quote)
            && stacks.advance(stacks.parser(), token).is_some()
    });
    string.map_or(Edit::Skip, |token| Edit::Mend(token.terminal))
}

/// The pops and insertions after which the input may end. The parser must have one stack.
pub(super) fn ending(mut request: Request<'_>) -> Option<Vec<Edit>> {
    let full = request.stacks.real.depth();
    if let Some(edits) = completion_from(&mut request, full) {
        return Some(edits);
    }
    // Settled conflicts can rule out the shortest completion, and leave a longer one.
    let mut trials = Trials::new(request.stacks, request.view);
    let (start, insertable) = (trials.start(), request.phrasebook.insertable());
    let mut search = RepairSearch::new(&mut trials, insertable, start, request.effort.steps);
    for _ in 0..MOST_EDITS {
        search.deepen();
        search.candidates.retain(|it| it.run.stop == Stop::Accepted && it.run.shifted == 0);
        if let Some(best) = search.best() {
            return Some(search.edits(best.path));
        }
    }
    let mut request = Request { stacks: trials.stacks, view: trials.view, ..request };
    let more_pops = |&pops: &usize| (pops < full).then_some(pops + 1 + pops / 8);
    core::iter::successors(Some(1), more_pops)
        .find_map(|pops| completion_from(&mut request, full.saturating_sub(pops)))
}

/// The edits that keep `depth` symbols and complete them, if the parser accepts that.
fn completion_from(request: &mut Request<'_>, depth: usize) -> Option<Vec<Edit>> {
    let (table, real) = (request.stacks.table, request.stacks.real);
    let states = request.stacks.top_states(StackId::real(depth), depth)?;
    let tokens = completion(table, request.phrasebook.shortest(table), &states)?;
    let advance = |stack, &token| request.stacks.advance(stack, token).map(|next| next.stack);
    tokens.iter().try_fold(StackId::real(depth), advance)?;
    let popped = (depth + 1..=real.depth()).filter_map(|at| table.symbol_before(real.at(at).state));
    let inserted = tokens.iter().filter(|&&token| token != Token::END);
    Some(popped.map(Edit::Pop).chain(inserted.map(|token| Edit::Insert(token.terminal))).collect())
}
