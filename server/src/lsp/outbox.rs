//! Everything that the server tells the client, in order, from one detached task.
//!
//! A handler never awaits the client itself: four that do deadlock tower-lsp, and dropping such a wait
//! panics it.

use std::path::PathBuf;
use std::time::Duration;

use lsp_types::notification::{Notification, Progress, PublishDiagnostics};
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::*;
use serde::{Deserialize, Serialize};
use tokio::sync::mpsc;
use tower_lsp::Client;

use super::abilities::{Abilities, Refreshes};
use super::watching;

pub enum Letter {
    Diagnostics(PublishDiagnosticsParams),
    Show(MessageType, String),
    Progress(WorkDoneProgress),
    Status(Status),
    /// The folders to watch beyond the workspace.
    Watch(Vec<PathBuf>),
    /// Another file may have changed the tokens, lenses and inlay hints of an open one.
    Refresh,
}

/// `express/status`, for a client that declares `experimental.expressStatus`.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    pub indexing: bool,
    /// In the workspace and the libraries.
    pub schemas: usize,
}

impl Notification for Status {
    type Params = Status;
    const METHOD: &str = "express/status";
}

#[derive(Clone)]
pub struct Outbox(mpsc::UnboundedSender<Letter>);

/// A client that has not agreed to a progress report by now gets none.
const PATIENCE: Duration = Duration::from_secs(10);

impl Outbox {
    pub fn new(client: Client, abilities: Abilities) -> Outbox {
        let (sender, mut letters) = mpsc::unbounded_channel();
        let (reporter, reports) = mpsc::unbounded_channel();
        if abilities.progress {
            tokio::spawn(report_progress(client.clone(), reports));
        }
        let (watcher, lists) = mpsc::unbounded_channel();
        tokio::spawn(watching::outside(client.clone(), lists));
        let (refresher, wishes) = mpsc::unbounded_channel();
        tokio::spawn(refresh(client.clone(), abilities.refreshes, wishes));
        tokio::spawn(async move {
            while let Some(letter) = letters.recv().await {
                match letter {
                    Letter::Diagnostics(params) => {
                        client.send_notification::<PublishDiagnostics>(params).await
                    }
                    Letter::Show(kind, message) => client.show_message(kind, message).await,
                    Letter::Status(status) => client.send_notification::<Status>(status).await,
                    Letter::Progress(step) => _ = reporter.send(step),
                    Letter::Watch(folders) => _ = watcher.send(folders),
                    Letter::Refresh => _ = refresher.send(()),
                }
            }
        });
        Outbox(sender)
    }

    /// After the client has left, letters are dropped.
    pub fn send(&self, letter: Letter) {
        let _ = self.0.send(letter);
    }

    /// Tells the user of a fault in the server itself, which goes on without that piece of work.
    pub fn fault(&self, doing: &str) {
        self.send(Letter::Show(
            MessageType::ERROR,
            format!("express-lsp failed while {doing}; its log has the cause"),
        ));
    }
}

/// Each refresh has the client ask for all that it shows, so a run of keystrokes gets one.
async fn refresh(client: Client, refreshes: Refreshes, mut wishes: mpsc::UnboundedReceiver<()>) {
    const PAUSE: Duration = Duration::from_millis(200);
    while wishes.recv().await.is_some() {
        while let Ok(Some(())) = tokio::time::timeout(PAUSE, wishes.recv()).await {}
        let [tokens, lenses, inlays] = [(); 3].map(|()| client.clone());
        if refreshes.tokens {
            tokio::spawn(async move { tokens.semantic_tokens_refresh().await });
        }
        if refreshes.lenses {
            tokio::spawn(async move { lenses.code_lens_refresh().await });
        }
        if refreshes.inlays {
            tokio::spawn(async move { inlays.inlay_hint_refresh().await });
        }
    }
}

async fn report_progress(client: Client, mut steps: mpsc::UnboundedReceiver<WorkDoneProgress>) {
    let (mut token, mut count) = (None, 0);
    while let Some(step) = steps.recv().await {
        if matches!(step, WorkDoneProgress::Begin(_)) {
            count += 1;
            let params = WorkDoneProgressCreateParams {
                token: NumberOrString::String(format!("express/indexing/{count}")),
            };
            let (asker, asked) = (client.clone(), params.clone());
            let answer =
                tokio::spawn(async move { asker.send_request::<WorkDoneProgressCreate>(asked).await });
            token = matches!(tokio::time::timeout(PATIENCE, answer).await, Ok(Ok(Ok(()))))
                .then_some(params.token);
        }
        if let Some(token) = token.clone() {
            client
                .send_notification::<Progress>(ProgressParams {
                    token,
                    value: ProgressParamsValue::WorkDone(step),
                })
                .await;
        }
    }
}
