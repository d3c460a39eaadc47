//! The thread that owns the workspace.
//!
//! It takes events in the order that the client sent them. Suppose that the user types twice and hovers:
//!
//! ```text
//! Changed        the document takes the edit, and the view is now stale
//! Changed        the same; nothing has been analysed yet
//! ViewRequested  one analysis is made for both edits, and goes to the publisher and to the hover
//! ```
//!
//! So a request sees every edit before it, and it waits for indexing by standing in the same queue.
//! Without a request, the analysis is made as soon as the queue is empty.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::mpsc::RecvTimeoutError;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{io, mem};

use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url, WorkspaceFoldersChangeEvent};
use serde_json::Value;
use tokio::sync::oneshot;

use super::client_capabilities::ClientCapabilities;
use super::disk_changes::DiskChanges;
use super::documents::Documents;
use super::examples::validation::ExampleValidation;
use super::examples::{self, Examples};
use super::outbox::{Outbox, Outgoing, Status};
use super::progress::IndexingProgress;
use super::publisher::Publisher;
use super::server_watcher::{ServerWatcher, WatchReport};
use super::uri;
use super::view::View;
use super::warnings::Warnings;
use crate::check::Analysis;
use crate::threads;
use crate::workspace::{FileKind, Generated, Origin, SETTINGS_FILE, Settings, Snapshot, Workspace, bundled};

pub enum Event {
    /// Brings the client's `express` section, if it has one. The first such event starts the indexing.
    Configured(Option<Value>),
    FoldersChanged(WorkspaceFoldersChangeEvent),
    Opened(TextDocumentItem),
    Changed(DidChangeTextDocumentParams),
    Closed(Url),
    ChangedOnDisk(Vec<PathBuf>),
    /// Any file may have changed unseen.
    RescanDisk,
    WatchFailed(String),
    /// A request waits for the view that has all earlier events.
    ViewRequested(oneshot::Sender<View>),
}

/// What `initialize` and the command line gave.
pub struct Setup {
    pub capabilities: ClientCapabilities,
    pub folders: Vec<PathBuf>,
    pub options: Value,
    pub library: Vec<PathBuf>,
}

/// Indexing waits this long for the client's settings, without which it might report false errors.
const SETTINGS_WAIT: Duration = Duration::from_secs(2);

/// These keys of the `express` section configure the editor's side.
const EDITOR_KEYS: [&str; 2] = ["server", "trace"];

struct Engine {
    setup: Setup,
    /// The client's `express` section.
    settings_section: Value,
    settings_errors: Vec<String>,
    workspace: Workspace,
    documents: Documents,
    examples: Examples,
    disk_changes: DiskChanges,

    /// The newest analysis. There is none before the first update.
    view: Option<View>,
    /// Whether an event may have made the view out of date.
    is_stale: bool,
    /// Whether the next update reads whole folders for the first time.
    needs_indexing: bool,
    /// Whether an example or the analysis has changed since the last validation began.
    needs_validation: bool,

    outbox: Outbox,
    publisher: Publisher,
    validation: ExampleValidation,
    warnings: Warnings,
    status: Status,
    watcher: ServerWatcher,
    /// The folders outside the workspace that the client has been asked to watch.
    watched_by_client: Vec<PathBuf>,
}

/// Starts the engine's thread, and returns the way into its queue.
pub fn start(setup: Setup, outbox: Outbox) -> io::Result<mpsc::Sender<Event>> {
    let (events, queue) = mpsc::channel();
    let publisher = Publisher::start(outbox.clone())?;
    let validation = ExampleValidation::start(outbox.clone())?;

    let watcher_events = events.clone();
    let watcher = ServerWatcher::start(move |report| {
        let event = match report {
            WatchReport::Changed(paths) => Event::ChangedOnDisk(paths),
            WatchReport::MayHaveMissedChanges => Event::RescanDisk,
            WatchReport::Failed(error) => Event::WatchFailed(error),
        };
        let _ = watcher_events.send(event);
    })?;

    threads::spawn("engine", move || Engine::new(setup, outbox, publisher, validation, watcher).run(&queue))?;
    Ok(events)
}

impl Engine {
    fn new(
        setup: Setup,
        outbox: Outbox,
        publisher: Publisher,
        validation: ExampleValidation,
        watcher: ServerWatcher,
    ) -> Engine {
        let mut workspace = Workspace::new(Vec::new(), Settings::default(), bundled::cache_root());
        workspace.set_generated(Generated::AsNeeded);

        Engine {
            setup,
            settings_section: Value::Null,
            settings_errors: Vec::new(),
            workspace,
            documents: Documents::default(),
            examples: Examples::default(),
            disk_changes: DiskChanges::default(),
            view: None,
            is_stale: true,
            needs_indexing: true,
            needs_validation: false,
            warnings: Warnings::new(outbox.clone()),
            outbox,
            publisher,
            validation,
            status: Status { indexing: false, schemas: 0 },
            watcher,
            watched_by_client: Vec::new(),
        }
    }

    fn run(mut self, queue: &mpsc::Receiver<Event>) {
        let early_events = self.wait_for_settings(queue);
        self.configure();
        for event in early_events {
            self.handle(event);
        }

        loop {
            // Edits that came during the last update are applied together.
            for event in queue.try_iter() {
                self.handle(event);
            }
            if self.disk_changes.due().is_some_and(|due| due <= Instant::now()) {
                self.apply_disk_changes();
            }
            self.update_if_stale();
            self.validate_if_needed();

            match queue.recv_timeout(self.disk_changes.due().map_or(Duration::MAX, time_until)) {
                Ok(event) => self.handle(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    /// Waits a while for the client's settings, and returns the events that came before them.
    fn wait_for_settings(&mut self, queue: &mpsc::Receiver<Event>) -> Vec<Event> {
        let deadline = Instant::now() + SETTINGS_WAIT;
        let mut early_events = Vec::new();
        while let Ok(event) = queue.recv_timeout(time_until(deadline)) {
            if let Event::Configured(section) = event {
                self.settings_section = section.unwrap_or_default();
                break;
            }
            early_events.push(event);
        }
        early_events
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::ViewRequested(reply) => {
                self.apply_disk_changes();
                self.update_if_stale();
                if let Some(view) = self.view_with_examples() {
                    // The request may have been cancelled.
                    let _ = reply.send(view);
                }
            }
            Event::Configured(Some(section)) if section != self.settings_section => {
                self.settings_section = section;
                self.configure();
            }
            Event::Configured(_) => {}
            Event::FoldersChanged(WorkspaceFoldersChangeEvent { added, removed }) => {
                self.setup.folders.retain(|folder| removed.iter().all(|it| uri::to_path(&it.uri) != *folder));
                self.setup.folders.extend(added.iter().map(|it| uri::to_path(&it.uri)));
                self.configure();
            }
            Event::Opened(item) if examples::is_example(&item) => {
                self.examples.open(item);
                self.needs_validation = true;
            }
            Event::Changed(params) if self.examples.contains(&params.text_document.uri) => {
                self.examples.change(params, self.setup.capabilities.unit);
                self.needs_validation = true;
            }
            Event::Closed(uri) if self.examples.contains(&uri) => {
                self.examples.close(&uri);
                self.needs_validation = true;
            }
            Event::Opened(item) => {
                self.documents.open(item);
                self.is_stale = true;
            }
            Event::Changed(params) => {
                self.documents.change(params, self.setup.capabilities.unit);
                self.is_stale = true;
            }
            Event::Closed(uri) => {
                let path = uri::to_path(&uri);
                let was_open = self.documents.close(&path);
                if was_open {
                    self.workspace.close(&path);
                }
                self.is_stale = true;
            }
            Event::ChangedOnDisk(mut paths) => {
                paths.retain(|path| self.may_affect_analysis(path));
                if !paths.is_empty() {
                    self.disk_changes.add(paths, Instant::now());
                }
            }
            Event::RescanDisk => self.disk_changes.add(Vec::new(), Instant::now()),
            Event::WatchFailed(error) => self.warnings.report_watch_failure(&error),
        }
    }

    fn view_with_examples(&self) -> Option<View> {
        let view = self.view.clone()?;
        Some(View { examples: self.examples.clone(), ..view })
    }

    fn validate_if_needed(&mut self) {
        if self.needs_validation
            && let Some(view) = self.view_with_examples()
        {
            self.needs_validation = false;
            self.validation.restart(view);
        }
    }

    fn apply_disk_changes(&mut self) {
        let Some(paths) = self.disk_changes.take() else { return };
        for path in &paths {
            self.workspace.changed_on_disk(path);
        }
        self.workspace.request_scan();
        self.is_stale = true;
    }

    /// Returns whether a change to `path` on the disk may change the analysis.
    fn may_affect_analysis(&self, path: &Path) -> bool {
        let is_settings = path.ends_with(SETTINGS_FILE)
            || path.ends_with(".gitignore")
            || self.workspace.places().named.contains(path);
        if is_settings {
            return true;
        }

        let is_hidden = path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
        if is_hidden {
            return false;
        }
        if FileKind::of(path).is_some() || path.is_dir() {
            return true;
        }

        // It may be a folder that has just been removed.
        let Some(view) = &self.view else { return false };
        view.analysis.model.snapshot.iter().any(|(_, entry)| entry.is_under(path))
    }

    /// Gives the workspace its folders, and the settings of the command line and the editor.
    fn configure(&mut self) {
        let folders: Vec<PathBuf> =
            self.setup.folders.iter().filter(|it| it.is_absolute()).cloned().collect();

        // A relative path in the settings counts from the workspace's folders, or else from the working folder.
        let working_folder = if folders.is_empty() { std::env::current_dir().ok() } else { None };
        let bases: Vec<&Path> = folders.iter().chain(&working_folder).map(PathBuf::as_path).collect();

        let mut settings = Settings::with_library(self.setup.library.clone());
        self.settings_errors.clear();
        for source in [&self.settings_section, &self.setup.options] {
            let section = source.get("express").unwrap_or(source);
            let (from_source, errors) = Settings::from_json(section, &bases, &EDITOR_KEYS);
            settings = settings.or(&from_source);
            self.settings_errors.extend(errors.into_iter().map(|error| format!("editor settings: {error}")));
        }

        self.workspace.reconfigure(folders, settings);
        self.needs_indexing = true;
        self.is_stale = true;
    }

    /// Brings the view up to date, and tells the client how far that is.
    fn update_if_stale(&mut self) {
        if !self.is_stale {
            return;
        }
        self.is_stale = false;

        let mut progress = IndexingProgress::silent();
        if self.needs_indexing {
            self.needs_indexing = false;
            progress = IndexingProgress::begin(self.outbox.clone());
            self.set_status(Status { indexing: true, ..self.status });
        }

        if catch_unwind(AssertUnwindSafe(|| self.analyze(&progress))).is_err() {
            self.outbox.report_panic("reading the workspace");
        }

        let schemas = self.count_schemas();
        progress.end(schemas);
        self.set_status(Status { indexing: false, schemas });
    }

    /// Counts the schemas in the workspace and its libraries, without the bundled ones.
    fn count_schemas(&self) -> usize {
        let Some(view) = &self.view else { return 0 };
        let model = &view.analysis.model;
        let named = model.schemas().map(|it| model.schema(it)).filter(|it| it.name.is_some());
        named.filter(|it| model.snapshot[it.file].origin != Origin::Bundled).count()
    }

    fn set_status(&mut self, status: Status) {
        let previous = mem::replace(&mut self.status, status);
        if previous != status && self.setup.capabilities.status {
            self.outbox.send(Outgoing::Status(status));
        }
    }

    /// Makes a new analysis if anything has changed, and has its diagnostics published.
    fn analyze(&mut self, progress: &IndexingProgress) {
        let mut edited = self.documents.flush_to(&mut self.workspace);
        let will_list_folders = self.workspace.needs_scan();
        let snapshot = match self.view {
            Some(_) => self.workspace.snapshot(&|done, total| progress.report(done, total)),
            None => self.first_snapshot(progress, &mut edited),
        };
        if will_list_folders {
            self.update_watches();
        }

        let settings_error = self.settings_errors.first().map(|it| Arc::from(it.as_str()));
        if edited.is_empty()
            && let Some(view) = &self.view
            && view.analysis.model.snapshot.is_same(&snapshot)
            && view.settings_error == settings_error
        {
            return;
        }

        self.publisher.cancel_current_job();
        let previous = self.view.as_ref().map(|view| &*view.analysis);
        let analysis = Arc::new(Analysis::new(snapshot, previous));
        self.warnings.update(self.current_warnings(&analysis));

        let view = View {
            analysis,
            client: self.setup.capabilities,
            open_uris: Arc::clone(&self.documents.uris),
            examples: Examples::default(),
            given_settings: Arc::new(self.workspace.given_settings().clone()),
            settings_error,
            cancelled: Arc::default(),
        };
        let needs_refresh = self.view.as_ref().is_some_and(|earlier| view.affects_open_files_since(earlier));
        self.publisher.publish(view.clone(), edited);
        self.needs_validation |= !self.examples.is_empty();
        if needs_refresh {
            self.outbox.send(Outgoing::Refresh);
        }

        // This runs while the check of the edited file begins on another thread.
        let view = self.view.insert(view);
        view.analysis.model.prepare();
    }

    /// Reads the workspace for the first time.
    ///
    /// An open file gets its diagnostics early if a preview is enough. It is then taken out of `unpublished`.
    fn first_snapshot(
        &mut self,
        progress: &IndexingProgress,
        unpublished: &mut Vec<PathBuf>,
    ) -> Arc<Snapshot> {
        let given_settings = Arc::new(self.workspace.given_settings().clone());
        self.workspace.snapshot_with_preview(
            &|done, total| progress.report(done, total),
            Some(&mut |preview: Snapshot| {
                let view = View {
                    analysis: Arc::new(Analysis::new(Arc::new(preview), None)),
                    client: self.setup.capabilities,
                    open_uris: Arc::clone(&self.documents.uris),
                    examples: Examples::default(),
                    given_settings: Arc::clone(&given_settings),
                    settings_error: None,
                    cancelled: Arc::default(),
                };

                // A panic here comes again in the check of the whole workspace, which reports it.
                if let Ok(published) =
                    catch_unwind(AssertUnwindSafe(|| self.publisher.publish_preview(&view)))
                {
                    unpublished.retain(|path| !published.contains(path));
                }
            }),
        )
    }

    fn update_watches(&mut self) {
        let places = self.workspace.places();
        self.watcher.watch(places, self.setup.capabilities);

        if self.setup.capabilities.watches_outside_workspace && self.watched_by_client != places.outside {
            self.watched_by_client = places.outside.clone();
            self.outbox.send(Outgoing::WatchFolders(places.outside.clone()));
        }
    }

    /// Returns what is wrong with files and settings, apart from diagnostics.
    fn current_warnings(&self, analysis: &Analysis) -> BTreeSet<String> {
        let mut warnings = BTreeSet::new();
        for note in analysis.notes() {
            warnings.insert(format!("{}: {}", note.path.display(), note.message));
        }
        warnings.extend(self.settings_errors.iter().cloned());
        warnings.extend(self.documents.size_warnings());
        warnings
    }
}

fn time_until(deadline: Instant) -> Duration {
    deadline.saturating_duration_since(Instant::now())
}
