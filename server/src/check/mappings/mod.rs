//! The faults of a mapping file, as diagnostics.

pub mod coverage;
pub mod imports;

use super::{Analysis, Code, Diagnostic, Fix, context, remarks};
use crate::mapping::{Fault, FaultKind, Module, ValidEntries};
use crate::model::{Location, Model};
use crate::syntax::Span;
use crate::workspace::{File, FileId, FileKind};

/// Checks a mapping file, and skips the entries that are known to be valid.
pub fn check(analysis: &Analysis, file: FileId, valid_entries: &mut ValidEntries) -> Vec<Diagnostic> {
    let model = &analysis.model;
    if let Some(malformed) = analysis.mappings.document(file).and_then(|document| document.malformed()) {
        let format = if model.file(file).kind == FileKind::ModuleXml { "XML" } else { "YAML" };
        let message = format!("this is not well-formed {format}: {}", malformed.message);
        let fix = malformed.fix.clone().map(|(span, text)| Fix::replace("Write `<` as `&lt;`", span, text));
        return vec![Diagnostic::new(Code::MappingMalformed, malformed.span, message).with_fixes(fix)];
    }

    let Some(module) = analysis.mappings.module(model, file) else { return Vec::new() };
    let faults = module.faults(model, &analysis.mappings, valid_entries);
    let mut diagnostics: Vec<_> = faults.into_iter().map(|it| to_diagnostic(model, &module, it)).collect();

    // Only links in the table are checked. The rest of a `module.xml` refers to much that is not EXPRESS.
    let Some(arm) = module.arm else { return diagnostics };
    for link in module.table.links.iter().filter(|it| it.span.overlaps(module.table.span)) {
        let place = Location { file, span: link.target };
        diagnostics.extend(remarks::check_name(model, Some(arm), Code::UnknownLink, place));
    }
    diagnostics
}

/// Returns the code of a fault, and its whole message.
pub fn wording(model: &Model, fault: &Fault) -> (Code, String) {
    let code = match fault.kind {
        FaultKind::Notation => Code::MappingNotation,
        FaultKind::UnknownName => Code::MappingUnknownName,
        FaultKind::UnknownAttribute => Code::MappingUnknownAttribute,
        FaultKind::FalseClaim => Code::MappingFalseClaim,
        FaultKind::WrongTarget => Code::MappingWrongTarget,
        FaultKind::NotAMember => Code::MappingNotAMember,
        FaultKind::Disconnected => Code::MappingDisconnected,
        FaultKind::NotAnAggregate => Code::MappingNotAnAggregate,
        FaultKind::WrongValue => Code::MappingWrongValue,
        FaultKind::WrongSource => Code::MappingWrongSource,
        FaultKind::DuplicateKey => Code::MappingDuplicateKey,
        FaultKind::UnknownKey => Code::MappingUnknownKey,
        FaultKind::WrongLabel => Code::MappingWrongLabel,
        FaultKind::WrongStart => Code::MappingWrongStart,
        FaultKind::WrongEnd => Code::MappingWrongEnd,
        FaultKind::WrongType => Code::MappingWrongType,
        FaultKind::WrongHierarchy => Code::MappingWrongHierarchy,
        FaultKind::NotInterfaced => Code::MappingNotInterfaced,
        FaultKind::Duplicate => Code::MappingDuplicate,
        FaultKind::SharedPath => Code::MappingSharedPath,
        FaultKind::Empty => Code::MappingMissing,
        FaultKind::MissingSchema => Code::MappingUnverified,
    };

    let Some(reason) = fault.silence_reason else { return (code, fault.message.clone()) };
    let (_, message) = context::unverified_warning(model, &fault.message, reason);
    (Code::MappingUnverified, message)
}

fn to_diagnostic(model: &Model, module: &Module, fault: Fault) -> Diagnostic {
    let (code, message) = wording(model, &fault);
    let mut diagnostic = Diagnostic::new(code, fault.span, message);
    if let Some(target) = fault.related {
        diagnostic = diagnostic.see(model.location(target), "declared here");
    }

    let file = model.file(module.file);
    for (span, text) in fault.fixes {
        diagnostic.fixes.push(replacement(file, span, text));
    }
    if let (Some(mim), Some(need)) = (module.mim, fault.need) {
        diagnostic.fixes.push(Fix::Mim(mim, need));
    }
    diagnostic
}

/// Returns the fix that writes `text` at `span`, escaped where XML needs that.
fn replacement(file: &File, span: Span, mut text: String) -> Fix {
    let title = if text.is_empty() {
        format!("Remove `{}`", span.of(&file.text))
    } else {
        format!("Change to `{text}`")
    };
    if file.kind == FileKind::ModuleXml && !in_cdata(&file.text, span) {
        text = text.replace('<', "&lt;").replace('>', "&gt;");
    }
    Fix::replace(title, span, text)
}

fn in_cdata(text: &str, span: Span) -> bool {
    let before = &text[..span.start as usize];
    before.rfind("<![CDATA[").is_some_and(|start| !before[start..].contains("]]>"))
}
