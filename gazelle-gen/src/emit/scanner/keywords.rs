//! Taking keywords out of the lexer's DFA.
//!
//! Beside a pattern for names, each prefix of each keyword is a state of its own, so most of a
//! lexer's states spell keywords. Such a state *shadows* the state inside a name: from both, the
//! same texts match, and only the terminal differs. The generated code leaves shadows out. It reads
//! the whole word as a name, in a tight loop, and then looks the word up.

use crate::automaton::StateId;
use crate::grammar::TerminalId;
use crate::index::IndexVec;
use crate::lexer::LexerDfa;
use gazelle_runtime::format2::Match;

/// A state that more texts than this lead to is not taken for a keyword.
const MOST_SPELLINGS: usize = 8;
/// Nor is one that a longer text leads to.
const LONGEST: usize = 64;

/// A text in ASCII, or all the ways to write it in either case.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spelling {
    /// In lower case, if the case does not matter.
    pub text: Vec<u8>,
    /// `None` until the text has a letter.
    pub ignores_case: Option<bool>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Keyword {
    /// The terminal that the code reads it as, before it looks the word up.
    pub word: TerminalId,
    pub spelling: Spelling,
    pub terminal: TerminalId,
}

pub(super) struct Keywords {
    /// By state: the looping state that it shadows.
    pub shadowed: IndexVec<StateId, Option<StateId>>,
    /// For each start, the keywords that can follow it, in order.
    pub lists: Vec<Vec<Keyword>>,
}

/// The starts share their code, so a state is left out only if that suits all that lead to it.
pub(super) fn find(lexer: &LexerDfa, starts: &[StateId]) -> Keywords {
    let mut verdicts = IndexVec::filled(lexer.dfa.len(), None);
    let mut lists = Vec::new();
    for &start in starts {
        let reached = reachable(lexer, start);
        let found = find_from(lexer, start, &reached);
        for state in reached {
            let (own, verdict) = (found.shadowed[state], &mut verdicts[state]);
            *verdict = Some(own.filter(|_| verdict.is_none_or(|other| other == own)));
        }
        lists.push(found.list);
    }
    Keywords { shadowed: verdicts.values().map(|verdict| verdict.flatten()).collect(), lists }
}

fn reachable(lexer: &LexerDfa, start: StateId) -> Vec<StateId> {
    let mut is_reached = IndexVec::filled(lexer.dfa.len(), false);
    let (mut pending, mut reached) = (vec![start], Vec::new());
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut is_reached[state], true) {
            reached.push(state);
            pending.extend(lexer.dfa.edges(state).iter().map(|edge| edge.target));
        }
    }
    reached
}

/// As [`Keywords`], for one start.
struct Found {
    shadowed: IndexVec<StateId, Option<StateId>>,
    list: Vec<Keyword>,
}

fn find_from(lexer: &LexerDfa, start: StateId, reached: &[StateId]) -> Found {
    let dfa = &lexer.dfa;
    let mut found = Found { shadowed: IndexVec::filled(dfa.len(), None), list: Vec::new() };
    let is_looping = |state| dfa.edges(state).iter().any(|edge| edge.target == state);
    // Longer prefixes come first, so it is known what a state's targets shadow.
    for (state, spellings) in spelled_states(lexer, start, reached).into_iter().rev() {
        let Match::Terminal(terminal) = lexer.matches[state] else { continue };
        let edges = dfa.edges(state);
        let shadows = |&word: &StateId| {
            let of_word = dfa.edges(word);
            edges.len() == of_word.len()
                && edges.iter().zip(of_word).all(|(ours, theirs)| {
                    let target = found.shadowed[ours.target].unwrap_or(ours.target);
                    ours.label == theirs.label && target == theirs.target
                })
        };
        let targets = edges.iter().map(|edge| found.shadowed[edge.target].unwrap_or(edge.target));
        let mut candidates: Vec<StateId> = targets.collect();
        candidates.sort_unstable();
        candidates.dedup();
        let Some(word_state) = candidates.into_iter().filter(|&to| is_looping(to)).find(shadows)
        else {
            continue;
        };
        let Match::Terminal(word) = lexer.matches[word_state] else { continue };
        if terminal != word {
            let Some(spellings) = spellings else { continue };
            found.list.extend(spellings.into_iter().map(|spelling| Keyword {
                word,
                spelling,
                terminal,
            }));
        }
        found.shadowed[state] = Some(word_state);
    }
    found.list.sort();
    found
}

/// The states that no cycle leads to, each after its predecessors. With each come all the texts
/// that lead to it, if they are few and can be written as spellings.
fn spelled_states(
    lexer: &LexerDfa,
    start: StateId,
    reached: &[StateId],
) -> Vec<(StateId, Option<Vec<Spelling>>)> {
    let dfa = &lexer.dfa;
    let mut waiting_for = IndexVec::filled(dfa.len(), 0_usize);
    reached
        .iter()
        .flat_map(|&state| dfa.edges(state))
        .for_each(|edge| waiting_for[edge.target] += 1);
    let mut spellings = IndexVec::filled(dfa.len(), Some(Vec::new()));
    spellings[start] = Some(vec![Spelling::default()]);
    let mut ready: Vec<StateId> = (waiting_for[start] == 0).then_some(start).into_iter().collect();
    let mut order = Vec::new();
    while let Some(state) = ready.pop() {
        let own = spellings[state].take();
        for edge in dfa.edges(state) {
            waiting_for[edge.target] -= 1;
            ready.extend((waiting_for[edge.target] == 0).then_some(edge.target));
            if let Some(mut known) = spellings[edge.target].take() {
                let mut bytes = lexer.bytes(edge.label);
                let add = |byte| extend(own.as_deref()?, byte, lexer, state, &mut known);
                spellings[edge.target] = bytes.try_for_each(add).map(|()| known);
            }
        }
        order.push((state, own));
    }
    order
}

/// Adds to `longer` the `spellings` of `state`, each followed by `byte`, unless that gives too many,
/// or one that is not ASCII, or one that ignores case only in part.
fn extend(
    spellings: &[Spelling],
    byte: u8,
    lexer: &LexerDfa,
    state: StateId,
    longer: &mut Vec<Spelling>,
) -> Option<()> {
    if !byte.is_ascii() {
        return None;
    }
    let cases = [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()];
    let ignores_case = byte
        .is_ascii_alphabetic()
        .then(|| lexer.next(state, cases[0]) == lexer.next(state, cases[1]));
    if ignores_case == Some(true) && byte.is_ascii_uppercase() {
        return Some(());
    }
    for spelling in spellings {
        let is_mixed = spelling.ignores_case.zip(ignores_case).is_some_and(|(old, new)| old != new);
        if is_mixed || longer.len() == MOST_SPELLINGS || spelling.text.len() == LONGEST {
            return None;
        }
        longer.push(Spelling {
            text: [&spelling.text[..], &[byte]].concat(),
            ignores_case: spelling.ignores_case.or(ignores_case),
        });
    }
    Some(())
}
