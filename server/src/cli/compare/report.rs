//! The changes with their verdicts, for people and as JSON.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use crate::cli::{counted, printable};
use crate::publish::changes::Kind;
use crate::publish::compatibility::{Comparison, JudgedChange, Verdict, Verdicts};

/// One part of an edition, which gets a verdict of its own.
struct Part {
    title: &'static str,
    key: &'static str,
    verdict: Verdict,
}

fn parts(verdicts: &Verdicts) -> Vec<Part> {
    let all = [
        ("ARM", "arm", verdicts.arm),
        ("MIM", "mim", verdicts.mim),
        ("mapping", "mapping", verdicts.mapping),
        ("other schemas", "other", verdicts.other_schemas),
    ];
    all.into_iter().filter_map(|(title, key, verdict)| Some(Part { title, key, verdict: verdict? })).collect()
}

pub fn human(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    let changes = &comparison.changes;
    if changes.is_empty() {
        return writeln!(out, "No changes");
    }

    for of_schema in changes.chunk_by(|a, b| a.schema == b.schema) {
        writeln!(out, "{}", printable(&of_schema[0].schema))?;
        for judged in of_schema {
            writeln!(out, "  {:<10}  {}", judged.verdict().name(), printable(&judged.change.title()))?;
            for line in judged.explanations().iter().flat_map(|text| text.lines()) {
                writeln!(out, "{:16}{}", "", printable(line))?;
            }
        }
        writeln!(out)?;
    }

    let verdicts = &comparison.verdicts;
    if verdicts.arm.is_some() || verdicts.mim.is_some() {
        let parts: Vec<String> =
            parts(verdicts).iter().map(|it| format!("{}: {}", it.title, it.verdict.name())).collect();
        writeln!(out, "{}", parts.join("; "))?;
    }

    let mut counts = Vec::new();
    for verdict in [Verdict::Breaking, Verdict::Maybe, Verdict::Compatible] {
        let count = changes.iter().filter(|judged| judged.verdict() == verdict).count();
        counts.push(format!("{count} {}", verdict.name()));
    }
    write!(out, "{}: {}", counted(changes.len(), "change"), counts.join(", "))?;

    match changes.iter().filter(|judged| judged.is_accepted()).count() {
        0 => writeln!(out),
        accepted => writeln!(out, "; {accepted} accepted"),
    }
}

pub fn json(comparison: &Comparison) -> Value {
    let (clauses, others): (Vec<&JudgedChange>, Vec<&JudgedChange>) =
        comparison.changes.iter().partition(|judged| judged.change.kind == Kind::Mapping);
    let verdicts: Map<String, Value> = parts(&comparison.verdicts)
        .iter()
        .map(|part| (part.key.to_owned(), part.verdict.name().into()))
        .collect();

    json!({
        "changes": others.into_iter().map(row).collect::<Vec<_>>(),
        "mappings": clauses.into_iter().map(row).collect::<Vec<_>>(),
        "verdicts": verdicts,
    })
}

fn row(judged: &JudgedChange) -> Value {
    let change = &judged.change;
    let mut details: Vec<String> = change.item.iter().map(|item| format!("item `{item}`")).collect();
    details.extend(judged.explanations());

    let breaking = match judged.verdict() {
        Verdict::Compatible => "no",
        Verdict::Maybe => "maybe",
        Verdict::Breaking => "yes",
    };
    let mut row = json!({
        "schema": judged.schema,
        "change": change.action.name(),
        "kind": change.kind.name(),
        "name": change.name,
        "breaking": breaking,
        "details": details,
    });
    if judged.is_accepted() {
        row["accepted"] = true.into();
    }
    row
}
