//! The lexer's fast path, as code.
//!
//! A loop over a table takes a dependent load for each byte, and its one branch cannot be predicted.
//! Code takes neither, and lexes JSON in well under half the time. It only has to be right where it
//! gives an answer: for anything unusual it returns `Scan::Unsure`, and the runtime uses the tables.
//!
//! `keywords` takes the keywords out of the DFA, `graph` picks the states that are worth code, and
//! `states` writes them. `modes` and `outcomes` add what a modal lexer needs.

mod bytes;
mod graph;
mod keywords;
mod modes;
mod outcomes;
mod states;

use std::fmt::Write;

use gazelle_runtime::dynamic::LoadedRules;

use super::layout::{filled, indented};
use super::names::Names;
use crate::grammar::names::Numbering;
use crate::lexer::LexerDfa;
use bytes::{ByteSet, string_literal};
use graph::{Graph, HotId};
use keywords::Keyword;
use outcomes::Outcomes;
pub(super) use outcomes::names_slices;
use states::Writer;

/// The type `Patterns`, with its implementation of the runtime's trait and all that this calls.
/// A modal lexer has `rules`.
pub(super) fn items(lexer: &LexerDfa, rules: Option<&LoadedRules>, names: &Names<'_>) -> String {
    let mut starts = Vec::new();
    let mut number = |start| {
        starts.extend((!starts.contains(&start)).then_some(start));
        HotId::new(starts.iter().position(|&known| known == start).unwrap_or_default())
    };
    let declared = lexer.mode_starts().take(names.grammar.lexicon.modes.len());
    let modes: Vec<[HotId; 2]> = declared.map(|pair| pair.map(&mut number)).collect();
    let keywords = keywords::find(lexer, &starts);
    let errors = rules.map_or_else(Vec::new, outcomes::errors);
    let graph = Graph::new(lexer, &starts, &keywords.shadowed, &errors);
    let outcomes = Outcomes::new(names, rules);
    let (methods, functions, sets) = match rules {
        None => plain_scanner(graph, &keywords.lists[0], &outcomes),
        Some(_) => modes::scanner(names.grammar, (graph, &keywords), &modes, &outcomes),
    };
    format!(
        "
/// The lexer: its tables, and code for the tokens that are simple. The code gives `Scan::Unsure`
/// wherever the tables have to decide.
#[derive(Clone, Copy, Debug)]
pub struct Patterns;

/// The lexer, in the form that the runtime runs.
pub type Dfa = format2::Dfa<Patterns>;

impl format2::Patterns for Patterns {{
    type Kind = Kind;
    const TABLES: &LexerTables = &LEXER;
{}}}
{functions}{}{}",
        indented(&methods),
        byte_sets(&sets),
        rules.map_or_else(String::new, |rules| outcomes.rules(rules))
    )
}

/// The methods of `Patterns`, the functions that they call, and the sets of bytes that those test.
fn plain_scanner(
    mut graph: Graph,
    keywords: &[Keyword],
    outcomes: &Outcomes,
) -> (String, String, Vec<ByteSet>) {
    let blanks = graph.take_blanks(HotId::START);
    let mut writer = Writer::new(&graph, outcomes);
    let mut methods = String::new();
    if let Some(blanks) = blanks {
        let run = indented(&writer.blanks(blanks));
        _ = write!(
            methods,
            "\n#[inline(always)]\nfn blanks(text: &[u8], at: usize) -> usize {{\n{run}}}\n"
        );
    }
    let (mut scan, mut functions) = (writer.body(HotId::START), String::new());
    if !keywords.is_empty() {
        _ = write!(
            functions,
            "\n/// The match at `at`, before keywords are told from other words.\n#[inline(always)]\n\
             fn first_byte({}) -> Scan<Kind> {{\n{}}}\n",
            parameters(&scan),
            indented(&scan)
        );
        let mut lookups = Lookups::default();
        scan = lookups.around("first_byte(text, at)", keywords, outcomes);
        functions += &lookups.functions;
    }
    _ = write!(
        methods,
        "\n#[inline(always)]\nfn scan({}) -> Scan<Kind> {{\n{}}}\n",
        parameters(&scan),
        indented(&scan)
    );
    (methods, functions + &writer.finished_functions(), writer.sets)
}

/// The parameters of a function with this `body`.
fn parameters(body: &str) -> &'static str {
    if body.contains("text") { "text: &[u8], at: usize" } else { "_text: &[u8], _at: usize" }
}

/// The functions that look words up. Modes that have the same keywords share one.
#[derive(Default)]
struct Lookups {
    known: Vec<(Vec<Keyword>, String)>,
    taken_names: Numbering,
    functions: String,
}

impl Lookups {
    /// The expression `scan`, with the words that it finds looked up among `keywords`.
    fn around(&mut self, scan: &str, keywords: &[Keyword], outcomes: &Outcomes) -> String {
        let mut arms = String::new();
        for same_word in keywords.chunk_by(|a, b| a.word == b.word) {
            let (word, name) =
                (outcomes.value(same_word[0].word), self.function(same_word, outcomes));
            _ = writeln!(
                arms,
                "Scan::Token({word}, end) => Scan::Token({name}(&text[at..end]), end),"
            );
        }
        if arms.is_empty() {
            return scan.into();
        }
        format!("match {scan} {{\n{}}}", indented(&(arms + "other => other,")))
    }

    fn function(&mut self, keywords: &[Keyword], outcomes: &Outcomes) -> String {
        if let Some((_, name)) = self.known.iter().find(|known| known.0 == keywords) {
            return name.clone();
        }
        let name =
            self.taken_names.unique(&format!("{}_or_keyword", outcomes.word(keywords[0].word)));
        self.functions += &keyword_function(&name, keywords, outcomes);
        self.known.push((keywords.into(), name.clone()));
        name
    }
}

fn keyword_function(name: &str, keywords: &[Keyword], outcomes: &Outcomes) -> String {
    let mut body = outcomes.value(keywords[0].word).to_string();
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
                "{} => {},",
                string_literal(&spelling.text),
                outcomes.value(*terminal)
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
        "\n/// The keyword that `word` spells, or else the terminal for any other such word.\n#[inline]\nfn {name}(word: &[u8]) -> {} {{\n{}}}\n",
        outcomes.type_name,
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
