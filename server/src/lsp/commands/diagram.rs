//! The commands that draw a schema: see `docs/diagrams.md`.

use lsp_types::{Position, Url};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Answer;
use crate::lsp::view::{SchemaCursor, View};
use crate::model::{DeclId, Model};
use crate::publish::diagram::{self, Drawing, Extent, pages};

const DEFAULT_DEPTH: usize = 1;

#[derive(Deserialize)]
pub struct Params {
    uri: Url,
    #[serde(default)]
    position: Position,
    #[serde(default)]
    level: Level,
    focus: Option<String>,
    depth: Option<usize>,
    #[serde(default, rename = "omitSimple")]
    omit_simple: bool,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    #[default]
    Entity,
    Schema,
}

pub fn draw(view: &View, params: Params) -> Answer {
    let model = &view.analysis.model;
    let cursor = view.schema_at(&params.uri, params.position)?;
    let drawing = match params.level {
        Level::Schema => diagram::diagram(model, cursor.schema, Extent::Imports)?,
        Level::Entity => draw_entity_level(model, &cursor, &params)?,
    };

    Ok(json!({
        "schema": model.schema_name(cursor.schema),
        "title": drawing.title,
        "svg": drawing.svg(),
        "items": item_locations(view, &drawing),
    }))
}

/// Draws around the named focus, or else the whole schema. A schema that is too large is drawn around the cursor.
fn draw_entity_level(model: &Model, cursor: &SchemaCursor, params: &Params) -> Result<Drawing, String> {
    let focus = match &params.focus {
        Some(name) => diagram::find_focus(model, cursor.schema, name)?,
        None => match diagram::diagram(model, cursor.schema, Extent::Declarations) {
            Ok(whole_schema) => return Ok(whole_schema),
            Err(too_large) => named_type_at(model, cursor).ok_or(too_large)?,
        },
    };

    let depth = params.depth.unwrap_or(DEFAULT_DEPTH);
    diagram::diagram(model, cursor.schema, Extent::Around { focus, depth })
}

fn named_type_at(model: &Model, cursor: &SchemaCursor) -> Option<DeclId> {
    let piece = model.piece_at(cursor.file, cursor.offset)?;
    model.decls_in(piece).next().filter(|&it| model.decl(it).is_named_type())
}

pub fn draw_pages(view: &View, params: Params) -> Answer {
    let model = &view.analysis.model;
    let schema = view.schema_at(&params.uri, params.position)?.schema;
    let figures = pages::figures(model, schema, params.omit_simple);

    let mut pages = Vec::new();
    for figure in &figures.all {
        pages.push(json!({
            "name": figure.name,
            "title": figure.drawing.title,
            "svg": figure.svg,
            "items": item_locations(view, &figure.drawing),
        }));
    }

    Ok(json!({
        "schema": model.schema_name(schema),
        "pages": pages,
        "schemaLevel": figures.schema_level,
        "remarks": figures.remarks,
    }))
}

/// Returns where each item of a drawing is declared, so that a click on it can go there.
fn item_locations(view: &View, drawing: &Drawing) -> Vec<Value> {
    let model = &view.analysis.model;

    let mut items = Vec::new();
    for target in drawing.items() {
        let (piece, name_span, whole_span) = model.declared_at(target);
        let file = model.file_of(piece);
        items.push(json!({
            "name": model.name_of(target),
            "uri": view.uri(file),
            "range": view.range(file, model.locate(piece, whole_span).span),
            "selectionRange": view.range(file, model.locate(piece, name_span).span),
        }));
    }
    items
}
