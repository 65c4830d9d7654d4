//! What a flex file says.

use super::characters::Encoding;
use super::regex::Regex;
use crate::diagnostic::Span;
use crate::index::{IndexVec, id_type};

id_type! {
    /// A start condition, which becomes a mode.
    pub(super) ConditionId
}

id_type! {
    /// A rule. Of two that match equally much, the lower wins.
    pub(super) RuleId
}

impl ConditionId {
    pub const INITIAL: Self = Self::new(0);
}

pub(super) struct FlexFile<'t> {
    pub text: &'t str,
    pub encoding: Encoding,
    /// The comment at the top, which often holds a licence.
    pub header: Vec<String>,
    pub conditions: IndexVec<ConditionId, Condition<'t>>,
    pub rules: IndexVec<RuleId, Rule>,
    /// The code outside the actions, where macros and functions are defined.
    pub code: Vec<Span>,
    /// The part of that code that stands before the first rule, and so runs for every token.
    pub entry_code: Vec<Span>,
    /// Whether a character that no rule matches is passed over. `%option nodefault` says no.
    pub has_default_rule: bool,
}

pub(super) struct Condition<'t> {
    pub name: &'t str,
    pub span: Span,
    /// Whether the rules that name no condition are left out of it.
    pub is_exclusive: bool,
}

pub(super) struct Rule {
    /// The conditions in which it is active, in order.
    pub conditions: Vec<ConditionId>,
    /// `None` for `<<EOF>>`.
    pub pattern: Option<Pattern>,
    pub pattern_span: Span,
    /// From the start of the rule to the end of its own action.
    pub span: Span,
    /// The code to run. For `|`, that is the action of a later rule.
    pub action: Span,
    /// The lines of the comments before it.
    pub comments: Vec<String>,
}

pub(super) struct Pattern {
    pub at_line_start: bool,
    pub body: Regex,
    /// What follows `/`. A `$` is the context `\n`.
    pub context: Option<Regex>,
    /// Whether a class names every byte beyond ASCII outright, as `[\x80-\xff]` does.
    pub names_high_bytes: bool,
}

impl FlexFile<'_> {
    pub fn condition(&self, name: &str) -> Option<ConditionId> {
        self.conditions.iter().find(|(_, condition)| condition.name == name).map(|(id, _)| id)
    }
}
