//! Checks the newest analysis and publishes what changed: edited files, then open ones, then the rest.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};

use lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};
use rayon::prelude::*;

use super::diagnostics;
use super::outbox::{Letter, Outbox};
use super::view::View;
use crate::threads;
use crate::workspace::FileId;

/// Closed files are checked and published this many at a time.
const BATCH: usize = 32;

struct Job {
    number: u64,
    view: View,
    /// Documents that have a new version, which gets a publication even if nothing changed.
    edited: Vec<PathBuf>,
}

pub struct Publisher {
    jobs: mpsc::Sender<Job>,
    /// The number of the one job that is still worth doing.
    wanted: Arc<AtomicU64>,
}

impl Publisher {
    pub fn start(outbox: Outbox) -> io::Result<Publisher> {
        let (jobs, queue) = mpsc::channel::<Job>();
        let wanted = Arc::new(AtomicU64::new(0));
        let mut worker =
            Worker { outbox, wanted: Arc::clone(&wanted), shown: BTreeMap::new(), owed: BTreeSet::new() };
        threads::spawn("publisher", move || queue.into_iter().for_each(|job| _ = worker.run(job)))?;
        Ok(Publisher { jobs, wanted })
    }

    /// Stops the work on an analysis that is about to be replaced.
    pub fn interrupt(&self) -> u64 {
        self.wanted.fetch_add(1, Ordering::Relaxed) + 1
    }

    pub fn publish(&self, view: View, edited: Vec<PathBuf>) {
        // The worker outlives every job, since it catches their panics.
        let _ = self.jobs.send(Job { number: self.interrupt(), view, edited });
    }
}

struct Worker {
    outbox: Outbox,
    wanted: Arc<AtomicU64>,
    /// What the client shows now, for the files where that is anything.
    shown: BTreeMap<PathBuf, (Url, Vec<Diagnostic>)>,
    owed: BTreeSet<PathBuf>,
}

impl Worker {
    /// `None` if a newer job came.
    fn run(&mut self, Job { number, view, edited }: Job) -> Option<()> {
        self.owed.extend(edited);
        let wanted = Arc::clone(&self.wanted);
        let cancelled = move || wanted.load(Ordering::Relaxed) != number;
        let snapshot = &view.analysis.model.snapshot;
        let mut open: Vec<FileId> = view.uris.keys().filter_map(|path| snapshot.find(path)).collect();
        open.sort_by_key(|&file| !self.owed.contains(&snapshot[file].file.path));
        for file in open {
            let diagnostics = self.check(&view, file, &cancelled)?;
            self.show(&view, file, diagnostics);
        }
        self.clear_departed(&view);
        let closed = snapshot.iter().filter(|(_, entry)| entry.version.is_none() && entry.origin.is_own());
        for batch in closed.map(|(file, _)| file).collect::<Vec<_>>().chunks(BATCH) {
            let checked: Option<Vec<_>> =
                batch.par_iter().map(|&file| self.check(&view, file, &cancelled)).collect();
            batch.iter().zip(checked?).for_each(|(&file, diagnostics)| self.show(&view, file, diagnostics));
        }
        // Ready for the first hover.
        catch_unwind(AssertUnwindSafe(|| _ = view.analysis.mappings.modules(&view.analysis.model))).ok()
    }

    fn check(
        &self,
        view: &View,
        file: FileId,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Diagnostic>> {
        if cancelled() {
            return None;
        }
        let check = || {
            Some(
                view.analysis
                    .diagnostics(file, cancelled)?
                    .iter()
                    .map(|it| diagnostics::convert(view, file, it))
                    .collect(),
            )
        };
        catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| {
            self.outbox.fault(&format!("checking {}", view.analysis.model.file(file).path.display()));
            Some(Vec::new())
        })
    }

    fn show(&mut self, view: &View, file: FileId, diagnostics: Vec<Diagnostic>) {
        let entry = &view.analysis.model.snapshot[file];
        let path = &entry.file.path;
        let owed = self.owed.remove(path) && entry.version.is_some();
        if !owed && self.shown.get(path).map_or(&[][..], |(_, shown)| shown) == diagnostics {
            return;
        }
        let Some(uri) = view.uri(file) else { return };
        match diagnostics.is_empty() {
            true => self.shown.remove(path),
            false => self.shown.insert(path.clone(), (uri.clone(), diagnostics.clone())),
        };
        self.outbox.send(Letter::Diagnostics(PublishDiagnosticsParams {
            uri,
            diagnostics,
            version: entry.version,
        }));
    }

    /// Takes back the diagnostics of files that are gone, or no longer the user's own.
    fn clear_departed(&mut self, view: &View) {
        let snapshot = &view.analysis.model.snapshot;
        self.owed.retain(|path| view.uris.contains_key(path));
        self.shown.retain(|path, (uri, _)| {
            let stays = snapshot.find(path).is_some_and(|file| snapshot[file].origin.is_own());
            if !stays {
                self.outbox.send(Letter::Diagnostics(PublishDiagnosticsParams::new(
                    uri.clone(),
                    Vec::new(),
                    None,
                )));
            }
            stays
        });
    }
}
