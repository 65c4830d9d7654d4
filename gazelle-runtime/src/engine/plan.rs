//! Learning from the tables that a token will be shifted, without making its reductions.
//!
//! Take `a + b ;`, with `b` on top of the stack and `;` ahead. The parser would reduce `b` up a
//! long chain of one-symbol rules, then reduce the sum, and climb another chain before it could
//! shift. Walking all that twice, to decide and then to commit, would double the work. So the
//! generator gives each goto a [`Plan`], which skips to the end of the chain. The plan for the
//! state after `+` says that `;` pops two more symbols and makes a sum. The plan for the state that
//! this uncovers says that `;` is *certain* there: it will be shifted, whatever lies beneath.
//!
//! A plan never says that a token is refused. Where it has no answer, the reference is asked.

use super::{Array, Binding, Lookup, Move, RuleId, Snapshot, StateId, Table, TerminalId, Token};

/// On the way to the shift of a token that the tables call certain, empty reductions never grow the
/// stack by more than this. So the depth limit only has to be checked when the stack is near it.
pub const HEADROOM: usize = 16;

/// What is known of the steps that follow a goto, for as long as its source is on the stack. The
/// *source* is the state that the goto starts from, which is the one that a reduction has uncovered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Plan {
    /// The terminals that are certain, as the index of a set in [`Array::Sets`].
    pub certain_set: usize,
    /// The terminals on which a reduction pops the source, as such an index too.
    pub popping_set: usize,
    /// How many symbols that reduction pops, counting from the source down.
    pub distance: usize,
    /// The rule that it makes.
    pub rule: RuleId,
}

impl Plan {
    /// The numbers that stand for this plan.
    pub fn encode(self) -> [usize; 4] {
        [self.certain_set, self.popping_set, self.distance, self.rule.index()]
    }

    #[inline(always)]
    fn of(table: &impl Table, source: StateId, rule: RuleId) -> Self {
        let arrays = [Array::PlanRows, Array::PlanKeys, Array::PlanNumbers];
        let number =
            match table.matrix(arrays, table.count(Array::DefaultPlans), source, rule.index()) {
                Some(number) => number,
                None => table.cell(Array::DefaultPlans, rule.index()),
            };
        let field = |offset| table.cell(Array::Plans, 4 * number + offset);
        Self {
            certain_set: field(0),
            popping_set: field(1),
            distance: field(2),
            rule: RuleId::new(field(3)),
        }
    }
}

#[inline(always)]
fn contains(table: &impl Table, set: usize, terminal: TerminalId) -> bool {
    let words = table.terminal_count().div_ceil(32);
    table.cell(Array::Sets, set * words + terminal.index() / 32) >> (terminal.index() % 32) & 1 == 1
}

/// Whether the reductions that `top` starts on `terminal` end in a shift, whatever lies beneath.
#[inline(always)]
pub(super) fn is_certain_on_top(table: &impl Table, top: StateId, terminal: TerminalId) -> bool {
    table.count(Array::Certain) > 0
        && contains(table, table.cell(Array::Certain, top.index()), terminal)
}

/// Whether the tables show that `token` will be shifted or accepted. `code` is the move of the top
/// state, `top`, on that token.
#[inline(always)]
pub(super) fn is_certain(
    table: &impl Table,
    stack: Snapshot<'_>,
    (top, code): (StateId, usize),
    token: Token,
    tie_levels: TieLevels,
) -> bool {
    let production = match table.decode(code) {
        Move::Reduce(production) => production,
        Move::Shift(_) | Move::Accept => return true,
        // If the choice is to shift, all is well. So only its reduction has to be followed.
        Move::Choose(index) => table.choice(index).reduce,
        Move::Refuse | Move::NonAssociative | Move::Fork(_) => return false,
    };
    if table.count(Array::Certain) == 0 || tie_levels.may_tie(table, token) {
        return false;
    }
    let terminal = token.terminal;
    if contains(table, table.cell(Array::Certain, top.index()), terminal) {
        return true;
    }
    let (mut depth, mut rule) = (stack.depth() - table.length(production), table.rule(production));
    // Each time round, the parser would have left the lowest `depth` symbols as they are, and would
    // have reduced all above them to `rule`. `depth` falls, so the loop ends.
    loop {
        let plan = Plan::of(table, stack.at(depth).state, rule);
        if contains(table, plan.certain_set, terminal) {
            return true;
        }
        if !contains(table, plan.popping_set, terminal) {
            return false;
        }
        debug_assert!((1..=depth).contains(&plan.distance));
        (depth, rule) = (depth - plan.distance, plan.rule);
    }
}

/// The levels at which a choice could be a non-associative tie, which plans cannot foresee.
///
/// It has a bit for each level, modulo 64, at which the grammar or a token so far has been
/// non-associative. Operators of all other levels stay on the fast path.
#[derive(Clone, Copy, Debug)]
pub(super) struct TieLevels(u64);

impl TieLevels {
    #[inline]
    pub fn of_grammar(table: &impl Table) -> Self {
        let bindings = (0..table.count(Array::NonAssociative))
            .map(|index| Binding(table.cell(Array::NonAssociative, index) as u32));
        Self(bindings.fold(0, |levels, binding| levels | Self::bit(binding)))
    }

    /// Takes note of a token before it is decided.
    #[inline(always)]
    pub fn note(&mut self, table: &impl Table, token: Token) {
        if table.has_choices() && token.binding.is_non_associative() {
            self.0 |= Self::bit(token.binding);
        }
    }

    /// Whether `token` could end in such a tie.
    #[inline(always)]
    fn may_tie(self, table: &impl Table, token: Token) -> bool {
        if !table.has_choices() || self.0 == 0 {
            return false;
        }
        let fixed = Binding(table.optional(Array::TerminalBindings, token.terminal.index()) as u32);
        let binding = if fixed == Binding::NONE { token.binding } else { fixed };
        self.0 & Self::bit(binding) != 0 && binding != Binding::NONE
    }

    #[inline(always)]
    fn bit(binding: Binding) -> u64 {
        1 << (binding.level() % u64::BITS)
    }
}
