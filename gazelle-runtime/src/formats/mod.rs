//! What generated modules use of the runtime beyond its public API.
//!
//! Modules are checked in, so a module that a released generator wrote has to work with every later
//! runtime. Nothing that a released format exports may change in meaning or go away. All formats
//! run on the same engine.

pub mod format1;
pub mod format2;
mod macros;
