//! Which names are types at the place that the parser has reached.

use std::collections::HashMap;

/// What an ordinary identifier stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// It is a typedef name.
    Type,
    /// It is an object, a function or an enumeration constant.
    Variable,
}

pub type Binding<'t> = (&'t str, Meaning);

/// The names in scope at some earlier place.
#[derive(Clone, Copy, Debug)]
pub struct Saved(usize);

/// A log of declarations. Saving notes its length, and restoring undoes what came later.
#[derive(Default)]
pub struct Scopes<'t> {
    log: Vec<Binding<'t>>,
    /// The innermost meaning of a name is last.
    names: HashMap<&'t str, Vec<Meaning>>,
}

impl<'t> Scopes<'t> {
    pub fn declare(&mut self, (name, meaning): Binding<'t>) {
        self.log.push((name, meaning));
        self.names.entry(name).or_default().push(meaning);
    }

    /// An undeclared name is no type.
    pub fn meaning(&self, name: &str) -> Meaning {
        let innermost = self.names.get(name).and_then(|meanings| meanings.last());
        innermost.copied().unwrap_or(Meaning::Variable)
    }

    pub fn save(&self) -> Saved {
        Saved(self.log.len())
    }

    /// Takes back, and returns, what was declared since `saved`.
    pub fn restore(&mut self, saved: Saved) -> Vec<Binding<'t>> {
        let undone = self.log.split_off(saved.0.min(self.log.len()));
        for (name, _) in &undone {
            self.names.entry(name).or_default().pop();
        }
        undone
    }

    pub fn into_bindings(self) -> Vec<Binding<'t>> {
        self.log
    }
}
