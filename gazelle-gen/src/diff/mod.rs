//! What a change to a grammar means.
