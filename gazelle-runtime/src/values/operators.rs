//! The precedence function of the ready-made actions.

use alloc::boxed::Box;
use core::fmt;

use crate::engine::Precedence;

/// A function from an operator's text to its precedence.
pub struct Operators(Box<dyn Fn(&str) -> Precedence>);

impl Operators {
    /// Keeps the function.
    pub fn new(precedence: impl Fn(&str) -> Precedence + 'static) -> Self {
        Self(Box::new(precedence))
    }

    /// Calls it.
    #[inline]
    pub fn precedence(&self, text: &str) -> Precedence {
        self.0(text)
    }
}

impl fmt::Debug for Operators {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Operators").finish_non_exhaustive()
    }
}
