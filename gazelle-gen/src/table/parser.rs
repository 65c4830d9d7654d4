//! Encodes the parser's automaton as tables.
//!
//! The two main tables are matrices with a row for each state. The actions have a column for each
//! terminal, and the gotos have one for each rule. Each state has a default action and each rule
//! has a default goto, and `pack` compresses the cells that differ from those. A cell of the
//! actions holds the number that [`Move::encode`] gives.

use gazelle_runtime::Precedence;
use gazelle_runtime::format2::{Array, Binding, BindingSource, Choice, Move, OwnedTables};

use super::pack::{Row, pack, pack_by_rule};
use super::{cell, climbs, dense, forks, outline, plans};
use crate::grammar::{Grammar, LevelId, ProductionId, ProductionPrecedence, RuleId, TerminalId};
use crate::index::IndexVec;
use crate::lr::{Action, Automaton, StateId};
use crate::syntax::{Associativity, Modifier};

/// Builds all of a parser's tables. An array that the grammar has no use for stays empty.
pub(crate) fn parser_tables(grammar: &Grammar, automaton: &Automaton) -> OwnedTables {
    // The states that reduce without a lookahead are numbered last, so that the runtime can
    // recognise them with one comparison.
    let mut order: Vec<StateId> = automaton.states().ids().collect();
    order.sort_by_key(|&state| automaton.states()[state].immediate.is_some());
    let mut numbers = IndexVec::filled(order.len(), StateId::default());
    order.iter().enumerate().for_each(|(number, &state)| numbers[state] = StateId::new(number));

    let mut encoder = Encoder {
        grammar,
        automaton,
        numbers,
        choices: Default::default(),
        forks: Default::default(),
        tables: OwnedTables::default(),
    };
    encoder.actions(&order);
    let gotos = encoder.gotos(&order);
    let Encoder { mut tables, numbers, .. } = encoder;
    tables.terminal_count = grammar.terminals.len();
    tables.first_immediate =
        order.partition_point(|&state| automaton.states()[state].immediate.is_none());
    tables[Array::Starts] =
        automaton.starts().iter().map(|&start| cell(numbers[start].index())).collect();
    tables[Array::Rules] =
        grammar.productions.values().map(|production| cell(production.rule.index())).collect();
    tables[Array::Lengths] =
        grammar.productions.values().map(|production| cell(production.symbols.len())).collect();
    // An operator rule passes a precedence on to the production that uses it. Only choices at run
    // time ever read that precedence.
    let is_operator = |id: ProductionId| grammar.rules[grammar.productions[id].rule].is_operator;
    if !tables[Array::Choices].is_empty() && grammar.productions.ids().any(is_operator) {
        let carried =
            |id| if is_operator(id) { binding_source(grammar, id) } else { BindingSource::NONE };
        tables[Array::Carried] =
            grammar.productions.ids().map(|id| cell(carried(id).encode())).collect();
    }
    let contextual = grammar.terminals.iter().filter(|(_, terminal)| terminal.is_contextual);
    tables[Array::Contextual] = contextual.map(|(id, _)| cell(id.index())).collect();
    if grammar.terminals.values().any(|terminal| terminal.fallback.is_some()) {
        tables[Array::Fallbacks] = grammar
            .terminals
            .values()
            .map(|terminal| terminal.fallback.map_or(0, |other| cell(other.index())))
            .collect();
    }
    if !tables[Array::Choices].is_empty() {
        add_tie_levels(grammar, &mut tables);
    }
    if !tables[Array::Forks].is_empty() {
        forks::add(grammar, order.iter().map(|&state| &automaton.states()[state]), &mut tables);
    }
    // The climbs are read off the compressed actions, so they must come before `expand_small`.
    climbs::add(grammar, &gotos, &mut tables);
    plans::add(grammar, automaton, &order, &mut tables);
    dense::expand_small(&mut tables);
    outline::describe(grammar, order.iter().map(|&state| &automaton.states()[state]), &mut tables);
    tables
}

struct Encoder<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    /// Each state's number in the tables.
    numbers: IndexVec<StateId, StateId>,
    /// The index of each distinct choice in [`Array::Choices`].
    choices: std::collections::BTreeMap<Choice, usize>,
    /// Where each distinct list of moves starts in [`Array::Forks`].
    forks: std::collections::BTreeMap<Vec<u32>, usize>,
    tables: OwnedTables,
}

impl Encoder<'_> {
    /// Fills in the actions and the default actions of the states in `order`.
    fn actions(&mut self, order: &[StateId]) {
        let (productions, states) = (self.grammar.productions.len(), order.len());
        let encode = |step: Move| cell(step.encode(productions, states));
        // The number of a fork depends on how many choices there are in all. So if the grammar has
        // forks, a first pass registers every choice, including those inside forks.
        for &id in order.iter().filter(|_| !self.automaton.forks().is_empty()) {
            for (terminal, action) in self.automaton.actions(id) {
                let forked = self.automaton.forked_actions(id, terminal);
                let own = forked.is_empty().then_some(action);
                forked.into_iter().chain(own).for_each(|it| _ = self.move_for(id, terminal, it));
            }
        }
        let mut rows: Vec<Row> = Vec::new();
        for &id in order {
            // The default is the reduction with the most lookaheads, or the earliest of several. It
            // also replaces the state's errors. That is safe, because a wrong token is still
            // refused before it is shifted, and the runtime runs no action for a refused token.
            let state = &self.automaton.states()[id];
            let widest = state
                .reductions
                .iter()
                .rev()
                .map(|(production, terminals)| (*production, terminals.count()))
                .max_by_key(|&(_, count)| count);
            let default = state
                .immediate
                .or(widest.filter(|&(_, count)| count > 0).map(|(production, _)| production));
            self.tables[Array::DefaultActions]
                .push(encode(default.map_or(Move::Refuse, Move::Reduce)));
            let actions = self.automaton.actions_except(id, default);
            rows.push(
                actions
                    .into_iter()
                    .map(|(terminal, action)| {
                        (cell(terminal.index()), encode(self.move_for(id, terminal, action)))
                    })
                    .collect(),
            );
        }
        let packed = pack(&rows, self.grammar.terminals.len());
        (
            self.tables[Array::ActionRows],
            self.tables[Array::ActionKeys],
            self.tables[Array::Actions],
        ) = (packed.starts, packed.keys, packed.values);
    }

    /// The move for a forked cell. Its actions are stored as their count followed by their codes,
    /// unless an equal list is stored already.
    fn fork(&mut self, state: StateId, terminal: TerminalId) -> Move {
        let (productions, states) = (self.grammar.productions.len(), self.numbers.len());
        let moves: Vec<u32> = (self.automaton.forked_actions(state, terminal).into_iter())
            .map(|action| cell(self.move_for(state, terminal, action).encode(productions, states)))
            .collect();
        let array = &mut self.tables[Array::Forks];
        let start = *self.forks.entry(moves).or_insert_with_key(|moves| {
            array.push(cell(moves.len()));
            array.extend(moves);
            array.len() - moves.len() - 1
        });
        Move::Fork(self.choices.len() + start)
    }

    /// Translates an action into a move, and stores the choice or the fork that the move refers to.
    fn move_for(&mut self, state: StateId, terminal: TerminalId, action: Action) -> Move {
        let (target, production) = match action {
            Action::Shift(target) => return Move::Shift(self.numbers[target]),
            Action::Reduce(production) => return Move::Reduce(production),
            Action::Accept => return Move::Accept,
            Action::NonAssociative => return Move::NonAssociative,
            Action::Fork => return self.fork(state, terminal),
            Action::Choose(target, production) => (target, production),
        };
        let grammar = self.grammar;
        // The token of a `conflict` terminal says itself whether to shift or to reduce, so the
        // production's precedence plays no part.
        let by_resolution = grammar.has_modifier(terminal, Modifier::Conflict);
        let choice = Choice {
            shift: self.numbers[target],
            reduce: production,
            production: if by_resolution {
                BindingSource::NONE
            } else {
                binding_source(grammar, production)
            },
            terminal: terminal_binding(grammar, terminal),
        };
        let count = self.choices.len();
        Move::Choose(*self.choices.entry(choice).or_insert_with(|| {
            self.tables[Array::Choices].extend(choice.encode().map(cell));
            count
        }))
    }

    /// Fills in the gotos. Also returns them uncompressed, with the states numbered as in the
    /// tables.
    fn gotos(&mut self, order: &[StateId]) -> Vec<Vec<(RuleId, u32)>> {
        let row = |&state: &StateId| {
            let gotos = self.automaton.gotos(state);
            gotos.map(|(rule, target)| (rule, cell(self.numbers[target].index()))).collect()
        };
        let rows: Vec<_> = order.iter().map(row).collect();
        let arrays = [Array::GotoRows, Array::GotoKeys, Array::Gotos, Array::DefaultGotos];
        pack_by_rule(&rows, self.grammar.rules.len(), arrays, &mut self.tables);
        rows
    }
}

/// Lists the static precedences that can take part in a choice at run time. Plans cannot foresee a
/// non-associative tie, so the runtime uses these to tell which tokens might end in one.
fn add_tie_levels(grammar: &Grammar, tables: &mut OwnedTables) {
    let bindings = grammar.terminals.ids().map(|terminal| terminal_binding(grammar, terminal));
    if bindings.clone().any(|binding| binding.is_some()) {
        tables[Array::TerminalBindings] =
            bindings.map(|binding| cell(binding.map_or(0, Binding::encode))).collect();
    }
    let levels = grammar.levels.ids().map(|level| binding(grammar, level));
    tables[Array::NonAssociative] = levels
        .filter(|binding| binding.is_non_associative())
        .map(|binding| cell(binding.encode()))
        .collect();
}

/// The static precedence that `terminal` has in choices. A `conflict` terminal never has one.
fn terminal_binding(grammar: &Grammar, terminal: TerminalId) -> Option<Binding> {
    let level = grammar.terminals[terminal].level?;
    (!grammar.has_modifier(terminal, Modifier::Conflict)).then(|| binding(grammar, level))
}

/// Where the runtime finds the precedence of a production that it is about to reduce. The position
/// of a carrier becomes its distance from the top of the stack.
fn binding_source(grammar: &Grammar, production: ProductionId) -> BindingSource {
    let production = &grammar.productions[production];
    match production.precedence {
        None => BindingSource::NONE,
        Some(ProductionPrecedence::Static(level)) => BindingSource::Fixed(binding(grammar, level)),
        Some(ProductionPrecedence::Carrier(position)) => {
            BindingSource::Carrier(production.symbols.len() - 1 - position)
        }
    }
}

/// A level of precedence in the form that the runtime compares.
fn binding(grammar: &Grammar, level: LevelId) -> Binding {
    // A level is only compared at run time in a grammar with `prec` terminals, and the levels of
    // such a grammar have been checked to fit in a byte.
    let number = u8::try_from(grammar.levels[level].number).unwrap_or(u8::MAX);
    match grammar.levels[level].associativity {
        Associativity::Left => Binding::of(Precedence::Left(number)),
        Associativity::Right => Binding::of(Precedence::Right(number)),
        Associativity::NonAssoc => Binding::of(Precedence::NonAssoc(number)),
        Associativity::Unspecified => Binding::level_only(number),
    }
}
