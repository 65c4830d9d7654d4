//! What the page's script needs, kept small: a large grammar has a million actions.
//!
//! Symbols are numbered, terminals first. Each distinct set of terminals is written once, as
//! hexadecimal digits of four terminals each. A state lists only the transitions that differ from
//! the usual target of their symbol.

use serde::Serialize;

use super::{Report, anchor};
use crate::grammar::{Symbol, TerminalId, TerminalSet};
use crate::index::{IndexVec, Interner, id_type};
use crate::lr::{Reason, StateId};

id_type! {
    /// A set of terminals in the page.
    SetId
}

struct Sets(Interner<SetId, TerminalSet>);

impl Sets {
    fn number(&mut self, set: &TerminalSet) -> usize {
        self.0.intern(set).index()
    }
}

#[derive(Serialize)]
struct Data<'r> {
    /// How many of the symbols are terminals.
    terminals: usize,
    symbols: Vec<SymbolData<'r>>,
    /// For each production, the number of its rule and then those of its symbols.
    productions: Vec<Vec<usize>>,
    /// For each terminal, the state that its shifts usually lead to.
    usual: Vec<usize>,
    sets: Vec<String>,
    states: Vec<StateData>,
}

#[derive(Serialize)]
struct SymbolData<'r> {
    shown: &'r str,
    /// The id of its section, if the page has one for it.
    anchor: Option<String>,
    /// The text in which the page's search looks for this symbol.
    about: String,
    #[serde(flatten)]
    rule: Option<RuleData>,
}

#[derive(Serialize)]
struct RuleData {
    /// The symbols in the rule's alternatives.
    uses: Vec<usize>,
    /// Indices into `sets`.
    first: usize,
    follow: usize,
}

/// A state is written as an array, because keys would take more room than its numbers.
#[derive(Serialize)]
struct StateData(
    /// Each item, as its production, its dot and its set of lookaheads.
    Vec<[usize; 3]>,
    /// The set of terminals that are shifted to their usual target.
    usize,
    /// Every other transition, as its symbol and its target.
    Vec<[usize; 2]>,
    /// Each reduction, as its production and its set of lookaheads.
    Vec<[usize; 2]>,
    /// Each settled conflict, as its terminal, its description and whether it is unresolved.
    Vec<(usize, String, bool)>,
    /// Whether the state accepts at the end of input.
    bool,
    /// Whether it reduces without a lookahead.
    bool,
);

pub(super) fn json(report: &Report<'_>) -> String {
    let grammar = report.grammar;
    let mut sets = Sets(Interner::new());
    let follow = grammar.follow_sets();
    let terminals = grammar.terminals.iter().map(|(id, terminal)| SymbolData {
        shown: &terminal.shown,
        anchor: anchor(grammar, Symbol::Terminal(id)),
        about: format!("{} {}", terminal.name, terminal.docs.join(" ")),
        rule: None,
    });
    let rules = grammar.rules.iter().map(|(id, rule)| {
        let alternatives = || rule.alternatives.iter().map(|&id| &grammar.alternatives[id]);
        let about = alternatives().flat_map(|each| each.docs.iter().chain([&each.label]));
        let uses = alternatives().flat_map(|each| &each.symbols);
        SymbolData {
            shown: &rule.name,
            anchor: anchor(grammar, Symbol::Rule(id)),
            about: rule.docs.iter().chain(about).cloned().collect::<Vec<_>>().join(" "),
            rule: Some(RuleData {
                uses: uses.map(|&symbol| grammar.symbol_number(symbol)).collect(),
                first: sets.number(grammar.first(id)),
                follow: sets.number(&follow[id]),
            }),
        }
    });
    let symbols = terminals.chain(rules).collect();
    let productions = grammar.productions.values().map(|production| {
        let all = [Symbol::Rule(production.rule)].into_iter().chain(production.symbols.clone());
        all.map(|symbol| grammar.symbol_number(symbol)).collect()
    });
    let usual = usual_targets(report);
    let states =
        report.automaton.states().ids().map(|id| state(report, id, &usual, &mut sets)).collect();
    let digits = |set: &TerminalSet| {
        let words =
            set.0.iter().map(|word| format!("{word:016x}").chars().rev().collect::<String>());
        words.collect::<String>().trim_end_matches('0').to_string()
    };
    let data = Data {
        terminals: grammar.terminals.len(),
        symbols,
        productions: productions.collect(),
        usual: usual.values().map(|state| state.index()).collect(),
        sets: sets.0.values.values().map(digits).collect(),
        states,
    };
    serde_json::to_string(&data).expect("every key is a string")
}

type Targets = IndexVec<TerminalId, StateId>;

/// For each terminal, the target that most of its shifts have, if any has a majority.
fn usual_targets(report: &Report<'_>) -> Targets {
    let mut votes = IndexVec::filled(report.grammar.terminals.len(), (StateId::default(), 0));
    for state in report.automaton.states().ids() {
        for (symbol, target) in report.automaton.transitions(state) {
            let Symbol::Terminal(terminal) = symbol else { break };
            votes[terminal] = match votes[terminal] {
                (_, 0) => (target, 1),
                (leader, lead) => (leader, if leader == target { lead + 1 } else { lead - 1 }),
            };
        }
    }
    votes.values().map(|&(leader, _)| leader).collect()
}

fn state(report: &Report<'_>, id: StateId, usual: &Targets, sets: &mut Sets) -> StateData {
    let (grammar, state) = (report.grammar, &report.automaton.states()[id]);
    let (mut shifts, mut moves) = (TerminalSet::new(grammar.terminals.len()), Vec::new());
    for (symbol, target) in report.automaton.transitions(id) {
        match symbol {
            Symbol::Terminal(terminal) if usual[terminal] == target => shifts.insert(terminal),
            _ => moves.push([grammar.symbol_number(symbol), target.index()]),
        }
    }
    let items: Vec<[usize; 3]> = (report.items(id).iter())
        .map(|(item, set)| [item.production.index(), item.dot, sets.number(set)])
        .collect();
    let reductions: Vec<[usize; 2]> = report
        .reductions(id)
        .map(|(production, set)| [production.index(), sets.number(set)])
        .collect();
    let settled = state.settlements.iter().map(|each| {
        (each.terminal.index(), report.show_settlement(each), each.reason == Reason::Unresolved)
    });
    let (shifts, is_immediate) = (sets.number(&shifts), state.immediate.is_some());
    StateData(items, shifts, moves, reductions, settled.collect(), state.accepts, is_immediate)
}
