//! The tokens that `layout` supplies: `NEWLINE`, `INDENT` and `DEDENT`.
//!
//! After a line break, the indentation is measured but not acted on, since a line without a token
//! does not count. If it differs from that of the innermost block, the lexer goes on passing over
//! skipped text until something else starts. It then gives the `INDENT` or the `DEDENT`s, and only
//! after those does it match the token, because the parser's answers about contextual terminals
//! depend on them.

use core::ops::Range;

use super::Input;
use super::machine::{Machine, Step};
use super::oracle::Oracle;
use super::rules::Layout;
use super::state::{Comparison, Line};
use crate::error::ErrorKind;

impl Machine {
    /// Notes that a line starts at the cursor's position.
    #[inline(always)]
    pub(super) fn start_line(&mut self) {
        let cursor = &mut self.cursor;
        (cursor.state.line, cursor.indentation) = (Line::Fresh, cursor.position..cursor.position);
    }

    /// Does what is due before the next match, in a line that is not open. With `skips_spaces`, any
    /// run of spaces is known to be skipped text.
    #[inline(always)]
    pub(super) fn before_match(
        &mut self,
        layout: Layout,
        input: Input<'_>,
        skips_spaces: bool,
    ) -> Option<Step> {
        let (cursor, bytes) = (&mut self.cursor, input.text.as_bytes());
        if cursor.state.dedents > 0 {
            cursor.state.dedents -= 1;
            let end = cursor.previous_end;
            return Some(Step::Token(layout.dedent, end..end));
        }
        if cursor.state.line != Line::Fresh {
            return None;
        }
        // Most lines are indented by spaces alone, and then only their number matters.
        let Range { start, end: measured } = cursor.indentation;
        let end = crate::format2::run_inside(bytes, measured, [(b' ', b' ')]);
        match (bytes.get(end), u32::try_from(end - start)) {
            (Some(next), Ok(count)) if measured == start && !matches!(next, b'\t' | b'\x0c') => {
                let is_level = cursor.state.indents.is_spaces(count);
                cursor.state.line = if is_level { Line::Level } else { Line::Moved };
                cursor.indentation.end = end;
                if skips_spaces && cursor.position == start {
                    cursor.position = end;
                }
                None
            }
            _ => self.measure(input),
        }
    }

    /// The reference for measuring the indentation of a fresh line.
    #[inline(never)]
    fn measure(&mut self, input: Input<'_>) -> Option<Step> {
        let (cursor, bytes) = (&mut self.cursor, input.text.as_bytes());
        let indentation = &mut cursor.indentation;
        loop {
            let is_blank = |byte| matches!(byte, b' ' | b'\t');
            indentation.end = crate::format2::run(bytes, indentation.end, is_blank);
            match bytes.get(indentation.end) {
                Some(b'\x0c') => *indentation = indentation.end + 1..indentation.end + 1,
                None if !input.is_complete => return Some(Step::Starved),
                _ => break,
            }
        }
        let is_level =
            cursor.state.indents.compare(&bytes[indentation.clone()]) == Comparison::Same;
        cursor.state.line = if is_level { Line::Level } else { Line::Moved };
        None
    }

    /// Notes skipped text that runs from `start` to the cursor, in a line that is not open. A joined
    /// line break with nothing before it starts the indentation again.
    #[inline(always)]
    pub(super) fn after_leading_skip(&mut self, start: usize, input: Input<'_>) {
        let skipped = &input.text.as_bytes()[..self.cursor.position];
        if self.cursor.indentation == (start..start) && matches!(skipped, [.., b'\n' | b'\r']) {
            self.start_line();
        }
    }

    /// Opens or closes blocks for a line that has moved, and whose first token starts at the cursor.
    /// `DEDENT`s are left pending.
    #[inline]
    pub(super) fn move_indentation(&mut self, layout: Layout, input: Input<'_>) -> Option<Step> {
        let (start, cursor) = (self.cursor.position, &mut self.cursor);
        let range = core::mem::replace(&mut cursor.indentation, start..start);
        let (state, indentation) = (&mut cursor.state, &input.text.as_bytes()[range.clone()]);
        state.line = Line::Level;
        match state.indents.compare(indentation) {
            Comparison::Same => None,
            Comparison::Deeper(extra) => {
                state.indents.open(&indentation[indentation.len() - extra..]);
                cursor.previous_end = start;
                Some(Step::Token(layout.indent, start..start))
            }
            Comparison::Outer(runs) => {
                state.dedents = state.indents.close_to(runs);
                None
            }
            Comparison::Mismatch(run) => {
                // The line stays in the block that it falls short of, so that the next line fits.
                state.dedents = state.indents.close_to(state.indents.end_of_level(run));
                let message = "this indentation matches that of no enclosing block";
                Some(self.error(ErrorKind::InvalidText, message.into(), range))
            }
        }
    }

    /// The next of the tokens that are missing at the end of the text.
    ///
    /// Inside an open bracket they are given only if the parser wants them. Otherwise the error
    /// would name a token that is not in the text, where it should name the end of input.
    pub(super) fn close_layout(&mut self, layout: Layout, oracle: &mut dyn Oracle) -> Option<Step> {
        let (end, cursor) = (self.cursor.position, &mut self.cursor);
        let state = &mut cursor.state;
        if state.line == Line::Open {
            if state.depth() > 0 && !oracle.accepts(layout.newline) {
                return None;
            }
            cursor.previous_end = end;
            self.start_line();
            return Some(Step::Token(layout.newline, end..end));
        }
        (state.line, state.dedents) = (Line::Level, state.indents.close_to(0).checked_sub(1)?);
        Some(Step::Token(layout.dedent, cursor.previous_end..cursor.previous_end))
    }
}
