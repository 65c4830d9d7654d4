//! A grammar with its names resolved and checked, and its sugar turned into plain rules.
//!
//! *Sugar* is the notation that stands for a rule of its own: `?`, `*`, `+`, `%`, `%%` and
//! parentheses. A grammar has two levels. [`Alternative`]s are what the author wrote, together with
//! those of the rules that sugar stands for. [`Production`]s are what the parser reduces. They
//! differ only where something is expanded in place. If `sign` is an `inline` rule with the
//! alternatives `"+"` and `"-"`, then the one alternative `sign NUM` gives the two productions
//! `"+" NUM` and `"-" NUM`.

// A syntax tree becomes a `Grammar` in these steps, which `Grammar::from_file` runs:
//
// 1. `declare` enters the terminals, the levels of precedence and the names of the rules.
// 2. `lower` makes rules and alternatives, and finds the type of each rule's value.
// 3. `nodes` and `variants` choose names in Rust, and `check` looks for rules that cannot work.
// 4. `expand` makes the productions, and `precedence` gives them their precedence.
//
// The last step is run again whenever `lr` tries out another expansion to get rid of a conflict.

mod analysis;
mod builder;
pub(crate) mod chains;
mod check;
pub(crate) mod claims;
mod declare;
mod expand;
pub(crate) mod fields;
pub(crate) mod lexicon;
mod lower;
mod measure;
mod model;
mod modes;
pub(crate) mod names;
mod nodes;
mod precedence;
mod sugar;
mod terminal_set;
mod unused;
mod variants;

pub use builder::{Alt, Builder, TerminalSpec};
pub use gazelle_runtime::dynamic::{ProductionId, RuleId, Symbol, TerminalId};
pub use model::*;
pub use terminal_set::TerminalSet;

pub(crate) use expand::Expansion;
pub(crate) use terminal_set::words;

use crate::diagnostic::{Allowed, Diagnostic, Diagnostics, Source, Span, has_errors};
use crate::index::IndexVec;
use crate::syntax::{self, ConflictKind, Expect, Modifier};

/// A checked grammar.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) source: Source,
    pub(crate) docs: Vec<String>,
    pub(crate) terminals: IndexVec<TerminalId, Terminal>,
    pub(crate) lexicon: lexicon::Lexicon,
    pub(crate) levels: IndexVec<LevelId, Level>,
    pub(crate) expects: Vec<Expect>,
    /// Where the declaration `fork` stands.
    pub(crate) fork: Option<Span>,
    pub(crate) starts: Vec<Start>,
    pub(crate) rules: IndexVec<RuleId, Rule>,
    pub(crate) alternatives: IndexVec<AlternativeId, Alternative>,
    pub(crate) nodes: IndexVec<NodeId, NodeType>,
    pub(crate) productions: IndexVec<ProductionId, Production>,
    /// What was expanded in place to make `productions`.
    pub(crate) expansion: Expansion,
    /// The chains that stand in for long runs of options. The rules and alternatives of chains come
    /// after all others, so that they can be removed without renumbering anything.
    pub(crate) chains: IndexVec<chains::ChainId, chains::Chain>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) allowed: Allowed,
    /// The FIRST set of each rule.
    first: IndexVec<RuleId, TerminalSet>,
}

impl Grammar {
    /// Reads a grammar from its text, which messages call `grammar`.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        Self::read(&Source::new("grammar", text))
    }

    /// Reads a grammar.
    ///
    /// # Errors
    ///
    /// With its syntax errors or, failing those, its other mistakes. Conflicts and bad patterns
    /// are found later, by [`compile`](crate::compile()).
    pub fn read(source: &Source) -> Result<Self, Diagnostics> {
        let file = syntax::parse(source)?;
        Self::from_file(source, &file).map_err(|errors| Diagnostics::new(source, errors))
    }

    fn from_file(source: &Source, file: &syntax::File) -> Result<Self, Vec<Diagnostic>> {
        let mut messages = Vec::new();
        let mut grammar = Self {
            source: source.clone(),
            docs: file.docs.clone(),
            terminals: IndexVec::default(),
            lexicon: lexicon::Lexicon::default(),
            levels: IndexVec::default(),
            expects: file.expects.clone(),
            fork: file.fork,
            starts: Vec::new(),
            rules: IndexVec::default(),
            alternatives: IndexVec::default(),
            nodes: IndexVec::default(),
            productions: IndexVec::default(),
            expansion: Expansion::default(),
            chains: IndexVec::default(),
            warnings: Vec::new(),
            allowed: Allowed::read(source, syntax::line_comments(source.text()), &mut messages),
            first: IndexVec::default(),
        };
        let scope =
            declare::declare(file, &mut grammar, &mut messages).map_err(|limit| vec![limit])?;
        lower::lower(file, scope, &mut grammar, &mut messages).map_err(|limit| vec![limit])?;
        nodes::check_rust_names(&mut grammar, &mut messages);
        if !has_errors(&messages) {
            variants::name_variants(&mut grammar, &mut messages);
            check::check(&mut grammar, &mut messages);
        }
        if has_errors(&messages) {
            return Err(messages);
        }
        grammar.warnings = messages;
        grammar.expand().map_err(|error| vec![error])?;
        Ok(grammar)
    }

    /// A copy of this grammar in which other rules or sugar are expanded in place. Productions and
    /// chains are made afresh. All other rules and alternatives keep their ids.
    pub(crate) fn with_expansion(&self, expansion: Expansion) -> Result<Self, Diagnostic> {
        let mut grammar = Self { expansion, ..self.clone() };
        // Remove the old chains, with the rules and alternatives that they added at the end.
        if let Some(first) = std::mem::take(&mut grammar.chains).values().next() {
            let is_kept = |alternative: &&Alternative| alternative.rule < first.first_rule;
            grammar.alternatives = self.alternatives.values().filter(is_kept).cloned().collect();
            grammar.rules = self.rules.values().take(first.first_rule.index()).cloned().collect();
        }
        grammar.expand()?;
        Ok(grammar)
    }

    /// Makes the productions for `self.expansion`, and everything that depends on them.
    fn expand(&mut self) -> Result<(), Diagnostic> {
        expand::make_productions(self)?;
        precedence::assign(self)?;
        chains::attach(self);
        self.first = analysis::first_sets(self);
        Ok(())
    }

    /// The text that it was read from.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The end of input, `error`, and then the declared terminals.
    pub fn terminals(&self) -> &IndexVec<TerminalId, Terminal> {
        &self.terminals
    }

    /// The rules: the author's, then those made for templates, sugar and start rules.
    pub fn rules(&self) -> &IndexVec<RuleId, Rule> {
        &self.rules
    }

    /// The alternatives of all rules.
    pub fn alternatives(&self) -> &IndexVec<AlternativeId, Alternative> {
        &self.alternatives
    }

    /// The productions of all rules. The earlier wins an unresolved reduce/reduce conflict.
    pub fn productions(&self) -> &IndexVec<ProductionId, Production> {
        &self.productions
    }

    /// The start rules. The first is the default.
    pub fn starts(&self) -> &[Start] {
        &self.starts
    }

    /// The terminals with which a rule can begin.
    pub fn first(&self, rule: RuleId) -> &TerminalSet {
        &self.first[rule]
    }

    /// For each rule, the terminals that can follow it.
    pub fn follow_sets(&self) -> IndexVec<RuleId, TerminalSet> {
        analysis::follow_sets(self)
    }

    /// Whether a symbol matches the empty text.
    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Rule(rule) if self.rules[rule].nullable)
    }

    /// A symbol's name. Sugar and uses of templates are named as they were written.
    pub fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal].name,
            Symbol::Rule(rule) => &self.rules[rule].name,
        }
    }

    /// A symbol as messages show it: a terminal by its text, if it has one.
    pub fn show(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal].shown,
            Symbol::Rule(rule) => &self.rules[rule].name,
        }
    }

    /// Symbols as messages show them, with `•` before the one at `dot`.
    pub fn show_all(&self, symbols: &[Symbol], dot: Option<usize>) -> String {
        let mut words: Vec<&str> = symbols.iter().map(|&symbol| self.show(symbol)).collect();
        if let Some(dot) = dot {
            words.insert(dot, "•");
        }
        if words.is_empty() { "_".into() } else { words.join(" ") }
    }

    /// `rule = symbols`, with `•` before the symbol at `dot`.
    pub fn show_production(&self, production: ProductionId, dot: Option<usize>) -> String {
        let production = &self.productions[production];
        format!(
            "{} = {}",
            self.rules[production.rule].name,
            self.show_all(&production.symbols, dot)
        )
    }

    /// `rule = symbols`, with the prefixes that the author wrote.
    pub(crate) fn show_alternative(&self, alternative: AlternativeId) -> String {
        let alternative = &self.alternatives[alternative];
        let rule = &self.rules[alternative.rule];
        if rule.kind != RuleKind::Written || alternative.prefixes.is_empty() {
            return format!("{} = {}", rule.name, self.show_all(&alternative.symbols, None));
        }
        let words: Vec<String> = (alternative.symbols.iter().enumerate())
            .map(|(position, &symbol)| alternative.show_prefix(position) + self.show(symbol))
            .collect();
        format!("{} = {}", rule.name, words.join(" "))
    }

    pub(crate) fn declared_terminals(
        &self,
    ) -> impl DoubleEndedIterator<Item = (TerminalId, &Terminal)> + Clone {
        self.terminals.iter().filter(|&(id, _)| id >= TerminalId::FIRST_DECLARED)
    }

    /// A symbol's index in a list of all the terminals followed by all the rules.
    pub(crate) fn symbol_number(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(terminal) => terminal.index(),
            Symbol::Rule(rule) => self.terminals.len() + rule.index(),
        }
    }

    pub(crate) fn has_modifier(&self, terminal: TerminalId, modifier: Modifier) -> bool {
        self.terminals[terminal].modifier == Some(modifier)
    }

    /// Whether the grammar has `fork;` or a `@fork`, even if there is no conflict to fork.
    pub(crate) fn asks_for_forks(&self) -> bool {
        self.fork.is_some() || self.alternatives.values().any(|it| it.fork.is_some())
    }

    pub(crate) fn has_patterns(&self) -> bool {
        self.terminals.values().any(|terminal| terminal.pattern.is_some())
    }

    pub(crate) fn expect(&self, kind: ConflictKind) -> Option<&Expect> {
        self.expects.iter().find(|expect| expect.kind == kind)
    }

    /// The type of a symbol's value, if it has one.
    pub(crate) fn value(&self, symbol: Symbol) -> Option<ValueType> {
        match symbol {
            Symbol::Terminal(terminal) => {
                self.terminals[terminal].has_value.then_some(ValueType::Terminal(terminal))
            }
            Symbol::Rule(rule) => self.rules[rule].value.clone(),
        }
    }

    /// The types of those `symbols` that have a value.
    pub(crate) fn values(&self, symbols: &[Symbol]) -> Vec<ValueType> {
        symbols.iter().filter_map(|&symbol| self.value(symbol)).collect()
    }

    /// Whether reducing a production leaves the stacks of values as they are. That is so if no
    /// value is involved at all, or if the production's one value simply becomes the value of its
    /// rule.
    pub(crate) fn is_idle(&self, production: &Production) -> bool {
        let (rule, origin) = (&self.rules[production.rule], &production.origin);
        let passes_on = match self.link(origin) {
            Some((_, chains::Link::Step(_, chains::Others::Nowhere))) => false,
            Some((chain, chains::Link::Step(steps, _))) => steps
                .iter()
                .all(|&(slot, choice)| chain.slots[slot].choices[choice].field.is_none()),
            _ => {
                self.alternatives[origin.alternative].build == Build::Gather
                    && origin.expanded.is_empty()
                    && self.values(&production.symbols).len() == 1
            }
        };
        let has_no_values =
            || self.values(&self.alternatives[origin.alternative].symbols).is_empty();
        rule.kind != RuleKind::Goal
            && if rule.value.is_some() { passes_on } else { has_no_values() }
    }

    /// Adds the terminals with which `symbols` can begin to `set`. Returns whether all of `symbols`
    /// can be empty.
    pub(crate) fn add_first(&self, symbols: &[Symbol], set: &mut TerminalSet) -> bool {
        symbols.iter().all(|&symbol| {
            match symbol {
                Symbol::Terminal(terminal) => set.insert(terminal),
                Symbol::Rule(rule) => _ = set.add_all(&self.first[rule]),
            }
            self.is_nullable(symbol)
        })
    }
}
