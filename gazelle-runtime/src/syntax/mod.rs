//! All that the crate `gazelle-syntax` needs from the runtime. Nothing else should use it.
//!
//! A [`Session`] parses one text with recovery, a step at a time, and tells a [`Sink`] what it does.
//! Between steps it can say what the parse so far has depended on, and can be moved forward to a
//! place that an earlier parse has reached. Trees, and the decision what to reuse, are left to the
//! other crate. [`Layouts`] is the one table that trees add to those of a parser.
//!
//! Almost all of this is generic, so a program that builds no syntax tree does not link it.

mod layouts;
mod session;
mod sink;

pub use crate::lexer::modal::LexerState;
pub use layouts::{Claim, Effect, Layouts, Mark, Names, Numbers};
pub use session::{Counts, Reach, Session, Settings, StackEntry, StackSymbol, locate, relocate};
pub use sink::{Generated, Module, Sink, Source, layouts_of, start_index};
