//! From tokens to text that a person would have typed.

use proc_macro2::TokenStream;

/// The width of lists that are wrapped.
const WIDTH: usize = 100;
/// The width of the files that are seldom read, and would otherwise be very long.
pub(super) const WIDE: usize = 120;

/// Formats items, with the blank lines that prettyplease leaves out.
pub(super) fn pretty(items: TokenStream) -> String {
    let file =
        syn::parse2(items).expect("the emitter writes valid items, and users' names are checked");
    let text = prettyplease::unparse(&file);
    let mut spaced = String::with_capacity(text.len() + text.len() / 32);
    let mut previous = "";
    for line in text.lines() {
        if starts_new_item(previous, line) {
            spaced.push('\n');
        }
        spaced += line;
        spaced.push('\n');
        previous = line;
    }
    spaced
}

fn starts_new_item(previous: &str, line: &str) -> bool {
    if !previous.ends_with([';', '}']) || previous.trim_start().starts_with("///") {
        return false;
    }
    match line.strip_prefix("    ") {
        None => !line.starts_with('}'),
        Some(member) => ["///", "#[", "fn ", "pub "].iter().any(|start| member.starts_with(start)),
    }
}

pub(super) fn indented(text: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") })
        .collect()
}

/// `items`, each with a comma, on lines that are indented by `indent` and filled.
pub(super) fn filled<T: std::fmt::Display>(
    items: impl IntoIterator<Item = T>,
    indent: usize,
) -> String {
    filled_to(WIDTH, items, indent)
}

/// The same, with lines of up to `width` columns.
pub(super) fn filled_to<T: std::fmt::Display>(
    width: usize,
    items: impl IntoIterator<Item = T>,
    indent: usize,
) -> String {
    use std::fmt::Write;

    let (mut text, mut item_text) = (String::new(), String::new());
    let mut line_start = 0;
    for item in items {
        item_text.clear();
        _ = write!(item_text, "{item},");
        if text.is_empty() || text.len() - line_start + 1 + item_text.len() > width {
            text.extend((!text.is_empty()).then_some('\n'));
            line_start = text.len();
            text.extend(std::iter::repeat_n(' ', indent));
        } else {
            text.push(' ');
        }
        text += &item_text;
    }
    text.extend((!text.is_empty()).then_some('\n'));
    text
}

/// `use` declarations for these paths, one for each module, as rustfmt would group them.
pub(super) fn imports<'a>(paths: impl IntoIterator<Item = &'a str>) -> String {
    let mut paths: Vec<(&str, &str)> =
        paths.into_iter().filter_map(|path| path.rsplit_once("::")).collect();
    paths
        .sort_by_key(|&(module, name)| (module.starts_with("super"), module, name != "self", name));
    paths.dedup();
    let mut text = String::new();
    for same_crate in paths.chunk_by(|a, b| a.0.split("::").next() == b.0.split("::").next()) {
        text.extend((!text.is_empty()).then_some('\n'));
        for same in same_crate.chunk_by(|a, b| a.0 == b.0) {
            let names: Vec<&str> = same.iter().map(|&(_, name)| name).collect();
            let line = format!("use {}::{{{}}};\n", same[0].0, names.join(", "));
            text += &match names[..] {
                [only] => format!("use {}::{only};\n", same[0].0),
                _ if line.len() <= WIDTH => line,
                _ => format!("use {}::{{\n{}}};\n", same[0].0, filled(names, 4)),
            };
        }
    }
    text
}
