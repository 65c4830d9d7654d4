//! The tables that drive the parser.

use gazelle_runtime::Precedence;
use gazelle_runtime::format2::{Array, Binding, BindingSource, Choice, Move, OwnedTables};

use super::pack::{Row, pack, pack_by_rule};
use super::{cell, climbs, dense, forks, outline, plans};
use crate::grammar::{Grammar, LevelId, ProductionId, ProductionPrecedence, RuleId, TerminalId};
use crate::index::IndexVec;
use crate::lr::{Action, Automaton, StateId};
use crate::syntax::{Associativity, Modifier};

pub(crate) fn parser_tables(grammar: &Grammar, automaton: &Automaton) -> OwnedTables {
    // The states that reduce at once go last, so that one comparison finds them.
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
    choices: std::collections::BTreeMap<Choice, usize>,
    /// The place of each list of moves in the array of forks.
    forks: std::collections::BTreeMap<Vec<u32>, usize>,
    tables: OwnedTables,
}

impl Encoder<'_> {
    fn actions(&mut self, order: &[StateId]) {
        let (productions, states) = (self.grammar.productions.len(), order.len());
        let encode = |step: Move| cell(step.encode(productions, states));
        // Forks are numbered after the choices, so those have to be known first.
        for &id in order.iter().filter(|_| !self.automaton.forks().is_empty()) {
            for (terminal, action) in self.automaton.actions(id) {
                let forked = self.automaton.forked_actions(id, terminal);
                let own = forked.is_empty().then_some(action);
                forked.into_iter().chain(own).for_each(|it| _ = self.step(id, terminal, it));
            }
        }
        let mut rows: Vec<Row> = Vec::new();
        for &id in order {
            // A default reduction never gets a wrong token shifted, and no action runs for such a token.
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
                        (cell(terminal.index()), encode(self.step(id, terminal, action)))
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

    fn fork(&mut self, state: StateId, terminal: TerminalId) -> Move {
        let (productions, states) = (self.grammar.productions.len(), self.numbers.len());
        let moves: Vec<u32> = (self.automaton.forked_actions(state, terminal).into_iter())
            .map(|action| cell(self.step(state, terminal, action).encode(productions, states)))
            .collect();
        let array = &mut self.tables[Array::Forks];
        let place = *self.forks.entry(moves).or_insert_with_key(|moves| {
            array.push(cell(moves.len()));
            array.extend(moves);
            array.len() - moves.len() - 1
        });
        Move::Fork(self.choices.len() + place)
    }

    fn step(&mut self, state: StateId, terminal: TerminalId, action: Action) -> Move {
        let (target, production) = match action {
            Action::Shift(target) => return Move::Shift(self.numbers[target]),
            Action::Reduce(production) => return Move::Reduce(production),
            Action::Accept => return Move::Accept,
            Action::NonAssociative => return Move::NonAssociative,
            Action::Fork => return self.fork(state, terminal),
            Action::Choose(target, production) => (target, production),
        };
        let grammar = self.grammar;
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

    /// Also returns the gotos of each state.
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

/// Lists what the runtime needs to tell which tokens could meet a non-associative tie.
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

fn binding(grammar: &Grammar, level: LevelId) -> Binding {
    // Levels reach the tables only beside `prec` terminals, where they are checked to fit.
    let number = u8::try_from(grammar.levels[level].number).unwrap_or(u8::MAX);
    match grammar.levels[level].associativity {
        Associativity::Left => Binding::of(Precedence::Left(number)),
        Associativity::Right => Binding::of(Precedence::Right(number)),
        Associativity::NonAssoc => Binding::of(Precedence::NonAssoc(number)),
        Associativity::Unspecified => Binding::level_only(number),
    }
}
