//! Grammars that fork, against references that know nothing of graphs of stacks.

mod compiled;
mod corpus;
mod featured;
mod growth;
mod marks;
mod naive;
mod random;
mod tools;

use gazelle_runtime::ParseError;
use gazelle_runtime::dynamic::{Event, EventParser, Language, Start, Token};

/// The events of a whole parse.
fn events(parser: &mut EventParser<'_>, tokens: &[Token]) -> Result<Vec<Event>, ParseError> {
    let mut events = Vec::new();
    for &token in tokens {
        events.extend_from_slice(parser.push(token)?);
    }
    events.extend_from_slice(parser.finish()?);
    Ok(events)
}

/// The number of parses of `tokens`, and the events of the one with this number.
fn numbered(language: &Language, tokens: &[Token], number: u64) -> Option<(u64, Vec<Event>)> {
    let mut parser = language.event_parser(Start::default());
    parser.select_parse(number);
    let events = events(&mut parser, tokens).ok()?;
    Some((parser.parse_count(), events))
}

/// The tokens of the terminals with these names.
fn tokens(language: &Language, names: &str) -> Vec<Token> {
    names.split_whitespace().map(|name| Token::new(language.terminal(name).unwrap())).collect()
}
