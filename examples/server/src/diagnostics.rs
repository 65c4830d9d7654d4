//! Syntax errors, in the form that the protocol has for them.

use gazelle_runtime::RepairedError;
use gazelle_runtime::diagnostic::Label;
use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Uri};

use crate::document::Document;

/// A file in another language can have an error every few bytes, and the whole list is sent again
/// after each key.
const MOST_DIAGNOSTICS: usize = 200;

pub fn diagnostics(document: &Document, uri: &Uri) -> Vec<Diagnostic> {
    let errors = document.tree().errors().iter().take(MOST_DIAGNOSTICS);
    errors.map(|error| diagnostic(document, uri, error)).collect()
}

/// The first label gives the place, and its remark goes under the title, followed by the help. The
/// other labels, such as "opened here", become related information.
fn diagnostic(document: &Document, uri: &Uri, error: &RepairedError) -> Diagnostic {
    let worded = error.diagnostic(document.text());
    let mut labels = worded.labels.into_iter();
    let primary = labels.next().unwrap_or_else(|| Label::new(error.error().range(), ""));
    let related: Vec<_> = labels
        .map(|label| DiagnosticRelatedInformation {
            location: Location::new(uri.clone(), document.range(label.range)),
            message: label.message,
        })
        .collect();

    let mut lines = vec![worded.title, primary.message];
    lines.retain(|line| !line.is_empty());
    lines.extend(worded.help.iter().map(|help| format!("help: {help}")));
    Diagnostic {
        range: document.range(primary.range),
        severity: Some(DiagnosticSeverity::ERROR),
        source: Some("gazelle".into()),
        message: lines.join("\n"),
        related_information: (!related.is_empty()).then_some(related),
        ..Diagnostic::default()
    }
}
