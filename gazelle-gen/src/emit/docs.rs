//! Doc comments. What a grammar's author wrote stays text: it makes no link, tag or test.

use proc_macro2::TokenStream;
use quote::quote;

/// The author's lines and then our `summary`, as attributes.
pub(super) fn attributes(written: &[String], summary: &str) -> TokenStream {
    let lines = lines(written, summary);
    quote!(#(#[doc = #lines])*)
}

/// Each line with the space that follows `///`.
pub(super) fn lines(written: &[String], summary: &str) -> Vec<String> {
    let mut lines = markdown(written);
    if !lines.is_empty() && !summary.is_empty() {
        lines.push(String::new());
    }
    lines.extend(summary.lines().map(String::from));
    lines.into_iter().map(|line| if line.is_empty() { line } else { format!(" {line}") }).collect()
}

/// `text` as inline code, whatever backticks it holds.
pub(super) fn code(text: &str) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, space) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{space}{}{space}{fence}", printable(text))
}

/// `text` on one line, with nothing that reorders or hides what a reviewer sees.
pub(crate) fn printable(text: &str) -> String {
    let mut printable = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => printable += "    ",
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                printable.extend(character.escape_unicode())
            }
            _ if character.is_control() => printable.extend(character.escape_unicode()),
            _ => printable.push(character),
        }
    }
    printable
}

/// Keeps emphasis, lists and code. Blocks of code become `text`, so that rustdoc runs none.
fn markdown(written: &[String]) -> Vec<String> {
    const FENCE: &str = "```";
    let mut lines = Vec::new();
    let mut in_block = false;
    // The indent that continues the list item above.
    let mut item_indent = 0;
    for line in written.iter().map(|line| printable(line)) {
        let text = line.trim();
        if text.starts_with(FENCE) || text.starts_with("~~~") {
            in_block = !in_block;
            item_indent = 0;
            lines.push(format!("{FENCE}{}", if in_block { "text" } else { "" }));
        } else if in_block {
            lines.push(line);
        } else if let Some((marker, item)) = list_item(text) {
            item_indent = marker.len() + 1;
            lines.push(format!("{marker} {}", escaped(item)).trim_end().into());
        } else if text.is_empty() {
            item_indent = 0;
            lines.push(String::new());
        } else {
            lines.push(format!("{:item_indent$}{}", "", escaped(text)));
        }
    }
    lines.extend(in_block.then(|| FENCE.into()));
    while lines.last().is_some_and(String::is_empty) {
        lines.pop();
    }
    lines
}

fn list_item(text: &str) -> Option<(&str, &str)> {
    let (marker, item) = text.split_once(' ')?;
    let is_number =
        marker.strip_suffix(['.', ')']).is_some_and(|digits| digits.parse::<u8>().is_ok());
    (is_number || ["-", "*", "+"].contains(&marker)).then_some((marker, item.trim_start()))
}

fn escaped(mut text: &str) -> String {
    let mut escaped = String::new();
    while let Some(character) = text.chars().next() {
        let mut length = character.len_utf8();
        if character == '`' {
            let fence = &text[..text.len() - text.trim_start_matches('`').len()];
            let closed = text[fence.len()..]
                .find(fence)
                .map(|inner| inner + 2 * fence.len())
                .filter(|&end| !text[end..].starts_with('`'));
            length = closed.unwrap_or(fence.len());
            escaped += &closed.map_or_else(|| "\\`".repeat(length), |end| text[..end].into());
        } else if text.starts_with("https://") || text.starts_with("http://") {
            let word = text.split([' ', '<', '>', '`']).next().unwrap_or(text);
            length = word.trim_end_matches(['.', ',', ';', ')']).len();
            escaped += &format!("<{}>", &text[..length]);
        } else {
            let opens_block = escaped.is_empty() && "~-+".contains(character);
            escaped.extend((opens_block || "\\[]<>".contains(character)).then_some('\\'));
            escaped.push(character);
        }
        text = &text[length..];
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::{code, markdown};

    fn converted(text: &str) -> String {
        markdown(&text.lines().map(String::from).collect::<Vec<_>>()).join("\n")
    }

    #[test]
    fn links_and_tags_become_text_and_code_stays_code() {
        assert_eq!(converted("a[0] <b> `c[1]` `"), r"a\[0\] \<b\> `c[1]` \`");
        assert_eq!(converted("see https://example.com/a."), "see <https://example.com/a>.");
    }

    #[test]
    fn no_block_becomes_a_test() {
        assert_eq!(converted("```rust\n  panic!()"), "```text\n  panic!()\n```");
        assert_eq!(converted("a\n\n      panic!()"), "a\n\npanic!()");
        assert_eq!(converted("- ```\nmore"), "- \\`\\`\\`\n  more");
    }

    #[test]
    fn backticks_and_overrides_cannot_leave_inline_code() {
        assert_eq!(code("'`' \u{202e}"), "`` '`' \\u{202e} ``");
    }
}
