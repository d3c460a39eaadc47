//! The progress report while whole folders are read.

use lsp_types::{WorkDoneProgress, WorkDoneProgressBegin, WorkDoneProgressEnd, WorkDoneProgressReport};

use super::outbox::{Outbox, Outgoing};

const MAX_REPORTS: usize = 20;
const MIN_FILES_BETWEEN_REPORTS: usize = 50;

pub struct IndexingProgress {
    outbox: Option<Outbox>,
}

impl IndexingProgress {
    /// Returns a progress that reports nothing, for an update after an edit.
    pub fn silent() -> IndexingProgress {
        IndexingProgress { outbox: None }
    }

    pub fn begin(outbox: Outbox) -> IndexingProgress {
        let begin = WorkDoneProgressBegin {
            title: "Indexing EXPRESS schemas".to_owned(),
            percentage: Some(0),
            ..Default::default()
        };
        outbox.send(Outgoing::Progress(WorkDoneProgress::Begin(begin)));
        IndexingProgress { outbox: Some(outbox) }
    }

    pub fn report(&self, done: usize, total: usize) {
        let Some(outbox) = &self.outbox else { return };
        let files_between_reports = total.div_ceil(MAX_REPORTS).max(MIN_FILES_BETWEEN_REPORTS);
        if !done.is_multiple_of(files_between_reports) {
            return;
        }

        let report = WorkDoneProgressReport {
            cancellable: None,
            message: Some(format!("{done}/{total} files")),
            percentage: Some((100 * done / total) as u32),
        };
        outbox.send(Outgoing::Progress(WorkDoneProgress::Report(report)));
    }

    pub fn end(self, schemas: usize) {
        let Some(outbox) = &self.outbox else { return };
        let end = WorkDoneProgressEnd { message: Some(format!("{schemas} schemas")) };
        outbox.send(Outgoing::Progress(WorkDoneProgress::End(end)));
    }
}
