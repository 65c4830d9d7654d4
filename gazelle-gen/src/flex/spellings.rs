//! Turns each rule into spellings, or says why that cannot be done.

use super::action::{Action, Actions, Change, Obstacle, Value};
use super::characters::{Converter, Encoding, takes_a_lone_byte};
use super::enclosed;
use super::model::{ConditionId, FlexFile, Pattern, Rule, RuleId};
use super::regex::{Class, Regex, any_character, contains, difference, is_empty, single};
use super::{TokenId, Tokens};
use crate::diagnostic::{Diagnostic, Span};
use crate::index::{IndexVec, Map, Set, id_type};

/// The largest pattern that is rewritten, since that can square its size.
const LARGEST_REWRITTEN: usize = 2_000;
const UNEXPECTED: &str = "unexpected text";
const HOW_TO_REQUIRE_CLOSING: &str = "to refuse a text that ends in this mode, enter it with `skip … -> push` and leave it with `-> pop`;\n\
    if a terminal enters it, let the grammar's rules require the terminal that leaves it";

id_type! {
    /// Of two spellings that match equally much in flex, the lower wins.
    pub(super) SpellingId
}

#[derive(Clone, PartialEq)]
pub(super) enum Outcome {
    Token(TokenId),
    Skip,
    /// A `/*` whose action reads on to the end of the comment.
    SkipComment,
    /// The rest of the text is ignored.
    End,
    Error(String),
    /// The characters of `return yytext[0]` that are no tokens. It is an error too, but is needed
    /// only where a later rule would take them.
    Leftover,
}

#[derive(Clone)]
pub(super) struct Spelling {
    /// `None` for flex's default rule.
    pub rule: Option<RuleId>,
    pub conditions: Vec<ConditionId>,
    pub at_line_start: bool,
    /// It matches characters, and never the empty text.
    pub body: Regex,
    pub lookahead: Option<Class>,
    pub outcome: Outcome,
    pub change: Option<Change>,
}

#[derive(Default)]
pub(super) struct Spelled {
    pub spellings: IndexVec<SpellingId, Spelling>,
    /// The rules that stay as comments, each with the reason.
    pub left_out: Vec<(RuleId, String)>,
    /// The tokens that only `<<EOF>>` returns, and that so stand for the end of input.
    pub end_tokens: Vec<TokenId>,
}

impl Spelled {
    pub fn leave_out(&mut self, file: &FlexFile<'_>, rule: RuleId, reason: &str) -> Diagnostic {
        self.left_out.push((rule, reason.into()));
        Diagnostic::warning(format!("this rule is left as a comment, since {reason}"))
            .at(file.rules[rule].pattern_span)
    }
}

pub(super) fn collect(
    file: &FlexFile<'_>,
    tokens: &Tokens,
    messages: &mut Vec<Diagnostic>,
) -> Spelled {
    let mut actions = Actions::new(file, tokens);
    let mut characters: Vec<(char, TokenId)> =
        tokens.by_character.iter().map(|(&character, &token)| (character, token)).collect();
    characters.sort_by_key(|&(_, token)| token);
    let mut collector = Collector {
        file,
        characters,
        converter: Converter::new(file.encoding),
        spelled: Spelled::default(),
        reserved: IndexVec::filled(file.conditions.len(), Class::empty()),
        messages,
        said: Vec::new(),
        must_close: Set::default(),
    };
    for &code in &file.entry_code {
        if actions.steers(&file.text[code.range()]) {
            collector.warn_of_setup("the code before the first rule", code);
        }
    }
    for name in ["YY_USER_INIT", "YY_USER_ACTION"] {
        if let Some(at) = file.text.find(name).filter(|_| actions.steers(name)) {
            collector.warn_of_setup(&format!("`{name}`"), Span::new(at..at + name.len()));
        }
    }
    // The `<<EOF>>` rules come last, since it matters which tokens the others return.
    let (patterns, ends): (Vec<_>, Vec<_>) =
        file.rules.iter().partition(|(_, rule)| rule.pattern.is_some());
    let mut analysed: Map<RuleId, Action> = Map::default();
    for (id, rule) in patterns.into_iter().chain(ends) {
        let action = actions.analyse(rule.action);
        let result = match &rule.pattern {
            Some(pattern) => collector.rule(id, pattern, &action),
            None => collector.end_of_file_rule(rule, &action),
        };
        if let Err(reason) = result {
            let warning = collector.spelled.leave_out(file, id, reason);
            let is_inside = !rule.conditions.contains(&ConditionId::INITIAL);
            collector.messages.push(match rule.pattern {
                None if is_inside && action.obstacle.is_none() => {
                    warning.help(HOW_TO_REQUIRE_CLOSING)
                }
                _ => warning,
            });
        }
        analysed.insert(id, action);
    }
    collector.warn_of_pushes();
    let spellings = &collector.spelled.spellings;
    collector.messages.extend(enclosed::collected_texts(file, tokens, spellings, &analysed));
    if file.has_default_rule {
        collector.default_rule();
    }
    collector.spelled
}

struct Collector<'c> {
    file: &'c FlexFile<'c>,
    /// The tokens that are characters, in the order of the grammar.
    characters: Vec<(char, TokenId)>,
    converter: Converter,
    spelled: Spelled,
    /// The characters that a rule that was left out matches. In flex they never reach the default
    /// rule, and skipping them would hide that something is missing.
    reserved: IndexVec<ConditionId, Class>,
    messages: &'c mut Vec<Diagnostic>,
    /// The warnings that are given only for the first rule that they apply to.
    said: Vec<&'static str>,
    /// The conditions in which the end of the text is an error, both in flex and in the grammar.
    must_close: Set<ConditionId>,
}

impl Collector<'_> {
    fn warn(&mut self, rule: &Rule, message: &str, note: &str) {
        self.messages.push(Diagnostic::warning(message).at(rule.pattern_span).note(note));
    }

    fn warn_once(&mut self, rule: &Rule, message: &'static str, note: &str) {
        if !self.said.contains(&message) {
            self.said.push(message);
            self.warn(rule, message, &format!("{note}; later rules get no warning of this"));
        }
    }

    fn warn_of_setup(&mut self, what: &str, span: Span) {
        let message = format!("{what} returns or changes the start condition, and is left behind");
        self.messages.push(Diagnostic::warning(message).at(span));
    }

    fn rule(&mut self, id: RuleId, pattern: &Pattern, action: &Action) -> Result<(), &'static str> {
        let rule = &self.file.rules[id];
        self.converter.met_loose_bytes = false;
        let body = self.converter.convert(&pattern.body);
        let context = pattern.context.as_ref().map(|context| self.converter.convert(context));
        let spelling = Spelling {
            rule: Some(id),
            conditions: rule.conditions.clone(),
            at_line_start: pattern.at_line_start,
            body,
            lookahead: context.as_ref().map(Regex::first),
            outcome: Outcome::Skip,
            change: action.change,
        };
        let pieces = self.pieces(&spelling, context.as_ref(), action).inspect_err(|_| {
            if context.is_none() && !pattern.at_line_start {
                let taken = spelling.body.one_character_matches();
                rule.conditions.iter().for_each(|&it| self.reserved[it].union(&taken));
            }
        })?;
        self.warn_of_pattern(rule, pattern, &spelling, context.as_ref(), &pieces);
        self.warn_of_action(rule, action, &pieces);
        for (body, outcome) in pieces {
            let change = spelling.change.filter(|_| {
                matches!(outcome, Outcome::Token(_) | Outcome::Skip | Outcome::SkipComment)
            });
            let bodies = if context.is_some() || pattern.at_line_start {
                vec![body]
            } else {
                body.split_literals()
            };
            for body in bodies {
                let outcome = outcome.clone();
                self.spelled.spellings.push(Spelling { body, outcome, change, ..spelling.clone() });
            }
        }
        Ok(())
    }

    fn end_of_file_rule(&mut self, rule: &Rule, action: &Action) -> Result<(), &'static str> {
        match (action.obstacle, &action.value) {
            (Some(obstacle), _) => Err(obstacle.reason()),
            _ if action.reports_error || action.value == Value::Invalid => {
                let spellings = &mut self.spelled.spellings;
                let closed =
                    rule.conditions.iter().filter(|&&it| enclosed::require_closing(it, spellings));
                self.must_close.extend(closed);
                if rule.conditions.iter().all(|it| self.must_close.contains(it)) {
                    Ok(())
                } else {
                    Err("the end of the text is an error only in a mode that a `skip` has pushed")
                }
            }
            (_, &Value::Token(token)) => {
                let is_spelled =
                    self.spelled.spellings.values().any(|it| it.outcome == Outcome::Token(token));
                if is_spelled || rule.conditions[0] != ConditionId::INITIAL {
                    return Err("the end of the text cannot be a token");
                }
                self.spelled.end_tokens.push(token);
                self.warn(
                    rule,
                    "the token that this rule returns is taken for the end of input",
                    "it is taken out of the grammar's rules, as a token numbered 0 is",
                );
                Ok(())
            }
            (_, Value::End | Value::NextToken) => Ok(()),
            (_, Value::Undeclared(_)) => Err("the grammar does not have the token that it returns"),
            _ => Err("the end of the text cannot be a token"),
        }
    }

    /// The parts of the rule's pattern, each with what comes of it.
    fn pieces(
        &self,
        spelling: &Spelling,
        context: Option<&Regex>,
        action: &Action,
    ) -> Result<Vec<(Regex, Outcome)>, &'static str> {
        let opens_comment = action.obstacle == Some(Obstacle::ReadsInput)
            && action.value == Value::NextToken
            && context.is_none()
            && spelling.body.literal().is_some_and(|literal| literal.text == "/*");
        if let Some(obstacle) = action.obstacle.filter(|_| !opens_comment) {
            return Err(obstacle.reason());
        }
        // A longer context will do if its first character alone decides whether it matches.
        if context.is_some_and(|it| it.matches_empty() || it.one_character_matches() != it.first())
        {
            return Err("its trailing context is not one character");
        }
        let is_rewritten = spelling.body.matches_empty() || action.value == Value::FirstCharacter;
        if is_rewritten && spelling.body.extent().nodes > LARGEST_REWRITTEN {
            return Err("its pattern is too large to rewrite");
        }
        // Flex never takes the empty match, since its default rule matches one character.
        let body = spelling.body.starting_with(&any_character());
        if body == Regex::NOTHING || spelling.lookahead.as_ref().is_some_and(is_empty) {
            return Err("it matches no text of one character or more in UTF-8");
        }
        let outcome = match &action.value {
            _ if opens_comment => Outcome::SkipComment,
            Value::Token(token) => Outcome::Token(*token),
            Value::FirstCharacter => return Ok(self.by_first_character(&spelling.body)),
            Value::LastCharacter if body.is_one_character() => {
                return Ok(self.by_first_character(&body));
            }
            Value::LastCharacter | Value::Unknown => return Err(Obstacle::ChoosesToken.reason()),
            Value::NextToken => Outcome::Skip,
            Value::End => Outcome::End,
            Value::Invalid | Value::Undeclared(_) => {
                Outcome::Error(action.message.as_deref().unwrap_or(UNEXPECTED).into())
            }
        };
        Ok(vec![(body, outcome)])
    }

    fn by_first_character(&self, body: &Regex) -> Vec<(Regex, Outcome)> {
        let (mut pieces, mut others) = (Vec::new(), body.first());
        for &(character, token) in &self.characters {
            if character.is_ascii() && contains(&others, character) {
                others.difference(&single(character));
                pieces.push((body.starting_with(&single(character)), Outcome::Token(token)));
            }
        }
        if !is_empty(&others) {
            pieces.push(match body.is_one_character() {
                // The pieces before it win their ties, so a `.` can stay as it is.
                true if contains(&others, char::MAX) => (body.clone(), Outcome::Leftover),
                true => (Regex::Set(others), Outcome::Leftover),
                false => (body.starting_with(&others), Outcome::Error(UNEXPECTED.into())),
            });
        }
        pieces
    }

    fn warn_of_pattern(
        &mut self,
        rule: &Rule,
        pattern: &Pattern,
        spelling: &Spelling,
        context: Option<&Regex>,
        pieces: &[(Regex, Outcome)],
    ) {
        let makes_wide_token = pieces.iter().any(|(body, outcome)| {
            matches!(outcome, Outcome::Token(_)) && body.literal().is_none()
        });
        if self.converter.met_loose_bytes && self.file.encoding == Encoding::Latin1 {
            self.warn_once(
                rule,
                "the bytes of this pattern are taken for characters of Latin-1",
                "Gazelle reads UTF-8, so convert the text to be parsed",
            );
        } else if self.converter.met_loose_bytes {
            self.warn(
                rule,
                "this pattern names bytes beyond ASCII that are not whole characters",
                "the grammar matches the characters whose bytes in UTF-8 are all among them",
            );
        } else if pattern.names_high_bytes {
            self.warn_once(
                rule,
                "the bytes from 0x80 to 0xff become any character beyond ASCII",
                "flex matches bytes, and Gazelle matches characters",
            );
        } else if makes_wide_token && takes_a_lone_byte(&pattern.body) {
            self.warn_once(
                rule,
                "this pattern takes a whole character where flex takes one byte",
                "the tokens differ only for text beyond ASCII",
            );
        }
        if pattern.at_line_start {
            self.warn_once(
                rule,
                "`^` also matches after a carriage return that no line feed follows",
                "in flex, only a line feed ends a line",
            );
        }
        if context.is_some_and(|context| !context.is_one_character()) {
            self.warn(
                rule,
                "only the first character of this trailing context is kept",
                "flex counts all of it in the length of the match, so another rule may win here",
            );
        }
        if context.is_some() && spelling.body.matches_empty() {
            self.warn(
                rule,
                "this rule no longer matches where its trailing context stands alone",
                "flex then makes an empty match, which Gazelle cannot",
            );
        }
    }

    fn warn_of_action(&mut self, rule: &Rule, action: &Action, pieces: &[(Regex, Outcome)]) {
        if let Value::Undeclared(name) = &action.value {
            let message = format!(
                "the grammar has no token `{}`",
                name.escape_debug().to_string().replace("\\'", "'")
            );
            self.warn(rule, &message, "text that matches this rule is an error");
        }
        if let Some(name) = &action.guess {
            let message = format!("`{name}` is taken to return the token that it is given");
            let warning = Diagnostic::warning(message);
            if !self.messages.iter().any(|earlier| earlier.message() == warning.message()) {
                self.warn(rule, warning.message(), "this file does not define it");
            }
        }
        if action.keeps_text {
            self.warn(rule, "`yymore` is left behind", "the next token will not include this text");
        }
        if action.may_fail {
            self.warn(
                rule,
                "a check in this action is left behind",
                "the grammar goes on as the action does when the check passes",
            );
        }
        match pieces.first().map(|(_, outcome)| outcome) {
            Some(Outcome::SkipComment) => self.warn(
                rule,
                "this action is taken to read up to the next `*/`",
                "if such comments nest, add `nested` after `until \"*/\"`",
            ),
            Some(Outcome::Skip) if action.reports_error => self.messages.push(
                Diagnostic::warning(
                    "this action reports an error and goes on, so it becomes a `skip`",
                )
                .at(rule.pattern_span)
                .help("to refuse such text, add `-> error \"message\"` to the `skip`"),
            ),
            _ => {}
        }
    }

    fn warn_of_pushes(&mut self) {
        let first = self.spelled.spellings.values().find(|spelling| {
            let Some(Change::Push(condition)) = spelling.change else { return false };
            spelling.outcome == Outcome::Skip && !self.must_close.contains(&condition)
        });
        if let Some(rule) = first.and_then(|spelling| spelling.rule) {
            self.warn_once(
                &self.file.rules[rule],
                "text that ends before this start condition is popped becomes an error",
                "flex ends its tokens there without a complaint",
            );
        }
    }

    /// Flex copies a character that no rule matches to its output, and goes on.
    fn default_rule(&mut self) {
        let mut groups: Vec<(&Class, Vec<ConditionId>)> = Vec::new();
        for (condition, reserved) in self.reserved.iter() {
            match groups.iter_mut().find(|(other, _)| *other == reserved) {
                Some((_, conditions)) => conditions.push(condition),
                None => groups.push((reserved, vec![condition])),
            }
        }
        for (reserved, conditions) in groups {
            self.spelled.spellings.push(Spelling {
                rule: None,
                conditions,
                at_line_start: false,
                body: Regex::set(difference(&any_character(), reserved)),
                lookahead: None,
                outcome: Outcome::Skip,
                change: None,
            });
        }
    }
}
