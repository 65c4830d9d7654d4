//! What the generator knows about a grammar, for people and programs.
