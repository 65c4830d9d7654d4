//! Finds the types of the rules that take their type from other rules.
//!
//! Most rules have a node type, which is known from the part before the `=`. Three kinds of rule do
//! not: sugar, a template whose `: Type` is one of its parameters, and a rule that only passes
//! values on. Take
//!
//! ```text
//! list = "[" items "]" => _;
//! items = NUM* % "," => _ | "(" items ")" => _;
//! ```
//!
//! The sugar has the type `Vec<Num>`. So `items` has that type too, by its first alternative, and
//! then so does `list`. Types spread from rule to rule like this until nothing changes. One
//! alternative is enough to give a rule its type, which is why the recursion in `items` does no
//! harm. `values` checks afterwards that the other alternatives agree.
//!
//! A rule that is then still without a type either depends on a mistake, or depends on a cycle of
//! rules that wait for each other. A cycle through sugar would need a type that contains itself,
//! which is an error. Any other cycle would be satisfied by any type, so one of its rules gets a
//! node type of its own after all. `e = atom<e> => _; atom<X>: X = NUM => num;` relies on that.

use super::Lowering;
use crate::diagnostic::Diagnostic;
use crate::grammar::analysis::rules_in;
use crate::grammar::{AlternativeId, RuleId, Symbol, ValueType, sugar};
use crate::index::{IndexVec, Map, Set};
use crate::limits;
use crate::syntax::{self, Text};

/// Where a rule gets its type from, if the part before its `=` does not say.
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
    /// The source for one instance of `definition`, or `None` if it simply has a node type.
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

/// One way in which a rule can get its type. It is *ready* once all of its `inputs` have theirs. A
/// rule that passes values on has a way for each alternative, and any other rule has just one.
struct Way {
    rule: RuleId,
    /// The alternative whose value is passed on.
    alternative: Option<AlternativeId>,
    /// The rules whose types it needs, and that had none at the start. A rule can appear twice.
    inputs: Vec<RuleId>,
    /// How many of the inputs still have no type.
    missing: usize,
}

/// Keeps track of which ways are ready.
struct Inference {
    ways: Vec<Way>,
    /// For each rule, the indices of the ways that it is an input of.
    waiting: IndexVec<RuleId, Vec<usize>>,
    /// For each rule, the indices of its own ways.
    own: IndexVec<RuleId, Vec<usize>>,
    /// The indices of the ways that are ready and have not been tried yet.
    ready: Vec<usize>,
}

impl Inference {
    fn add(&mut self, rule: RuleId, alternative: Option<AlternativeId>, inputs: Vec<RuleId>) {
        let index = self.ways.len();
        inputs.iter().for_each(|&input| self.waiting[input].push(index));
        self.own[rule].push(index);
        self.ready.extend(inputs.is_empty().then_some(index));
        self.ways.push(Way { rule, alternative, missing: inputs.len(), inputs });
    }

    /// Records that `rule` now has a type. This must be called only once for each rule.
    fn mark_typed(&mut self, rule: RuleId) {
        for &index in &self.waiting[rule] {
            debug_assert!(self.ways[index].missing > 0, "a rule gets its type only once");
            self.ways[index].missing -= 1;
            self.ready.extend((self.ways[index].missing == 0).then_some(index));
        }
    }
}

impl Lowering<'_, '_> {
    /// Gives a type to every rule in `untyped`, and removes it from there. A rule stays only if a
    /// mistake has been reported, or will be by `values`.
    pub(super) fn infer_types(&mut self) {
        let passing: Vec<RuleId> = (self.untyped.iter())
            .filter_map(|(&rule, source)| matches!(source, TypeSource::PassedOn).then_some(rule))
            .collect();
        let mut inference = self.start_inference();
        self.spread(&mut inference);
        // Each time round the inner loop, no way is ready, so `rule` is stuck. Either a cycle that
        // it waits for is broken, which gives some rule a type, or `rule` is found to be hopeless.
        let mut hopeless = Set::default();
        for &rule in &passing {
            while self.untyped.contains_key(&rule) && !hopeless.contains(&rule) {
                let (path, cycle) = self.follow_waits(rule, &inference, &hopeless);
                match cycle.and_then(|start| self.break_cycle(&path[start..])) {
                    Some(typed) => inference.mark_typed(typed),
                    None => hopeless.extend(path),
                }
                self.spread(&mut inference);
            }
        }
        // Rules have joined their node types in whatever order their types were found. Sort them,
        // since their order decides that of the variants.
        self.grammar.nodes.ids().for_each(|node| self.grammar.nodes[node].rules.sort_unstable());
        if self.mistakes == 0 {
            passing.into_iter().for_each(|rule| self.check_passed_on(rule));
        }
    }

    fn start_inference(&self) -> Inference {
        let grammar = &*self.grammar;
        let none = || IndexVec::filled(grammar.rules.len(), Vec::new());
        let mut inference =
            Inference { ways: Vec::new(), waiting: none(), own: none(), ready: Vec::new() };
        let untyped = |symbols: &[Symbol]| {
            rules_in(symbols).filter(|rule| self.untyped.contains_key(rule)).collect()
        };
        // `ready` is a stack. Adding the ways backwards has earlier rules and alternatives tried
        // first.
        for (&id, source) in self.untyped.iter().rev() {
            let rule = &grammar.rules[id];
            match *source {
                TypeSource::Sugar => {
                    inference.add(id, None, untyped(&sugar::operands(grammar, rule)))
                }
                TypeSource::Argument(argument, _) => inference.add(id, None, untyped(&[argument])),
                TypeSource::PassedOn => {
                    for &alternative in rule.alternatives.iter().rev() {
                        let kept = grammar.alternatives[alternative].kept_symbols();
                        let kept: Vec<Symbol> = kept.map(|(_, symbol)| symbol).collect();
                        inference.add(id, Some(alternative), untyped(&kept));
                    }
                }
            }
        }
        inference
    }

    /// Tries the ways that are ready, and those that become ready as a result, until none is left.
    fn spread(&mut self, inference: &mut Inference) {
        while let Some(index) = inference.ready.pop() {
            let Way { rule, alternative, .. } = inference.ways[index];
            // The rule may have got its type in another way meanwhile.
            let Some(&source) = self.untyped.get(&rule) else { continue };
            let passed = alternative.map(|alternative| self.grammar.kept_values(alternative));
            let value = match (source, passed.as_deref()) {
                (TypeSource::Sugar, _) => sugar::value(self.grammar, &self.grammar.rules[rule]),
                (TypeSource::Argument(argument, named), _) => {
                    self.share_node(rule, argument, named)
                }
                (TypeSource::PassedOn, Some([value])) => self.pass_on(rule, value),
                // An alternative without exactly one value gives no type. `values` reports it.
                (TypeSource::PassedOn, _) => continue,
            };
            match value {
                Ok(value) => {
                    self.grammar.rules[rule].value = value;
                    self.untyped.remove(&rule);
                    inference.mark_typed(rule);
                }
                Err(mistake) => self.mistake(mistake),
            }
        }
    }

    /// Makes `rule` one more rule of the node type that `argument` has, and returns that type.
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

    /// Accepts `value` as the type of a rule that passes values on, unless the type is too large.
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
        // In `expr = sum => _; sum: Expr = …`, the node type is named after `expr`. So `expr`
        // counts as one of its rules, and its doc comment goes on the type.
        if let ValueType::Node(node) = *value
            && self.grammar.nodes[node].name == rule.stem
        {
            self.grammar.nodes[node].rules.push(id);
        }
        Ok(Some(value.clone()))
    }

    /// Walks from `start` to a rule that it waits for, from there to another, and so on. Returns
    /// the rules on that path and, if the path has run into itself, the index at which the cycle
    /// starts.
    fn follow_waits(
        &self,
        start: RuleId,
        inference: &Inference,
        hopeless: &Set<RuleId>,
    ) -> (Vec<RuleId>, Option<usize>) {
        let (mut path, mut indices, mut next) = (Vec::new(), Map::default(), Some(start));
        while let Some(rule) = next.filter(|rule| !hopeless.contains(rule)) {
            if let Some(index) = indices.insert(rule, path.len()) {
                return (path, Some(index));
            }
            path.push(rule);
            let inputs = inference.own[rule].iter().flat_map(|&way| &inference.ways[way].inputs);
            next = inputs.copied().find(|input| self.untyped.contains_key(input));
        }
        (path, None)
    }

    /// Gives one rule of a cycle a node type of its own and returns it, or reports a mistake.
    fn break_cycle(&mut self, cycle: &[RuleId]) -> Option<RuleId> {
        let find = |is_wanted: fn(&TypeSource<'_>) -> bool| {
            cycle.iter().copied().find(|rule| is_wanted(&self.untyped[rule]))
        };
        // The operands of sugar and the arguments of a template are made before the rule that waits
        // for them. So every cycle has a rule that passes values on.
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

/// The size of a type, as the number of types that it is written with. `Vec<Option<Num>>` has
/// three.
fn parts(value: &ValueType) -> usize {
    1 + match value {
        ValueType::Option(inner) | ValueType::Vec(inner) => parts(inner),
        ValueType::Tuple(inner) => inner.iter().map(parts).sum(),
        _ => 0,
    }
}
