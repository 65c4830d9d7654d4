//! The stamp: a hash of all that decides a module, and of the module's own text.
//!
//! While it matches nothing is generated, so two checkouts whose formatters differ do not rewrite
//! each other's modules. It is the second line of the last file, and guards against accidents only.

use super::{Job, Output};
use crate::diagnostic::Source;
use crate::syntax;

const PREFIX: &str = "// stamp: ";

pub(super) fn add(job: &Job, source: &Source, texts: &mut [String]) {
    let line = line(job, source, texts);
    if let Some(last) = texts.last_mut() {
        last.insert_str(last.find('\n').map_or(0, |end| end + 1), &line);
    }
}

pub(super) fn matches(job: &Job, source: &Source, mut texts: Vec<String>) -> bool {
    let Some(last) = texts.last_mut() else { return false };
    let start = last.find('\n').map_or(0, |end| end + 1);
    let Some(length) = last[start..].find('\n') else { return false };
    let found: String = last.drain(start..=start + length).collect();
    found == line(job, source, &texts)
}

fn line(job: &Job, source: &Source, texts: &[String]) -> String {
    let mut derives: Vec<&str> = job.derives.iter().map(|derive| derive.name()).collect();
    derives.sort_unstable();
    let layout = match job.output {
        Output::Folder(_) => "folder",
        Output::File(_) => "file",
        Output::OutDir(_) => "included",
    };
    let options = format!(
        "{} {layout} {} {}",
        env!("CARGO_PKG_VERSION"),
        derives.join(","),
        job.grammar_name()
    );
    let parts = [options.as_str()]
        .into_iter()
        .chain(syntax::significant(source.text()))
        .chain(texts.iter().map(String::as_str));
    format!("{PREFIX}{:016x}\n", parts.fold(0xcbf2_9ce4_8422_2325, hash))
}

/// FNV-1a, which unlike the standard hasher is the same in every version of Rust.
fn hash(mut hash: u64, text: &str) -> u64 {
    // No UTF-8 holds this byte, so it keeps the parts apart.
    for &byte in text.as_bytes().iter().chain(&[0xff]) {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    }
    hash
}
