//! Reads patterns, and refuses those that mean nothing to a longest match.

use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use regex_syntax::hir::{Capture, ClassUnicode, Hir, translate::TranslatorBuilder};

use super::extensions::{self, Extension, Tree};
use super::fragments::{Expansion, Fragments};
use super::rewrite::{self, Anchors};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::{Pattern, PatternKind};

/// A pattern, with its fragments put in and its conditions taken out.
pub(crate) struct Parsed {
    pub hir: Hir,
    pub needs_line_start: bool,
    pub(super) follower: Follower,
    /// The length that its text would have with all fragments written out.
    bytes: usize,
}

/// What has to follow a match.
#[derive(PartialEq)]
pub(super) enum Follower {
    Anything,
    LineEnd,
    Character { class: ClassUnicode, is_negated: bool },
}

/// Why a regular expression cannot be a pattern.
enum Fault {
    Invalid(String, ast::Span),
    /// It has an anchor that is not at its edge, or is none of ours.
    Anchored(ast::Span),
    /// It has a condition at the edge of one branch of a `|`.
    InBranch(ast::Span),
    Lazy(ast::Span),
    MatchesEmpty,
    Other(Box<Diagnostic>),
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Spelling,
    Fragment,
}

pub(crate) fn parse(pattern: &Pattern, fragments: &Fragments<'_>) -> Result<Parsed, Diagnostic> {
    translate(pattern, Use::Spelling, fragments).map_err(|fault| explain(pattern, fault, fragments))
}

pub(super) fn parse_fragment(
    pattern: &Pattern,
    fragments: &Fragments<'_>,
) -> Result<Expansion, Diagnostic> {
    let Parsed { hir, bytes, .. } = translate(pattern, Use::Fragment, fragments)
        .map_err(|fault| explain(pattern, fault, fragments))?;
    Ok(Expansion { hir, bytes })
}

/// The name of each fragment that a pattern uses, with its place. An invalid pattern uses none.
pub(super) fn fragments_used(pattern: &Pattern) -> Vec<(&str, Span)> {
    let is_read = pattern.kind == PatternKind::Regex && pattern.text.len() <= limits::PATTERN_BYTES;
    let extensions =
        is_read.then(|| Tree::parse(&pattern.text).ok()).flatten().map(|it| it.extensions);
    let name = |(extension, span)| match extension {
        Extension::Fragment(name) => Some((name, place(pattern, &span))),
        Extension::Lookahead { .. } => None,
    };
    extensions.into_iter().flatten().filter_map(name).collect()
}

pub(super) fn syntax_tree(text: &str) -> Result<Ast, (String, ast::Span)> {
    Tree::parse(text).map(|tree| tree.ast)
}

fn translate(pattern: &Pattern, purpose: Use, fragments: &Fragments<'_>) -> Result<Parsed, Fault> {
    let (mut bytes, mut follower) = (pattern.text.len(), Follower::Anything);
    let text = match pattern.kind {
        PatternKind::Literal => {
            let hir = Hir::literal(pattern.text.as_bytes());
            return Ok(Parsed { hir, needs_line_start: false, follower, bytes });
        }
        PatternKind::AnyCase => &regex_syntax::escape(&pattern.text),
        PatternKind::Regex => &pattern.text,
    };
    let other =
        |message: String| Fault::Other(Box::new(Diagnostic::error(message).at(pattern.span)));
    if text.len() > limits::PATTERN_BYTES {
        return Err(other(format!(
            "this pattern is longer than the limit of {} bytes",
            limits::PATTERN_BYTES
        )));
    }
    let tree = Tree::parse(text).map_err(|(what, span)| Fault::Invalid(what, span))?;
    let edges = tree.edges(&tree.ast);
    if let Some(condition) = edges.iter().flatten().next().filter(|_| purpose == Use::Fragment) {
        let what = "a fragment cannot have an anchor or a lookahead; put it in the pattern that uses the fragment";
        return Err(Fault::Invalid(what.into(), *condition.span()));
    }
    if let Ast::Alternation(all) = &tree.ast
        && let Some(condition) =
            all.asts.iter().flat_map(|branch| tree.edges(branch)).flatten().next()
    {
        return Err(Fault::InBranch(*condition.span()));
    }
    check(&tree, &tree.ast, &edges.map(|edge| edge.map(|it| *it.span())))?;
    if let [_, Some(Ast::Assertion(_))] = edges {
        follower = Follower::LineEnd;
    }

    let mut translator =
        TranslatorBuilder::new().case_insensitive(pattern.kind == PatternKind::AnyCase).build();
    let hir = (translator.translate(text, &tree.ast))
        .map_err(|error| Fault::Invalid(error.kind().to_string(), *error.span()))?;
    let hir = extensions::replace_groups(hir, &mut |index, inner| match tree.extension(index) {
        None if purpose == Use::Fragment => Ok(inner),
        None => Ok(Hir::capture(Capture { index, name: None, sub: Box::new(inner) })),
        Some((Extension::Fragment(name), span)) => {
            let fragment =
                fragments.get(name, place(pattern, &span)).map_err(|it| Fault::Other(it.into()))?;
            bytes += fragment.bytes;
            let limit = limits::EXPANDED_PATTERN_BYTES;
            if bytes > limit {
                return Err(other(format!(
                    "with its fragments, this pattern is longer than the limit of {limit} bytes"
                )));
            }
            Ok(fragment.hir.clone())
        }
        Some((Extension::Lookahead { is_negated }, span)) => {
            let what = "a lookahead must match exactly one character, as in `(?![a-z])`";
            let class = extensions::as_class(&inner).ok_or(Fault::Invalid(what.into(), span))?;
            follower = Follower::Character { class, is_negated };
            Ok(Hir::empty())
        }
    })?;
    if extensions::depth(&hir) > 2 * limits::NESTING {
        return Err(other("with its fragments, this pattern is nested too deeply".into()));
    }
    if purpose == Use::Spelling && hir.properties().minimum_len() == Some(0) {
        return Err(Fault::MatchesEmpty);
    }
    Ok(Parsed { hir, needs_line_start: edges[0].is_some(), follower, bytes })
}

/// `edges` are where the conditions stand that are allowed.
fn check(tree: &Tree<'_>, ast: &Ast, edges: &[Option<ast::Span>; 2]) -> Result<(), Fault> {
    let swaps_greed = |flags: &ast::Flags| flags.flag_state(ast::Flag::SwapGreed) == Some(true);
    let is_misplaced = tree.is_condition(ast) && !edges.contains(&Some(*ast.span()));
    match ast {
        Ast::Assertion(assertion) if is_misplaced => Err(Fault::Anchored(assertion.span)),
        _ if is_misplaced => Err(Fault::Invalid(
            "a lookahead can stand only at the very end of a pattern".into(),
            *ast.span(),
        )),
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
        _ => rewrite::children(ast).iter().try_for_each(|child| check(tree, child, edges)),
    }
}

fn explain(pattern: &Pattern, fault: Fault, fragments: &Fragments<'_>) -> Diagnostic {
    let offer = |anchors| repaired(pattern, anchors, fragments);
    let (error, advice) = match &fault {
        Fault::Invalid(what, span) => {
            let error =
                Diagnostic::error(format!("invalid pattern: {what}")).at(place(pattern, span));
            return foreign_habit(pattern, span).into_iter().fold(error, Diagnostic::help);
        }
        Fault::Other(error) => return (**error).clone(),
        Fault::InBranch(span) => {
            return Diagnostic::error("this applies to the whole pattern, so a `|` beside it needs parentheses")
                .at(place(pattern, span))
                .help("write `/^(a|b)/` or `/(a|b)(?!c)/`; if it is meant for one branch, make that a spelling of its own: `/^a/ | /b/`");
        }
        Fault::Anchored(span) => (
            Diagnostic::error("a pattern cannot be anchored here").at(place(pattern, span)).note(
                "it may start with `^`, and end with `$` or with a lookahead such as `(?![a-z])`",
            ),
            r"leave the anchors out; the characters themselves are written `\^`, `\$`, `<` and `>`",
        ),
        Fault::Lazy(span) => (
            Diagnostic::error("a pattern cannot be lazy")
                .label(place(pattern, span), "the longest match always wins"),
            r#"leave the closing text out of what repeats: `/"[^"]*"/` for a string, `"/*" until "*/"` for a comment"#,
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

/// The help for an invalid piece of a pattern, if that piece means something in other tools.
fn foreign_habit(pattern: &Pattern, span: &ast::Span) -> Option<String> {
    if let [b'\\', b'1'..=b'9'] = pattern.text.get(span.start.offset..span.end.offset)?.as_bytes() {
        return Some(r#"a token that ends by repeating a part of its start is written with `until`, as in `/r(#*)"/ until "\"\1"`"#.into());
    }
    let mut text = with_fragment(&pattern.text, span)?;
    // Each round removes a pair of braces. A long pattern is not worth parsing that often.
    for _ in 0..limits::NESTING {
        let Err((_, span)) = syntax_tree(&text) else { break };
        let Some(better) = with_fragment(&text, &span) else { break };
        text = better;
    }
    Some(format!("a fragment is used as `(?&NAME)`, so write `/{text}/`; a brace itself is `\\{{`"))
}

/// `text` with `(?&NAME)` in place of flex's `{NAME}`, if the fault at `span` is one of those.
fn with_fragment(text: &str, span: &ast::Span) -> Option<String> {
    let (before, after) = text.split_at_checked(span.start.offset)?;
    let (before, after) = match after.strip_prefix('{') {
        Some(after) => (before, after),
        None => (before.strip_suffix('{')?, after),
    };
    let (name, after) = after.split_once('}').filter(|(name, _)| crate::syntax::is_name(name))?;
    // In `\p{Name}` and `\x{ab}` the braces belong to the escape.
    let is_escape =
        [r"\p", r"\P", r"\x", r"\u", r"\U", r"\b"].iter().any(|it| before.ends_with(it));
    (!is_escape).then(|| format!("{before}(?&{name}){after}"))
}

/// The text of `pattern` with all its faults put right, so that following a help never leads to another error.
fn repaired(pattern: &Pattern, anchors: Anchors, fragments: &Fragments<'_>) -> Option<String> {
    let mut text = pattern.text.clone();
    // One round for each of the three faults that can be put right, and one to see the result.
    for _ in 0..4 {
        let ast = syntax_tree(&text).ok()?;
        text = match translate(
            &Pattern { text: text.clone(), ..pattern.clone() },
            Use::Spelling,
            fragments,
        ) {
            Ok(_) => return Some(text),
            Err(Fault::Invalid(..) | Fault::Other(_)) => return None,
            Err(Fault::Anchored(_) | Fault::InBranch(_)) => {
                rewrite::without_anchors(&text, &ast, anchors)
            }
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
