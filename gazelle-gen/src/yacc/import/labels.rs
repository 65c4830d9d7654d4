//! Short labels that tell a rule's alternatives apart. The names that Gazelle derives spell out
//! every symbol, which is too long for a variant of a real grammar.

use super::names::Names;
use crate::grammar::names::{Numbering, snake, upper_camel};
use crate::index::Map;
use crate::yacc::model::{Class, Rule, YaccFile};

const LONGEST_WORD: usize = 40;
/// The ways to label an alternative, shortest first.
const ATTEMPTS: usize = 5;

/// A label for each alternative of one rule, or none where the derived name serves.
pub(super) fn choose(file: &YaccFile, names: &Names, rules: &[&Rule]) -> Vec<Option<String>> {
    if rules.len() == 1 {
        return vec![None];
    }
    let mut variants = Numbering::default();
    let mut labels = vec![None; rules.len()];
    let mut pending: Vec<usize> = (0..rules.len()).collect();
    pending.retain(|&index| match rules[index].right[..] {
        [] => !variants.claim("Empty"),
        [only] => !variants.claim(&upper_camel(names.of(only))),
        _ => true,
    });

    let candidates: Vec<_> = rules.iter().map(|rule| candidates(file, names, rule)).collect();
    for attempt in 0..ATTEMPTS {
        let wished: Vec<&String> = candidates.iter().map(|labels| &labels[attempt]).collect();
        let mut wishes: Map<&str, usize> = Map::default();
        pending.iter().for_each(|&index| *wishes.entry(wished[index]).or_default() += 1);
        pending.retain(|&index| {
            let label = wished[index];
            let is_taken = wishes[label.as_str()] > 1 || !variants.claim(&upper_camel(label));
            labels[index] = (!is_taken).then(|| label.clone());
            is_taken
        });
    }

    let mut numbers: Map<&str, usize> = Map::default();
    for index in pending {
        let stem = &candidates[index][1];
        let number = numbers.entry(stem).or_default();
        labels[index] = std::iter::repeat_with(|| {
            *number += 1;
            format!("{stem}_{number}")
        })
        .find(|label| variants.claim(&upper_camel(label)));
    }
    labels
}

/// A rule's own name says nothing about an alternative, so it is left out at first.
fn candidates(file: &YaccFile, names: &Names, rule: &Rule) -> [String; ATTEMPTS] {
    let word = |id| {
        let mut word = snake(upper_camel(names.of(id)).trim_start_matches('_'));
        word.truncate(LONGEST_WORD);
        word
    };
    let symbols = rule.right.iter().copied().filter(|&id| file.symbols[id].class != Class::MidRule);
    let all: Vec<String> = symbols.clone().take(4).map(word).collect();
    let others: Vec<String> =
        symbols.filter(|&id| id != file.node_owner(rule.left)).map(word).collect();
    let first = |count: usize| others[..count.min(others.len())].to_vec();
    let with_last =
        [first(2), others.iter().skip(2).last().cloned().into_iter().collect()].concat();
    [first(1), first(2), first(3), with_last, all.clone()].map(|words| {
        let label = if words.is_empty() { all.join("_") } else { words.join("_") };
        match label.bytes().next() {
            None => "empty".into(),
            Some(b'0'..=b'9') => format!("n{label}"),
            Some(_) => label,
        }
    })
}
