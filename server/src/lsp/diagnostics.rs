//! Diagnostics in the protocol's terms.

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString};

use super::view::View;
use crate::check::{Diagnostic, Severity};
use crate::workspace::FileId;

pub fn convert(view: &View, file: FileId, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let related = diagnostic.related.iter().filter_map(|(place, message)| {
        Some(DiagnosticRelatedInformation { location: view.location(*place)?, message: message.clone() })
    });
    lsp_types::Diagnostic {
        range: view.range(file, diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Info => DiagnosticSeverity::INFORMATION,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        code: Some(NumberOrString::String(diagnostic.code.name().to_owned())),
        source: Some("express".to_owned()),
        message: diagnostic.message.clone(),
        related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
        tags: diagnostic.code.marks_unnecessary().then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..lsp_types::Diagnostic::default()
    }
}
