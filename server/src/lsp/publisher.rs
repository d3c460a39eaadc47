//! Checks the files that an edit affects, and publishes the diagnostics that changed.
//!
//! Each analysis becomes a numbered job. Suppose that the user types in `arm.exp` while `mim.exp` is open:
//!
//! ```text
//! thread "open files"    checks arm.exp, then mim.exp, and passes the job on
//! thread "closed files"  waits for a pause in the typing, then checks the closed files in parallel
//! ```
//!
//! A file is skipped if the cache says that its diagnostics still hold. The next keystroke raises the
//! current number, and so the job stops wherever it is.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use lsp_types::Diagnostic;
use rayon::ThreadPool;
use rayon::prelude::*;

use super::diagnostics;
use super::outbox::Outbox;
use super::published::PublishedDiagnostics;
use super::view::View;
use crate::threads;
use crate::workspace::FileId;

/// Closed files are checked once the typing has paused for this long.
const TYPING_PAUSE: Duration = Duration::from_millis(30);

pub struct Publisher {
    jobs: mpsc::Sender<Job>,
    shared: Arc<Shared>,
}

struct Shared {
    /// The number of the one job that is still worth doing.
    current_job: AtomicU64,
    published: Mutex<PublishedDiagnostics>,
    outbox: Outbox,
}

/// The check of one analysis.
struct Job {
    number: u64,
    view: View,
    /// The documents that have a new version, which gets a publication even if no diagnostic changed.
    edited: Vec<PathBuf>,
    shared: Arc<Shared>,
}

/// A job has stopped because there is a newer one.
struct Cancelled;

impl Publisher {
    pub fn start(outbox: Outbox) -> io::Result<Publisher> {
        let (jobs, open_queue) = mpsc::channel();
        let (closed_jobs, closed_queue) = mpsc::channel();
        threads::spawn("open files", move || run_open_file_jobs(&open_queue, &closed_jobs))?;
        let pool = threads::background_pool()?;
        threads::spawn("closed files", move || run_closed_file_jobs(&closed_queue, &pool))?;

        let published = Mutex::new(PublishedDiagnostics::new(outbox.clone()));
        let shared = Shared { current_job: AtomicU64::new(0), published, outbox };
        Ok(Publisher { jobs, shared: Arc::new(shared) })
    }

    /// Stops the work on an analysis that is about to be replaced. Returns the number for the next job.
    pub fn cancel_current_job(&self) -> u64 {
        self.shared.current_job.fetch_add(1, Ordering::Relaxed) + 1
    }

    /// Starts the job for a new analysis, in which the `edited` documents have a new version.
    pub fn publish(&self, view: View, edited: Vec<PathBuf>) {
        let number = self.cancel_current_job();
        // The threads outlive every job, since they catch their panics.
        let _ = self.jobs.send(Job { number, view, edited, shared: Arc::clone(&self.shared) });
    }

    /// Publishes the diagnostics of those open files for which the `preview` is enough, and returns their paths.
    pub fn publish_preview(&self, preview: &View) -> Vec<PathBuf> {
        let analysis = &preview.analysis;
        let mut paths = Vec::new();
        for (file, entry) in analysis.model.snapshot.iter() {
            let Some(opened) = &entry.opened else { continue };
            let Some(found) = analysis.diagnostics_in_preview(file) else { continue };
            let diagnostics = diagnostics::convert_unaccepted(preview, file, found);

            let mut published = self.shared.lock();
            published.mark_edited(opened.path.clone());
            published.update(preview, file, diagnostics);
            paths.push(opened.path.clone());
        }
        paths
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, PublishedDiagnostics> {
        self.published.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn run_open_file_jobs(queue: &mpsc::Receiver<Job>, closed_jobs: &mpsc::Sender<Job>) {
    for mut job in queue {
        // Even a cancelled job records its edits, so that the next one publishes those files.
        for path in job.edited.drain(..) {
            job.shared.lock().mark_edited(path);
        }
        if job.check_open_files().is_ok() {
            let _ = closed_jobs.send(job);
        }
    }
}

fn run_closed_file_jobs(queue: &mpsc::Receiver<Job>, pool: &ThreadPool) {
    while let Ok(mut job) = queue.recv() {
        while let Ok(newer) = queue.recv_timeout(TYPING_PAUSE) {
            job = newer;
        }
        // If this job is cancelled, a newer one follows.
        let _ = pool.install(|| job.check_closed_files());
    }
}

impl Job {
    fn is_cancelled(&self) -> bool {
        self.shared.current_job.load(Ordering::Relaxed) != self.number
    }

    fn stop_if_cancelled(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }

    /// Checks the open files, the edited ones first.
    fn check_open_files(&self) -> Result<(), Cancelled> {
        let snapshot = &self.view.analysis.model.snapshot;
        let mut open: Vec<FileId> =
            self.view.open_uris.keys().filter_map(|path| snapshot.find(path)).collect();
        open.sort_by_cached_key(|&file| !self.shared.lock().is_edited(&snapshot[file]));

        self.stop_if_cancelled()?;
        self.shared.lock().advance_to(&self.view);

        for file in open {
            self.check_file(file)?;
        }
        Ok(())
    }

    fn check_closed_files(&self) -> Result<(), Cancelled> {
        let analysis = &self.view.analysis;
        self.stop_if_cancelled()?;

        // The modules are found now, so that the first hover need not wait for them.
        let _ = catch_unwind(AssertUnwindSafe(|| {
            analysis.mappings.modules(&analysis.model);
        }));

        let mut closed = Vec::new();
        for (file, entry) in analysis.model.snapshot.iter() {
            if entry.opened.is_none() && entry.origin.is_own() {
                closed.push(file);
            }
        }
        closed.into_par_iter().try_for_each(|file| self.check_file(file))
    }

    /// Checks and publishes one file, unless the client has its diagnostics already.
    fn check_file(&self, file: FileId) -> Result<(), Cancelled> {
        let analysis = &self.view.analysis;

        // The lock comes before the test, since a newer job may number the files differently.
        let published = self.shared.lock();
        self.stop_if_cancelled()?;
        if published.is_up_to_date(&self.view, file) {
            return Ok(());
        }
        let mut parts = published.cache.parts(file);
        drop(published);

        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let checked = parts.complete(analysis, file, &|| self.is_cancelled());
            // The parts that are done help the next job, even if this one is cancelled.
            self.shared.lock().cache.keep(analysis, file, parts);

            let (found, dependencies) = checked?;
            Some((diagnostics::convert_unaccepted(&self.view, file, found), dependencies))
        }));
        let (diagnostics, dependencies): (Vec<Diagnostic>, _) = match outcome {
            Ok(Some((diagnostics, dependencies))) => (diagnostics, Some(dependencies)),
            Ok(None) => return Err(Cancelled),
            Err(_) => {
                let path = analysis.model.file(file).path.display();
                self.shared.outbox.report_panic(&format!("checking {path}"));
                (Vec::new(), None)
            }
        };

        // The lock comes before the test again, so that an old job cannot write over a newer one.
        let mut published = self.shared.lock();
        self.stop_if_cancelled()?;
        if let Some(dependencies) = dependencies {
            published.cache.record(file, dependencies);
        }
        published.update(&self.view, file, diagnostics);
        Ok(())
    }
}
