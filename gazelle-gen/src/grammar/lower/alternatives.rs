//! Resolves the terms of an alternative, and makes helper rules for its sugar.

use super::instances::endless;
use super::types::TypeSource;
use super::values::ValueCheck;
use super::{Instance, Lowering, Stop};
use crate::diagnostic::{Diagnostic, Span, closest, counted};
use crate::grammar::declare::Meaning;
use crate::grammar::fields::Prefix;
use crate::grammar::sugar::{self, Draft, Sugar};
use crate::grammar::{
    Alternative, Build, PrecedenceMark, Rule, RuleId, RuleKind, Symbol, TerminalId,
};
use crate::limits;
use crate::syntax::{self, Modifier, Term, TermKind};

impl<'f> Lowering<'f, '_> {
    /// Lowers one alternative of a definition, and adds it to the rule of `instance`. It is built
    /// by [`Build::Gather`] until `variants` decides whether it makes a variant.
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
            symbol_spans: written.terms.iter().map(|term| term.span).collect(),
            prefixes: prefixes(&written.terms).collect(),
            mark,
            prefer: written.prefer.is_some(),
            fork: written.fork,
            weight: written.weight.unwrap_or(0),
            ..Alternative::new(instance.rule, symbols, written.span, Build::Gather)
        })
    }

    /// Resolves each of `terms` to a symbol. A term with a mistake is reported and replaced by the
    /// terminal `error`, so that the rest is still checked. The result is cut short once there are
    /// too many mistakes.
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

    /// Resolves one term to one symbol, and makes the rules that this needs, from the inside out.
    fn term(&mut self, term: &'f Term, instance: &Instance<'f>) -> Result<Symbol, Stop> {
        let sugar: Sugar = match &term.kind {
            TermKind::Field(name, inner) => {
                let symbol = self.term(inner, instance)?;
                let (name, span, rule) = (name.text.as_str(), term.span, instance.rule);
                self.value_checks.push(ValueCheck::Named { symbol, name, span, rule });
                return Ok(symbol);
            }
            TermKind::Dropped(inner) => {
                let symbol = self.term(inner, instance)?;
                // A template may drop a value that only some of its uses have.
                if instance.arguments.is_empty() {
                    self.value_checks.push(ValueCheck::Dropped { symbol, span: term.span });
                }
                return Ok(symbol);
            }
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
            TermKind::Group(terms) => {
                let symbols = self.sequence(terms, instance)?;
                let dropped = prefixes(terms).map(|prefix| prefix.position);
                // `symbols` is shorter than `terms` if there were too many mistakes.
                let dropped: Vec<usize> = dropped.filter(|&at| at < symbols.len()).collect();
                match symbols[..] {
                    // Parentheses around a single symbol need no rule.
                    [only] if dropped.is_empty() => return Ok(only),
                    _ => Sugar { kind: RuleKind::Group(symbols), dropped },
                }
            }
            TermKind::Optional(item) => RuleKind::Optional(self.term(item, instance)?).into(),
            TermKind::Star(item) => RuleKind::Star(self.term(item, instance)?).into(),
            TermKind::Plus(item) => RuleKind::Plus(self.term(item, instance)?).into(),
            TermKind::Separated(item, separator) => {
                let (item, separator) = self.list_parts(item, separator, instance)?;
                RuleKind::Separated(item, separator).into()
            }
            TermKind::List(item, separator, form) => {
                let (item, separator) = self.list_parts(item, separator, instance)?;
                RuleKind::List(item, separator, *form).into()
            }
        };
        // A limit that is exceeded this deep inside templates is blamed on the template, because
        // the likely cause is one that keeps wrapping its argument in more sugar.
        self.sugar(sugar, term.span).map(Symbol::Rule).map_err(|stop| match stop {
            Stop::Limit(_) if instance.depth > 2 => {
                Stop::Limit(endless(instance.definition, term.span))
            }
            stop => stop,
        })
    }

    /// The item and the separator of a list.
    fn list_parts(
        &mut self,
        item: &'f Term,
        written: &'f Term,
        instance: &Instance<'f>,
    ) -> Result<(Symbol, Symbol), Stop> {
        let item = self.term(item, instance)?;
        // A separator's value is dropped in any case, so `(_:separator)` needs no rule. Writing it
        // only turns off the warning about the dropped value.
        if let TermKind::Group(terms) = &written.kind
            && let [dropped @ Term { kind: TermKind::Dropped(_), .. }] = &terms[..]
        {
            return Ok((item, self.term(dropped, instance)?));
        }
        let separator = self.term(written, instance)?;
        self.value_checks.push(ValueCheck::Separator { item, separator, span: written.span });
        Ok((item, separator))
    }

    /// Resolves a name with its arguments, if any. A template's parameter hides a terminal or a
    /// rule of the same name.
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

    /// Resolves the `term` inside `@prec(…)`, for an alternative that consists of `symbols`.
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
        // An ordinary terminal just stands for its level. A `prec` terminal or a rule brings its
        // precedence at run time, so it must be on the stack when the alternative is reduced.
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

    /// The helper rule for a piece of sugar. It is made on first use, and equal sugar shares it.
    fn sugar(&mut self, sugar: Sugar, span: Span) -> Result<RuleId, Stop> {
        if let Some(&rule) = self.sugar.get(&sugar) {
            return Ok(rule);
        }
        // The lists that can be empty or end in a separator are built around a plain
        // `item % separator`.
        let inner_list = match sugar.kind {
            RuleKind::List(item, separator, _) => {
                Some(self.sugar(RuleKind::Separated(item, separator).into(), span)?)
            }
            _ => None,
        };
        let header = sugar::header(self.grammar, &sugar, span);
        let alternatives = |rule| sugar::alternatives(&sugar, inner_list.unwrap_or(rule));
        let rule = self.add_helper(header.clone(), alternatives)?;
        // To write sugar out is to replace a use of it with the alternatives of a rule. `x*` refers
        // to itself, so it cannot serve for that, and gets a second rule that matches nothing or
        // `x+`.
        self.grammar.rules[rule].written_out = match sugar.kind {
            RuleKind::Optional(_) | RuleKind::List(..) => Some(rule),
            RuleKind::Star(item) => {
                let plus = self.sugar(RuleKind::Plus(item).into(), span)?;
                Some(self.add_helper(header, |_| sugar::written_out_star(plus))?)
            }
            _ => None,
        };
        self.sugar.insert(sugar, rule);
        Ok(rule)
    }

    /// Adds a rule for sugar. `alternatives` is given the new rule's id, so that it can be
    /// recursive.
    fn add_helper(
        &mut self,
        header: Rule,
        alternatives: impl FnOnce(RuleId) -> Vec<Draft>,
    ) -> Result<RuleId, Stop> {
        let span = header.span;
        let rule = self.add_rule(header)?;
        for draft in alternatives(rule) {
            self.add_alternative(draft.finish(rule, span))?;
        }
        self.untyped.insert(rule, TypeSource::Sugar);
        Ok(rule)
    }
}

impl Instance<'_> {
    /// The argument for the parameter called `name`, if there is such a parameter.
    fn argument(&self, name: &str) -> Option<Symbol> {
        self.definition
            .parameters
            .iter()
            .position(|parameter| parameter.text == name)
            .map(|position| self.arguments[position])
    }
}

fn prefixes(terms: &[Term]) -> impl Iterator<Item = Prefix> {
    terms.iter().enumerate().filter_map(|(position, term)| match &term.kind {
        TermKind::Field(name, _) => {
            Some(Prefix { position, name: Some(name.text.clone()), span: name.span })
        }
        TermKind::Dropped(_) => Some(Prefix::dropping(position, term.span)),
        _ => None,
    })
}

fn no_precedence(shown: &str, span: Span) -> Diagnostic {
    Diagnostic::error(format!("{shown} has no precedence"))
        .at(span)
        .help(format!("add a line `level {shown};` to the `precedence` block"))
}
