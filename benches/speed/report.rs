//! The table of results.

use crate::figures::{Cost, percentile};

pub struct Report {
    unit: f64,
    /// The aims are set against the peer, and say nothing against a bare parse.
    has_peer: bool,
}

impl Report {
    pub fn new(unit: Cost, has_peer: bool) -> Report {
        let name = if has_peer { "check-express" } else { "a bare tree-sitter parse" };
        println!("U = {:.0} ms ({:.0} MB): {name} of AP242", unit.seconds * 1e3, unit.megabytes);
        Report { unit: unit.seconds, has_peer }
    }

    fn row(&self, work: &str, figures: String, aim: Option<(String, bool)>) {
        let verdict =
            |(aim, is_met): (String, bool)| format!("{} {aim}", if is_met { "within" } else { "MISSES" });
        println!("{work:<48}{figures:<28}{}", aim.filter(|_| self.has_peer).map(verdict).unwrap_or_default());
    }

    pub fn cost(&self, work: &str, cost: Cost, aim: Option<(f64, f64)>) {
        let units = cost.seconds / self.unit;
        let aim = aim.map(|(time, memory)| {
            (format!("{time} U, {memory} MB"), units <= time && cost.megabytes <= memory)
        });
        self.row(work, format!("{units:.2} U, {:.0} MB", cost.megabytes), aim);
    }

    pub fn growth(&self, work: &str, many: Cost, one: Cost, aim: f64) {
        let (time, memory) = (many.seconds / one.seconds, many.megabytes / one.megabytes);
        self.row(
            work,
            format!("{time:.2}x time, {memory:.2}x memory"),
            Some((format!("{aim}x"), time.max(memory) <= aim)),
        );
    }

    pub fn slowest(&self, work: &str, times: Vec<f64>) {
        self.row(work, format!("{:.3} U at most", percentile(times, 100) / self.unit), None);
    }

    pub fn latency(&self, work: &str, times: Vec<f64>, aim: f64) {
        let [median, high] = [50, 95].map(|percent| percentile(times.clone(), percent) / self.unit);
        self.row(work, format!("{high:.3} U (median {median:.3})"), Some((format!("{aim} U"), high <= aim)));
    }
}
