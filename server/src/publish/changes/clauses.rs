//! The clauses of a module's mapping table. Their layout, letter case and prose do not count.

use std::collections::BTreeMap;

use super::Verdict::{Compatible, Maybe};
use super::{Action, Change, MAPPING};
use crate::check::Analysis;
use crate::mapping::{Clause, Module, Text, path};
use crate::model::{Level, Location, SchemaId};
use crate::syntax::Span;

const PARTS: [&str; 4] = ["element", "source", "path", "rules"];

#[derive(Default)]
struct Entry {
    name: String,
    span: Span,
    /// Each of the `PARTS`, of all its alternatives.
    parts: [Vec<String>; 4],
}

fn normal(text: &Text) -> String {
    let word = |token: &path::Token| {
        if token.text.starts_with('\'') { token.text.to_owned() } else { token.text.to_ascii_lowercase() }
    };
    path::tokens(&text.value).iter().map(word).collect::<Vec<_>>().join(" ")
}

fn module(side: Option<(&Analysis, SchemaId)>) -> Option<Module> {
    let (analysis, arm) = side.filter(|(analysis, it)| analysis.model.level(*it) == Some(Level::Arm))?;
    analysis
        .mappings
        .module_of(&analysis.model, arm)
        .filter(|it| analysis.model.snapshot[it.file].origin.is_own())
}

/// By their names in lower case.
fn entries(module: Option<&Module>) -> BTreeMap<String, Entry> {
    let mut entries: BTreeMap<String, Entry> = BTreeMap::new();
    let mut add = |name: String, span: Span, parts: [Vec<&Text>; 4]| {
        let entry =
            entries.entry(name.to_ascii_lowercase()).or_insert(Entry { name, span, ..Entry::default() });
        for (own, texts) in entry.parts.iter_mut().zip(parts) {
            own.extend(texts.into_iter().map(normal));
            own.sort();
        }
    };
    let Some(Module { table, .. }) = module else { return entries };
    for (heading, Clause { element, source, path, rules, .. }) in table.clauses() {
        let topic = heading.topic();
        let [attribute, target] = [(".", topic.attribute), (" to ", topic.target)]
            .map(|(joint, it)| it.map(|it| format!("{joint}{it}")).unwrap_or_default());
        let span = heading.1.map_or(heading.0.entity.span, |it| it.attribute.span);
        add(
            topic.entity + &attribute + &target,
            span,
            [
                element.iter().collect(),
                source.iter().collect(),
                path.iter().collect(),
                rules.iter().collect(),
            ],
        );
    }
    for it in &table.constraints {
        if let Some(name) = it.constraint.as_ref().or(it.entity.as_ref()) {
            add(
                format!("constraint {}", name.value),
                name.span,
                [it.statements.iter().collect(), Vec::new(), Vec::new(), it.rules.iter().collect()],
            );
        }
    }
    entries
}

fn is_malformed(side: Option<(&Analysis, SchemaId)>) -> bool {
    side.is_some_and(|(analysis, arm)| {
        let model = &analysis.model;
        let beside = ["mapping.yaml", "module.xml"]
            .map(|it| model.snapshot.find(&model.file(model.schema(arm).file).path.with_file_name(it)));
        beside
            .into_iter()
            .flatten()
            .any(|it| analysis.mappings.document(it).is_some_and(|it| it.malformed().is_some()))
    })
}

pub fn compare(before: Option<(&Analysis, SchemaId)>, after: Option<(&Analysis, SchemaId)>) -> Vec<Change> {
    let (old, new) = (module(before), module(after));
    if old.as_ref().map(|it| &it.source.text) == new.as_ref().map(|it| &it.source.text)
        || is_malformed(before)
        || is_malformed(after)
    {
        return Vec::new();
    }
    let (mut then, now) = (entries(old.as_ref()), entries(new.as_ref()));
    let change = |action: Action, entry: &Entry, span: Span, details| {
        let place = new.as_ref().map(|it| Location { file: it.file, span });
        Change { action, kind: MAPPING, name: entry.name.clone(), item: None, details, place }
    };
    let mut changes = Vec::new();
    for (key, entry) in &now {
        let Some(earlier) = then.remove(key) else {
            changes.push(change(
                Action::Added,
                entry,
                entry.span,
                vec![Compatible.because("mapping added", "the old clauses stand")],
            ));
            continue;
        };
        let changed = PARTS.iter().zip(earlier.parts.iter().zip(&entry.parts)).filter(|(_, (a, b))| a != b);
        let details: Vec<_> = changed
            .map(|(&part, _)| match part {
                "source" => Compatible.because("source changed", "it only says where the element is defined"),
                _ => Maybe.because(format!("{part} changed"), "old exchange files may mean something else"),
            })
            .collect();
        changes.extend((!details.is_empty()).then(|| change(Action::Modified, entry, entry.span, details)));
    }
    let removed = |it: &Entry| {
        change(
            Action::Removed,
            it,
            Span::default(),
            vec![Maybe.because("mapping removed", "old exchange files may mean nothing by it")],
        )
    };
    changes.extend(then.values().map(removed));
    changes
}

pub fn warnings(analysis: &Analysis) -> Vec<String> {
    let broken = analysis
        .own_files()
        .filter(|&it| analysis.mappings.document(it).is_some_and(|it| it.malformed().is_some()));
    broken
        .map(|it| {
            format!(
                "{} is not well-formed, and its clauses are not compared",
                analysis.model.file(it).path.display()
            )
        })
        .collect()
}
