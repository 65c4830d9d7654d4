//! Building candidate repairs edit by edit, and what each of them costs.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::trials::{Position, Run, Stop, Trials};
use super::{Interner, PROOF, Reach, Read, StackId};
use crate::engine::{Symbol, TerminalId, Token, index_type};
use crate::error::flags;
use crate::recovery::outcome::Edit;

/// The cost of inserting or deleting a token. The other costs are chosen beside it.
pub(super) const EDIT: u32 = 4;
/// Popping undoes what the parser has accepted, so any other edit that does as well is better.
const POP: u32 = EDIT + 1;
/// The cost of each deletion after the second, since these lose what the author wrote.
const FURTHER_DELETION: u32 = EDIT + 2;
/// The cost of each insertion after the second in a row. A long run is no more mistakes than a short one.
const FURTHER_INSERTION: u32 = EDIT / 2;
/// The cost of each further place that has to be edited, apart from its edits.
pub(super) const ERROR: u32 = 2 * EDIT;
/// The cost of opening something that nothing in sight closes.
const LEFT_OPEN: u32 = EDIT + 1;
/// The cost of counting on a guess about the next token. It only settles ties.
const GUESS: u32 = 1;

index_type! {
    /// A sequence of edits in one search.
    PathId
}

/// A sequence of edits: a shorter one, and one more.
#[derive(Clone, Copy)]
struct Path {
    last: Option<(PathId, Edit)>,
    position: Position,
    cost: u32,
    deletions: u32,
    /// The insertions that it ends with.
    insertions: u32,
    /// The depth of the lowest inserted symbol that is still on the stack.
    lowest_inserted: Option<u32>,
    /// How many more blocks of `layout` the parser has open than the lexer, because of these edits.
    extra_blocks: i32,
}

/// A path after which parsing goes on well enough to make it a repair.
#[derive(Clone, Copy)]
pub(super) struct CandidateRepair {
    pub path: PathId,
    pub run: Run,
    /// The cost of its edits, and of the damage that can be foreseen.
    pub cost: u32,
    /// It leaves no bracket or block open that would come to light only later.
    pub is_balanced: bool,
}

impl CandidateRepair {
    /// Lower is better: the furthest, and then the cheapest.
    pub fn rank(&self) -> (Reverse<Reach>, u32) {
        (Reverse(self.run.reach), self.cost)
    }
}

pub(super) struct RepairSearch<'s, 'a> {
    pub trials: &'s mut Trials<'a>,
    insertable: &'s [Token],
    /// It gives up once the trials have taken so many steps.
    pub step_limit: usize,
    paths: Vec<Path>,
    /// The paths with the most edits so far, each with the tokens that are shifted after it.
    frontier: Vec<(PathId, u32)>,
    /// The paths of the next frontier that [`replace`](Self::replace) has made ahead of the others.
    early: Vec<(PathId, u32)>,
    reached: Interner<Position>,
    pub candidates: Vec<CandidateRepair>,
}

impl<'s, 'a> RepairSearch<'s, 'a> {
    pub const ROOT: PathId = PathId::new(0);

    /// A search from `position`, at which the next token is refused.
    pub fn new(
        trials: &'s mut Trials<'a>,
        insertable: &'s [Token],
        position: Position,
        steps: usize,
    ) -> Self {
        let root = Path {
            last: None,
            position,
            cost: 0,
            deletions: 0,
            insertions: 0,
            lowest_inserted: None,
            extra_blocks: 0,
        };
        let mut reached = Interner::default();
        reached.insert(&position);
        Self {
            step_limit: trials.stacks.steps.saturating_add(steps),
            trials,
            insertable,
            paths: [root].into(),
            frontier: [(Self::ROOT, 0)].into(),
            early: Vec::new(),
            reached,
            candidates: Vec::new(),
        }
    }

    pub fn has_steps(&self) -> bool {
        self.trials.stacks.steps < self.step_limit
    }

    /// Gives up after at most so many more steps.
    pub fn limit_to(&mut self, steps: usize) {
        self.step_limit = self.step_limit.min(self.trials.stacks.steps + steps);
    }

    pub fn best(&self) -> Option<CandidateRepair> {
        self.candidates.iter().copied().min_by_key(CandidateRepair::rank)
    }

    pub fn position(&self, path: PathId) -> Position {
        self.paths[path.index()].position
    }

    /// The paths that the next [`deepen`](Self::deepen) will add edits to.
    pub fn frontier(&self) -> Vec<PathId> {
        self.frontier.iter().map(|&(path, _)| path).collect()
    }

    pub fn edits(&self, path: PathId) -> Vec<Edit> {
        let last = |path: PathId| self.paths[path.index()].last;
        let steps = core::iter::successors(last(path), |&(shorter, _)| last(shorter));
        let mut edits: Vec<Edit> = steps.map(|(_, edit)| edit).collect();
        edits.reverse();
        edits
    }

    /// Adds the ways past the text of the error, if that does not lex. They count as no edit.
    pub fn pass_fault(&mut self) {
        let Some(fault) = self.trials.view.fault() else { return };
        let (root, table) = (self.paths[Self::ROOT.index()], self.trials.stacks.table);
        let is_string =
            |token: &&Token| table.quotes(token.terminal).any(|it| Some(it) == fault.quote);
        for &token in self.insertable.iter().filter(is_string) {
            if let Some(next) = self.trials.stacks.advance(root.position.stack, token) {
                let position = Position { stack: next.stack, mark: fault.skipped };
                let path =
                    self.add(Self::ROOT, Edit::Mend(token.terminal), Path { position, ..root });
                self.explore(path);
            }
        }
        let position = Position { mark: fault.skipped, ..root.position };
        let cost = if fault.quote.is_some() { EDIT } else { 0 };
        let path = self.add(Self::ROOT, Edit::Skip, Path { position, cost, ..root });
        self.explore(path);
    }

    /// Tries every repair that has one more edit, and says whether there was any to try.
    pub fn deepen(&mut self) -> bool {
        let frontier = core::mem::replace(&mut self.frontier, core::mem::take(&mut self.early));
        for &(path, shifted) in &frontier {
            // Where the tokens after an edit prove it right, a further error is one of its own.
            let shifts = if (shifted as usize) < PROOF { shifted } else { 0 };
            let mut next = Some(path);
            for shift in 0..=shifts {
                let Some(path) = next.filter(|_| self.has_steps()) else { break };
                self.edit(path);
                next = if shift < shifts { self.shift(path) } else { None };
            }
        }
        !frontier.is_empty()
    }

    /// Adds an edit to the paths that only take tokens away. These are few, and give the repairs
    /// that replace a token.
    pub fn replace(&mut self) {
        let takes_away = |&(path, _): &(PathId, u32)| self.paths[path.index()].insertions == 0;
        let (few, others): (Vec<_>, Vec<_>) = self.frontier.iter().copied().partition(takes_away);
        self.frontier = few;
        self.deepen();
        self.early = core::mem::replace(&mut self.frontier, others);
    }

    fn edit(&mut self, path: PathId) {
        // Deleting after inserting would only find the same repairs again.
        if !matches!(self.paths[path.index()].last, Some((_, Edit::Insert(_))))
            && let Some(longer) = self.delete(path)
        {
            self.explore(longer);
        }
        if path == Self::ROOT
            && let Some(longer) = self.pop()
        {
            self.explore(longer);
        }
        for &token in self.insertable {
            if let Some(longer) = self.insert(path, token) {
                self.explore(longer);
            }
        }
    }

    /// Judges a path, and keeps it to be made longer if it leads somewhere new.
    fn explore(&mut self, path: PathId) {
        let run = self.judge(path);
        if self.reached.insert(&self.paths[path.index()].position) {
            self.frontier.push((path, run.shifted));
        }
    }

    /// Parses on after a path, and makes it a candidate if that goes well enough.
    pub fn judge(&mut self, id: PathId) -> Run {
        let path = self.paths[id.index()];
        let run = self.trials.run(path.position);
        let is_proven = match run.stop {
            Stop::Accepted | Stop::Fault => true,
            Stop::Horizon => run.shifted > 0,
            Stop::Refused if run.reach == Reach::END => run.shifted > 0,
            Stop::Refused => run.shifted as usize >= PROOF,
        };
        if is_proven {
            let is_unseen = run.stop != Stop::Accepted;
            let is_open = path.lowest_inserted.is_some_and(|depth| run.kept >= depth);
            let blocks = if is_unseen { path.extra_blocks.unsigned_abs() } else { 0 };
            let damage = blocks * (ERROR + EDIT) + if is_open { LEFT_OPEN } else { 0 };
            let Position { stack, mark } = path.position;
            let is_guess = self.trials.view.may_be_refused(mark, &mut self.trials.stacks, stack);
            let cost = path.cost + damage + if is_guess { GUESS } else { 0 };
            let is_balanced = damage == 0;
            self.candidates.push(CandidateRepair { path: id, run, cost, is_balanced });
        }
        run
    }

    pub fn insert(&mut self, id: PathId, token: Token) -> Option<PathId> {
        let mut path = self.paths[id.index()];
        let next = self.trials.stacks.advance(path.position.stack, token)?;
        let mark = self.trials.view.insert(path.position.mark, token.terminal)?;
        path.position = Position { stack: next.stack, mark };
        path.cost += if path.insertions < 2 { EDIT } else { FURTHER_INSERTION };
        path.insertions += 1;
        path.lowest_inserted = (path.lowest_inserted.filter(|&depth| depth <= next.kept))
            .or(self.trials.stacks.depth(next.stack));
        path.extra_blocks += self.blocks_opened(token.terminal);
        Some(self.add(id, Edit::Insert(token.terminal), path))
    }

    pub fn delete(&mut self, id: PathId) -> Option<PathId> {
        let mut path = self.paths[id.index()];
        let Read::Word(word) = self.trials.read(path.position) else { return None };
        path.position.mark = word.deleted;
        path.cost += if path.deletions < 2 { EDIT } else { FURTHER_DELETION };
        path.deletions += 1;
        path.extra_blocks -= self.blocks_opened(word.token.terminal);
        Some(self.add(id, Edit::Delete(word.token.terminal), path))
    }

    fn shift(&mut self, id: PathId) -> Option<PathId> {
        let mut path = self.paths[id.index()];
        let Read::Word(word) = self.trials.read(path.position) else { return None };
        let next = self.trials.stacks.advance(path.position.stack, word.token)?;
        path.position = Position { stack: next.stack, mark: word.kept };
        path.lowest_inserted = path.lowest_inserted.filter(|&depth| depth <= next.kept);
        path.insertions = 0;
        // Tokens are shifted only on the way to another edit.
        path.cost += if matches!(path.last, Some((_, Edit::Shift(_)))) { 0 } else { ERROR };
        Some(self.add(id, Edit::Shift(word.token.terminal), path))
    }

    /// Takes back the last token, if it is still on top of the parser's one stack.
    fn pop(&mut self) -> Option<PathId> {
        let (root, real) = (self.paths[Self::ROOT.index()], self.trials.stacks.real);
        let depth = real.depth().checked_sub(1)?;
        (root.position == self.trials.start() && root.position.stack == StackId::real(depth + 1))
            .then_some(())?;
        let symbol = self.trials.stacks.table.symbol_before(real.at(depth + 1).state)?;
        let Symbol::Terminal(terminal) = symbol else { return None };
        // At the end of input, the last token is more likely to lack what follows it than to be wrong.
        let is_at_token = matches!(self.trials.read(root.position), Read::Word(_));
        (is_at_token && self.blocks_opened(terminal) == 0).then_some(())?;
        let mark = self.trials.view.pop(&self.trials.stacks, depth)?;
        let position = Position { stack: StackId::real(depth), mark };
        Some(self.add(Self::ROOT, Edit::Pop(symbol), Path { position, cost: POP, ..root }))
    }

    fn blocks_opened(&self, terminal: TerminalId) -> i32 {
        let flags = self.trials.stacks.table.flags(Symbol::Terminal(terminal));
        i32::from(flags & flags::INDENT != 0) - i32::from(flags & flags::DEDENT != 0)
    }

    fn add(&mut self, shorter: PathId, edit: Edit, path: Path) -> PathId {
        self.paths.push(Path { last: Some((shorter, edit)), ..path });
        PathId::new(self.paths.len() - 1)
    }
}
