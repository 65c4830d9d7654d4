//! The LR(0) automaton, with the ways in which lookaheads move through each state.
//!
//! An item that the closure adds has the lookaheads of its rule: some that the state generates,
//! and those of some kernel items. Working that out once for each core leaves only kernel items to
//! carry lookaheads, in all the LR(1) states that share the core.

use super::items::{ItemId, Items};
use crate::automaton::{Dfa, Label, Nfa, StateId, TooLarge, determinize};
use crate::grammar::{Grammar, ProductionId, RuleId, Symbol, TerminalId, TerminalSet, words};
use crate::index::{IndexVec, id_type};

id_type! {
    /// Within one core, what has lookaheads: the kernel items, and then the rules of the closure.
    pub(crate) Slot
}

/// A rule in the closure of a core.
#[derive(Clone, Debug)]
pub(crate) struct Closed {
    pub rule: RuleId,
    pub generated: TerminalSet,
    /// The kernel items whose lookaheads it has too.
    pub inherits: Vec<Slot>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Core {
    pub kernel: Vec<ItemId>,
    pub closure: Vec<Closed>,
    /// For each edge in turn, and each kernel item of its target, the slot that it comes from.
    pub sources: Vec<Slot>,
    /// The complete items, in the order of their productions.
    pub reductions: Vec<(ProductionId, Slot)>,
    /// The end of input may follow. That has no edge.
    pub accepts: bool,
}

impl Core {
    pub fn closed(&self, slot: Slot) -> Option<&Closed> {
        self.closure.get(slot.index().checked_sub(self.kernel.len())?)
    }

    /// Writes the lookaheads of every slot to `slots`, given those of the kernel.
    pub fn spread(&self, kernel: &[u64], width: usize, slots: &mut Vec<u64>) {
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

/// One of the sets that lie end to end in `sets`.
#[inline(always)]
pub(crate) fn set_at(sets: &[u64], slot: Slot, width: usize) -> &[u64] {
    &sets[slot.index() * width..(slot.index() + 1) * width]
}

#[derive(Clone, Debug)]
pub(crate) struct Cores {
    pub items: Items,
    pub dfa: Dfa,
    pub cores: IndexVec<StateId, Core>,
    /// The words in a set of terminals.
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
            places: IndexVec::filled(grammar.rules.len(), None),
            buckets: IndexVec::filled(grammar.terminals.len() + grammar.rules.len(), Vec::new()),
            cores: IndexVec::default(),
        };
        let (dfa, _) = determinize(&mut nfa, &starts, max_states)?;
        let cores = nfa.cores;
        Ok(Self { items, dfa, cores, width: words::needed(grammar.terminals.len()) })
    }

    /// The edges of a core, each with the slots that its target's kernel items come from.
    pub fn moves(&self, core: StateId) -> impl Iterator<Item = (Label, StateId, &[Slot])> {
        let mut rest = &self.cores[core].sources[..];
        self.dfa.edges(core).iter().map(move |edge| {
            let sources;
            (sources, rest) = rest.split_at(self.cores[edge.target].kernel.len());
            (edge.label, edge.target, sources)
        })
    }

    /// The terminals that a core can shift, with the end of input.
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
    ) -> impl Iterator<Item = (ItemId, Slot)> {
        all_items(grammar, &self.items, &self.cores[core].kernel, &self.cores[core].closure)
    }
}

fn all_items<'a>(
    grammar: &'a Grammar,
    items: &'a Items,
    kernel: &'a [ItemId],
    closure: &'a [Closed],
) -> impl Iterator<Item = (ItemId, Slot)> {
    let closed = closure.iter().zip(kernel.len()..).flat_map(move |(closed, slot)| {
        grammar.rules[closed.rule]
            .productions()
            .map(move |production| (items.first(production), Slot::new(slot)))
    });
    kernel.iter().copied().zip((0..).map(Slot::new)).chain(closed)
}

/// A rule that stands right behind a dot, and what can come behind it there.
struct Corner {
    rule: RuleId,
    followed_by: TerminalSet,
    can_be_last: bool,
}

fn corner(grammar: &Grammar, symbols: &[Symbol]) -> Option<Corner> {
    let [Symbol::Rule(rule), rest @ ..] = symbols else { return None };
    let mut followed_by = TerminalSet::new(grammar.terminals.len());
    let can_be_last = grammar.add_first(rest, &mut followed_by);
    Some(Corner { rule: *rule, followed_by, can_be_last })
}

/// The rules with which the productions of `rule` begin, each once.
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

/// Moving the dot is an edge, and the closure is the ε-edges. A subset is written as its kernel.
struct ItemNfa<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    corners: IndexVec<RuleId, Vec<Corner>>,
    /// Each rule's place in the closure that is being made.
    places: IndexVec<RuleId, Option<usize>>,
    buckets: IndexVec<Label, Vec<(ItemId, Slot)>>,
    cores: IndexVec<StateId, Core>,
}

impl ItemNfa<'_> {
    fn close(&mut self, kernel: &[ItemId]) -> Vec<Closed> {
        let mut closure: Vec<Closed> = Vec::new();
        let mut add = |closure: &mut Vec<Closed>, corner: &Corner| {
            let place = *self.places[corner.rule].get_or_insert(closure.len());
            match closure.get_mut(place) {
                Some(closed) => _ = closed.generated.add_all(&corner.followed_by),
                None => closure.push(Closed {
                    rule: corner.rule,
                    generated: corner.followed_by.clone(),
                    inherits: Vec::new(),
                }),
            }
            place
        };
        let mut seeds = Vec::new();
        for (slot, &item) in kernel.iter().enumerate() {
            if let Some(corner) = corner(self.grammar, self.items.item(item).rest(self.grammar)) {
                let place = add(&mut closure, &corner);
                seeds.extend(corner.can_be_last.then_some((Slot::new(slot), place)));
            }
        }
        // For each rule of the closure, those that end it and so have its lookaheads.
        let mut heirs: Vec<Vec<usize>> = Vec::new();
        while let Some(closed) = closure.get(heirs.len()) {
            let corners = self.corners[closed.rule]
                .iter()
                .map(|corner| (add(&mut closure, corner), corner.can_be_last));
            heirs.push(
                corners.filter_map(|(place, can_be_last)| can_be_last.then_some(place)).collect(),
            );
        }
        closure.iter().for_each(|closed| self.places[closed.rule] = None);

        let mut pending: Vec<usize> = (0..closure.len()).rev().collect();
        while let Some(place) = pending.pop() {
            for &heir in &heirs[place] {
                if let Ok([from, to]) = closure.get_disjoint_mut([place, heir])
                    && to.generated.add_all(&from.generated)
                {
                    pending.push(heir);
                }
            }
        }
        for (slot, place) in seeds {
            pending.push(place);
            while let Some(place) = pending.pop() {
                if closure[place].inherits.last() != Some(&slot) {
                    closure[place].inherits.push(slot);
                    pending.extend(&heirs[place]);
                }
            }
        }
        closure
    }
}

impl Nfa for ItemNfa<'_> {
    type Member = ItemId;

    fn successors(&mut self, kernel: &[ItemId], edge: &mut impl FnMut(Label, &[ItemId])) -> usize {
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
