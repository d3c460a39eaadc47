//! The thread that owns the workspace. It takes events in the order that the client sent them, so a
//! request sees every edit before it, and waits for indexing by standing in the same queue.

use std::collections::BTreeSet;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use lsp_types::*;
use serde_json::Value;
use tokio::sync::oneshot;

use super::abilities::Abilities;
use super::disk::Changes;
use super::documents::Documents;
use super::indexing::Indexing;
use super::outbox::{Letter, Outbox, Status};
use super::publisher::Publisher;
use super::uri;
use super::view::View;
use super::watcher::{Report, Watcher};
use crate::check::Analysis;
use crate::threads;
use crate::workspace::{FileKind, Generated, Origin, SETTINGS_FILE, Settings, Snapshot, Workspace, bundled};

pub enum Event {
    /// The client's `express` section; `None` if it has none to give. The first one starts the indexing.
    Configured(Option<Value>),
    Folders(WorkspaceFoldersChangeEvent),
    Opened(TextDocumentItem),
    Changed(DidChangeTextDocumentParams),
    Closed(Url),
    ChangedOnDisk(Vec<PathBuf>),
    /// Any file may have changed unseen.
    LookAtDisk,
    CannotWatch(String),
    Asked(oneshot::Sender<View>),
}

/// What `initialize` and the command line gave.
pub struct Start {
    pub abilities: Abilities,
    pub folders: Vec<PathBuf>,
    pub options: Value,
    pub library: Vec<PathBuf>,
}

/// Indexing waits this long for the client's settings, without which it might report false errors.
const SETTINGS_WAIT: Duration = Duration::from_secs(2);

/// Keys of the `express` section that configure the editor's side.
const EDITOR_KEYS: [&str; 2] = ["server", "trace"];

struct Engine {
    start: Start,
    section: Value,
    workspace: Workspace,
    documents: Documents,
    outbox: Outbox,
    publisher: Publisher,
    watcher: Watcher,
    changes: Changes,
    view: Option<View>,
    stale: bool,
    status: Status,
    /// Whether the next update reads whole folders for the first time.
    indexes: bool,
    /// Warnings that the user has seen, and that still hold.
    warned: BTreeSet<String>,
    settings_errors: Vec<String>,
    cannot_watch: bool,
    /// The folders beyond the workspace that the client has been asked to watch.
    watched: Vec<PathBuf>,
}

pub fn start(start: Start, outbox: Outbox) -> io::Result<mpsc::Sender<Event>> {
    let (events, queue) = mpsc::channel();
    let publisher = Publisher::start(outbox.clone())?;
    let reports = events.clone();
    let watcher = Watcher::start(move |report| {
        let _ = reports.send(match report {
            Report::Changed(paths) => Event::ChangedOnDisk(paths),
            Report::Unsure => Event::LookAtDisk,
            Report::Failed(error) => Event::CannotWatch(error),
        });
    })?;
    threads::spawn("engine", move || {
        let mut workspace = Workspace::new(Vec::new(), Settings::default(), bundled::cache_root());
        workspace.read(Generated::AsNeeded);
        let (section, documents, view, warned, settings_errors, watched, changes) = Default::default();
        Engine {
            start,
            section,
            workspace,
            documents,
            outbox,
            publisher,
            watcher,
            changes,
            cannot_watch: false,
            view,
            stale: true,
            status: Status { indexing: false, schemas: 0 },
            indexes: true,
            warned,
            settings_errors,
            watched,
        }
        .run(&queue);
    })?;
    Ok(events)
}

impl Engine {
    fn run(mut self, queue: &mpsc::Receiver<Event>) {
        let (deadline, mut early) = (Instant::now() + SETTINGS_WAIT, Vec::new());
        while let Ok(event) = queue.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
            match event {
                Event::Configured(section) => {
                    self.section = section.unwrap_or_default();
                    break;
                }
                other => early.push(other),
            }
        }
        self.configure();
        early.into_iter().for_each(|event| self.handle(event));
        loop {
            // Edits that came during the last update are applied together.
            queue.try_iter().for_each(|event| self.handle(event));
            if self.changes.due().is_some_and(|due| due <= Instant::now()) {
                self.read_changes();
            }
            self.update();
            let wait =
                self.changes.due().map_or(Duration::MAX, |due| due.saturating_duration_since(Instant::now()));
            match queue.recv_timeout(wait) {
                Ok(event) => self.handle(event),
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn read_changes(&mut self) {
        let Some(paths) = self.changes.take() else { return };
        paths.iter().for_each(|path| self.workspace.changed_on_disk(path));
        self.workspace.look_again();
        self.stale = true;
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Asked(asker) => {
                self.read_changes();
                self.update();
                if let Some(view) = &self.view {
                    let _ = asker.send(view.clone());
                }
                return;
            }
            Event::Configured(Some(section)) if section != self.section => {
                self.section = section;
                self.configure();
            }
            Event::Configured(_) => return,
            Event::Folders(WorkspaceFoldersChangeEvent { added, removed }) => {
                self.start.folders.retain(|folder| removed.iter().all(|it| uri::to_path(&it.uri) != *folder));
                self.start.folders.extend(added.iter().map(|it| uri::to_path(&it.uri)));
                self.configure();
            }
            Event::Opened(item) => self.documents.open(item),
            Event::Changed(params) => self.documents.change(params, self.start.abilities.unit),
            Event::Closed(uri) => {
                let path = uri::to_path(&uri);
                if self.documents.close(&path) {
                    self.workspace.close(&path);
                }
            }
            Event::ChangedOnDisk(mut paths) => {
                paths.retain(|path| self.concerns(path));
                if !paths.is_empty() {
                    self.changes.add(paths, Instant::now());
                }
                return;
            }
            Event::LookAtDisk => return self.changes.add(Vec::new(), Instant::now()),
            Event::CannotWatch(error) => {
                if !std::mem::replace(&mut self.cannot_watch, true) {
                    let message = format!("changes on the disk are seen only when a file is saved: {error}");
                    self.outbox.send(Letter::Show(MessageType::WARNING, message));
                }
                return;
            }
        }
        self.stale = true;
    }

    /// Whether a change to `path` on the disk may change what is known.
    fn concerns(&self, path: &Path) -> bool {
        let snapshot = self.view.as_ref().map(|view| &view.analysis.model.snapshot);
        let held_files = || snapshot.is_some_and(|it| it.iter().any(|(_, entry)| entry.is_under(path)));
        let is_settings = path.ends_with(SETTINGS_FILE)
            || path.ends_with(".gitignore")
            || self.workspace.places().named.contains(path);
        let is_hidden = path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
        is_settings || (!is_hidden && (FileKind::of(path).is_some() || path.is_dir() || held_files()))
    }

    fn configure(&mut self) {
        let folders: Vec<PathBuf> =
            self.start.folders.iter().filter(|it| it.is_absolute()).cloned().collect();
        let here = std::env::current_dir().ok().filter(|_| folders.is_empty());
        let bases: Vec<&Path> = folders.iter().chain(&here).map(PathBuf::as_path).collect();
        let mut settings = Settings::with_library(self.start.library.clone());
        self.settings_errors.clear();
        for source in [&self.section, &self.start.options] {
            let (more, errors) =
                Settings::from_json(source.get("express").unwrap_or(source), &bases, &EDITOR_KEYS);
            settings = settings.or(&more);
            self.settings_errors.extend(errors.into_iter().map(|error| format!("editor settings: {error}")));
        }
        self.workspace.reconfigure(folders, settings);
        self.indexes = true;
    }

    fn update(&mut self) {
        if !std::mem::take(&mut self.stale) {
            return;
        }
        let indexes = std::mem::take(&mut self.indexes);
        let progress = Indexing(indexes.then(|| self.outbox.clone())).begin();
        if indexes {
            self.set_status(Status { indexing: true, ..self.status });
        }
        if catch_unwind(AssertUnwindSafe(|| self.analyze(&progress))).is_err() {
            self.outbox.fault("reading the workspace");
        }
        let schemas = self.view.as_ref().map_or(0, |view| {
            let model = &view.analysis.model;
            let named = model.schemas().map(|it| model.schema(it)).filter(|it| it.name.is_some());
            named.filter(|it| model.snapshot[it.file].origin != Origin::Bundled).count()
        });
        progress.end(schemas);
        self.set_status(Status { indexing: false, schemas });
    }

    fn set_status(&mut self, status: Status) {
        if std::mem::replace(&mut self.status, status) != status && self.start.abilities.status {
            self.outbox.send(Letter::Status(status));
        }
    }

    fn analyze(&mut self, progress: &Indexing) {
        let mut edited = self.documents.flush(&mut self.workspace);
        let lists = self.workspace.is_unlisted();
        let snapshot = match self.view {
            Some(_) => self.workspace.snapshot(&|done, total| progress.report(done, total)),
            None => self.first_snapshot(progress, &mut edited),
        };
        if lists {
            self.watch();
        }
        let settings_error = self.settings_errors.first().map(|it| it.as_str().into());
        let is_same = |view: &View| {
            view.analysis.model.snapshot.is_same(&snapshot) && view.settings_error == settings_error
        };
        if edited.is_empty() && self.view.as_ref().is_some_and(is_same) {
            return;
        }
        self.publisher.interrupt();
        let analysis = Arc::new(Analysis::new(snapshot, self.view.as_ref().map(|view| &*view.analysis)));
        let notes =
            analysis.notes().into_iter().map(|note| format!("{}: {}", note.path.display(), note.message));
        self.warn(
            notes.chain(self.settings_errors.iter().cloned()).chain(self.documents.refusals()).collect(),
        );
        let view = View {
            analysis,
            abilities: self.start.abilities,
            uris: Arc::clone(&self.documents.uris),
            given: self.workspace.given().clone().into(),
            settings_error,
            cancelled: Arc::default(),
        };
        let refreshes = self.view.as_ref().is_some_and(|earlier| view.changes_open_files_since(earlier));
        self.publisher.publish(view.clone(), edited);
        if refreshes {
            self.outbox.send(Letter::Refresh);
        }
        // While the edited file's check begins on another thread.
        self.view.insert(view).analysis.model.prepare();
    }

    /// Reads the workspace for the first time. Open files get their diagnostics on the way, if they can, and are
    /// then taken out of `unpublished`.
    fn first_snapshot(&mut self, progress: &Indexing, unpublished: &mut Vec<PathBuf>) -> Arc<Snapshot> {
        let given = Arc::new(self.workspace.given().clone());
        let mut publish = |preview: Snapshot| {
            let view = View {
                analysis: Arc::new(Analysis::new(Arc::new(preview), None)),
                abilities: self.start.abilities,
                uris: Arc::clone(&self.documents.uris),
                given: Arc::clone(&given),
                settings_error: None,
                cancelled: Arc::default(),
            };
            // A fault here comes again in the check of the whole workspace, which reports it.
            let published = catch_unwind(AssertUnwindSafe(|| self.publisher.publish_preview(&view)));
            let published = published.unwrap_or_default();
            unpublished.retain(|path| !published.contains(path));
        };
        self.workspace.snapshot_with_preview(&|done, total| progress.report(done, total), Some(&mut publish))
    }

    fn watch(&mut self) {
        self.watcher.watch(self.workspace.places(), self.start.abilities);
        if self.start.abilities.watches_anywhere && self.watched != self.workspace.places().outside {
            self.watched = self.workspace.places().outside.clone();
            self.outbox.send(Letter::Watch(self.watched.clone()));
        }
    }

    fn warn(&mut self, warnings: BTreeSet<String>) {
        const SHOWN: usize = 3;
        let fresh: Vec<&String> = warnings.difference(&self.warned).collect();
        fresh.iter().for_each(|warning| eprintln!("{warning}"));
        fresh
            .iter()
            .take(SHOWN)
            .for_each(|&warning| self.outbox.send(Letter::Show(MessageType::WARNING, warning.clone())));
        if fresh.len() > SHOWN {
            let more = format!(
                "{} more warnings about files and settings are in the server's log",
                fresh.len() - SHOWN
            );
            self.outbox.send(Letter::Show(MessageType::WARNING, more));
        }
        self.warned = warnings;
    }
}
