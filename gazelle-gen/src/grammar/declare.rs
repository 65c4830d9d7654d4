//! Enters the declarations: terminals, precedence, and the names of rules.

use super::{Grammar, Level, LevelId, Terminal, TerminalId};
use crate::diagnostic::{Diagnostic, Span, closest};
use crate::index::{Map, Set};
use crate::limits;
use crate::syntax::{self, File, Modifier, PatternKind, Term, TermKind, Text};

/// What a name stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning<'f> {
    Terminal(TerminalId),
    /// A rule or a template.
    Rule(&'f syntax::Rule),
}

#[derive(Default)]
pub(super) struct Scope<'f> {
    pub names: Map<&'f str, (Meaning<'f>, Span)>,
    literals: Map<String, TerminalId>,
    /// The members of the `precedence` block that are no terminals.
    pub levels: Map<&'f str, LevelId>,
}

impl<'f> Scope<'f> {
    pub fn terminal(&self, name: &str) -> Option<TerminalId> {
        match self.names.get(name) {
            Some(&(Meaning::Terminal(terminal), _)) => Some(terminal),
            _ => None,
        }
    }

    pub fn literal(
        &self,
        grammar: &Grammar,
        text: &str,
        span: Span,
    ) -> Result<TerminalId, Diagnostic> {
        let in_any_case = || {
            let same = |pattern: &syntax::Pattern| {
                pattern.kind == PatternKind::AnyCase
                    && pattern.text.to_lowercase() == text.to_lowercase()
            };
            grammar
                .terminals
                .iter()
                .find(|(_, terminal)| terminal.pattern.as_ref().is_some_and(same))
                .map(|(id, _)| id)
        };
        self.literals.get(text).copied().or_else(in_any_case).ok_or_else(|| {
            let quoted = syntax::quote(text, '"');
            let name = Some(syntax::literal_name(text))
                .filter(|name| syntax::is_name(name) && !self.names.contains_key(name.as_str()))
                .unwrap_or_else(|| "NEW_NAME".into());
            Diagnostic::error(format!("no terminal is declared with the text {quoted}"))
                .at(span)
                .help(format!("add `{name} = {quoted}` to the `terminals` block"))
        })
    }

    pub fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::error(format!("unknown name `{name}`"))
            .label(span, "no rule or terminal is called this");
        match closest(name, self.names.keys().copied()) {
            None if self.levels.contains_key(name) => {
                error.help(format!("to give the alternative this level, write `@prec({name})`"))
            }
            None if !name.contains(char::is_lowercase) => {
                error.help(format!("if it is a terminal, declare it: `terminals {{ {name} }}`"))
            }
            near => error.suggest(near),
        }
    }

    /// Enters a name, unless it is taken.
    fn enter(
        &mut self,
        name: &'f Text,
        meaning: Meaning<'f>,
        messages: &mut Vec<Diagnostic>,
    ) -> bool {
        let error = match self.names.get(name.text.as_str()) {
            None => return self.names.insert(&name.text, (meaning, name.span)).is_none(),
            Some(_) if name.text == "error" => Diagnostic::error("`error` is reserved")
                .label(name.span, "this is the recovery terminal, which needs no declaration"),
            Some(&(first, span)) => {
                let error = Diagnostic::error(format!("`{}` is declared twice", name.text))
                    .label(name.span, "declared again here")
                    .label(span, "first declared here");
                match (first, meaning) {
                    (Meaning::Rule(_), Meaning::Rule(_)) => {
                        error.help("give one rule all the alternatives, apart by `|`")
                    }
                    _ => error,
                }
            }
        };
        messages.push(error);
        false
    }
}

/// Mistakes go to `messages`. Only a limit ends the work.
pub(super) fn declare<'f>(
    file: &'f File,
    grammar: &mut Grammar,
    messages: &mut Vec<Diagnostic>,
) -> Result<Scope<'f>, Diagnostic> {
    if let Some(extra) = file.terminals.get(limits::TERMINALS) {
        return Err(Diagnostic::error(format!(
            "more terminals than the limit of {}",
            limits::TERMINALS
        ))
        .at(extra.name.span));
    }
    let mut scope = Scope::default();
    let built_in =
        |name: &str| Terminal { name: name.into(), shown: name.into(), ..Terminal::default() };
    grammar.terminals.push(Terminal { display: Some("end of input".into()), ..built_in("$") });
    grammar.terminals.push(built_in("error"));
    scope.names.insert("error", (Meaning::Terminal(TerminalId::ERROR), Span::default()));

    for declared in &file.terminals {
        if scope.enter(&declared.name, Meaning::Terminal(grammar.terminals.next_id()), messages) {
            declare_terminal(declared, &mut scope, grammar, messages);
        }
    }
    for rule in &file.rules {
        scope.enter(&rule.name, Meaning::Rule(rule), messages);
    }
    for declared in &file.terminals {
        messages.extend(declare_fallback(declared, &scope, grammar).err());
    }
    declare_precedence(file, &mut scope, grammar, messages);
    for expect in &file.expects {
        if let Some(first) = grammar.expect(expect.kind).filter(|first| first.span != expect.span) {
            let message = format!("`expect … {}` is given twice", expect.kind.keyword());
            messages.push(
                Diagnostic::error(message).at(expect.span).label(first.span, "first given here"),
            );
        }
    }
    Ok(scope)
}

fn declare_terminal(
    declared: &syntax::Terminal,
    scope: &mut Scope<'_>,
    grammar: &mut Grammar,
    messages: &mut Vec<Diagnostic>,
) {
    let mut terminal = Terminal {
        name: declared.name.text.clone(),
        docs: declared.docs.clone(),
        span: declared.name.span,
        has_value: declared.has_value,
        modifier: declared.modifier,
        pattern: declared.pattern.clone(),
        shown: declared.name.text.clone(),
        display: declared.display.as_ref().map(|display| display.text.clone()),
        ..Terminal::default()
    };
    if let Some(text) = terminal.literal() {
        let shown = syntax::quote(text, '\'');
        if let Some(first) = scope.literals.insert(text.into(), grammar.terminals.next_id()) {
            let error =
                Diagnostic::error(format!("two terminals are declared with the text {shown}"));
            messages
                .push(error.at(terminal.span).label(grammar.terminals[first].span, "the other"));
        }
        terminal.shown = shown;
    }
    grammar.terminals.push(terminal);
}

fn declare_fallback(
    declared: &syntax::Terminal,
    scope: &Scope<'_>,
    grammar: &mut Grammar,
) -> Result<(), Diagnostic> {
    let (Some(name), Some(keyword)) = (&declared.fallback, scope.terminal(&declared.name.text))
    else {
        return Ok(());
    };
    let error = |message: &str| Err(Diagnostic::error(message).at(name.span));
    match scope.names.get(name.text.as_str()) {
        None => Err(scope.unknown(&name.text, name.span)),
        Some(_) if declared.pattern.is_none() => {
            error("`fallback` acts on text, so this terminal needs a literal or a pattern")
        }
        Some(&(Meaning::Terminal(target), _))
            if target != keyword && target != TerminalId::ERROR =>
        {
            grammar.terminals[keyword].fallback = Some(target);
            Ok(())
        }
        Some(_) => error("a fallback must be another declared terminal"),
    }
}

impl Grammar {
    /// The first terminal that `accepts`, among `lexeme` and its fallbacks.
    pub(crate) fn reading(
        &self,
        lexeme: TerminalId,
        mut accepts: impl FnMut(TerminalId) -> bool,
    ) -> Option<TerminalId> {
        [lexeme].into_iter().chain(self.fallbacks(lexeme)).find(|&terminal| accepts(terminal))
    }

    /// The fallback of `terminal`, the fallback of that, and so on. Two terminals may each fall
    /// back to the other, so the chain ends before the first terminal that would come again.
    pub(crate) fn fallbacks(&self, terminal: TerminalId) -> impl Iterator<Item = TerminalId> {
        let mut passed = Set::default();
        let next = |id: &TerminalId| self.terminals[*id].fallback;
        std::iter::successors(next(&terminal), next)
            .take_while(move |&id| id != terminal && passed.insert(id))
    }
}

impl Terminal {
    /// From its name to the end of its pattern.
    pub(crate) fn declaration(&self) -> Span {
        self.pattern.as_ref().map_or(self.span, |pattern| self.span.to(pattern.span))
    }
}

fn declare_precedence<'f>(
    file: &'f File,
    scope: &mut Scope<'f>,
    grammar: &mut Grammar,
    messages: &mut Vec<Diagnostic>,
) {
    let run_time = grammar
        .terminals
        .values()
        .find(|terminal| terminal.modifier == Some(Modifier::Prec))
        .map(|terminal| terminal.span);
    let mut number = 0;
    for line in &file.precedence {
        number = line.level.unwrap_or(number + 1);
        if let Some(run_time) = run_time {
            let error = |message: &str| {
                Diagnostic::error(message)
                    .at(line.span)
                    .label(run_time, "its tokens' levels are on the same scale")
            };
            if line.level.is_none() {
                let help = format!("write `{} {number} …;`", line.associativity.keyword());
                messages.push(
                    error("beside a `prec` terminal, every precedence line must give its number")
                        .help(help),
                );
            } else if number > u8::MAX.into() {
                messages.push(error("beside a `prec` terminal, levels go up to 255"));
            }
        }
        for member in &line.members {
            let level = Level {
                shown: String::new(),
                span: member.span,
                number,
                associativity: line.associativity,
            };
            messages.extend(declare_level(member, level, scope, grammar).err());
        }
    }
}

fn declare_level<'f>(
    member: &'f Term,
    mut level: Level,
    scope: &mut Scope<'f>,
    grammar: &mut Grammar,
) -> Result<(), Diagnostic> {
    let id = grammar.levels.next_id();
    let terminal = match &member.kind {
        TermKind::Literal(text) => Ok(scope.literal(grammar, text, member.span)?),
        TermKind::Name(name) => match scope.names.get(name.as_str()) {
            Some((Meaning::Rule(_), _)) => {
                let error = Diagnostic::error(format!(
                    "`{name}` is a rule, which has no precedence of its own"
                ))
                .at(member.span);
                return Err(error.help(
                    "give the level another name, and mark alternatives with `@prec(NAME)`",
                ));
            }
            _ => scope.terminal(name).ok_or(name),
        },
        _ => return Ok(()),
    };
    let earlier = match terminal {
        Ok(terminal) if grammar.has_modifier(terminal, Modifier::Prec) => {
            let error = Diagnostic::error("a `prec` terminal cannot also have a static precedence")
                .at(member.span);
            return Err(
                error.label(grammar.terminals[terminal].span, "each of its tokens brings its own")
            );
        }
        Ok(terminal) => {
            level.shown.clone_from(&grammar.terminals[terminal].shown);
            grammar.terminals[terminal].level.replace(id)
        }
        Err(name) => {
            level.shown.clone_from(name);
            scope.levels.insert(name, id)
        }
    };
    let message = format!("{} is given a precedence twice", level.shown);
    grammar.levels.push(level);
    earlier.map_or(Ok(()), |earlier| {
        Err(Diagnostic::error(message)
            .at(member.span)
            .label(grammar.levels[earlier].span, "first given here"))
    })
}
