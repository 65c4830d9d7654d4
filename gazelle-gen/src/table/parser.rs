//! The tables that drive the parser.

use gazelle_runtime::Precedence;
use gazelle_runtime::dynamic::LoadedTables;
use gazelle_runtime::format1::{Binding, BindingSource, Choice, Move};

use super::pack::{Row, pack};
use super::{cell, outline};
use crate::grammar::{Grammar, LevelId, ProductionId, ProductionPrecedence, RuleId, TerminalId};
use crate::index::IndexVec;
use crate::lr::{Action, Automaton, StateId};
use crate::syntax::{Associativity, Modifier};

/// The tables of a generated module, which leaves idle productions out. A `Cst` and events need all.
pub(crate) fn module_tables(grammar: &Grammar, automaton: &Automaton) -> LoadedTables {
    let mut tables = parser_tables(grammar, automaton);
    let idle = grammar.productions.values().map(|production| grammar.is_idle(production));
    let idle: Vec<u32> = idle.map(u32::from).collect();
    if idle.contains(&1) {
        tables.idle = idle;
    }
    tables
}

pub(crate) fn parser_tables(grammar: &Grammar, automaton: &Automaton) -> LoadedTables {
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
        tables: LoadedTables::default(),
    };
    encoder.actions(&order);
    encoder.gotos(&order);
    let Encoder { mut tables, numbers, .. } = encoder;
    tables.terminal_count = grammar.terminals.len();
    tables.first_immediate =
        order.partition_point(|&state| automaton.states()[state].immediate.is_none());
    tables.starts = automaton.starts().iter().map(|&start| cell(numbers[start].index())).collect();
    tables.rules =
        grammar.productions.values().map(|production| cell(production.rule.index())).collect();
    tables.lengths =
        grammar.productions.values().map(|production| cell(production.symbols.len())).collect();
    let is_operator = |id: ProductionId| grammar.rules[grammar.productions[id].rule].is_operator;
    if !tables.choices.is_empty() && grammar.productions.ids().any(is_operator) {
        let carried =
            |id| if is_operator(id) { binding_source(grammar, id) } else { BindingSource::NONE };
        tables.carried = grammar.productions.ids().map(|id| cell(carried(id).encode())).collect();
    }
    if grammar.terminals.values().any(|terminal| terminal.fallback.is_some()) {
        tables.fallbacks = grammar
            .terminals
            .values()
            .map(|terminal| terminal.fallback.map_or(0, |other| cell(other.index())))
            .collect();
    }
    outline::describe(grammar, order.iter().map(|&state| &automaton.states()[state]), &mut tables);
    tables
}

struct Encoder<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    /// Each state's number in the tables.
    numbers: IndexVec<StateId, StateId>,
    choices: std::collections::BTreeMap<Choice, usize>,
    tables: LoadedTables,
}

impl Encoder<'_> {
    fn actions(&mut self, order: &[StateId]) {
        let (productions, states) = (self.grammar.productions.len(), order.len());
        let encode = |step: Move| cell(step.encode(productions, states));
        let mut rows: Vec<Row> = Vec::new();
        for &id in order {
            // A reduction that is made by default is undone if the token is then refused.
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
            self.tables.default_actions.push(encode(default.map_or(Move::Refuse, Move::Reduce)));
            let actions = self.automaton.actions_except(id, default);
            rows.push(
                actions
                    .into_iter()
                    .map(|(terminal, action)| {
                        (cell(terminal.index()), encode(self.step(terminal, action)))
                    })
                    .collect(),
            );
        }
        let packed = pack(&rows, self.grammar.terminals.len());
        (self.tables.action_rows, self.tables.action_keys, self.tables.actions) =
            (packed.starts, packed.keys, packed.values);
    }

    fn step(&mut self, terminal: TerminalId, action: Action) -> Move {
        let (target, production) = match action {
            Action::Shift(target) => return Move::Shift(self.numbers[target]),
            Action::Reduce(production) => return Move::Reduce(production),
            Action::Accept => return Move::Accept,
            Action::NonAssociative => return Move::NonAssociative,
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
            terminal: grammar.terminals[terminal]
                .level
                .filter(|_| !by_resolution)
                .map(|level| binding(grammar, level)),
        };
        let count = self.choices.len();
        Move::Choose(*self.choices.entry(choice).or_insert_with(|| {
            self.tables.choices.extend(choice.encode().map(cell));
            count
        }))
    }

    fn gotos(&mut self, order: &[StateId]) {
        let mut targets: IndexVec<RuleId, Vec<StateId>> =
            IndexVec::filled(self.grammar.rules.len(), Vec::new());
        for (rule, target) in order.iter().flat_map(|&state| self.automaton.gotos(state)) {
            targets[rule].push(self.numbers[target]);
        }
        let commonest = |rule| {
            targets[rule].sort_unstable();
            targets[rule]
                .chunk_by(PartialEq::eq)
                .max_by_key(|same| same.len())
                .map_or(StateId::default(), |same| same[0])
        };
        let defaults: IndexVec<RuleId, StateId> = self.grammar.rules.ids().map(commonest).collect();
        let row = |&state: &StateId| {
            let unusual = self
                .automaton
                .gotos(state)
                .filter(|&(rule, target)| self.numbers[target] != defaults[rule]);
            unusual
                .map(|(rule, target)| (cell(rule.index()), cell(self.numbers[target].index())))
                .collect()
        };
        let packed = pack(&order.iter().map(row).collect::<Vec<Row>>(), self.grammar.rules.len());
        (self.tables.goto_rows, self.tables.goto_keys, self.tables.gotos) =
            (packed.starts, packed.keys, packed.values);
        let usual = || {
            self.grammar.productions.values().map(|production| defaults[production.rule].index())
        };
        self.tables.usual_states = usual().map(cell).collect();
        self.tables.usual_rows = usual().map(|state| self.tables.action_rows[state]).collect();
        self.tables.usual_actions =
            usual().map(|state| self.tables.default_actions[state]).collect();
    }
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
