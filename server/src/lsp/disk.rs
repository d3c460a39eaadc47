//! Changes on the disk, gathered until it comes to rest, so that a branch switch costs one analysis.

use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The disk is at rest when nothing has changed for this long.
const QUIET: Duration = Duration::from_millis(150);
/// A tool that never stops writing does not hold findings back for longer.
const LONGEST: Duration = Duration::from_secs(5);

#[derive(Default)]
pub struct Changes {
    paths: Vec<PathBuf>,
    /// When the first and the last came.
    times: Option<[Instant; 2]>,
}

impl Changes {
    /// With no path, anything may have changed.
    pub fn add(&mut self, paths: Vec<PathBuf>, now: Instant) {
        self.paths.extend(paths);
        self.times = Some([self.times.map_or(now, |[first, _]| first), now]);
    }

    /// When to read them, if there are any.
    pub fn due(&self) -> Option<Instant> {
        self.times.map(|[first, last]| (last + QUIET).min(first + LONGEST))
    }

    pub fn take(&mut self) -> Option<Vec<PathBuf>> {
        self.times.take().map(|_| std::mem::take(&mut self.paths))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How often the engine reads, for changes that come this far apart.
    fn readings(count: u32, apart: Duration) -> Vec<usize> {
        let (mut changes, start, mut sizes) = (Changes::default(), Instant::now(), Vec::new());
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
