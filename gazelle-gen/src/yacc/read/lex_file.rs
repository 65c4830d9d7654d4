//! Recognises a file for lex or flex, which looks much like a yacc file and usually lies beside it.

use crate::diagnostic::{Diagnostic, Span};

const EXTENSIONS: [&str; 7] = ["l", "ll", "lex", "lpp", "lxx", "flex", "jflex"];

/// The error to give in place of those in a file that could not be read, if it is a lexer.
pub(in crate::yacc) fn recognise(name: &str, text: &str) -> Option<Diagnostic> {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension).to_lowercase();
    let error = Diagnostic::error("this file is a lexer for lex or flex, not a yacc grammar");
    let error = match telltale(text) {
        Some(span) if !extension.starts_with('y') || !text.contains("%token") => error.at(span),
        _ if EXTENSIONS.contains(&extension.as_str()) => error.at(Span::default()),
        _ => return None,
    };
    Some(error.help(
        "import it with the `.y` file that goes with it: `gazelle-gen import G.y --lexer G.l`",
    ))
}

/// The first line that only lex would have: one of its directives, or a pattern as the first rule.
fn telltale(text: &str) -> Option<Span> {
    let (mut offset, mut in_rules, mut in_code) = (0, false, false);
    for line in text.split_inclusive('\n') {
        let first = line.split(char::is_whitespace).next().unwrap_or("");
        let span = Span::new(offset..offset + first.len());
        offset += line.len();
        match first {
            "%{" | "%}" => in_code = first == "%{",
            _ if in_code || first.is_empty() || first.starts_with('/') => {}
            "%option" | "%x" | "%s" => return Some(span),
            "%%" => in_rules = true,
            _ if in_rules => {
                let is_pattern = first.starts_with(['[', '"', '{', '\\', '(', '<', '^'])
                    || first == "."
                    || line.contains("return") && !line.contains(':');
                return is_pattern.then_some(span);
            }
            _ => {}
        }
    }
    None
}
