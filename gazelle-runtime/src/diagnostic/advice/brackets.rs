//! Brackets and blocks that are left open, closed twice, or closed with the wrong token.

use alloc::{format, vec::Vec};
use core::ops::Range;

use super::indentation::{self, Pair};
use super::{Case, Diagnostic, Label};
use crate::diagnostic::expected::Role;
use crate::diagnostic::names::quoted;
use crate::diagnostic::scene::{Scene, as_terminal};
use crate::diagnostic::source::indentation as columns;
use crate::engine::{Symbol, TerminalId};

/// How many bytes before an error its opener may be, for the lines between them to be looked at.
const FARTHEST: usize = 1 << 13;
/// How many bytes after an error are searched for the closer.
const AHEAD: usize = 1 << 10;

/// A bracket or a block that has not been closed.
#[derive(Clone, Copy)]
struct Open {
    /// That of its opener on the stack.
    depth: usize,
    closer: TerminalId,
}

fn open_bracket(scene: Scene<'_>) -> Option<Open> {
    open_bracket_from(scene, scene.depth())
}

/// The innermost bracket that the lowest `top` symbols leave open.
fn open_bracket_from(scene: Scene<'_>, top: usize) -> Option<Open> {
    let mut closed = 0_usize;
    for depth in (1..=top).rev() {
        let Some(terminal) = scene.terminal(depth) else { continue };
        match scene.table.closer(terminal) {
            None => closed += usize::from(scene.opening_bracket(terminal).is_some()),
            Some(_) if closed > 0 => closed -= 1,
            Some(closer) => return Some(Open { depth, closer }),
        }
    }
    None
}

/// The block whose closing keyword could come next.
fn open_block(scene: Scene<'_>) -> Option<Open> {
    let of_frame = |frame: crate::diagnostic::scene::Frame| {
        scene.table.items(frame.state).filter(|item| item.dot > 0).find_map(|item| {
            let (position, symbol) = (item.dot..).zip(scene.leading(item)).last()?;
            let closer =
                as_terminal(symbol).filter(|_| scene.ends_block(item.production, position))?;
            Some(Open { depth: frame.depth.checked_sub(item.dot)? + 1, closer })
        })
    };
    let open = scene.frames().into_iter().find_map(of_frame)?;
    // A function's body starts with its parameters, but its reader looks for `function`.
    let is_keyword =
        |&depth: &usize| scene.terminal(depth).and_then(|it| scene.keyword(it)).is_some();
    let keyword = (open.depth.saturating_sub(3)..=open.depth).rev().find(is_keyword);
    Some(Open { depth: keyword.unwrap_or(open.depth), ..open })
}

/// The innermost of them, with the range of its opener, unless recovery has made that up.
fn innermost(case: &Case<'_>) -> Option<(Open, Range<usize>)> {
    let both = [open_bracket(case.scene), open_block(case.scene)];
    let open = both.into_iter().flatten().max_by_key(|open| open.depth)?;
    let range = case.source.clamp(case.scene.range(open.depth));
    (!range.is_empty()).then_some((open, range))
}

pub(super) fn is_in_brackets(case: &Case<'_>) -> bool {
    innermost(case).is_some_and(|(open, _)| case.scene.keyword(open.closer).is_none())
}

pub(super) fn opener(case: &Case<'_>) -> Option<Range<usize>> {
    innermost(case).map(|(_, range)| range)
}

pub(super) fn label_opener(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) {
    diagnostic.labels.extend(opener(case).map(|range| Label::new(range, "opened here")));
}

/// Points at the opener, if the error is one that a missing closer causes.
pub(super) fn show_opener(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) {
    let Some((open, _)) = innermost(case) else { return };
    if case.is_at_end()
        || case.found.is_some_and(|it| it != open.closer && case.scene.is_closer(it))
    {
        label_opener(case, diagnostic);
    }
}

/// A closer for which nothing is open.
pub(super) fn unmatched(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let scene = case.scene;
    let found = case.found.filter(|&found| scene.is_closer(found) && !case.range.is_empty())?;
    let typed = quoted(case.text());
    diagnostic.title = match scene.opening_bracket(found) {
        Some(opener) if scene.is_whole() && open_bracket(scene).is_none() => {
            format!("this {typed} has no {} to close", case.mention(opener))
        }
        None if scene.fits(&[TerminalId::END]) => format!("this {typed} has nothing to close"),
        _ => return None,
    };
    diagnostic.remark("remove this, or add what it should close");
    Some(())
}

/// `(2 + 3]`.
pub(super) fn mismatched(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    case.found.filter(|&found| case.scene.is_closer(found))?;
    let (open, _) =
        innermost(case).filter(|(open, _)| case.expected.role(open.closer).is_some())?;
    if case.literal_at(case.range.end) == Some(open.closer) && !case.scene.fits(&[open.closer; 2]) {
        diagnostic.remark("remove this");
        return Some(());
    }
    diagnostic.remark(format!("replace this with {}", case.mention(open.closer)));
    label_opener(case, diagnostic);
    Some(())
}

/// Something is still open at a distant error, and the indentation shows where it should have ended.
pub(super) fn left_open(case: &Case<'_>, diagnostic: &mut Diagnostic<'_>) -> Option<()> {
    let (scene, source) = (case.scene, case.source);
    let (mut open, mut opener) = innermost(case)?;
    let (found, at) = (case.found?, case.range.start);
    let is_closing = case.is_at_end() || scene.is_closer(found);
    // The error's line may have opened brackets of its own.
    while !is_closing && source.on_one_line(opener.start, at) {
        open = open_bracket_from(scene, open.depth - 1)?;
        opener = Some(source.clamp(scene.range(open.depth))).filter(|it| !it.is_empty())?;
    }
    (case.is_at_end() || at.checked_sub(opener.start)? <= FARTHEST).then_some(())?;
    let pair = pair(scene, open)?;
    if !is_closing {
        // Any other token is a sign only if its line has left the brackets, and no closer follows.
        let has_left = columns(source.line_before(at)) <= columns(source.line_before(opener.start));
        let separates =
            |it| case.expected.role(it) == Some(Role::Separator) && scene.fits(&[it, found]);
        let lacks_separator = !source.starts_line(at) && case.expected.terminals().any(separates);
        let rest = source.get(at - source.line_before(at).len()..at.saturating_add(AHEAD));
        let is_plausible = has_left && !lacks_separator && !pair.is_closed_in(rest);
        (is_plausible && scene.keyword(open.closer).is_none() && may_go_on(case, open))
            .then_some(())?;
    }
    let culprit = indentation::find(source, &pair, opener.start, at + source.line_after(at).len())?;
    let (typed, closer) = (quoted(source.get(culprit.opener.clone())), case.mention(open.closer));
    let (end, remark) =
        (culprit.end, format!("the indentation suggests that {closer} is missing here"));
    if case.is_at_end() && end != at {
        diagnostic.remark("the input ends here");
    }
    if culprit.opener.start != opener.start {
        diagnostic.labels.push(Label::new(opener, "opened here"));
    }
    diagnostic
        .labels
        .push(Label::new(culprit.opener, format!("this {typed} is probably not closed")));
    diagnostic.labels.push(Label::new(end..end, remark));
    Some(())
}

/// Whether anything could follow the closer, if that came now.
fn may_go_on(case: &Case<'_>, open: Open) -> bool {
    let scene = case.scene;
    !scene.fits(&[open.closer])
        || scene.table.declared_terminals().any(|next| scene.fits(&[open.closer, next]))
}

/// The words of the constructs that end with this closer.
fn pair<'a>(scene: Scene<'a>, open: Open) -> Option<Pair<'a>> {
    let closer = scene.literal(open.closer)?;
    let first = scene.literal(scene.terminal(open.depth)?)?;
    let mut pair = Pair { openers: Vec::from([first]), middles: Vec::new(), closer };
    if scene.keyword(open.closer).is_none() {
        return Some(pair);
    }
    let keyword = |symbol: &Symbol| scene.keyword(as_terminal(*symbol)?);
    let closed =
        scene.productions().filter(|(_, all)| all.contains(&Symbol::Terminal(open.closer)));
    for (rule, symbols) in closed {
        match keyword(&symbols[0]) {
            Some(opener) => pair.openers.push(opener),
            None => pair.openers.extend(scene.productions().filter_map(|(_, outer)| {
                let at = outer.iter().position(|&symbol| symbol == Symbol::Rule(rule))?;
                outer[..at].iter().rev().find_map(keyword)
            })),
        }
        for &symbol in &symbols[1..] {
            match symbol {
                Symbol::Terminal(terminal) => pair.middles.extend(scene.keyword(terminal)),
                // An optional part such as `("else" block)?` starts with a keyword of its own.
                Symbol::Rule(part) => {
                    if let [only] = scene.first(part)[..] {
                        pair.middles.extend(scene.keyword(only));
                    }
                }
            }
        }
    }
    Some(pair)
}
