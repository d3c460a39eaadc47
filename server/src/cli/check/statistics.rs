//! `--statistics`: the findings counted by code, the most frequent first.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::{Value, json};

use super::Report;
use crate::check::{Code, Severity};

fn counts(report: &Report) -> Vec<((Severity, Code), usize)> {
    let mut counts = BTreeMap::new();
    for diagnostic in report.files.iter().flat_map(|(_, diagnostics)| diagnostics) {
        *counts.entry((diagnostic.severity, diagnostic.code)).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    for ((severity, code), count) in counts(report) {
        writeln!(out, "{count:>6}  {:<7}  {}", severity.name(), code.name())?;
    }
    writeln!(out, "{}", report.summary())
}

pub fn write_json(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let row = |((severity, code), count): ((Severity, Code), usize)| json!({ "code": code.name(), "severity": severity.name(), "count": count });
    let rows: Vec<Value> = counts(report).into_iter().map(row).collect();
    writeln!(out, "{}", json!({ "files": report.files.len(), "statistics": rows }))
}
