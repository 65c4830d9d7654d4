//! The lexer's part of a grammar: spellings, modes and `layout`, with their names resolved.

use gazelle_runtime::format2::{ModeChange, ModeId};

use super::declare::Scope;
use super::{Grammar, TerminalId, modes};
use crate::diagnostic::{Diagnostic, Span};
use crate::index::{IndexVec, Map, Set};
use crate::syntax::spelling::{self, Action, Fragment};
use crate::syntax::{File, Pattern, PatternKind, Text};

#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    pub spellings: Vec<Spelling>,
    /// The first is `main`.
    pub modes: IndexVec<ModeId, Mode>,
    pub fragments: Vec<Fragment>,
    /// `NEWLINE`, `INDENT` and `DEDENT`.
    pub layout: Option<[TerminalId; 3]>,
}

/// One way to write a terminal or skipped text, in one mode.
#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    pub owner: Owner,
    pub mode: ModeId,
    pub change: ModeChange,
    pub written: spelling::Spelling,
}

/// What a spelling spells.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Owner {
    Terminal(TerminalId),
    /// Skipped text, with its name if it has one.
    Skip(Option<String>),
    /// The line break that `layout` adds to `main`.
    LineBreak,
}

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub name: String,
    /// Where its name is declared. That of `main` is empty unless it has a block.
    pub span: Span,
    /// The mode itself and each that it inherits from, with the fewest `extends` that lead there.
    pub sources: Vec<(ModeId, usize)>,
}

impl Mode {
    /// How many `extends` away `other` is, if this mode has its spellings.
    pub fn distance(&self, other: ModeId) -> Option<usize> {
        self.sources.iter().find(|source| source.0 == other).map(|source| source.1)
    }
}

impl Lexicon {
    /// Each name of skipped text once, in the order of the grammar.
    pub fn skip_names(&self) -> Vec<&str> {
        let mut seen = Set::default();
        let names = self.spellings.iter().filter_map(|spelling| match &spelling.owner {
            Owner::Skip(name) => name.as_deref(),
            Owner::Terminal(_) | Owner::LineBreak => None,
        });
        names.filter(|&name| seen.insert(name)).collect()
    }

    /// Each spelling of skipped text, as a declaration of its own would be written.
    #[cfg(feature = "tools")]
    pub fn skips(&self) -> impl Iterator<Item = String> {
        self.spellings.iter().filter_map(|spelling| match &spelling.owner {
            Owner::Skip(None) => Some(spelling.written.to_string()),
            Owner::Skip(Some(name)) => Some(format!("{name} = {}", spelling.written)),
            Owner::Terminal(_) | Owner::LineBreak => None,
        })
    }
}

/// Fills in the lexicon. The terminals have been declared.
pub(super) fn declare(
    file: &File,
    scope: &mut Scope<'_>,
    grammar: &mut Grammar,
    messages: &mut Vec<Diagnostic>,
) -> Result<(), Diagnostic> {
    let modes = modes::declare(&file.modes, messages)?;
    let ids: Map<&str, ModeId> = modes.iter().map(|(id, mode)| (&*mode.name, id)).collect();
    let of_terminals = file.terminals.iter().filter_map(|terminal| {
        Some((Owner::Terminal(scope.terminal(&terminal.name.text)?), &terminal.spellings))
    });
    let of_skips = (file.skipped.iter()).map(|skip| {
        (Owner::Skip(skip.name.as_ref().map(|name| name.text.clone())), &skip.spellings)
    });
    let (mut spellings, known) = (Vec::new(), messages.len());
    for (owner, written) in of_terminals.chain(of_skips) {
        for written in written {
            let change = change(&owner, written, &ids).map_err(|error| messages.push(error));
            let mode = written.mode.as_deref().and_then(|name| ids.get(name).copied());
            let (mode, change) = (mode.unwrap_or(ModeId::MAIN), change.unwrap_or(ModeChange::Stay));
            spellings.push(Spelling {
                owner: owner.clone(),
                mode,
                change,
                written: written.clone(),
            });
        }
    }
    let are_changes_known = messages.len() == known;
    grammar.lexicon = Lexicon { spellings, modes, fragments: file.fragments.clone(), layout: None };
    declare_literals(scope, grammar, messages);
    declare_layout(file, scope, grammar, messages);
    if are_changes_known {
        modes::report_dead_ends(grammar, messages);
    }
    Ok(())
}

fn change(
    owner: &Owner,
    written: &spelling::Spelling,
    modes: &Map<&str, ModeId>,
) -> Result<ModeChange, Diagnostic> {
    let mode = |name: &Text| {
        modes.get(&*name.text).copied().ok_or_else(|| modes::unknown(name, modes.keys().copied()))
    };
    match &written.action {
        Some(Action::Push(name)) => mode(name).map(ModeChange::Push),
        Some(Action::Switch(name)) => mode(name).map(ModeChange::Switch),
        Some(Action::Pop) => Ok(ModeChange::Pop),
        Some(Action::Error(message)) if matches!(owner, Owner::Terminal(_)) => {
            let error = Diagnostic::error("a terminal cannot be an error").at(message.span);
            Err(error.help("move this spelling to a `skip` declaration"))
        }
        Some(Action::Error(_)) | None => Ok(ModeChange::Stay),
    }
}

/// Lets each literal stand for its terminal in rules. Two terminals may share one only where the
/// lexer can tell them apart: by the mode, or by asking the parser.
fn declare_literals(scope: &mut Scope<'_>, grammar: &Grammar, messages: &mut Vec<Diagnostic>) {
    let mut unmarked: Map<(&str, ModeId), TerminalId> = Map::default();
    for spelling in &grammar.lexicon.spellings {
        let (&Owner::Terminal(id), Some(text)) = (&spelling.owner, spelling.written.literal())
        else {
            continue;
        };
        let terminal = &grammar.terminals[id];
        if !terminal.is_contextual
            && let Some(first) = unmarked.insert((text, spelling.mode), id).filter(|&it| it != id)
        {
            let shown = crate::syntax::quote(text, '\'');
            let error =
                Diagnostic::error(format!("two terminals are declared with the text {shown}"));
            messages
                .push(error.at(terminal.span).label(grammar.terminals[first].span, "the other"));
            continue;
        }
        let sharers = scope.literals.entry(text.into()).or_default();
        if !sharers.contains(&id) {
            sharers.push(id);
        }
    }
}

fn declare_layout(
    file: &File,
    scope: &Scope<'_>,
    grammar: &mut Grammar,
    messages: &mut Vec<Diagnostic>,
) {
    let Some(layout) = file.layouts.first() else { return };
    for again in &file.layouts[1..] {
        let error = Diagnostic::error("`layout` is given twice").at(again.span);
        messages.push(error.label(layout.span, "first given here"));
    }
    if !grammar.has_patterns() {
        let error = Diagnostic::error("`layout` needs the built-in lexer").at(layout.span);
        messages.push(error.help("give the other terminals literals or patterns"));
    }
    let mut terminals = [TerminalId::END; 3];
    for (place, name) in terminals.iter_mut().zip(&layout.names) {
        let error =
            |message: &str| Diagnostic::error(format!("`{}` {message}", name.text)).at(name.span);
        let Some(id) = scope.terminal(&name.text).filter(|&id| id != TerminalId::ERROR) else {
            messages.push(error("is no terminal that `layout` can supply"));
            continue;
        };
        let terminal = &mut grammar.terminals[id];
        if let Some(pattern) = &terminal.pattern {
            let error = error("is supplied by `layout`, so it cannot have a literal or a pattern");
            messages.push(error.label(pattern.span, "remove this"));
        } else if std::mem::replace(&mut terminal.is_layout, true) {
            messages.push(error("is named twice, but `layout` needs three different terminals"));
        }
        *place = id;
    }
    let pattern = Pattern { kind: PatternKind::Regex, text: r"\r\n?|\n".into(), span: layout.span };
    let written = spelling::Spelling { pattern, until: None, action: None, mode: None };
    let (owner, mode, change) = (Owner::LineBreak, ModeId::MAIN, ModeChange::Stay);
    grammar.lexicon.spellings.push(Spelling { owner, mode, change, written });
    grammar.lexicon.layout = Some(terminals);
}
