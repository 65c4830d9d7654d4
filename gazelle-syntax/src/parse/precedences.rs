//! The answers of the precedence function that a tree was built on.
//!
//! Functions cannot be compared, and one function may read a table that changes. So a tree remembers
//! each answer, and a reparse first asks for all of them again. A language has few operators.

use alloc::{boxed::Box, collections::BTreeMap};

use gazelle_runtime::Precedence;

use crate::Shared;

pub(super) type Function<'a> = &'a dyn Fn(&str) -> Option<Precedence>;

/// The answers for operators that have since been deleted are kept too. Once there are this many
/// more than twice those of the last fresh parse, another fresh parse clears them.
const SPARE_ANSWERS: usize = 256;

#[derive(Clone, Default)]
pub(crate) struct Precedences {
    answers: Shared<BTreeMap<Box<str>, Option<Precedence>>>,
    /// Their number after the last fresh parse. It is not known while that parse runs.
    needed: Option<usize>,
}

impl Precedences {
    pub(super) fn ask(&mut self, function: Function<'_>, operator: &str) -> Option<Precedence> {
        self.answers.get(operator).copied().unwrap_or_else(|| {
            let answer = function(operator);
            Shared::make_mut(&mut self.answers).insert(operator.into(), answer);
            answer
        })
    }

    /// These answers, at the end of a parse.
    pub(super) fn finished(self) -> Self {
        Self { needed: self.needed.or(Some(self.answers.len())), ..self }
    }

    /// Whether `function` still gives these answers, and not too many of them may be out of use.
    pub(super) fn are_worth_keeping(&self, function: Function<'_>) -> bool {
        self.answers.len() <= 2 * self.needed.unwrap_or(0) + SPARE_ANSWERS
            && self.answers.iter().all(|(operator, &answer)| function(operator) == answer)
    }
}
