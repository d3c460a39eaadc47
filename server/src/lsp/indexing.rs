//! The progress report while whole folders are read.

use lsp_types::{WorkDoneProgress, WorkDoneProgressBegin, WorkDoneProgressEnd, WorkDoneProgressReport};

use super::outbox::{Letter, Outbox};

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

    pub fn end(self, schemas: usize) {
        self.send(|| {
            WorkDoneProgress::End(WorkDoneProgressEnd { message: Some(format!("{schemas} schemas")) })
        });
    }
}
