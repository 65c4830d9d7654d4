//! Examples of conflicts, as parse trees in which the rules that do not matter are left unexpanded.

use std::ops::Range;

use crate::grammar::{ProductionId, Symbol, TerminalId};

/// Why a conflict arises.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// Whether the parses are of one sentence. If not, no ambiguous sentence was found, although
    /// there may be one.
    pub ambiguous: bool,
    /// Two parses if `ambiguous`, and otherwise one for each action. The winner's comes first.
    pub parses: Vec<Parse>,
}

/// How one action of a conflict leads to a whole sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parse {
    /// The production that it reduces at the conflict, or `None` if it shifts.
    pub reduces: Option<ProductionId>,
    /// The part of the parse tree that matters to the conflict.
    pub derivation: Derivation,
    /// A whole sentence with that part in it. It is empty if even the shortest is absurdly long.
    pub sentence: Vec<TerminalId>,
    /// The number of terminals in `sentence` before the conflict.
    pub position: usize,
}

/// A sequence of symbols, and the productions that group them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Derivation {
    /// The leaves.
    pub symbols: Vec<Symbol>,
    /// The number of leaves before the conflict.
    pub dot: usize,
    /// Each production with the leaves that it covers, inner ones before outer ones.
    pub groups: Vec<(ProductionId, Range<usize>)>,
    /// The indices of the groups that contain the dot, from the inside out. The conflict's action
    /// is taken in the first.
    pub around_dot: Vec<usize>,
}
