//! The option `ast = true`: its trees, through the compiler, and the option itself.

mod options;
mod programs;
mod random;
