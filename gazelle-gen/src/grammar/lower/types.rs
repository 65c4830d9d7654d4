//! Finds the types of the rules that take theirs from other rules.
//!
//! Most rules have a node type, which is known from their heads. Three kinds do not: sugar, a
//! template whose `: Type` is a parameter, and a rule that only passes values on. In
//!
//! ```text
//! list = "[" items "]" => _;
//! items = NUM* % "," => _ | "(" items ")" => _;
//! ```
//!
//! the sugar is a `Vec<Num>`, so `items` is one by its first alternative, and then so is `list`.
//! Types spread like this from a worklist. One alternative is enough to give a rule its type, which
//! is why recursion does no harm. `values` checks afterwards that the other alternatives agree.
//!
//! Rules that are left wait for a mistake, or for each other in a cycle. A cycle through sugar would
//! be a type that contains itself. Any other cycle puts no demand on its type, so one of its rules
//! gets a node type of its own after all. That is what `e = atom<e> => _; atom<X>: X = NUM => num;`
//! needs.

use super::Lowering;
use crate::diagnostic::Diagnostic;
use crate::grammar::analysis::rules_in;
use crate::grammar::{AlternativeId, RuleId, Symbol, ValueType, sugar};
use crate::index::{IndexVec, Map, Set};
use crate::limits;
use crate::syntax::{self, Text};

/// Where a rule gets its type, if its head does not tell.
#[derive(Clone, Copy)]
pub(super) enum TypeSource<'f> {
    /// From the operands of the sugar.
    Sugar,
    /// From the argument for the parameter that is named after `:`.
    Argument(Symbol, &'f Text),
    /// From the value that its alternatives pass on.
    PassedOn,
}

impl<'f> TypeSource<'f> {
    pub fn of(definition: &'f syntax::Rule, arguments: &[Symbol]) -> Option<Self> {
        let Some(named) = &definition.node else {
            let passes_on = |alternative: &syntax::Alternative| {
                alternative.label.as_ref().is_some_and(|label| label.text == "_")
            };
            return definition.alternatives.iter().all(passes_on).then_some(Self::PassedOn);
        };
        let position = definition.parameters.iter().position(|it| it.text == named.text)?;
        Some(Self::Argument(arguments[position], named))
    }
}

/// A way for a rule to get its type, which is open once all of its `inputs` have theirs.
struct Way {
    rule: RuleId,
    /// The alternative whose value is passed on.
    alternative: Option<AlternativeId>,
    inputs: Vec<RuleId>,
    /// How many of the inputs still have no type.
    missing: usize,
}

struct Worklist {
    ways: Vec<Way>,
    /// For each rule, the indices of the ways that it is an input of.
    waiting: IndexVec<RuleId, Vec<usize>>,
    /// For each rule, the indices of its own ways.
    own: IndexVec<RuleId, Vec<usize>>,
    open: Vec<usize>,
}

impl Worklist {
    fn add(&mut self, rule: RuleId, alternative: Option<AlternativeId>, inputs: Vec<RuleId>) {
        let index = self.ways.len();
        inputs.iter().for_each(|&input| self.waiting[input].push(index));
        self.own[rule].push(index);
        self.open.extend(inputs.is_empty().then_some(index));
        self.ways.push(Way { rule, alternative, missing: inputs.len(), inputs });
    }

    fn mark_typed(&mut self, rule: RuleId) {
        for &index in &self.waiting[rule] {
            self.ways[index].missing -= 1;
            self.open.extend((self.ways[index].missing == 0).then_some(index));
        }
    }
}

impl Lowering<'_, '_> {
    /// Afterwards, a rule is left in `untyped` only if a mistake has been found, or if `values` will
    /// find one.
    pub(super) fn infer_types(&mut self) {
        let passing: Vec<RuleId> = (self.untyped.iter())
            .filter_map(|(&rule, source)| matches!(source, TypeSource::PassedOn).then_some(rule))
            .collect();
        let mut worklist = self.worklist();
        self.spread(&mut worklist);
        let mut hopeless = Set::default();
        for &rule in &passing {
            while self.untyped.contains_key(&rule) && !hopeless.contains(&rule) {
                let (path, cycle) = self.follow_waits(rule, &worklist, &hopeless);
                match cycle.and_then(|start| self.break_cycle(&path[start..])) {
                    Some(typed) => worklist.mark_typed(typed),
                    None => hopeless.extend(path),
                }
                self.spread(&mut worklist);
            }
        }
        // The order of a node's rules is that of its variants.
        self.grammar.nodes.ids().for_each(|node| self.grammar.nodes[node].rules.sort_unstable());
        if self.mistakes == 0 {
            passing.into_iter().for_each(|rule| self.check_passed_on(rule));
        }
    }

    fn worklist(&self) -> Worklist {
        let grammar = &*self.grammar;
        let none = || IndexVec::filled(grammar.rules.len(), Vec::new());
        let mut worklist =
            Worklist { ways: Vec::new(), waiting: none(), own: none(), open: Vec::new() };
        let untyped = |symbols: &[Symbol]| {
            rules_in(symbols).filter(|rule| self.untyped.contains_key(rule)).collect()
        };
        // The last open way is taken first, so a rule's earlier alternatives are added later.
        for (&id, source) in self.untyped.iter().rev() {
            let rule = &grammar.rules[id];
            match *source {
                TypeSource::Sugar => {
                    worklist.add(id, None, untyped(&sugar::operands(grammar, rule)))
                }
                TypeSource::Argument(argument, _) => worklist.add(id, None, untyped(&[argument])),
                TypeSource::PassedOn => {
                    for &alternative in rule.alternatives.iter().rev() {
                        let kept = grammar.alternatives[alternative].kept_symbols();
                        let kept: Vec<Symbol> = kept.map(|(_, symbol)| symbol).collect();
                        worklist.add(id, Some(alternative), untyped(&kept));
                    }
                }
            }
        }
        worklist
    }

    fn spread(&mut self, worklist: &mut Worklist) {
        while let Some(index) = worklist.open.pop() {
            let Way { rule, alternative, .. } = worklist.ways[index];
            let Some(&source) = self.untyped.get(&rule) else { continue };
            let passed = alternative.map(|alternative| self.grammar.kept_values(alternative));
            let value = match (source, passed.as_deref()) {
                (TypeSource::Sugar, _) => sugar::value(self.grammar, &self.grammar.rules[rule]),
                (TypeSource::Argument(argument, named), _) => {
                    self.share_node(rule, argument, named)
                }
                (TypeSource::PassedOn, Some([value])) => self.pass_on(rule, value),
                (TypeSource::PassedOn, _) => continue,
            };
            match value {
                Ok(value) => {
                    self.grammar.rules[rule].value = value;
                    self.untyped.remove(&rule);
                    worklist.mark_typed(rule);
                }
                Err(mistake) => self.mistake(mistake),
            }
        }
    }

    fn share_node(
        &mut self,
        rule: RuleId,
        argument: Symbol,
        named: &Text,
    ) -> Result<Option<ValueType>, Diagnostic> {
        let (value, shown) = (self.grammar.value(argument), &self.grammar.rules[rule].name);
        let error = |what: &str| {
            let name = &named.text;
            Diagnostic::error(format!(
                "in `{shown}`, `{name}` {what}, so it has no node type to share"
            ))
            .at(named.span)
        };
        match (&value, argument) {
            (&Some(ValueType::Node(node)), _) => {
                self.grammar.nodes[node].rules.push(rule);
                Ok(value)
            }
            (Some(value), Symbol::Rule(_)) => {
                let what = format!("is of the type `{}`", self.grammar.show_type(value, ""));
                let help = "a rule that only passes values on needs no `: Type`";
                Err(error(&what).help(help))
            }
            _ => Err(error("is no rule")),
        }
    }

    fn pass_on(&mut self, id: RuleId, value: &ValueType) -> Result<Option<ValueType>, Diagnostic> {
        let rule = &self.grammar.rules[id];
        if parts(value) > limits::PASSED_TYPE_PARTS {
            let message = format!(
                "the type that `{}` passes on has more parts than the limit of {}",
                rule.name,
                limits::PASSED_TYPE_PARTS
            );
            let help = "replace `=> _` with a label, so that the rule has a node type";
            return Err(Diagnostic::error(message).at(rule.span).help(help));
        }
        // In `expr = sum => _; sum: Expr = …`, the node type is `expr`'s own, and has its docs.
        if let ValueType::Node(node) = *value
            && self.grammar.nodes[node].name == rule.stem
        {
            self.grammar.nodes[node].rules.push(id);
        }
        Ok(Some(value.clone()))
    }

    /// Goes from `start` to a rule that it waits for, and so on. Returns the rules that were passed
    /// and, if the last waits for one of them, the index of that one.
    fn follow_waits(
        &self,
        start: RuleId,
        worklist: &Worklist,
        hopeless: &Set<RuleId>,
    ) -> (Vec<RuleId>, Option<usize>) {
        let (mut path, mut places, mut next) = (Vec::new(), Map::default(), Some(start));
        while let Some(rule) = next.filter(|rule| !hopeless.contains(rule)) {
            if let Some(place) = places.insert(rule, path.len()) {
                return (path, Some(place));
            }
            path.push(rule);
            let inputs = worklist.own[rule].iter().flat_map(|&way| &worklist.ways[way].inputs);
            next = inputs.copied().find(|input| self.untyped.contains_key(input));
        }
        (path, None)
    }

    /// Gives one rule of a cycle a node type of its own and returns it, or reports a mistake.
    fn break_cycle(&mut self, cycle: &[RuleId]) -> Option<RuleId> {
        let find = |is_wanted: fn(&TypeSource<'_>) -> bool| {
            cycle.iter().copied().find(|rule| is_wanted(&self.untyped[rule]))
        };
        // Sugar and arguments are made before the rules that use them, so they alone form no cycle.
        let rule = find(|source| matches!(source, TypeSource::PassedOn))?;
        let outcome = match find(|source| matches!(source, TypeSource::Sugar)) {
            None => self.give_node(rule, None),
            Some(sugar) => {
                let (rule, sugar) = (&self.grammar.rules[rule], &self.grammar.rules[sugar]);
                let message =
                    format!("the type that `{}` passes on would contain itself", rule.name);
                Err(Diagnostic::error(message)
                    .at(rule.span)
                    .label(sugar.span, "this holds a value of that type")
                    .help("replace `=> _` with a label, so that the rule has a node type"))
            }
        };
        outcome.map_err(|mistake| self.mistake(mistake)).ok()?;
        self.untyped.remove(&rule);
        Some(rule)
    }
}

fn parts(value: &ValueType) -> usize {
    1 + match value {
        ValueType::Option(inner) | ValueType::Vec(inner) => parts(inner),
        ValueType::Tuple(inner) => inner.iter().map(parts).sum(),
        _ => 0,
    }
}
