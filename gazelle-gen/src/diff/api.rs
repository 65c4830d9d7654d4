//! What a user's code can name in the generated module, and what the lexer reads.

use super::alphabet::Alphabet;
use super::change::{Change, Entry};
use crate::grammar::names::{associated_type, snake, upper_camel, variant};
use crate::grammar::{Build, Grammar, NodeType, ValueType};
use crate::index::{Map, Set};
use crate::syntax::Modifier;

fn entry(key: String, rest: &str) -> Entry {
    Entry { text: format!("{key}{rest}"), key }
}

pub(super) fn items(grammar: &Grammar) -> Vec<Entry> {
    let mut items = Vec::new();
    for (index, start) in grammar.starts.iter().enumerate() {
        let rule = &grammar.rules[start.rule];
        let stem = if index == 0 { "" } else { &rule.stem };
        let value = rule.value.as_ref().map_or("()".into(), |value| type_name(grammar, value));
        items.push(entry(format!("struct {stem}Parser"), &format!(" -> {value}")));
    }
    items.extend(grammar.has_patterns().then(|| entry("struct Lexer".into(), "")));
    add_terminals(grammar, &mut items);
    grammar.nodes.values().for_each(|node| add_node(grammar, node, &mut items));
    items
}

fn add_terminals(grammar: &Grammar, items: &mut Vec<Entry>) {
    let fallbacks: Vec<_> = grammar.terminals.values().filter_map(|each| each.fallback).collect();
    for (id, terminal) in grammar.declared_terminals() {
        let camel = upper_camel(&terminal.name);
        let mut fields = Vec::new();
        if terminal.has_value {
            fields.push(type_name(grammar, &ValueType::Terminal(id)));
            items.push(entry(format!("type Types::{}", associated_type(camel.clone())), ""));
        }
        match terminal.modifier {
            Some(Modifier::Prec) => fields.push("Precedence".into()),
            Some(Modifier::Conflict) => fields.push("Resolution".into()),
            _ => {}
        }
        items.push(entry(format!("variant Terminal::{}", variant(camel.clone())), &tuple(&fields)));
        if !fields.is_empty() && (terminal.pattern.is_some() || fallbacks.contains(&id)) {
            let made = if let [only] = &fields[..] { only.clone() } else { tuple(&fields) };
            items.push(entry(format!("fn Lex::{}", snake(&camel)), &format!(" -> {made}")));
        }
    }
}

fn add_node(grammar: &Grammar, node: &NodeType, items: &mut Vec<Entry>) {
    let (mut variants, mut is_generic) = (Vec::new(), false);
    for &id in node.rules.iter().flat_map(|&rule| &grammar.rules[rule].alternatives) {
        let alternative = &grammar.alternatives[id];
        let Build::Variant(name) = &alternative.build else { continue };
        let values = grammar.values(&alternative.symbols);
        is_generic |= values.iter().any(|value| {
            value.any(&|part| matches!(part, ValueType::Terminal(_) | ValueType::Node(_)))
        });
        let fields: Vec<String> = values.iter().map(|value| type_name(grammar, value)).collect();
        variants.push(entry(format!("variant {}::{name}", node.name), &tuple(&fields)));
    }
    items.push(entry(format!("type Types::{}", node.name), ""));
    items.push(entry(format!("enum {}", node.name), if is_generic { "<A>" } else { "" }));
    items.append(&mut variants);
}

/// Alternatives that now build a variant that meant something else, which the compiler cannot see.
pub(super) fn relabelled(alphabets: &[Alphabet<'_>; 2]) -> Vec<Change> {
    let [old, new] = alphabets.each_ref().map(built_variants);
    let known: Set<&String> = old.iter().map(|built| &built.variant).collect();
    let pairs: Set<_> = old.iter().map(|built| (&built.key, &built.variant)).collect();
    let by_key: Map<_, _> = old.iter().map(|built| (&built.key, built)).collect();
    let moved = new.iter().filter(|built| {
        known.contains(&built.variant) && !pairs.contains(&(&built.key, &built.variant))
    });
    let change = |built: &Built| {
        Some(Change::Altered { old: by_key.get(&built.key)?.text.clone(), new: built.text.clone() })
    };
    moved.filter_map(change).collect()
}

/// An alternative, and the variant that it builds.
struct Built {
    key: String,
    variant: String,
    text: String,
}

fn built_variants(alphabet: &Alphabet<'_>) -> Vec<Built> {
    let grammar = alphabet.grammar;
    let built = grammar.alternatives.values().filter_map(|alternative| {
        let Build::Variant(name) = &alternative.build else { return None };
        let rule = &grammar.rules[alternative.rule];
        let variant = format!("{}::{name}", grammar.nodes[rule.node()?].name);
        let symbols = grammar.show_all(&alternative.symbols, None);
        let text = format!("`{} = {symbols}` builds {variant}", rule.name);
        Some(Built { key: alphabet.key(alternative.rule, &alternative.symbols), variant, text })
    });
    built.collect()
}

fn tuple(fields: &[String]) -> String {
    if fields.is_empty() { String::new() } else { format!("({})", fields.join(", ")) }
}

fn type_name(grammar: &Grammar, value: &ValueType) -> String {
    match value {
        ValueType::Terminal(terminal) => {
            format!("A::{}", associated_type(upper_camel(&grammar.terminals[*terminal].name)))
        }
        ValueType::Node(node) => format!("A::{}", grammar.nodes[*node].name),
        ValueType::Option(inner) => format!("Option<{}>", type_name(grammar, inner)),
        ValueType::Vec(inner) => format!("Vec<{}>", type_name(grammar, inner)),
        ValueType::Tuple(parts) => {
            tuple(&parts.iter().map(|part| type_name(grammar, part)).collect::<Vec<_>>())
        }
        ValueType::Bool => "bool".into(),
        ValueType::Count => "usize".into(),
        ValueType::Range | ValueType::Chain(..) => unreachable!("no node has a field of this type"),
    }
}

/// The search runs on tokens, so it cannot see these change.
pub(super) fn patterns(grammar: &Grammar) -> Vec<Entry> {
    let terminals = grammar.terminals.values().filter_map(|terminal| {
        let mut rest = format!(" = {}", terminal.pattern.as_ref()?);
        if let Some(fallback) = terminal.fallback {
            rest += &format!(" fallback {}", grammar.terminals[fallback].name);
        }
        Some(entry(terminal.name.clone(), &rest))
    });
    terminals.chain(grammar.skips.iter().map(|skip| entry(format!("skip {skip}"), ""))).collect()
}
