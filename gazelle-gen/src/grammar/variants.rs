//! Decides which alternatives make variants, what those are called, and which are shared.

use super::names::{self, Numbering, snake, upper_camel};
use super::{AlternativeId, Build, Grammar, NodeId, ValueType, sugar};
use crate::diagnostic::{Diagnostic, Span};
use crate::index::Map;

/// How to make the uses of a template agree on their fields.
const ONE_TYPE: &str = "make the arguments that differ rules with the same `: Type`";

/// Decides for each alternative of a node type whether it passes a value on, and otherwise names
/// its variant.
pub(super) fn name_variants(grammar: &mut Grammar, messages: &mut Vec<Diagnostic>) {
    for node in grammar.nodes.ids() {
        let rules = &grammar.nodes[node].rules;
        let alternatives: Vec<AlternativeId> =
            rules.iter().flat_map(|&rule| grammar.rules[rule].alternatives.clone()).collect();
        let mut wanted = Vec::new();
        for id in alternatives {
            match passes_on(grammar, id, node) {
                Ok(true) => grammar.alternatives[id].label = "_".into(),
                Ok(false) => wanted.push((id, variant_name(grammar, id))),
                Err(error) => messages.push(error),
            }
        }
        give_names(grammar, node, wanted, messages);
    }
}

/// Gives each alternative the name of its variant. Alternatives of `shared` rules always get the
/// name that they want. Among the others, the first to want a name gets it, and later ones get it
/// with a number added.
fn give_names(
    grammar: &mut Grammar,
    node: NodeId,
    wanted: Vec<(AlternativeId, String)>,
    messages: &mut Vec<Diagnostic>,
) {
    // Reserve all wanted names first, so that a numbered name never takes one of them.
    let mut numbering = Numbering::default();
    wanted.iter().for_each(|(_, name)| _ = numbering.claim(name));
    let mut firsts: Map<String, AlternativeId> = Map::default();
    let mut first_unshared: Map<String, AlternativeId> = Map::default();
    for (id, mut name) in wanted {
        if grammar.alternatives[id].label.is_empty() {
            grammar.alternatives[id].label = snake(&name);
        }
        let first = *firsts.entry(name.clone()).or_insert(id);
        let owner = if grammar.rules[grammar.alternatives[id].rule].shared {
            id
        } else {
            *first_unshared.entry(name.clone()).or_insert(id)
        };
        let variant = Wanted { grammar, node, name: &name, id };
        if owner != id {
            let numbered = numbering.unique(&name);
            messages.push(variant.numbered(owner, &numbered));
            name = numbered;
        } else if first != id && variant.fields_of(first) != variant.fields_of(id) {
            messages.push(variant.differing(first));
        }
        grammar.alternatives[id].build = Build::Variant(name);
    }
}

/// Words the messages about an alternative that wants a name which another alternative has.
struct Wanted<'a> {
    grammar: &'a Grammar,
    node: NodeId,
    name: &'a str,
    id: AlternativeId,
}

impl Wanted<'_> {
    /// The variant that an alternative would make, as Rust text. Different types have different
    /// names, so two variants are the same exactly if these texts are.
    fn fields_of(&self, id: AlternativeId) -> String {
        self.name.to_string() + &self.grammar.show_fields(&self.grammar.fields(id), "")
    }

    fn span_of(&self, id: AlternativeId) -> Span {
        let alternative = &self.grammar.alternatives[id];
        alternative.label_span.unwrap_or(alternative.span)
    }

    fn rule_name(&self, id: AlternativeId) -> &str {
        &self.grammar.rules[self.grammar.alternatives[id].rule].name
    }

    /// The name of the rule, without the arguments of a template.
    fn definition(&self) -> &str {
        self.rule_name(self.id).split('<').next().unwrap_or_default()
    }

    /// What two uses of one template make of the same alternative.
    fn uses(&self, first: AlternativeId) -> String {
        let [first, second] = [first, self.id]
            .map(|id| format!("`{}` makes `{}`", self.rule_name(id), self.fields_of(id)));
        format!("{first}, but {second}")
    }

    fn numbered(&self, first: AlternativeId, numbered: &str) -> Diagnostic {
        let warning = Diagnostic::warning(format!(
            "`{}` already has a variant `{}`, so this one is called `{numbered}`",
            self.grammar.nodes[self.node].name, self.name
        ));
        let warning = warning.at(self.span_of(self.id));
        let share = format!("write `shared` before `{}`", self.definition());
        let is_template = self.span_of(first) == self.span_of(self.id);
        let relabel = "give it a label of its own, with `=> label`";
        match (is_template, self.fields_of(first) == self.fields_of(self.id)) {
            (true, true) => {
                warning.help(format!("for one variant in all uses of the template, {share}"))
            }
            (true, false) => warning.note(self.uses(first)).help(format!(
                "for one variant in all uses of the template, {ONE_TYPE}, and {share}"
            )),
            (false, true) => {
                warning.help(relabel).help(format!("to make one variant of both, {share}"))
            }
            (false, false) => warning.help(relabel),
        }
    }

    fn differing(&self, first: AlternativeId) -> Diagnostic {
        let error = Diagnostic::error(format!(
            "the alternatives that share the variant `{}::{}` have different fields",
            self.grammar.nodes[self.node].name, self.name
        ));
        if self.span_of(first) == self.span_of(self.id) {
            return error
                .at(self.span_of(self.id))
                .note(self.uses(first))
                .help(format!("{ONE_TYPE}, or drop their values with `_:`"));
        }
        let with_fields = |error: Diagnostic, id| {
            error.label(
                self.grammar.alternatives[id].span,
                format!("this makes `{}`", self.fields_of(id)),
            )
        };
        [self.id, first]
            .into_iter()
            .fold(error, with_fields)
            .help("give them fields of the same names and types, or give one another label")
    }
}

/// Whether an alternative passes its one value on instead of making a variant. It does so if it has
/// `=> _`, or if it is a single symbol of the same node type with no label and no prefix.
fn passes_on(grammar: &Grammar, id: AlternativeId, node: NodeId) -> Result<bool, Diagnostic> {
    let alternative = &grammar.alternatives[id];
    let values = grammar.kept_values(id);
    let fits = values == [ValueType::Node(node)];
    match alternative.label_span {
        None => Ok(fits && alternative.symbols.len() == 1 && alternative.prefixes.is_empty()),
        Some(_) if alternative.label != "_" => Ok(false),
        Some(_) if fits => Ok(true),
        Some(span) => {
            let name = &grammar.nodes[node].name;
            let error = Diagnostic::error(format!(
                "`=> _` passes on one value of the rule's own node type, `{name}`"
            ))
            .at(span);
            Err(match values[..] {
                [] => error
                    .label(alternative.span, "this has no value")
                    .help("give the alternative a label"),
                [ValueType::Node(other)] => error
                    .label(
                        alternative.span,
                        format!("this has a value of type `{}`", grammar.nodes[other].name),
                    )
                    .help(format!(
                        "give the alternative a label, or share the type: `{}: {} = …`",
                        grammar.rules[alternative.rule].name, grammar.nodes[other].name
                    )),
                [ref other] => error
                    .label(alternative.span, format!("this has a value of type `{}`", grammar.show_type(other, "")))
                    .note("a rule passes on any other type only if it has no `: Type`, and `=> _` on every alternative")
                    .help("give the alternative a label"),
                _ if values.contains(&ValueType::Node(node)) => error
                    .label(alternative.span, format!("this has {} values", values.len()))
                    .help("give the alternative a label, or drop the other values with `_:`"),
                _ => error
                    .label(alternative.span, format!("this has {} values", values.len()))
                    .help("give the alternative a label"),
            })
        }
    }
}

fn variant_name(grammar: &Grammar, id: AlternativeId) -> String {
    let alternative = &grammar.alternatives[id];
    let rule = &grammar.rules[alternative.rule];
    names::variant(if alternative.label_span.is_some() {
        upper_camel(&alternative.label)
    } else if rule.alternatives.len() == 1 {
        rule.stem.clone()
    } else if alternative.symbols.is_empty() {
        "Empty".into()
    } else {
        alternative.symbols.iter().map(|&symbol| sugar::stem(grammar, symbol)).collect()
    })
}
