//! Where the mender's tokens come from.

use core::ops::Range;

use super::choice::View;
use crate::engine::{Driver, Reduce, Refusal, TerminalId};
use crate::error::ParseError;

/// What became of the next thing in the input.
pub(super) enum Offer {
    /// The parser has taken a token of this terminal.
    Taken(TerminalId),
    /// It has refused a token, which is still the next.
    Refused(Refusal, TerminalId, Range<usize>),
    /// The next text does not lex. It is still the next, so a repair may put tokens before it.
    Fault(ParseError),
    /// The program has passed over text that does not lex.
    Skipped(ParseError),
    /// The next token has not been pushed yet.
    Waiting,
    End,
}

/// How much can be seen of the tokens after an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sight {
    /// As many as were asked for, or all that there are.
    Full,
    /// So many, and more will come.
    Partial(usize),
}

/// The input that the parser has not taken yet.
pub(super) trait Feed<V: Reduce> {
    /// Gives the parser the next token.
    fn offer(
        &mut self,
        driver: &mut Driver<V>,
        actions: &mut V::Actions,
    ) -> Result<Offer, V::Error>;

    /// Takes the next token out of the input, or the text that does not lex, which has no terminal.
    fn remove(&mut self, driver: &mut Driver<V>) -> Option<(Option<TerminalId>, Range<usize>)>;

    /// Notes that the parser has taken a token that is not in the input.
    fn note_insertion(&mut self, driver: &Driver<V>, terminal: TerminalId);

    /// Notes that the parser is about to pop all but `depth` symbols.
    fn note_pops(&mut self, driver: &Driver<V>, depth: usize);

    /// The number of tokens before the next.
    fn index(&self) -> usize;

    /// A number that grows whenever some of the input is used up.
    fn position(&self) -> usize;

    /// Whether a repair can change which tokens come next.
    fn heeds_edits(&self, driver: &Driver<V>) -> bool;

    /// Whether `error` comes of the same mistake as `earlier`, which is a few tokens before it.
    fn is_echo(&self, earlier: &ParseError, error: &ParseError) -> bool;

    /// How much can be seen of the next `tokens` tokens.
    fn sight(&self, tokens: usize) -> Sight;

    /// Calls `choose` with a view of the next `tokens` tokens.
    fn look_ahead<R>(
        &mut self,
        driver: &mut Driver<V>,
        actions: &mut V::Actions,
        tokens: usize,
        choose: impl FnOnce(&Driver<V>, &mut dyn View) -> R,
    ) -> R;
}
