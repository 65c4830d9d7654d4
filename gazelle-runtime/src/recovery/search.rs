//! The cheapest repairs: a shortest-path search over insert (1), delete (1) and shift (0).

use alloc::{collections::BTreeMap, vec, vec::Vec};

use super::habits::{Habits, Recent};
use super::outcome::Edit;
use super::shortlist::{Candidate, Shortlist};
use super::trial::Trial;
use super::window::{PROOF, Window};
use crate::engine::{Table, TerminalId, Token};

/// Where few terminals can be inserted the search runs deep instead of wide, and each stack that it
/// keeps is as long as its repair. This keeps them all short.
const MOST_EDITS: usize = 24;

const HOLE_ODDS: f32 = 1e4;

pub(super) enum Progress {
    /// Resume once more tokens are held.
    NeedsTokens,
    Found(Vec<Candidate>),
    GaveUp,
}

/// Where a sequence of edits has led.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Configuration {
    /// The number of held tokens that are shifted or deleted.
    position: usize,
    /// The tokens shifted since the last insertion or deletion.
    run: usize,
    trial: Trial,
}

/// The likeliest of the cheapest ways to a configuration.
#[derive(Clone, Copy)]
struct Path {
    step: Option<(usize, Edit)>,
    /// How much likelier the edited tokens are than those that came.
    odds: f32,
    recent: Recent,
}

/// Works through one cost at a time, and can pause for tokens.
pub(super) struct Search {
    pub insertable: Vec<Token>,
    pub steps_left: usize,
    /// Text was skipped right before the error, so a token is most likely missing there.
    pub follows_hole: bool,
    nodes: Vec<(Configuration, Path)>,
    known: BTreeMap<Configuration, usize>,
    /// The cost that is being worked on, which the nodes from `level` on have.
    cost: usize,
    level: usize,
    /// The nodes before this have had their shift tried.
    shifted: usize,
    goals: Vec<usize>,
}

impl Search {
    pub fn new(trial: Trial, insertable: Vec<Token>, habits: &Habits, steps: usize) -> Self {
        let start = Configuration { position: 0, run: 0, trial };
        let path = Path { step: None, odds: 1.0, recent: habits.recent };
        let known = BTreeMap::from([(start.clone(), 0)]);
        Self {
            insertable,
            steps_left: steps,
            follows_hole: false,
            nodes: vec![(start, path)],
            known,
            cost: 0,
            level: 0,
            shifted: 0,
            goals: Vec::new(),
        }
    }

    pub fn resume<T: Table>(&mut self, window: &Window<'_, T>, habits: &Habits) -> Progress {
        let mut scratch = Trial::default();
        loop {
            while self.shifted < self.nodes.len() {
                if !self.shift(self.shifted, window, habits) {
                    return Progress::NeedsTokens;
                }
                self.shifted += 1;
            }
            if !self.goals.is_empty() {
                return Progress::Found(
                    self.goals.iter().map(|&goal| self.candidate(goal)).collect(),
                );
            }
            let cheaper = self.level..self.nodes.len();
            if cheaper.is_empty() || self.steps_left == 0 || self.cost == MOST_EDITS {
                return Progress::GaveUp;
            }
            (self.level, self.cost) = (cheaper.end, self.cost + 1);
            for node in cheaper {
                self.edit(node, window, habits, &mut scratch);
            }
        }
    }

    /// The likeliest of the cheapest repairs, once no more tokens will come.
    pub fn finish<T: Table>(
        &mut self,
        window: &Window<'_, T>,
        habits: &Habits,
    ) -> Option<Vec<Edit>> {
        match self.resume(window, habits) {
            Progress::Found(candidates) => Shortlist::new(candidates).resume(window, 0),
            Progress::NeedsTokens | Progress::GaveUp => None,
        }
    }

    /// Follows the next token from `node`. False if that token has not come yet.
    fn shift<T: Table>(&mut self, node: usize, window: &Window<'_, T>, habits: &Habits) -> bool {
        let (Configuration { position, run, ref trial }, path) = self.nodes[node];
        if run == PROOF {
            self.goals.push(node);
            return true;
        }
        let Some(input) = window.input(position) else { return false };
        self.steps_left = self.steps_left.saturating_sub(1);
        let terminal = input.token.terminal;
        for (trial, reading) in window.advance(&trial.clone(), input) {
            if input.is_end() {
                self.goals.push(node);
                break;
            }
            let odds = reading * habits.likelihood(path.recent, terminal)
                / as_it_came(window, habits, position);
            self.reach(
                Configuration { position: position + 1, run: run + 1, trial },
                node,
                Edit::Shift(terminal),
                odds,
            );
        }
        true
    }

    fn edit<T: Table>(
        &mut self,
        node: usize,
        window: &Window<'_, T>,
        habits: &Habits,
        scratch: &mut Trial,
    ) {
        let (Configuration { position, trial, .. }, path) = self.nodes[node].clone();
        if self.steps_left < self.insertable.len() {
            self.steps_left = 0;
            return;
        }
        self.steps_left -= self.insertable.len();
        for index in 0..self.insertable.len() {
            let token = self.insertable[index];
            if trial.advance(window, token, scratch) {
                let next = Configuration { position, run: 0, trial: scratch.clone() };
                let bonus = if self.follows_hole && node == 0 { HOLE_ODDS } else { 1.0 };
                self.reach(
                    next,
                    node,
                    Edit::Insert(token.terminal),
                    bonus * habits.likelihood(path.recent, token.terminal),
                );
            }
        }
        if let Some(input) = window.inputs.get(position) {
            let odds = habits.stray() / as_it_came(window, habits, position);
            self.reach(
                Configuration { position: position + 1, run: 0, trial },
                node,
                Edit::Delete(input.token.terminal),
                odds,
            );
        }
    }

    fn reach(&mut self, configuration: Configuration, parent: usize, edit: Edit, odds: f32) {
        let before = self.nodes[parent].1;
        let recent = match edit {
            Edit::Insert(terminal) | Edit::Shift(terminal) => [before.recent[1], terminal],
            Edit::Delete(_) | Edit::Pop(_) => before.recent,
        };
        let path = Path { step: Some((parent, edit)), odds: before.odds * odds, recent };
        match self.known.get(&configuration) {
            Some(&node) if node >= self.level.max(1) && path.odds > self.nodes[node].1.odds => {
                self.nodes[node].1 = path
            }
            Some(_) => {}
            None => {
                self.known.insert(configuration.clone(), self.nodes.len());
                self.nodes.push((configuration, path));
            }
        }
    }

    fn candidate(&self, goal: usize) -> Candidate {
        let steps = core::iter::successors(self.nodes[goal].1.step, |&(parent, _)| {
            self.nodes[parent].1.step
        });
        let mut edits: Vec<Edit> =
            steps.map(|(_, edit)| edit).skip_while(|edit| matches!(edit, Edit::Shift(_))).collect();
        edits.reverse();
        let (configuration, path) = &self.nodes[goal];
        Candidate {
            position: configuration.position,
            trial: configuration.trial.clone(),
            odds: path.odds,
            edits,
        }
    }
}

/// The likelihood of the held token at `position` after the tokens that really came before it.
fn as_it_came<T>(window: &Window<'_, T>, habits: &Habits, position: usize) -> f32 {
    let terminal = |at: usize| -> TerminalId {
        at.checked_sub(2)
            .map_or_else(|| habits.recent[at], |held| window.inputs[held].token.terminal)
    };
    habits.likelihood([terminal(position), terminal(position + 1)], terminal(position + 2))
}
