//! Which standard a schema belongs to. Some house rules hold in ISO 10303 alone.

use crate::model::{Model, SchemaId};

/// The number of ISO 10303.
pub const STEP: u32 = 10303;

/// A document such as ISO 8000-65.
#[derive(Clone, Copy)]
pub struct Document {
    pub series: u32,
    pub part: Option<u32>,
}

/// Returns the document that the version id names, or else the remarks. Without either, the series is ISO 10303.
pub fn document(model: &Model, schema: SchemaId) -> Document {
    let of_step = Document { series: STEP, part: model.part(schema) };
    let stated = match in_version_id(model, schema) {
        None if of_step.part.is_none() => in_opening_remarks(model, schema),
        stated => stated,
    };
    stated.filter(|it| it.series != STEP).unwrap_or(of_step)
}

/// Reads `'{ iso standard 8000 part(65) … }'`.
fn in_version_id(model: &Model, schema: SchemaId) -> Option<Document> {
    let head = model.schema(schema).head();
    let text = model.piece(head).head.as_ref()?.version?.of(model.text(head));
    let words = words(text);
    Some(Document { series: number_after(&words, "standard")?, part: number_after(&words, "part") })
}

fn number_after(words: &[&str], label: &str) -> Option<u32> {
    words.windows(2).find(|it| it[0] == label)?[1].parse().ok()
}

/// Reads the first `ISO 8000-65` or `ISO/TS 8000-65` in the remarks before the file's first schema.
fn in_opening_remarks(model: &Model, schema: SchemaId) -> Option<Document> {
    for pair in words(model.opening_remarks(schema)).windows(2) {
        if matches!(pair[0], "ISO" | "TS")
            && let Some((series, part)) = pair[1].split_once('-')
            && let (Ok(series), Ok(part)) = (series.parse(), part.parse())
        {
            return Some(Document { series, part: Some(part) });
        }
    }
    None
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-').filter(|it| !it.is_empty()).collect()
}
