//! Examples, as trees whose unimportant rules are left unexpanded.

use std::ops::Range;

use crate::grammar::{ProductionId, Symbol, TerminalId};

/// Why a conflict arises.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// Whether the parses are of one sentence. If not, no such sentence was found; there may be one.
    pub ambiguous: bool,
    /// Two parses if `ambiguous`, else one for each action. The one that wins comes first.
    pub parses: Vec<Parse>,
}

/// How one action of a conflict leads to a whole sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parse {
    /// What it reduces at the conflict. Without one, it shifts.
    pub reduces: Option<ProductionId>,
    /// The part that matters.
    pub derivation: Derivation,
    /// A whole sentence with that part in it. It is empty if even the shortest is absurdly long.
    pub sentence: Vec<TerminalId>,
    /// The number of terminals in `sentence` before the conflict.
    pub position: usize,
}

/// A row of symbols, and the productions that group them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Derivation {
    /// The leaves.
    pub symbols: Vec<Symbol>,
    /// The number of leaves before the conflict.
    pub dot: usize,
    /// Each production with the leaves that it covers, inner ones before outer ones.
    pub groups: Vec<(ProductionId, Range<usize>)>,
    /// The indices of the groups that hold the dot. The conflict's action is taken in the first.
    pub around_dot: Vec<usize>,
}
