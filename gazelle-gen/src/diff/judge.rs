//! Runs one input through both parsers, and says how they differ on it.

use gazelle_runtime::dynamic::{Language, Start, Token};

use super::alphabet::{Alphabet, Letter};
use super::example::{Example, Finding};
use super::tree::Tree;
use crate::grammar::{AlternativeId, Symbol};
use crate::index::{IndexVec, Interner, Map, Set, id_type};
use crate::sample::{Budget, Mark, run_on, token};

id_type! {
    /// A rule with its symbols, in either grammar.
    Form
}

pub(super) type Input = Vec<(Letter, Option<Mark>)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Difference {
    OnlyNew,
    OnlyOld,
    Regrouped,
}

/// One of the two parsers.
pub(super) struct Side<'a> {
    pub alphabet: &'a Alphabet<'a>,
    pub language: &'a Language,
    pub start: Start,
    pub start_name: &'a str,
}

pub(super) struct Judge<'a> {
    /// The old, and the new.
    pub sides: [Side<'a>; 2],
    forms: [IndexVec<AlternativeId, Form>; 2],
    shared: Set<Form>,
}

impl Side<'_> {
    fn tokens(&self, input: &Input) -> Option<Vec<Token>> {
        let own = |&(letter, mark)| Some(token(self.alphabet.terminals[letter]?, mark));
        input.iter().map(own).collect()
    }

    fn labelled_tree(&self, input: &Input) -> Option<String> {
        let mut parser = self.language.cst_parser(self.start);
        self.tokens(input)?.into_iter().try_for_each(|token| parser.push(token)).ok()?;
        Some(parser.finish().ok()?.to_string())
    }

    fn parse(&self, input: &Input, budget: &mut Budget) -> Option<Tree> {
        budget.spend(1 + input.len());
        let mut parser = self.language.event_parser(self.start);
        let events = run_on(&mut parser, self.tokens(input)?.into_iter());
        // The work in a fork can grow with the cube of its length.
        budget.spend(parser.steps());
        let events = events?;
        budget.spend(events.len());
        Some(Tree::new(self.alphabet.grammar, &events))
    }

    fn words<'s>(&'s self, input: &Input, name: impl Fn(Symbol) -> &'s str) -> Vec<String> {
        let word = |&(letter, mark): &(Letter, Option<Mark>)| {
            let name = name(Symbol::Terminal(self.alphabet.terminals[letter]?));
            Some(mark.map_or(name.into(), |mark| format!("{name}{mark}")))
        };
        input.iter().filter_map(word).collect()
    }
}

impl<'a> Judge<'a> {
    pub fn new(sides: [Side<'a>; 2]) -> Self {
        let mut interner = Interner::new();
        let forms = sides.each_ref().map(|Side { alphabet, .. }| {
            // Alternatives that differ only in their labels are told apart by their order.
            let mut seen: Map<String, usize> = Map::default();
            let forms = alphabet.grammar.alternatives.values().map(|alternative| {
                let key = alphabet.key(alternative.rule, &alternative.symbols);
                let count = *seen.entry(key.clone()).and_modify(|count| *count += 1).or_default();
                interner.intern(&(key, count))
            });
            forms.collect::<IndexVec<AlternativeId, Form>>()
        });
        let old: Set<Form> = forms[0].values().copied().collect();
        let shared = forms[1].values().copied().filter(|form| old.contains(form)).collect();
        Self { sides, forms, shared }
    }

    pub fn compare(&self, input: &Input, budget: &mut Budget) -> Option<Difference> {
        match self.sides.each_ref().map(|side| side.parse(input, budget)) {
            [None, None] => None,
            [None, Some(_)] => Some(Difference::OnlyNew),
            [Some(_), None] => Some(Difference::OnlyOld),
            [Some(old), Some(new)] => {
                self.is_regrouped(&old, &new).then_some(Difference::Regrouped)
            }
        }
    }

    /// Renaming, extracting or inlining a rule changes trees too, but is no regrouping.
    fn is_regrouped(&self, old: &Tree, new: &Tree) -> bool {
        let nodes = |tree: &Tree, forms: &IndexVec<AlternativeId, Form>| {
            let mut nodes: Vec<_> =
                tree.0.iter().map(|node| (node.start, node.end, forms[node.alternative])).collect();
            // `inline` changes the order in which they are made.
            nodes.sort_unstable();
            nodes
        };
        let nodes = [nodes(old, &self.forms[0]), nodes(new, &self.forms[1])];
        if nodes[0] == nodes[1] {
            return false;
        }
        // One parser passed over a tree that its grammar allows too.
        let was_a_choice = self.sides[0].start_name == self.sides[1].start_name
            && nodes.iter().any(|nodes| nodes.iter().all(|(.., form)| self.shared.contains(form)));
        was_a_choice || groups_disagree(old, new)
    }

    /// Parses `input` once more, and describes it if the parsers differ.
    pub fn example(&self, input: &Input) -> Option<Example> {
        let trees = self.sides.each_ref().map(|side| side.parse(input, &mut Budget(0)));
        let [old, new] = &self.sides;
        let (side, finding) = match trees {
            [None, None] => return None,
            [None, Some(_)] => (new, Finding::OnlyNew),
            [Some(_), None] => (old, Finding::OnlyOld),
            [Some(old_tree), Some(new_tree)] => {
                let draw = |side: &Side<'_>, tree: &Tree| {
                    if groups_disagree(&old_tree, &new_tree) {
                        let shown = side.words(input, |symbol| side.alphabet.grammar.show(symbol));
                        Some(tree.with_groups(&shown))
                    } else {
                        side.labelled_tree(input)
                    }
                };
                (new, Finding::Regrouped { old: draw(old, &old_tree)?, new: draw(new, &new_tree)? })
            }
        };
        let tokens = side.words(input, |symbol| side.alphabet.grammar.name(symbol));
        Some(Example { start: new.start_name.into(), tokens, finding })
    }
}

/// Whether each tree has a group that the other lacks.
fn groups_disagree(old: &Tree, new: &Tree) -> bool {
    let (old, new) = (old.groups(), new.groups());
    !old.is_subset(&new) && !new.is_subset(&old)
}
