//! The commands that start a module and complete it: see `docs/suggestions.md`.

use lsp_types::{Command, Url, WorkspaceEdit};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::gate::{self, Refusal};
use super::uri;
use super::view::View;
use crate::ide::{self, mim_edits};
use crate::mapping::Need;
use crate::model::DeclId;
use crate::syntax::Sym;
use crate::workspace::{FileId, scaffold};

pub const CREATE: &str = "express.createModule";
pub const COMPLETE: &str = "express.completeModule";
/// Follows a completion, which can edit its own file only.
pub const EXTEND_MIM: &str = "express.extendMim";

/// An edit for the client to apply, and what to tell the user then.
pub struct Change {
    pub label: &'static str,
    pub edit: WorkspaceEdit,
    pub report: Option<String>,
}

#[derive(Deserialize)]
pub struct Creation {
    /// A folder.
    uri: Url,
    name: String,
    part: Option<u32>,
}

#[derive(Clone, Deserialize)]
pub struct Document {
    uri: Url,
}

/// Each need has one item or two, each by the names of its schema and itself.
#[derive(Clone, Deserialize, Serialize)]
pub struct Extension {
    uri: Url,
    needs: Vec<Vec<[String; 2]>>,
}

pub fn create(Creation { uri, name, part }: Creation) -> Result<Value, String> {
    let [arm, mim, table] = scaffold::create(&uri::to_path(&uri), &name, part)?.map(|it| uri::from_path(&it));
    Ok(json!({ "arm": arm, "mim": mim, "table": table }))
}

fn file(view: &View, uri: &Url) -> Result<FileId, Refusal> {
    view.file(uri).ok_or_else(|| Refusal::Because(format!("{uri} is no schema and no mapping table")))
}

pub fn complete(view: &View, Document { uri }: Document) -> Result<Change, Refusal> {
    let done = ide::complete_module(&view.analysis, file(view, &uri)?, &|| view.is_cancelled())
        .map_err(Refusal::Because)?;
    let mut report = match (done.edits.is_empty(), done.filled, done.empty) {
        (true, _, 0) => "The MIM and the table lack nothing that the ARM has.".to_owned(),
        (_, filled, 0) => format!("Clauses filled in: {filled}. None is empty."),
        (_, filled, empty) => format!(
            "Clauses filled in: {filled}. Left empty: {empty}; the quick fixes there suggest mappings."
        ),
    };
    if let Some(obstacle) = &done.obstacle {
        report = format!(
            "Clauses filled in: {}. Not all that is lacking could be added: {obstacle}.",
            done.filled
        );
    }
    Ok(Change {
        label: "Complete the MIM and table",
        edit: gate::workspace_edit(view, &done.edits)?,
        report: Some(report),
    })
}

pub fn extension(view: &View, table: FileId, needs: &[Need]) -> Option<Command> {
    let model = &view.analysis.model;
    let named =
        |decl: DeclId| [model.schema_name(model.home(decl)), model.decl_name(decl)].map(str::to_owned);
    let items = |need: &Need| match *need {
        Need::Import(decl) => vec![named(decl)],
        Need::Member { select, member } => vec![named(select), named(member)],
    };
    let argument = Extension { uri: view.uri(table)?, needs: needs.iter().map(items).collect() };
    Some(Command::new("Extend the MIM".to_owned(), EXTEND_MIM.to_owned(), Some(vec![json!(argument)])))
}

pub fn extend_mim(view: &View, Extension { uri, needs }: Extension) -> Result<Change, Refusal> {
    let (model, table) = (&view.analysis.model, file(view, &uri)?);
    let decl = |[schema, name]: &[String; 2]| {
        model.own_named(model.find_schema(table, Sym::new(schema))?, Sym::new(name))
    };
    let need = |items: &Vec<[String; 2]>| match &items[..] {
        [item] => Some(Need::Import(decl(item)?)),
        [select, member] => Some(Need::Member {
            select: decl(select).filter(|&it| model.decl(it).select().is_some())?,
            member: decl(member)?,
        }),
        _ => None,
    };
    let mim = ide::module_at(&view.analysis, table).and_then(|it| it.mim);
    let found = mim.zip(needs.iter().map(need).collect::<Option<Vec<Need>>>());
    let (mim, needs) = found.ok_or_else(|| {
        Refusal::Because("the MIM, or what the path needs in it, is no longer found".to_owned())
    })?;
    let edit = gate::workspace_edit(view, &mim_edits::edits(model, mim, &needs).edits)?;
    Ok(Change { label: "Extend the MIM", edit, report: None })
}
