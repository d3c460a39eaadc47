//! The commands that draw a schema: see `docs/diagrams.md`.

use lsp_types::{Position, Url};
use serde::Deserialize;
use serde_json::{Value, json};

use super::view::View;
use crate::model::Target;
use crate::publish::diagram::pages::{self, Figure, Figures};
use crate::publish::diagram::{self, Drawing, Extent};

pub const COMMAND: &str = "express.drawDiagram";
pub const PAGES: &str = "express.drawPages";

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

pub fn draw(view: &View, params: Params) -> Result<Value, String> {
    let (model, (file, offset, schema)) =
        (&view.analysis.model, view.schema_at(&params.uri, params.position)?);
    let around =
        |focus| diagram::diagram(model, schema, Extent::Around { focus, depth: params.depth.unwrap_or(1) });
    let drawing = match (params.level, &params.focus) {
        (Level::Schema, _) => diagram::diagram(model, schema, Extent::Imports),
        (Level::Entity, Some(name)) => around(diagram::focus(model, schema, name)?),
        // A schema that is too large is drawn around the cursor.
        (Level::Entity, None) => diagram::diagram(model, schema, Extent::Declarations).or_else(|reason| {
            let decl = model.piece_at(file, offset).and_then(|piece| model.decls_in(piece).next());
            decl.filter(|&it| model.decl(it).is_named_type()).map_or(Err(reason), around)
        }),
    }?;
    Ok(
        json!({ "schema": model.schema_name(schema), "title": drawing.title, "svg": drawing.svg(), "items": items(view, &drawing) }),
    )
}

pub fn draw_pages(view: &View, params: Params) -> Result<Value, String> {
    let (model, (.., schema)) = (&view.analysis.model, view.schema_at(&params.uri, params.position)?);
    let Figures { all, schema_level, remarks, .. } = pages::figures(model, schema, params.omit_simple);
    let page = |it: &Figure| json!({ "name": it.name, "title": it.drawing.title, "svg": it.svg, "items": items(view, &it.drawing) });
    let pages: Vec<Value> = all.iter().map(page).collect();
    Ok(
        json!({ "schema": model.schema_name(schema), "pages": pages, "schemaLevel": schema_level, "remarks": remarks }),
    )
}

fn items(view: &View, drawing: &Drawing) -> Vec<Value> {
    let model = &view.analysis.model;
    let item = |target: Target| {
        let (piece, name, whole) = model.declared_at(target);
        let range = |span| view.range(model.file_of(piece), model.locate(piece, span).span);
        json!({ "name": model.name_of(target), "uri": view.uri(model.file_of(piece)), "range": range(whole), "selectionRange": range(name) })
    };
    drawing.items().map(item).collect()
}
