//! Every schema that a root reaches, whole and with its remarks, in one file.

use super::source::edited;
use super::{LongForm, head, inputs, soundness};
use crate::check::Analysis;
use crate::model::{Model, SchemaId};
use crate::publish::Entry;
use crate::syntax::{Span, without_closing_marks};

pub fn concatenated(analysis: &Analysis, root: SchemaId) -> Result<LongForm, Vec<Entry>> {
    soundness::of_imports(analysis, root)?;
    let model = &analysis.model;
    let texts = inputs(model, root).into_iter().map(|it| format!("\n{}\n", text(model, it)));
    Ok(LongForm {
        text: head(model, root, "concatenated file") + &texts.collect::<String>(),
        warnings: Vec::new(),
    })
}

/// From the end of the schema before it in its file.
fn text(model: &Model, schema: SchemaId) -> String {
    let id = model.schema(schema).file;
    let whole = without_closing_marks(&model.file(id).text);
    let start = model.schemas_in(id).take_while(|&it| it != schema).last().map_or(0, |it| model.end_of(it));
    let end =
        if model.schemas_in(id).last() == Some(schema) { whole.len() as u32 } else { model.end_of(schema) };
    edited(whole, Span { start, end }, &[]).trim_start_matches('\u{feff}').trim().to_owned()
}
