//! What ISO 10303 asks of a module's schemas, beyond the language.

use super::{Code, Diagnostic};
use crate::model::{ImportId, Level, Model, SchemaId, Target, part_numbers};
use crate::syntax::{Span, Sym, is_part_designation};

pub fn check(model: &Model, schema: SchemaId) -> Vec<Diagnostic> {
    let imports =
        model.schema(schema).imports().flat_map(|import| [level(model, import), part_remark(model, import)]);
    imports.chain([version_name(model, schema), version_part(model, schema)]).flatten().collect()
}

fn level(model: &Model, import: ImportId) -> Option<Diagnostic> {
    let (importer, target) = (model.import(import).importer, model.import(import).target?);
    let (own, other) = (model.level(importer)?, model.level(target)?);
    if own == other {
        return None;
    }
    let name = model.imported_name(import);
    let stem = name.get(..name.to_ascii_lowercase().rfind(other.suffix())?)?;
    let suffix = if name.contains(other.suffix()) {
        own.suffix().to_owned()
    } else {
        own.suffix().to_ascii_uppercase()
    };
    let counterpart = format!("{stem}{suffix}");
    let exists = model.find_schema(model.schema(importer).file, Sym::new(&counterpart)).is_some();
    let (article, other_article) = if own == Level::Arm { ("an ARM", "a MIM") } else { ("a MIM", "an ARM") };
    let span = model.locate(model.import(import).piece, model.interface(import).schema.span).span;
    let message = format!(
        "`{}` is {article}, but imports `{name}`, which is {other_article}",
        model.schema_name(importer)
    );
    Some(Diagnostic::new(Code::ArmMimImport, span, message).suggest(Some(&*counterpart).filter(|_| exists)))
}

/// `USE FROM Date_time_arm; -- ISO/TS 10303-1010`.
fn part_remark(model: &Model, import: ImportId) -> Option<Diagnostic> {
    let (piece, target) = (model.import(import).piece, model.import(import).target?);
    let file = model.file(model.file_of(piece));
    let remark = model.import_remark(import)?;
    let mut numbers = part_numbers(&file.text, remark.content);
    let (span, stated) = numbers.next().filter(|_| numbers.next().is_none())?;
    let part = model.part(target).filter(|&part| part != stated)?;
    let message =
        format!("the remark says part {stated}, but `{}` is in ISO 10303-{part}", model.schema_name(target));
    let related = vec![(model.location(Target::Schema(target)), "the imported schema".to_owned())];
    let diagnostic = Diagnostic { related, ..Diagnostic::new(Code::WrongPartNumber, span, message) };

    // Other words may speak of another part, as in `-- needed by ISO 10303-242`.
    let words = remark.content.of(&file.text);
    let up_to_number = Span { start: remark.content.start, end: span.end }.of(&file.text);
    if is_part_designation(words) {
        Some(diagnostic.replace(&part.to_string()))
    } else {
        is_part_designation(up_to_number).then_some(diagnostic)
    }
}

/// The last component of `'{ iso standard 10303 part(1047) version(3) schema(1) activity-arm(1) }'` is its name.
fn version_name(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let piece = model.schema(schema).head();
    let (version, text) = (model.piece(piece).head.as_ref()?.version?, model.text(piece));
    let before =
        version.of(text).rsplit_once('(').filter(|(before, _)| before.contains("10303"))?.0.trim_end();
    let stated = before.rsplit(|c: char| !c.is_alphanumeric() && !matches!(c, '-' | '_')).next()?;
    let own = model.schema_name(schema).to_ascii_lowercase();
    let names_schema =
        ["arm", "mim", "lf", "schema"].iter().any(|end| stated.to_ascii_lowercase().ends_with(end))
            && stated != "schema";
    if !names_schema || stated.replace('-', "_").eq_ignore_ascii_case(&own) {
        return None;
    }
    let span =
        model.locate(piece, Span::new(before.len() - stated.len(), before.len()).shifted(version.start)).span;
    let message =
        format!("the version id names `{stated}`, but this schema is `{}`", model.schema_name(schema));
    Some(Diagnostic::new(Code::WrongVersionId, span, message).replace(&if stated.contains('_') {
        own
    } else {
        own.replace('_', "-")
    }))
}

fn version_part(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let (span, stated) = model.part_in_version(schema)?;
    let part = model.part_in_remarks(schema).filter(|&part| part != stated)?;
    let message =
        format!("the version id says part {stated}, but the rest of the file says ISO 10303-{part}");
    Some(Diagnostic::new(Code::WrongVersionId, model.locate(model.schema(schema).head(), span).span, message))
}
