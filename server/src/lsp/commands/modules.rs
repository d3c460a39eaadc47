//! The commands that start a module and complete it: see `docs/suggestions.md`.

use lsp_types::{Command, Url};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Answer, CommandEdit, EXTEND_MIM};
use crate::ide::{self, Completed, mim_edits};
use crate::lsp::gate::{self, EditResult, Refusal};
use crate::lsp::uri;
use crate::lsp::view::View;
use crate::mapping::Need;
use crate::model::{DeclId, Model};
use crate::syntax::Sym;
use crate::workspace::markup::Aliases;
use crate::workspace::{FileId, scaffold};

const EXTEND_MIM_TITLE: &str = "Extend the MIM";

/// The argument of `express.createModule`.
#[derive(Deserialize)]
pub(super) struct Creation {
    /// The folder in or beside which the module is made.
    uri: Url,
    name: String,
    part: Option<u32>,
}

/// The argument of `express.completeModule`.
#[derive(Clone, Deserialize)]
pub(super) struct Document {
    uri: Url,
}

/// The argument of `express.extendMim`.
#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Extension {
    /// The mapping table.
    uri: Url,
    /// Each need is either one item to import, or a select and its new member.
    needs: Vec<Vec<QualifiedName>>,
}

/// The names of a schema and of a declaration in it. Unlike an id, they stay valid after an edit.
type QualifiedName = [String; 2];

pub(super) fn create(Creation { uri, name, part }: Creation) -> Answer {
    let paths = scaffold::create(&uri::to_path(&uri), &name, part)?;
    let [arm, mim, table] = paths.map(|it| uri::from_path(&it));
    Ok(json!({ "arm": arm, "mim": mim, "table": table }))
}

pub(super) fn complete(view: &View, Document { uri }: Document) -> EditResult<CommandEdit> {
    let file = known_file(view, &uri)?;
    let completed =
        ide::complete_module(&view.analysis, file, &|| view.is_cancelled()).map_err(Refusal::Because)?;

    Ok(CommandEdit {
        label: "Complete the MIM and table",
        edit: gate::workspace_edit(view, &completed.edits, Aliases::MustStay)?,
        report: Some(describe_completion(&completed)),
    })
}

fn describe_completion(completed: &Completed) -> String {
    let filled = completed.filled;
    let empty = completed.empty;

    if let Some(obstacle) = &completed.obstacle {
        format!("Clauses filled in: {filled}. Not all that is lacking could be added: {obstacle}.")
    } else if empty > 0 {
        format!("Clauses filled in: {filled}. Left empty: {empty}; the quick fixes there suggest mappings.")
    } else if completed.edits.is_empty() {
        "The MIM and the table lack nothing that the ARM has.".to_owned()
    } else {
        format!("Clauses filled in: {filled}. None is empty.")
    }
}

/// Returns the command that adds `needs` to the MIM, for the client to send once it has taken a completion.
pub fn extend_mim_command(view: &View, table: FileId, needs: &[Need]) -> Option<Command> {
    let model = &view.analysis.model;
    let argument =
        Extension { uri: view.uri(table)?, needs: needs.iter().map(|it| encode_need(model, it)).collect() };
    Some(Command::new(EXTEND_MIM_TITLE.to_owned(), EXTEND_MIM.to_owned(), Some(vec![json!(argument)])))
}

pub(super) fn extend_mim(view: &View, Extension { uri, needs }: Extension) -> EditResult<CommandEdit> {
    let model = &view.analysis.model;
    let table = known_file(view, &uri)?;

    let mim = ide::module_at(&view.analysis, table).and_then(|it| it.mim);
    let needs: Option<Vec<Need>> = needs.iter().map(|names| decode_need(model, table, names)).collect();
    let (Some(mim), Some(needs)) = (mim, needs) else {
        return Err(Refusal::Because("the MIM, or what the path needs in it, is no longer found".to_owned()));
    };

    let edits = mim_edits::edits(model, mim, &needs).edits;
    let edit = gate::workspace_edit(view, &edits, Aliases::MustStay)?;
    Ok(CommandEdit { label: EXTEND_MIM_TITLE, edit, report: None })
}

fn known_file(view: &View, uri: &Url) -> EditResult<FileId> {
    view.file(uri).ok_or_else(|| Refusal::Because(format!("{uri} is no schema and no mapping table")))
}

fn encode_need(model: &Model, need: &Need) -> Vec<QualifiedName> {
    match *need {
        Need::Import(item) => vec![qualified_name(model, item)],
        Need::Member { select, member } => vec![qualified_name(model, select), qualified_name(model, member)],
    }
}

fn decode_need(model: &Model, table: FileId, names: &[QualifiedName]) -> Option<Need> {
    match names {
        [item] => Some(Need::Import(find_declaration(model, table, item)?)),
        [select, member] => {
            let select =
                find_declaration(model, table, select).filter(|&it| model.decl(it).select().is_some())?;
            let member = find_declaration(model, table, member)?;
            Some(Need::Member { select, member })
        }
        _ => None,
    }
}

fn qualified_name(model: &Model, decl: DeclId) -> QualifiedName {
    [model.schema_name(model.home(decl)).to_owned(), model.decl_name(decl).to_owned()]
}

fn find_declaration(model: &Model, table: FileId, [schema, name]: &QualifiedName) -> Option<DeclId> {
    let schema = model.find_schema(table, Sym::new(schema))?;
    model.own_declaration(schema, Sym::new(name))
}
