//! A progress bar that appears only on a terminal, and only once a run has become long.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A run that is shorter than this shows no bar.
const DELAY: Duration = Duration::from_millis(400);

pub struct Progress {
    bar: ProgressBar,
    started: Instant,
}

impl Progress {
    pub fn new() -> Progress {
        let bar = ProgressBar::hidden();
        if let Ok(style) = ProgressStyle::with_template("{msg:>8.cyan.bold} [{bar:40}] {pos}/{len} files") {
            bar.set_style(style.progress_chars("=> "));
        }
        Progress { bar, started: Instant::now() }
    }

    /// Runs `work` with a new bar, and clears the bar afterwards.
    pub fn show_during<T>(work: impl FnOnce(&Progress) -> T) -> T {
        let progress = Progress::new();
        let result = work(&progress);
        progress.clear();
        result
    }

    pub fn report(&self, activity: &'static str, done: usize, total: usize) {
        if self.started.elapsed() < DELAY {
            return;
        }

        // The bar is hidden, and has no length, until its first report.
        if self.bar.length().is_none() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }

        self.bar.update(|state| {
            state.set_len(total as u64);
            state.set_pos(done as u64);
        });
        self.bar.set_message(activity);
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }

    /// Writes to standard error without tearing the bar.
    pub fn warn(&self, message: &str) {
        self.bar.suspend(|| super::warn(message));
    }
}
