//! Merges what cannot be checked without some schema into one finding for each file, which names that schema.

use rustc_hash::FxHashSet;

use super::context::{ADD_LIBRARY, listed};
use super::finding::MAX_RELATED;
use super::{Analysis, Code, Diagnostic};
use crate::model::{Location, SchemaId, add};
use crate::workspace::FileId;

const CODES: [Code; 3] = [Code::MaybeInMissingSchema, Code::NotInOutline, Code::MappingUnverified];

/// A merged message gives at most this many names as examples.
const MAX_EXAMPLES: usize = 3;

/// Keeps the first diagnostic of each of the codes, and has it speak for the others.
pub fn merge(analysis: &Analysis, file: FileId, diagnostics: &mut Vec<Diagnostic>) {
    let text = &analysis.model.file(file).text;
    for code in CODES {
        let Some(position) = diagnostics.iter().position(|it| it.code == code) else { continue };
        let others: Vec<Diagnostic> = diagnostics.extract_if(position + 1.., |it| it.code == code).collect();
        if others.is_empty() {
            continue;
        }

        let first = &mut diagnostics[position];
        let mut examples = vec![first.span.of(text)];
        add(&mut examples, others.iter().take(MAX_RELATED - 1).map(|it| it.span.of(text)));
        examples.truncate(MAX_EXAMPLES);

        first.message = format!(
            "{} mentions in this file cannot be checked, such as {}: {}; {ADD_LIBRARY}",
            others.len() + 1,
            listed(&examples),
            describe_cause(analysis, file, code),
        );
        for other in others.iter().take(MAX_RELATED) {
            first.related.push((Location { file, span: other.span }, "also here".to_owned()));
        }
    }
}

/// Says which schemas are not found, or are only outlines.
fn describe_cause(analysis: &Analysis, file: FileId, code: Code) -> String {
    let model = &analysis.model;
    let roots: Vec<SchemaId> = match analysis.mappings.module(model, file) {
        Some(module) => module.mim.into_iter().chain(module.arm).collect(),
        None => model.schemas_in(file).collect(),
    };

    let mut missing = Vec::new();
    let mut outlines = Vec::new();
    for &schema in roots.iter().flat_map(|&it| model.closure(it)) {
        if code != Code::NotInOutline {
            let failed = model.schema(schema).imports().filter(|&it| model.import(it).target.is_none());
            missing.extend(failed.map(|it| model.imported_name(it)));
        }
        if code != Code::MaybeInMissingSchema && model.schema(schema).outline {
            add(&mut outlines, [model.schema_name(schema)]);
        }
    }
    let mut seen = FxHashSet::default();
    missing.retain(|it| seen.insert(it.to_ascii_lowercase()));

    let mut clauses = Vec::new();
    clauses.extend(clause(&missing, "is not found", "are not found"));
    clauses.extend(clause(&outlines, "is only an outline", "are only outlines"));
    if clauses.is_empty() { "a schema is not found".to_owned() } else { clauses.join(", and ") }
}

fn clause(names: &[&str], singular: &str, plural: &str) -> Option<String> {
    match names.len() {
        0 => None,
        1 => Some(format!("{} {singular}", listed(names))),
        _ => Some(format!("{} {plural}", listed(names))),
    }
}
