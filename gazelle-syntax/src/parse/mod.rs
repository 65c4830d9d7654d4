//! Making a tree from a text, and from the tree of an earlier text.
//!
//! A parser is deterministic. Between two tokens it is usually *at rest*: it has one parse and no
//! repair in hand, so all that it does next follows from its stack, the lexer's state and the text.
//! A parse is cut into *segments* at such places, a few hundred records apart. Each segment keeps a
//! [`Replay`], which says what it depended on and what it did to the stack. Pieces that hold many
//! segments have a replay for all of them.
//!
//! A reparse is an ordinary parse that takes a short cut where it can. If it is at rest where an old
//! piece starts, and all that the piece depended on is the same, then parsing would only repeat
//! that piece. So it takes the piece as it is, and moves on to its end. That is why a reparse equals
//! a fresh parse, and why forks, repairs and the lexer's features need no rules of their own: they
//! only have to say how far they looked.
//!
//! The test for reuse is the state matching of Wagner and Graham, "Efficient and flexible incremental
//! parsing", TOPLAS 20 (1998). They reuse subtrees, which needs balanced lists and fails inside a
//! fork. A stretch of steps can begin and end in the middle of any node, so neither matters here.

mod old_pieces;
mod precedences;
mod recorder;
mod repairs;
mod replay;
mod run;

use core::fmt;

use gazelle_runtime::dynamic::{Language, Start};
use gazelle_runtime::syntax::{Session, Settings, start_index};
use gazelle_runtime::{Precedence, RecoveryLimits};

use crate::walk::Root;
use crate::{Edit, Grammar, Shared, Tree, tree::Data};
use old_pieces::OldPieces;
pub(crate) use precedences::Precedences;
use recorder::Recorder;
pub(crate) use replay::Replay;
use run::{Run, Tuning, Work};

/// The weight at which a segment is cut. Smaller segments make a reparse faster and a tree larger.
const SEGMENT_WEIGHT: usize = 256;

/// Makes syntax trees by the grammar `G`. A generated module's `syntax::Parser` wraps it.
///
/// `F` is the type of the precedence function. The [crate's documentation](crate) has an example.
#[derive(Clone)]
pub struct Parser<G, F = fn(&str) -> Option<Precedence>> {
    grammar: G,
    operators: F,
    settings: Settings,
    tuning: Tuning,
    work: Work,
}

impl<G: Grammar + core::ops::Deref<Target = Language>> Parser<G> {
    /// A parser for a grammar that was loaded at run time, given as a `&Language` or as an
    /// `Arc<Language>`. Each tree keeps a clone of that.
    pub fn new(language: G, start: Start) -> Self {
        Self::at_index(language, start_index(start))
    }
}

impl<G: Grammar> Parser<G> {
    pub(crate) fn at_index(grammar: G, start: usize) -> Self {
        let choice_reach = Session::<_, Recorder<'_>>::choice_reach(grammar.source());
        let tuning = Tuning { choice_reach, segment_weight: SEGMENT_WEIGHT };
        let settings = Settings::new(start);
        Self { grammar, operators: |_| None, settings, tuning, work: Work::default() }
    }
}

impl<G: Grammar, F: Fn(&str) -> Option<Precedence>> Parser<G, F> {
    /// Sets the precedence that tokens of `prec` terminals have, by their text. An operator without
    /// one is always shifted.
    ///
    /// The function may change its answers between parses. A reparse asks it again about the
    /// operators of the old tree, and parses afresh if an answer differs.
    pub fn with_operators<O: Fn(&str) -> Option<Precedence>>(self, operators: O) -> Parser<G, O> {
        let Self { grammar, settings, tuning, work, .. } = self;
        Parser { grammar, operators, settings, tuning, work }
    }

    /// Limits the number of symbols on the stack. The default is 10,000.
    #[must_use]
    pub fn with_max_depth(mut self, max_depth: usize) -> Self {
        // A key has 32 bits, and holds twice the depth.
        self.settings.max_depth = max_depth.min(i32::MAX as usize / 4);
        self
    }

    /// Limits the graph of a fork to this many entries.
    #[must_use]
    pub fn with_max_fork_size(mut self, max_size: usize) -> Self {
        self.settings.max_fork_size = Some(max_size);
        self
    }

    /// Changes how hard recovery tries.
    #[must_use]
    pub fn with_limits(mut self, limits: RecoveryLimits) -> Self {
        self.settings.limits = limits;
        self
    }

    /// The tree of `text`. It never fails: syntax errors are repaired, and listed in the tree.
    pub fn parse(&mut self, text: &str) -> Tree<G> {
        self.run(text, OldPieces::none(), Precedences::default())
    }

    /// The tree of `text`, which `edit` has made from the text of `old`. It equals
    /// [`parse(text)`](Self::parse), and shares what it can with `old`, which stays as it is.
    ///
    /// If the edit does not fit the lengths of the two texts, or `old` comes from a parser with
    /// another grammar, start rule, limit or precedence, the text is parsed afresh. A tree keeps no
    /// text, so the caller has to make sure that nothing has changed outside the edit.
    pub fn reparse(&mut self, old: &Tree<G>, text: &str, edit: Edit) -> Tree<G> {
        let Data { records, settings, precedences, .. } = &*old.data;
        let can_reuse = edit.fits(old.length(), text.len())
            && self.grammar.is_same(&old.grammar)
            && self.settings == *settings
            && precedences.are_worth_keeping(&self.operators);
        if !can_reuse {
            return self.parse(text);
        }
        self.run(text, OldPieces::new(records, edit.widened(text)), precedences.clone())
    }

    fn run(&mut self, text: &str, old: OldPieces<'_>, precedences: Precedences) -> Tree<G> {
        let (layouts, settings) = (self.grammar.layouts(), self.settings);
        let recorder = Recorder::new(layouts, &self.operators, precedences);
        let session = Session::new(self.grammar.source(), layouts, settings, text, recorder);
        let parsed = Run::new(session, text, settings.max_depth, self.tuning).finish(old);
        self.work = parsed.work;
        let data = Data {
            root: Root::new(&parsed.records, layouts, settings.start),
            records: parsed.records,
            errors: parsed.errors,
            settings,
            precedences: parsed.precedences,
        };
        Tree { grammar: self.grammar.clone(), data: Shared::new(data) }
    }

    /// Cuts segments at another weight, so that tests can have many in a short text.
    #[doc(hidden)]
    #[must_use]
    pub fn with_segment_weight(mut self, weight: usize) -> Self {
        self.tuning.segment_weight = weight;
        self
    }

    /// The bytes that the latest call has parsed, and the pieces that it has reused. Tests count them.
    #[doc(hidden)]
    pub fn work(&self) -> (usize, usize) {
        (self.work.parsed_bytes, self.work.reused_pieces)
    }
}

impl<G, F> fmt::Debug for Parser<G, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("settings", &self.settings).finish_non_exhaustive()
    }
}
