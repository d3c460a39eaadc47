//! Sends the server's notifications to the client, in order, from one detached task.
//!
//! A handler never awaits the client itself. Four handlers that do so deadlock tower-lsp, and dropping
//! such a wait panics it.

use std::path::PathBuf;
use std::time::Duration;

use lsp_types::notification::{Notification, Progress, PublishDiagnostics};
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::*;
use serde::{Deserialize, Serialize};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::time::timeout;
use tower_lsp::Client;

use super::client_capabilities::{ClientCapabilities, RefreshSupport};
use super::client_watcher;

/// A client that has not agreed to a progress report after this long gets none.
const PROGRESS_TIMEOUT: Duration = Duration::from_secs(10);

/// A refresh is sent once no further one has been asked for during this time.
const REFRESH_PAUSE: Duration = Duration::from_millis(200);

/// A message for the client.
pub enum Outgoing {
    Diagnostics(PublishDiagnosticsParams),
    ShowMessage(MessageType, String),
    Progress(WorkDoneProgress),
    Status(Status),
    /// Names all folders outside the workspace that the client is to watch.
    WatchFolders(Vec<PathBuf>),
    /// Another file may have changed the tokens, lenses and inlay hints of an open one.
    Refresh,
}

/// The notification `express/status`, for a client that declares `experimental.expressStatus`.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    pub indexing: bool,
    /// The number of schemas in the workspace and the libraries.
    pub schemas: usize,
}

impl Notification for Status {
    type Params = Status;
    const METHOD: &str = "express/status";
}

#[derive(Clone)]
pub struct Outbox {
    messages: UnboundedSender<Outgoing>,
}

impl Outbox {
    pub fn new(client: Client, capabilities: ClientCapabilities) -> Outbox {
        // What waits for an answer or for a pause has a task of its own, so that it holds up no diagnostics.
        let (progress_steps, progress_queue) = unbounded_channel();
        if capabilities.progress {
            tokio::spawn(send_progress(client.clone(), progress_queue));
        }
        let (folder_lists, folder_queue) = unbounded_channel();
        tokio::spawn(client_watcher::watch_outside_workspace(client.clone(), folder_queue));
        let (refreshes, refresh_queue) = unbounded_channel();
        tokio::spawn(send_refreshes(client.clone(), capabilities.refreshes, refresh_queue));

        let (messages, mut queue) = unbounded_channel();
        tokio::spawn(async move {
            while let Some(message) = queue.recv().await {
                match message {
                    Outgoing::Diagnostics(params) => {
                        client.send_notification::<PublishDiagnostics>(params).await
                    }
                    Outgoing::ShowMessage(kind, text) => client.show_message(kind, text).await,
                    Outgoing::Status(status) => client.send_notification::<Status>(status).await,
                    Outgoing::Progress(step) => send_or_drop(&progress_steps, step),
                    Outgoing::WatchFolders(folders) => send_or_drop(&folder_lists, folders),
                    Outgoing::Refresh => send_or_drop(&refreshes, ()),
                }
            }
        });
        Outbox { messages }
    }

    pub fn send(&self, message: Outgoing) {
        send_or_drop(&self.messages, message);
    }

    /// Tells the user of a panic in the server, which goes on without that piece of work.
    pub fn report_panic(&self, activity: &str) {
        let text = format!("express-lsp failed while {activity}; its log has the cause");
        self.send(Outgoing::ShowMessage(MessageType::ERROR, text));
    }
}

/// Drops the message if no task takes it, because the client has left or does not support it.
fn send_or_drop<T>(channel: &UnboundedSender<T>, message: T) {
    let _ = channel.send(message);
}

/// Each refresh makes the client ask for all that it shows, so a run of keystrokes gets only one.
async fn send_refreshes(client: Client, supported: RefreshSupport, mut queue: UnboundedReceiver<()>) {
    while queue.recv().await.is_some() {
        // This discards further refreshes until there is a pause.
        while let Ok(Some(())) = timeout(REFRESH_PAUSE, queue.recv()).await {}

        if supported.tokens {
            let client = client.clone();
            tokio::spawn(async move { client.semantic_tokens_refresh().await });
        }
        if supported.lenses {
            let client = client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
        if supported.inlays {
            let client = client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
    }
}

async fn send_progress(client: Client, mut steps: UnboundedReceiver<WorkDoneProgress>) {
    let mut token = None;
    let mut reports_begun = 0;
    while let Some(step) = steps.recv().await {
        if matches!(step, WorkDoneProgress::Begin(_)) {
            reports_begun += 1;
            token = create_progress_token(client.clone(), reports_begun).await;
        }

        if let Some(token) = &token {
            let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(step) };
            client.send_notification::<Progress>(params).await;
        }
    }
}

/// Returns the token of a new progress report, if the client agrees to it in time.
async fn create_progress_token(client: Client, number: usize) -> Option<ProgressToken> {
    let token = NumberOrString::String(format!("express/indexing/{number}"));
    let params = WorkDoneProgressCreateParams { token: token.clone() };

    // The request has a task of its own, so that the timeout does not drop the wait for its answer.
    let request = tokio::spawn(async move { client.send_request::<WorkDoneProgressCreate>(params).await });
    let finished = timeout(PROGRESS_TIMEOUT, request).await.ok()?;
    match finished {
        Ok(Ok(())) => Some(token),
        _ => None,
    }
}
