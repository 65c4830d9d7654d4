//! Finding where a string that has run over several lines was meant to end.
//!
//! A string that may span lines and has lost its closing quote is no error to the lexer. It runs on
//! to the quote that opens the next string, and from there on strings and code have changed places:
//!
//! ```text
//! print("one);
//! print("two");
//! ```
//!
//! The parser would refuse `two`, when the string has been shifted and no repair can help. So a
//! string that looks as if this had happened is checked before it is shifted. It is cut short if the
//! text does not parse after its end, and does parse after the cut.

use alloc::vec::Vec;
use core::ops::Range;

use super::view::TextView;
use crate::engine::{Kind, Token};
use crate::lexer::Dfa;
use crate::recovery::choice::{Mark, Position, Reach, Stacks, Stop, Trials, View};

/// A string is cut within so many bytes of its start.
pub(super) const REACH: usize = 1 << 16;
/// The tokens after a string by which it is judged.
pub(super) const LOOKAHEAD: usize = 128;
/// The places of each kind at which a cut is tried.
const MOST_CUTS: usize = 16;
/// The bytes at the end of a line that a cut may leave outside the string.
const MOST_TRAILING: usize = 6;
/// A string has ended in the wrong place if an error comes before so many tokens have been shifted,
/// and a cut is right if so many can be shifted after it.
const SOON: u32 = 16;
const CONVINCING: u32 = 64;

/// Whether the token in `range` is worth checking. Nearly all tokens fail the first test.
#[inline(always)]
pub(super) fn is_suspect(text: &str, range: &Range<usize>) -> bool {
    match text.as_bytes().get(range.start..range.end) {
        Some([.., before, quote @ (b'"' | b'\'' | b'`')]) => {
            let touches_word =
                text.as_bytes().get(range.end).is_some_and(u8::is_ascii_alphanumeric);
            (touches_word || before == quote) && has_signs(&text[range.clone()], touches_word)
        }
        _ => false,
    }
}

/// Whether a string spans lines, and either touches a word or holds two of its three closing quotes.
#[inline(never)]
fn has_signs(string: &str, touches_word: bool) -> bool {
    let Some(quote) = string.chars().next_back() else { return false };
    let body = string.trim_start_matches(char::is_alphabetic).trim_matches(quote);
    let is_doubled = |(at, _)| body[at + 1..].starts_with(quote);
    string.len() <= REACH
        && (touches_word || body.match_indices(quote).any(is_doubled))
        && string.contains('\n')
}

/// Where the string in `range` may have been meant to end: after its own quotes, or near the end
/// of a line.
pub(super) fn cuts(text: &str, range: Range<usize>, quote: char) -> Vec<usize> {
    let string = text[range.clone()].trim_start_matches(char::is_alphabetic);
    let (start, body) =
        (range.end - string.trim_start_matches(quote).len(), string.trim_matches(quote));
    let bytes = &body.as_bytes()[..body.len().min(REACH)];
    let is_quote = |at: usize| bytes.get(at).is_some_and(|&byte| char::from(byte) == quote);
    let after_quotes =
        (2..bytes.len()).filter(|&at| is_quote(at - 2) && is_quote(at - 1) && !is_quote(at));
    let is_line_end = |&at: &usize| match bytes[at] {
        b'\n' => !bytes[..at].ends_with(b"\r"),
        byte => byte == b'\r',
    };
    // The code that follows a string on its line is mostly closers and separators.
    let with_trailing = |end: usize| {
        let trailing = bytes[..end].iter().rev().take(MOST_TRAILING);
        let count = trailing.take_while(|it| it.is_ascii_punctuation() || **it == b' ').count();
        (end - count..=end).rev()
    };
    let line_ends = (0..bytes.len()).filter(is_line_end).take(MOST_CUTS).flat_map(with_trailing);
    after_quotes.take(MOST_CUTS).chain(line_ends).map(|at| start + at).collect()
}

/// How badly the text after a string parses, if the string is left as it was lexed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    /// An error comes soon enough to be its fault, but may well be a mistake of its own.
    Slight,
    Strong,
}

/// The doubt, if any, about a token of `string`. `view` starts after it.
pub(super) fn doubt(mut stacks: Stacks<'_>, view: &mut dyn View, string: Token) -> Option<Doubt> {
    let stack = stacks.advance(stacks.parser(), string)?.stack;
    let run = Trials::new(stacks, view).run(Position { stack, mark: Mark::START });
    (run.reach != Reach::ALL).then_some(if run.shifted < SOON {
        Doubt::Strong
    } else {
        Doubt::Slight
    })
}

/// The first of `cuts` after which the text parses well enough. `view` starts after the whole
/// string, and `strings` are the tokens that it may be.
pub(super) fn best_cut<K: Kind, D: Dfa<K>>(
    mut stacks: Stacks<'_>,
    view: &mut TextView<'_, K, D>,
    mut strings: impl Iterator<Item = Token>,
    cuts: &[usize],
    doubt: Doubt,
) -> Option<usize> {
    let stack = strings.find_map(|token| stacks.advance(stacks.parser(), token))?.stack;
    let marks: Vec<Mark> = cuts.iter().map(|&cut| view.mark_at(cut)).collect();
    let end = view.place(Mark::START);
    let mut trials = Trials::new(stacks, view);
    let is_good = |&(_, mark): &(&usize, Mark)| {
        let run = trials.run(Position { stack, mark });
        // After a wrong cut the closing quote opens a string, which may hide all that is in view.
        let is_past_end = run.stop == Stop::Accepted || trials.view.place(run.last.mark) > end;
        run.reach == Reach::ALL && is_past_end
            || doubt == Doubt::Strong && run.shifted >= CONVINCING
    };
    cuts.iter().zip(marks).find(is_good).map(|(&cut, _)| cut)
}
