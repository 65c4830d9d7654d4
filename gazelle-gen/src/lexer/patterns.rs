//! Reads patterns, and refuses those that mean nothing to a longest match.

use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use regex_syntax::hir::{Hir, translate::TranslatorBuilder};

use super::rewrite::{self, Anchors};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::{Pattern, PatternKind};

/// Why a regular expression cannot be a pattern.
enum Fault {
    Invalid(String, ast::Span),
    Anchored(ast::Span),
    Lazy(ast::Span),
    MatchesEmpty,
}

pub(crate) fn parse(pattern: &Pattern) -> Result<Hir, Diagnostic> {
    let text = match pattern.kind {
        PatternKind::Literal => return Ok(Hir::literal(pattern.text.as_bytes())),
        PatternKind::AnyCase => &regex_syntax::escape(&pattern.text),
        PatternKind::Regex => &pattern.text,
    };
    if text.len() > limits::PATTERN_BYTES {
        return Err(Diagnostic::error(format!(
            "this pattern is longer than the limit of {} bytes",
            limits::PATTERN_BYTES
        ))
        .at(pattern.span));
    }
    translate(text, pattern.kind).map_err(|fault| explain(pattern, fault))
}

pub(super) fn syntax_tree(text: &str) -> Result<Ast, Box<ast::Error>> {
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(limits::NESTING as u32).build();
    parser.parse(text).map_err(Box::new)
}

fn translate(text: &str, kind: PatternKind) -> Result<Hir, Fault> {
    let ast = syntax_tree(text)
        .map_err(|error| Fault::Invalid(error.kind().to_string(), *error.span()))?;
    check(&ast)?;
    let mut translator =
        TranslatorBuilder::new().case_insensitive(kind == PatternKind::AnyCase).build();
    let hir = (translator.translate(text, &ast))
        .map_err(|error| Fault::Invalid(error.kind().to_string(), *error.span()))?;
    if hir.properties().minimum_len() == Some(0) { Err(Fault::MatchesEmpty) } else { Ok(hir) }
}

fn check(ast: &Ast) -> Result<(), Fault> {
    let swaps_greed = |flags: &ast::Flags| flags.flag_state(ast::Flag::SwapGreed) == Some(true);
    match ast {
        Ast::Assertion(assertion) => Err(Fault::Anchored(assertion.span)),
        Ast::Repetition(repetition)
            if !repetition.greedy
                && !matches!(
                    repetition.op.kind,
                    RepetitionKind::Range(RepetitionRange::Exactly(_))
                ) =>
        {
            Err(Fault::Lazy(repetition.op.span))
        }
        Ast::Flags(set) if swaps_greed(&set.flags) => Err(Fault::Lazy(set.span)),
        Ast::Group(group) if group.flags().is_some_and(swaps_greed) => Err(Fault::Lazy(group.span)),
        _ => rewrite::children(ast).iter().try_for_each(check),
    }
}

fn explain(pattern: &Pattern, fault: Fault) -> Diagnostic {
    let offer = |anchors| repaired(&pattern.text, anchors);
    let (error, advice) = match &fault {
        Fault::Invalid(what, span) => {
            return Diagnostic::error(format!("invalid pattern: {what}")).at(place(pattern, span));
        }
        Fault::Anchored(span) => (
            Diagnostic::error("a pattern cannot be anchored")
                .at(place(pattern, span))
                .note("a token starts where the last one ended, and the longest match wins"),
            r"leave the anchors out; the characters themselves are written `\^`, `\$`, `<` and `>`",
        ),
        Fault::Lazy(span) => (
            Diagnostic::error("a pattern cannot be lazy")
                .label(place(pattern, span), "the longest match always wins"),
            r#"leave the closing text out of what repeats: `/"[^"]*"/` for a string, `/\/\*([^*]|\*+[^*\/])*\*+\//` for a comment"#,
        ),
        Fault::MatchesEmpty => (
            Diagnostic::error("this pattern matches the empty text").at(pattern.span),
            "make it match at least one character, and put a `?` after the terminal in the rule",
        ),
    };
    error.help(match (offer(Anchors::AsAnchors), offer(Anchors::AsCharacters)) {
        (Some(one), Some(other)) if one != other => {
            format!("write `/{one}/`, or `/{other}/` to match the character itself")
        }
        (Some(only), _) if matches!(fault, Fault::MatchesEmpty) => {
            format!("write `/{only}/`, and put a `?` in the rule if the token may be missing")
        }
        (Some(only), _) | (_, Some(only)) => format!("write `/{only}/`"),
        (None, None) => advice.into(),
    })
}

/// `text` with all its faults put right, so that following a help never leads to another error.
fn repaired(text: &str, anchors: Anchors) -> Option<String> {
    let mut text = text.to_string();
    // One round for each of the three faults that can be put right, and one to see the result.
    for _ in 0..4 {
        let ast = syntax_tree(&text).ok()?;
        text = match translate(&text, PatternKind::Regex) {
            Ok(_) => return Some(text),
            Err(Fault::Invalid(..)) => return None,
            Err(Fault::Anchored(_)) => rewrite::without_anchors(&text, &ast, anchors),
            Err(Fault::Lazy(_)) => rewrite::without_laziness(&text, &ast)?,
            Err(Fault::MatchesEmpty) => rewrite::without_empty(&text, &ast)?,
        };
    }
    None
}

fn place(pattern: &Pattern, span: &ast::Span) -> Span {
    let start = pattern.span.range().start + 1;
    if pattern.kind == PatternKind::Regex {
        Span::new(start + span.start.offset..start + span.end.offset)
    } else {
        pattern.span
    }
}
