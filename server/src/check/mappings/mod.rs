//! The faults of a mapping file, as diagnostics.

pub mod coverage;
pub mod imports;

use super::{Analysis, Code, Diagnostic, Fix, context, remarks};
use crate::mapping::{Fault, FaultKind, Module, ValidEntries};
use crate::model::{Location, Model};
use crate::syntax::Span;
use crate::workspace::{FileId, FileKind};

pub fn check(analysis: &Analysis, file: FileId, sound: &mut ValidEntries) -> Vec<Diagnostic> {
    let model = &analysis.model;
    if let Some(malformed) = analysis.mappings.document(file).and_then(|document| document.malformed()) {
        let format = if model.file(file).kind == FileKind::ModuleXml { "XML" } else { "YAML" };
        let message = format!("this is not well-formed {format}: {}", malformed.message);
        let fix = |(span, text)| Fix::Replace { title: "Write `<` as `&lt;`".to_owned(), span, text };
        let fixes = malformed.fix.clone().map(fix).into_iter().collect();
        return vec![Diagnostic {
            fixes,
            ..Diagnostic::new(Code::MappingMalformed, malformed.span, message)
        }];
    }
    let Some(module) = analysis.mappings.module(model, file) else { return Vec::new() };
    let faults = module.faults(model, &analysis.mappings, sound);
    let mut diagnostics: Vec<_> = faults.into_iter().map(|it| diagnostic(model, &module, it)).collect();
    // The rest of a `module.xml` refers to much that is not EXPRESS, or not at hand.
    for link in module.table.links.iter().filter(|it| it.span.overlaps(module.table.span)) {
        let place = Location { file, span: link.target };
        diagnostics
            .extend(module.arm.and_then(|arm| remarks::unknown(model, Some(arm), Code::UnknownLink, place)));
    }
    diagnostics
}

/// The code of a fault, and its whole message.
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
    match fault.excuse {
        Some(excuse) => (Code::MappingUnverified, context::excused(model, &fault.message, excuse).1),
        None => (code, fault.message.clone()),
    }
}

fn diagnostic(model: &Model, module: &Module, fault: Fault) -> Diagnostic {
    let (file, (code, message)) = (model.file(module.file), wording(model, &fault));
    let fix = |(span, text): (Span, String)| {
        let title = if text.is_empty() {
            format!("Remove `{}`", span.of(&file.text))
        } else {
            format!("Change to `{text}`")
        };
        let text = if file.kind == FileKind::ModuleXml && !in_cdata(&file.text, span) {
            text.replace('<', "&lt;").replace('>', "&gt;")
        } else {
            text
        };
        Fix::Replace { title, span, text }
    };
    Diagnostic {
        related: fault
            .related
            .map(|target| (model.location(target), "declared here".to_owned()))
            .into_iter()
            .collect(),
        fixes: fault
            .fixes
            .into_iter()
            .map(fix)
            .chain(module.mim.zip(fault.need).map(|(mim, need)| Fix::Mim(mim, need)))
            .collect(),
        ..Diagnostic::new(code, fault.span, message)
    }
}

fn in_cdata(text: &str, span: Span) -> bool {
    let before = &text[..span.start as usize];
    before.rfind("<![CDATA[").is_some_and(|start| !before[start..].contains("]]>"))
}
