//! Follows every path through an action, without knowing the value of any condition.

use super::program::Program;
use super::words::{Word, arguments, at, bracketed, find, is_name};
use super::{Change, Obstacle, Value};
use crate::flex::Tokens;
use crate::flex::model::{ConditionId, FlexFile};

/// Of statements, expressions and calls within each other.
const DEEPEST: usize = 100;
const MOST_PATHS: usize = 64;
/// The most words that are looked at for one action.
const MOST_STEPS: usize = 1_000_000;

#[derive(Clone, Default, PartialEq)]
pub(super) enum Flow {
    #[default]
    Running,
    /// It has met `break` or `continue`.
    Leaving,
    Returned(Value),
    /// It has thrown an exception or ended the program.
    Failed,
}

/// What one way through the code has done so far.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Path {
    pub flow: Flow,
    pub change: Option<Change>,
    /// Whether it has stored the start condition in a variable, in order to come back to it.
    saved_condition: bool,
    /// The variables that are known to hold a token.
    pub variables: Vec<(Vec<Word>, Value)>,
}

/// What has been seen on any path.
#[derive(Default)]
pub(super) struct Sightings {
    pub obstacle: Option<Obstacle>,
    pub keeps_text: bool,
    pub reads_text: bool,
    pub sets_value: bool,
    pub reports_error: bool,
    /// The first string that is passed to something that reports an error.
    pub message: Option<String>,
    /// A function or macro from elsewhere, which is taken to return the token that it is given.
    pub guess: Option<Word>,
}

pub(super) struct Run<'r> {
    pub program: &'r Program,
    pub file: &'r FlexFile<'r>,
    pub tokens: &'r Tokens,
    /// The variables that some action assigns `YY_START` to.
    pub saved_conditions: &'r [Word],
    pub seen: Sightings,
    /// The functions that are being run.
    pub calls: Vec<Word>,
    pub depth: usize,
    pub steps: usize,
}

fn merge(mut paths: Vec<Path>, others: Vec<Path>) -> Vec<Path> {
    for path in others {
        if !paths.contains(&path) {
            paths.push(path);
        }
    }
    paths
}

impl Run<'_> {
    pub fn give_up(&mut self, obstacle: Obstacle) {
        self.seen.obstacle.get_or_insert(obstacle);
    }

    /// Runs `work` one level deeper, unless a limit has been reached.
    pub fn within_limits<T>(
        &mut self,
        cost: usize,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        self.steps += cost + 1;
        if self.depth == DEEPEST || self.steps > MOST_STEPS {
            self.give_up(Obstacle::TooComplex);
            return None;
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        Some(result)
    }

    pub fn block(&mut self, mut words: &[Word], mut paths: Vec<Path>) -> Vec<Path> {
        while !words.is_empty() {
            paths = self.statement(&mut words, paths);
        }
        paths
    }

    /// Takes one statement off `words`, and runs it on those of `paths` that are still running.
    fn statement(&mut self, words: &mut &[Word], paths: Vec<Path>) -> Vec<Path> {
        let (running, ended): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|path| path.flow == Flow::Running);
        if running.len() + ended.len() > MOST_PATHS {
            self.steps = MOST_STEPS;
        }
        let after = self.within_limits(0, |run| run.running_statement(words, running));
        if after.is_none() {
            *words = &[];
        }
        merge(ended, after.unwrap_or_default())
    }

    fn running_statement(&mut self, words: &mut &[Word], paths: Vec<Path>) -> Vec<Path> {
        let all = *words;
        let Some((first, rest)) = all.split_first() else { return paths };
        if let Some((inside, after)) = bracketed(all, "{") {
            *words = after;
            return self.block(inside, paths);
        }
        match (&**first, bracketed(rest, "(")) {
            ("if", Some((condition, after))) => {
                *words = after;
                let mut paths = self.expression(condition, paths);
                let taken = self.statement(words, paths.clone());
                if at(words, 0) == "else" {
                    *words = &words[1..];
                    paths = self.statement(words, paths);
                }
                merge(taken, paths)
            }
            ("switch", Some((value, after))) => {
                let (mut body, after) = bracketed(after, "{").unwrap_or((&[], after));
                *words = after;
                let entering = self.expression(value, paths);
                let mut paths =
                    if find(body, "default").is_some() { vec![] } else { entering.clone() };
                while !body.is_empty() {
                    if matches!(at(body, 0), "case" | "default") {
                        body = &body[find(body, ":").unwrap_or(0) + 1..];
                        paths = merge(paths, entering.clone());
                    } else {
                        paths = self.statement(&mut body, paths);
                    }
                }
                leave_loop(paths)
            }
            ("while" | "for" | "catch", Some((head, after))) => {
                *words = after;
                let paths = self.expression(head, paths);
                merge(leave_loop(self.statement(words, paths.clone())), paths)
            }
            // The `while (…);` after a `do` is then read as a loop of its own.
            ("do" | "try", _) => {
                *words = rest;
                leave_loop(self.statement(words, paths))
            }
            _ if is_name(first) && at(rest, 0) == ":" => {
                *words = &rest[1..];
                paths
            }
            _ => {
                let end = simple_statement_end(all);
                *words = &all[end + usize::from(at(all, end) == ";")..];
                self.simple_statement(&all[..end], paths)
            }
        }
    }

    fn simple_statement(&mut self, words: &[Word], paths: Vec<Path>) -> Vec<Path> {
        let mut after = Vec::new();
        for path in self.expression(words, paths) {
            let flows = match at(words, 0) {
                _ if path.flow != Flow::Running => vec![path.flow.clone()],
                "return" => {
                    self.values(&words[1..], &path).into_iter().map(Flow::Returned).collect()
                }
                "break" | "continue" | "YY_BREAK" => vec![Flow::Leaving],
                "goto" => {
                    self.give_up(Obstacle::Jumps);
                    Vec::new()
                }
                _ => {
                    after = merge(after, self.assignment(words, path));
                    continue;
                }
            };
            after =
                merge(after, flows.into_iter().map(|flow| Path { flow, ..path.clone() }).collect());
        }
        after
    }

    /// Notes what `words` assigns, if it is an assignment.
    fn assignment(&mut self, words: &[Word], mut path: Path) -> Vec<Path> {
        let Some(equals) = find(words, "=").filter(|&equals| equals > 0) else { return vec![path] };
        let is_declaration = equals > 1 && is_name(&words[equals - 2]);
        let variable = &words[if is_declaration { equals - 1 } else { 0 }..equals];
        path.saved_condition |= matches!(at(words, equals + 1), "YY_START" | "YYSTATE");
        // The token in `yylval = node(PLUS)` is not the result of the action, so it is no guess.
        let guess = self.seen.guess.take();
        let mut values = self.values(&words[equals + 1..], &path);
        if std::mem::replace(&mut self.seen.guess, guess).is_some() {
            values.clear();
        }
        path.variables.retain(|(known, _)| known != variable);
        if let [value @ (Value::Token(_) | Value::FirstCharacter)] = &values[..] {
            path.variables.push((variable.to_vec(), value.clone()));
        }
        vec![path]
    }

    /// Runs the calls in `words`, from left to right.
    fn expression(&mut self, words: &[Word], mut paths: Vec<Path>) -> Vec<Path> {
        for (index, word) in words.iter().enumerate().filter(|(_, word)| is_name(word)) {
            let before = |distance| index.checked_sub(distance).map_or("", |it| at(words, it));
            let rest = &words[index + 1..];
            let list = bracketed(rest, "(").map(|(list, _)| list);
            let is_member = matches!(before(1), "." | "->") && before(2) != "this";
            let (running, ended): (Vec<_>, Vec<_>) =
                paths.into_iter().partition(|path| path.flow == Flow::Running);
            if running.is_empty() {
                return ended;
            }
            let lower = word.to_ascii_lowercase();
            if list.is_some() && lower.contains("error") || matches!(&*lower, "stderr" | "cerr") {
                self.seen.reports_error = true;
            }
            if self.seen.reports_error || &**word == "throw" {
                self.seen.message = self.seen.message.take().or_else(|| message(rest));
            }
            let after = self.within_limits(list.map_or(0, <[_]>::len), |run| match is_member {
                true => running,
                false => run.name(word, list, rest, index == 0, running),
            });
            paths = merge(ended, after.unwrap_or_default());
        }
        paths
    }

    /// Does what the name `word` stands for. `list` holds its arguments, if it is called.
    fn name(
        &mut self,
        word: &Word,
        list: Option<&[Word]>,
        rest: &[Word],
        starts_statement: bool,
        mut paths: Vec<Path>,
    ) -> Vec<Path> {
        let mut end_with = |flow: Flow| paths.iter_mut().for_each(|path| path.flow = flow.clone());
        match (&**word, list) {
            ("BEGIN", _) => {
                let change = match self.condition(list.unwrap_or(arguments(rest)[0])) {
                    Ok(condition) => Change::Switch(condition),
                    Err("YY_START" | "YYSTATE") => return paths,
                    Err(name) if self.saved_conditions.iter().any(|it| **it == *name) => {
                        Change::Pop
                    }
                    Err(_) => {
                        self.give_up(Obstacle::UnknownCondition);
                        return paths;
                    }
                };
                self.change(&mut paths, change);
            }
            ("yy_push_state", Some(list)) => match self.condition(arguments(list)[0]) {
                Ok(condition) => self.change(&mut paths, Change::Push(condition)),
                Err(_) => self.give_up(Obstacle::UnknownCondition),
            },
            ("yy_pop_state", Some(_)) => self.change(&mut paths, Change::Pop),
            ("yyterminate", Some(_)) => end_with(Flow::Returned(Value::End)),
            ("yymore", Some(_)) => self.seen.keeps_text = true,
            ("yytext" | "YYText", _) => self.seen.reads_text = true,
            ("yylval", _) => self.seen.sets_value = true,
            ("REJECT", _) => self.give_up(Obstacle::Rejects),
            ("input" | "yyinput", Some(_)) => self.give_up(Obstacle::ReadsInput),
            ("unput" | "yyunput" | "yyless", Some(_)) => self.give_up(Obstacle::PutsBack),
            (
                "yy_switch_to_buffer"
                | "yypush_buffer_state"
                | "yypop_buffer_state"
                | "yyrestart"
                | "yy_scan_string"
                | "yy_scan_bytes"
                | "yy_scan_buffer"
                | "yy_set_bol",
                Some(_),
            ) => self.give_up(Obstacle::ChangesInput),
            ("throw", _)
            | ("exit" | "_exit" | "abort" | "longjmp" | "YY_FATAL_ERROR" | "LexerError", Some(_)) =>
            {
                end_with(Flow::Failed);
            }
            (_, Some(list)) if self.program.functions.contains_key(word) => {
                let resume = |path: Path| match path.flow {
                    Flow::Failed => path,
                    _ => Path { flow: Flow::Running, ..path },
                };
                let after = self.call(word, list, paths);
                return merge(Vec::new(), after.into_iter().map(resume).collect());
            }
            // A macro from a header, such as `RETURN_TOKEN(PLUS);`.
            (name, Some(list)) if starts_statement && name.contains("RET") => {
                if let Some(token) = self.token_among(word, list, &Path::default()) {
                    end_with(Flow::Returned(token));
                }
            }
            _ => {}
        }
        paths
    }

    /// Runs a function of the file. A failure in it counts only if it always fails, since most
    /// are checks such as that for a lack of memory.
    pub fn call(&mut self, name: &Word, list: &[Word], paths: Vec<Path>) -> Vec<Path> {
        if self.calls.contains(name) {
            return paths;
        }
        let body = self.program.functions[name].instantiate(&arguments(list));
        let Some(body) = body.and_then(|body| self.program.expand(&body)) else {
            self.give_up(Obstacle::TooComplex);
            return paths;
        };
        self.steps += body.len();
        let report = (self.seen.reports_error, self.seen.message.clone());
        self.calls.push(name.clone());
        let mut after = self.block(&body, paths);
        self.calls.pop();
        if after.iter().any(|path| path.flow != Flow::Failed) {
            after.retain(|path| path.flow != Flow::Failed);
            (self.seen.reports_error, self.seen.message) = report;
        }
        after
    }

    /// The start condition that `words` names, or else its last word.
    fn condition<'w>(&self, mut words: &'w [Word]) -> Result<ConditionId, &'w str> {
        while let Some((inside, [])) = bracketed(words, "(") {
            words = inside;
        }
        match words.last().map_or("", |word| word) {
            last if words.len() > 1 => Err(last),
            name => (self.file.condition(name))
                .or_else(|| self.file.conditions.ids().nth(name.parse().ok()?))
                .ok_or(name),
        }
    }

    fn change(&mut self, paths: &mut [Path], next: Change) {
        for path in paths {
            path.change = match (path.change, next) {
                (None, Change::Switch(to)) if path.saved_condition => Some(Change::Push(to)),
                (None, _) | (Some(Change::Switch(_)), Change::Switch(_) | Change::Pop) => {
                    Some(next)
                }
                (Some(Change::Push(_)), Change::Switch(to)) => Some(Change::Push(to)),
                (Some(Change::Push(_)), Change::Pop) => None,
                (Some(Change::Pop), Change::Push(to)) => Some(Change::Switch(to)),
                (Some(earlier), _) => {
                    self.give_up(Obstacle::SeveralChanges);
                    Some(earlier)
                }
            };
        }
    }
}

fn leave_loop(paths: Vec<Path>) -> Vec<Path> {
    let resume = |path: Path| match path.flow {
        Flow::Leaving => Path { flow: Flow::Running, ..path },
        _ => path,
    };
    merge(Vec::new(), paths.into_iter().map(resume).collect())
}

/// A statement ends at its `;`. A macro from a header may bring its own, so it also ends before a
/// word that can only start another.
fn simple_statement_end(words: &[Word]) -> usize {
    let ends = |&index: &usize| match &*words[index] {
        ";" => true,
        "return" | "if" | "else" | "break" => index > 0,
        _ => false,
    };
    super::words::outermost(words).find(ends).unwrap_or(words.len())
}

/// The first string in `words`, as far as it is plain text.
fn message(words: &[Word]) -> Option<String> {
    let string = words.iter().take(100).find_map(|word| word.strip_prefix('"'))?;
    let plain =
        string.split(|it: char| matches!(it, '%' | '\\' | '"') || it.is_control()).next()?;
    let plain = plain.trim_matches(|it: char| !it.is_alphanumeric());
    (plain.contains(' ') && plain.len() < 200 && !plain.ends_with("line")).then(|| plain.into())
}
