//! A bound on work that gives the same result on every machine.

/// The steps that a search has left.
pub(crate) struct Budget(pub usize);

impl Budget {
    /// Takes `steps`, or all that is left if they are too many.
    pub fn spend(&mut self, steps: usize) -> Option<()> {
        let left = self.0.checked_sub(steps);
        self.0 = left.unwrap_or(0);
        left.map(drop)
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}
