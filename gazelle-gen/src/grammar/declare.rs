//! Enters the declarations: terminals, precedence, and the names of rules.

use super::{Grammar, Level, LevelId, Terminal, TerminalId, lexicon};
use crate::diagnostic::{Diagnostic, Span, closest, listed};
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
    /// The terminals that have each literal.
    pub literals: Map<String, Vec<TerminalId>>,
    /// The members of the `precedence` block that are not terminals.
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
        let quoted = syntax::quote(text, '"');
        let in_any_case = || -> Vec<TerminalId> {
            let same = |spelling: &syntax::spelling::Spelling| {
                spelling.pattern.kind == PatternKind::AnyCase
                    && spelling
                        .literal()
                        .is_some_and(|own| own.to_lowercase() == text.to_lowercase())
            };
            let mut terminals = grammar.terminals.iter();
            terminals
                .find(|(_, it)| it.spellings.iter().any(same))
                .map(|(id, _)| id)
                .into_iter()
                .collect()
        };
        let owners = self.literals.get(text).cloned().unwrap_or_else(in_any_case);
        if owners.len() > 1 {
            let names =
                listed(owners.iter().map(|&id| format!("`{}`", grammar.terminals[id].name)));
            let error = Diagnostic::error(format!("more than one terminal has the text {quoted}"));
            return Err(error
                .at(span)
                .help(format!("write the name of the one that is meant: {names}")));
        }
        owners.first().copied().ok_or_else(|| {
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

/// Adds the declarations of `file` to `grammar`, and returns the names that rules can use. Mistakes
/// are added to `messages`. An error is returned only if a limit is exceeded.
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
        let known = scope.terminal(&declared.name.text).filter(|&id| id != TerminalId::ERROR);
        let id = match known.filter(|_| !declared.spellings.is_empty()) {
            Some(id) => id,
            None if scope.enter(
                &declared.name,
                Meaning::Terminal(grammar.terminals.next_id()),
                messages,
            ) =>
            {
                grammar.terminals.push(named(&declared.name))
            }
            None => continue,
        };
        messages.extend(add_declaration(declared, &mut grammar.terminals[id]).err());
    }
    for rule in &file.rules {
        scope.enter(&rule.name, Meaning::Rule(rule), messages);
    }
    // The terminals of `layout` need no other declaration.
    for name in file.layouts.iter().take(1).flat_map(|layout| &layout.names) {
        if !scope.names.contains_key(&*name.text) {
            scope.enter(name, Meaning::Terminal(grammar.terminals.push(named(name))), messages);
        }
    }
    lexicon::declare(file, &mut scope, grammar, messages)?;
    for terminal in grammar.terminals.values().filter(|it| it.is_contextual && it.pattern.is_none())
    {
        let message = "`contextual` acts on text, so this terminal needs a literal or a pattern";
        messages.push(Diagnostic::error(message).at(terminal.span));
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

fn named(name: &Text) -> Terminal {
    let Text { text, span } = name.clone();
    Terminal { name: text.clone(), shown: text, span, ..Terminal::default() }
}

/// Adds what one entry of a `terminals` block says. A terminal may have several, for more spellings.
fn add_declaration(declared: &syntax::Terminal, terminal: &mut Terminal) -> Result<(), Diagnostic> {
    terminal.docs.extend_from_slice(&declared.docs);
    terminal.has_value |= declared.has_value;
    terminal.is_contextual |= declared.is_contextual;
    terminal.spellings.extend_from_slice(&declared.spellings);
    terminal.pattern = terminal.spellings.first().map(|first| first.pattern.clone());
    if let Some(text) = terminal.literal() {
        terminal.shown = syntax::quote(text, '\'');
    }
    let display = declared.display.as_ref().map(|display| display.text.clone());
    match (
        agrees(&mut terminal.modifier, declared.modifier),
        agrees(&mut terminal.display, display),
    ) {
        (true, true) => Ok(()),
        (false, _) => Err(contradiction("modifiers", declared.name.span, terminal)),
        (_, false) => Err(contradiction("display names", declared.name.span, terminal)),
    }
}

/// Sets a part of a terminal if it is given, and says whether it is the same as was given before.
fn agrees<T: Clone + PartialEq>(part: &mut Option<T>, given: Option<T>) -> bool {
    given.is_none_or(|given| *part.get_or_insert(given.clone()) == given)
}

fn contradiction(parts: &str, span: Span, terminal: &Terminal) -> Diagnostic {
    Diagnostic::error(format!("`{}` is given two different {parts}", terminal.name))
        .at(span)
        .label(terminal.span, "first declared here")
        .help("give it once, or alike each time")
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
        Some(_) if grammar.terminals[keyword].pattern.is_none() => {
            error("`fallback` acts on text, so this terminal needs a literal or a pattern")
        }
        Some(&(Meaning::Terminal(target), _))
            if target != keyword && target != TerminalId::ERROR =>
        {
            let keyword = &mut grammar.terminals[keyword];
            let is_alike = agrees(&mut keyword.fallback, Some(target));
            if is_alike { Ok(()) } else { Err(contradiction("fallbacks", name.span, keyword)) }
        }
        Some(_) => error("a fallback must be another declared terminal"),
    }
}

impl Grammar {
    /// The first terminal that `accepts`, among `lexeme` and its fallbacks.
    #[cfg(feature = "tools")]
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
