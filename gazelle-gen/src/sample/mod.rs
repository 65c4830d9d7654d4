//! Random sentences that a parser accepts.
