//! Counting the steps of the lexer's reference on texts that are full of near misses.

use core::cell::Cell;

use super::{Dfa, LexState, Lexer, Match, SPACING, Scan};
use crate::engine::TerminalId;

/// The patterns `a` and `a{1,bound}b`, or `a+b` if there is no bound. The start is state 1, state
/// `n + 2` follows `n` times `a`, and state 2 follows the `b`.
#[derive(Clone, Copy)]
struct Runs<'a> {
    bound: Option<usize>,
    steps: &'a Cell<usize>,
}

impl Dfa<TerminalId> for Runs<'_> {
    fn start(self) -> LexState {
        LexState(1)
    }

    fn next(self, LexState(state): LexState, byte: u8) -> LexState {
        self.steps.set(self.steps.get() + 1);
        LexState(match (state, byte, self.bound) {
            (1, b'a', _) => 3,
            (3.., b'a', None) => 4,
            (3.., b'a', Some(bound)) if state < bound + 2 => state + 1,
            (3.., b'b', _) => 2,
            _ => 0,
        })
    }

    fn matched(self, LexState(state): LexState) -> Match {
        if matches!(state, 2 | 3) { Match::Terminal(TerminalId::new(state)) } else { Match::None }
    }

    fn scan(self, _: &[u8], _: usize) -> Scan<TerminalId> {
        Scan::Unsure
    }
}

/// The steps for each byte of `length` times `a`.
fn steps_per_byte(bound: Option<usize>, length: usize) -> usize {
    let (steps, text) = (Cell::new(0), "a".repeat(length));
    let lexer = Lexer::new(Runs { bound, steps: &steps }, &text);
    assert_eq!(lexer.filter(Result::is_ok).count(), length);
    steps.get() / length
}

#[test]
fn a_near_miss_without_a_bound_is_not_repeated() {
    for length in [2_000, 20_000] {
        assert!(steps_per_byte(None, length) <= 2 * SPACING, "{}", steps_per_byte(None, length));
    }
}

#[test]
fn a_near_miss_with_a_bound_costs_no_more_than_the_bound() {
    for (bound, length) in [(100, 1_000), (100, 10_000), (1_000, 3_000)] {
        let steps = steps_per_byte(Some(bound), length);
        assert!(steps <= bound + 1, "{steps}");
    }
}
