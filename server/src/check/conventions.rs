//! What ISO 10303 asks of a module's schemas, beyond the language.

use super::{Analysis, Code, Diagnostic};
use crate::model::{ImportId, Level, Model, SchemaId, Target, part_numbers};
use crate::syntax::{Span, Sym, is_part_designation};

pub fn check(analysis: &Analysis, schema: SchemaId) -> Vec<Diagnostic> {
    let model = &analysis.model;
    let mut diagnostics = Vec::new();
    for import in model.schema(schema).imports() {
        diagnostics.extend(check_import_level(model, import));
        diagnostics.extend(check_part_remark(model, import));
    }
    diagnostics.extend(check_name_in_version_id(model, schema));
    diagnostics.extend(check_part_in_version_id(model, schema));
    diagnostics
}

/// Reports an ARM that imports a MIM, or a MIM that imports an ARM.
fn check_import_level(model: &Model, id: ImportId) -> Option<Diagnostic> {
    let import = model.import(id);
    let target = import.target?;
    let own = model.level(import.importer)?;
    let other = model.level(target)?;
    if own == other {
        return None;
    }

    // The same module's schema of the right level was probably meant.
    let name = model.imported_name(id);
    let stem = name.get(..name.to_ascii_lowercase().rfind(other.suffix())?)?;
    let counterpart = if name.contains(other.suffix()) {
        format!("{stem}{}", own.suffix())
    } else {
        format!("{stem}{}", own.suffix().to_ascii_uppercase())
    };
    let exists = model.find_schema(model.schema(import.importer).file, Sym::new(&counterpart)).is_some();

    let span = model.locate(import.piece, model.interface(id).schema.span).span;
    let importer = model.schema_name(import.importer);
    let message =
        format!("`{importer}` is {}, but imports `{name}`, which is {}", describe(own), describe(other));
    Some(Diagnostic::new(Code::ArmMimImport, span, message).suggest(exists.then_some(&counterpart)))
}

fn describe(level: Level) -> &'static str {
    match level {
        Level::Arm => "an ARM",
        Level::Mim => "a MIM",
    }
}

/// Checks the part number in `USE FROM Date_time_arm; -- ISO/TS 10303-1010`.
fn check_part_remark(model: &Model, import: ImportId) -> Option<Diagnostic> {
    let target = model.import(import).target?;
    let file = model.file(model.file_of(model.import(import).piece));
    let remark = model.import_remark(import)?;

    // A remark with several numbers is not judged.
    let mut numbers = part_numbers(&file.text, remark.content);
    let (span, stated) = numbers.next()?;
    if numbers.next().is_some() {
        return None;
    }
    let part = model.part(target).filter(|&part| part != stated)?;

    let message =
        format!("the remark says part {stated}, but `{}` is in ISO 10303-{part}", model.schema_name(target));
    let diagnostic = Diagnostic::new(Code::WrongPartNumber, span, message)
        .see(model.location(Target::Schema(target)), "the imported schema");

    // Other words may speak of another part, as in `-- needed by ISO 10303-242`.
    let up_to_number = Span { start: remark.content.start, end: span.end };
    if is_part_designation(remark.content.of(&file.text)) {
        Some(diagnostic.replace(&part.to_string()))
    } else if is_part_designation(up_to_number.of(&file.text)) {
        Some(diagnostic)
    } else {
        None
    }
}

/// Checks that the last component of `'{ iso standard 10303 part(1047) version(3) schema(1) activity-arm(1) }'`
/// is the schema's name.
fn check_name_in_version_id(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let head = model.schema(schema).head();
    let version = model.piece(head).head.as_ref()?.version?;
    let (before_number, _) = version.of(model.text(head)).rsplit_once('(')?;
    if !before_number.contains("10303") {
        return None;
    }

    let up_to_name = before_number.trim_end();
    let stated = up_to_name.rsplit(|c: char| !c.is_alphanumeric() && !matches!(c, '-' | '_')).next()?;
    let own = model.schema_name(schema);
    if !looks_like_schema_name(stated) || stated.replace('-', "_").eq_ignore_ascii_case(own) {
        return None;
    }

    let in_version = Span::new(up_to_name.len() - stated.len(), up_to_name.len());
    let span = model.locate(head, in_version.shifted(version.start)).span;
    let message = format!("the version id names `{stated}`, but this schema is `{own}`");
    let separator = if stated.contains('_') { "_" } else { "-" };
    let right = own.to_ascii_lowercase().replace('_', separator);
    Some(Diagnostic::new(Code::WrongVersionId, span, message).replace(&right))
}

fn looks_like_schema_name(word: &str) -> bool {
    let lower = word.to_ascii_lowercase();
    word != "schema" && ["arm", "mim", "lf", "schema"].iter().any(|end| lower.ends_with(end))
}

fn check_part_in_version_id(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let (span, stated) = model.part_in_version(schema)?;
    let part = model.part_in_remarks(schema).filter(|&part| part != stated)?;
    let message =
        format!("the version id says part {stated}, but the rest of the file says ISO 10303-{part}");
    Some(Diagnostic::new(Code::WrongVersionId, model.locate(model.schema(schema).head(), span).span, message))
}
