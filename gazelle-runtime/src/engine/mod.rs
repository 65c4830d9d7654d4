//! The core that every parser needs: an LR parser that is given one token at a time.
//!
//! An LR parser often has to reduce several times before it learns that the lookahead token does
//! not fit. Actions cannot be undone, and a refused token must change nothing. So each token is
//! taken in two phases.
//!
//! 1. **Decide** whether the token will be shifted, without writing anything. For most tokens the
//!    generator has worked that out already, and `plan` looks the answer up. For the others,
//!    `probe` runs the parser on a throwaway view of the stack.
//! 2. **Commit** the token: `commit` makes the reductions and the shift on the real `stack`, and
//!    hands each of them to a `consumer`, which builds values, a tree or events.
//!
//! `step` is the *reference*: the one function that says what the tables mean. Everything that
//! looks ahead is built on it. The fast path consists of `plan`, `commit` and `climb`, the last of
//! which makes a run of one-symbol reductions without looking each of them up. In a debug build the
//! fast path checks each of its answers against the reference. `driver` joins the parts into a
//! parser, and `answers` tells the lexer which terminals that parser would accept.
//!
//! A *cell* is the entry in the table of actions for one state and one terminal. A *forked* cell
//! holds several actions, and a token that comes to one is handed to `crate::forks`.

mod answers;
mod climb;
mod commit;
mod consumer;
mod driver;
mod ids;
mod plan;
mod probe;
mod stack;
mod step;
mod table;
mod token;

pub use climb::Climb;
pub use consumer::{PushParser, Reduce, Reduction, Shape, Values};
pub use driver::Driver;
pub(crate) use driver::{DEFAULT_MAX_DEPTH, Stopped};
pub(crate) use ids::index_type;
pub use ids::{Kind, ProductionId, RuleId, StateId, Symbol, TerminalId};
pub use plan::{HEADROOM, Plan};
pub(crate) use probe::any_token;
pub(crate) use stack::{Slot, Snapshot, Stack};
pub(crate) use step::{Entry, Refusal, States, Step, advance, binding, reduce, resolve, step};
pub(crate) use table::Lookup;
pub use table::{Array, BindingSource, Choice, Move, Table, encode_weight};
pub use token::{Binding, Precedence, Resolution, Token};
