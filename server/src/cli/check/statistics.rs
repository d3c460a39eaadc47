//! `--statistics`: the findings counted by code, the most frequent first.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::json;

use super::report::Report;
use crate::check::{Code, Severity};

struct Row {
    severity: Severity,
    code: Code,
    count: usize,
}

pub fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    for Row { severity, code, count } in count_by_code(report) {
        writeln!(out, "{count:>6}  {:<7}  {}", severity.name(), code.name())?;
    }
    writeln!(out, "{}", report.summary())
}

pub fn write_json(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut rows = Vec::new();
    for Row { severity, code, count } in count_by_code(report) {
        rows.push(json!({ "code": code.name(), "severity": severity.name(), "count": count }));
    }
    writeln!(out, "{}", json!({ "files": report.files.len(), "statistics": rows }))
}

fn count_by_code(report: &Report) -> Vec<Row> {
    let mut counts = BTreeMap::new();
    for diagnostic in report.diagnostics() {
        *counts.entry((diagnostic.severity, diagnostic.code)).or_default() += 1;
    }

    let mut rows: Vec<Row> =
        counts.into_iter().map(|((severity, code), count)| Row { severity, code, count }).collect();
    rows.sort_by_key(|row| Reverse(row.count));
    rows
}
