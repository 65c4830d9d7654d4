//! A grammar's sets, states, conflicts, class and table sizes, for people and for programs.
//!
//! ```
//! use gazelle_gen::report::{Class, Report};
//! use gazelle_gen::{Settings, compile, grammar::Grammar};
//!
//! let grammar = Grammar::parse("start list; terminals { ITEM } list = ITEM list | ITEM;")?;
//! let compiled = compile(grammar, &Settings::default())?;
//! let report = Report::new(&compiled);
//! assert_eq!(report.class(), Class::Slr1);
//! assert!(report.text().contains("not LR(0)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod class;
mod dot;
#[cfg(feature = "cli")]
mod html;
mod json;
mod sizes;
mod states;
mod text;

pub use class::Class;

use std::fmt;

use crate::Compiled;
use crate::grammar::{Grammar, Rule, RuleId, RuleKind, Symbol, TerminalId};
use crate::index::IndexVec;
use crate::lr::{Automaton, StateId};
use class::Obstacle;

/// What there is to say about one compiled grammar, in several formats.
///
/// States have the numbers of [`Compiled::automaton`].
#[derive(Clone, Debug)]
pub struct Report<'c> {
    compiled: &'c Compiled,
    grammar: &'c Grammar,
    automaton: &'c Automaton,
    /// The state that each state before merging became.
    merged: IndexVec<StateId, StateId>,
    /// The LR(0) state of each state.
    cores: IndexVec<StateId, StateId>,
    class: Class,
    obstacle: Option<Obstacle>,
}

impl<'c> Report<'c> {
    /// Analyses a grammar. It may have conflicts.
    pub fn new(compiled: &'c Compiled) -> Self {
        let (grammar, automaton) = (compiled.grammar(), compiled.automaton());
        let merged = states::merged(automaton);
        let mut cores = IndexVec::filled(automaton.states().len(), StateId::default());
        merged.iter().for_each(|(before, &after)| cores[after] = automaton.split.core_of[before]);
        let (class, obstacle) = class::classify(grammar, automaton, &cores);
        Self { compiled, grammar, automaton, merged, cores, class, obstacle }
    }

    /// The weakest class that takes the rules as they are, with no conflict left to settle.
    pub fn class(&self) -> Class {
        self.class
    }

    /// The report as plain text.
    pub fn text(&self) -> String {
        written(|out| text::write(self, out))
    }

    /// The report as one JSON object, on one line.
    pub fn json(&self) -> String {
        json::line(self)
    }

    /// The automaton as a Graphviz graph.
    pub fn dot(&self) -> String {
        let all = IndexVec::filled(self.automaton.states().len(), true);
        written(|out| dot::write(self, &all, None, out))
    }

    /// The states within `radius` transitions of `state`, either way, as a Graphviz graph. There is
    /// none if there is no such state.
    pub fn dot_around(&self, state: StateId, radius: usize) -> Option<String> {
        (state.index() < self.automaton.states().len()).then(|| {
            let near = dot::neighbourhood(self.automaton, state, radius);
            written(|out| dot::write(self, &near, Some(state), out))
        })
    }

    /// The report as one page that loads nothing else. It needs the `cli` feature.
    #[cfg(feature = "cli")]
    pub fn html(&self) -> String {
        written(|out| html::write(self, out))
    }

    /// The author's rules, and the sugar that the parser reduces.
    fn rules(&self) -> impl Iterator<Item = (RuleId, &'c Rule)> + use<'c> {
        self.grammar.rules.iter().filter(|(_, rule)| match rule.kind {
            RuleKind::Written => true,
            RuleKind::Goal => false,
            _ => rule.reachable,
        })
    }

    fn show(&self, terminal: TerminalId) -> &'c str {
        self.grammar.show(Symbol::Terminal(terminal))
    }

    fn show_all(&self, terminals: impl IntoIterator<Item = TerminalId>) -> String {
        terminals.into_iter().map(|terminal| self.show(terminal)).collect::<Vec<_>>().join(" ")
    }
}

fn written(write: impl FnOnce(&mut String) -> fmt::Result) -> String {
    let mut text = String::new();
    write(&mut text).expect("a string takes any text");
    text
}
