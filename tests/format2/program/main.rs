//! A user's program, which reaches every part of the three modules.

mod bare;
mod calc;
mod script;
