//! The statements that fill in the tuple of a chain, and those that take it apart again.
//!
//! `grammar::chains` describes the tuple.

use std::mem;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::{Arm, Fate};
use crate::grammar::chains::{Chain, Choice, Others, Slot};
use crate::grammar::{Build, Production, ValueType};

impl Arm<'_> {
    /// The arm for a production of one of a chain's rules.
    pub(super) fn fill_chain(
        &mut self,
        production: &Production,
        chain: &Chain,
        steps: &[(usize, usize)],
        others: Others,
    ) {
        let grammar = self.names.grammar;
        let Some(tuple) = &grammar.rules[production.rule].value else { return };
        let stack = self.names.stack(tuple);
        let choices: Vec<&Choice> =
            steps.iter().map(|&(slot, choice)| &chain.slots[slot].choices[choice]).collect();
        let matched = choices.iter().flat_map(|choice| &choice.symbols);
        self.pop(&matched.map(|&symbol| grammar.value(symbol)).collect::<Vec<_>>(), None);

        // All choices but the last are empty, so they all start at the same symbol.
        let offset = usize::from(others == Others::Before);
        let filling = |choice: &&Choice| {
            let ranges = choice.actions(grammar).into_iter().map(|symbols| {
                let [start, end] =
                    [symbols.start, symbols.end].map(|at| Literal::usize_unsuffixed(offset + at));
                quote!(reduction.range_of(#start..#end))
            });
            let values = self.leaves[..choice.symbols.len()].iter().flatten().cloned();
            let held = one_or_tuple(values.chain(ranges).collect());
            Some((choice.field?, quote!(Some(#held))))
        };
        let filled: Vec<(usize, TokenStream)> = choices.iter().filter_map(filling).collect();
        if others == Others::Nowhere {
            let all = chain.slots.iter().flat_map(|slot| &slot.choices);
            let mut fields = vec![quote!(None); all.filter(|it| it.field.is_some()).count()];
            filled.into_iter().for_each(|(field, value)| fields[field] = value);
            return self.statements.push(quote!(self.#stack.push((#(#fields),*))));
        }
        self.statements.push(quote!(let mut options = self.#stack.pop()));
        for (field, value) in filled {
            let field = Literal::usize_unsuffixed(field);
            self.statements.push(quote!(options.#field = #value));
        }
        self.statements.push(quote!(self.#stack.push(options)));
    }

    /// The values of `slots`, which the symbol at `offset` covers.
    pub(super) fn slots(&mut self, slots: &[Slot], offset: usize) -> Vec<Option<TokenStream>> {
        let tuple = self.leaves[offset].take();
        let field = |choice: &Choice| {
            choice.field.map(Literal::usize_unsuffixed).map(|field| quote!(#tuple.#field))
        };
        slots.iter().map(|slot| self.slot(slot, &field)).collect()
    }

    fn slot(
        &mut self,
        slot: &Slot,
        field: &dyn Fn(&Choice) -> Option<TokenStream>,
    ) -> Option<TokenStream> {
        let grammar = self.names.grammar;
        let value = grammar.value(slot.symbol)?;
        // The usual slots need no test: their one field is their value, or nearly so.
        let plain_build = |choice: &Choice| {
            let origin = choice.origin.as_ref().filter(|origin| origin.expanded.is_empty())?;
            Some(&grammar.alternatives[origin.alternative].build)
        };
        let last = field(slot.choices.last()?);
        match (&slot.choices.iter().map(plain_build).collect::<Vec<_>>()[..], &value) {
            ([Some(Build::Absent), Some(Build::Present)], ValueType::Bool) => {
                return Some(quote!(#last.is_some()));
            }
            ([Some(Build::Absent), Some(Build::Present)], _) => return last,
            ([Some(Build::EmptyList), _], _) => return Some(quote!(#last.unwrap_or_default())),
            _ => {}
        }

        let mut otherwise = quote!({ unreachable!("the parser has matched one of these") });
        let mut tests = Vec::new();
        for choice in &slot.choices {
            let (held, block) = self.choice(choice);
            match field(choice) {
                Some(field) if held.is_empty() => tests.push(quote!(if #field.is_some() #block)),
                Some(field) => {
                    let held = one_or_tuple(held.iter().map(|name| quote!(#name)).collect());
                    tests.push(quote!(if let Some(#held) = #field #block));
                }
                None => otherwise = block,
            }
        }
        let variable = self.variable();
        self.statements.push(quote!(let #variable = #(#tests else)* #otherwise));
        Some(quote!(#variable))
    }

    /// Names for what a choice's field holds, and a block that makes the slot's value from them.
    fn choice(&mut self, choice: &Choice) -> (Vec<Ident>, TokenStream) {
        let grammar = self.names.grammar;
        let values: Vec<Option<Ident>> = (choice.symbols.iter())
            .map(|&symbol| grammar.value(symbol).map(|_| self.variable()))
            .collect();
        let ranges: Vec<Ident> = choice.actions(grammar).iter().map(|_| self.variable()).collect();
        let held = values.iter().flatten().chain(&ranges).cloned().collect();

        let leaves = values.iter().map(|value| value.as_ref().map(|name| quote!(#name))).collect();
        let outer_leaves = mem::replace(&mut self.leaves, leaves);
        let outer_ranges = mem::replace(&mut self.held_ranges, ranges.into_iter());
        let outer_statements = mem::take(&mut self.statements);
        let value = match &choice.origin {
            Some(origin) => self.inner(origin, 0, Fate::Kept),
            None => self.leaves[0].take(),
        };
        let statements = mem::replace(&mut self.statements, outer_statements);
        (self.leaves, self.held_ranges) = (outer_leaves, outer_ranges);
        (held, quote!({ #(#statements;)* #value }))
    }
}

fn one_or_tuple(parts: Vec<TokenStream>) -> TokenStream {
    if parts.len() == 1 { quote!(#(#parts)*) } else { quote!((#(#parts),*)) }
}
