//! Diagnostics in the protocol's terms.

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString, Range};

use super::view::View;
use crate::check::{Diagnostic, Severity};
use crate::workspace::FileId;

/// Converts the diagnostics of a file, without those that its baseline accepts.
pub fn convert_unaccepted(
    view: &View,
    file: FileId,
    mut found: Vec<Diagnostic>,
) -> Vec<lsp_types::Diagnostic> {
    view.analysis.remove_accepted(None, file, &mut found);
    found.iter().map(|it| convert(view, file, it)).collect()
}

pub fn convert(view: &View, file: FileId, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    convert_at(view, view.range(file, diagnostic.span), diagnostic)
}

/// Converts a diagnostic whose range is known. Its own file need not be in the snapshot.
pub fn convert_at(view: &View, range: Range, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let mut related = Vec::new();
    for (place, message) in &diagnostic.related {
        if let Some(location) = view.location(*place) {
            related.push(DiagnosticRelatedInformation { location, message: message.clone() });
        }
    }

    let severity = match diagnostic.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Info => DiagnosticSeverity::INFORMATION,
        Severity::Hint => DiagnosticSeverity::HINT,
    };

    lsp_types::Diagnostic {
        range,
        severity: Some(severity),
        code: Some(NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some("express".to_owned()),
        message: diagnostic.message.clone(),
        related_information: if related.is_empty() { None } else { Some(related) },
        tags: diagnostic.code.marks_unnecessary().then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..lsp_types::Diagnostic::default()
    }
}
