//! Every schema that a root reaches, whole and with its remarks, in one file.

use super::{LongForm, edits, head, soundness};
use crate::check::Analysis;
use crate::model::{Model, SchemaId};
use crate::publish::Entry;
use crate::syntax::{Span, without_closing_marks};

pub fn concatenated(analysis: &Analysis, root: SchemaId) -> Result<LongForm, Vec<Entry>> {
    soundness::check_imports(analysis, root)?;
    let model = &analysis.model;

    let mut text = head::remark(model, root, "concatenated file");
    for schema in head::inputs(model, root) {
        text += &format!("\n{}\n", schema_text(model, schema));
    }
    Ok(LongForm { text, warnings: Vec::new() })
}

/// Returns a schema's text, with the remarks between it and the schema before it in its file.
fn schema_text(model: &Model, schema: SchemaId) -> String {
    let file = model.schema(schema).file;
    let whole = without_closing_marks(&model.file(file).text);

    let previous = model.schemas_in(file).take_while(|&other| other != schema).last();
    let start = previous.map_or(0, |other| model.end_of(other));
    let is_last = model.schemas_in(file).last() == Some(schema);
    let end = if is_last { whole.len() as u32 } else { model.end_of(schema) };

    edits::apply(whole, Span { start, end }, &[]).trim_start_matches('\u{feff}').trim().to_owned()
}
