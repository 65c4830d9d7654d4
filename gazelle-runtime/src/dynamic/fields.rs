//! Which named field each node of a [`Cst`](super::Cst) belongs to.
//!
//! A node is made before the parser knows which alternative it is part of, and sugar lies between
//! the two. So each reduction makes a *claim* on the nodes of each of its symbols, and the first
//! claim that settles a node holds. In `arguments:(expr % ",")`, the list's reductions settle each
//! comma as outside any field, and leave the expressions open. The reduction of the alternative
//! then claims for `arguments` all that is still open.

use alloc::{string::String, vec::Vec};

/// What a reduction says about the nodes of one symbol.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// It leaves them to a later reduction.
    #[default]
    Open,
    /// They belong to no field, as separators and dropped values do.
    Outside,
    /// They belong to the field that has this index in [`Fields::names`].
    Field(usize),
    /// One symbol can stand for a run of options in several alternatives. They belong to the option
    /// with this index, and the alternative will say which field that is.
    Slot(usize),
    /// The symbol is such a run, and these are the claims on its options.
    Slots(Vec<Claim>),
}

/// The claims of one production.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Claims {
    /// One for each of its symbols.
    pub symbols: Vec<Claim>,
    /// One for each node that it makes, inner ones first.
    pub nodes: Vec<Claim>,
}

/// The named fields of a grammar. Both lists are empty if it has none.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Fields {
    /// Each name once.
    pub names: Vec<String>,
    /// By production.
    pub claims: Vec<Claims>,
}

impl Claim {
    /// Applies a `later` claim to a node that has this one.
    pub(super) fn update(&mut self, later: &Self) {
        *self = match (&*self, later) {
            (&Self::Slot(slot), Self::Slots(claims)) => claims[slot].clone(),
            (Self::Open, Self::Outside | Self::Field(_) | Self::Slot(_)) => later.clone(),
            _ => return,
        };
    }
}
