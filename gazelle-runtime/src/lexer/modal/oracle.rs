//! What the lexer asks of the parser.

use core::ops::Range;

use crate::engine::{Driver, TerminalId, Values};

/// Says which terminals may come next: by one stack, by a union of stacks, or by none.
pub(crate) trait Oracle {
    /// Whether some token of `terminal` is accepted.
    fn accepts(&mut self, terminal: TerminalId) -> bool;
    /// Whether `terminal`, or any terminal that it falls back to, is accepted.
    fn accepts_reading(&mut self, terminal: TerminalId) -> bool;
    /// Whether there is a parser at all. If not, contextual terminals count as unmarked.
    fn has_parser(&self) -> bool;
    /// The most modes that may be pushed.
    fn max_depth(&self) -> usize;
    /// Hears of skipped text that has a name.
    #[inline(always)]
    fn skipped(&mut self, _name: u16, _range: Range<usize>) {}
}

/// The oracle for a lexer that has no parser to ask.
#[derive(Clone, Copy)]
pub(crate) struct NoParser {
    /// Whether contextual terminals take part in the match.
    pub allows_contextual: bool,
    pub max_depth: usize,
}

impl NoParser {
    pub const ALLOWING: Self =
        Self { allows_contextual: true, max_depth: crate::engine::DEFAULT_MAX_DEPTH };
    pub const REFUSING: Self = Self { allows_contextual: false, ..Self::ALLOWING };
}

impl Oracle for NoParser {
    #[inline(always)]
    fn accepts(&mut self, _terminal: TerminalId) -> bool {
        self.allows_contextual
    }

    #[inline(always)]
    fn accepts_reading(&mut self, _terminal: TerminalId) -> bool {
        self.allows_contextual
    }

    #[inline(always)]
    fn has_parser(&self) -> bool {
        false
    }

    #[inline(always)]
    fn max_depth(&self) -> usize {
        self.max_depth
    }
}

impl<V: Values> Oracle for Driver<V> {
    #[inline(always)]
    fn accepts(&mut self, terminal: TerminalId) -> bool {
        self.wants(terminal)
    }

    #[inline(always)]
    fn accepts_reading(&mut self, terminal: TerminalId) -> bool {
        self.wants(terminal) || self.wanted_fallback(terminal).is_some()
    }

    #[inline(always)]
    fn has_parser(&self) -> bool {
        true
    }

    #[inline(always)]
    fn skipped(&mut self, name: u16, range: Range<usize>) {
        self.values.skipped(name, range);
    }

    #[inline(always)]
    fn max_depth(&self) -> usize {
        self.max_depth
    }
}

impl Oracle for &mut dyn Oracle {
    fn accepts(&mut self, terminal: TerminalId) -> bool {
        (**self).accepts(terminal)
    }

    fn accepts_reading(&mut self, terminal: TerminalId) -> bool {
        (**self).accepts_reading(terminal)
    }

    fn has_parser(&self) -> bool {
        (**self).has_parser()
    }

    fn max_depth(&self) -> usize {
        (**self).max_depth()
    }
}

/// An oracle that keeps its latest answers. One match may have the same question at every byte.
pub(super) struct Recalling<'a> {
    oracle: &'a mut dyn Oracle,
    /// Each terminal has one place, by its number. Nobody asks about the end of input.
    known: [(TerminalId, bool); 8],
}

impl<'a> Recalling<'a> {
    pub fn new(oracle: &'a mut dyn Oracle) -> Self {
        Self { oracle, known: [(TerminalId::END, false); 8] }
    }
}

impl Oracle for Recalling<'_> {
    fn accepts(&mut self, terminal: TerminalId) -> bool {
        let place = terminal.index() % self.known.len();
        if self.known[place].0 != terminal {
            self.known[place] = (terminal, self.oracle.accepts(terminal));
        }
        self.known[place].1
    }

    fn accepts_reading(&mut self, terminal: TerminalId) -> bool {
        self.oracle.accepts_reading(terminal)
    }

    fn has_parser(&self) -> bool {
        self.oracle.has_parser()
    }

    fn max_depth(&self) -> usize {
        self.oracle.max_depth()
    }
}
