//! The scanner of a modal lexer, which has a function for each start of the DFA.
//!
//! The starts share the functions of all later states. A mode that extends another also shares most
//! of its first `match`, so it lists only the bytes on which it differs, and leaves the rest to its
//! *base*. That holds for the start of a line too, whose base is the start within a line.

use std::fmt::Write;

use super::bytes::ByteSet;
use super::graph::{Graph, HotId};
use super::keywords::Keywords;
use super::outcomes::Outcomes;
use super::states::Writer;
use super::{Lookups, parameters};
use crate::emit::layout::indented;
use crate::grammar::Grammar;
use crate::grammar::names::{Numbering, snake};
use crate::index::IndexVec;

/// The methods of `Patterns`, the functions that they call, and the sets of bytes that those test.
/// `modes` has each mode's start within a line and at the start of one.
pub(super) fn scanner(
    grammar: &Grammar,
    (mut graph, keywords): (Graph, &Keywords),
    modes: &[[HotId; 2]],
    outcomes: &Outcomes,
) -> (String, String, Vec<ByteSet>) {
    let mut names: IndexVec<HotId, String> = IndexVec::filled(keywords.lists.len(), String::new());
    let mut taken = Numbering::default();
    for (mode, starts) in grammar.lexicon.modes.values().zip(modes) {
        for (&start, suffix) in starts.iter().zip(["", "_at_line_start"]) {
            if names[start].is_empty() {
                let words = snake(&mode.name)
                    .split('_')
                    .filter(|it| !it.is_empty())
                    .collect::<Vec<_>>()
                    .join("_");
                names[start] = taken.unique(&(words + suffix));
            }
        }
    }
    let bases: Vec<Option<HotId>> = names.ids().map(|start| graph.best_base(start)).collect();
    // A run of blanks is several matches, and a line could start between two of them.
    let is_anchored = |start| modes.iter().any(|pair| pair[0] != pair[1] && pair.contains(&start));
    let blanks: IndexVec<HotId, Option<ByteSet>> = names
        .ids()
        .map(|start| if is_anchored(start) { None } else { graph.take_blanks(start) })
        .collect();
    // Later starts go first, so that each is compared with all the edges of its base.
    for (start, base) in names.ids().rev().zip(bases.iter().rev()) {
        base.iter()
            .for_each(|&base| graph.inherit(start, base, format!("inherited_{}", names[base])));
    }

    let mut writer = Writer::new(&graph, outcomes);
    let mut methods = String::from("const RULES: Option<&Rules<'static>> = Some(&LEXER_RULES);\n");
    if blanks.values().any(Option::is_some) {
        let mut run = |start: HotId| blanks[start].map_or("at".into(), |set| writer.blanks(set));
        let runs: Vec<[String; 2]> = modes.iter().map(|starts| starts.map(&mut run)).collect();
        methods += &by_mode("blanks_in", "usize", &runs);
    }
    let calls: Vec<[String; 2]> = modes
        .iter()
        .map(|starts| starts.map(|start| format!("scan_{}(text, at)", names[start])))
        .collect();
    methods += &by_mode("scan_in", "Scan<Outcome>", &calls);

    let (mut functions, mut lookups) = (String::new(), Lookups::default());
    let mut function = |about: &str, inline: &str, name: String, body: &str| {
        let (parameters, body) = (parameters(body), indented(body));
        _ = write!(
            functions,
            "\n/// {about}\n#[{inline}]\nfn {name}({parameters}) -> Scan<Outcome> {{\n{body}}}\n"
        );
    };
    for (start, name) in names.iter() {
        let (mut body, own) = (writer.body(start), &keywords.lists[start.index()]);
        let is_base = bases.contains(&Some(start));
        if is_base || !own.is_empty() {
            let (about, call) = (
                "The match at `at`, before keywords are told from other words.",
                format!("first_byte_{name}"),
            );
            function(about, "inline(always)", call.clone(), &body);
            body = format!("{call}(text, at)");
            if is_base {
                let about =
                    "The function above, as one shared copy for the scanners that build on it.";
                function(about, "inline(never)", format!("inherited_{name}"), &body);
            }
            body = lookups.around(&body, own, outcomes);
        }
        let inline = if start == HotId::START { "inline(always)" } else { "inline" };
        function(
            "The match at `at` in one mode, if it is a simple one.",
            inline,
            format!("scan_{name}"),
            &body,
        );
    }
    (methods, functions + &lookups.functions + &writer.finished_functions(), writer.sets)
}

/// A method that picks one of `choices` by the mode, and by whether a line starts.
fn by_mode(name: &str, result: &str, choices: &[[String; 2]]) -> String {
    let (mut arms, usual) = (String::new(), &choices[0][0]);
    for (index, [within, at_start]) in choices.iter().enumerate() {
        if at_start != within {
            _ = writeln!(arms, "{index} if format2::is_line_start(text, at) => {at_start},");
        }
        if within != usual {
            _ = writeln!(arms, "{index} => {within},");
        }
    }
    let (mode, body) = if arms.is_empty() {
        ("_mode", usual.clone())
    } else {
        ("mode", format!("match mode.index() {{\n{}}}", indented(&format!("{arms}_ => {usual},"))))
    };
    let (parameters, body) = (parameters(&body), indented(&body));
    format!(
        "\n#[inline(always)]\nfn {name}({mode}: ModeId, {parameters}) -> {result} {{\n{body}}}\n"
    )
}
