//! Fragments: named pieces of patterns, which are used as `(?&NAME)`.
//!
//! Each is translated on its own, and its translation is put into the pattern that uses it. So the
//! flags of that pattern do not reach into it, and its groups are not among that pattern's.

use regex_syntax::hir::Hir;

use super::patterns;
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::index::Map;
use crate::limits;
use crate::syntax::spelling::Fragment;

/// A translated fragment.
pub(super) struct Expansion {
    pub hir: Hir,
    /// The length that its text would have with all fragments written out.
    pub bytes: usize,
}

/// The fragments of a grammar.
#[derive(Default)]
pub(crate) struct Fragments<'g>(Map<&'g str, Expansion>);

impl<'g> Fragments<'g> {
    /// Translates each fragment after those that it uses.
    pub fn new(declared: &'g [Fragment]) -> Result<Self, Vec<Diagnostic>> {
        let (mut by_name, mut errors): (Map<&str, &Fragment>, _) = (Map::default(), Vec::new());
        for fragment in declared {
            let Fragment { name, .. } = fragment;
            if let Some(first) = by_name.insert(&name.text, fragment) {
                let error =
                    Diagnostic::error(format!("the fragment `{}` is declared twice", name.text));
                errors.push(error.at(name.span).label(first.name.span, "first declared here"));
            }
        }
        let mut fragments = Self::default();
        for fragment in declared {
            // What uses a faulty fragment would only repeat its error.
            if errors.is_empty() {
                errors.extend(fragments.add(fragment, &by_name, &mut Vec::new()).err());
            }
        }
        if errors.is_empty() { Ok(fragments) } else { Err(errors) }
    }

    /// `users` are the fragments that are waiting for this one, outermost first.
    fn add(
        &mut self,
        fragment: &'g Fragment,
        declared: &Map<&str, &'g Fragment>,
        users: &mut Vec<&'g str>,
    ) -> Result<(), Diagnostic> {
        let name = &*fragment.name.text;
        if self.0.contains_key(name) {
            return Ok(());
        }
        users.push(name);
        for (used, span) in patterns::fragments_used(&fragment.pattern) {
            if let Some(first) = users.iter().position(|&user| user == used) {
                let error =
                    Diagnostic::error(format!("the fragment `{used}` uses itself")).at(span);
                let cycle = format!("the cycle is {} → {used}", users[first..].join(" → "));
                return Err(error
                    .note(cycle)
                    .help("for text that nests, use `until … nested` or a mode"));
            }
            if users.len() == limits::NESTING {
                let message = format!("fragments are nested more than {} deep", limits::NESTING);
                return Err(Diagnostic::error(message).at(span));
            }
            let inner =
                declared.get(used).ok_or_else(|| unknown(used, span, declared.keys().copied()))?;
            self.add(inner, declared, users)?;
        }
        users.pop();
        let expansion = patterns::parse_fragment(&fragment.pattern, self)?;
        self.0.insert(name, expansion);
        Ok(())
    }

    /// The fragment that is used at `span`.
    pub(super) fn get(&self, name: &str, span: Span) -> Result<&Expansion, Diagnostic> {
        self.0.get(name).ok_or_else(|| unknown(name, span, self.0.keys().copied()))
    }
}

fn unknown<'a>(name: &str, span: Span, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let error = Diagnostic::error(format!("unknown fragment `{name}`")).at(span);
    match closest(name, known) {
        None => error.help(format!("declare it: `fragment {name} = /…/;`")),
        near => error.suggest(near),
    }
}
