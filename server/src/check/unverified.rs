//! What cannot be checked for want of a schema is one finding a file, which says what is wanted.

use rustc_hash::FxHashSet;

use super::context::listed;
use super::finding::MAX_RELATED;
use super::{Analysis, Code, Diagnostic};
use crate::model::{Location, SchemaId, add};
use crate::workspace::FileId;

const CODES: [Code; 3] = [Code::MaybeInMissingSchema, Code::NotInOutline, Code::MappingUnverified];

/// The first of each code stands for all.
pub fn merge(analysis: &Analysis, file: FileId, diagnostics: &mut Vec<Diagnostic>) {
    let text = &analysis.model.file(file).text;
    for code in CODES {
        let Some(at) = diagnostics.iter().position(|it| it.code == code) else { continue };
        let others: Vec<Diagnostic> = diagnostics.extract_if(at + 1.., |it| it.code == code).collect();
        if others.is_empty() {
            continue;
        }
        let (first, mut names) = (&mut diagnostics[at], Vec::new());
        add(&mut names, [&*first].into_iter().chain(&others).take(MAX_RELATED).map(|it| it.span.of(text)));
        first.message = format!(
            "{} mentions in this file cannot be checked, such as {}: {}; add the full library with `--library DIR` or `library` in express.toml",
            others.len() + 1,
            listed(&names[..names.len().min(3)]),
            wants(analysis, file, code),
        );
        let places = others
            .iter()
            .take(MAX_RELATED)
            .map(|it| (Location { file, span: it.span }, "also here".to_owned()));
        first.related.extend(places);
    }
}

fn wants(analysis: &Analysis, file: FileId, code: Code) -> String {
    let model = &analysis.model;
    let roots: Vec<SchemaId> = match analysis.mappings.module(model, file) {
        Some(module) => module.mim.into_iter().chain(module.arm).collect(),
        None => model.schemas_in(file).collect(),
    };
    let (mut missing, mut outlines) = (Vec::new(), Vec::new());
    for &schema in roots.iter().flat_map(|&it| model.closure(it)) {
        let failed = model.schema(schema).imports().filter(|&it| model.import(it).target.is_none());
        missing.extend(failed.filter(|_| code != Code::NotInOutline).map(|it| model.imported_name(it)));
        let is_wanted = model.schema(schema).outline && code != Code::MaybeInMissingSchema;
        add(&mut outlines, is_wanted.then(|| model.schema_name(schema)));
    }
    let mut seen = FxHashSet::default();
    missing.retain(|it| seen.insert(it.to_ascii_lowercase()));
    let clause = |names: &[&str], one: &str, many: &str| match names.len() {
        0 => None,
        count => Some(format!("{} {}", listed(names), if count == 1 { one } else { many })),
    };
    let clauses = [
        clause(&missing, "is not found", "are not found"),
        clause(&outlines, "is only an outline", "are only outlines"),
    ];
    let clauses: Vec<String> = clauses.into_iter().flatten().collect();
    if clauses.is_empty() { "a schema is not found".to_owned() } else { clauses.join(", and ") }
}
