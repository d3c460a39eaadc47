//! The commands of `workspace/executeCommand`. Each takes one JSON argument.
//!
//! A command either answers with JSON or has the client apply an edit. Its error is a message for the user.

mod baseline;
mod diagram;
pub mod modules;
mod publishing;

use lsp_types::*;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, Result};

use super::engine::Event;
use super::gate::EditResult;
use super::session::{Session, request_failed};
use super::view::View;

/// Takes a location, and has the client show it.
pub const SHOW: &str = "express.show";
/// Fails with its argument as the message. So a client without disabled actions learns why a fix is refused.
pub const REFUSE: &str = "express.refuse";
const DRAW_DIAGRAM: &str = "express.drawDiagram";
const DRAW_PAGES: &str = "express.drawPages";
const WRITE_BASELINE: &str = "express.writeBaseline";
const LONG_FORM: &str = "express.longForm";
const WHY_IN_LONG_FORM: &str = "express.whyInLongForm";
const CHANGES: &str = "express.changes";
const MOVE_DECLARATION: &str = "express.moveDeclaration";
const CREATE_MODULE: &str = "express.createModule";
const COMPLETE_MODULE: &str = "express.completeModule";
/// Follows a completion, which can edit only its own file.
const EXTEND_MIM: &str = "express.extendMim";

pub const ALL: [&str; 12] = [
    SHOW,
    DRAW_DIAGRAM,
    REFUSE,
    WRITE_BASELINE,
    DRAW_PAGES,
    LONG_FORM,
    WHY_IN_LONG_FORM,
    CHANGES,
    MOVE_DECLARATION,
    CREATE_MODULE,
    COMPLETE_MODULE,
    EXTEND_MIM,
];

/// The JSON that a command answers with, or a message that says why it failed.
type Answer = std::result::Result<Value, String>;

/// An edit for the client to apply.
struct CommandEdit {
    label: &'static str,
    edit: WorkspaceEdit,
    /// What to tell the user once the edit is applied.
    report: Option<String>,
}

pub async fn execute(session: &Session, params: ExecuteCommandParams) -> Result<Option<Value>> {
    let name = params.command.as_str();
    let argument = params.arguments.into_iter().next().unwrap_or_default();

    match name {
        DRAW_DIAGRAM => answer(session, argument, diagram::draw).await,
        DRAW_PAGES => answer(session, argument, diagram::draw_pages).await,
        LONG_FORM => answer(session, argument, publishing::make_long_form).await,
        WHY_IN_LONG_FORM => answer(session, argument, publishing::why_in_long_form).await,
        CHANGES => answer(session, argument, publishing::list_changes).await,

        MOVE_DECLARATION => edit(session, parse(name, argument)?, publishing::move_declaration).await,
        COMPLETE_MODULE => edit(session, parse(name, argument)?, modules::complete).await,
        EXTEND_MIM => edit(session, parse(name, argument)?, modules::extend_mim).await,

        // These two write files themselves.
        WRITE_BASELINE => {
            let written = answer(session, argument, baseline::write).await;
            session.send(Event::RescanDisk);
            written
        }
        CREATE_MODULE => {
            let created = modules::create(parse(name, argument)?).map_err(request_failed)?;
            session.send(Event::RescanDisk);
            Ok(Some(created))
        }

        SHOW => {
            tokio::spawn(show_location(session.client.clone(), parse(name, argument)?));
            Ok(None)
        }
        REFUSE => Err(request_failed(parse(name, argument)?)),
        _ => Err(Error::invalid_params(format!("unknown command `{name}`"))),
    }
}

fn parse<P: DeserializeOwned>(command_name: &str, argument: Value) -> Result<P> {
    serde_json::from_value(argument)
        .map_err(|error| Error::invalid_params(format!("{command_name}: {error}")))
}

/// Runs a command that answers with JSON.
async fn answer<P: DeserializeOwned + Send + 'static>(
    session: &Session,
    argument: Value,
    command: fn(&View, P) -> Answer,
) -> Result<Option<Value>> {
    let params =
        serde_json::from_value(argument).map_err(|error| Error::invalid_params(error.to_string()))?;
    let answer = session.run_on_worker(move |view| Some(command(view, params))).await?;
    answer.transpose().map_err(request_failed)
}

/// Runs a command that makes an edit, and has the client apply that.
async fn edit<P: Clone + Send + 'static>(
    session: &Session,
    params: P,
    command: fn(&View, P) -> EditResult<CommandEdit>,
) -> Result<Option<Value>> {
    let made = session.answer_with_edits(params, move |view, params| Some(command(view, params))).await?;
    if let Some(made) = made {
        // A handler must not await the client itself; see `outbox`.
        tokio::spawn(apply_edit(session.client.clone(), made));
    }
    Ok(None)
}

async fn apply_edit(client: Client, CommandEdit { label, edit, report }: CommandEdit) {
    let params = ApplyWorkspaceEditParams { label: Some(label.to_owned()), edit };
    let response = client.send_request::<request::ApplyWorkspaceEdit>(params).await;

    if !response.is_ok_and(|it| it.applied) {
        let message = format!("{label}: the editor did not apply the edit; try again");
        client.show_message(MessageType::WARNING, message).await;
    } else if let Some(report) = report {
        client.show_message(MessageType::INFO, report).await;
    }
}

async fn show_location(client: Client, Location { uri, range }: Location) {
    let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: Some(range) };
    let _ = client.show_document(params).await;
}
