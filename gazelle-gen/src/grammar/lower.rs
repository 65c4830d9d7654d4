//! Turns rules, templates and sugar into plain rules over resolved symbols.

use std::collections::VecDeque;

use super::declare::{Meaning, Scope};
use super::names::upper_camel;
use super::{
    Alternative, Build, Grammar, NodeId, NodeType, PrecedenceMark, Rule, RuleId, RuleKind, Start,
    Symbol, TerminalId, ValueType,
};
use crate::diagnostic::{Diagnostic, Span, closest, counted};
use crate::index::{Map, Set};
use crate::limits;
use crate::syntax::{self, File, Modifier, Term, TermKind};

/// A rule, or one use of a template, whose alternatives are still to be lowered.
struct Instance<'f> {
    rule: RuleId,
    definition: &'f syntax::Rule,
    arguments: Vec<Symbol>,
    /// The number of templates through which it was reached.
    depth: usize,
}

enum Stop {
    /// A mistake that spoils one alternative.
    Mistake(Diagnostic),
    /// A limit, which ends the work.
    Limit(Diagnostic),
}

struct Lowering<'f, 'g> {
    scope: Scope<'f>,
    grammar: &'g mut Grammar,
    messages: &'g mut Vec<Diagnostic>,
    instances: Map<(&'f str, Vec<Symbol>), RuleId>,
    sugar: Map<RuleKind, RuleId>,
    /// Each node type, with whether a rule named it after `:`.
    nodes: Map<String, (NodeId, bool)>,
    pending: VecDeque<Instance<'f>>,
    mistakes: usize,
    /// Symbols and bytes of names made so far.
    size: usize,
}

/// Mistakes go to `messages`. Only a limit ends the work.
pub(super) fn lower<'f>(
    file: &'f File,
    scope: Scope<'f>,
    grammar: &mut Grammar,
    messages: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let (instances, sugar, nodes, pending) = Default::default();
    let mut lowering = Lowering {
        scope,
        grammar,
        messages,
        instances,
        sugar,
        nodes,
        pending,
        mistakes: 0,
        size: 0,
    };
    for definition in file.rules.iter().filter(|rule| rule.parameters.is_empty()) {
        let made = lowering.instance(definition, Vec::new(), definition.name.span, 0);
        lowering.settle(made)?;
    }
    while let Some(instance) =
        lowering.pending.pop_front().filter(|_| lowering.mistakes < limits::ERRORS)
    {
        for alternative in &instance.definition.alternatives {
            let lowered = lowering.alternative(alternative, &instance);
            lowering.settle(lowered)?;
        }
    }
    for name in &file.starts {
        let started = lowering.start(name);
        lowering.settle(started)?;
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
    lowering.check_templates(file);
    Ok(())
}

impl<'f> Lowering<'f, '_> {
    fn settle<T>(&mut self, outcome: Result<T, Stop>) -> Result<(), Diagnostic> {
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

    fn check_templates(&mut self, file: &'f File) {
        let used: Set<&str> = self.instances.keys().map(|&(name, _)| name).collect();
        for template in file.rules.iter().filter(|rule| !rule.parameters.is_empty()) {
            let mut seen = Set::default();
            for parameter in
                template.parameters.iter().filter(|parameter| !seen.insert(&parameter.text))
            {
                self.messages.push(
                    Diagnostic::error(format!("parameter `{}` is declared twice", parameter.text))
                        .at(parameter.span),
                );
            }
            if !used.contains(template.name.text.as_str()) && self.mistakes == 0 {
                self.messages.push(
                    Diagnostic::warning(format!("template `{}` is never used", template.name.text))
                        .at(template.name.span),
                );
            }
        }
    }

    /// The rule for a definition with these arguments, which is made on first use.
    fn instance(
        &mut self,
        definition: &'f syntax::Rule,
        arguments: Vec<Symbol>,
        used_at: Span,
        depth: usize,
    ) -> Result<RuleId, Stop> {
        let key = (definition.name.text.as_str(), arguments);
        if let Some(&rule) = self.instances.get(&key) {
            return Ok(rule);
        }
        let (mut name, mut stem) =
            (definition.name.text.clone(), upper_camel(&definition.name.text));
        if !key.1.is_empty() {
            let shown: Vec<&str> =
                key.1.iter().map(|&argument| self.grammar.show(argument)).collect();
            name = format!("{name}<{}>", shown.join(", "));
            key.1.iter().for_each(|&argument| stem += &self.argument_stem(argument));
            if depth > limits::NESTING || name.len() > limits::NAME_BYTES {
                return Err(Stop::Limit(endless(definition, used_at)));
            }
        }
        let node = self.node(definition, &stem, &key.1, &name).map_err(Stop::Mistake);
        let value = node.as_ref().ok().map(|&node| ValueType::Node(node));
        let rule = self.add_rule(Rule {
            docs: definition.docs.clone(),
            inline: definition.inline,
            display: definition.display.as_ref().map(|display| display.text.clone()),
            ..Rule::new(name, stem, definition.name.span, RuleKind::Written, value)
        })?;
        self.pending.push_back(Instance { rule, definition, arguments: key.1.clone(), depth });
        self.instances.insert(key, rule);
        self.grammar.nodes[node?].rules.push(rule);
        Ok(rule)
    }

    fn node(
        &mut self,
        definition: &syntax::Rule,
        stem: &str,
        arguments: &[Symbol],
        shown: &str,
    ) -> Result<NodeId, Diagnostic> {
        if let Some(named) = &definition.node
            && let Some(position) =
                definition.parameters.iter().position(|parameter| parameter.text == named.text)
        {
            let Some(ValueType::Node(node)) = self.grammar.value(arguments[position]) else {
                return Err(Diagnostic::error(format!(
                    "in `{shown}`, `{}` is no rule, so it has no node type to share",
                    named.text
                ))
                .at(named.span));
            };
            return Ok(node);
        }
        let name = definition
            .node
            .as_ref()
            .map_or_else(|| stem.to_string(), |named| upper_camel(&named.text));
        let nodes = &mut self.grammar.nodes;
        let (node, has_owner) = self.nodes.entry(name.clone()).or_insert_with(|| {
            (nodes.push(NodeType { name: name.clone(), rules: Vec::new() }), false)
        });
        if definition.node.is_none() && std::mem::replace(has_owner, true) {
            let other = nodes[*node]
                .rules
                .iter()
                .map(|&rule| &self.grammar.rules[rule])
                .find(|rule| rule.stem == name);
            let error = Diagnostic::error(format!(
                "`{shown}` and `{}` would both be called `{name}` in Rust",
                other.map_or("", |other| &other.name)
            ));
            return Err(error
                .at(definition.name.span)
                .label(other.map_or(definition.name.span, |other| other.span), "the other")
                .help("rename one of them"));
        }
        Ok(*node)
    }

    /// What an argument adds to a template's name. Unlike a stem, it tells `x` from `x?`.
    fn argument_stem(&self, argument: Symbol) -> String {
        let Symbol::Rule(rule) = argument else { return upper_camel(self.grammar.name(argument)) };
        let all = |symbols: &[Symbol]| {
            symbols.iter().map(|&symbol| self.argument_stem(symbol)).collect::<String>()
        };
        match &self.grammar.rules[rule].kind {
            RuleKind::Written | RuleKind::Goal => self.grammar.rules[rule].stem.clone(),
            RuleKind::Optional(item) => all(&[*item]) + "Opt",
            RuleKind::Star(item) => all(&[*item]) + "Star",
            RuleKind::Plus(item) => all(&[*item]) + "Plus",
            RuleKind::Separated(item, separator) => all(&[*item]) + "By" + &all(&[*separator]),
            RuleKind::Group(symbols) => all(symbols),
        }
    }

    fn alternative(
        &mut self,
        written: &'f syntax::Alternative,
        instance: &Instance<'f>,
    ) -> Result<(), Stop> {
        let symbols = self.sequence(&written.terms, instance)?;
        let mark = written
            .precedence
            .as_ref()
            .map(|term| self.mark(term, &symbols, instance))
            .transpose()
            .map_err(Stop::Mistake)?;
        self.add_alternative(Alternative {
            docs: written.docs.clone(),
            label: written.label.as_ref().map_or_else(String::new, |label| label.text.clone()),
            label_span: written.label.as_ref().map(|label| label.span),
            mark,
            prefer: written.prefer.is_some(),
            ..Alternative::new(instance.rule, symbols, written.span, Build::Gather)
        })
    }

    /// A bad term is reported and `error` stands in for it, so that the rest is checked too.
    fn sequence(
        &mut self,
        terms: &'f [Term],
        instance: &Instance<'f>,
    ) -> Result<Vec<Symbol>, Stop> {
        let mut symbols = Vec::with_capacity(terms.len());
        for term in terms {
            if self.mistakes >= limits::ERRORS {
                break;
            }
            symbols.push(match self.term(term, instance) {
                Err(Stop::Mistake(mistake)) => {
                    self.mistake(mistake);
                    Symbol::Terminal(TerminalId::ERROR)
                }
                other => other?,
            });
        }
        Ok(symbols)
    }

    fn term(&mut self, term: &'f Term, instance: &Instance<'f>) -> Result<Symbol, Stop> {
        let kind = match &term.kind {
            TermKind::Literal(text) => {
                return self
                    .scope
                    .literal(self.grammar, text, term.span)
                    .map(Symbol::Terminal)
                    .map_err(Stop::Mistake);
            }
            TermKind::Name(name) => return self.named(name, term.span, &[], instance),
            TermKind::Template(name, arguments) => {
                return self.named(&name.text, name.span, arguments, instance);
            }
            TermKind::Group(terms) => match self.sequence(terms, instance)?[..] {
                [only] => return Ok(only),
                ref symbols => RuleKind::Group(symbols.to_vec()),
            },
            TermKind::Optional(item) => RuleKind::Optional(self.term(item, instance)?),
            TermKind::Star(item) => RuleKind::Star(self.term(item, instance)?),
            TermKind::Plus(item) => RuleKind::Plus(self.term(item, instance)?),
            TermKind::Separated(item, written) => {
                let (item, separator) = (self.term(item, instance)?, self.term(written, instance)?);
                if self.grammar.value(separator).is_some() {
                    let warning = Diagnostic::warning(format!(
                        "the value of the separator {} is dropped",
                        self.grammar.show(separator)
                    ));
                    let [item, separator] =
                        [item, separator].map(|symbol| self.grammar.show(symbol));
                    self.messages.push(
                        warning
                            .at(written.span)
                            .help(format!("to keep it, write `{item} ({separator} {item})*`")),
                    );
                }
                RuleKind::Separated(item, separator)
            }
        };
        self.sugar(kind, term.span).map(Symbol::Rule).map_err(|stop| match stop {
            Stop::Limit(_) if instance.depth > 2 => {
                Stop::Limit(endless(instance.definition, term.span))
            }
            stop => stop,
        })
    }

    fn named(
        &mut self,
        name: &str,
        span: Span,
        arguments: &'f [Term],
        instance: &Instance<'f>,
    ) -> Result<Symbol, Stop> {
        let arity = |wanted: usize| {
            let message = format!(
                "`{name}` takes {}, but is given {}",
                counted(wanted, "argument"),
                arguments.len()
            );
            if wanted == arguments.len() {
                Ok(())
            } else {
                Err(Stop::Mistake(Diagnostic::error(message).at(span)))
            }
        };
        if let Some(argument) = instance.argument(name) {
            return arity(0).map(|()| argument);
        }
        match self.scope.names.get(name) {
            None => Err(Stop::Mistake(self.scope.unknown(name, span))),
            Some(&(Meaning::Terminal(terminal), _)) => {
                arity(0).map(|()| Symbol::Terminal(terminal))
            }
            Some(&(Meaning::Rule(definition), _)) => {
                arity(definition.parameters.len())?;
                let arguments = arguments
                    .iter()
                    .map(|term| self.term(term, instance))
                    .collect::<Result<_, _>>()?;
                self.instance(definition, arguments, span, instance.depth + 1).map(Symbol::Rule)
            }
        }
    }

    fn mark(
        &self,
        term: &Term,
        symbols: &[Symbol],
        instance: &Instance<'f>,
    ) -> Result<PrecedenceMark, Diagnostic> {
        let symbol = match &term.kind {
            TermKind::Literal(text) => {
                Symbol::Terminal(self.scope.literal(self.grammar, text, term.span)?)
            }
            TermKind::Name(name) if name != "_" => {
                let rule =
                    || self.instances.get(&(name.as_str(), Vec::new())).copied().map(Symbol::Rule);
                match instance
                    .argument(name)
                    .or_else(|| self.scope.terminal(name).map(Symbol::Terminal))
                    .or_else(rule)
                {
                    Some(symbol) => symbol,
                    None => {
                        let level = self
                            .scope
                            .levels
                            .get(name.as_str())
                            .copied()
                            .map(PrecedenceMark::Level);
                        let near = || {
                            closest(
                                name,
                                self.scope.levels.keys().chain(self.scope.names.keys()).copied(),
                            )
                        };
                        return level.ok_or_else(|| no_precedence(name, term.span).suggest(near()));
                    }
                }
            }
            _ => return Ok(PrecedenceMark::Nothing),
        };
        let shown = self.grammar.show(symbol);
        if let Symbol::Terminal(terminal) = symbol
            && !self.grammar.has_modifier(terminal, Modifier::Prec)
        {
            return self.grammar.terminals[terminal]
                .level
                .map(PrecedenceMark::Level)
                .ok_or_else(|| no_precedence(shown, term.span));
        }
        let position = symbols.iter().rposition(|&own| own == symbol).ok_or_else(|| {
            let error = Diagnostic::error(format!(
                "{shown} brings its precedence at run time, but this alternative does not hold it"
            ));
            error.at(term.span).help("name a level of the `precedence` block instead")
        })?;
        Ok(PrecedenceMark::Symbol(position, term.span))
    }

    /// The helper rule for a piece of sugar. Equal sugar shares one.
    fn sugar(&mut self, kind: RuleKind, span: Span) -> Result<RuleId, Stop> {
        if let Some(&rule) = self.sugar.get(&kind) {
            return Ok(rule);
        }
        let header = super::sugar::header(self.grammar, &kind, span).map_err(Stop::Mistake)?;
        let rule =
            self.add_helper(header.clone(), |rule| super::sugar::alternatives(&kind, rule))?;
        self.grammar.rules[rule].written_out = match kind {
            RuleKind::Optional(_) => Some(rule),
            RuleKind::Star(item) => {
                let some = Symbol::Rule(self.sugar(RuleKind::Plus(item), span)?);
                Some(self.add_helper(header, |_| {
                    vec![(Vec::new(), Build::EmptyList), (vec![some], Build::Gather)]
                })?)
            }
            _ => None,
        };
        self.sugar.insert(kind, rule);
        Ok(rule)
    }

    fn add_helper(
        &mut self,
        header: Rule,
        alternatives: impl FnOnce(RuleId) -> Vec<(Vec<Symbol>, Build)>,
    ) -> Result<RuleId, Stop> {
        let span = header.span;
        let rule = self.add_rule(header)?;
        for (symbols, build) in alternatives(rule) {
            self.add_alternative(Alternative::new(rule, symbols, span, build))?;
        }
        Ok(rule)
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

    fn grow(&mut self, count: usize, size: usize, span: Span) -> Result<(), Stop> {
        self.size += size;
        super::expand::within_limits(count + 1 - self.grammar.starts.len(), self.size, span)
            .map_err(Stop::Limit)
    }
}

impl Instance<'_> {
    fn argument(&self, name: &str) -> Option<Symbol> {
        self.definition
            .parameters
            .iter()
            .position(|parameter| parameter.text == name)
            .map(|position| self.arguments[position])
    }
}

fn no_precedence(shown: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{shown} has no precedence"))
        .at(span)
        .help(format!("add a line `level {shown};` to the `precedence` block"))
}

fn endless(template: &syntax::Rule, used_at: Span) -> Diagnostic {
    let limits = format!(
        "the limits are {} levels, and {} characters for one use",
        limits::NESTING,
        limits::NAME_BYTES
    );
    Diagnostic::error(format!("template `{}` expands without end", template.name.text))
        .label(used_at, "each expansion makes a larger one here")
        .note(limits)
        .help("where a template uses itself, pass its parameters on unchanged")
}
