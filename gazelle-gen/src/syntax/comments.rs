//! The `//` comments of a grammar, which lie in the gaps between its tokens.

use super::scanner;
use crate::diagnostic::Span;

/// The text after each `//`, with the token that the comment is about. That is the token before it
/// if the two share a line, and otherwise the token after it.
pub(crate) fn line_comments(text: &str) -> impl Iterator<Item = (Span, Span)> {
    let mut previous: Option<Span> = None;
    scanner::tokens(text).flat_map(move |token| {
        let before = previous.replace(token.span);
        let gap = before.map_or(0, |span| span.range().end)..token.span.range().start;
        let line_end = text[gap.clone()].find('\n').map_or(gap.end, |length| gap.start + length);
        let (mut at, mut comments) = (gap.start, Vec::new());
        // A gap holds only white space and comments, so its next slash opens a comment.
        while let Some(distance) = text[at..gap.end].find('/') {
            let start = at + distance + 2;
            let rest = &text[start..gap.end];
            if text[..start].ends_with('*') {
                at = rest.find("*/").map_or(gap.end, |length| start + length + 2);
            } else {
                at = rest.find('\n').map_or(gap.end, |length| start + length);
                let subject = before.filter(|_| start <= line_end).unwrap_or(token.span);
                comments.push((Span::new(start..at), subject));
            }
        }
        comments
    })
}
