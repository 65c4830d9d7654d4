//! A sentence on which two parsers differ.

/// A sentence on which the parsers were run, and differed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// The start rule, by its name in the new grammar.
    pub start: String,
    /// Its tokens as `gazelle-gen parse --tokens` reads them, named as in the grammar that accepts
    /// them: the new one, if both do.
    pub tokens: Vec<String>,
    /// How the parsers differed.
    pub finding: Finding,
}

/// How two parsers differ on a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// Only the new one accepts it.
    OnlyNew,
    /// Only the old one accepts it.
    OnlyOld,
    /// Both accept it. Each groups tokens that the other does not, or they choose different trees
    /// where both grammars allow one of them.
    Regrouped {
        /// The sentence with the old parser's groups in parentheses, or else its whole tree.
        old: String,
        /// The same for the new parser.
        new: String,
    },
}
