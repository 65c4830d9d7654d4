//! Makes a rule for each ordinary definition, and for each list of arguments that a template is
//! used with. Both are called *instances*: an ordinary rule is an instance without arguments.

use super::types::TypeSource;
use super::{Instance, Lowering, Stop};
use crate::diagnostic::{Diagnostic, Span};
use crate::grammar::names::upper_camel;
use crate::grammar::{NodeType, Rule, RuleId, RuleKind, Symbol, ValueType};
use crate::index::Set;
use crate::limits;
use crate::syntax::{self, File};

impl<'f> Lowering<'f, '_> {
    /// Reports parameters that are declared twice, and templates that are never used.
    pub(super) fn check_templates(&mut self, file: &'f File) {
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

    /// The rule for a definition with these arguments. On first use the rule is made without its
    /// alternatives, and is queued to have them lowered.
    pub(super) fn instance(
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
        let header = Rule {
            docs: definition.docs.clone(),
            inline: definition.inline,
            shared: definition.shared,
            display: definition.display.as_ref().map(|display| display.text.clone()),
            ..Rule::new(name, stem, definition.name.span, RuleKind::Written, None)
        };
        let rule = self.add_rule(header)?;
        let source = TypeSource::of(definition, &key.1);
        self.pending.push_back(Instance { rule, definition, arguments: key.1.clone(), depth });
        self.instances.insert(key, rule);
        match source {
            Some(source) => _ = self.untyped.insert(rule, source),
            None => self.give_node(rule, definition.node.as_ref()).map_err(Stop::Mistake)?,
        }
        Ok(rule)
    }

    /// Gives a rule its node type. That is the type `named` after the rule's `:`, which any number
    /// of rules can share, or else a type that is named after the rule itself.
    pub(super) fn give_node(
        &mut self,
        id: RuleId,
        named: Option<&syntax::Text>,
    ) -> Result<(), Diagnostic> {
        let rule = &self.grammar.rules[id];
        let name = named.map_or_else(|| rule.stem.clone(), |named| upper_camel(&named.text));
        let nodes = &mut self.grammar.nodes;
        let (node, has_owner) = self.nodes.entry(name.clone()).or_insert_with(|| {
            (nodes.push(NodeType { name: name.clone(), rules: Vec::new() }), false)
        });
        if named.is_none() && std::mem::replace(has_owner, true) {
            let other = nodes[*node]
                .rules
                .iter()
                .map(|&rule| &self.grammar.rules[rule])
                .find(|rule| rule.stem == name);
            let error = Diagnostic::error(format!(
                "`{}` and `{}` would both be called `{name}` in Rust",
                rule.name,
                other.map_or("", |other| &other.name)
            ));
            return Err(error
                .at(rule.span)
                .label(other.map_or(rule.span, |other| other.span), "the other")
                .help("rename one of them"));
        }
        nodes[*node].rules.push(id);
        self.grammar.rules[id].value = Some(ValueType::Node(*node));
        Ok(())
    }

    /// What an argument adds to the Rust name of a template's instance. Unlike the argument's own
    /// stem, this differs between `x` and `x?`, so that `list<x>` and `list<x?>` get different
    /// names.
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
            RuleKind::List(item, separator, form) => {
                let star = if form.allows_empty() { "Star" } else { "" };
                let trailing = if form.allows_trailing() { "Trailing" } else { "" };
                format!("{}{star}By{trailing}{}", all(&[*item]), all(&[*separator]))
            }
            RuleKind::Group(symbols) => all(symbols),
        }
    }
}

/// The error for a template that uses itself with ever larger arguments.
pub(super) fn endless(template: &syntax::Rule, used_at: Span) -> Diagnostic {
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
