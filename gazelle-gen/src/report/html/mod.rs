//! The report as one page.
//!
//! Rules, terminals and conflicts are plain HTML and SVG. States and sets would be most of a large
//! grammar's page, so they are compact `data`, from which the script shows one at a time.

mod data;
mod diagram;
mod tree;

use std::fmt::{self, Result, Write};

use super::Report;
use super::sizes::{self, Purpose};
use crate::explain::Explanation;
use crate::grammar::{Grammar, Rule, RuleId, RuleKind, Symbol, TerminalId};
use crate::lr::{Conflict, StateId};

/// Conflicts beyond these are listed without trees.
const MOST_DRAWN: usize = 200;
/// A rule with more alternatives than this lists them only when asked.
const MOST_LISTED: usize = 12;

/// Text that stays text in an element or a quoted attribute.
struct Escaped<'t>(&'t str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> Result {
        self.0.chars().try_for_each(|character| match character {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            _ => f.write_char(character),
        })
    }
}

/// The `id` of the element that describes a symbol, if one does.
fn anchor(grammar: &Grammar, symbol: Symbol) -> Option<String> {
    match symbol {
        Symbol::Terminal(id) => {
            (id >= TerminalId::FIRST_DECLARED).then(|| format!("terminal-{}", grammar.name(symbol)))
        }
        Symbol::Rule(id) if grammar.rules[id].kind != RuleKind::Written => None,
        Symbol::Rule(_) if crate::syntax::is_name(grammar.name(symbol)) => {
            Some(format!("rule-{}", grammar.name(symbol)))
        }
        // A use of a template is named with brackets and literals.
        Symbol::Rule(id) => Some(format!("rule-{}", id.index())),
    }
}

fn symbol_link(grammar: &Grammar, symbol: Symbol) -> String {
    let shown = Escaped(grammar.show(symbol));
    anchor(grammar, symbol).map_or(shown.to_string(), |id| format!("<a href=\"#{id}\">{shown}</a>"))
}

fn state_link(state: StateId) -> String {
    format!("<a href=\"#state-{0}\">state {0}</a>", state.index())
}

/// A doc comment, with its paragraphs and its `code`.
fn docs(lines: &[String]) -> String {
    let mut html = String::new();
    for paragraph in lines.split(|line| line.trim().is_empty()).filter(|lines| !lines.is_empty()) {
        let text = Escaped(&paragraph.join("\n")).to_string();
        let mut rest = text.as_str();
        html += "<p class=\"doc\">";
        while let [before, code, after] = rest.splitn(3, '`').collect::<Vec<_>>()[..] {
            html += &format!("{before}<code>{code}</code>");
            rest = after;
        }
        html += &format!("{rest}</p>");
    }
    html
}

pub(super) fn write(report: &Report<'_>, out: &mut String) -> Result {
    let (name, style) = (Escaped(report.grammar.source.name()), include_str!("page.css"));
    let has_forks = !report.automaton.forks().is_empty();
    let forks_link = if has_forks { " <a href=\"#forks\">Forks</a>" } else { "" };
    writeln!(
        out,
        r##"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{name}</title>
<style>{style}</style>
</head>
<body>
<nav>
<input id="search" type="search" placeholder="Search (press /)" aria-label="Search rules, terminals and states">
<p><a href="#summary">Summary</a> <a href="#conflicts">Conflicts</a>{forks_link} <a href="#rules">Rules</a> <a href="#terminals">Terminals</a> <a href="#state-0">States</a></p>
<div id="results"></div>
</nav>
<main>
<h1 id="summary">{name}</h1>
<noscript><p>Search, sets and states need JavaScript.</p></noscript>"##
    )?;
    summary(report, out)?;
    conflicts(report, out)?;
    forks(report, out)?;
    writeln!(out, "<h2 id=\"rules\">Rules</h2>")?;
    for (id, written) in report.rules().filter(|(_, rule)| rule.kind == RuleKind::Written) {
        rule(report.grammar, id, written, out)?;
    }
    terminals(report.grammar, out)?;
    // No `<` is left, so nothing in the data can end its element.
    let data = data::json(report).replace('<', "\\u003c");
    writeln!(out, "</main>\n<aside id=\"state\" hidden></aside>")?;
    writeln!(out, "<script id=\"data\" type=\"application/json\">{data}</script>")?;
    writeln!(out, "<script>{}</script>\n</body>\n</html>", include_str!("page.js"))
}

fn summary(report: &Report<'_>, out: &mut String) -> Result {
    let grammar = report.grammar;
    writeln!(out, "{}<p>{}</p>\n<dl>", docs(&grammar.docs), report.show_counts())?;
    for (start, &state) in grammar.starts.iter().zip(report.automaton.starts()) {
        let rule = symbol_link(grammar, Symbol::Rule(start.rule));
        writeln!(out, "<dt>Start</dt><dd>{rule}, in {}</dd>", state_link(state))?;
    }
    writeln!(out, "<dt>Class</dt><dd>{}</dd>", report.show_class())?;
    if let Some((below, obstacle)) = report.class.below().zip(report.obstacle.as_ref()) {
        let (state, why) = (state_link(obstacle.state), report.show_obstacle(obstacle));
        writeln!(out, "<dt>Not {below}</dt><dd>with the items of {state}, {}</dd>", Escaped(&why))?;
    }
    let tables = sizes::tables(report.compiled);
    let totals = (Purpose::ALL.into_iter())
        .filter(|purpose| purpose.bytes(&tables) > 0)
        .map(|purpose| format!("{} bytes for {}", purpose.bytes(&tables), purpose.name()));
    writeln!(out, "<dt>Tables</dt><dd>{}</dd>\n</dl>", totals.collect::<Vec<_>>().join(", "))
}

fn conflicts(report: &Report<'_>, out: &mut String) -> Result {
    writeln!(out, "<h2 id=\"conflicts\">Conflicts</h2>")?;
    let settled =
        (report.automaton.states().iter()).filter(|(_, state)| !state.settlements.is_empty());
    let settled: Vec<String> = settled.map(|(id, _)| state_link(id)).collect();
    if report.automaton.conflicts().is_empty() {
        writeln!(out, "<p>None is unresolved.</p>")?;
    }
    if !settled.is_empty() {
        let (count, links) = (settled.len(), settled.join(", "));
        writeln!(
            out,
            "<details><summary>States that settle one ({count})</summary>{links}</details>"
        )?;
    }
    sections(report, report.automaton.conflicts(), &report.compiled.explain(), " <b>wins</b>", out)
}

fn forks(report: &Report<'_>, out: &mut String) -> Result {
    if report.automaton.forks().is_empty() {
        return Ok(());
    }
    writeln!(out, "<h2 id=\"forks\">Forks</h2>")?;
    writeln!(out, "<p>In these conflicts the parser tries every action.</p>")?;
    sections(report, report.automaton.forks(), &report.compiled.explain_forks(), "", out)
}

/// A section for each conflict, with its examples. `first_note` follows the first one's caption.
fn sections(
    report: &Report<'_>,
    conflicts: &[Conflict],
    explanations: &[Explanation],
    first_note: &str,
    out: &mut String,
) -> Result {
    for (index, (conflict, explanation)) in conflicts.iter().zip(explanations).enumerate() {
        let states = report.states_with(conflict);
        let terminal = symbol_link(report.grammar, Symbol::Terminal(conflict.terminal));
        let states: Vec<String> = states.into_iter().map(state_link).collect();
        let rivals = report.show_rivals(!conflict.shifts.is_empty(), &conflict.reductions);
        writeln!(out, "<section class=\"conflict\"><h3>{} on {terminal}</h3>", conflict.kind)?;
        writeln!(out, "<p>In {}: <code>{}</code></p>", states.join(", "), Escaped(&rivals))?;
        if index < MOST_DRAWN {
            let verdict = if explanation.ambiguous {
                "The grammar is ambiguous: this has two parses."
            } else {
                "No sentence with both parses was found. Here is an example for each action."
            };
            writeln!(out, "<p>{verdict}</p><div class=\"trees\">")?;
            for (rank, parse) in explanation.parses.iter().enumerate() {
                let action = parse.reduces.map_or("shift".into(), |id| report.show_reduction(id));
                let wins = if rank == 0 { first_note } else { "" };
                write!(
                    out,
                    "<figure><figcaption><code>{}</code>{wins}</figcaption>",
                    Escaped(&action)
                )?;
                tree::write(report.grammar, &parse.derivation, out)?;
                writeln!(out, "</figure>")?;
            }
            writeln!(out, "</div>")?;
        }
        writeln!(out, "</section>")?;
    }
    Ok(())
}

fn rule(grammar: &Grammar, id: RuleId, rule: &Rule, out: &mut String) -> Result {
    let anchor = anchor(grammar, Symbol::Rule(id)).unwrap_or_default();
    write!(out, "<section class=\"rule\" id=\"{anchor}\"><h3>{}", Escaped(&rule.name))?;
    for (_, tag) in [(rule.inline, "inline"), (rule.shared, "shared"), (rule.nullable, "nullable")]
        .iter()
        .filter(|tag| tag.0)
    {
        write!(out, " <small>{tag}</small>")?;
    }
    writeln!(out, "</h3>{}", docs(&rule.docs))?;
    diagram::write(grammar, rule, out)?;
    let open = if rule.alternatives.len() <= MOST_LISTED { " open" } else { "" };
    write!(out, "<details{open}><summary>Alternatives</summary><ul>")?;
    for alternative in rule.alternatives.iter().map(|&id| &grammar.alternatives[id]) {
        let link =
            |(position, &symbol)| alternative.show_prefix(position) + &symbol_link(grammar, symbol);
        let links: Vec<String> = alternative.symbols.iter().enumerate().map(link).collect();
        let symbols = if links.is_empty() { "_".into() } else { links.join(" ") };
        let (label, docs) = (Escaped(&alternative.label), docs(&alternative.docs));
        writeln!(out, "<li><code>{symbols} <i>=&gt; {label}</i></code>{docs}</li>")?;
    }
    writeln!(
        out,
        "</ul></details><details data-rule=\"{}\"><summary>FIRST, FOLLOW, users and states</summary></details></section>",
        id.index()
    )
}

fn terminals(grammar: &Grammar, out: &mut String) -> Result {
    writeln!(out, "<h2 id=\"terminals\">Terminals</h2>\n<table>")?;
    for (id, terminal) in grammar.declared_terminals() {
        let pattern = terminal.show_spellings().unwrap_or_default();
        let level = terminal.level.map(|level| &grammar.levels[level]);
        let level =
            level.map(|level| format!("{} {}", level.associativity.keyword(), level.number));
        let marks = [
            terminal.is_layout.then_some("layout"),
            terminal.is_contextual.then_some("contextual"),
            terminal.modifier.map(|it| it.keyword()),
        ];
        let marks: Vec<&str> = marks.into_iter().flatten().collect();
        let modifier = (!marks.is_empty()).then(|| marks.join(" "));
        writeln!(
            out,
            "<tr id=\"{}\"><th>{}</th><td><code>{}</code></td><td>{}</td><td>{}</td></tr>",
            anchor(grammar, Symbol::Terminal(id)).unwrap_or_default(),
            Escaped(&terminal.name),
            Escaped(&pattern),
            modifier.into_iter().chain(level).collect::<Vec<_>>().join(", "),
            docs(&terminal.docs),
        )?;
    }
    writeln!(out, "</table>")
}
