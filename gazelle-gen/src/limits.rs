//! The bounds within which the generator works. Each is refused with a message that names it.

pub(crate) const FILE_BYTES: usize = 16 << 20;
/// Of parentheses, template arguments, templates that use templates, and `inline` rules.
pub(crate) const NESTING: usize = 128;
/// The runtime packs terminals into 14 bits, productions into 20 and their lengths into 10.
pub(crate) const TERMINALS: usize = 10_000;
/// After sugar, `inline` rules and templates are expanded.
pub(crate) const ALTERNATIVES: usize = 200_000;
pub(crate) const ALTERNATIVE_LENGTH: usize = 1_000;
/// In all alternatives together, after expansion.
pub(crate) const SYMBOLS: usize = 4_000_000;
/// Of one name, or of the spelling of one piece of sugar or use of a template.
pub(crate) const NAME_BYTES: usize = 2_000;
/// Rust's tuples implement `Debug` up to this length.
pub(crate) const GROUP_VALUES: usize = 12;
/// In the type of a rule that passes values on. Each such rule could otherwise double its size.
pub(crate) const PASSED_TYPE_PARTS: usize = 64;
/// Errors after which the reader stops.
pub(crate) const ERRORS: usize = 100;
pub(crate) const PATTERN_BYTES: usize = 20_000;
/// Of a pattern with its fragments written out.
pub(crate) const EXPANDED_PATTERN_BYTES: usize = 100_000;
/// The runtime packs modes into 15 bits, and each `nested` takes one more.
pub(crate) const MODES: usize = 1_000;
/// Uses of `until`.
pub(crate) const CLOSERS: usize = 1_000;
/// That one rule may take to match the empty text.
pub(crate) const EMPTY_REDUCTIONS: usize = 10_000;
