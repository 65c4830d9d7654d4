//! The lexer against the manual's rules, carried out with the regex crate on every length.

use std::cmp::Reverse;
use std::ops::Range;

use gazelle_tests::random::Rng;
use regex::Regex;

use crate::model::{Change, Model, Owner, input, mode_name};

/// How far the lexer looks for a contextual token that is refused.
const REACH: usize = 256;

pub struct Naive<'m> {
    model: &'m Model,
    /// For each spelling: its body as a whole text, and the class of its lookahead.
    regexes: Vec<(Regex, Option<Regex>)>,
}

/// A spelling, by its index, and the end of its match.
type Hit = (usize, usize);

impl<'m> Naive<'m> {
    pub fn new(model: &'m Model) -> Self {
        let regexes = model.spellings.iter().map(|it| {
            let class = it.ahead.get(3..).map(|class| Regex::new(&format!("^({class}")).unwrap());
            (Regex::new(&format!("^(?:{})$", it.body)).unwrap(), class)
        });
        Self { model, regexes: regexes.collect() }
    }

    fn distance(&self, mode: usize, other: usize) -> Option<usize> {
        let through_parents =
            self.model.parents[mode].iter().filter_map(|&it| self.distance(it, other));
        if mode == other { Some(0) } else { through_parents.min().map(|least| least + 1) }
    }

    fn matches(&self, index: usize, text: &str, range: Range<usize>) -> bool {
        let (spelling, (body, class)) = (&self.model.spellings[index], &self.regexes[index]);
        let (before, after) = (&text[..range.start], &text[range.end..]);
        let splits_break = |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
        let starts_line = matches!(before, "" | "\u{feff}") || before.ends_with(['\n', '\r']);
        let ends_line = after.is_empty() || after.starts_with(['\n', '\r']);
        (!spelling.needs_line_start || starts_line && !splits_break(range.start))
            && (spelling.ahead != "$" || ends_line && !splits_break(range.end))
            && body.is_match(&text[range])
            && class
                .as_ref()
                .is_none_or(|class| class.is_match(after) == spelling.ahead.starts_with("(?="))
    }

    fn ends(text: &str, start: usize) -> impl DoubleEndedIterator<Item = usize> {
        (start + 1..=text.len()).filter(|&end| text.is_char_boundary(end))
    }

    /// `accepted` has the terminals that the parser accepts.
    fn best(&self, text: &str, start: usize, mode: usize, accepted: &[usize]) -> Option<Hit> {
        let model = self.model;
        let contextual = |&(index, _): &Hit| match model.spellings[index].owner {
            Owner::Terminal(id) if model.is_contextual[id] => Some(id),
            _ => None,
        };
        let indices = (0..model.spellings.len())
            .filter(|&it| self.distance(mode, model.spellings[it].mode).is_some());
        let all = indices.flat_map(|index| Self::ends(text, start).map(move |end| (index, end)));
        let mut hits: Vec<Hit> =
            all.filter(|&(index, end)| self.matches(index, text, start..end)).collect();
        hits.sort_by_key(|&(index, end)| {
            let it = &model.spellings[index];
            (it.until.is_none(), Reverse(end), self.distance(mode, it.mode), !it.is_literal, index)
        });
        let allowed = || {
            hits.iter()
                .copied()
                .filter(|hit| contextual(hit).is_none_or(|id| accepted.contains(&id)))
        };
        let Some(winner) = allowed().next() else {
            return hits.iter().copied().find(|hit| hit.1 <= start + REACH);
        };
        let gives_way = match model.spellings[winner.0].owner {
            Owner::Terminal(id) => {
                !model.spellings[winner.0].is_literal && self.reading(id, accepted).is_none()
            }
            Owner::Skip | Owner::Error => true,
        };
        Some(
            allowed()
                .find(|hit| gives_way && hit.1 == winner.1 && contextual(hit).is_some())
                .unwrap_or(winner),
        )
    }

    fn reading(&self, terminal: usize, accepted: &[usize]) -> Option<usize> {
        let chain = std::iter::successors(Some(terminal), |&it| self.model.fallbacks[it]);
        chain.take(self.model.fallbacks.len()).find(|it| accepted.contains(it))
    }

    /// The end of the token whose opener has this range.
    fn close(&self, index: usize, text: &str, opener: Range<usize>) -> Option<usize> {
        let Some(until) = self.model.spellings[index].until else { return Some(opener.end) };
        let group = self.regexes[index].0.captures(&text[opener.clone()]).unwrap().get(1);
        let closer =
            until.closer.replace("\\n", "\n").replace("\\1", group.map_or("", |it| it.as_str()));
        let (mut at, mut depth) = (opener.end, 1);
        while depth > 0 {
            let opened = || Self::ends(text, at).rfind(|&end| self.matches(index, text, at..end));
            if text[at..].starts_with(&closer) {
                (at, depth) = (at + closer.len(), depth - 1);
            } else if let Some(end) = until.is_nested.then(opened).flatten() {
                (at, depth) = (end, depth + 1);
            } else {
                at = Self::ends(text, at).next()?;
            }
        }
        Some(at)
    }

    /// What [`crate::trace`] should give.
    pub fn trace(&self, text: &str) -> Vec<String> {
        let (model, mut lines) = (self.model, Vec::new());
        let (mut start, mut state, mut mode) =
            (if text.starts_with('\u{feff}') { 3 } else { 0 }, 0, 0);
        // Each push: the mode that it left, and the error if a `skip` made it and it is never popped.
        let mut pushes: Vec<(usize, Option<String>)> = Vec::new();
        while start < text.len() {
            let moves = &model.moves[state];
            let accepted: Vec<usize> = (0..moves.len()).filter(|&it| moves[it].is_some()).collect();
            let Some((index, opener_end)) = self.best(text, start, mode, &accepted) else {
                let resumes = |&at: &usize| self.best(text, at, mode, &accepted).is_some();
                let end = Self::ends(text, start).find(resumes).unwrap_or(text.len());
                lines.push(format!(
                    "unrecognised text {:?}",
                    std::mem::replace(&mut start, end)..end
                ));
                continue;
            };
            let spelling = &model.spellings[index];
            let Some(end) = self.close(index, text, start..opener_end) else {
                let noun = if let Owner::Terminal(id) = spelling.owner {
                    format!("t{id}")
                } else {
                    "comment".into()
                };
                lines.push(format!("this {noun} is not closed {:?}", start..opener_end));
                break;
            };
            let range = std::mem::replace(&mut start, end)..end;
            match spelling.change {
                None => {}
                Some(Change::Switch(next)) => mode = next,
                Some(Change::Pop) => mode = pushes.pop().map_or(mode, |push| push.0),
                Some(Change::Push(next)) => {
                    let noun = if next == 0 { "text".into() } else { mode_name(next) };
                    let error = format!("this {noun} is not closed {range:?}");
                    pushes.push((
                        std::mem::replace(&mut mode, next),
                        (spelling.owner == Owner::Skip).then_some(error),
                    ));
                }
            }
            match spelling.owner {
                Owner::Skip => {}
                Owner::Error => lines.push(format!("wrong {range:?}")),
                Owner::Terminal(id) => {
                    lines.push(format!("T{id} {range:?}"));
                    state = self.reading(id, &accepted).and_then(|it| moves[it]).unwrap_or(state);
                }
            }
        }
        lines.extend(pushes.pop().and_then(|push| push.1));
        lines
    }
}

#[test]
fn a_loaded_lexer_follows_the_manual() {
    let mut lines = Vec::new();
    for seed in 0..150 {
        let rng = &mut Rng(seed);
        let (model, grammar, compiled) = Model::valid(rng, false);
        let (naive, language) = (Naive::new(&model), compiled.language());
        for round in 0..12 {
            let text = input(rng, round == 0 && seed % 3 == 0);
            let expected = naive.trace(&text);
            assert_eq!(crate::trace(&language, &text), expected, "{grammar}\non {text:?}");
            lines.extend(expected);
        }
    }
    for start in ["T", "wrong", "unrecognised", "this comment", "this t", "this m"] {
        assert!(lines.iter().filter(|line| line.starts_with(start)).count() > 10, "{start}");
    }
}
