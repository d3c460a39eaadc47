//! Shows warnings about files and settings, each only once for as long as it holds.

use std::collections::BTreeSet;

use lsp_types::MessageType;

use super::outbox::{Outbox, Outgoing};

/// The editor shows this many new warnings at a time. The log has all of them.
const MAX_SHOWN: usize = 3;

pub struct Warnings {
    outbox: Outbox,
    /// The warnings that the user has been told of, and that still hold.
    reported: BTreeSet<String>,
    has_reported_watch_failure: bool,
}

impl Warnings {
    pub fn new(outbox: Outbox) -> Warnings {
        Warnings { outbox, reported: BTreeSet::new(), has_reported_watch_failure: false }
    }

    /// Takes all warnings that hold now, and reports the new ones.
    pub fn update(&mut self, current: BTreeSet<String>) {
        let new: Vec<&String> = current.difference(&self.reported).collect();
        for warning in &new {
            eprintln!("{warning}");
        }

        for &warning in new.iter().take(MAX_SHOWN) {
            self.show(warning.clone());
        }
        if new.len() > MAX_SHOWN {
            let hidden = new.len() - MAX_SHOWN;
            self.show(format!("{hidden} more warnings about files and settings are in the server's log"));
        }

        self.reported = current;
    }

    /// Reports the first failure to watch the disk, and no later one.
    pub fn report_watch_failure(&mut self, error: &str) {
        if !self.has_reported_watch_failure {
            self.has_reported_watch_failure = true;
            self.show(format!("changes on the disk are seen only when a file is saved: {error}"));
        }
    }

    fn show(&self, message: String) {
        self.outbox.send(Outgoing::ShowMessage(MessageType::WARNING, message));
    }
}
