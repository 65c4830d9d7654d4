//! One short arm for each production.

mod chains;
mod methods;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::lints;
use super::names::{Names, ident, letter, variant_body};
use crate::grammar::chains::Link;
use crate::grammar::{Build, Origin, Part, Production, RuleKind, ValueType};
use methods::Methods;

/// A parser with no more productions than this is copied into each call of `push`.
const FEW_PRODUCTIONS: usize = 24;

pub(super) fn reduce(names: &Names<'_>) -> TokenStream {
    let grammar = names.grammar;
    let (mut has_inner_nodes, mut methods) = (false, Methods::if_worthwhile(names));
    let productions = grammar
        .productions
        .iter()
        .filter(|(_, production)| grammar.rules[production.rule].kind != RuleKind::Goal);
    let arms: Vec<TokenStream> = productions
        .map(|(id, production)| {
            let (constant, arm) =
                (ident(&names.production_constants[id]), Arm::new(names, production));
            has_inner_nodes |= arm.has_inner_nodes;
            let length = Literal::usize_unsuffixed(production.symbols.len());
            let rule = ident(names.rule_constant(production.rule));
            let shape = quote!(Shape::new(#length, symbol::#rule));
            match (&arm.statements[..], &mut methods) {
                ([], _) => quote!(production::#constant => #shape,),
                (_, Some(methods)) => {
                    let call = methods.call(&names.production_constants[id], &arm);
                    quote!(production::#constant => { #call; #shape })
                }
                (statements, None) => quote!(production::#constant => { #(#statements;)* #shape }),
            }
        })
        .collect();
    let methods = methods.map(Methods::into_impl);
    let build_inner = has_inner_nodes.then(|| {
        quote! {
            /// Runs the action for an `inline` rule, which covers `range`.
            fn inner<N: Node<A, Error = A::Error>>(&mut self, node: N, range: Range<usize>) -> Result<N::Output, A::Error> where A: Action<N> {
                self.actions.set_token_range(range.start, range.end);
                self.actions.build(node)
            }
        }
    });
    let has_actions = grammar.alternatives.values().any(|alternative| {
        grammar.rules[alternative.rule].reachable && matches!(alternative.build, Build::Variant(_))
    });
    let mutable = has_actions.then(|| quote!(mut));
    let ambiguous = grammar.asks_for_forks().then(|| {
        quote! {
            fn ambiguous(range: Range<usize>, actions: &mut A) -> Result<(), A::Error> {
                Types::ambiguous(actions, range.start, range.end)
            }
        }
    });
    let no_terminals = lints::for_no_terminals(names);
    let is_small = (names.grammar.productions.len() <= FEW_PRODUCTIONS).then(|| {
        quote!(
            const IS_SMALL: bool = true;
        )
    });
    let for_ast = super::ast::reduce_method(names);
    // The range is worked out in one place, which keeps the arms short. But half of the reductions
    // of a tree can be wrappers, which need no range, so there each arm works out its own.
    let (range_field, range_source, set_range) = if names.has_ast() {
        let set_range = quote! {
            let range = self.reduction.range();
            self.actions.set_token_range(range.start, range.end);
        };
        (quote!(reduction: Reduction<'a>), quote!(reduction), set_range)
    } else {
        let set_range = quote!(self.actions.set_token_range(self.range.start, self.range.end););
        (quote!(range: Range<usize>), quote!(range: reduction.range()), set_range)
    };
    quote! {
        #no_terminals
        impl<A: Actions> format2::Reduce for Values<A> {
            type Actions = A;
            type Error = A::Error;
            #is_small

            #[inline(always)]
            fn reduce(&mut self, reduction: Reduction<'_>, actions: &mut A) -> Result<Shape, A::Error> {
                let #mutable step = Step { #range_source, actions, outcome: Ok(()) };
                let shape = match reduction.production() {
                    #(#arms)*
                    _ => Shape::default(),
                };
                step.outcome.map(|()| shape)
            }

            fn missing(terminal: TerminalId, actions: &mut A) -> Option<Self::Terminal> {
                Types::missing(actions, format2::Kind::from_id(terminal))
            }

            #for_ast
            #ambiguous
        }

        #methods

        /// The context of one reduction: the range that it covers, the actions, and whether they failed.
        struct Step<'a, A: Types> {
            #range_field,
            actions: &'a mut A,
            outcome: Result<(), A::Error>,
        }

        impl<A: Types> Step<'_, A> {
            /// Runs the action for `node`, and keeps its value.
            #[inline(always)]
            fn build<N: Node<A, Error = A::Error>>(&mut self, node: N, onto: &mut Stack<N::Output>) where A: Action<N> {
                #set_range
                match self.actions.build(node) {
                    Ok(value) => onto.push(value),
                    Err(error) => self.outcome = Err(error),
                }
            }

            #build_inner
        }
    }
}

/// What becomes of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Kept,
    Dropped,
}

struct Arm<'a> {
    names: &'a Names<'a>,
    /// For each symbol of the production, the expression for its value.
    leaves: Vec<Option<TokenStream>>,
    /// While a choice of a chain is built, the ranges of its actions that have yet to run.
    held_ranges: std::vec::IntoIter<Ident>,
    statements: Vec<TokenStream>,
    variables: usize,
    has_inner_nodes: bool,
}

impl<'a> Arm<'a> {
    fn new(names: &'a Names<'a>, production: &Production) -> Self {
        let grammar = names.grammar;
        let mut arm = Self {
            names,
            leaves: Vec::new(),
            held_ranges: Default::default(),
            statements: Vec::new(),
            variables: 0,
            has_inner_nodes: false,
        };
        if grammar.is_idle(production) {
            return arm;
        }
        let origin = &production.origin;
        if let Some((chain, Link::Step(steps, others))) = grammar.link(origin) {
            arm.fill_chain(production, chain, steps, *others);
            return arm;
        }
        let alternative = &grammar.alternatives[origin.alternative];
        let build = &alternative.build;
        let mut values: Vec<Option<ValueType>> =
            production.symbols.iter().map(|&symbol| grammar.value(symbol)).collect();
        if *build == Build::NextItem {
            values[0] = None;
        }
        let is_plain = origin.expanded.is_empty()
            && values
                .iter()
                .enumerate()
                .all(|(at, value)| value.is_none() || alternative.keeps(at));
        let name_length = match build {
            Build::Variant(variant) => grammar.rules[production.rule].stem.len() + variant.len(),
            _ => 0,
        };
        arm.pop(&values, is_plain.then_some(name_length));

        let parts = arm.parts(origin, 0, Fate::Kept);
        let Some(result) = &grammar.rules[production.rule].value else { return arm };
        let stack = names.stack(result);
        let statement = match (build, parts.last().cloned().flatten()) {
            (Build::Variant(variant), _) => {
                // A tree's nodes are large enough for the number of copies to matter.
                if let ([Some(only)], true) = (&values[..], names.has_ast())
                    && only != result
                {
                    let source = names.stack(only);
                    arm.statements.insert(0, quote!(self.#source.prepare_move(&mut self.#stack)));
                }
                let node = arm.node(origin, variant, parts);
                arm.statements.push(quote!(let node = #node));
                quote!(step.build(node, &mut self.#stack))
            }
            (Build::FirstItem, Some(item)) if names.has_ast() => {
                quote!(self.#stack.begin_exact(#item))
            }
            (Build::FirstItem, Some(item)) => quote!(self.#stack.begin(#item)),
            (Build::FirstItem, None) => quote!(self.#stack.push(1)),
            (Build::NextItem, Some(item)) => quote!(self.#stack.append(#item)),
            (Build::NextItem, None) => quote!(self.#stack.increment()),
            _ => {
                let value = arm.combine(origin, parts);
                quote!(self.#stack.push(#value))
            }
        };
        arm.statements.push(statement);
        arm
    }

    /// Values of different types are popped where they are used, if that is beside a name of
    /// some length and they fit on its line.
    fn pop(&mut self, values: &[Option<ValueType>], beside: Option<usize>) {
        const ROOM: usize = 82;
        let present: Vec<&ValueType> = values.iter().flatten().collect();
        let width = || {
            present
                .iter()
                .map(|value| "self..pop(), ".len() + self.names.value_words(value).len())
                .sum::<usize>()
        };
        let differ =
            || present.iter().enumerate().all(|(index, value)| !present[..index].contains(value));
        let in_place = beside.is_some_and(|name| name + width() <= ROOM && differ());
        let mut pops = Vec::new();
        for value in values {
            let pop = value
                .as_ref()
                .map(|value| self.names.stack(value))
                .map(|stack| quote!(self.#stack.pop()));
            let leaf = pop.map(|pop| {
                if in_place {
                    return pop;
                }
                let variable = self.variable();
                pops.push(quote!(let #variable = #pop));
                quote!(#variable)
            });
            self.leaves.push(leaf);
        }
        self.statements.extend(pops.into_iter().rev());
    }

    fn variable(&mut self) -> Ident {
        self.variables += 1;
        ident(&letter(self.variables - 1))
    }

    /// The value of each of an alternative's own symbols, but for those that are dropped. Inner
    /// actions run from left to right, also where their values are dropped.
    fn parts(&mut self, origin: &Origin, offset: usize, fate: Fate) -> Vec<Option<TokenStream>> {
        let grammar = self.names.grammar;
        let alternative = &grammar.alternatives[origin.alternative];
        let fate_at = |position| if alternative.keeps(position) { fate } else { Fate::Dropped };
        let mut values = Vec::new();
        for Part { offset, expanded, .. } in origin.parts(grammar, offset) {
            match expanded.map(|inner| (inner, grammar.link(inner))) {
                None => values.push(self.leaves[offset].take()),
                Some((inner, None)) => {
                    values.push(self.inner(inner, offset, fate_at(values.len())))
                }
                Some((_, Some((chain, &Link::Whole(count))))) => {
                    values.extend(self.slots(&chain.slots[..count], offset))
                }
                Some((_, Some(_))) => {}
            }
        }
        for (position, value) in values.iter_mut().enumerate() {
            let dropped = value.take_if(|_| fate_at(position) == Fate::Dropped);
            self.statements.extend(dropped.map(|value| quote!(let _ = #value)));
        }
        values
    }

    /// The value of an expanded symbol. One that is dropped is made only if that runs an action.
    fn inner(&mut self, origin: &Origin, offset: usize, fate: Fate) -> Option<TokenStream> {
        let Build::Variant(variant) = &self.names.grammar.alternatives[origin.alternative].build
        else {
            let parts = self.parts(origin, offset, fate);
            return self.combine(origin, parts).filter(|_| fate == Fate::Kept);
        };
        let parts = self.parts(origin, offset, Fate::Kept);
        let (node, variable) = (self.node(origin, variant, parts), self.variable());
        let [start, end] = [offset, offset + origin.length].map(Literal::usize_unsuffixed);
        let range = match self.held_ranges.next() {
            Some(held) => quote!(#held),
            None => quote!(reduction.range_of(#start..#end)),
        };
        self.statements.push(quote!(let #variable = step.inner(#node, #range)?));
        self.has_inner_nodes = true;
        Some(quote!(#variable))
    }

    fn node(&self, origin: &Origin, variant: &str, parts: Vec<Option<TokenStream>>) -> TokenStream {
        let (node, variant) = (
            &self.names.node_of(self.names.grammar.alternatives[origin.alternative].rule).name,
            ident(variant),
        );
        let fields = self.names.grammar.fields(origin.alternative);
        let body = variant_body(fields.iter().map(|it| &it.name).zip(parts.into_iter().flatten()));
        quote!(super::#node::#variant #body)
    }

    /// The value of an alternative that needs no action and adds to no list.
    fn combine(&self, origin: &Origin, parts: Vec<Option<TokenStream>>) -> Option<TokenStream> {
        let alternative = &self.names.grammar.alternatives[origin.alternative];
        let values: Vec<TokenStream> = parts.into_iter().flatten().collect();
        Some(
            match (&alternative.build, self.names.grammar.rules[alternative.rule].value.as_ref()?) {
                (Build::Absent, ValueType::Bool) => quote!(false),
                (Build::Absent, _) => quote!(None),
                (Build::Present, ValueType::Bool) => quote!(true),
                (Build::Present, _) => quote!(Some(#(#values)*)),
                (Build::EmptyList, ValueType::Count) => quote!(0),
                (Build::EmptyList, _) => quote!(Vec::new()),
                _ if values.len() == 1 => quote!(#(#values)*),
                _ => quote!((#(#values),*)),
            },
        )
    }
}
