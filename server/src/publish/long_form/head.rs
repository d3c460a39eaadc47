//! The remark at the top of a generated file, which lists the schemas that it is made from.

use crate::model::{Model, SchemaId};
use crate::workspace::output::GENERATED_MARK;

/// Returns the schemas that `root` reaches, sorted by name. Of several editions, it takes the nearest.
pub fn inputs(model: &Model, root: SchemaId) -> Vec<SchemaId> {
    let mut schemas = model.closure(root).to_vec();
    schemas.sort_by_key(|&schema| model.schema(schema).name.map(|name| name.as_str()));
    schemas.dedup_by_key(|schema| model.schema(*schema).name);
    schemas
}

/// The remark has no date and no path, so that the same input gives the same bytes.
pub fn remark(model: &Model, root: SchemaId, kind_of_file: &str) -> String {
    let mut text = format!(
        "(*\nThe {kind_of_file} of {}, {GENERATED_MARK}, but the schemas that it is made from:\n\n",
        model.schema_name(root)
    );
    for schema in inputs(model, root) {
        let name = model.schema_name(schema);
        match version_id(model, schema) {
            Some(version) => text += &format!("  {name} {version}\n"),
            None => text += &format!("  {name}\n"),
        }
    }
    text + "*)\n"
}

/// Returns the version id on one line, and without the stars that could end the remark.
fn version_id(model: &Model, schema: SchemaId) -> Option<String> {
    let piece = model.schema(schema).head();
    let version = model.piece(piece).head.as_ref()?.version?;
    let words: Vec<&str> = version.of(model.text(piece)).split_whitespace().collect();
    Some(words.join(" ").replace('*', ""))
}
