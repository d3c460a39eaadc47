//! The table of results.

use crate::figures::{Cost, percentile};
use crate::unit::{Measured, Peer};

pub struct Report {
    pub peer: Peer,
}

/// The bounds of a row's figure, in the figure's own unit.
#[derive(Clone, Copy)]
pub enum Target {
    None,
    Limit(f64),
    /// The figure must stay within `limit`, and we would like it to reach `aim`.
    LimitAndAim {
        limit: f64,
        aim: f64,
    },
}

impl Target {
    fn verdict(self, figure: f64) -> String {
        match self {
            Target::None => String::new(),
            Target::Limit(limit) | Target::LimitAndAim { limit, .. } if figure > limit => {
                format!("MISSES {limit}")
            }
            Target::Limit(limit) => format!("within {limit}"),
            Target::LimitAndAim { limit, aim } if figure > aim => format!("within {limit}; the aim is {aim}"),
            Target::LimitAndAim { aim, .. } => format!("within the aim of {aim}"),
        }
    }
}

impl Report {
    pub fn new(peer: Peer) -> Report {
        let name = if peer.is_check_express() { "check-express" } else { "a bare tree-sitter parse" };
        println!("U is the time of {name} on AP242.");
        Report { peer }
    }

    /// Prints the time of a run in U, and its memory.
    pub fn cost(&self, work: &str, cost: &Measured<Cost>, target: Target) {
        let units = cost.value.seconds / cost.unit_seconds;
        let figures = format!("{units:.2} U, {:.0} MB", cost.value.megabytes);
        self.timed_row(work, &figures, cost.unit_seconds, target.verdict(units));
    }

    /// Prints the 95th percentile of many times, which is held against the target, and their median.
    pub fn latency(&self, work: &str, times: &Measured<Vec<f64>>, target: Target) {
        let high = percentile(&times.value, 95) / times.unit_seconds;
        let median = percentile(&times.value, 50) / times.unit_seconds;
        let figures = format!("{high:.3} U (median {median:.3})");
        self.timed_row(work, &figures, times.unit_seconds, target.verdict(high));
    }

    pub fn memory(&self, work: &str, megabytes: f64, target: Target) {
        print_row(work, &format!("{megabytes:.0} MB"), "", &target.verdict(megabytes));
    }

    /// Prints how many times `base` the `cost` is. The larger of the two factors is held against the target.
    pub fn ratio(&self, work: &str, cost: &Measured<Cost>, base: &Measured<Cost>, target: Target) {
        let time = (cost.value.seconds / cost.unit_seconds) / (base.value.seconds / base.unit_seconds);
        let memory = cost.value.megabytes / base.value.megabytes;
        let figures = format!("{time:.2}x time, {memory:.2}x memory");
        print_row(work, &figures, "", &target.verdict(time.max(memory)));
    }

    /// The same for the time alone.
    pub fn time_ratio(&self, work: &str, cost: &Measured<Cost>, base: &Measured<Cost>, target: Target) {
        let time = (cost.value.seconds / cost.unit_seconds) / (base.value.seconds / base.unit_seconds);
        print_row(work, &format!("{time:.2}x time"), "", &target.verdict(time));
    }

    fn timed_row(&self, work: &str, figures: &str, unit_seconds: f64, verdict: String) {
        // The targets are set against check-express, and say nothing against a bare parse.
        let verdict = if self.peer.is_check_express() { &verdict } else { "" };
        print_row(work, figures, &format!("U = {:.0} ms", unit_seconds * 1e3), verdict);
    }
}

fn print_row(work: &str, figures: &str, unit: &str, verdict: &str) {
    println!("  {work:<46}{figures:<27}{unit:<12}{verdict}");
}
