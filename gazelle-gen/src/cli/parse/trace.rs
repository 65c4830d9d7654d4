//! `--trace`: the stack, the input and the action of each step, up to the first error.

use std::io::{self, Write};

use gazelle_gen::grammar::Symbol;
use gazelle_runtime::dynamic::Event;

use super::{Input, Runner};

const STACK_WIDTH: usize = 40;
const INPUT_WIDTH: usize = 24;

struct Trace<'a> {
    out: &'a mut dyn Write,
    runner: &'a Runner<'a>,
    stack: Vec<Symbol>,
    /// The tokens that have not been shifted.
    rest: &'a [Input<'a>],
}

pub(super) fn write(out: &mut dyn Write, runner: &Runner<'_>, text: &str) -> io::Result<()> {
    let (inputs, lexed) = inputs(runner, text);
    let mut parser = runner.event_parser();
    writeln!(out, "{:STACK_WIDTH$}  {:INPUT_WIDTH$}  action", "stack", "input")?;
    let mut trace = Trace { out, runner, stack: Vec::new(), rest: &inputs };
    for Input { lexeme, token } in &inputs {
        let terminal = if runner.args.tokens { lexeme.kind } else { parser.reading(lexeme.kind) };
        match parser.push(token.unwrap_or_else(|| runner.token(terminal, lexeme.text))) {
            // Only a token that is held back in a fork has no events.
            Ok([]) => {
                trace.line(&format!("hold {}", runner.grammar.show(Symbol::Terminal(terminal))))?;
            }
            Ok(events) => trace.play(events)?,
            Err(_) => return trace.line("refuse"),
        }
    }
    match parser.finish() {
        Ok(events) if lexed => trace.play(events).and_then(|()| trace.line("accept")),
        _ => trace.line("refuse"),
    }
}

/// The tokens up to the first text that does not lex, and whether there is no such text. Contextual
/// terminals depend on the parser, so one is run beside the lexer for as long as it takes the tokens.
fn inputs<'t>(runner: &'t Runner<'_>, text: &'t str) -> (Vec<Input<'t>>, bool) {
    let mut lexed = true;
    let (mut lexer, mut is_refused) = (runner.language.lexer(text), false);
    let mut parser = runner.event_parser();
    let mut from_text = std::iter::from_fn(|| {
        let next = if is_refused { lexer.next() } else { parser.next_lexeme(&mut lexer) }?;
        if let Some(lexeme) = next.as_ref().ok().filter(|_| !is_refused) {
            is_refused =
                parser.push(runner.token(parser.reading(lexeme.kind), lexeme.text)).is_err();
        }
        Some(next.map(|lexeme| Input { lexeme, token: None }))
    });
    let all: &mut dyn Iterator<Item = _> =
        if runner.args.tokens { &mut runner.inputs(text) } else { &mut from_text };
    let inputs = all.map_while(|input| input.inspect_err(|_| lexed = false).ok()).collect();
    (inputs, lexed)
}

impl Trace<'_> {
    fn play(&mut self, events: &[Event]) -> io::Result<()> {
        let grammar = self.runner.grammar;
        for event in events {
            match *event {
                Event::Shift { terminal, .. } => {
                    self.line(&format!("shift {}", grammar.show(Symbol::Terminal(terminal))))?;
                    self.stack.push(Symbol::Terminal(terminal));
                    self.rest = &self.rest[1..];
                }
                Event::Reduce { production, length, .. } => {
                    self.line(&format!("reduce {}", grammar.show_production(production, None)))?;
                    self.stack.truncate(self.stack.len() - length);
                    self.stack.push(Symbol::Rule(grammar.productions()[production].rule));
                }
            }
        }
        Ok(())
    }

    fn line(&mut self, action: &str) -> io::Result<()> {
        let grammar = self.runner.grammar;
        let mut stack =
            fitting(self.stack.iter().rev().map(|&symbol| grammar.show(symbol)), STACK_WIDTH);
        stack.reverse();
        let input = fitting(
            self.rest
                .iter()
                .map(|input| grammar.show(Symbol::Terminal(input.lexeme.kind)))
                .chain(["$"]),
            INPUT_WIDTH,
        );
        writeln!(
            self.out,
            "{:STACK_WIDTH$}  {:INPUT_WIDTH$}  {action}",
            stack.join(" "),
            input.join(" ")
        )
    }
}

/// The first word and as many more as fit, with `…` for the rest.
fn fitting<'a>(words: impl Iterator<Item = &'a str>, width: usize) -> Vec<&'a str> {
    let (mut kept, mut used) = (Vec::new(), 1);
    for word in words {
        used += word.chars().count() + 1;
        if used > width && !kept.is_empty() {
            kept.push("…");
            break;
        }
        kept.push(word);
    }
    kept
}
