//! The tables for syntax trees: which nodes each production makes. The runtime's `syntax::Layouts`
//! describes them.

use gazelle_runtime::dynamic::Claim as NestedClaim;
use gazelle_runtime::syntax::{Claim, Effect, Layouts, Mark};

use super::cell;
use crate::grammar::names::Numbering;
use crate::grammar::{Alternative, Build, Grammar, Production, RuleId, Symbol, claims};
use crate::index::Map;
use crate::syntax::Modifier;

/// A grammar's layouts, with what generated code needs to name their parts.
pub(crate) struct SyntaxTables {
    pub layouts: Layouts,
    /// For each label, the name of its variant.
    pub variants: Vec<String>,
}

impl SyntaxTables {
    pub fn new(grammar: &Grammar) -> Self {
        let (fields, indices) = grammar.field_names();
        let mut maker = Maker::new(grammar);
        let (mut effects, mut starts, mut marks) = (Vec::new(), vec![0], Vec::new());
        for production in grammar.productions.values() {
            let own = grammar.marks(production, &indices, &|it| makes_node(grammar, it));
            let own: Vec<Mark> = own.iter().map(|mark| maker.mark(mark)).collect();
            effects.push(effect(production, &own) as u32);
            marks.extend(own.into_iter().map(Mark::encode));
            starts.push(cell(marks.len()));
        }
        let roots = grammar.starts.iter().map(|start| maker.root(start.rule)).collect();
        let operators =
            grammar.terminals.ids().filter(|&id| grammar.has_modifier(id, Modifier::Prec));
        let operators = operators.map(|id| cell(id.index())).collect();
        let skips = grammar.lexicon.skip_names().into_iter().map(String::from).collect();

        let Maker { slots, nodes, kinds, rules, labels, variants, .. } = maker;
        // Both lists are in the order of the runtime's enums, `Numbers` and `Names`.
        let numbers = vec![effects, starts, marks, slots, nodes, roots, operators];
        let layouts = Layouts::Owned(numbers, vec![kinds, rules.list, labels, fields, skips]);
        Self { layouts, variants: variants.list }
    }
}

/// Whether an alternative is a node of a syntax tree. Sugar is not, nor is an alternative that
/// passes on its one symbol, nor one whose rule has no node type.
fn makes_node(grammar: &Grammar, alternative: &Alternative) -> bool {
    grammar.rules[alternative.rule].node().is_some()
        && (matches!(alternative.build, Build::Variant(_)) || alternative.symbols.len() > 1)
}

fn effect(production: &Production, marks: &[Mark]) -> Effect {
    match marks {
        [Mark::Symbol(Claim::Open)] => Effect::Passes,
        [Mark::Symbol(Claim::Open), ..]
            if production.symbols[0] == Symbol::Rule(production.rule) =>
        {
            Effect::Appends
        }
        _ => Effect::Groups,
    }
}

/// Names, each listed once.
#[derive(Default)]
struct Interner {
    list: Vec<String>,
    indices: Map<String, u32>,
}

impl Interner {
    fn index(&mut self, name: &str) -> u32 {
        *self.indices.entry(name.into()).or_insert_with(|| {
            self.list.push(name.into());
            cell(self.list.len() - 1)
        })
    }
}

struct Maker<'g> {
    grammar: &'g Grammar,
    slots: Vec<u32>,
    nodes: Vec<u32>,
    /// The index of each sort of node, by its numbers.
    sorts: Map<[u32; 4], u32>,
    kinds: Vec<String>,
    kind_names: Numbering,
    rules: Interner,
    labels: Vec<String>,
    variants: Interner,
}

impl<'g> Maker<'g> {
    fn new(grammar: &'g Grammar) -> Self {
        let kinds: Vec<String> = grammar.nodes.values().map(|node| node.name.clone()).collect();
        let mut kind_names = Numbering::default();
        kinds.iter().for_each(|name| _ = kind_names.claim(name));
        let (slots, nodes, sorts, rules, labels, variants) = Default::default();
        Self { grammar, slots, nodes, sorts, kinds, kind_names, rules, labels, variants }
    }

    fn mark(&mut self, mark: &claims::Mark) -> Mark {
        match mark {
            claims::Mark::Symbol(claim) => Mark::Symbol(self.claim(claim)),
            claims::Mark::Open(id, claim) => {
                let alternative = &self.grammar.alternatives[*id];
                let kind = self.grammar.rules[alternative.rule].node().unwrap_or_default();
                let (label, claim) = (self.label(alternative), self.claim(claim));
                Mark::Open(self.sort(kind.index(), alternative.rule, label, claim))
            }
            claims::Mark::Close => Mark::Close,
        }
    }

    fn claim(&mut self, claim: &NestedClaim) -> Claim {
        match claim {
            NestedClaim::Outside => Claim::Outside,
            &NestedClaim::Field(index) => Claim::Field(cell(index)),
            &NestedClaim::Slot(index) => Claim::Slot(cell(index)),
            NestedClaim::Slots(claims) => {
                let claims: Vec<u32> = claims.iter().map(|it| self.claim(it).encode()).collect();
                self.slots.extend(&claims);
                Claim::Slots(cell(self.slots.len() - claims.len()))
            }
            _ => Claim::Open,
        }
    }

    /// Alternatives whose variants have one name have one label, whatever their node types are.
    fn label(&mut self, alternative: &Alternative) -> Option<u32> {
        let Build::Variant(variant) = &alternative.build else { return None };
        let index = self.variants.index(variant);
        if self.labels.len() < self.variants.list.len() {
            self.labels.push(alternative.label.clone());
        }
        Some(index)
    }

    /// A start rule that has no node type gets a kind of its own, since a root is always a node.
    fn root(&mut self, start: RuleId) -> u32 {
        let rule = &self.grammar.rules[start];
        let kind = rule.node().map(|node| node.index()).unwrap_or_else(|| {
            let name = crate::grammar::names::variant(rule.stem.clone());
            self.kinds.push(self.kind_names.unique(&name));
            self.kinds.len() - 1
        });
        self.sort(kind, start, None, Claim::Open)
    }

    fn sort(&mut self, kind: usize, rule: RuleId, label: Option<u32>, claim: Claim) -> u32 {
        let rule = self.rules.index(&self.grammar.rules[rule].name);
        let numbers = [cell(kind), rule, label.map_or(0, |index| index + 1), claim.encode()];
        *self.sorts.entry(numbers).or_insert_with(|| {
            self.nodes.extend(numbers);
            cell(self.nodes.len() / numbers.len() - 1)
        })
    }
}
