//! The commands for long forms and new editions: see `docs/long-forms.md` and `docs/editions.md`.

use std::hash::BuildHasher;
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{Position, Url};
use rustc_hash::FxBuildHasher;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, CommandEdit};
use crate::check::Analysis;
use crate::ide;
use crate::lsp::gate::{self, EditResult, Refusal};
use crate::lsp::uri;
use crate::lsp::view::{SchemaCursor, View};
use crate::model::{Location, Model, SchemaId};
use crate::publish::long_form::EmptySelects;
use crate::publish::{Entry, compatibility, long_form};
use crate::syntax::{Span, Sym};
use crate::workspace::markup::Aliases;
use crate::workspace::output::Output;
use crate::workspace::{bundled, write};

const NO_DECLARATION: &str = "put the cursor on a declaration, or on its name";

#[derive(Clone, Deserialize)]
pub struct Params {
    uri: Url,
    #[serde(default)]
    position: Position,
    /// Depending on the command, this names the item to explain, the schema to move to, or the old revision.
    name: Option<String>,
    #[serde(default, rename = "allowEmptySelects")]
    allow_empty_selects: bool,
}

/// Makes the long form, and answers with its `uri` and its warnings. If it cannot be made, the answer has
/// no `uri`, and its places are the errors.
pub fn make_long_form(view: &View, params: Params) -> Answer {
    let model = &view.analysis.model;
    let root = root_schema(model, &view.schema_at(&params.uri, params.position)?);
    let empty_selects = if params.allow_empty_selects { EmptySelects::Allow } else { EmptySelects::Refuse };

    match long_form::long_form(&view.analysis, root, empty_selects) {
        Ok(made) => {
            let path = write_to_cache(model, root, &made.text)?;
            Ok(json!({ "uri": uri::from_path(&path), "places": places(view, &made.warnings) }))
        }
        Err(errors) => {
            // If empty selects are the only errors, the editor offers to keep them.
            let has_only_empty_selects = !params.allow_empty_selects
                && long_form::long_form(&view.analysis, root, EmptySelects::Allow).is_ok();
            Ok(json!({ "places": places(view, &errors), "hasOnlyEmptySelects": has_only_empty_selects }))
        }
    }
}

/// Writes a long form to the user's cache, so that nothing in the project changes, and returns its path.
fn write_to_cache(model: &Model, root: SchemaId, text: &str) -> Result<PathBuf, String> {
    // Two files may declare the same schema, so each file gets a folder of its own.
    let source_hash = FxBuildHasher.hash_one(&model.file(model.schema(root).file).path);
    let folder = bundled::cache_root().with_file_name(format!("long-form-{source_hash:016x}"));
    let path = folder.join(format!("{}_lf.exp", model.schema_name(root).to_ascii_lowercase()));

    std::fs::create_dir_all(&folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    write::replace(&path, Output::Cached, text).map_err(|cause| format!("{}: {cause}", path.display()))?;
    Ok(path)
}

/// Answers with the chain that brings the named item, or else the one at the cursor, into the long form.
pub fn why_in_long_form(view: &View, params: Params) -> Answer {
    let model = &view.analysis.model;
    let cursor = view.schema_at(&params.uri, params.position)?;
    let name = match params.name.as_deref() {
        Some(name) => name,
        None => {
            let decl =
                ide::declaration_at(&view.analysis, cursor.file, cursor.offset).ok_or(NO_DECLARATION)?;
            model.decl_name(decl)
        }
    };

    let chain = long_form::why(&view.analysis, root_schema(model, &cursor), name)?;
    Ok(json!({ "places": places(view, &chain) }))
}

/// Returns the schema at the cursor. If that is a long form, it returns the schema that this was made from.
fn root_schema(model: &Model, cursor: &SchemaCursor) -> SchemaId {
    let short_form_name = model.schema(cursor.schema).name.and_then(|it| it.as_str().strip_suffix("_lf"));
    let short_form = short_form_name.and_then(|it| model.find_schema(cursor.file, Sym::new(it)));
    short_form.unwrap_or(cursor.schema)
}

/// Compares the folder or file `uri`, as it is in the editor now, with a revision.
pub fn list_changes(view: &View, Params { uri, name, .. }: Params) -> Answer {
    let new = &view.analysis;
    let root = uri::to_path(&uri);
    let Some(first_file) = new.own_files().find(|&it| new.model.snapshot[it].is_under(&root)) else {
        return Err(format!("{uri} holds no schema"));
    };

    let old = new.model.snapshot.at_revision(&root, name.as_deref().unwrap_or("HEAD"))?;
    let comparison = compatibility::compare(&Analysis::new(Arc::new(old), Some(new)), new);

    // An entry needs a place, even if it is a warning or tells of something that is gone.
    let default_place = Location { file: first_file, span: Span::default() };
    let mut entries = Vec::new();
    for warning in &comparison.warnings {
        entries.push(Entry { place: default_place, text: format!("warning: {warning}") });
    }
    for judged in &comparison.changes {
        let mut text = format!("{}: {} in {}", judged.verdict().name(), judged.change.title(), judged.schema);
        let explanations = judged.explanations();
        if !explanations.is_empty() {
            text += &format!(": {}", explanations.join("; ").replace('\n', "; "));
        }
        entries.push(Entry { place: judged.change.place.unwrap_or(default_place), text });
    }
    Ok(json!({ "places": places(view, &entries) }))
}

/// Moves the declaration at the cursor to the named schema.
pub fn move_declaration(view: &View, params: Params) -> EditResult<CommandEdit> {
    let cursor = view.schema_at(&params.uri, params.position).map_err(Refusal::Because)?;
    let Some(decl) = ide::declaration_at(&view.analysis, cursor.file, cursor.offset) else {
        return Err(Refusal::Because(NO_DECLARATION.to_owned()));
    };
    let Some(destination) = params.name.as_deref() else {
        return Err(Refusal::Because("name the schema to move it to".to_owned()));
    };

    let edits = ide::relocate(&view.analysis, decl, destination).map_err(Refusal::Because)?;
    Ok(CommandEdit {
        label: "Move the declaration",
        edit: gate::workspace_edit(view, &edits, Aliases::MustStay)?,
        report: Some(format!("Moved `{}` to `{destination}`.", view.analysis.model.decl_name(decl))),
    })
}

/// Converts entries to the JSON objects that the editors list, each with its `text`, `uri` and `range`.
fn places(view: &View, entries: &[Entry]) -> Vec<Value> {
    let mut places = Vec::new();
    for entry in entries {
        if let Some(location) = view.location(entry.place) {
            places.push(json!({ "text": entry.text, "uri": location.uri, "range": location.range }));
        }
    }
    places
}
