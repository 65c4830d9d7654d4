//! The grammars that a build script names, read from its text without running it.

use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

/// The existing files that a build script's string literals name.
#[derive(Default)]
pub(super) struct Mentions {
    /// Those that are passed straight to `compile` or `try_compile`.
    pub compiled: Vec<PathBuf>,
    /// All of them. One may be a grammar that reaches `compile` through a variable.
    pub all: Vec<PathBuf>,
}

impl Mentions {
    /// Reads `script`, whose paths start from `package`. A script that is missing, or is not Rust,
    /// names nothing.
    pub fn read(script: &Path, package: &Path) -> Self {
        let mut mentions = Self::default();
        let text = super::files::read(script).ok().flatten().unwrap_or_default();
        let named = |token: &TokenTree| {
            let TokenTree::Literal(literal) = token else { return None };
            let path = syn::parse_str::<syn::LitStr>(&literal.to_string()).ok()?.value();
            Some(package.join(path)).filter(|path| path.is_file())
        };
        let mut pending: Vec<TokenStream> = text.parse().into_iter().collect();
        while let Some(stream) = pending.pop() {
            let tokens: Vec<TokenTree> = stream.into_iter().collect();
            for (index, token) in tokens.iter().enumerate() {
                mentions.all.extend(named(token));
                let TokenTree::Group(group) = token else { continue };
                let argument = group.stream().into_iter().next().as_ref().and_then(named);
                mentions.compiled.extend(argument.filter(|file| is_call(&tokens[..index], file)));
                pending.push(group.stream());
            }
        }
        mentions
    }
}

/// Whether `before` ends in the name of a function of ours. Other crates have a `compile` too, so
/// either the crate or the extension of the `argument` must be ours as well.
fn is_call(before: &[TokenTree], argument: &Path) -> bool {
    let is = |distance: usize, name: &str| matches!(before.iter().nth_back(distance), Some(TokenTree::Ident(found)) if found == name);
    // The two colons of `::` lie between the names of the crate and the function.
    (is(0, "compile") || is(0, "try_compile"))
        && (is(3, "gazelle_build") || argument.extension().is_some_and(|found| found == "gzl"))
}
