//! The tests of the generator and the runtime, in one program so that it is linked once.

mod boxes;
mod build_script;
mod chains;
mod compiling;
mod construction;
mod corpus;
mod diagnostics;
mod engine;
mod errors;
mod examples;
mod fields;
mod keywords;
mod language;
mod lexer;
mod lints;
mod lost;
mod manual;
mod messages;
mod patterns;
mod precedence;
mod reader;
mod recovery;
mod review;
mod scanner;
mod stamps;
