//! Compares two lists of things that are known by a key.

use crate::index::Map;

/// One thing that differs, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// Only the new grammar has it.
    Added(String),
    /// Only the old grammar has it.
    Removed(String),
    /// Both have it, in different forms.
    Altered {
        /// What it was.
        old: String,
        /// What it is.
        new: String,
    },
}

/// Something that is compared: what identifies it, and how it reads in full.
pub(super) struct DiffEntry {
    pub key: String,
    pub text: String,
}

/// Removals in the old order, and then the rest in the new.
pub(super) fn changes(old: &[DiffEntry], new: &[DiffEntry]) -> Vec<Change> {
    fn by_key(entries: &[DiffEntry]) -> Map<&String, &String> {
        entries.iter().map(|entry| (&entry.key, &entry.text)).collect()
    }
    let (old_texts, new_texts) = (by_key(old), by_key(new));
    let removed = old.iter().filter(|entry| !new_texts.contains_key(&entry.key));
    let others = new.iter().filter_map(|entry| match old_texts.get(&entry.key) {
        None => Some(Change::Added(entry.text.clone())),
        Some(&old) if *old == entry.text => None,
        Some(&old) => Some(Change::Altered { old: old.clone(), new: entry.text.clone() }),
    });
    removed.map(|entry| Change::Removed(entry.text.clone())).chain(others).collect()
}
