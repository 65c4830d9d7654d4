//! Reads patterns, and refuses those that mean nothing to a longest match.

use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use regex_syntax::hir::{Hir, translate::TranslatorBuilder};

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::{Pattern, PatternKind};

pub(crate) fn parse(pattern: &Pattern) -> Result<Hir, Diagnostic> {
    let text = match pattern.kind {
        PatternKind::Literal => return Ok(Hir::literal(pattern.text.as_bytes())),
        PatternKind::AnyCase => &regex_syntax::escape(&pattern.text),
        PatternKind::Regex => &pattern.text,
    };
    let invalid = |kind: &dyn std::fmt::Display, span: &ast::Span| {
        Diagnostic::error(format!("invalid pattern: {kind}")).at(place(pattern, span))
    };
    if text.len() > limits::PATTERN_BYTES {
        return Err(Diagnostic::error(format!(
            "this pattern is longer than the limit of {} bytes",
            limits::PATTERN_BYTES
        ))
        .at(pattern.span));
    }
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(limits::NESTING as u32).build();
    let ast = parser.parse(text).map_err(|error| invalid(error.kind(), error.span()))?;
    check(pattern, &ast)?;
    let mut translator =
        TranslatorBuilder::new().case_insensitive(pattern.kind == PatternKind::AnyCase).build();
    let hir =
        translator.translate(text, &ast).map_err(|error| invalid(error.kind(), error.span()))?;
    if hir.properties().minimum_len() != Some(0) {
        return Ok(hir);
    }
    let help = match &ast {
        Ast::Repetition(all) if all.op.kind == RepetitionKind::ZeroOrMore => {
            format!("write `{}`", replaced(text, &all.op.span, "+"))
        }
        Ast::Repetition(all) if all.op.kind == RepetitionKind::ZeroOrOne => {
            format!("write `{}`, and put the `?` in the rule", replaced(text, &all.op.span, ""))
        }
        _ => "make one part of it required, with `+` in place of `*`".into(),
    };
    Err(Diagnostic::error("this pattern matches the empty text").at(pattern.span).help(help))
}

fn check(pattern: &Pattern, ast: &Ast) -> Result<(), Diagnostic> {
    let swaps_greed = |flags: &ast::Flags| flags.flag_state(ast::Flag::SwapGreed) == Some(true);
    match ast {
        Ast::Assertion(assertion) => {
            let error = Diagnostic::error("a pattern cannot be anchored")
                .at(place(pattern, &assertion.span));
            let error =
                error.note("a token starts where the last one ended, and the longest match wins");
            let aside = match assertion.kind {
                ast::AssertionKind::StartLine => "; the character itself is `\\^`",
                ast::AssertionKind::EndLine => "; the character itself is `\\$`",
                _ => "",
            };
            Err(error
                .help(format!("write `{}`{aside}", replaced(&pattern.text, &assertion.span, ""))))
        }
        Ast::Repetition(repetition)
            if !repetition.greedy
                && !matches!(
                    repetition.op.kind,
                    RepetitionKind::Range(RepetitionRange::Exactly(_))
                ) =>
        {
            Err(lazy(pattern, &repetition.op.span))
        }
        Ast::Flags(set) if swaps_greed(&set.flags) => Err(lazy(pattern, &set.span)),
        Ast::Group(group) if group.flags().is_some_and(swaps_greed) => {
            Err(lazy(pattern, &group.span))
        }
        Ast::Repetition(repetition) => check(pattern, &repetition.ast),
        Ast::Group(group) => check(pattern, &group.ast),
        Ast::Alternation(all) => all.asts.iter().try_for_each(|part| check(pattern, part)),
        Ast::Concat(all) => all.asts.iter().try_for_each(|part| check(pattern, part)),
        _ => Ok(()),
    }
}

fn lazy(pattern: &Pattern, span: &ast::Span) -> Diagnostic {
    Diagnostic::error("a pattern cannot be lazy")
        .label(place(pattern, span), "the longest match always wins")
        .help(r#"leave the closing text out of what repeats: `/"[^"]*"/` for a string, `/\/\*([^*]|\*+[^*\/])*\*+\//` for a comment"#)
}

fn replaced(text: &str, span: &ast::Span, with: &str) -> String {
    format!("/{}{with}{}/", &text[..span.start.offset], &text[span.end.offset..])
}

fn place(pattern: &Pattern, span: &ast::Span) -> Span {
    let start = pattern.span.range().start + 1;
    if pattern.kind == PatternKind::Regex {
        Span::new(start + span.start.offset..start + span.end.offset)
    } else {
        pattern.span
    }
}
