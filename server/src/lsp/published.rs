//! Remembers which diagnostics the client has, so that only differences are sent.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};
use rustc_hash::FxHashMap;

use super::outbox::{Outbox, Outgoing};
use super::view::View;
use crate::check::DiagnosticsCache;
use crate::workspace::{Entry, FileId, Snapshot};

pub struct PublishedDiagnostics {
    outbox: Outbox,
    /// The files of which the client has at least one diagnostic.
    files: FxHashMap<PathBuf, PublishedFile>,
    /// The open documents whose newest version has had no publication yet.
    edited: BTreeSet<PathBuf>,
    pub cache: DiagnosticsCache,
}

/// The diagnostics that the client has of one file.
struct PublishedFile {
    uri: Url,
    /// Whether the file was open. Then `uri` is spelt as the client spelt it.
    was_open: bool,
    diagnostics: Vec<Diagnostic>,
}

impl PublishedDiagnostics {
    pub fn new(outbox: Outbox) -> PublishedDiagnostics {
        PublishedDiagnostics {
            outbox,
            files: FxHashMap::default(),
            edited: BTreeSet::new(),
            cache: DiagnosticsCache::default(),
        }
    }

    /// Makes the next update of this open document a publication, even if no diagnostic changes.
    pub fn mark_edited(&mut self, path: PathBuf) {
        self.edited.insert(path);
    }

    pub fn is_edited(&self, entry: &Entry) -> bool {
        entry.opened.as_ref().is_some_and(|it| self.edited.contains(&it.path))
    }

    /// Returns whether the file needs neither a check nor a publication.
    pub fn is_up_to_date(&self, view: &View, file: FileId) -> bool {
        let entry = &view.analysis.model.snapshot[file];
        self.cache.is_current(file) && !self.is_edited(entry) && !self.has_other_uri(view, file)
    }

    /// Returns whether the file's diagnostics were published under another URI than it now has.
    fn has_other_uri(&self, view: &View, file: FileId) -> bool {
        let entry = &view.analysis.model.snapshot[file];
        let Some(published) = self.files.get(&entry.file.path) else { return false };
        (published.was_open || entry.opened.is_some()) && view.uri(file).as_ref() != Some(&published.uri)
    }

    /// Publishes a file's diagnostics if they have changed, or if the file was edited.
    pub fn update(&mut self, view: &View, file: FileId, diagnostics: Vec<Diagnostic>) {
        let entry = &view.analysis.model.snapshot[file];
        let path = &entry.file.path;
        let was_edited = match &entry.opened {
            Some(opened) => self.edited.remove(&opened.path),
            None => false,
        };
        if !was_edited && diagnostics.is_empty() && !self.files.contains_key(path) {
            return;
        }

        let Some(uri) = view.uri(file) else { return };
        if let Some(earlier) = self.files.get(path) {
            if earlier.uri != uri {
                // A client keeps diagnostics by the exact URI that they came under.
                self.outbox.send(no_diagnostics(&earlier.uri));
            } else if earlier.diagnostics == diagnostics && !was_edited {
                return;
            }
        }

        if diagnostics.is_empty() {
            self.files.remove(path);
        } else {
            let was_open = entry.opened.is_some();
            let published = PublishedFile { uri: uri.clone(), was_open, diagnostics: diagnostics.clone() };
            self.files.insert(path.clone(), published);
        }
        let version = entry.version();
        self.outbox.send(Outgoing::Diagnostics(PublishDiagnosticsParams { uri, diagnostics, version }));
    }

    /// Moves the cache on to a new analysis, and clears the diagnostics of files that are gone or no longer
    /// the user's own.
    pub fn advance_to(&mut self, view: &View) {
        if catch_unwind(AssertUnwindSafe(|| self.cache.advance(&view.analysis))).is_err() {
            self.outbox.report_panic("following an edit");
            // An empty cache reads no file when it advances, so it does not panic again.
            self.cache = DiagnosticsCache::default();
            self.cache.advance(&view.analysis);
        }

        self.edited.retain(|path| view.open_uris.contains_key(path));

        let snapshot = &view.analysis.model.snapshot;
        for (_, gone) in self.files.extract_if(|path, _| !has_own_file_at(snapshot, path)) {
            self.outbox.send(no_diagnostics(&gone.uri));
        }
    }
}

fn has_own_file_at(snapshot: &Snapshot, path: &Path) -> bool {
    let Some(file) = snapshot.find(path) else { return false };
    snapshot[file].origin.is_own() && snapshot[file].file.path == path
}

fn no_diagnostics(uri: &Url) -> Outgoing {
    Outgoing::Diagnostics(PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None))
}
