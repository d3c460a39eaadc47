//! The progress report while whole folders are read.

use lsp_types::{WorkDoneProgress, WorkDoneProgressBegin, WorkDoneProgressEnd, WorkDoneProgressReport};

use super::outbox::{Letter, Outbox};
use super::view::View;
use crate::workspace::Origin;

/// Reports nothing without an outbox.
pub struct Indexing(pub Option<Outbox>);

impl Indexing {
    fn send(&self, step: impl FnOnce() -> WorkDoneProgress) {
        if let Some(outbox) = &self.0 {
            outbox.send(Letter::Progress(step()));
        }
    }

    pub fn begin(self) -> Indexing {
        let title = || "Indexing EXPRESS schemas".to_owned();
        self.send(|| {
            WorkDoneProgress::Begin(WorkDoneProgressBegin {
                title: title(),
                percentage: Some(0),
                ..Default::default()
            })
        });
        self
    }

    pub fn report(&self, done: usize, total: usize) {
        if done.is_multiple_of(total.div_ceil(20).max(50)) {
            self.send(|| {
                let (message, percentage) =
                    (Some(format!("{done}/{total} files")), Some((100 * done / total) as u32));
                WorkDoneProgress::Report(WorkDoneProgressReport { cancellable: None, message, percentage })
            });
        }
    }

    pub fn end(self, view: Option<&View>) {
        self.send(|| {
            let count = |view: &View| {
                let files =
                    view.analysis.model.snapshot.iter().filter(|(_, entry)| entry.origin != Origin::Bundled);
                files.map(|(_, entry)| entry.file.schema_names().count()).sum::<usize>()
            };
            WorkDoneProgress::End(WorkDoneProgressEnd {
                message: view.map(|view| format!("{} schemas", count(view))),
            })
        });
    }
}
