//! Putting the code of `reduce.rs` on fewer lines.
//!
//! prettyplease breaks lines at 89 columns, and an arm starts at the 16th. With the long names of a
//! real grammar, that spreads most short statements over several lines.

use super::layout::WIDE;

/// `text`, as prettyplease wrote it, with each statement that fits in [`WIDE`] columns on one line.
pub(super) fn rejoin(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for line in text.lines() {
        lines.push(line.into());
        // One join can make another possible.
        while let Some((count, joined)) = [call, short_arm, build, empty_stacks]
            .iter()
            .find_map(|join| join(&lines).filter(|(_, joined)| joined.len() <= WIDE))
        {
            lines.truncate(lines.len() - count);
            lines.push(joined);
        }
    }
    lines.join("\n") + "\n"
}

// Each of these looks at the last lines. It returns how many of them to replace, and with what.

/// A call with an argument on each line.
fn call(lines: &[String]) -> Option<(usize, String)> {
    let (last, before) = lines.split_last()?;
    let end = last.trim_start().strip_prefix(')')?;
    let count = before.iter().rev().take_while(|line| line.ends_with(',')).count();
    let [start, arguments @ ..] = &before[before.len().checked_sub(count + 1)?..] else {
        return None;
    };
    let is_its_start = start.ends_with('(') && indentation(start) == indentation(last);
    let arguments: Vec<&str> = arguments.iter().map(|line| line[..line.len() - 1].trim()).collect();
    is_its_start.then(|| (count + 2, format!("{start}{}){end}", arguments.join(", "))))
}

/// An arm whose block is one expression.
fn short_arm(lines: &[String]) -> Option<(usize, String)> {
    let [start, value, end] = lines.last_chunk()?;
    let pattern = start.strip_suffix(" => {")?;
    (end.trim_start() == "}" && value.ends_with(')'))
        .then(|| (3, format!("{pattern} => {},", value.trim_start())))
}

/// A node that is made on one line and built on the next.
fn build(lines: &[String]) -> Option<(usize, String)> {
    let [first, second] = lines.last_chunk()?;
    let node = first.trim_start().strip_prefix("let node = ")?.strip_suffix(';')?;
    let (before, after) = second.split_once("step.build(node,")?;
    Some((2, format!("{before}step.build({node},{after}")))
}

/// Two lines of the list in `Values::new`.
fn empty_stacks(lines: &[String]) -> Option<(usize, String)> {
    let [first, second] = lines.last_chunk()?;
    let are_both = [first, second].iter().all(|line| line.ends_with(": Stack::EMPTY,"));
    are_both.then(|| (2, format!("{first} {}", second.trim_start())))
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}
