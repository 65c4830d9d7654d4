//! The text after an error, as each candidate repair lexes it.
//!
//! A mark stands for a cursor of the lexer. Candidates that come to equal cursors share the mark,
//! and with it the work of lexing. What is lexed at a mark is kept with the questions that the lexer
//! put to the parser, and serves any candidate whose stack gives the same answers.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Range};

use crate::engine::{Kind, Lookup, Snapshot, Symbol, Table, TerminalId, Token};
use crate::error::char_start;
use crate::lexer::modal::{Cursor, Input, Machine, ModeId, NoParser, Oracle, Rules, Step};
use crate::lexer::{Dfa, readings};
use crate::recovery::choice::{
    Fault, Interner, Mark, Reach, Read, StackId, Stacks, Surroundings, View, Word,
};
use crate::recovery::shortest::Shortest;

/// For each token that may be looked at, so many bytes may be read after the error, and before it.
const BYTES_AHEAD: usize = 32;
const BYTES_BEHIND: usize = 8;
/// A candidate does not pop where the modes would have to be built again from more symbols.
const MOST_REPLAYED: usize = 256;

/// What the parser could not take, with the cursor after it.
pub(super) enum Obstacle {
    Token { after: Cursor },
    Fault { after: Cursor, quote: Option<char> },
}

/// Gives a token the precedence or the resolution that it brings.
type Bind<'a> = &'a mut dyn FnMut(TerminalId, Range<usize>) -> Token;

pub(super) struct TextView<'a, K, D> {
    dfa: D,
    text: &'a str,
    /// Candidates see the text up to here.
    horizon: usize,
    /// The text is not read outside these bytes.
    window: Range<usize>,
    has_looked_behind: bool,
    lexer: Machine,
    cursors: Interner<Cursor>,
    /// By mark: the latest of the things that were lexed there.
    latest: Vec<Option<usize>>,
    lexed: Vec<Lexed>,
    answers: Vec<(TerminalId, bool)>,
    /// The terminals up to the horizon, as a lexer without a parser gives them.
    after: Vec<TerminalId>,
    fault: Option<Fault>,
    /// The end of the obstacle. A fault that ends later is another one.
    obstacle_end: usize,
    popper: &'a mut Popper,
    bind: Bind<'a>,
    kind: PhantomData<fn() -> K>,
}

struct Lexed {
    read: Read,
    /// The part of `answers` that it depends on.
    answers: Range<usize>,
    /// What else was lexed at the same mark.
    other: Option<usize>,
}

impl<'a, K: Kind, D: Dfa<K>> TextView<'a, K, D> {
    /// The view from `start` on, which reaches about `tokens` tokens past the obstacle.
    pub fn new(
        dfa: D,
        text: &'a str,
        (start, obstacle): (Cursor, Obstacle),
        tokens: usize,
        popper: &'a mut Popper,
        bind: Bind<'a>,
    ) -> Self {
        let (Obstacle::Token { after } | Obstacle::Fault { after, .. }) = &obstacle;
        let end = after.position.saturating_add(tokens.saturating_mul(BYTES_AHEAD));
        let behind = start.position.saturating_sub(tokens.saturating_mul(BYTES_BEHIND));
        let window = behind..char_start(text, end);
        let mut view = Self {
            dfa,
            text,
            horizon: window.end,
            window,
            has_looked_behind: false,
            lexer: Machine::default(),
            cursors: Interner::default(),
            latest: Vec::new(),
            lexed: Vec::new(),
            answers: Vec::new(),
            after: Vec::new(),
            fault: None,
            obstacle_end: after.position,
            popper,
            bind,
            kind: PhantomData,
        };
        view.lexer.move_to(&start);
        view.mark();
        view.find_horizon(tokens);
        if let Obstacle::Fault { after, quote } = obstacle {
            view.lexer.move_to(&after);
            view.fault = Some(Fault { skipped: view.mark(), quote });
        }
        view
    }

    /// The bytes that have been depended on. It ends past the text if its end may have been seen.
    pub fn seen(&self) -> Range<usize> {
        let start = self.cursors[Mark::START.index()].position;
        // It has also mattered whether any text comes before the window.
        let behind = self.window.start.saturating_sub(1);
        (if self.has_looked_behind { behind } else { start })..self.window.end + 1
    }

    /// The mark that has the lexer's state of the first one, but lies at an earlier `offset`. From
    /// there the view reaches as far as it may.
    pub fn mark_at(&mut self, offset: usize) -> Mark {
        (self.horizon, self.obstacle_end) = (self.window.end, 0);
        self.move_to(Mark::START);
        self.lexer.cursor.pass_to(offset);
        self.mark()
    }

    fn find_horizon(&mut self, tokens: usize) {
        let mut steps = 0;
        while steps < tokens || self.lexer.cursor.position <= self.obstacle_end {
            match self.step(self.window.end, &mut { NoParser::ALLOWING }) {
                Step::Token(terminal, _) => self.after.push(terminal),
                Step::Error(_) => {}
                Step::End | Step::Starved => return,
            }
            steps += 1;
        }
        self.horizon = self.lexer.cursor.position;
    }

    /// The one copy of the lexer for all that looks ahead.
    #[inline(never)]
    fn step(&mut self, end: usize, mut oracle: &mut dyn Oracle) -> Step {
        self.lexer.step(self.dfa, Input::up_to(self.text, end), &mut oracle)
    }

    /// The mark for the lexer's cursor.
    fn mark(&mut self) -> Mark {
        // Candidates that have lexed different numbers of tokens can still come together.
        self.lexer.cursor.count = 0;
        let index = self.cursors.intern_copy(&self.lexer.cursor);
        self.latest.resize(self.cursors.len(), None);
        Mark::new(index)
    }

    fn move_to(&mut self, mark: Mark) {
        self.lexer.move_to(&self.cursors[mark.index()]);
    }

    fn lex(&mut self, at: Mark, oracle: &mut Asking<'_, '_>) -> Read {
        self.move_to(at);
        let table = oracle.stacks.table;
        match self.step(self.horizon, oracle) {
            Step::Token(mut terminal, range) => {
                if table.fallback(terminal).is_some() {
                    let mut all = readings(table, terminal);
                    terminal = all.find(|&it| oracle.accepts(it)).unwrap_or(terminal);
                }
                // An empty token comes before one that starts at the same offset.
                let reach = Reach::at(2 * range.start + usize::from(!range.is_empty()));
                let kept = self.mark();
                let deleted =
                    if self.lexer.undo_change(range.is_empty()) { self.mark() } else { kept };
                let token = match table.brings_binding(terminal) {
                    true => (self.bind)(terminal, range),
                    false => Token::new(terminal),
                };
                Read::Word(Word { token, reach, kept, deleted })
            }
            Step::Error(error) => {
                let end = self.lexer.cursor.position;
                let start = error.range().start.max(self.cursors[at.index()].position);
                let is_later = end > self.obstacle_end && start >= self.obstacle_end;
                Read::Fault { reach: Reach::at(2 * start + 1), is_later }
            }
            Step::End => Read::End,
            Step::Starved => Read::Unknown,
        }
    }

    /// Whether the mode that the lexer has just entered runs into a fault, or takes several lines as
    /// one token. To open a string would otherwise be a fine repair, since it hides what is wrong.
    fn is_runaway(&mut self) -> bool {
        const TOKENS: usize = 16;
        let (mode, depth) = (self.lexer.cursor.mode(), self.lexer.cursor.depth());
        for _ in 0..TOKENS {
            match self.step(self.horizon, &mut { NoParser::ALLOWING }) {
                Step::Token(_, range) => {
                    let (cursor, text) = (&self.lexer.cursor, &self.text[range]);
                    if text.trim().contains('\n') {
                        return true;
                    } else if cursor.depth() < depth
                        || cursor.depth() == depth && cursor.mode() != mode
                    {
                        return false;
                    } else if text.contains('\n') {
                        // A line break that enters yet another mode has not closed this one.
                        return cursor.depth() > depth;
                    }
                }
                Step::Starved | Step::Error(_) => return true,
                Step::End => break,
            }
        }
        false
    }
}

impl<K: Kind, D: Dfa<K>> View for TextView<'_, K, D> {
    fn read(&mut self, at: Mark, stacks: &mut Stacks<'_>, stack: StackId) -> Read {
        let mut next = self.latest[at.index()];
        while let Some(Lexed { read, answers, other }) = next.map(|index| &self.lexed[index]) {
            let mut answers = self.answers[answers.clone()].iter();
            if answers.all(|&(terminal, answer)| stacks.wants(stack, terminal) == answer) {
                return *read;
            }
            next = *other;
        }
        let (first, answers) = (self.answers.len(), core::mem::take(&mut self.answers));
        let mut oracle = Asking { stacks, stack, answers, first };
        let read = self.lex(at, &mut oracle);
        self.answers = oracle.answers;
        let other = self.latest[at.index()].replace(self.lexed.len());
        self.lexed.push(Lexed { read, answers: first..self.answers.len(), other });
        read
    }

    fn insert(&mut self, at: Mark, terminal: TerminalId) -> Option<Mark> {
        let dfa = self.dfa;
        if !dfa.rules().heeds_edits() {
            return Some(at);
        }
        let before = &self.cursors[at.index()];
        if !before.is_changed_by(&dfa.rules(), terminal) {
            return Some(at);
        }
        let old_mode = before.mode();
        self.move_to(at);
        self.lexer.cursor.insert(&dfa.rules(), terminal, self.text);
        let (mark, mode) = (self.mark(), self.lexer.cursor.mode());
        let is_entered = mode != ModeId::MAIN
            && mode != old_mode
            && self.lexer.cursor.depth() >= self.cursors[at.index()].depth();
        (!is_entered || !self.is_runaway()).then_some(mark)
    }

    fn pop(&mut self, stacks: &Stacks<'_>, depth: usize) -> Option<Mark> {
        let dfa = self.dfa;
        if !dfa.rules().heeds_edits() {
            return Some(Mark::START);
        }
        self.move_to(Mark::START);
        let stack = (stacks.table, stacks.real);
        self.popper.pop(&mut self.lexer.cursor, &dfa.rules(), stack, depth, MOST_REPLAYED)?;
        Some(self.mark())
    }

    fn place(&self, mark: Mark) -> usize {
        self.cursors[mark.index()].position
    }

    fn fault(&self) -> Option<Fault> {
        self.fault
    }

    /// The lexer's state before the error is no longer known, so that text is lexed from the start
    /// of a line as if the text began there. A few wrong tokens do no harm to the statistics.
    fn surroundings(&mut self) -> Surroundings {
        self.has_looked_behind = true;
        let end = self.cursors[Mark::START.index()].position;
        let start = (self.window.start..end).find(|&at| self.text.is_char_boundary(at));
        let text = &self.text[start.unwrap_or(end)..end];
        let lines = text.split_once('\n').filter(|_| self.window.start > 0).map_or(text, |it| it.1);
        let lexer = core::mem::replace(&mut self.lexer, Machine::new(self.dfa, lines));
        let whole = core::mem::replace(&mut self.text, lines);
        let mut before = Vec::new();
        // This stops short of the tokens that `layout` would add at the end.
        while self.lexer.cursor.position < lines.len() {
            match self.step(lines.len(), &mut { NoParser::ALLOWING }) {
                Step::Token(terminal, _) => before.push(terminal),
                Step::Error(_) => {}
                Step::End | Step::Starved => break,
            }
        }
        (self.lexer, self.text) = (lexer, whole);
        Surroundings { before, after: self.after.clone() }
    }
}

/// An oracle that answers by a candidate's stack, and notes its answers from index `first` on.
struct Asking<'a, 'b> {
    stacks: &'a mut Stacks<'b>,
    stack: StackId,
    answers: Vec<(TerminalId, bool)>,
    first: usize,
}

impl Oracle for Asking<'_, '_> {
    fn accepts(&mut self, terminal: TerminalId) -> bool {
        if let Some(&(_, answer)) = self.answers[self.first..].iter().find(|it| it.0 == terminal) {
            return answer;
        }
        let answer = self.stacks.wants(self.stack, terminal);
        self.answers.push((terminal, answer));
        answer
    }

    fn accepts_reading(&mut self, terminal: TerminalId) -> bool {
        readings(self.stacks.table, terminal).any(|reading| self.accepts(reading))
    }

    fn has_parser(&self) -> bool {
        true
    }

    fn max_depth(&self) -> usize {
        usize::MAX
    }
}

/// Takes a lexer back to its state before some symbols. A rule stands for its shortest text, which
/// opens and closes the same modes as any other, if the modes nest as the rules do.
#[derive(Default)]
pub(super) struct Popper(Option<Shortest>);

impl Popper {
    /// Undoes the symbols above `depth`. It fails if that needs more than `most_replayed` others.
    pub fn pop(
        &mut self,
        cursor: &mut Cursor,
        rules: &Rules<'_>,
        (table, stack): (&dyn Table, Snapshot<'_>),
        depth: usize,
        most_replayed: usize,
    ) -> Option<()> {
        let mut terminals = |depths: Range<usize>| {
            let mut terminals = Vec::new();
            for symbol in depths.filter_map(|at| table.symbol_before(stack.at(at + 1).state)) {
                if let Symbol::Terminal(terminal) = symbol {
                    terminals.push(terminal);
                    continue;
                }
                let shortest = self.0.get_or_insert_with(|| Shortest::of_any(table));
                let text = shortest.text(table, [symbol].into_iter());
                terminals.extend(text.into_iter().flatten().map(Token::terminal));
            }
            terminals
        };
        let popped = terminals(depth..stack.depth());
        let kept = || (depth <= most_replayed).then(|| terminals(0..depth).into_iter());
        cursor.undo(rules, &popped, kept)
    }
}
