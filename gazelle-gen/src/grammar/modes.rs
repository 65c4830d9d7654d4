//! The lexer's modes: what each inherits, and whether it can be entered and left.

use gazelle_runtime::format2::{ModeChange, ModeId};

use super::Grammar;
use super::lexicon::Mode;
use crate::diagnostic::{Diagnostic, Lint, Span, closest};
use crate::index::{IndexVec, Map};
use crate::limits;
use crate::syntax::{Text, spelling};

pub(super) fn unknown<'a>(name: &Text, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let error = Diagnostic::error(format!("unknown mode `{}`", name.text)).at(name.span);
    match closest(&name.text, known) {
        None => error.help(format!("declare it: `mode {} {{ … }}`", name.text)),
        near => error.suggest(near),
    }
}

/// Lists the modes, with `main` first. Mistakes are added to `messages`. An error is returned only
/// if the limit on modes is exceeded.
pub(super) fn declare(
    blocks: &[spelling::Mode],
    messages: &mut Vec<Diagnostic>,
) -> Result<IndexVec<ModeId, Mode>, Diagnostic> {
    if let Some(extra) = blocks.get(limits::MODES) {
        let message = format!("more modes than the limit of {}", limits::MODES);
        return Err(Diagnostic::error(message).at(extra.name.span));
    }
    let new = |name: &str| Mode { name: name.into(), span: Span::default(), sources: Vec::new() };
    let mut modes: IndexVec<ModeId, Mode> = [new("main")].into_iter().collect();
    let mut ids: Map<&str, ModeId> = [("main", ModeId::MAIN)].into_iter().collect();
    for spelling::Mode { name, .. } in blocks {
        let id = *ids.entry(&name.text).or_insert_with(|| modes.push(new(&name.text)));
        if modes[id].span == Span::default() {
            modes[id].span = name.span;
        } else {
            let error = Diagnostic::error(format!("the mode `{}` is declared twice", name.text));
            messages.push(error.at(name.span).label(modes[id].span, "first declared here"));
        }
    }

    let mut parents: IndexVec<ModeId, Vec<(ModeId, Span)>> =
        IndexVec::filled(modes.len(), Vec::new());
    for block in blocks {
        for name in &block.extends {
            match ids.get(&*name.text) {
                Some(&parent) => parents[ids[&*block.name.text]].push((parent, name.span)),
                None => messages.push(unknown(name, ids.keys().copied())),
            }
        }
    }
    let mut has_cycle = false;
    for id in modes.ids() {
        let (mut sources, mut next) = (vec![(id, 0)], 0);
        let mut is_listed = IndexVec::filled(modes.len(), false);
        // Breadth first, so that each mode is listed with its least distance.
        while let Some(&(source, distance)) = sources.get(next) {
            next += 1;
            for &(parent, span) in &parents[source] {
                if parent == id && !std::mem::replace(&mut has_cycle, true) {
                    let message = format!("the mode `{}` extends itself", modes[id].name);
                    messages.push(Diagnostic::error(message).label(span, "this closes the cycle"));
                } else if parent != id && !std::mem::replace(&mut is_listed[parent], true) {
                    sources.push((parent, distance + 1));
                }
            }
        }
        modes[id].sources = sources;
    }
    Ok(modes)
}

/// Warns of each mode that is never entered, or is entered and never left.
pub(super) fn report_dead_ends(grammar: &Grammar, messages: &mut Vec<Diagnostic>) {
    let (lexicon, modes) = (&grammar.lexicon, &grammar.lexicon.modes);
    let mut own: IndexVec<ModeId, Vec<(ModeChange, Span)>> =
        IndexVec::filled(modes.len(), Vec::new());
    for spelling in lexicon.spellings.iter().filter(|it| it.change != ModeChange::Stay) {
        own[spelling.mode].push((spelling.change, spelling.written.pattern.span));
    }
    let changes = |mode: ModeId| modes[mode].sources.iter().flat_map(|&(source, _)| &own[source]);
    // The modes that `from` leads to by the changes to which `target` gives a mode.
    let reached = |from: ModeId, target: fn(ModeChange) -> Option<ModeId>| {
        let (mut is_reached, mut pending) = (IndexVec::filled(modes.len(), false), vec![from]);
        while let Some(mode) = pending.pop() {
            if !std::mem::replace(&mut is_reached[mode], true) {
                pending.extend(changes(mode).filter_map(|change| target(change.0)));
            }
        }
        modes.ids().filter(move |&mode| is_reached[mode])
    };
    let switched = |change| if let ModeChange::Switch(mode) = change { Some(mode) } else { None };
    let entered: Vec<ModeId> = reached(ModeId::MAIN, |change| match change {
        ModeChange::Push(mode) | ModeChange::Switch(mode) => Some(mode),
        _ => None,
    })
    .collect();

    for (id, mode) in modes.iter() {
        if entered.iter().all(|&other| modes[other].distance(id).is_none()) {
            let warning = Diagnostic::warning(format!("the mode `{}` is never entered", mode.name));
            let help =
                format!("write `-> push {}` after a spelling, or remove the mode", mode.name);
            messages.push(warning.at(mode.span).help(help));
        }
    }

    let mut ways_in: IndexVec<ModeId, [Option<Span>; 2]> = IndexVec::filled(modes.len(), [None; 2]);
    for &(change, span) in entered.iter().flat_map(|&mode| changes(mode)) {
        match change {
            ModeChange::Push(mode) => _ = ways_in[mode][0].get_or_insert(span),
            ModeChange::Switch(mode) if mode != ModeId::MAIN => {
                _ = ways_in[mode][1].get_or_insert(span)
            }
            _ => {}
        }
    }
    for (id, &[push, switch]) in ways_in.iter() {
        let pops = |mode| changes(mode).any(|change| change.0 == ModeChange::Pop);
        let is_left =
            || pops(id) || changes(id).any(|change| switched(change.0).is_some_and(|to| to != id));
        let (way_in, way_out) = match (push, switch) {
            (Some(push), _) if !reached(id, switched).any(pops) => (push, "`-> pop`"),
            (_, Some(switch)) if !is_left() => (switch, "`-> switch main`"),
            _ => continue,
        };
        let (mode, lint) = (&modes[id], Lint::EndlessMode);
        let place = if mode.span == Span::default() { way_in } else { mode.span };
        if !grammar.allowed.covers(lint, place) && !grammar.allowed.covers(lint, way_in) {
            // The lexer starts in `main` and ends there, so it is the push that is left over.
            let warning = if id == ModeId::MAIN {
                Diagnostic::warning("nothing pops this push")
                    .at(way_in)
                    .help("write `-> pop` after the spelling that closes it, as in `\")\" -> pop`")
            } else {
                Diagnostic::warning(format!("the mode `{}` is never left", mode.name))
                    .at(mode.span)
                    .label(way_in, "it is entered here")
                    .help(format!("write {way_out} after one of its spellings"))
            };
            messages.push(warning.help(lint.help("the spelling that enters it")));
        }
    }
}
