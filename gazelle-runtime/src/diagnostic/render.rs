//! A diagnostic as text, laid out as rustc's are.

use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

use super::Diagnostic;
use super::source::{Source, TAB};
use crate::error::{visible, width};

/// The most characters that are shown before the first label of an excerpt, and after the last.
const MARGIN: usize = 70;
/// Labels on one line that are more bytes apart than this get an excerpt each.
const SPREAD: usize = 120;
const CUT: &str = "...";

/// A label whose range lies in the text.
struct Mark<'a> {
    range: Range<usize>,
    message: &'a str,
    is_primary: bool,
}

pub(super) fn render(diagnostic: &Diagnostic<'_>, name: &str) -> String {
    let source = Source(diagnostic.text);
    let mut marks: Vec<Mark<'_>> = (diagnostic.labels.iter().enumerate())
        .map(|(index, label)| Mark {
            range: source.clamp(label.range.clone()),
            message: &label.message,
            is_primary: index == 0,
        })
        .collect();
    marks.sort_by_key(|mark| (mark.range.start, mark.is_primary));
    let are_close = |a: &Mark<'_>, b: &Mark<'_>| {
        b.range.start - a.range.start <= SPREAD && source.on_one_line(a.range.start, b.range.start)
    };
    let line_of = |marks: &[Mark<'_>]| diagnostic.landmarks.line(source.0, marks[0].range.start);
    let excerpts: Vec<_> = marks.chunk_by(are_close).map(|marks| (line_of(marks), marks)).collect();

    let digits = excerpts.iter().map(|(line, _)| format!("{line}").len()).max().unwrap_or(1);
    let (margin, at) = (" ".repeat(digits), diagnostic.location());
    let mut lines = Vec::from([
        format!("error: {}", shown(&diagnostic.title)),
        format!("{margin}--> {}:{}:{}", shown(name), at.line, at.column),
        format!("{margin} |"),
    ]);
    for (index, &(line, marks)) in excerpts.iter().enumerate() {
        if index > 0 && line.saturating_sub(excerpts[index - 1].0) > 1 {
            lines.push(CUT.into());
        }
        let (code, under) = excerpt(source, marks);
        lines.push(format!("{line:>digits$} | {code}"));
        lines.extend(under.iter().map(|row| format!("{margin} | {row}")));
    }
    lines.extend(diagnostic.help.first().map(|_| format!("{margin} |")));
    lines.extend(diagnostic.help.iter().map(|help| format!("{margin} = help: {}", shown(help))));
    lines.iter().map(|line| line.trim_end()).collect::<Vec<_>>().join("\n")
}

fn shown(text: &str) -> String {
    visible(text).replace('\t', &" ".repeat(TAB))
}

/// The part of a line around `marks`, which are in order, and the rows that go under it.
fn excerpt(source: Source<'_>, marks: &[Mark<'_>]) -> (String, Vec<String>) {
    let (first, last) = (marks[0].range.start, marks[marks.len() - 1].range.start);
    let (before, after) = (source.line_before(first), source.line_after(last));
    let back: usize = before.chars().rev().take(MARGIN).map(char::len_utf8).sum();
    let on: usize = after.chars().take(MARGIN).map(char::len_utf8).sum();
    let (start, end) = (first - back, last + on);
    let cut = |is_cut| if is_cut { CUT } else { "" };
    let (left, right) = (cut(back < before.len()), cut(on < after.len()));
    let code = format!("{left}{}{right}", shown(source.get(start..end)));

    let column = |at: usize| left.len() + width(&shown(source.get(start..at.min(end))));
    let starts: Vec<usize> = marks.iter().map(|mark| column(mark.range.start)).collect();
    let mut underline = Vec::new();
    for (mark, &from) in marks.iter().zip(&starts) {
        let to = column(mark.range.end).max(from + 1);
        underline.resize(underline.len().max(to), ' ');
        for cell in underline[from..to].iter_mut().filter(|cell| **cell != '^') {
            *cell = if mark.is_primary { '^' } else { '-' };
        }
    }

    // The last remark follows the underline. The others hang below it, each from a bar.
    let underline: String = underline.into_iter().collect();
    let mut rows = Vec::from([format!("{underline} {}", shown(marks[marks.len() - 1].message))]);
    let mut hanging: Vec<(usize, &str)> = starts
        .iter()
        .zip(&marks[..marks.len() - 1])
        .map(|(&at, mark)| (at, mark.message))
        .collect();
    hanging.retain(|(_, message)| !message.is_empty());
    let bars = |hanging: &[(usize, &str)], length: usize| -> String {
        (0..length).map(|at| if hanging.iter().any(|it| it.0 == at) { '|' } else { ' ' }).collect()
    };
    rows.extend(hanging.last().map(|&(at, _)| bars(&hanging, at + 1)));
    while let Some((at, message)) = hanging.pop() {
        rows.push(bars(&hanging, at) + &shown(message));
    }
    (code, rows)
}
