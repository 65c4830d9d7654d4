//! Finding the end of a token that is declared with `until`.

use alloc::{borrow::Cow, string::String};
use core::ops::Range;

use super::matcher::{Matcher, Starved};
use super::oracle::NoParser;
use super::{Closer, ModeId};
use crate::lexer::{Dfa, LexState};

/// How far the search for a closer has got.
#[derive(Clone)]
pub(super) struct Search {
    /// The index of the [`Closer`].
    closer: usize,
    opener: Range<usize>,
    /// No closer that ends the token starts before this offset.
    at: usize,
    /// The openers before `at` that have not been closed, the first one included.
    depth: usize,
}

impl Search {
    pub fn new(closer: u16, opener: Range<usize>) -> Self {
        Self { closer: closer.into(), at: opener.end, opener, depth: 1 }
    }
}

impl<K, D: Dfa<K>> Matcher<'_, K, D> {
    /// The end of the closer, or nothing if the text ends without one.
    #[inline(never)]
    pub(super) fn find_closer(&mut self, mut search: Search) -> Result<Option<usize>, Starved> {
        let (dfa, text, from) = (self.dfa, self.input.text, search.at);
        let rules = dfa.rules();
        let closer = rules.closers[search.closer];
        let wanted = closing_text(&closer, rules.text(closer.text), &text[search.opener.clone()]);
        let found = match closer.nested {
            Some(openers) => self.count_openers(&mut search, openers, wanted.as_bytes()),
            None => match text[from..].find(&*wanted) {
                Some(length) => Ok(Some(from + length + wanted.len())),
                None if self.input.is_complete => Ok(None),
                None => {
                    // The text may end in the first part of the closer.
                    let earliest = (text.len() + 1).saturating_sub(wanted.len()).max(from);
                    search.at = crate::error::char_start(text, earliest);
                    Err(Starved)
                }
            },
        };
        self.memory.steps +=
            found.as_ref().map_or(search.at, |end| end.unwrap_or(text.len())) - from;
        self.memory.hunger.search = found.is_err().then_some(search);
        found
    }

    /// Where a closer and an opener start at the same offset, the closer is taken.
    fn count_openers(
        &mut self,
        search: &mut Search,
        openers: ModeId,
        closer: &[u8],
    ) -> Result<Option<usize>, Starved> {
        let bytes = self.input.text.as_bytes();
        while let Some(rest @ [first, ..]) = bytes.get(search.at..) {
            let may_close = closer.first() == Some(first);
            if may_close && rest.starts_with(closer) {
                (search.at, search.depth) = (search.at + closer.len(), search.depth - 1);
                if search.depth == 0 {
                    return Ok(Some(search.at));
                }
            } else if may_close && !self.input.is_complete && closer.starts_with(rest) {
                return Err(Starved);
            } else if self.dfa.next(self.start(openers, search.at), *first) != LexState::DEAD
                && let Some((_, end)) =
                    self.best(openers, search.at, usize::MAX, &mut { NoParser::ALLOWING })?
            {
                (search.at, search.depth) = (end, search.depth + 1);
            } else {
                search.at = crate::format2::after_character(bytes, search.at);
            }
        }
        if self.input.is_complete { Ok(None) } else { Err(Starved) }
    }
}

/// The text that closes the token which starts with `opener`. `written` is that of the `closer`.
fn closing_text<'a>(closer: &Closer, written: &'a str, opener: &str) -> Cow<'a, str> {
    let Some((before, after)) = closer.group else { return written.into() };
    let mut group = opener.chars();
    (0..before).for_each(|_| _ = group.next());
    (0..after).for_each(|_| _ = group.next_back());
    let (mut text, mut written) = (String::new(), written.chars());
    while let Some(character) = written.next() {
        if character == '\\' && written.next() == Some('1') {
            text += group.as_str();
        } else {
            text.push(character);
        }
    }
    text.into()
}
