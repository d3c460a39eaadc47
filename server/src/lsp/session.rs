//! How a handler reaches the engine: it sends an event, or it runs a feature on the newest analysis.
//!
//! An event is queued before the handler's first await, since tower-lsp lets handlers overtake one
//! another at any await.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};

use lsp_types::ConfigurationItem;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use super::client_capabilities::ClientCapabilities;
use super::engine::{self, Event, Setup};
use super::gate::{EditResult, Refusal};
use super::outbox::Outbox;
use super::view::View;

/// How often a feature makes its edits before the server gives up on a file that keeps changing.
const MAX_EDIT_ATTEMPTS: usize = 3;

/// The code of LSP's RequestFailed.
const REQUEST_FAILED: i64 = -32803;

pub struct Session {
    pub client: Client,
    /// It is set by `initialize`.
    started: OnceLock<Started>,
    /// How often a document was opened or changed.
    edit_count: AtomicUsize,
}

struct Started {
    events: mpsc::Sender<Event>,
    capabilities: ClientCapabilities,
}

/// Tells a worker that its request was cancelled. A cancellation drops the handler, but stops no thread.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Session {
    pub fn new(client: Client) -> Session {
        Session { client, started: OnceLock::new(), edit_count: AtomicUsize::new(0) }
    }

    pub fn start_engine(&self, setup: Setup) -> io::Result<()> {
        let capabilities = setup.capabilities;
        let events = engine::start(setup, Outbox::new(self.client.clone(), capabilities))?;
        self.started.get_or_init(|| Started { events, capabilities });
        Ok(())
    }

    /// Returns `None` before `initialize`.
    pub fn capabilities(&self) -> Option<ClientCapabilities> {
        self.started.get().map(|it| it.capabilities)
    }

    /// Puts an event in the engine's queue.
    pub fn send(&self, event: Event) {
        if matches!(event, Event::Opened(_) | Event::Changed(_)) {
            self.edit_count.fetch_add(1, Ordering::Relaxed);
        }
        if let Some(started) = self.started.get() {
            // The engine ends only with the process.
            let _ = started.events.send(event);
        }
    }

    /// Runs a feature on a worker, with the analysis that has every edit sent before the request.
    pub async fn answer<P, T>(&self, params: P, feature: fn(&View, P) -> Option<T>) -> Result<Option<T>>
    where
        P: Send + 'static,
        T: Send + 'static,
    {
        self.run_on_worker(move |view| feature(view, params)).await
    }

    /// Does the same as [`Session::answer`], for a feature that makes edits.
    ///
    /// If the gate finds that a file has changed on the disk, the file is read again and the feature runs again.
    pub async fn answer_with_edits<P, T>(
        &self,
        params: P,
        feature: impl Fn(&View, P) -> Option<EditResult<T>> + Copy + Send + 'static,
    ) -> Result<Option<T>>
    where
        P: Clone + Send + 'static,
        T: Send + 'static,
    {
        let edit_count_at_start = self.edit_count.load(Ordering::Relaxed);
        let mut attempts = 0;
        loop {
            attempts += 1;
            let params = params.clone();
            let stale_file = match self.run_on_worker(move |view| feature(view, params)).await? {
                None => return Ok(None),
                Some(Ok(edits)) => return Ok(Some(edits)),
                Some(Err(Refusal::Stale(path))) if attempts < MAX_EDIT_ATTEMPTS => path,
                Some(Err(refusal)) => return Err(request_failed(refusal.into_message())),
            };
            self.send(Event::ChangedOnDisk(vec![stale_file]));

            // If the user has typed since, the positions in the request no longer hold.
            if self.edit_count.load(Ordering::Relaxed) != edit_count_at_start {
                return Err(Error::content_modified());
            }
        }
    }

    /// Waits until the engine has handled all earlier events, and then runs `work` on its view.
    pub async fn run_on_worker<T: Send + 'static>(
        &self,
        work: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let (reply, pending_view) = oneshot::channel();
        self.send(Event::ViewRequested(reply));

        let cancelled = Arc::new(AtomicBool::new(false));
        let _cancel_on_drop = CancelOnDrop(Arc::clone(&cancelled));
        let mut view = pending_view.await.map_err(|_| Error::internal_error())?;
        view.cancelled = cancelled;

        let worker =
            tokio::task::spawn_blocking(move || if view.is_cancelled() { None } else { work(&view) });
        worker.await.map_err(|panic| internal_error(panic.to_string()))
    }

    /// Gives the engine the `express` section that the client `pushed`, or else asks the client for it.
    pub fn update_settings(&self, pushed: Option<Value>) {
        let Some(started) = self.started.get() else { return };
        if pushed.is_some() || !started.capabilities.configuration {
            self.send(Event::Configured(pushed));
            return;
        }

        let client = self.client.clone();
        let events = started.events.clone();
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some("express".to_owned()) };
            let mut sections = client.configuration(vec![item]).await.unwrap_or_default();
            let _ = events.send(Event::Configured(sections.pop()));
        });
    }
}

/// Returns the error whose message editors show to the user.
pub fn request_failed(message: String) -> Error {
    Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: message.into(), data: None }
}

pub fn internal_error(message: String) -> Error {
    Error { message: message.into(), ..Error::internal_error() }
}
