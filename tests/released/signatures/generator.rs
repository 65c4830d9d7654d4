//! Every public item of `gazelle-gen`, with its signature, fields, variants and traits.

use super::*;
use gazelle_gen::{
    Compiled, Id, IndexVec, Settings, compile, diagnostic, diff, emit, explain, grammar, lr,
    project, report, sample, syntax, yacc,
};
use gazelle_runtime::dynamic;

mod diagnostic_style_type {
    use super::*;
    type This = diagnostic::Style;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Plain => This::Plain,
            This::Colored => This::Colored,
        }
    }
}

mod diagnostic_source_type {
    use super::*;
    type This = diagnostic::Source;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn new(name: &str, text: &str) -> This {
        This::new(name, text)
    }
    fn decode(name: &str, bytes: &[u8]) -> Result<This, diagnostic::Diagnostics> {
        This::decode(name, bytes)
    }
    fn decode_input(name: &str, bytes: &[u8]) -> Result<String, diagnostic::Diagnostics> {
        This::decode_input(name, bytes)
    }
    fn read_bytes(from: impl io::Read) -> io::Result<Vec<u8>> {
        This::read_bytes(from)
    }
    fn name<'s>(this: &'s This) -> &'s str {
        This::name(this)
    }
    fn text<'s>(this: &'s This) -> &'s str {
        This::text(this)
    }
}

mod diagnostic_span_type {
    use super::*;
    type This = diagnostic::Span;
    implements!(This: Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn range(this: This) -> Range<usize> {
        This::range(this)
    }
}

mod diagnostic_severity_type {
    use super::*;
    type This = diagnostic::Severity;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Error => This::Error,
            This::Warning => This::Warning,
        }
    }
}

mod diagnostic_diagnostic_type {
    use super::*;
    type This = diagnostic::Diagnostic;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn severity(this: &This) -> diagnostic::Severity {
        This::severity(this)
    }
    fn message<'s>(this: &'s This) -> &'s str {
        This::message(this)
    }
    fn span(this: &This) -> Option<diagnostic::Span> {
        This::span(this)
    }
    fn helps<'s>(this: &'s This) -> &'s [String] {
        This::helps(this)
    }
}

mod diagnostic_diagnostics_type {
    use super::*;
    type This = diagnostic::Diagnostics;
    implements!(This: Clone + PartialEq + Eq + Display + Debug + std::error::Error + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn source<'s>(this: &'s This) -> &'s diagnostic::Source {
        This::source(this)
    }
    fn iter<'s>(this: &'s This) -> slice::Iter<'s, diagnostic::Diagnostic> {
        This::iter(this)
    }
    fn locations(this: &This) -> Vec<gazelle_runtime::Location> {
        This::locations(this)
    }
    fn is_empty(this: &This) -> bool {
        This::is_empty(this)
    }
    fn has_errors(this: &This) -> bool {
        This::has_errors(this)
    }
    fn render(this: &This, style: diagnostic::Style) -> String {
        This::render(this, style)
    }
}

mod diff_options_type {
    use super::*;
    type This = diff::Options;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut usize = &mut this.steps;
    }
}

mod diff_diff_type {
    use super::*;
    type This = diff::Diff;
    implements!(This: Clone + Debug + PartialEq + Eq + Display + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Vec<diff::Change> = &mut this.api;
        let _: &mut Vec<diff::Change> = &mut this.patterns;
        let _: &mut Vec<diff::Change> = &mut this.conflicts;
        let _: &mut Vec<diff::Example> = &mut this.examples;
    }
    fn is_empty(this: &This) -> bool {
        This::is_empty(this)
    }
}

mod diff_change_type {
    use super::*;
    type This = diff::Change;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Added(a) => This::Added(identity::<String>(a)),
            This::Removed(a) => This::Removed(identity::<String>(a)),
            This::Altered { old, new } => {
                This::Altered { old: identity::<String>(old), new: identity::<String>(new) }
            }
        }
    }
}

mod diff_example_type {
    use super::*;
    type This = diff::Example;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut String = &mut this.start;
        let _: &mut Vec<String> = &mut this.tokens;
        let _: &mut diff::Finding = &mut this.finding;
    }
}

mod diff_finding_type {
    use super::*;
    type This = diff::Finding;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::OnlyNew => This::OnlyNew,
            This::OnlyOld => This::OnlyOld,
            This::Regrouped { old, new } => {
                This::Regrouped { old: identity::<String>(old), new: identity::<String>(new) }
            }
        }
    }
}

mod diff_diff_function {
    use super::*;
    fn diff(old: &Compiled, new: &Compiled, options: &diff::Options) -> diff::Diff {
        diff::diff(old, new, options)
    }
}

mod emit_scaffold_function {
    use super::*;
    fn scaffold(grammar: &grammar::Grammar, module: &str) -> String {
        emit::scaffold(grammar, module)
    }
}

mod emit_derive_type {
    use super::*;
    type This = emit::Derive;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Clone => This::Clone,
            This::PartialEq => This::PartialEq,
            This::Eq => This::Eq,
            This::Hash => This::Hash,
            other => other,
        }
    }
    fn name(this: This) -> &'static str {
        This::name(this)
    }
}

mod emit_module_type {
    use super::*;
    type This = emit::Module;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const _: [&str; 3] = This::FILES;
    fn new(compiled: &Compiled, grammar_name: &str, derives: &[emit::Derive]) -> This {
        This::new(compiled, grammar_name, derives)
    }
    fn folder(this: &This) -> [String; 3] {
        This::folder(this)
    }
    fn file(this: &This) -> String {
        This::file(this)
    }
    fn included(this: &This) -> String {
        This::included(this)
    }
}

mod explain_derivation_type {
    use super::*;
    type This = explain::Derivation;
    implements!(This: Clone + Debug + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Vec<dynamic::Symbol> = &mut this.symbols;
        let _: &mut usize = &mut this.dot;
        let _: &mut Vec<(dynamic::ProductionId, Range<usize>)> = &mut this.groups;
        let _: &mut Vec<usize> = &mut this.around_dot;
    }
}

mod explain_explanation_type {
    use super::*;
    type This = explain::Explanation;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut bool = &mut this.ambiguous;
        let _: &mut Vec<explain::Parse> = &mut this.parses;
    }
}

mod explain_parse_type {
    use super::*;
    type This = explain::Parse;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Option<dynamic::ProductionId> = &mut this.reduces;
        let _: &mut explain::Derivation = &mut this.derivation;
        let _: &mut Vec<dynamic::TerminalId> = &mut this.sentence;
        let _: &mut usize = &mut this.position;
    }
}

mod explain_examples_type {
    use super::*;
    type This = explain::Examples;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Search => This::Search,
            This::Skip => This::Skip,
        }
    }
}

mod grammar_alt_type {
    use super::*;
    type This = grammar::Alt;
    implements!(This: Clone + Debug + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn new<'a>(symbols: impl IntoIterator<Item = &'a str>) -> This {
        This::new(symbols)
    }
    fn label(this: This, label: &str) -> This {
        This::label(this, label)
    }
    fn precedence(this: This, level: &str) -> This {
        This::precedence(this, level)
    }
    fn prefer(this: This) -> This {
        This::prefer(this)
    }
}

mod grammar_builder_type {
    use super::*;
    type This = grammar::Builder;
    implements!(This: Clone + Debug + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn new() -> This {
        This::new()
    }
    fn start(this: This, rule: &str) -> This {
        This::start(this, rule)
    }
    fn terminal(this: This, terminal: grammar::TerminalSpec) -> This {
        This::terminal(this, terminal)
    }
    fn skip(this: This, pattern: &str) -> This {
        This::skip(this, pattern)
    }
    fn precedence<'a>(
        this: This,
        associativity: syntax::Associativity,
        level: u32,
        members: impl IntoIterator<Item = &'a str>,
    ) -> This {
        This::precedence(this, associativity, level, members)
    }
    fn expect(this: This, count: usize, kind: syntax::ConflictKind) -> This {
        This::expect(this, count, kind)
    }
    fn rule(this: This, name: &str, alternatives: impl IntoIterator<Item = grammar::Alt>) -> This {
        This::rule(this, name, alternatives)
    }
    fn build(this: &This) -> Result<grammar::Grammar, diagnostic::Diagnostics> {
        This::build(this)
    }
}

mod grammar_terminal_spec_type {
    use super::*;
    type This = grammar::TerminalSpec;
    implements!(This: Clone + Debug + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn new(name: &str) -> This {
        This::new(name)
    }
    fn with_value(this: This) -> This {
        This::with_value(this)
    }
    fn modifier(this: This, modifier: syntax::Modifier) -> This {
        This::modifier(this, modifier)
    }
    fn literal(this: This, text: &str) -> This {
        This::literal(this, text)
    }
    fn pattern(this: This, regex: &str) -> This {
        This::pattern(this, regex)
    }
}

const _: fn(grammar::ProductionId) -> dynamic::ProductionId = |same| same;
const _: fn(grammar::RuleId) -> dynamic::RuleId = |same| same;
const _: fn(grammar::Symbol) -> dynamic::Symbol = |same| same;
const _: fn(grammar::TerminalId) -> dynamic::TerminalId = |same| same;

mod grammar_terminal_set_type {
    use super::*;
    type This = grammar::TerminalSet;
    implements!(This: Clone + Debug + Default + PartialEq + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn contains(this: &This, terminal: dynamic::TerminalId) -> bool {
        This::contains(this, terminal)
    }
    fn iter<'s>(this: &'s This) -> impl Iterator<Item = dynamic::TerminalId> + 's {
        This::iter(this)
    }
}

mod grammar_grammar_type {
    use super::*;
    type This = grammar::Grammar;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn parse(text: &str) -> Result<This, diagnostic::Diagnostics> {
        This::parse(text)
    }
    fn read(source: &diagnostic::Source) -> Result<This, diagnostic::Diagnostics> {
        This::read(source)
    }
    fn source<'s>(this: &'s This) -> &'s diagnostic::Source {
        This::source(this)
    }
    fn terminals<'s>(this: &'s This) -> &'s IndexVec<dynamic::TerminalId, grammar::Terminal> {
        This::terminals(this)
    }
    fn rules<'s>(this: &'s This) -> &'s IndexVec<dynamic::RuleId, grammar::Rule> {
        This::rules(this)
    }
    fn alternatives<'s>(
        this: &'s This,
    ) -> &'s IndexVec<grammar::AlternativeId, grammar::Alternative> {
        This::alternatives(this)
    }
    fn productions<'s>(this: &'s This) -> &'s IndexVec<dynamic::ProductionId, grammar::Production> {
        This::productions(this)
    }
    fn starts<'s>(this: &'s This) -> &'s [grammar::Start] {
        This::starts(this)
    }
    fn first<'s>(this: &'s This, rule: dynamic::RuleId) -> &'s grammar::TerminalSet {
        This::first(this, rule)
    }
    fn follow_sets(this: &This) -> IndexVec<dynamic::RuleId, grammar::TerminalSet> {
        This::follow_sets(this)
    }
    fn is_nullable(this: &This, symbol: dynamic::Symbol) -> bool {
        This::is_nullable(this, symbol)
    }
    fn name<'s>(this: &'s This, symbol: dynamic::Symbol) -> &'s str {
        This::name(this, symbol)
    }
    fn show<'s>(this: &'s This, symbol: dynamic::Symbol) -> &'s str {
        This::show(this, symbol)
    }
    fn show_all(this: &This, symbols: &[dynamic::Symbol], dot: Option<usize>) -> String {
        This::show_all(this, symbols, dot)
    }
    fn show_production(
        this: &This,
        production: dynamic::ProductionId,
        dot: Option<usize>,
    ) -> String {
        This::show_production(this, production, dot)
    }
}

mod grammar_alternative_id_type {
    use super::*;
    type This = grammar::AlternativeId;
    implements!(This: Clone + Copy + Debug + Default + PartialEq + Eq + PartialOrd + Ord + Hash + Id + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    const fn index(this: This) -> usize {
        This::index(this)
    }
}

mod grammar_terminal_type {
    use super::*;
    type This = grammar::Terminal;
    implements!(This: Clone + Debug + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut String = &mut this.name;
        let _: &mut Vec<String> = &mut this.docs;
        let _: &mut diagnostic::Span = &mut this.span;
        let _: &mut bool = &mut this.has_value;
        let _: &mut Option<syntax::Modifier> = &mut this.modifier;
        let _: &mut Option<syntax::Pattern> = &mut this.pattern;
        let _: &mut Option<dynamic::TerminalId> = &mut this.fallback;
    }
    fn literal<'s>(this: &'s This) -> Option<&'s str> {
        This::literal(this)
    }
}

mod grammar_start_type {
    use super::*;
    type This = grammar::Start;
    implements!(This: Clone + Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut dynamic::RuleId = &mut this.rule;
        let _: &mut dynamic::RuleId = &mut this.goal;
    }
}

mod grammar_rule_type {
    use super::*;
    type This = grammar::Rule;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut String = &mut this.name;
        let _: &mut Vec<String> = &mut this.docs;
        let _: &mut diagnostic::Span = &mut this.span;
        let _: &mut grammar::RuleKind = &mut this.kind;
        let _: &mut Vec<grammar::AlternativeId> = &mut this.alternatives;
    }
    fn productions(
        this: &This,
    ) -> impl DoubleEndedIterator<Item = dynamic::ProductionId> + ExactSizeIterator + Clone + use<>
    {
        This::productions(this)
    }
}

mod grammar_rule_kind_type {
    use super::*;
    type This = grammar::RuleKind;
    implements!(This: Clone + Debug + PartialEq + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Written => This::Written,
            This::Optional(a) => This::Optional(identity::<dynamic::Symbol>(a)),
            This::Star(a) => This::Star(identity::<dynamic::Symbol>(a)),
            This::Plus(a) => This::Plus(identity::<dynamic::Symbol>(a)),
            This::Separated(a, b) => {
                This::Separated(identity::<dynamic::Symbol>(a), identity::<dynamic::Symbol>(b))
            }
            This::Group(a) => This::Group(identity::<Vec<dynamic::Symbol>>(a)),
            This::Goal => This::Goal,
            other => other,
        }
    }
}

mod grammar_alternative_type {
    use super::*;
    type This = grammar::Alternative;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut dynamic::RuleId = &mut this.rule;
        let _: &mut Vec<dynamic::Symbol> = &mut this.symbols;
        let _: &mut diagnostic::Span = &mut this.span;
        let _: &mut Vec<String> = &mut this.docs;
        let _: &mut String = &mut this.label;
    }
}

mod grammar_production_type {
    use super::*;
    type This = grammar::Production;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut dynamic::RuleId = &mut this.rule;
        let _: &mut Vec<dynamic::Symbol> = &mut this.symbols;
    }
    fn alternative(this: &This) -> grammar::AlternativeId {
        This::alternative(this)
    }
}

mod lr_conflict_type {
    use super::*;
    type This = lr::Conflict;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut syntax::ConflictKind = &mut this.kind;
        let _: &mut dynamic::TerminalId = &mut this.terminal;
        let _: &mut Vec<dynamic::ProductionId> = &mut this.reductions;
        let _: &mut Vec<lr::Item> = &mut this.shifts;
        let _: &mut bool = &mut this.counted;
    }
}

const _: fn(lr::StateId) -> dynamic::StateId = |same| same;

mod lr_item_type {
    use super::*;
    type This = lr::Item;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut dynamic::ProductionId = &mut this.production;
        let _: &mut usize = &mut this.dot;
    }
    fn rebuild(this: This) -> This {
        let This { production, dot } = this;
        This { production, dot }
    }
}

mod lr_decision_type {
    use super::*;
    type This = lr::Decision;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Shift => This::Shift,
            This::Reduce(a) => This::Reduce(identity::<dynamic::ProductionId>(a)),
            This::Choose(a) => This::Choose(identity::<dynamic::ProductionId>(a)),
            This::NonAssociative => This::NonAssociative,
            other => other,
        }
    }
}

mod lr_reason_type {
    use super::*;
    type This = lr::Reason;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Modifier => This::Modifier,
            This::Precedence => This::Precedence,
            This::Prefer => This::Prefer,
            This::Unresolved => This::Unresolved,
            other => other,
        }
    }
}

mod lr_settlement_type {
    use super::*;
    type This = lr::Settlement;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut dynamic::TerminalId = &mut this.terminal;
        let _: &mut bool = &mut this.can_shift;
        let _: &mut Vec<dynamic::ProductionId> = &mut this.reductions;
        let _: &mut lr::Decision = &mut this.decision;
        let _: &mut lr::Reason = &mut this.reason;
    }
}

mod lr_action_type {
    use super::*;
    type This = lr::Action;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Shift(a) => This::Shift(identity::<dynamic::StateId>(a)),
            This::Reduce(a) => This::Reduce(identity::<dynamic::ProductionId>(a)),
            This::Choose(a, b) => {
                This::Choose(identity::<dynamic::StateId>(a), identity::<dynamic::ProductionId>(b))
            }
            This::Accept => This::Accept,
            This::NonAssociative => This::NonAssociative,
            other => other,
        }
    }
}

mod lr_state_type {
    use super::*;
    type This = lr::State;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Vec<(lr::Item, grammar::TerminalSet)> = &mut this.items;
        let _: &mut Option<dynamic::ProductionId> = &mut this.immediate;
        let _: &mut Vec<lr::Settlement> = &mut this.settlements;
    }
}

mod lr_automaton_type {
    use super::*;
    type This = lr::Automaton;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn states<'s>(this: &'s This) -> &'s IndexVec<dynamic::StateId, lr::State> {
        This::states(this)
    }
    fn starts<'s>(this: &'s This) -> &'s [dynamic::StateId] {
        This::starts(this)
    }
    fn conflicts<'s>(this: &'s This) -> &'s [lr::Conflict] {
        This::conflicts(this)
    }
    fn transitions(
        this: &This,
        state: dynamic::StateId,
    ) -> impl Iterator<Item = (dynamic::Symbol, dynamic::StateId)> {
        This::transitions(this, state)
    }
    fn gotos(
        this: &This,
        state: dynamic::StateId,
    ) -> impl Iterator<Item = (dynamic::RuleId, dynamic::StateId)> {
        This::gotos(this, state)
    }
    fn actions(this: &This, state: dynamic::StateId) -> Vec<(dynamic::TerminalId, lr::Action)> {
        This::actions(this, state)
    }
}

mod project_manifest_type {
    use super::*;
    type This = project::Manifest;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn read(folder: &Path) -> Result<This, project::Error> {
        This::read(folder)
    }
    fn find(folder: &Path) -> Result<Option<This>, project::Error> {
        This::find(folder)
    }
    fn jobs<'s>(this: &'s This) -> &'s [project::Job] {
        This::jobs(this)
    }
    fn jobs_for(this: &This, grammar: &Path) -> Vec<project::Job> {
        This::jobs_for(this, grammar)
    }
    fn lists(this: &This, grammar: &Path) -> bool {
        This::lists(this, grammar)
    }
    fn is_packaged(this: &This) -> bool {
        This::is_packaged(this)
    }
}

mod project_error_type {
    use super::*;
    type This = project::Error;
    implements!(This: From<diagnostic::Diagnostics> + Display + Debug + std::error::Error + Send + Sync + Unpin);
    fn rebuild(this: This) -> This {
        match this {
            This::Invalid(a) => This::Invalid(identity::<diagnostic::Diagnostics>(a)),
            This::InTheWay(a) => This::InTheWay(identity::<PathBuf>(a)),
            This::Read(a, b) => This::Read(identity::<PathBuf>(a), identity::<io::Error>(b)),
            This::Write(a, b) => This::Write(identity::<PathBuf>(a), identity::<io::Error>(b)),
            other => other,
        }
    }
}

mod project_output_type {
    use super::*;
    type This = project::Output;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Folder(a) => This::Folder(identity::<PathBuf>(a)),
            This::File(a) => This::File(identity::<PathBuf>(a)),
            This::OutDir(a) => This::OutDir(identity::<PathBuf>(a)),
            other => other,
        }
    }
    fn at(path: PathBuf) -> This {
        This::at(path)
    }
    fn files(this: &This) -> Vec<PathBuf> {
        This::files(this)
    }
    fn module_name(this: &This) -> String {
        This::module_name(this)
    }
}

mod project_job_type {
    use super::*;
    type This = project::Job;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut PathBuf = &mut this.grammar;
        let _: &mut project::Output = &mut this.output;
        let _: &mut Vec<emit::Derive> = &mut this.derives;
        let _: &mut Settings = &mut this.settings;
    }
    fn new(grammar: &Path) -> This {
        This::new(grammar)
    }
    fn source(this: &This) -> Result<diagnostic::Source, project::Error> {
        This::source(this)
    }
    fn is_current(this: &This, source: &diagnostic::Source) -> bool {
        This::is_current(this, source)
    }
    fn generate(
        this: &This,
        source: &diagnostic::Source,
    ) -> Result<project::Generated, project::Error> {
        This::generate(this, source)
    }
}

mod project_generated_type {
    use super::*;
    type This = project::Generated;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn warnings<'s>(this: &'s This) -> &'s diagnostic::Diagnostics {
        This::warnings(this)
    }
    fn texts<'s>(this: &'s This) -> &'s [String] {
        This::texts(this)
    }
    fn stale_files(this: &This) -> Vec<PathBuf> {
        This::stale_files(this)
    }
    fn write(this: &This) -> Result<Vec<PathBuf>, project::Error> {
        This::write(this)
    }
}

mod report_class_type {
    use super::*;
    type This = report::Class;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Display + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Lr0 => This::Lr0,
            This::Slr1 => This::Slr1,
            This::Lalr1 => This::Lalr1,
            This::Lr1 => This::Lr1,
            This::NotLr1 => This::NotLr1,
        }
    }
}

mod report_report_type {
    use super::*;
    type This = report::Report<'static>;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn is_covariant<'a>(this: This) -> report::Report<'a> {
        this
    }
    fn new<'c>(compiled: &'c Compiled) -> report::Report<'c> {
        <report::Report<'c>>::new(compiled)
    }
    fn class<'c>(this: &report::Report<'c>) -> report::Class {
        <report::Report<'c>>::class(this)
    }
    fn text<'c>(this: &report::Report<'c>) -> String {
        <report::Report<'c>>::text(this)
    }
    fn json<'c>(this: &report::Report<'c>) -> String {
        <report::Report<'c>>::json(this)
    }
    fn dot<'c>(this: &report::Report<'c>) -> String {
        <report::Report<'c>>::dot(this)
    }
    fn dot_around<'c>(
        this: &report::Report<'c>,
        state: dynamic::StateId,
        radius: usize,
    ) -> Option<String> {
        <report::Report<'c>>::dot_around(this, state, radius)
    }
    fn html<'c>(this: &report::Report<'c>) -> String {
        <report::Report<'c>>::html(this)
    }
}

mod sample_mark_type {
    use super::*;
    type This = sample::Mark;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Display + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Precedence(a) => This::Precedence(identity::<gazelle_runtime::Precedence>(a)),
            This::Resolution(a) => This::Resolution(identity::<gazelle_runtime::Resolution>(a)),
        }
    }
}

mod sample_sentence_type {
    use super::*;
    type This = sample::Sentence;
    implements!(This: Clone + Debug + PartialEq + Eq + Display + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Vec<sample::Word> = &mut this.words;
        let _: &mut Option<String> = &mut this.text;
    }
}

mod sample_word_type {
    use super::*;
    type This = sample::Word;
    implements!(This: Clone + Debug + PartialEq + Eq + Display + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut dynamic::TerminalId = &mut this.terminal;
        let _: &mut String = &mut this.name;
        let _: &mut Option<String> = &mut this.text;
        let _: &mut Option<sample::Mark> = &mut this.mark;
    }
    fn token(this: &This) -> dynamic::Token {
        This::token(this)
    }
}

mod sample_options_type {
    use super::*;
    type This = sample::Options;
    implements!(This: Clone + Debug + PartialEq + Eq + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut u64 = &mut this.seed;
        let _: &mut usize = &mut this.size;
        let _: &mut Option<String> = &mut this.start;
        let _: &mut bool = &mut this.tokens;
    }
}

mod sample_error_type {
    use super::*;
    type This = sample::Error;
    implements!(This: Clone + Debug + PartialEq + Eq + Display + std::error::Error + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::UnknownStart(a) => This::UnknownStart(identity::<String>(a)),
            This::NoSentence(a) => This::NoSentence(identity::<String>(a)),
            other => other,
        }
    }
}

mod sample_sampler_type {
    use super::*;
    type This = sample::Sampler<'static>;
    implements!(This: Iterator + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn is_covariant<'a>(this: This) -> sample::Sampler<'a> {
        this
    }
    fn new<'g>(
        compiled: &'g Compiled,
        options: &sample::Options,
    ) -> Result<sample::Sampler<'g>, sample::Error> {
        <sample::Sampler<'g>>::new(compiled, options)
    }
    fn writes_text<'g>(this: &sample::Sampler<'g>) -> bool {
        <sample::Sampler<'g>>::writes_text(this)
    }
    fn unused<'g>(this: &sample::Sampler<'g>) -> impl Iterator<Item = grammar::AlternativeId> {
        <sample::Sampler<'g>>::unused(this)
    }
}

mod syntax_parse_function {
    use super::*;
    fn parse(source: &diagnostic::Source) -> Result<syntax::File, diagnostic::Diagnostics> {
        syntax::parse(source)
    }
}

mod syntax_file_type {
    use super::*;
    type This = syntax::File;
    implements!(This: Clone + Debug + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Vec<String> = &mut this.docs;
        let _: &mut Vec<syntax::Text> = &mut this.starts;
        let _: &mut Vec<syntax::Terminal> = &mut this.terminals;
        let _: &mut Vec<syntax::Pattern> = &mut this.skips;
        let _: &mut Vec<syntax::PrecedenceLine> = &mut this.precedence;
        let _: &mut Vec<syntax::Expect> = &mut this.expects;
        let _: &mut Vec<syntax::Rule> = &mut this.rules;
    }
}

mod syntax_text_type {
    use super::*;
    type This = syntax::Text;
    implements!(This: Clone + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut String = &mut this.text;
        let _: &mut diagnostic::Span = &mut this.span;
    }
}

mod syntax_terminal_type {
    use super::*;
    type This = syntax::Terminal;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Vec<String> = &mut this.docs;
        let _: &mut Option<syntax::Modifier> = &mut this.modifier;
        let _: &mut syntax::Text = &mut this.name;
        let _: &mut bool = &mut this.has_value;
        let _: &mut Option<syntax::Text> = &mut this.display;
        let _: &mut Option<syntax::Pattern> = &mut this.pattern;
        let _: &mut Option<syntax::Text> = &mut this.fallback;
    }
}

mod syntax_modifier_type {
    use super::*;
    type This = syntax::Modifier;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Prec => This::Prec,
            This::Shift => This::Shift,
            This::Reduce => This::Reduce,
            This::Conflict => This::Conflict,
            other => other,
        }
    }
    fn keyword(this: This) -> &'static str {
        This::keyword(this)
    }
}

mod syntax_pattern_type {
    use super::*;
    type This = syntax::Pattern;
    implements!(This: Clone + Debug + PartialEq + Eq + Display + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut syntax::PatternKind = &mut this.kind;
        let _: &mut String = &mut this.text;
        let _: &mut diagnostic::Span = &mut this.span;
    }
}

mod syntax_pattern_kind_type {
    use super::*;
    type This = syntax::PatternKind;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Literal => This::Literal,
            This::AnyCase => This::AnyCase,
            This::Regex => This::Regex,
            other => other,
        }
    }
}

mod syntax_precedence_line_type {
    use super::*;
    type This = syntax::PrecedenceLine;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut syntax::Associativity = &mut this.associativity;
        let _: &mut Option<u32> = &mut this.level;
        let _: &mut Vec<syntax::Term> = &mut this.members;
        let _: &mut diagnostic::Span = &mut this.span;
    }
}

mod syntax_associativity_type {
    use super::*;
    type This = syntax::Associativity;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Left => This::Left,
            This::Right => This::Right,
            This::NonAssoc => This::NonAssoc,
            This::Unspecified => This::Unspecified,
        }
    }
    fn keyword(this: This) -> &'static str {
        This::keyword(this)
    }
}

mod syntax_expect_type {
    use super::*;
    type This = syntax::Expect;
    implements!(This: Clone + Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut syntax::ConflictKind = &mut this.kind;
        let _: &mut usize = &mut this.count;
        let _: &mut diagnostic::Span = &mut this.span;
    }
}

mod syntax_conflict_kind_type {
    use super::*;
    type This = syntax::ConflictKind;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + PartialOrd + Ord + Hash + Display + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::ShiftReduce => This::ShiftReduce,
            This::ReduceReduce => This::ReduceReduce,
        }
    }
    fn keyword(this: This) -> &'static str {
        This::keyword(this)
    }
}

mod syntax_rule_type {
    use super::*;
    type This = syntax::Rule;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Vec<String> = &mut this.docs;
        let _: &mut bool = &mut this.inline;
        let _: &mut syntax::Text = &mut this.name;
        let _: &mut Vec<syntax::Text> = &mut this.parameters;
        let _: &mut Option<syntax::Text> = &mut this.node;
        let _: &mut Option<syntax::Text> = &mut this.display;
        let _: &mut Vec<syntax::Alternative> = &mut this.alternatives;
    }
}

mod syntax_alternative_type {
    use super::*;
    type This = syntax::Alternative;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut Vec<String> = &mut this.docs;
        let _: &mut Vec<syntax::Term> = &mut this.terms;
        let _: &mut Option<syntax::Term> = &mut this.precedence;
        let _: &mut Option<diagnostic::Span> = &mut this.prefer;
        let _: &mut Option<syntax::Text> = &mut this.label;
        let _: &mut diagnostic::Span = &mut this.span;
    }
}

mod syntax_term_type {
    use super::*;
    type This = syntax::Term;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut syntax::TermKind = &mut this.kind;
        let _: &mut diagnostic::Span = &mut this.span;
    }
}

mod syntax_term_kind_type {
    use super::*;
    type This = syntax::TermKind;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn rebuild(this: This) -> This {
        match this {
            This::Name(a) => This::Name(identity::<String>(a)),
            This::Literal(a) => This::Literal(identity::<String>(a)),
            This::Template(a, b) => {
                This::Template(identity::<syntax::Text>(a), identity::<Vec<syntax::Term>>(b))
            }
            This::Group(a) => This::Group(identity::<Vec<syntax::Term>>(a)),
            This::Optional(a) => This::Optional(identity::<Box<syntax::Term>>(a)),
            This::Star(a) => This::Star(identity::<Box<syntax::Term>>(a)),
            This::Plus(a) => This::Plus(identity::<Box<syntax::Term>>(a)),
            This::Separated(a, b) => {
                This::Separated(identity::<Box<syntax::Term>>(a), identity::<Box<syntax::Term>>(b))
            }
            other => other,
        }
    }
}

mod yacc_exported_type {
    use super::*;
    type This = yacc::Exported;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut String = &mut this.text;
        let _: &mut diagnostic::Diagnostics = &mut this.warnings;
    }
}

mod yacc_export_function {
    use super::*;
    fn export(compiled: &Compiled) -> yacc::Exported {
        yacc::export(compiled)
    }
}

mod yacc_imported_type {
    use super::*;
    type This = yacc::Imported;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut String = &mut this.text;
        let _: &mut diagnostic::Diagnostics = &mut this.warnings;
        let _: &mut usize = &mut this.actions;
        let _: &mut usize = &mut this.conflicts;
    }
}

mod yacc_import_function {
    use super::*;
    fn import(
        name: &str,
        bytes: &[u8],
        settings: &Settings,
    ) -> Result<yacc::Imported, diagnostic::Diagnostics> {
        yacc::import(name, bytes, settings)
    }
}

mod compiled_type {
    use super::*;
    type This = Compiled;
    implements!(This: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn grammar<'s>(this: &'s This) -> &'s grammar::Grammar {
        This::grammar(this)
    }
    fn automaton<'s>(this: &'s This) -> &'s lr::Automaton {
        This::automaton(this)
    }
    fn check(this: &This, examples: explain::Examples) -> diagnostic::Diagnostics {
        This::check(this, examples)
    }
    fn has_unexpected_conflicts(this: &This) -> bool {
        This::has_unexpected_conflicts(this)
    }
    fn explain(this: &This) -> Vec<explain::Explanation> {
        This::explain(this)
    }
    fn language(this: &This) -> dynamic::Language {
        This::language(this)
    }
}

mod settings_type {
    use super::*;
    type This = Settings;
    implements!(This: Clone + Copy + Debug + PartialEq + Eq + Default + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn fields(mut this: This) {
        let _: &mut bool = &mut this.canonical;
        let _: &mut usize = &mut this.max_states;
        let _: &mut usize = &mut this.max_lexer_states;
    }
}

mod compile_function {
    use super::*;
    fn compile(
        grammar: grammar::Grammar,
        settings: &Settings,
    ) -> Result<Compiled, diagnostic::Diagnostics> {
        super::compile(grammar, settings)
    }
}

use gazelle_gen::Id as _;

mod index_vec_type {
    use super::*;
    type This = IndexVec<grammar::RuleId, u8>;
    implements!(This: Clone + Debug + PartialEq + Eq + Default + FromIterator<u8> + Index<grammar::RuleId> + IndexMut<grammar::RuleId> + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    fn len<I: Id, T>(this: &IndexVec<I, T>) -> usize {
        <IndexVec<I, T>>::len(this)
    }
    fn is_empty<I: Id, T>(this: &IndexVec<I, T>) -> bool {
        <IndexVec<I, T>>::is_empty(this)
    }
    fn ids<I: Id, T>(
        this: &IndexVec<I, T>,
    ) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        <IndexVec<I, T>>::ids(this)
    }
    fn values<'s, I: Id, T>(this: &'s IndexVec<I, T>) -> slice::Iter<'s, T> {
        <IndexVec<I, T>>::values(this)
    }
    fn iter<'s, I: Id, T>(
        this: &'s IndexVec<I, T>,
    ) -> impl DoubleEndedIterator<Item = (I, &'s T)> + Clone {
        <IndexVec<I, T>>::iter(this)
    }
}
