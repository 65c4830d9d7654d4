//! The stamp: one line in a module that says what the module was generated from.
//!
//! A checked-in module can fall behind its grammar. Generating it again would show that, but only
//! if every generator wrote the same text, and they do not. So the second line of `tables.rs`, or of
//! a module that is one file, records a few facts:
//!
//! ```text
//! // stamp: generator=0.1.0+1 input=9f3c… text=07be… files=mod.rs,reduce.rs,tables.rs
//! ```
//!
//! `input` is a hash of the grammar's tokens and the options, and `text` is a hash of the listed
//! files without this line. Neither depends on the generator, so any generator can check them.
//! The first release wrote a single hash of everything instead: see [`Stamp::Combined`].
//!
//! Stamps are in users' repositories and published crates, so **what is hashed must never change**
//! for a grammar and options that are valid today. A new option is hashed only when it is set. The
//! hashes guard against accidents, not against forgery.

mod tokens;

use std::collections::BTreeSet;

use super::{Freshness, Job, Output};
use crate::diagnostic::Source;
use crate::emit::{Derive, REVISION};

const PREFIX: &str = "// stamp: ";

/// The files of a folder that has a [`Stamp::Combined`], in the order in which they were hashed.
const COMBINED_FILES: [&str; 3] = ["mod.rs", "reduce.rs", "tables.rs"];

/// The file of a folder that holds the stamp.
pub(super) const FILE: &str = "tables.rs";

/// A stamp that was read from a module.
pub(super) enum Stamp {
    /// The form of the first release: one hash of its version, the options, the grammar's tokens
    /// and the module's text.
    Combined(Hash),
    /// The form that is written today. `files` is empty if the module is one file.
    Separate { generator: String, input: Hash, text: Hash, files: Vec<String> },
}

impl Stamp {
    /// Reads the stamp of a file, and removes its line from `text`.
    pub fn take(text: &mut String) -> Option<Self> {
        let start = text.find('\n')? + 1;
        let end = start + text[start..].find('\n')?;
        let stamp = Self::parse(text[start..end].strip_prefix(PREFIX)?)?;
        text.replace_range(start..=end, "");
        Some(stamp)
    }

    /// Fields that this generator does not know are skipped, so that later ones can add some.
    fn parse(line: &str) -> Option<Self> {
        if let Some(hash) = Hash::parse(line) {
            return Some(Self::Combined(hash));
        }
        let field = |name: &str| {
            line.split(' ').find_map(|field| field.strip_prefix(name)?.strip_prefix('='))
        };
        let files: Vec<String> =
            field("files").iter().flat_map(|list| list.split(',')).map(String::from).collect();
        // These files may be removed later, so a name must not lead out of the module's folder.
        let is_plain = |name: &String| name.strip_suffix(".rs").is_some_and(crate::syntax::is_name);
        files.iter().all(is_plain).then_some(Self::Separate {
            generator: field("generator")?.into(),
            input: Hash::parse(field("input")?)?,
            text: Hash::parse(field("text")?)?,
            files,
        })
    }

    /// The names of the files that the stamp covers, if its module is a folder.
    pub fn files(&self) -> Vec<&str> {
        match self {
            Self::Combined(_) => COMBINED_FILES.into(),
            Self::Separate { files, .. } => files.iter().map(String::as_str).collect(),
        }
    }

    /// Compares the stamp with a job, its grammar, and the texts of the files that it covers.
    ///
    /// Without the grammar, only the texts can be compared, and a combined stamp not at all.
    pub fn judge(&self, job: &Job, source: Option<&Source>, texts: &[String]) -> Freshness {
        let texts = || texts.iter().map(String::as_str);
        let (matches, is_ours) = match self {
            Self::Combined(hash) => {
                (source.is_none_or(|source| *hash == combined(job, source).add(texts())), false)
            }
            Self::Separate { generator: found, input: hash, text, .. } => (
                source.is_none_or(|source| *hash == input(job, source))
                    && *text == Hash::EMPTY.add(texts()),
                *found == generator(),
            ),
        };
        match (matches, is_ours) {
            (false, _) => Freshness::Stale,
            (true, false) => Freshness::OtherGenerator,
            (true, true) => Freshness::Current,
        }
    }
}

/// Stamps the texts of a module. `names` has the name of each, or is empty if the module is one file.
pub(super) fn add(job: &Job, source: &Source, names: &[String], texts: &mut [String]) {
    let (input, text) = (input(job, source), Hash::EMPTY.add(texts.iter().map(String::as_str)));
    let files =
        if names.is_empty() { String::new() } else { format!(" files={}", names.join(",")) };
    let line = format!(
        "{PREFIX}generator={} input={:016x} text={:016x}{files}\n",
        generator(),
        input.0,
        text.0
    );
    let stamped = &mut texts[names.iter().position(|name| name == FILE).unwrap_or(0)];
    stamped.insert_str(stamped.find('\n').map_or(0, |end| end + 1), &line);
}

fn generator() -> String {
    format!("{}+{REVISION}", env!("CARGO_PKG_VERSION"))
}

/// Hashes all that the user chose. The limits are left out, since they change no module.
fn input(job: &Job, source: &Source) -> Hash {
    let mut derives: BTreeSet<&str> = job.derives.iter().map(|derive| derive.name()).collect();
    derives.extend(job.derives.contains(&Derive::Eq).then_some(Derive::PartialEq.name()));
    let options = format!("{} {}", layout(&job.output), Vec::from_iter(derives).join(","));
    let hash = Hash::EMPTY.add(submodules(job)).add([options.as_str(), &job.grammar_name()]);
    hash.add(tokens::of(source.text()))
}

/// The names of the job's submodules, in order. Without any, nothing is added to a hash.
fn submodules(job: &Job) -> BTreeSet<&'static str> {
    job.submodules.iter().map(|submodule| submodule.name()).collect()
}

/// The part of a [`Stamp::Combined`] that comes before the module's text.
fn combined(job: &Job, source: &Source) -> Hash {
    let mut derives: Vec<&str> = job.derives.iter().map(|derive| derive.name()).collect();
    derives.sort_unstable();
    // Only version 0.1.0 wrote such stamps.
    let options =
        format!("0.1.0 {} {} {}", layout(&job.output), derives.join(","), job.grammar_name());
    Hash::EMPTY.add(submodules(job)).add([options.as_str()]).add(tokens::of(source.text()))
}

fn layout(output: &Output) -> &'static str {
    match output {
        Output::Folder(_) => "folder",
        Output::File(_) => "file",
        Output::OutDir(_) => "included",
    }
}

/// FNV-1a, which unlike the standard hasher is the same in every version of Rust.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Hash(u64);

impl Hash {
    const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    fn parse(digits: &str) -> Option<Self> {
        u64::from_str_radix(digits, 16).ok().map(Self)
    }

    fn add<'a>(self, parts: impl IntoIterator<Item = &'a str>) -> Self {
        // No UTF-8 holds the byte 0xff, so it keeps the parts separate.
        let bytes = parts.into_iter().flat_map(|part| part.bytes().chain([0xff]));
        Self(
            bytes.fold(self.0, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)),
        )
    }
}
