//! Validates the open examples on a pool of its own, and publishes their findings.
//!
//! Each edit of an example or a schema becomes a numbered job, and stops the job before it. A job skips the examples
//! that have been validated with its analysis. It takes the small ones first, so that a large one holds up no other.

use std::collections::BTreeMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use lsp_types::{PublishDiagnosticsParams, Url};

use super::Example;
use crate::check::{Analysis, Code, Diagnostic};
use crate::lsp::diagnostics;
use crate::lsp::outbox::{Outbox, Outgoing};
use crate::lsp::view::View;
use crate::model::SchemaId;
use crate::syntax::Span;
use crate::threads;
use crate::validate::Validator;
use crate::workspace::decode;

/// After an edit of a schema, validation waits until the typing has paused for this long.
const TYPING_PAUSE: Duration = Duration::from_millis(100);

/// No more findings of one file are sent, since the messages about schemas would have to wait behind them.
const MAX_FINDINGS: usize = 1000;

pub struct ExampleValidation {
    jobs: mpsc::Sender<Job>,
    current_job: Arc<AtomicU64>,
}

struct Job {
    number: u64,
    view: View,
}

struct Worker {
    queue: mpsc::Receiver<Job>,
    /// The number of the one job that is still worth doing.
    current_job: Arc<AtomicU64>,
    outbox: Outbox,
    /// The examples of which the client has had a publication.
    published: BTreeMap<PathBuf, Url>,
}

/// What is kept from one job to the next while the analysis stays the same.
struct Kept<'a> {
    analysis: &'a Analysis,
    validators: BTreeMap<SchemaId, Validator<'a>>,
    validated: BTreeMap<PathBuf, Arc<Example>>,
}

impl ExampleValidation {
    pub fn start(outbox: Outbox) -> io::Result<ExampleValidation> {
        let (jobs, queue) = mpsc::channel();
        let current_job = Arc::new(AtomicU64::new(0));

        let worker =
            Worker { queue, current_job: Arc::clone(&current_job), outbox, published: BTreeMap::new() };
        let pool = threads::background_pool()?;
        threads::spawn("examples", move || pool.install(move || worker.run()))?;
        Ok(ExampleValidation { jobs, current_job })
    }

    /// Stops the running job, and starts one for the examples of `view`.
    pub fn restart(&self, view: View) {
        let number = self.current_job.fetch_add(1, Ordering::Relaxed) + 1;
        // The thread outlives every job, since it catches their panics.
        let _ = self.jobs.send(Job { number, view });
    }
}

impl Worker {
    fn run(mut self) {
        let mut waiting = None;
        while let Some(mut job) = waiting.or_else(|| self.queue.recv().ok()) {
            while let Ok(newer) = self.queue.recv_timeout(TYPING_PAUSE) {
                job = newer;
            }
            waiting = self.run_jobs_of_one_analysis(job);
        }
    }

    /// Returns the first job that has another analysis, or `None` once no example is open.
    fn run_jobs_of_one_analysis(&mut self, mut job: Job) -> Option<Job> {
        let analysis = Arc::clone(&job.view.analysis);
        let mut kept = Kept { analysis: &analysis, validators: BTreeMap::new(), validated: BTreeMap::new() };

        while Arc::ptr_eq(&job.view.analysis, &analysis) {
            self.run_job(&job, &mut kept);
            if job.view.examples.is_empty() {
                return None;
            }
            job = self.queue.recv().ok()?;
        }
        Some(job)
    }

    fn run_job(&mut self, job: &Job, kept: &mut Kept) {
        let examples = &job.view.examples;
        kept.validated.retain(|path, it| examples.open.get(path).is_some_and(|open| Arc::ptr_eq(open, it)));
        let closed: Vec<PathBuf> =
            self.published.keys().filter(|it| !examples.has_path(it)).cloned().collect();
        for path in closed {
            self.withdraw(&path);
        }

        let mut pending: Vec<_> =
            examples.open.iter().filter(|(it, _)| !kept.validated.contains_key(*it)).collect();
        pending.sort_by_key(|(_, example)| example.text.len_bytes());

        let current_job = Arc::clone(&self.current_job);
        let is_cancelled = || current_job.load(Ordering::Relaxed) != job.number;
        for (path, example) in pending {
            if is_cancelled() {
                return;
            }
            let outcome =
                catch_unwind(AssertUnwindSafe(|| kept.diagnostics(&job.view, example, &is_cancelled)));
            // A cancelled validation has only a part of the findings.
            if is_cancelled() {
                return;
            }

            match outcome {
                Ok(Some(diagnostics)) => self.publish(path, example, diagnostics),
                Ok(None) => self.withdraw(path),
                Err(_) => {
                    self.outbox.report_panic(&format!("validating {}", path.display()));
                    self.withdraw(path);
                    kept.validators.clear();
                }
            }
            kept.validated.insert(path.clone(), Arc::clone(example));
        }
    }

    fn publish(&mut self, path: &Path, example: &Example, diagnostics: Vec<lsp_types::Diagnostic>) {
        self.published.insert(path.to_owned(), example.uri.clone());
        let params = PublishDiagnosticsParams::new(example.uri.clone(), diagnostics, Some(example.version));
        self.outbox.send(Outgoing::Diagnostics(params));
    }

    /// Clears the findings that the client has of a file, if any.
    fn withdraw(&mut self, path: &Path) {
        if let Some(uri) = self.published.remove(path) {
            self.outbox.send(Outgoing::Diagnostics(PublishDiagnosticsParams::new(uri, Vec::new(), None)));
        }
    }
}

impl Kept<'_> {
    /// Returns `None` if the workspace has no schema for the example, which is then none of our business.
    fn diagnostics(
        &mut self,
        view: &View,
        example: &Example,
        is_cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<lsp_types::Diagnostic>> {
        let analysis = self.analysis;
        let schema = example.schema(analysis)?;

        let mut found = Vec::new();
        if example.is_too_large() {
            found.push(Diagnostic::new(Code::DataNotChecked, Span::default(), decode::too_large_message()));
        } else {
            let validator = self.validators.entry(schema).or_insert_with(|| Validator::new(analysis, schema));
            let validation = validator.validate(example.file(), is_cancelled);
            found.extend(validation.findings.into_iter().map(|finding| finding.diagnostic));
        }

        if let Some(first_hidden) = found.get(MAX_FINDINGS).map(|it| it.span) {
            let message = format!(
                "only the first {MAX_FINDINGS} of {} findings are shown; `express-lsp validate` lists all",
                found.len()
            );
            found.truncate(MAX_FINDINGS);
            found.push(Diagnostic::new(Code::DataNotChecked, first_hidden, message));
        }

        let unit = view.client.unit;
        Some(found.iter().map(|it| diagnostics::convert_at(view, example.range(it.span, unit), it)).collect())
    }
}
