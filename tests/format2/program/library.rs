//! The modules, in a crate without `std`.

#![no_std]

pub mod bare;
pub mod calc;
pub mod script;
