//! Repairing syntax errors, so that one mistake gives one report and the parse goes on.
//!
//! Until a token is refused, tokens go straight to the parser. Then a repair is *chosen* on copies
//! of the parser's stack and of the lexer's state, and *played* through the real ones, where its
//! actions run. The choice is a function of the stack, of the lexer's state and of a bounded stretch
//! of input on either side. It learns nothing from the rest of the input, so a reparse repeats it.
//!
//! All that one error passes on to the next is a *streak*. Errors that are only a few tokens apart
//! get a smaller budget, which keeps garbage cheap, and may share a report.
//!
//! | Module | Job |
//! |---|---|
//! | `mender` | Taking one error from its refusal to its report |
//! | `feed` | What the mender needs of its tokens |
//! | `text`, `pushed` | The two feeds: a whole text, and tokens that a program pushes |
//! | `choice` | Choosing a repair. Start with its `mod.rs` |
//! | `shortest`, `completion` | The shortest texts of rules, and of what is open on the stack |
//! | `resumption` | Where an `error` alternative takes over |
//! | `journal`, `outcome` | The reports |

mod choice;
mod completion;
mod feed;
mod journal;
mod mender;
mod outcome;
mod pushed;
mod recovering;
mod resumption;
mod shortest;
mod text;

pub use outcome::{Recovered, RepairStep, RepairedError};
pub use recovering::Recovering;
pub(crate) use text::TextDriver;

/// How hard [`Recovering`] tries. Both limits are counts, so results repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RecoveryLimits {
    /// The most terminals that the search for one repair may try. Its memory grows in proportion.
    pub steps: usize,
    /// The tokens after an error by which its repairs are judged. So many may be held back.
    pub lookahead: usize,
}

impl Default for RecoveryLimits {
    fn default() -> Self {
        Self { steps: 50_000, lookahead: 250 }
    }
}
