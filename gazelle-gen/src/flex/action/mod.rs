//! Finds out what an action does to the stream of tokens.
//!
//! The code is split into words, its macros are expanded, and then every path through it is
//! followed, into the functions that the file defines too. Statements that only set a value or
//! count lines make no difference. The action can be carried over if all paths return the same
//! token and make the same change of start condition.

mod program;
mod run;
mod value;
mod words;

use super::model::{ConditionId, FlexFile};
use super::{TokenId, Tokens};
use crate::diagnostic::Span;
use program::Program;
use run::{Flow, Path, Run};
use words::Word;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Change {
    Switch(ConditionId),
    Push(ConditionId),
    Pop,
}

/// What an action returns.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Token(TokenId),
    /// `yytext[0]`.
    FirstCharacter,
    /// `yytext[yyleng - 1]`.
    LastCharacter,
    /// The end of input.
    End,
    /// It does not return, or calls the lexer again.
    NextToken,
    /// It returns one of Bison's tokens for an error, or fails.
    Invalid,
    /// A constant that the grammar does not have, as it is written.
    Undeclared(String),
    Unknown,
}

/// Why an action cannot be carried over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Obstacle {
    Rejects,
    ReadsInput,
    PutsBack,
    ChangesInput,
    Jumps,
    UnknownCondition,
    SeveralChanges,
    ChoosesToken,
    ChoosesCondition,
    TooComplex,
}

impl Obstacle {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Rejects => "its action uses `REJECT`",
            Self::ReadsInput => "its action reads more text with `input`",
            Self::PutsBack => "its action puts text back with `yyless` or `unput`",
            Self::ChangesInput => "its action changes the input",
            Self::Jumps => "its action uses `goto`",
            Self::UnknownCondition => "its action computes the next start condition",
            Self::SeveralChanges => "its action changes the start condition more than once",
            Self::ChoosesToken => "its action decides at run time what to return",
            Self::ChoosesCondition => "its action decides at run time on the next start condition",
            Self::TooComplex => "its action is too large to follow",
        }
    }
}

pub(super) struct Action {
    pub value: Value,
    pub change: Option<Change>,
    /// If there is one, `value` and `change` are only those of the first path.
    pub obstacle: Option<Obstacle>,
    /// It calls `yymore`.
    pub keeps_text: bool,
    /// It mentions `yytext`.
    pub reads_text: bool,
    /// It mentions `yylval`.
    pub sets_value: bool,
    /// It calls something like `yyerror`, or writes to standard error.
    pub reports_error: bool,
    /// The text of that report.
    pub message: Option<String>,
    /// Some of its paths fail, and are left out of `value`.
    pub may_fail: bool,
    /// The function or macro from elsewhere that is taken to return the token that it is given.
    pub guess: Option<String>,
}

pub(super) struct Actions<'a> {
    program: Program,
    file: &'a FlexFile<'a>,
    tokens: &'a Tokens,
    saved_conditions: Vec<Word>,
}

impl<'a> Actions<'a> {
    pub fn new(file: &'a FlexFile<'a>, tokens: &'a Tokens) -> Self {
        let mut program = Program::default();
        let mut code: Vec<Word> = Vec::new();
        for span in &file.code {
            let words = program.preprocess(&file.text[span.range()]);
            program.find_functions(&words);
            code.extend(words);
        }
        // A file may number its tokens itself, or wrap what flex provides.
        program.macros.retain(|name, _| {
            !tokens.by_name.contains_key(&**name)
                && file.condition(name).is_none()
                && !matches!(&**name, "BEGIN" | "yytext" | "yyterminate" | "yylex")
        });
        code.extend(words::words(file.text));
        let saves =
            |words: &&[Word]| &*words[1] == "=" && matches!(&*words[2], "YY_START" | "YYSTATE");
        let saved_conditions =
            code.windows(3).filter(saves).map(|words| words[0].clone()).collect();
        Self { program, file, tokens, saved_conditions }
    }

    /// Whether `code`, which is not an action, may return a token or change the start condition.
    pub fn steers(&mut self, code: &str) -> bool {
        let words = self.program.preprocess(code);
        let steers = |word: &Word| matches!(&**word, "BEGIN" | "yy_push_state" | "return");
        self.program.expand(&words).is_none_or(|words| words.iter().any(steers))
    }

    pub fn analyse(&mut self, code: Span) -> Action {
        let words = self.program.preprocess(&self.file.text[code.range()]);
        let mut run = Run {
            program: &self.program,
            file: self.file,
            tokens: self.tokens,
            saved_conditions: &self.saved_conditions,
            seen: Default::default(),
            calls: Vec::new(),
            depth: 0,
            steps: 0,
        };
        let paths = match self.program.expand(&words) {
            Some(words) => run.block(&words, vec![Path::default()]),
            None => Vec::new(),
        };
        let outcome = |path: Path| match path.flow {
            Flow::Running | Flow::Leaving => (Value::NextToken, path.change),
            Flow::Returned(Value::Invalid) | Flow::Failed => (Value::Invalid, None),
            Flow::Returned(value) => (value, path.change),
        };
        let (failures, outcomes): (Vec<_>, Vec<_>) =
            paths.into_iter().map(outcome).partition(|(value, _)| *value == Value::Invalid);
        let (value, change) =
            outcomes.first().or(failures.first()).cloned().unwrap_or((Value::Unknown, None));
        if outcomes.is_empty() && failures.is_empty() {
            run.give_up(Obstacle::TooComplex);
        } else if value == Value::Unknown || outcomes.iter().any(|(other, _)| *other != value) {
            run.give_up(Obstacle::ChoosesToken);
        } else if outcomes.iter().any(|&(_, other)| other != change) {
            run.give_up(Obstacle::ChoosesCondition);
        }
        let seen = run.seen;
        Action {
            value,
            change,
            obstacle: seen.obstacle,
            keeps_text: seen.keeps_text,
            reads_text: seen.reads_text,
            sets_value: seen.sets_value,
            reports_error: seen.reports_error,
            message: seen.message,
            may_fail: !failures.is_empty() && !outcomes.is_empty(),
            guess: seen.guess.map(|name| name.to_string()),
        }
    }
}
