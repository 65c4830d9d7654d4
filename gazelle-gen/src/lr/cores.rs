//! Builds the LR(0) automaton, whose states are the *cores*, and records how lookaheads move
//! through each of them.
//!
//! A core is identified by its *kernel*, the items that the edge into it has advanced. Its
//! *closure* adds the productions of every rule that can start at a dot. In LR(1), each of those
//! items has lookaheads, and computing them anew for each of the many states with one core would be
//! slow.
//!
//! But the items that the closure adds for one rule all have the same lookaheads, and those have
//! just two sources. Some are *generated* by what follows the rule within the core. The others are
//! *inherited* from kernel items that the rule can end. Take `term = term "*" NUM | NUM` in the
//! core
//!
//! ```text
//! sum  = sum "+" • term      the kernel
//! term = • term "*" NUM      the closure
//! term = • NUM
//! ```
//!
//! Here `term` has the generated lookahead `"*"`, and inherits those of the kernel item. This is
//! worked out once for each core. An LR(1) state then only has to store the lookaheads of its
//! kernel, and [`Core::spread`] gives the rest.
//!
//! The distinction is that between spontaneous and propagated lookaheads in Aho, Lam, Sethi and
//! Ullman, "Compilers: Principles, Techniques, and Tools", section 4.7.

use super::items::{ItemId, Items};
use crate::automaton::{Dfa, Label, Nfa, StateId, TooLarge, determinize};
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId, TerminalSet, words};
use crate::index::{IndexVec, id_type};

id_type! {
    /// The index of one set of lookaheads within a core. Each kernel item has a slot, and after
    /// those each rule of the closure has one, which all of its productions share.
    pub(crate) LookaheadSlot
}

/// A rule in the closure of a core.
#[derive(Clone, Debug)]
pub(crate) struct Closed {
    pub rule: RuleId,
    /// The lookaheads that it has in every state with this core.
    pub generated: TerminalSet,
    /// The kernel items whose lookaheads it has as well, in order.
    pub inherits: Vec<LookaheadSlot>,
}

/// A state of the LR(0) automaton.
#[derive(Clone, Debug, Default)]
pub(crate) struct Core {
    /// The kernel items, sorted.
    pub kernel: Vec<ItemId>,
    pub closure: Vec<Closed>,
    /// Says where the lookaheads of the following states come from. For each edge in turn, and for
    /// each kernel item of the edge's target, this has the slot of that item before its dot was
    /// moved. [`Cores::moves`] cuts the list up by edge.
    pub sources: Vec<LookaheadSlot>,
    /// The complete items with their slots, in the order of their productions.
    pub reductions: Vec<(ProductionId, LookaheadSlot)>,
    /// Whether an item has its dot before the end of input. That terminal gets no edge.
    pub accepts: bool,
}

impl Core {
    /// The rule of the closure that has this slot, or `None` if it is the slot of a kernel item.
    pub fn closed(&self, slot: LookaheadSlot) -> Option<&Closed> {
        self.closure.get(slot.index().checked_sub(self.kernel.len())?)
    }

    /// Computes the lookaheads of every slot from those of the kernel, and writes them to `slots`.
    /// Both lists hold their sets end to end, with `width` words for each.
    pub fn spread(&self, kernel: &[u64], width: usize, slots: &mut Vec<u64>) {
        debug_assert!(kernel.len() == self.kernel.len() * width);
        slots.clear();
        slots.extend_from_slice(kernel);
        for closed in &self.closure {
            let start = slots.len();
            slots.extend_from_slice(&closed.generated.0);
            for &from in &closed.inherits {
                words::add_all(&mut slots[start..], set_at(kernel, from, width));
            }
        }
    }
}

/// The set for `slot`, in a list that holds sets of `width` words end to end.
#[inline(always)]
pub(crate) fn set_at(sets: &[u64], slot: LookaheadSlot, width: usize) -> &[u64] {
    &sets[slot.index() * width..(slot.index() + 1) * width]
}

/// The LR(0) automaton.
#[derive(Clone, Debug)]
pub(crate) struct Cores {
    pub items: Items,
    pub dfa: Dfa,
    pub cores: IndexVec<StateId, Core>,
    /// The number of words in a set of terminals.
    pub width: usize,
}

impl Cores {
    pub fn build(grammar: &Grammar, max_states: usize) -> Result<Self, TooLarge> {
        let items = Items::new(grammar);
        let goals = grammar.starts.iter().map(|start| {
            grammar.rules[start.goal].productions().map(|goal| items.first(goal)).collect()
        });
        let starts: Vec<Vec<ItemId>> = goals.collect();
        let mut nfa = ItemNfa {
            grammar,
            items: &items,
            corners: grammar.rules.ids().map(|rule| corners(grammar, rule)).collect(),
            indices: IndexVec::filled(grammar.rules.len(), None),
            buckets: IndexVec::filled(grammar.terminals.len() + grammar.rules.len(), Vec::new()),
            cores: IndexVec::default(),
        };
        let (dfa, _) = determinize(&mut nfa, &starts, max_states)?;
        let cores = nfa.cores;
        Ok(Self { items, dfa, cores, width: words::needed(grammar.terminals.len()) })
    }

    /// The edges of a core: for each, its label, its target, and the slots of this core from which
    /// the target's kernel items get their lookaheads.
    pub fn moves(&self, core: StateId) -> impl Iterator<Item = (Label, StateId, &[LookaheadSlot])> {
        let mut rest = &self.cores[core].sources[..];
        self.dfa.edges(core).iter().map(move |edge| {
            let sources;
            (sources, rest) = rest.split_at(self.cores[edge.target].kernel.len());
            (edge.label, edge.target, sources)
        })
    }

    /// The terminals that a core can shift, in order. They include the end of input if it accepts.
    pub fn shifts(&self, core: StateId) -> impl Iterator<Item = TerminalId> {
        let terminals =
            self.dfa.edges(core).iter().map_while(|edge| match self.items.symbol(edge.label) {
                Symbol::Terminal(terminal) => Some(terminal),
                Symbol::Rule(_) => None,
            });
        self.cores[core].accepts.then_some(TerminalId::END).into_iter().chain(terminals)
    }

    /// All items of a core, each with its slot.
    pub fn all_items<'a>(
        &'a self,
        grammar: &'a Grammar,
        core: StateId,
    ) -> impl Iterator<Item = (ItemId, LookaheadSlot)> {
        all_items(grammar, &self.items, &self.cores[core].kernel, &self.cores[core].closure)
    }
}

fn all_items<'a>(
    grammar: &'a Grammar,
    items: &'a Items,
    kernel: &'a [ItemId],
    closure: &'a [Closed],
) -> impl Iterator<Item = (ItemId, LookaheadSlot)> {
    let closed = closure.iter().zip(kernel.len()..).flat_map(move |(closed, slot)| {
        grammar.rules[closed.rule]
            .productions()
            .map(move |production| (items.first(production), LookaheadSlot::new(slot)))
    });
    kernel.iter().copied().zip((0..).map(LookaheadSlot::new)).chain(closed)
}

/// A *left corner*: a rule that comes first in some sequence of symbols.
struct Corner {
    rule: RuleId,
    /// The terminals with which the rest of the sequence can begin.
    followed_by: TerminalSet,
    /// Whether the rest can be empty, so that whatever follows the sequence can also follow the
    /// rule.
    can_be_last: bool,
}

/// The left corner of `symbols`, if they start with a rule.
fn corner(grammar: &Grammar, symbols: &[Symbol]) -> Option<Corner> {
    let [Symbol::Rule(rule), rest @ ..] = symbols else { return None };
    let mut followed_by = TerminalSet::new(grammar.terminals.len());
    let can_be_last = grammar.add_first(rest, &mut followed_by);
    Some(Corner { rule: *rule, followed_by, can_be_last })
}

/// The left corners of all productions of `rule`, with those for the same rule combined.
fn corners(grammar: &Grammar, rule: RuleId) -> Vec<Corner> {
    let productions = grammar.rules[rule].productions();
    let mut corners: Vec<Corner> =
        productions.filter_map(|id| corner(grammar, &grammar.productions[id].symbols)).collect();
    corners.sort_by_key(|corner| corner.rule);
    corners.dedup_by(|later, kept| {
        if later.rule == kept.rule {
            kept.followed_by.add_all(&later.followed_by);
            kept.can_be_last |= later.can_be_last;
        }
        later.rule == kept.rule
    });
    corners
}

/// The items as a nondeterministic automaton, in which an edge moves the dot over a symbol. A
/// subset is written as its kernel, since that determines the closure.
struct ItemNfa<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    corners: IndexVec<RuleId, Vec<Corner>>,
    /// Each rule's index in the closure that is being made. It is all `None` between calls of
    /// `close`.
    indices: IndexVec<RuleId, Option<usize>>,
    /// For each label, the kernel of the next core, with each item's slot in the current one. All
    /// are empty between calls of `successors`.
    buckets: IndexVec<Label, Vec<(ItemId, LookaheadSlot)>>,
    /// The cores that have been explored so far.
    cores: IndexVec<StateId, Core>,
}

impl ItemNfa<'_> {
    /// The closure of `kernel`, with the generated and the inherited lookaheads of each of its
    /// rules.
    fn close(&mut self, kernel: &[ItemId]) -> Vec<Closed> {
        let mut closure: Vec<Closed> = Vec::new();
        let mut add = |closure: &mut Vec<Closed>, corner: &Corner| {
            let index = *self.indices[corner.rule].get_or_insert(closure.len());
            match closure.get_mut(index) {
                Some(closed) => _ = closed.generated.add_all(&corner.followed_by),
                None => closure.push(Closed {
                    rule: corner.rule,
                    generated: corner.followed_by.clone(),
                    inherits: Vec::new(),
                }),
            }
            index
        };
        // Start with the rules that stand right after a dot. A seed pairs a kernel item with such a
        // rule, if the rule can end the item and so inherits from it.
        let mut seeds = Vec::new();
        for (slot, &item) in kernel.iter().enumerate() {
            if let Some(corner) = corner(self.grammar, self.items.item(item).rest(self.grammar)) {
                let index = add(&mut closure, &corner);
                seeds.extend(corner.can_be_last.then_some((LookaheadSlot::new(slot), index)));
            }
        }
        // Add the left corners of the closure's rules until there are no new ones. The *heirs* of a
        // rule are those of its corners that can also end it, and so have all of its lookaheads.
        // Each time round, the first `heirs.len()` rules have had their corners added.
        let mut heirs: Vec<Vec<usize>> = Vec::new();
        while let Some(closed) = closure.get(heirs.len()) {
            let corners = self.corners[closed.rule]
                .iter()
                .map(|corner| (add(&mut closure, corner), corner.can_be_last));
            heirs.push(
                corners.filter_map(|(index, can_be_last)| can_be_last.then_some(index)).collect(),
            );
        }
        closure.iter().for_each(|closed| self.indices[closed.rule] = None);

        // Pass the generated lookaheads on to the heirs until nothing changes. A rule that is its
        // own heir has nothing to pass on, and `get_disjoint_mut` skips it.
        let mut pending: Vec<usize> = (0..closure.len()).rev().collect();
        while let Some(index) = pending.pop() {
            for &heir in &heirs[index] {
                if let Ok([from, to]) = closure.get_disjoint_mut([index, heir])
                    && to.generated.add_all(&from.generated)
                {
                    pending.push(heir);
                }
            }
        }
        // Pass each seed on to all rules that it reaches through heirs. The seeds are handled one
        // at a time, so a rule has been visited for this one exactly if its list ends with it.
        for (slot, index) in seeds {
            pending.push(index);
            while let Some(index) = pending.pop() {
                if closure[index].inherits.last() != Some(&slot) {
                    closure[index].inherits.push(slot);
                    pending.extend(&heirs[index]);
                }
            }
        }
        closure
    }
}

impl Nfa for ItemNfa<'_> {
    type Member = ItemId;

    fn successors(&mut self, kernel: &[ItemId], edge: &mut impl FnMut(Label, &[ItemId])) -> usize {
        // Sort the items by the symbol after their dot. Each bucket becomes the kernel of a
        // successor.
        let closure = self.close(kernel);
        let mut core = Core::default();
        let mut labels = Vec::new();
        let end = self.items.label(Symbol::Terminal(TerminalId::END));
        all_items(self.grammar, self.items, kernel, &closure).for_each(|(item, slot)| {
            match self.items.next(item) {
                None => core.reductions.push((self.items.item(item).production, slot)),
                Some(label) if label == end => core.accepts = true,
                Some(label) => {
                    if self.buckets[label].is_empty() {
                        labels.push(label);
                    }
                    self.buckets[label].push((item.advanced(), slot));
                }
            }
        });
        core.reductions.sort_unstable();
        labels.sort_unstable();
        let mut next = Vec::new();
        for label in labels {
            let bucket = &mut self.buckets[label];
            bucket.sort_unstable();
            next.clear();
            for &(item, slot) in bucket.iter() {
                next.push(item);
                core.sources.push(slot);
            }
            bucket.clear();
            edge(label, &next);
        }

        // Estimate the memory for this core, with an allowance for the lookahead sets of later
        // steps.
        let set_bytes = 8 * words::needed(self.grammar.terminals.len());
        let closure_bytes: usize = closure
            .iter()
            .map(|closed| size_of::<Closed>() + set_bytes + size_of_val(&closed.inherits[..]))
            .sum();
        let bytes = closure_bytes
            + size_of_val(&core.sources[..])
            + 4 * set_bytes * (kernel.len() + core.reductions.len());
        self.cores.push(Core { kernel: kernel.to_vec(), closure, ..core });
        bytes
    }
}
