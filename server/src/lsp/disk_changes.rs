//! Collects changes on the disk until it comes to rest, so that a branch switch costs one analysis.

use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The disk is at rest when nothing has changed for this long.
const QUIET_TIME: Duration = Duration::from_millis(150);
/// A tool that never stops writing does not hold diagnostics back for longer than this.
const MAX_DELAY: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct DiskChanges {
    pending: Option<Burst>,
}

/// The changes that have come since the disk was last read.
struct Burst {
    paths: Vec<PathBuf>,
    first: Instant,
    last: Instant,
}

impl DiskChanges {
    /// Records a change. Without a path, any file may have changed.
    pub fn add(&mut self, paths: Vec<PathBuf>, now: Instant) {
        let burst = self.pending.get_or_insert(Burst { paths: Vec::new(), first: now, last: now });
        burst.paths.extend(paths);
        burst.last = now;
    }

    /// Returns when to read the changes, if there are any.
    pub fn due(&self) -> Option<Instant> {
        let burst = self.pending.as_ref()?;
        Some((burst.last + QUIET_TIME).min(burst.first + MAX_DELAY))
    }

    /// Removes the changes and returns their paths, or `None` if nothing has changed.
    pub fn take(&mut self) -> Option<Vec<PathBuf>> {
        self.pending.take().map(|burst| burst.paths)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the number of paths in each reading, for changes that come this far apart.
    fn readings(count: u32, apart: Duration) -> Vec<usize> {
        let mut changes = DiskChanges::default();
        let start = Instant::now();
        let mut sizes = Vec::new();
        for now in (0..count).map(|it| start + apart * it) {
            if changes.due().is_some_and(|due| due <= now) {
                sizes.extend(changes.take().map(|it| it.len()));
            }
            changes.add(vec!["a.exp".into()], now);
        }
        sizes.extend(changes.take().map(|it| it.len()));
        sizes
    }

    #[test]
    fn a_burst_is_read_once_and_an_endless_one_now_and_then() {
        assert_eq!(readings(800, Duration::from_millis(5)), [800]);
        assert_eq!(readings(2, Duration::from_secs(1)), [1, 1]);
        assert_eq!(readings(120, Duration::from_millis(100)), [50, 50, 20]);
    }
}
