//! The lexer's fast path, as code.
//!
//! A loop over a table takes a dependent load for each byte, and its one branch cannot be predicted.
//! Code takes neither, and lexes JSON in well under half the time. It only has to be right where it
//! gives an answer: for anything unusual it returns `Scan::Unsure`, and the runtime uses the tables.
//!
//! `keywords` takes the keywords out of the DFA, `graph` picks the states that are worth code, and
//! `states` writes them.

mod bytes;
mod graph;
mod keywords;
mod states;

use std::fmt::Write;

use gazelle_runtime::format2::Match;

use super::layout::{filled, indented};
use super::names::Names;
use crate::grammar::names::snake;
use crate::lexer::LexerDfa;
use bytes::{ByteSet, string_literal};
use graph::{Graph, HotId, Target};
use keywords::Keyword;
use states::Writer;

/// The type `Patterns`, with its implementation of the runtime's trait and all that this calls.
pub(super) fn items(lexer: &LexerDfa, names: &Names<'_>) -> String {
    let keywords = keywords::find(lexer);
    let mut graph = Graph::new(lexer, &keywords.shadowed);
    let blanks = take_blanks(&mut graph);
    let mut writer = Writer::new(&graph, names);

    let mut methods = String::new();
    if let Some(blanks) = blanks {
        // Most runs of blanks are empty or one byte long, so reading whole words would not pay.
        let run = indented(&writer.run_by_bytes(blanks, "at"));
        _ = write!(
            methods,
            "\n#[inline(always)]\nfn blanks(text: &[u8], at: usize) -> usize {{\n{run}}}\n"
        );
    }
    let (mut scan, mut functions) = (writer.body(HotId::START), String::new());
    let parameters =
        if scan.contains("text") { "text: &[u8], at: usize" } else { "_text: &[u8], _at: usize" };
    if !keywords.list.is_empty() {
        _ = write!(
            functions,
            "\n/// The match at `at`, with keywords read as other words.\n#[inline(always)]\n\
             fn first_byte({parameters}) -> Scan<Kind> {{\n{}}}\n",
            indented(&scan)
        );
        let mut arms = String::new();
        for same_word in keywords.list.chunk_by(|a, b| a.word == b.word) {
            let word = &names.terminal(same_word[0].word).variant;
            let name = format!("{}_or_keyword", snake(&word.to_string()).trim_matches('_'));
            _ = writeln!(
                arms,
                "Scan::Token(Kind::{word}, end) => Scan::Token({name}(&text[at..end]), end),"
            );
            functions += &keyword_function(&name, same_word, names);
        }
        scan =
            format!("match first_byte(text, at) {{\n{}}}", indented(&(arms + "other => other,")));
    }
    let parameters = if keywords.list.is_empty() { parameters } else { "text: &[u8], at: usize" };
    _ = write!(
        methods,
        "\n#[inline(always)]\nfn scan({parameters}) -> Scan<Kind> {{\n{}}}\n",
        indented(&scan)
    );

    writer.functions.sort();
    functions.extend(writer.functions.iter().map(|(_, function)| format!("\n{function}")));
    format!(
        "
/// The lexer: its tables, and code for the tokens that are simple. The code gives `Scan::Unsure`
/// wherever the tables have to decide.
#[derive(Clone, Copy, Debug)]
pub struct Patterns;

pub type Dfa = format2::Dfa<Patterns>;

impl format2::Patterns for Patterns {{
    type Kind = Kind;
    const TABLES: &LexerTables = &LEXER;
{}}}
{functions}{}",
        indented(&methods),
        byte_sets(&writer.sets)
    )
}

/// The bytes of white space, if any run of them is skipped and nothing else starts with one. Their
/// edge is taken out of the graph. Passing over them before the `match` on the first byte saves a
/// jump that is hard to predict.
fn take_blanks(graph: &mut Graph) -> Option<ByteSet> {
    let is_blank = |&(bytes, target): &(_, Target)| {
        let Target::Hot(id) = target else { return false };
        let state = &graph.states[id];
        state.matched == Match::Skip
            && state.beyond.is_none()
            && (state.edges.is_empty() || state.edges == [(bytes, target)])
    };
    let index = graph.states[HotId::START].edges.iter().position(is_blank)?;
    Some(ByteSet { ascii: graph.states[HotId::START].edges.remove(index).0, beyond: false })
}

fn keyword_function(name: &str, keywords: &[Keyword], names: &Names<'_>) -> String {
    let variant = |terminal| &names.terminal(terminal).variant;
    let mut body = format!("Kind::{}", variant(keywords[0].word));
    for ignores_case in [true, false] {
        let is_wanted =
            |keyword: &&Keyword| keyword.spelling.ignores_case.unwrap_or(false) == ignores_case;
        let wanted = || keywords.iter().filter(is_wanted);
        let Some(longest) = wanted().map(|keyword| keyword.spelling.text.len()).max() else {
            continue;
        };
        let mut arms = String::new();
        for Keyword { spelling, terminal, .. } in wanted() {
            _ = writeln!(
                arms,
                "{} => Kind::{},",
                string_literal(&spelling.text),
                variant(*terminal)
            );
        }
        let subject = if ignores_case {
            format!("format2::lowercase(word, &mut [0; {longest}])")
        } else {
            "word".into()
        };
        body = format!("match {subject} {{\n{}}}", indented(&format!("{arms}_ => {body},")));
    }
    format!(
        "\n/// The terminal of a whole word.\n#[inline]\nfn {name}(word: &[u8]) -> Kind {{\n{}}}\n",
        indented(&body)
    )
}

fn byte_sets(sets: &[ByteSet]) -> String {
    if sets.is_empty() {
        return String::new();
    }
    let bits =
        |byte| (0..).zip(sets).map(|(bit, set)| u8::from(set.contains(byte)) << bit).sum::<u8>();
    let mut text = String::from(
        "
#[inline(always)]
fn is_in_set(byte: u8, set: u8) -> bool {
    BYTE_SETS[usize::from(byte)] & (1 << set) != 0
}

/// For each byte, a bit for each set of bytes that holds it.
static BYTE_SETS: [u8; 256] = [
",
    );
    text += &filled((0..=u8::MAX).map(bits), 4);
    text + "];\n"
}
