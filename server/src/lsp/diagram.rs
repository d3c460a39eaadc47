//! The command that draws a schema: see `docs/diagrams.md`.

use lsp_types::{Position, Url};
use serde::Deserialize;
use serde_json::{Value, json};

use super::view::View;
use crate::model::Target;
use crate::publish::diagram::{self, Extent};

pub const COMMAND: &str = "express.drawDiagram";

#[derive(Deserialize)]
pub struct Params {
    uri: Url,
    #[serde(default)]
    position: Position,
    #[serde(default)]
    level: Level,
    focus: Option<String>,
    depth: Option<usize>,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    #[default]
    Entity,
    Schema,
}

pub fn draw(view: &View, params: Params) -> Result<Value, String> {
    let (model, absent) = (&view.analysis.model, || format!("{} holds no schema", params.uri));
    let file = view.file(&params.uri).ok_or_else(absent)?;
    let offset = view.offset(file, params.position);
    let schema = model.schema_near(file, offset).ok_or_else(absent)?;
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
    let item = |target: Target| {
        let (piece, name, whole) = model.declared_at(target);
        let range = |span| view.range(model.file_of(piece), model.locate(piece, span).span);
        json!({ "name": model.name_of(target), "uri": view.uri(model.file_of(piece)), "range": range(whole), "selectionRange": range(name) })
    };
    let items: Vec<Value> = drawing.items().map(item).collect();
    Ok(
        json!({ "schema": model.schema_name(schema), "title": drawing.title, "svg": drawing.svg(), "items": items }),
    )
}
