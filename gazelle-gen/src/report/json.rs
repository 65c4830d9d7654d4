//! The report as JSON. Scripts read it, so keys may be added but never changed.
//!
//! The structs below are the format. Symbols go by their names, and productions and states by their
//! indices in `productions` and `states`.

use gazelle_runtime::dynamic::Claim;
use serde::{Serialize, Serializer};

use super::states::reason_name;
use super::{Report, sizes};
use crate::grammar::{ProductionId, Symbol, TerminalId};
use crate::index::{Id, Map};
use crate::lr::{self, Decision, StateId};

#[derive(Serialize)]
struct Document<'r> {
    /// The name of the grammar's file.
    grammar: &'r str,
    class: String,
    /// A conflict that the next weaker class has. There is no class weaker than LR(0).
    ruled_out: Option<RuledOut<'r>>,
    tables: Vec<Table>,
    starts: Vec<Start<'r>>,
    terminals: Vec<Terminal<'r>>,
    rules: Vec<Rule<'r>>,
    productions: Vec<Production<'r>>,
    /// The unresolved conflicts, whether or not the grammar expects them.
    conflicts: Vec<Conflict<'r>>,
    /// The conflicts that the parser tries every way.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    forks: Vec<Fork<'r>>,
    states: States<'r>,
}

#[derive(Serialize)]
struct RuledOut<'r> {
    class: String,
    state: Index<StateId>,
    terminal: &'r str,
    /// Whether a shift competes with the reductions.
    shift: bool,
    reduce: Vec<Index<ProductionId>>,
}

#[derive(Serialize)]
struct Table {
    name: &'static str,
    purpose: &'static str,
    cells: usize,
    /// The Rust type of a cell.
    r#type: String,
    bytes: usize,
}

#[derive(Serialize)]
struct Start<'r> {
    rule: &'r str,
    state: Index<StateId>,
}

#[derive(Serialize)]
struct Terminal<'r> {
    name: &'r str,
    /// The literal or pattern as a grammar writes it, with its quotes or slashes.
    pattern: Option<String>,
    docs: &'r [String],
}

#[derive(Serialize)]
struct Rule<'r> {
    name: &'r str,
    docs: &'r [String],
    nullable: bool,
    first: Vec<&'r str>,
    follow: Vec<&'r str>,
}

#[derive(Serialize)]
struct Production<'r> {
    rule: &'r str,
    label: &'r str,
    symbols: Vec<&'r str>,
    /// For each symbol, the named field that it belongs to. Present only if one belongs to a field.
    #[serde(skip_serializing_if = "Option::is_none")]
    fields: Option<Vec<Option<String>>>,
}

#[derive(Serialize)]
struct Conflict<'r> {
    /// `shift/reduce` or `reduce/reduce`.
    kind: String,
    terminal: &'r str,
    states: Vec<Index<StateId>>,
    shift: Vec<Item>,
    reduce: Vec<Index<ProductionId>>,
    ambiguous: bool,
    /// Sentences of terminal names: one with two parses if `ambiguous`, or else one for each action.
    examples: Vec<Vec<&'r str>>,
}

#[derive(Serialize)]
struct Item {
    production: Index<ProductionId>,
    dot: usize,
}

#[derive(Serialize)]
struct State<'r> {
    items: Vec<StateItem<'r>>,
    /// The production that is reduced without a lookahead.
    immediate: Option<Index<ProductionId>>,
    actions: BySymbol<'r, Action>,
    gotos: BySymbol<'r, Index<StateId>>,
    settled: Vec<Settlement<'r>>,
}

#[derive(Serialize)]
struct StateItem<'r> {
    #[serde(flatten)]
    item: Item,
    lookaheads: Vec<&'r str>,
}

/// `{"shift": 3}`, `{"reduce": 5}`, `"accept"`, `"refuse"` or `{"shift": 3, "reduce": 5}`.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Action {
    Shift(Index<StateId>),
    Reduce(Index<ProductionId>),
    Accept,
    Refuse,
    /// Each of these, as `{"fork": […]}`.
    Fork(Vec<Action>),
    /// The tokens decide at run time.
    #[serde(untagged)]
    Choose {
        shift: Index<StateId>,
        reduce: Index<ProductionId>,
    },
}

#[derive(Serialize)]
struct Fork<'r> {
    kind: String,
    terminal: &'r str,
    states: Vec<Index<StateId>>,
    shift: Vec<Item>,
    reduce: Vec<Index<ProductionId>>,
}

/// A terminal on which a state had several possible actions.
#[derive(Serialize)]
struct Settlement<'r> {
    terminal: &'r str,
    /// Whether a shift competed with the reductions.
    shift: bool,
    reduce: Vec<Index<ProductionId>>,
    outcome: Outcome,
    reason: &'static str,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Shift,
    Reduce,
    #[serde(rename = "run time")]
    RunTime,
    Refuse,
    Fork,
}

/// A state or a production, written as its number.
struct Index<I>(I);

impl<I: Id> Serialize for Index<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.to_index().serialize(serializer)
    }
}

/// The list of [`State`]s. Each is made as it is written, since a large grammar has a million actions.
struct States<'r>(&'r Report<'r>);

impl Serialize for States<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.automaton.states().ids().map(|id| state(self.0, id)))
    }
}

/// An object whose keys are the names of symbols, in the order of the grammar.
struct BySymbol<'r, T>(Vec<(&'r str, T)>);

impl<T: Serialize> Serialize for BySymbol<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

/// Two rules that were made for sugar can have one name, but the keys of an object must differ. A
/// name that comes again keeps its first place and takes the later value.
impl<'r, T> FromIterator<(&'r str, T)> for BySymbol<'r, T> {
    fn from_iter<Entries: IntoIterator<Item = (&'r str, T)>>(entries: Entries) -> Self {
        let (mut distinct, mut places) = (Vec::new(), Map::default());
        for entry in entries {
            let place = *places.entry(entry.0).or_insert(distinct.len());
            match distinct.get_mut(place) {
                Some(earlier) => *earlier = entry,
                None => distinct.push(entry),
            }
        }
        Self(distinct)
    }
}

/// The whole report on one line, with its line break.
pub(super) fn line(report: &Report<'_>) -> String {
    let document = Document {
        grammar: report.grammar.source.name(),
        class: report.class.to_string(),
        ruled_out: ruled_out(report),
        tables: sizes::tables(report.compiled).iter().map(table).collect(),
        starts: starts(report),
        terminals: terminals(report),
        rules: rules(report),
        productions: productions(report),
        conflicts: conflicts(report),
        forks: report.automaton.forks().iter().map(|each| fork(report, each)).collect(),
        states: States(report),
    };
    serde_json::to_string(&document).expect("every key is a string") + "\n"
}

fn name<'c>(report: &Report<'c>, terminal: TerminalId) -> &'c str {
    &report.grammar.terminals[terminal].name
}

fn names<'c>(report: &Report<'c>, terminals: impl Iterator<Item = TerminalId>) -> Vec<&'c str> {
    terminals.map(|terminal| name(report, terminal)).collect()
}

fn indices<'i, I: Id + 'i>(ids: impl IntoIterator<Item = &'i I>) -> Vec<Index<I>> {
    ids.into_iter().copied().map(Index).collect()
}

fn item(item: lr::Item) -> Item {
    Item { production: Index(item.production), dot: item.dot }
}

fn ruled_out<'c>(report: &Report<'c>) -> Option<RuledOut<'c>> {
    let (below, obstacle) = report.class.below().zip(report.obstacle.as_ref())?;
    Some(RuledOut {
        class: below.to_string(),
        state: Index(obstacle.state),
        terminal: name(report, obstacle.terminal),
        shift: obstacle.can_shift,
        reduce: indices(&obstacle.reductions),
    })
}

fn table(table: &sizes::Table) -> Table {
    Table {
        name: table.name,
        purpose: table.purpose.name(),
        cells: table.cells,
        r#type: table.width.to_string(),
        bytes: table.bytes(),
    }
}

fn starts<'c>(report: &Report<'c>) -> Vec<Start<'c>> {
    (report.grammar.starts.iter().zip(report.automaton.starts()))
        .map(|(start, &state)| Start {
            rule: &report.grammar.rules[start.rule].name,
            state: Index(state),
        })
        .collect()
}

fn terminals<'c>(report: &Report<'c>) -> Vec<Terminal<'c>> {
    (report.grammar.declared_terminals())
        .map(|(_, terminal)| Terminal {
            name: &terminal.name,
            pattern: terminal.show_spellings(),
            docs: &terminal.docs,
        })
        .collect()
}

fn rules<'c>(report: &Report<'c>) -> Vec<Rule<'c>> {
    let follow = report.grammar.follow_sets();
    (report.rules())
        .map(|(id, rule)| Rule {
            name: &rule.name,
            docs: &rule.docs,
            nullable: rule.nullable,
            first: names(report, report.grammar.first(id).iter()),
            follow: names(report, follow[id].iter()),
        })
        .collect()
}

fn productions<'c>(report: &Report<'c>) -> Vec<Production<'c>> {
    let grammar = report.grammar;
    let named = grammar.named_fields();
    let name = |claim: &Claim| match claim {
        Claim::Field(field) => Some(named.names[*field].clone()),
        _ => None,
    };
    let fields = |id: ProductionId| {
        let names: Vec<_> = named.claims.get(id.index())?.symbols.iter().map(name).collect();
        names.iter().any(Option::is_some).then_some(names)
    };
    (grammar.productions.iter())
        .map(|(id, production)| Production {
            fields: fields(id),
            rule: &grammar.rules[production.rule].name,
            label: &grammar.alternatives[production.alternative()].label,
            symbols: production.symbols.iter().map(|&symbol| grammar.name(symbol)).collect(),
        })
        .collect()
}

fn conflicts<'c>(report: &Report<'c>) -> Vec<Conflict<'c>> {
    (report.automaton.conflicts().iter().zip(report.compiled.explain()))
        .map(|(conflict, explanation)| {
            let shown = if explanation.ambiguous { 1 } else { explanation.parses.len() };
            let examples = (explanation.parses.iter().take(shown))
                .map(|parse| names(report, parse.sentence.iter().copied()));
            Conflict {
                kind: conflict.kind.to_string(),
                terminal: name(report, conflict.terminal),
                states: indices(&report.states_with(conflict)),
                shift: conflict.shifts.iter().copied().map(item).collect(),
                reduce: indices(&conflict.reductions),
                ambiguous: explanation.ambiguous,
                examples: examples.collect(),
            }
        })
        .collect()
}

fn fork<'c>(report: &Report<'c>, fork: &lr::Conflict) -> Fork<'c> {
    Fork {
        kind: fork.kind.to_string(),
        terminal: name(report, fork.terminal),
        states: indices(&report.states_with(fork)),
        shift: fork.shifts.iter().copied().map(item).collect(),
        reduce: indices(&fork.reductions),
    }
}

fn action(report: &Report<'_>, cell: (StateId, TerminalId), listed: lr::Action) -> Action {
    match listed {
        lr::Action::Shift(target) => Action::Shift(Index(target)),
        lr::Action::Reduce(production) => Action::Reduce(Index(production)),
        lr::Action::Choose(target, production) => {
            Action::Choose { shift: Index(target), reduce: Index(production) }
        }
        lr::Action::Accept => Action::Accept,
        lr::Action::NonAssociative => Action::Refuse,
        lr::Action::Fork => {
            let forked = report.automaton.forked_actions(cell.0, cell.1).into_iter();
            Action::Fork(forked.map(|each| action(report, cell, each)).collect())
        }
    }
}

fn state<'c>(report: &Report<'c>, id: StateId) -> State<'c> {
    let state = &report.automaton.states()[id];
    let items = report.items(id).into_iter().map(|(each, lookaheads)| StateItem {
        item: item(each),
        lookaheads: names(report, lookaheads.iter()),
    });
    let actions = report
        .automaton
        .actions(id)
        .into_iter()
        .map(|(terminal, each)| (name(report, terminal), action(report, (id, terminal), each)));
    let gotos = (report.automaton.gotos(id))
        .map(|(rule, target)| (report.grammar.name(Symbol::Rule(rule)), Index(target)));
    State {
        items: items.collect(),
        immediate: state.immediate.map(Index),
        actions: actions.collect(),
        gotos: gotos.collect(),
        settled: state.settlements.iter().map(|each| settlement(report, each)).collect(),
    }
}

fn settlement<'c>(report: &Report<'c>, settlement: &lr::Settlement) -> Settlement<'c> {
    Settlement {
        terminal: name(report, settlement.terminal),
        shift: settlement.can_shift,
        reduce: indices(&settlement.reductions),
        outcome: match settlement.decision {
            Decision::Shift => Outcome::Shift,
            Decision::Reduce(_) => Outcome::Reduce,
            Decision::Choose(_) => Outcome::RunTime,
            Decision::NonAssociative => Outcome::Refuse,
            Decision::Fork => Outcome::Fork,
        },
        reason: reason_name(settlement.reason),
    }
}
