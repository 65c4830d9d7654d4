//! What a user's code can name in the generated module, and what the lexer reads.

use super::alphabet::Alphabet;
use super::change::{Change, DiffEntry};
use crate::grammar::names::{associated_type, snake, upper_camel, variant};
use crate::grammar::{Build, Grammar, NodeId, RuleKind, ValueType};
use crate::index::{Map, Set};
use crate::syntax::Modifier;

/// What stands before a type that the actions choose.
const OWNER: &str = "A::";

fn entry(key: String, rest: &str) -> DiffEntry {
    DiffEntry { text: format!("{key}{rest}"), key }
}

pub(super) fn items(grammar: &Grammar) -> Vec<DiffEntry> {
    let mut items = Vec::new();
    for (index, start) in grammar.starts.iter().enumerate() {
        let rule = &grammar.rules[start.rule];
        let stem = if index == 0 { "" } else { &rule.stem };
        let value =
            rule.value.as_ref().map_or("()".into(), |value| grammar.show_type(value, OWNER));
        items.push(entry(format!("struct {stem}Parser"), &format!(" -> {value}")));
    }
    items.extend(grammar.has_patterns().then(|| entry("struct Lexer".into(), "")));
    if grammar.asks_for_forks() {
        let methods = ["Types::ambiguous", "Parser::is_forked", "Parser::with_max_fork_size"];
        items.extend(methods.map(|method| entry(format!("fn {method}"), "")));
    }
    add_terminals(grammar, &mut items);
    grammar.nodes.ids().for_each(|node| add_node(grammar, node, &mut items));
    items
}

fn add_terminals(grammar: &Grammar, items: &mut Vec<DiffEntry>) {
    let fallbacks: Vec<_> = grammar.terminals.values().filter_map(|each| each.fallback).collect();
    for (id, terminal) in grammar.declared_terminals() {
        let camel = upper_camel(&terminal.name);
        let mut fields = Vec::new();
        if terminal.has_value {
            fields.push(grammar.show_type(&ValueType::Terminal(id), OWNER));
            items.push(entry(format!("type Types::{}", associated_type(camel.clone())), ""));
        }
        match terminal.modifier {
            Some(Modifier::Prec) => fields.push("Precedence".into()),
            Some(Modifier::Conflict) => fields.push("Resolution".into()),
            _ => {}
        }
        items.push(entry(format!("variant Terminal::{}", variant(camel.clone())), &tuple(&fields)));
        if !fields.is_empty() && (terminal.is_lexed() || fallbacks.contains(&id)) {
            let made = if let [only] = &fields[..] { only.clone() } else { tuple(&fields) };
            items.push(entry(format!("fn Lex::{}", snake(&camel)), &format!(" -> {made}")));
        }
    }
}

fn add_node(grammar: &Grammar, node: NodeId, items: &mut Vec<DiffEntry>) {
    let (name, variants) = (&grammar.nodes[node].name, grammar.variants(node));
    let is_generic = variants.iter().flat_map(|it| &it.fields).any(|it| it.value.is_generic());
    items.push(entry(format!("type Types::{name}"), ""));
    items.push(entry(format!("enum {name}"), if is_generic { "<A>" } else { "" }));
    items.extend(variants.iter().map(|variant| {
        let fields = grammar.show_fields(&variant.fields, OWNER);
        entry(format!("variant {name}::{}", variant.name), &fields)
    }));
}

/// Alternatives whose values mean something else now, which the compiler cannot see. Either they
/// build a variant that other alternatives built, or they fill the same fields from other symbols.
pub(super) fn relabelled(alphabets: &[Alphabet<'_>; 2]) -> Vec<Change> {
    let [old, new] = alphabets.each_ref().map(built_values);
    let known: Set<&String> = old.iter().filter_map(|built| built.variant.as_ref()).collect();
    let pairs: Map<_, _> = old.iter().map(|built| ((&built.key, &built.variant), built)).collect();
    let by_key: Map<_, _> = old.iter().map(|built| (&built.key, built)).collect();
    let change = |built: &Built| {
        let before = match pairs.get(&(&built.key, &built.variant)) {
            Some(same) => {
                (same.fields == built.fields && same.sources != built.sources).then_some(same)?
            }
            None => by_key.get(&built.key).filter(|before| {
                before.variant.is_some()
                    && built.variant.as_ref().is_some_and(|it| known.contains(it))
            })?,
        };
        Some(Change::Altered { old: before.text.clone(), new: built.text.clone() })
    };
    new.iter().filter_map(change).collect()
}

/// An alternative, and what it builds.
struct Built {
    key: String,
    /// There is none where a value is passed on.
    variant: Option<String>,
    /// The names and types of the fields.
    fields: String,
    /// The name of each field, and the position of its symbol.
    sources: Vec<(Option<String>, usize)>,
    text: String,
}

fn built_values(alphabet: &Alphabet<'_>) -> Vec<Built> {
    let grammar = alphabet.grammar;
    let built = grammar.alternatives.iter().filter_map(|(id, alternative)| {
        let rule =
            Some(&grammar.rules[alternative.rule]).filter(|it| it.kind == RuleKind::Written)?;
        let variant = match &alternative.build {
            Build::Variant(name) => Some(format!("{}::{name}", grammar.nodes[rule.node()?].name)),
            _ => None,
        };
        let deed = variant.as_ref().map_or("passes a value on".into(), |it| format!("builds {it}"));
        let fields = grammar.fields(id);
        Some(Built {
            key: alphabet.key(alternative.rule, &alternative.symbols),
            variant,
            fields: grammar.show_fields(&fields, OWNER),
            sources: fields.into_iter().map(|field| (field.name, field.position)).collect(),
            text: format!("`{}` {deed}", grammar.show_alternative(id)),
        })
    });
    built.collect()
}

fn tuple(fields: &[String]) -> String {
    if fields.is_empty() { String::new() } else { format!("({})", fields.join(", ")) }
}

/// The search runs on tokens, so it cannot see these change.
pub(super) fn patterns(grammar: &Grammar) -> Vec<DiffEntry> {
    let terminals = grammar.terminals.values().filter_map(|terminal| {
        let mut rest = format!(" = {}", terminal.show_spellings()?);
        if terminal.is_contextual {
            rest += " (contextual)";
        }
        if let Some(fallback) = terminal.fallback {
            rest += &format!(" fallback {}", grammar.terminals[fallback].name);
        }
        Some(entry(terminal.name.clone(), &rest))
    });
    let lexicon = &grammar.lexicon;
    let skips = lexicon.skips().map(|skip| entry(format!("skip {skip}"), ""));
    let fragments = (lexicon.fragments.iter())
        .map(|it| entry(format!("fragment {}", it.name.text), &format!(" = {}", it.pattern)));
    let modes = lexicon.modes.values().filter(|mode| mode.sources.len() > 1).map(|mode| {
        let parents = mode.sources.iter().filter(|source| source.1 == 1);
        let names: Vec<&str> = parents.map(|source| &*lexicon.modes[source.0].name).collect();
        entry(format!("mode {}", mode.name), &format!(" extends {}", names.join(", ")))
    });
    let layout = lexicon.layout.map(|ids| {
        entry(
            "layout".into(),
            &format!(" {}", ids.map(|id| &*grammar.terminals[id].name).join(", ")),
        )
    });
    terminals.chain(skips).chain(fragments).chain(modes).chain(layout).collect()
}
