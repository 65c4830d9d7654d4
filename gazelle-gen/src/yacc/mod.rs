//! From and to yacc.
