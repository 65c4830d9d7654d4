//! The use of the released API, frozen. No file in this folder may be edited: see its `README.md`.

// Later lints, deprecations and styles of formatting must never call for a change to these files.
#![allow(warnings, unknown_lints, unused, deprecated, missing_docs)]
#![allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
#![cfg_attr(rustfmt, rustfmt::skip)]

#[rustfmt::skip]
mod checksums;
#[rustfmt::skip]
mod command;
#[rustfmt::skip]
mod format1;
#[rustfmt::skip]
mod generator;
#[rustfmt::skip]
mod modules;
#[rustfmt::skip]
mod project;
#[rustfmt::skip]
mod runtime;
#[rustfmt::skip]
mod signatures;
#[rustfmt::skip]
mod support;
#[rustfmt::skip]
mod tools;
