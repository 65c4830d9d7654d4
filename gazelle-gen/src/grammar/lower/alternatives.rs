//! Resolves the terms of an alternative, and makes helper rules for its sugar.

use super::instances::endless;
use super::{Instance, Lowering, Stop};
use crate::diagnostic::{Diagnostic, Span, closest, counted};
use crate::grammar::declare::Meaning;
use crate::grammar::{
    Alternative, Build, PrecedenceMark, Rule, RuleId, RuleKind, Symbol, TerminalId, sugar,
};
use crate::limits;
use crate::syntax::{self, Modifier, Term, TermKind};

impl<'f> Lowering<'f, '_> {
    pub(super) fn alternative(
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
        let header = sugar::header(self.grammar, &kind, span).map_err(Stop::Mistake)?;
        let rule = self.add_helper(header.clone(), |rule| sugar::alternatives(&kind, rule))?;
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
