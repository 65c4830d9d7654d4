//! A user's program, which is run on the frozen modules and on newly generated ones.
//!
//! The modules are in the crate `syntax`, because the rules on trait implementations are strictest
//! when the actions are in another crate.

mod bare;
mod calc;
mod script;
