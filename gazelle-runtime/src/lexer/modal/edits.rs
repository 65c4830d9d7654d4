//! What the edits of a repair do to the lexer's state.
//!
//! An inserted token acts as its first spelling in the current mode, so an inserted `)` pops. A
//! deleted token does not act at all. Popping symbols undoes what their tokens did.

use super::state::{Line, State};
use super::{Cursor, Insertion, Machine, ModeChange, ModeId, Rules, is_line_start};
use crate::engine::TerminalId;

/// The modes as they were before a match that changed them.
#[derive(Clone, Copy)]
pub(super) struct Change {
    /// Where that match ends.
    end: usize,
    mode: ModeId,
    depth: usize,
}

impl Change {
    #[inline(always)]
    pub fn before(state: &State, end: usize) -> Self {
        Self { end, mode: state.mode, depth: state.depth() }
    }
}

impl Machine {
    /// Goes on from another place.
    pub fn move_to(&mut self, cursor: &Cursor) {
        self.cursor.clone_from(cursor);
        self.last_change = None;
    }

    /// Undoes the `->` of the token that has just been lexed, and says whether it had one.
    pub fn undo_change(&mut self, is_empty: bool) -> bool {
        let cursor = &mut self.cursor;
        let is_own = |change: &Change| change.end == cursor.position && !is_empty;
        let Some(change) = self.last_change.take().filter(is_own) else { return false };
        if cursor.state.depth() > change.depth {
            cursor.pop_mode();
        } else if cursor.state.depth() < change.depth {
            cursor.state.push(change.mode, false);
        }
        cursor.state.mode = change.mode;
        true
    }
}

impl Rules<'_> {
    /// Whether a repair can do anything to the lexer's state.
    #[inline(always)]
    pub(crate) fn heeds_edits(&self) -> bool {
        self.layout.is_some() || !self.insertions.is_empty()
    }

    fn insertions_of(&self, terminal: TerminalId) -> impl Iterator<Item = &Insertion> {
        let first = self.insertions.partition_point(|it| it.0.index() < terminal.index());
        self.insertions[first..].iter().take_while(move |it| it.0.index() == terminal.index())
    }

    fn change(&self, terminal: TerminalId, mode: ModeId) -> ModeChange {
        self.insertions_of(terminal).find(|it| it.1 == mode).map_or(ModeChange::Stay, |it| it.2)
    }

    /// The number of modes that `terminals` leave pushed, if that is all that they do in any mode.
    fn pushes(&self, terminals: impl Iterator<Item = TerminalId>) -> Option<usize> {
        let mut pushes = 0_usize;
        for terminal in terminals {
            let all = |test: fn(ModeChange) -> bool| {
                self.insertions_of(terminal).all(|insertion| test(insertion.2))
            };
            let (only_pushes, only_pops) =
                (all(|it| matches!(it, ModeChange::Push(_))), all(|it| it == ModeChange::Pop));
            match (only_pushes, only_pops) {
                (true, true) => {}
                (true, false) => pushes += 1,
                (false, true) => pushes = pushes.checked_sub(1)?,
                (false, false) => return None,
            }
        }
        Some(pushes)
    }
}

impl Cursor {
    /// The mode of the next match.
    pub fn mode(&self) -> ModeId {
        self.state.mode
    }

    /// Whether the current line has a token, or text that does not lex.
    pub fn is_in_line(&self) -> bool {
        self.state.line == Line::Open
    }

    /// Notes that text up to `end` has been dealt with as if it were a token.
    pub fn pass_to(&mut self, end: usize) {
        (self.position, self.previous_end) = (end, end);
    }

    /// The number of modes that are pushed.
    pub fn depth(&self) -> usize {
        self.state.depth()
    }

    /// Whether [`insert`](Self::insert) may do anything.
    pub fn is_changed_by(&self, rules: &Rules<'_>, terminal: TerminalId) -> bool {
        !self.is_in_line()
            || rules.layout.is_some_and(|layout| terminal == layout.newline)
            || rules.change(terminal, self.state.mode) != ModeChange::Stay
    }

    /// Acts as a token of `terminal` would have.
    pub fn insert(&mut self, rules: &Rules<'_>, terminal: TerminalId, text: &str) {
        match rules.layout {
            Some(layout) if terminal == layout.newline => {
                // Before the first token of a line, its indentation has yet to be acted on.
                if is_line_start(text.as_bytes(), self.position) {
                    self.state.line = Line::Fresh;
                    self.indentation = self.position..self.position;
                }
            }
            Some(layout) if terminal == layout.indent || terminal == layout.dedent => {}
            _ => {
                self.change_mode(rules, terminal);
                // The `DEDENT`s that are due are given only in a line that is not open.
                if self.state.dedents == 0 {
                    self.state.line = Line::Open;
                }
            }
        }
    }

    fn change_mode(&mut self, rules: &Rules<'_>, terminal: TerminalId) {
        match rules.change(terminal, self.state.mode) {
            ModeChange::Stay => {}
            ModeChange::Push(mode) => self.state.push(mode, false),
            ModeChange::Pop => self.pop_mode(),
            ModeChange::Switch(mode) => self.state.mode = mode,
        }
    }

    /// Goes back to the modes and the indentation from before the `popped` terminals.
    ///
    /// Pushes are simply popped. A pop or a switch has lost the mode that it left, so the modes are
    /// then built again from the terminals that stay. If `kept` does not give those, this fails.
    pub fn undo<I: Iterator<Item = TerminalId>>(
        &mut self,
        rules: &Rules<'_>,
        popped: &[TerminalId],
        kept: impl FnOnce() -> Option<I>,
    ) -> Option<()> {
        match rules.pushes(popped.iter().copied()) {
            Some(pushes) => (0..pushes).for_each(|_| self.pop_mode()),
            None => {
                let kept = kept()?;
                (0..self.state.depth()).for_each(|_| self.pop_mode());
                self.state.mode = ModeId::MAIN;
                kept.for_each(|terminal| self.change_mode(rules, terminal));
            }
        }
        let Some(layout) = rules.layout else { return Some(()) };
        for &terminal in popped.iter().rev() {
            if terminal == layout.dedent {
                // The lexer has left that block, and the parser is in it again.
                self.state.dedents += 1;
            } else if terminal == layout.indent && self.state.dedents > 0 {
                self.state.dedents -= 1;
            } else if terminal == layout.indent {
                self.state.indents.close_innermost();
            }
        }
        Some(())
    }
}
