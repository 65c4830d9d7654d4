//! Long repairs that follow the structure of the grammar.
//!
//! A *bridge* deletes some tokens, inserts the first tokens of the shortest completion of the stack,
//! and then inserts a phrase that leads up to the next token. Any of the three may be empty. Take a
//! list that lacks its `]`, so that the next line is read as a part of it until the colon:
//!
//! ```text
//! x = [a, b
//! if c:
//! ```
//!
//! The completion is `else NAME ] NEWLINE`, and the phrase for the colon is `if NAME`.

use alloc::vec::Vec;

use super::search::{PathId, RepairSearch};
use super::{Phrasebook, Read};
use crate::engine::{Snapshot, Token};
use crate::recovery::completion::completion;

const MOST_DELETED: usize = 24;
const MOST_COMPLETED: usize = 16;
/// Phrases are tried only where at most so many tokens are deleted, and so many are completed.
const MOST_DELETED_BEFORE_PHRASE: usize = 1;
const MOST_COMPLETED_BEFORE_PHRASE: usize = 8;
/// The symbols at the top of the stack that a completion finishes.
const DEPTH: usize = 32;

/// Judges the bridges from each of `roots`. `stack` is that of the parse that ranks first.
pub(super) fn add_bridges(
    search: &mut RepairSearch<'_, '_>,
    roots: &[PathId],
    stack: Snapshot<'_>,
    phrasebook: &mut Phrasebook,
) {
    let table = search.trials.stacks.table;
    let mut before_phrases = Vec::new();
    for &root in roots {
        let states = search.trials.stacks.top_states(search.position(root).stack, DEPTH);
        let states = states.unwrap_or_else(|| {
            let top = stack.depth().saturating_sub(DEPTH)..=stack.depth();
            top.map(|depth| stack.at(depth).state).collect()
        });
        let mut closers =
            completion(table, phrasebook.shortest(table), &states).unwrap_or_default();
        closers.retain(|&token| token != Token::END);

        let mut shortened = Some(root);
        for deleted in 0..=MOST_DELETED {
            let Some(start) = shortened.filter(|_| search.has_steps()) else { break };
            let mut next = Some(start);
            for completed in 0..=MOST_COMPLETED {
                let Some(path) = next else { break };
                if path != root {
                    search.judge(path);
                }
                if deleted <= MOST_DELETED_BEFORE_PHRASE
                    && completed <= MOST_COMPLETED_BEFORE_PHRASE
                {
                    before_phrases.push(path);
                }
                next = closers.get(completed).and_then(|&token| search.insert(path, token));
            }
            shortened = search.delete(start);
        }
    }
    for path in before_phrases {
        let Read::Word(word) = search.trials.read(search.position(path)) else { continue };
        if !search.has_steps() {
            break;
        }
        for phrase in phrasebook.phrases(table, word.token.terminal) {
            if let Some(path) = phrase.iter().try_fold(path, |path, &it| search.insert(path, it)) {
                search.judge(path);
            }
        }
    }
}
