//! The generated modules, one in each layout.
#![no_std]

pub mod calc;
pub mod script;
pub mod bare {
    include!("bare.rs");
}
