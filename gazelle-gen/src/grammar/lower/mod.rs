//! Lowering: turns the rules, templates and sugar of the syntax tree into plain rules, whose
//! alternatives are sequences of terminals and other rules.
//!
//! Each piece of sugar, and each use of a template with new arguments, gets a rule of its own. So
//!
//! ```text
//! call = NAME parens<expr*>;
//! parens<X> = "(" X ")";
//! ```
//!
//! becomes these rules, which are named as their uses were written:
//!
//! ```text
//! call          = NAME parens<expr*>
//! parens<expr*> = "(" expr* ")"
//! expr*         = _ | expr* expr
//! ```
//!
//! A rule is given its id as soon as it is first mentioned, and its alternatives are lowered later
//! from a queue. That is how rules and templates can refer to themselves and to each other.
//!
//! - `instances` makes the rule for a definition and its arguments.
//! - `alternatives` resolves the terms of an alternative, and makes the rules for its sugar.
//! - `types` then finds the type of each rule's value, and `values` checks how values are used.

mod alternatives;
mod instances;
mod types;
mod values;

use std::collections::{BTreeMap, VecDeque};

use super::declare::{Meaning, Scope};
use super::sugar::Sugar;
use super::{
    Alternative, Build, Grammar, NodeId, Rule, RuleId, RuleKind, Start, Symbol, TerminalId, measure,
};
use crate::diagnostic::{Diagnostic, Span};
use crate::index::Map;
use crate::limits;
use crate::syntax::{self, File};
use types::TypeSource;
use values::ValueCheck;

/// A rule, or one use of a template, whose alternatives are still to be lowered.
struct Instance<'f> {
    rule: RuleId,
    definition: &'f syntax::Rule,
    arguments: Vec<Symbol>,
    /// How many uses of templates, one inside the other, led to this rule. A template that expands
    /// without end is caught by the limit on this.
    depth: usize,
}

/// Why a piece of the grammar could not be lowered.
enum Stop {
    /// A mistake in the grammar. It is reported, and lowering goes on in order to find others.
    Mistake(Diagnostic),
    /// A limit was exceeded, which ends lowering altogether.
    Limit(Diagnostic),
}

struct Lowering<'f, 'g> {
    scope: Scope<'f>,
    grammar: &'g mut Grammar,
    messages: &'g mut Vec<Diagnostic>,
    /// The rule that has been made for each name and list of arguments.
    instances: Map<(&'f str, Vec<Symbol>), RuleId>,
    /// The rule that has been made for each piece of sugar.
    sugar: Map<Sugar, RuleId>,
    /// The node types by name. The flag is set once a rule without `: Type` has taken the name as
    /// its own, which only one rule may do.
    nodes: Map<String, (NodeId, bool)>,
    /// The rules that have an id but no alternatives yet.
    pending: VecDeque<Instance<'f>>,
    /// The rules whose types are not known yet, because they follow from those of other rules.
    untyped: BTreeMap<RuleId, TypeSource<'f>>,
    /// The checks that have to wait until all types are known.
    value_checks: Vec<ValueCheck<'f>>,
    mistakes: usize,
    /// The size of all that has been made so far, in symbols. Eight bytes of names or doc comments
    /// count as one symbol.
    size: usize,
}

/// Adds the rules, alternatives, node types and start rules of `file` to `grammar`.
///
/// Mistakes are added to `messages`. An error is returned only if a limit is exceeded.
pub(super) fn lower<'f>(
    file: &'f File,
    scope: Scope<'f>,
    grammar: &mut Grammar,
    messages: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let (instances, sugar, nodes, pending, untyped, value_checks) = Default::default();
    let mut lowering = Lowering {
        scope,
        grammar,
        messages,
        instances,
        sugar,
        nodes,
        pending,
        untyped,
        value_checks,
        mistakes: 0,
        size: 0,
    };
    // Queue the ordinary rules first, so that they are numbered in the order in which they are
    // written. A template gets a rule only where it is used.
    for definition in file.rules.iter().filter(|rule| rule.parameters.is_empty()) {
        let made = lowering.instance(definition, Vec::new(), definition.name.span, 0);
        lowering.recover(made)?;
    }
    // Each time round, every rule of the author's either has been lowered or is in `pending`.
    // Lowering an alternative queues each use of a template that has not been seen before.
    while let Some(instance) =
        lowering.pending.pop_front().filter(|_| lowering.mistakes < limits::ERRORS)
    {
        for alternative in &instance.definition.alternatives {
            let lowered = lowering.alternative(alternative, &instance);
            lowering.recover(lowered)?;
        }
    }
    for name in &file.starts {
        let started = lowering.start(name);
        lowering.recover(started)?;
    }
    if file.starts.is_empty() {
        let error = Diagnostic::error("the grammar has no start rule");
        lowering.messages.push(match file.rules.iter().find(|rule| rule.parameters.is_empty()) {
            Some(first) => {
                error.at(first.name.span).help(format!("add `start {};`", first.name.text))
            }
            None => error.at(Span::default()).help("write a rule, and name it in `start name;`"),
        });
    }
    lowering.infer_types();
    lowering.check_values();
    lowering.check_templates(file);
    Ok(())
}

impl<'f> Lowering<'f, '_> {
    /// Reports a mistake so that lowering can go on, but passes an exceeded limit on to the caller.
    fn recover<T>(&mut self, outcome: Result<T, Stop>) -> Result<(), Diagnostic> {
        match outcome {
            Err(Stop::Limit(limit)) => return Err(limit),
            Err(Stop::Mistake(mistake)) => self.mistake(mistake),
            Ok(_) => {}
        }
        Ok(())
    }

    fn mistake(&mut self, mistake: Diagnostic) {
        self.mistakes += 1;
        self.messages.push(mistake);
    }

    /// Makes `name` a start rule, by adding a goal rule that matches it and then the end of input.
    fn start(&mut self, name: &'f syntax::Text) -> Result<(), Stop> {
        let refuse = |why: &str| {
            Err(Stop::Mistake(Diagnostic::error(format!("`{}` {why}", name.text)).at(name.span)))
        };
        let rule = match self.scope.names.get(name.text.as_str()) {
            None => return Err(Stop::Mistake(self.scope.unknown(&name.text, name.span))),
            Some((Meaning::Terminal(_), _)) => {
                return refuse("is a terminal, but `start` needs a rule");
            }
            Some((Meaning::Rule(rule), _)) if !rule.parameters.is_empty() => {
                return refuse("is a template, but `start` needs a rule");
            }
            Some((Meaning::Rule(rule), _)) if rule.inline => {
                return refuse("is `inline`, which a start rule cannot be");
            }
            Some(&(Meaning::Rule(rule), _)) => self.instance(rule, Vec::new(), name.span, 0)?,
        };
        if self.grammar.starts.iter().any(|start| start.rule == rule) {
            return refuse("is named in `start` twice");
        }
        let goal = self.add_rule(Rule::new(
            format!("start {}", name.text),
            String::new(),
            name.span,
            RuleKind::Goal,
            None,
        ))?;
        self.add_alternative(Alternative::new(
            goal,
            vec![Symbol::Rule(rule), Symbol::Terminal(TerminalId::END)],
            name.span,
            Build::Gather,
        ))?;
        self.grammar.starts.push(Start { rule, goal });
        Ok(())
    }

    fn add_rule(&mut self, rule: Rule) -> Result<RuleId, Stop> {
        if rule.name.len() > limits::NAME_BYTES {
            let message = format!(
                "this is longer than the limit of {} characters for one piece of sugar",
                limits::NAME_BYTES
            );
            return Err(Stop::Limit(
                Diagnostic::error(message)
                    .at(rule.span)
                    .help("give a part of it a rule of its own"),
            ));
        }
        self.grow(
            self.grammar.rules.len(),
            rule.name.len() / 8 + rule.docs.concat().len() / 8,
            rule.span,
        )?;
        Ok(self.grammar.rules.push(rule))
    }

    fn add_alternative(&mut self, alternative: Alternative) -> Result<(), Stop> {
        self.grow(
            self.grammar.alternatives.len(),
            alternative.symbols.len() + alternative.docs.concat().len() / 8,
            alternative.span,
        )?;
        let id = self.grammar.alternatives.next_id();
        self.grammar.rules[alternative.rule].alternatives.push(id);
        self.grammar.alternatives.push(alternative);
        Ok(())
    }

    /// Checks the limits before a rule or an alternative of this `size` is added to the `count`
    /// that exist. Those that were made for start rules are not counted.
    fn grow(&mut self, count: usize, size: usize, span: Span) -> Result<(), Stop> {
        self.size += size;
        measure::within_limits(count + 1 - self.grammar.starts.len(), self.size, span)
            .map_err(Stop::Limit)
    }
}
