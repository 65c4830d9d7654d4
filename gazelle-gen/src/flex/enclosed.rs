//! Start conditions that enclose something, such as a comment or a string.
//!
//! No single rule shows what such a condition is for, so these steps look at all its rules together.

use super::Tokens;
use super::action::{Action, Change};
use super::model::{ConditionId, FlexFile, RuleId};
use super::spellings::{Outcome, Spelling, SpellingId};
use crate::diagnostic::Diagnostic;
use crate::index::{IndexVec, Map};

type Spellings = IndexVec<SpellingId, Spelling>;

/// Makes it an error for the text to end in `condition`, and says whether that could be done without
/// changing any token. Gazelle reports a text that ends in a mode which a `skip` has pushed. So the
/// switches into the condition become pushes, and the switches out of it become pops. That is exact
/// if they all come from, and all lead back to, one other condition.
pub(super) fn require_closing(condition: ConditionId, spellings: &mut Spellings) -> bool {
    let is_inside = |it: &Spelling| it.conditions.contains(&condition);
    let (push, switch) = (Some(Change::Push(condition)), Some(Change::Switch(condition)));
    let enters =
        |it: &Spelling| it.change == push || it.change == switch && it.conditions != [condition];
    let entries: Vec<&Spelling> = spellings.values().filter(|it| enters(it)).collect();
    let inside = || spellings.values().filter(|it| is_inside(it));
    let Some(first) = entries.first().filter(|_| condition != ConditionId::INITIAL) else {
        return false;
    };
    if entries.iter().any(|it| it.outcome != Outcome::Skip)
        || inside().any(|it| it.outcome == Outcome::End)
    {
        return false;
    }
    if entries.iter().all(|it| it.change == push) {
        return inside()
            .all(|it| it.change.is_none_or(|change| change == Change::Pop) || it.change == push);
    }
    let [home] = first.conditions[..] else { return false };
    let back = Some(Change::Switch(home));
    let stays_or_returns = |it: &Spelling| {
        it.change.is_none() || it.conditions == [condition] && [switch, back].contains(&it.change)
    };
    if !entries.iter().all(|it| it.change == switch && it.conditions == [home])
        || !inside().all(stays_or_returns)
    {
        return false;
    }
    for id in spellings.ids() {
        let spelling = &mut spellings[id];
        if is_inside(spelling) {
            spelling.change = (spelling.change == back).then_some(Change::Pop);
        } else if spelling.change == switch {
            spelling.change = push;
        }
    }
    true
}

/// A warning for each condition whose rules collect the text of a token in a buffer. They become
/// `skip`s, so the token keeps only the text of the rule that returns it.
pub(super) fn collected_texts(
    file: &FlexFile<'_>,
    tokens: &Tokens,
    spellings: &Spellings,
    actions: &Map<RuleId, Action>,
) -> Vec<Diagnostic> {
    let warning = |(condition, name): (ConditionId, &str)| {
        // A rule that is also active outside all strings, such as one for blanks, collects nothing.
        let own = spellings.values().filter(|it| {
            it.conditions.contains(&condition) && !it.conditions.contains(&ConditionId::INITIAL)
        });
        let mut own = own.filter_map(|it| Some((it, it.rule?, actions.get(&it.rule?)?)));
        let (_, collector, _) = own.clone().find(|(spelling, _, action)| {
            spelling.outcome == Outcome::Skip && action.reads_text && !action.reports_error
        })?;
        let (_, closer, _) = own.find(|(spelling, _, action)| {
            let Outcome::Token(token) = spelling.outcome else { return false };
            spelling.change.is_some() && (action.sets_value || tokens.with_value.contains(&token))
        })?;
        let message = format!(
            "the text that this rule collects is lost, since the rules of `{name}` become `skip`s"
        );
        Some(
            Diagnostic::warning(message)
                .at(file.rules[collector].pattern_span)
                .label(file.rules[closer].pattern_span, "the token gets only the text that this matches")
                .help("in place of the mode, match the whole token with one pattern, and decode its text in `Lex`:\n\
                       for a string, write `/\"([^\"\\\\]|\\\\.)*\"/`")
                .help("or make each piece a terminal with a value, and join the pieces in a rule"),
        )
    };
    file.conditions.iter().map(|(id, condition)| (id, condition.name)).filter_map(warning).collect()
}
