//! Parsing bytes as they arrive.
//!
//! A stream runs the modal lexer on the text that it has so far, for plain grammars too. That lexer
//! gives a token only when no later text could change it. Otherwise it says where it ran out, and
//! the stream goes on from that point with the new bytes alone until the token can be decided. So a
//! long token is read twice, however many pieces it comes in.

use alloc::{string::String, vec::Vec};
use core::{fmt, mem, ops::Range};

use super::matcher::{Hunger, Matcher, Memory};
use super::{Input, Machine, Step};
use crate::engine::{Driver, PushParser, Stopped, Token, Values};
use crate::error::{ErrorKind, LineCounter, Location, ParseError, char_start};
use crate::lexer::{Dfa, FromText, LexState};

/// A large piece of input is taken in parts of this size, so that it is never copied whole.
const PART: usize = 1 << 16;
/// Text is dropped only when there is this much to drop, so that it is seldom moved.
const WORTH_DROPPING: usize = 1 << 12;
/// The bytes that are kept before the last token's end, so that the lexer can tell where a line
/// starts, and does not take the start of the kept text for the start of the input.
const CONTEXT: usize = 4;

/// A parser that takes its text as bytes, in pieces. `parser.stream()` makes one.
///
/// However the input is cut, even inside a character, the result and the places of errors are those
/// of `parse`. Actions run as soon as their tokens are decided, and only the text since the last
/// such token is kept. So no value can borrow from the text: the actions have to implement `Lex<'t>`
/// for every `'t`.
pub struct Stream<P> {
    parser: P,
    window: Window,
    /// There is none until the first character has shown whether it is a byte-order mark.
    lexer: Option<Machine>,
    /// The first bytes of a character whose other bytes are still to come.
    partial: Vec<u8>,
    failed: bool,
}

/// The part of the input that is still needed.
#[derive(Default)]
struct Window {
    text: String,
    /// The offset of `text` in the input. The lexer's offsets count from here, and the parser's from
    /// the start of the input.
    base: usize,
    /// It stands before every offset that an error can still have, but for those in `pushes`.
    lines: LineCounter,
    /// For each open mode that a `skip` pushed in text that has been dropped, where that was.
    pushes: Vec<(usize, Location)>,
}

impl<P: PushParser> Stream<P> {
    #[doc(hidden)]
    pub fn new(mut parser: P) -> Self {
        parser.driver().reset();
        Self { parser, window: Window::default(), lexer: None, partial: Vec::new(), failed: false }
    }

    /// The wrapped parser, which has seen every token that is decided.
    pub fn parser(&self) -> &P {
        &self.parser
    }

    /// Drops all that was read, so that a new input can start.
    pub fn reset(&mut self) {
        self.parser.driver().reset();
        (self.window, self.lexer, self.failed) = (Window::default(), None, false);
        self.partial.clear();
    }

    /// The bytes that the lexer's reference has read, for tests of linear time.
    #[doc(hidden)]
    pub fn steps(&self) -> usize {
        self.lexer.as_ref().map_or(0, |lexer| lexer.memory.steps)
    }
}

impl<P: PushParser<Values: for<'t> FromText<'t>>> Stream<P> {
    /// Takes the next bytes of the input, and runs the actions that they settle.
    ///
    /// # Errors
    ///
    /// At the first error. Bytes that are not UTF-8 are [`ErrorKind::InvalidText`]. After an error
    /// nothing more is taken until [`finish`](Self::finish) or [`reset`](Self::reset).
    pub fn feed(&mut self, bytes: &[u8], actions: &mut P::Actions) -> Result<(), P::Error> {
        self.enter()?;
        for part in bytes.chunks(PART) {
            if !self.append(part) {
                return Err(self.invalid_bytes(actions));
            }
            self.run(Pace::WhenFed, actions)?;
        }
        self.failed = false;
        Ok(())
    }

    /// Ends the input. Whatever comes of that, the stream is then fresh.
    ///
    /// # Errors
    ///
    /// If the rest of the input has an error or is incomplete, or if there was an error before.
    pub fn finish(&mut self, actions: &mut P::Actions) -> Result<P::Output, P::Error> {
        let result = self.end(actions);
        self.reset();
        result
    }

    fn end(&mut self, actions: &mut P::Actions) -> Result<P::Output, P::Error> {
        self.enter()?;
        if !self.partial.is_empty() {
            return Err(self.invalid_bytes(actions));
        }
        self.run(Pace::ToTheEnd, actions)?;
        let driver = self.parser.driver();
        let end = driver.stack.end;
        self.window.push(driver, Token::END, None, end..end, actions)?;
        driver.restart();
        Ok(P::output(&mut driver.values))
    }

    /// Marks the stream as failed, which a call takes back if it succeeds.
    fn enter(&mut self) -> Result<(), ParseError> {
        if !mem::replace(&mut self.failed, true) {
            return Ok(());
        }
        let end = self.window.text.len();
        let message = "the stream has had an error; reset it before using it again";
        Err(self.error(ErrorKind::Failed, message, end..end))
    }

    /// Adds the characters of `bytes` to the text, and says whether it got to their end.
    fn append(&mut self, bytes: &[u8]) -> bool {
        let joined = (!self.partial.is_empty()).then(|| [&self.partial, bytes].concat());
        let bytes = joined.as_deref().unwrap_or(bytes);
        self.partial.clear();
        let error = match str::from_utf8(bytes) {
            Ok(text) => {
                self.window.text += text;
                return true;
            }
            Err(error) => error,
        };
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        self.window.text += str::from_utf8(valid).unwrap_or_default();
        self.partial.extend(rest.iter().take(3));
        error.error_len().is_none()
    }

    /// The error for bytes after the text that are not UTF-8, unless the text has an earlier one.
    fn invalid_bytes(&mut self, actions: &mut P::Actions) -> P::Error {
        if let Err(earlier) = self.run(Pace::AtOnce, actions) {
            return earlier;
        }
        let end = self.window.text.len();
        self.error(ErrorKind::InvalidText, "this is not valid UTF-8", end..end + 1).into()
    }

    fn error(&mut self, kind: ErrorKind, message: &str, range: Range<usize>) -> ParseError {
        let place = crate::error::Place { index: self.parser.driver().count, range };
        self.window.placed(ParseError::bare(kind, message.into(), place))
    }

    /// Pushes the tokens that are decided.
    fn run(&mut self, pace: Pace, actions: &mut P::Actions) -> Result<(), P::Error> {
        let (driver, window) = (self.parser.driver(), &self.window);
        let input = Input { text: &window.text, is_complete: pace == Pace::ToTheEnd };
        if input.text.is_empty() && !input.is_complete {
            return Ok(());
        }
        let dfa = driver.values.dfa();
        let lexer = self.lexer.get_or_insert_with(|| Machine::new(dfa, input.text));
        if pace == Pace::WhenFed && is_still_starved(dfa, input, &mut lexer.memory) {
            return Ok(());
        }
        lexer.memory.hunger = Hunger::default();
        loop {
            match lexer.step(dfa, input, driver) {
                Step::Token(terminal, range) => {
                    let mut lexeme = input.lexeme(terminal, range);
                    lexeme.range = window.in_input(lexeme.range);
                    let terminal = driver.read(&mut lexeme, actions)?;
                    let token = P::Values::token(&terminal);
                    window.push(driver, token, Some(terminal), lexeme.range, actions)?;
                }
                Step::Error(error) => {
                    return Err(window.placed(driver.with_evidence(error)).into());
                }
                Step::End | Step::Starved => break,
            }
        }
        self.window.drop_passed_text(lexer);
        Ok(())
    }
}

/// When the lexer is run.
#[derive(Clone, Copy, PartialEq)]
enum Pace {
    /// If the new text may have decided something.
    WhenFed,
    AtOnce,
    /// At once, and no more text will come.
    ToTheEnd,
}

/// Takes up the search that ran out of text, and says whether it has run out again.
fn is_still_starved<K>(dfa: impl Dfa<K>, input: Input<'_>, memory: &mut Memory) -> bool {
    let mut matcher = Matcher::new(dfa, input, memory);
    if let Some((state, from)) = matcher.memory.hunger.scan.take() {
        let new = &input.text.as_bytes()[from..];
        matcher.memory.steps += new.len();
        let step = |state, &byte| Some(dfa.next(state, byte)).filter(|&to| to != LexState::DEAD);
        if let Some(state) = new.iter().try_fold(state, step).filter(|&to| matcher.needs_more(to)) {
            matcher.memory.hunger.scan = Some((state, input.text.len()));
            return true;
        }
    }
    match matcher.memory.hunger.search.take() {
        Some(search) => matcher.find_closer(search).is_err(),
        None => input.text.len() < matcher.memory.hunger.length,
    }
}

impl Window {
    /// Offsets wrap, so that an input may be longer than the address space.
    fn in_input(&self, range: Range<usize>) -> Range<usize> {
        range.start.wrapping_add(self.base)..range.end.wrapping_add(self.base)
    }

    /// An error of the lexer, at its place in the input.
    fn placed(&self, mut error: ParseError) -> ParseError {
        error.set_range(self.in_input(error.range()));
        self.located(error)
    }

    fn located(&self, error: ParseError) -> ParseError {
        let start = error.range().start;
        let location = match self.pushes.iter().find(|push| push.0 == start) {
            Some(push) => push.1,
            None => self.lines.clone().locate(&self.text, start.wrapping_sub(self.base)),
        };
        error.with_location(location)
    }

    fn push<V: crate::engine::Reduce>(
        &self,
        driver: &mut Driver<V>,
        token: Token,
        mut terminal: Option<V::Terminal>,
        range: Range<usize>,
        actions: &mut V::Actions,
    ) -> Result<(), V::Error> {
        driver.take(token, &mut terminal, range.clone(), actions).map_err(|stopped| match stopped {
            Stopped::Refused(why) => self.located(driver.error(why, token.terminal, range)).into(),
            Stopped::Failed(error) => error,
        })
    }

    /// Drops the text before the last token's end, once that is most of the text.
    fn drop_passed_text(&mut self, lexer: &mut Machine) {
        let cursor = &mut lexer.cursor;
        let kept = char_start(&self.text, cursor.previous_end.saturating_sub(CONTEXT));
        if kept < WORTH_DROPPING.max(self.text.len() / 2) {
            return;
        }
        // Both lists of pushes are stacks, so the ones that are still open come first.
        let base = self.base;
        let starts = || cursor.skip_pushes.iter().map(|push| push.0.start.wrapping_add(base));
        let open = starts().zip(&self.pushes).take_while(|(start, push)| *start == push.0).count();
        self.pushes.truncate(open);
        for start in starts().skip(open).take_while(|start| start.wrapping_sub(base) < kept) {
            self.pushes.push((start, self.lines.locate(&self.text, start.wrapping_sub(base))));
        }

        // One more character stays, so that the counter never takes one for a byte-order mark.
        let dropped = char_start(&self.text, kept - 1);
        self.lines.locate(&self.text, kept);
        self.lines.move_back(dropped);
        self.text.drain(..dropped);
        self.base = base.wrapping_add(dropped);

        let moved = |range: &Range<usize>| {
            range.start.wrapping_sub(dropped)..range.end.wrapping_sub(dropped)
        };
        (cursor.position, cursor.previous_end) =
            (cursor.position - dropped, cursor.previous_end - dropped);
        cursor.indentation = moved(&cursor.indentation);
        cursor.skip_pushes.iter_mut().for_each(|push| push.0 = moved(&push.0));
        // What the lexer has remembered is cheaper to learn again than the text that was dropped.
        lexer.memory = Memory { steps: lexer.memory.steps, ..Memory::default() };
    }
}

impl<P> fmt::Debug for Stream<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("kept", &self.window.text.len()).finish_non_exhaustive()
    }
}
