//! The commands for long forms and new editions: see `docs/long-forms.md` and `docs/editions.md`.

use std::hash::BuildHasher;
use std::sync::Arc;

use lsp_types::{Position, Url};
use rustc_hash::FxBuildHasher;
use serde::Deserialize;
use serde_json::{Value, json};

use super::gate::{self, Refusal};
use super::modules::Change;
use super::uri;
use super::view::View;
use crate::check::Analysis;
use crate::ide;
use crate::model::{Location, SchemaId};
use crate::publish::long_form::EmptySelects;
use crate::publish::{Entry, compatibility, long_form};
use crate::syntax::{Span, Sym};
use crate::workspace::output::Output;
use crate::workspace::{bundled, write};

pub const LONG_FORM: &str = "express.longForm";
pub const CHANGES: &str = "express.changes";
pub const MOVE: &str = "express.moveDeclaration";
pub const WHY: &str = "express.whyInLongForm";

#[derive(Clone, Deserialize)]
pub struct Params {
    uri: Url,
    #[serde(default)]
    position: Position,
    /// Of the item to explain, instead of the one at the position; of the schema to move to; or of the revision.
    name: Option<String>,
    #[serde(default, rename = "allowEmptySelects")]
    allow_empty_selects: bool,
}

impl Params {
    /// The schema at the position; for a long form, the one that it was made of.
    fn root(&self, view: &View) -> Result<SchemaId, String> {
        let (model, (file, _, schema)) = (&view.analysis.model, view.schema_at(&self.uri, self.position)?);
        let short = model.schema(schema).name.and_then(|it| it.as_str().strip_suffix("_lf"));
        Ok(short.and_then(|it| model.find_schema(file, Sym::new(it))).unwrap_or(schema))
    }
}

/// Each with its `text`, `uri` and `range`.
fn places(view: &View, entries: &[Entry]) -> Vec<Value> {
    let place = |entry: &Entry| {
        view.location(entry.place).map(|it| json!({ "text": entry.text, "uri": it.uri, "range": it.range }))
    };
    entries.iter().filter_map(place).collect()
}

/// It goes to the user's cache, so that nothing in the project changes. Without a `uri`, the places say why not.
pub fn make(view: &View, params: Params) -> Result<Value, String> {
    let (model, root) = (&view.analysis.model, params.root(view)?);
    let empty_selects = if params.allow_empty_selects { EmptySelects::Allow } else { EmptySelects::Refuse };
    let made = match long_form::long_form(&view.analysis, root, empty_selects) {
        Ok(made) => made,
        Err(obstacles) => {
            let has_only_empty_selects = !params.allow_empty_selects
                && long_form::long_form(&view.analysis, root, EmptySelects::Allow).is_ok();
            return Ok(
                json!({ "places": places(view, &obstacles), "hasOnlyEmptySelects": has_only_empty_selects }),
            );
        }
    };
    let own = format!("long-form-{:016x}", FxBuildHasher.hash_one(&model.file(model.schema(root).file).path));
    let folder = bundled::cache_root().with_file_name(own);
    let path = folder.join(format!("{}_lf.exp", model.schema_name(root).to_ascii_lowercase()));
    std::fs::create_dir_all(&folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    write::replace(&path, Output::Cached, &made.text)
        .map_err(|cause| format!("{}: {cause}", path.display()))?;
    Ok(json!({ "uri": uri::from_path(&path), "places": places(view, &made.warnings) }))
}

pub fn why(view: &View, params: Params) -> Result<Value, String> {
    let (file, offset, _) = view.schema_at(&params.uri, params.position)?;
    let at_cursor =
        || ide::declaration_at(&view.analysis, file, offset).map(|it| view.analysis.model.decl_name(it));
    let name =
        params.name.as_deref().or_else(at_cursor).ok_or("put the cursor on a declaration, or on its name")?;
    Ok(json!({ "places": places(view, &long_form::why(&view.analysis, params.root(view)?, name)?) }))
}

/// `uri` is a folder or a file, as it is in the editor now.
pub fn changes(view: &View, Params { uri, name, .. }: Params) -> Result<Value, String> {
    let (new, root) = (&view.analysis, uri::to_path(&uri));
    let first = new
        .own_files()
        .find(|&it| new.model.snapshot[it].is_under(&root))
        .ok_or_else(|| format!("{uri} holds no schema"))?;
    let old = new.model.snapshot.at_revision(&root, name.as_deref().unwrap_or("HEAD"))?;
    let comparison = compatibility::compare(&Analysis::new(Arc::new(old), Some(new)), new);
    let nowhere = Location { file: first, span: Span::default() };

    let mut entries = Vec::new();
    for warning in &comparison.warnings {
        entries.push(Entry { place: nowhere, text: format!("warning: {warning}") });
    }
    for judged in &comparison.changes {
        let mut text = format!("{}: {} in {}", judged.verdict().name(), judged.change.title(), judged.schema);
        let explanations = judged.explanations();
        if !explanations.is_empty() {
            text += &format!(": {}", explanations.join("; ").replace('\n', "; "));
        }
        entries.push(Entry { place: judged.change.place.unwrap_or(nowhere), text });
    }
    Ok(json!({ "places": places(view, &entries) }))
}

pub fn relocate(view: &View, params: Params) -> Result<Change, Refusal> {
    let moved = || {
        let (file, offset, _) = view.schema_at(&params.uri, params.position)?;
        let decl = ide::declaration_at(&view.analysis, file, offset)
            .ok_or("put the cursor on a declaration, or on its name")?;
        let to = params.name.as_deref().ok_or("name the schema to move it to")?;
        let report = format!("Moved `{}` to `{to}`.", view.analysis.model.decl_name(decl));
        Ok((ide::relocate(&view.analysis, decl, to)?, report))
    };
    let (edits, report) = moved().map_err(Refusal::Because)?;
    Ok(Change {
        label: "Move the declaration",
        edit: gate::workspace_edit(view, &edits)?,
        report: Some(report),
    })
}
