//! From a flex file to the declarations of Gazelle's lexer, for `import --lexer`.
//!
//! Both lexers take the longest match, but they settle ties differently. In flex the earliest rule
//! wins, and trailing context counts toward the length. In Gazelle a mode's own spelling beats an
//! inherited one, and a literal beats a pattern. So the import works out which rules can tie, and
//! writes a literal or an `extends` only where that changes no winner.
//!
//! The stages are `read`, `spellings` (with `action`, `characters` and `enclosed`), `modes` and `write`.

mod action;
mod characters;
mod enclosed;
mod matches;
mod model;
mod modes;
mod print;
mod read;
mod regex;
mod spellings;
mod subtract;
mod write;

use crate::Settings;
use crate::diagnostic::Diagnostic;
use crate::index::{Map, Set, id_type};
pub(crate) use characters::Encoding;
pub(crate) use write::{Declaration, Lexer};

id_type! {
    /// A terminal of the grammar.
    pub(crate) TokenId
}

/// What an action can return.
#[derive(Default)]
pub(crate) struct Tokens {
    /// `None` stands for the end of input.
    pub by_name: Map<String, Option<TokenId>>,
    pub by_character: Map<char, TokenId>,
    /// The tokens that the grammar gives a type.
    pub with_value: Set<TokenId>,
    /// Bison's `api.token.prefix`.
    pub prefix: String,
}

/// Translates `text`, which was decoded from `encoding`. Warnings go to `messages`.
pub(crate) fn translate(
    text: &str,
    encoding: Encoding,
    tokens: &Tokens,
    settings: &Settings,
    messages: &mut Vec<Diagnostic>,
) -> Result<Lexer, Diagnostic> {
    let file = read::read(text, encoding)?;
    let mut spelled = spellings::collect(&file, tokens, messages);
    let modes = modes::plan(&file, &mut spelled, settings.max_lexer_states, messages)?;
    Ok(Lexer::new(&file, &spelled, &modes))
}

/// Flex allows `-` in a name, and `_` alone.
fn legal_name(name: &str) -> String {
    let legal = name.replace(['-', ' '], "_");
    if crate::syntax::is_name(&legal) { legal } else { "underscore".into() }
}
