//! What our patterns have beyond the regex crate's: `(?&NAME)`, and a lookahead at the end.
//!
//! The crate's parser does the reading. Where it stops at one of these, the text is changed into a
//! plain group of the same length, and it is run again. So they are recognised exactly where a
//! group can open, and every span still fits the author's text. Each such group then becomes a
//! capturing one with a number of its own, by which it is found again after translation.

use regex_syntax::ast::{self, AssertionKind, Ast, ErrorKind, GroupKind};
use regex_syntax::hir::{
    Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition,
};

use crate::limits;

/// The number of the group that stands for the first extension. The author's are far lower.
const FIRST_NUMBER: u32 = 1 << 30;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extension<'t> {
    Fragment(&'t str),
    Lookahead { is_negated: bool },
}

/// The syntax tree of a pattern.
pub(super) struct Tree<'t> {
    pub ast: Ast,
    /// In the order of the text, each with the span of its group.
    pub extensions: Vec<(Extension<'t>, ast::Span)>,
}

impl<'t> Tree<'t> {
    /// Fails with what is wrong, and where.
    pub fn parse(original: &'t str) -> Result<Self, (String, ast::Span)> {
        let (mut text, mut extensions) = (original.to_string(), Vec::new());
        loop {
            let mut parser =
                ast::parse::ParserBuilder::new().nest_limit(limits::NESTING as u32).build();
            let error = match parser.parse(&text) {
                Ok(mut ast) => {
                    number_groups(&mut ast, &mut extensions);
                    return Ok(Self { ast, extensions });
                }
                Err(error) => error,
            };
            let (span, fault) = (*error.span(), |what: &str| Err((what.into(), *error.span())));
            let (before, after) = original.split_at(span.start.offset);
            let (extension, mark) = match (error.kind(), after.strip_prefix('&')) {
                (ErrorKind::FlagUnrecognized, Some(rest)) if before.ends_with("(?") => {
                    let name = rest.split_once(')').map(|(name, _)| name);
                    let Some(name) = name.filter(|name| crate::syntax::is_name(name)) else {
                        return fault("a fragment is used as `(?&NAME)`");
                    };
                    (Extension::Fragment(name), span.start.offset)
                }
                (ErrorKind::UnsupportedLookAround, _) => match after.get(..3) {
                    Some(opener @ ("(?=" | "(?!")) => (
                        Extension::Lookahead { is_negated: opener == "(?!" },
                        span.start.offset + 2,
                    ),
                    _ => return fault("a pattern cannot look behind, except with `^`"),
                },
                (kind, _) => return fault(&kind.to_string()),
            };
            text.replace_range(mark..=mark, ":");
            let start = ast::Position { offset: mark - 2, ..span.start };
            extensions.push((extension, ast::Span::splat(start)));
        }
    }

    /// The extension that the group with this number stands for.
    pub fn extension(&self, number: u32) -> Option<(Extension<'t>, ast::Span)> {
        self.extensions.get(number.checked_sub(FIRST_NUMBER)? as usize).copied()
    }

    /// Whether `ast` is an anchor or a lookahead.
    pub fn is_condition(&self, ast: &Ast) -> bool {
        match ast {
            Ast::Assertion(_) => true,
            Ast::Group(group) => (group.capture_index().and_then(|number| self.extension(number)))
                .is_some_and(|(extension, _)| matches!(extension, Extension::Lookahead { .. })),
            _ => false,
        }
    }

    /// The `^` that starts `ast`, and the `$` or lookahead that ends it.
    pub fn edges<'a>(&self, ast: &'a Ast) -> [Option<&'a Ast>; 2] {
        let parts = if let Ast::Concat(all) = ast { &all.asts } else { std::slice::from_ref(ast) };
        let is = |ast: &Ast, kind| matches!(ast, Ast::Assertion(it) if it.kind == kind);
        let first = parts.iter().find(|part| !matches!(part, Ast::Flags(_)));
        let ends = |last: &&Ast| match last {
            Ast::Assertion(_) => is(last, AssertionKind::EndLine),
            _ => self.is_condition(last),
        };
        [first.filter(|first| is(first, AssertionKind::StartLine)), parts.last().filter(ends)]
    }
}

/// Numbers the groups of `extensions`, and completes their spans.
fn number_groups(ast: &mut Ast, extensions: &mut [(Extension<'_>, ast::Span)]) {
    match ast {
        Ast::Group(group) => {
            let start = group.span.start.offset;
            if let Ok(index) = extensions.binary_search_by_key(&start, |it| it.1.start.offset) {
                group.kind = GroupKind::CaptureIndex(FIRST_NUMBER + index as u32);
                extensions[index].1 = group.span;
            }
            number_groups(&mut group.ast, extensions);
        }
        Ast::Repetition(repetition) => number_groups(&mut repetition.ast, extensions),
        Ast::Alternation(all) => all.asts.iter_mut().for_each(|it| number_groups(it, extensions)),
        Ast::Concat(all) => all.asts.iter_mut().for_each(|it| number_groups(it, extensions)),
        _ => {}
    }
}

/// `hir` with each capturing group replaced by what `replace` makes of its number and its contents.
pub(super) fn replace_groups<E>(
    hir: Hir,
    replace: &mut impl FnMut(u32, Hir) -> Result<Hir, E>,
) -> Result<Hir, E> {
    if hir.properties().explicit_captures_len() == 0 {
        return Ok(hir);
    }
    let mut all = |parts: Vec<Hir>| -> Result<Vec<Hir>, E> {
        parts.into_iter().map(|part| replace_groups(part, replace)).collect()
    };
    Ok(match hir.into_kind() {
        HirKind::Concat(parts) => Hir::concat(all(parts)?),
        HirKind::Alternation(parts) => Hir::alternation(all(parts)?),
        HirKind::Repetition(Repetition { min, max, greedy, sub }) => Hir::repetition(Repetition {
            min,
            max,
            greedy,
            sub: Box::new(replace_groups(*sub, replace)?),
        }),
        HirKind::Capture(Capture { index, sub, .. }) => {
            let inner = replace_groups(*sub, replace)?;
            replace(index, inner)?
        }
        _ => unreachable!("nothing else can hold a group"),
    })
}

/// The characters that `hir` matches, if every text that it matches is one character.
pub(super) fn as_class(hir: &Hir) -> Option<ClassUnicode> {
    match hir.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class.clone()),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class(),
        HirKind::Literal(literal) => {
            let mut characters = str::from_utf8(&literal.0).ok()?.chars();
            let only = characters.next().filter(|_| characters.next().is_none())?;
            Some(ClassUnicode::new([ClassUnicodeRange::new(only, only)]))
        }
        HirKind::Capture(capture) => as_class(&capture.sub),
        HirKind::Alternation(parts) => {
            parts.iter().try_fold(ClassUnicode::empty(), |mut all, part| {
                all.union(&as_class(part)?);
                Some(all)
            })
        }
        _ => None,
    }
}

pub(super) fn depth(hir: &Hir) -> usize {
    1 + hir.kind().subs().iter().map(depth).max().unwrap_or(0)
}
