//! Checks what the edits have reached, and publishes what changed: edited files, then open ones, then the rest.

use std::collections::BTreeSet;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::diagnostics;
use super::outbox::{Letter, Outbox};
use super::view::View;
use crate::check::DiagnosticsCache;
use crate::threads;
use crate::workspace::{FileId, Opened};

/// Closed files are checked once the typing has paused for this long.
const PAUSE: Duration = Duration::from_millis(30);

pub struct Publisher {
    /// With the documents that have a new version, which gets a publication even if nothing changed.
    jobs: mpsc::Sender<(Job, Vec<PathBuf>)>,
    shared: Arc<Shared>,
}

struct Shared {
    /// The number of the one job that is still worth doing.
    wanted: AtomicU64,
    screen: Mutex<Screen>,
}

impl Publisher {
    pub fn start(outbox: Outbox) -> io::Result<Publisher> {
        let (jobs, queue) = mpsc::channel::<(Job, Vec<PathBuf>)>();
        let (for_closed, closed_queue) = mpsc::channel::<Job>();
        threads::spawn("open files", move || {
            for (job, edited) in queue {
                job.screen().owed.extend(edited);
                job.open_files().and_then(|()| for_closed.send(job).ok());
            }
        })?;
        let pool = threads::background_pool()?;
        threads::spawn("closed files", move || {
            while let Ok(mut job) = closed_queue.recv() {
                while let Ok(newer) = closed_queue.recv_timeout(PAUSE) {
                    job = newer;
                }
                pool.install(|| job.closed_files());
            }
        })?;
        let screen = Screen {
            outbox,
            shown: FxHashMap::default(),
            owed: BTreeSet::new(),
            cache: DiagnosticsCache::default(),
        };
        let shared = Shared { wanted: AtomicU64::new(0), screen: Mutex::new(screen) };
        Ok(Publisher { jobs, shared: Arc::new(shared) })
    }

    /// Stops the work on an analysis that is about to be replaced.
    pub fn interrupt(&self) -> u64 {
        self.shared.wanted.fetch_add(1, Ordering::Relaxed) + 1
    }

    /// Publishes the diagnostics of those open files for which the `preview` is enough, and returns their paths.
    pub fn publish_preview(&self, preview: &View) -> Vec<PathBuf> {
        let analysis = &preview.analysis;
        let mut published = Vec::new();
        for (file, entry) in analysis.model.snapshot.iter() {
            let Some(opened) = &entry.opened else { continue };
            let Some(mut found) = analysis.diagnostics_in_preview(file) else { continue };
            analysis.subtract(None, file, &mut found);
            let diagnostics = found.iter().map(|it| diagnostics::convert(preview, file, it)).collect();

            let mut screen = self.shared.screen.lock().unwrap_or_else(PoisonError::into_inner);
            screen.owed.insert(opened.path.clone());
            screen.show(preview, file, diagnostics);
            published.push(opened.path.clone());
        }
        published
    }

    pub fn publish(&self, view: View, edited: Vec<PathBuf>) {
        let job = Job { number: self.interrupt(), view, shared: Arc::clone(&self.shared) };
        // The threads outlive every job, since they catch their panics.
        let _ = self.jobs.send((job, edited));
    }
}

/// Each of its steps gives `None` if a newer job came.
struct Job {
    number: u64,
    view: View,
    shared: Arc<Shared>,
}

impl Job {
    fn go_on(&self) -> Option<()> {
        (self.shared.wanted.load(Ordering::Relaxed) == self.number).then_some(())
    }

    fn screen(&self) -> MutexGuard<'_, Screen> {
        self.shared.screen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn open_files(&self) -> Option<()> {
        let snapshot = &self.view.analysis.model.snapshot;
        let mut open: Vec<FileId> = self.view.uris.keys().filter_map(|path| snapshot.find(path)).collect();
        let is_owed = |opened: &Opened| self.screen().owed.contains(&opened.path);
        open.sort_by_cached_key(|&file| !snapshot[file].opened.as_ref().is_some_and(is_owed));
        self.go_on()?;
        self.screen().advance(&self.view);
        open.into_iter().try_for_each(|file| self.check(file))
    }

    fn closed_files(&self) -> Option<()> {
        let analysis = &self.view.analysis;
        self.go_on()?;
        // Ready for the first hover.
        let _ = catch_unwind(AssertUnwindSafe(|| _ = analysis.mappings.modules(&analysis.model)));
        let closed =
            analysis.model.snapshot.iter().filter(|(_, it)| it.opened.is_none() && it.origin.is_own());
        closed.map(|(file, _)| file).collect::<Vec<_>>().into_par_iter().try_for_each(|file| self.check(file))
    }

    fn check(&self, file: FileId) -> Option<()> {
        let view = &self.view;
        // Asked under the lock, since a newer job may number the files otherwise.
        let screen = self.screen();
        self.go_on()?;
        if screen.is_current(view, file) {
            return Some(());
        }
        let mut parts = screen.cache.parts(file);
        drop(screen);
        let check = || {
            let checked = parts.complete(&view.analysis, file, &|| self.go_on().is_none());
            self.screen().cache.keep(&view.analysis, file, parts);
            let (mut found, dependencies) = checked?;
            view.analysis.subtract(None, file, &mut found);
            Some((found.iter().map(|it| diagnostics::convert(view, file, it)).collect(), Some(dependencies)))
        };
        let (diagnostics, dependencies) = catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| {
            self.screen()
                .outbox
                .fault(&format!("checking {}", view.analysis.model.file(file).path.display()));
            Some((Vec::new(), None))
        })?;
        // Asked under the lock, so that an old job cannot write over a newer one.
        let mut screen = self.screen();
        self.go_on()?;
        dependencies.into_iter().for_each(|dependencies| screen.cache.enter(file, dependencies));
        screen.show(view, file, diagnostics);
        Some(())
    }
}

/// What the client has been told.
struct Screen {
    outbox: Outbox,
    /// For the files where that is anything.
    shown: FxHashMap<PathBuf, Shown>,
    owed: BTreeSet<PathBuf>,
    cache: DiagnosticsCache,
}

/// The diagnostics that the client has of one file.
struct Shown {
    uri: Url,
    /// Whether the file was open. Then `uri` is spelt as the client spelt it.
    was_open: bool,
    diagnostics: Vec<Diagnostic>,
}

impl Screen {
    fn is_current(&self, view: &View, file: FileId) -> bool {
        let entry = &view.analysis.model.snapshot[file];
        let is_owed = entry.opened.as_ref().is_some_and(|it| self.owed.contains(&it.path));
        self.cache.holds(file) && !is_owed && !self.has_other_uri(view, file)
    }

    /// Whether the file's diagnostics are shown under another URI than it now has.
    fn has_other_uri(&self, view: &View, file: FileId) -> bool {
        let entry = &view.analysis.model.snapshot[file];
        let Some(shown) = self.shown.get(&entry.file.path) else { return false };
        (shown.was_open || entry.opened.is_some()) && view.uri(file).as_ref() != Some(&shown.uri)
    }

    fn show(&mut self, view: &View, file: FileId, diagnostics: Vec<Diagnostic>) {
        let entry = &view.analysis.model.snapshot[file];
        let path = &entry.file.path;
        let owed = entry.opened.as_ref().is_some_and(|it| self.owed.remove(&it.path));
        if !owed && diagnostics.is_empty() && !self.shown.contains_key(path) {
            return;
        }

        let Some(uri) = view.uri(file) else { return };
        match self.shown.get(path) {
            // A client keeps findings by the very URI that they came under.
            Some(shown) if shown.uri != uri => self.outbox.send(cleared(&shown.uri)),
            Some(shown) if shown.diagnostics == diagnostics && !owed => return,
            _ => {}
        }

        if diagnostics.is_empty() {
            self.shown.remove(path);
        } else {
            let shown = Shown {
                uri: uri.clone(),
                was_open: entry.opened.is_some(),
                diagnostics: diagnostics.clone(),
            };
            self.shown.insert(path.clone(), shown);
        }
        let version = entry.version();
        self.outbox.send(Letter::Diagnostics(PublishDiagnosticsParams { uri, diagnostics, version }));
    }

    /// Also takes back the diagnostics of files that are gone, or no longer the user's own.
    fn advance(&mut self, view: &View) {
        if catch_unwind(AssertUnwindSafe(|| self.cache.advance(&view.analysis))).is_err() {
            self.outbox.fault("following an edit");
            // A new one reads no file.
            self.cache = DiagnosticsCache::default();
            self.cache.advance(&view.analysis);
        }
        let snapshot = &view.analysis.model.snapshot;
        self.owed.retain(|path| view.uris.contains_key(path));
        self.shown.retain(|path, shown| {
            let stays = snapshot
                .find(path)
                .is_some_and(|it| snapshot[it].origin.is_own() && snapshot[it].file.path == *path);
            if !stays {
                self.outbox.send(cleared(&shown.uri));
            }
            stays
        });
    }
}

fn cleared(uri: &Url) -> Letter {
    Letter::Diagnostics(PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None))
}
