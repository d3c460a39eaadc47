//! The schemas and mapping tables that have an error in the new edition which they did not have in the old one.
//! Settings and allow remarks play no part.

use rayon::prelude::*;

use super::reason::Reason;
use super::unchanged::Unchanged;
use crate::check::{Code, Diagnostic, Severity};
use crate::model::SchemaId;
use crate::publish::changes::Pair;
use crate::syntax::Sym;
use crate::workspace::{FileId, Origin};

pub struct Broken {
    pub reason: Reason,
    /// The new schemas that the file is checked against.
    pub schemas: Vec<SchemaId>,
    pub is_table: bool,
    /// The names at the place of the error.
    pub names: Vec<Sym>,
}

pub fn find(pair: &Pair, unchanged: &Unchanged) -> Vec<Broken> {
    let snapshot = &pair.new.snapshot;
    let mut files: Vec<FileId> = snapshot.iter().map(|(file, _)| file).collect();
    files.retain(|&file| snapshot[file].origin != Origin::Bundled && !snapshot.is_generated(file));

    // Else one thread would make these indexes while the others wait for it.
    pair.new.prepare();
    files.into_par_iter().flat_map_iter(|file| broken_in(pair, unchanged, file).unwrap_or_default()).collect()
}

fn broken_in(pair: &Pair, unchanged: &Unchanged, file: FileId) -> Option<Vec<Broken>> {
    let module = pair.new_analysis.mappings.module(pair.new, file);
    let schemas: Vec<SchemaId> = match &module {
        Some(module) => module.arm.into_iter().chain(module.mim).collect(),
        None => pair.new.schemas_in(file).collect(),
    };

    let old_schemas: Vec<SchemaId> = schemas.iter().filter_map(|&schema| pair.old_schema(schema)).collect();
    if old_schemas.iter().all(|&schema| unchanged.has_same_closure(schema)) {
        return None;
    }
    let mut old_files: Vec<FileId> = match module {
        Some(_) => vec![pair.old_analysis.mappings.module_of(pair.old, old_schemas[0])?.file],
        None => old_schemas.iter().map(|&schema| pair.old.schema(schema).file).collect(),
    };
    old_files.dedup();

    let mut broken = Vec::new();
    for (_, error) in pair.new_analysis.new_findings(&[file], pair.old_analysis, &old_files, stops_checking) {
        let names = names_at(pair, file, &error);
        match &module {
            Some(module) => {
                let clause = pair.new_analysis.scope_of(file, &error);
                let who = format!("the mapping of `{clause}` in the module `{}`", module.name);
                let reason = Reason::StopsChecking { who, message: error.message };
                broken.push(Broken { reason, schemas: schemas.clone(), is_table: true, names });
            }
            None => {
                let Some(schema) = pair.new.schema_near(file, error.span.start) else { continue };
                let reason = reason_in_schema(pair, file, schema, error);
                broken.push(Broken { reason, schemas: vec![schema], is_table: false, names });
            }
        }
    }
    Some(broken)
}

/// An error in a text that the old edition has too shows that an old interface no longer holds. An error in a new
/// text only leaves the verdict in doubt.
fn reason_in_schema(pair: &Pair, file: FileId, schema: SchemaId, error: Diagnostic) -> Reason {
    let name = pair.new.schema_name(schema).to_owned();
    let text = pair.new.piece_at(file, error.span.start).map(|piece| pair.new.text(piece));
    let mut old_pieces = pair.old_schema(schema).into_iter().flat_map(|old| pair.old.schema(old).pieces());

    if old_pieces.any(|piece| Some(pair.old.text(piece)) == text) {
        Reason::StopsChecking { who: format!("`{name}`"), message: error.message }
    } else {
        Reason::NewError { schema: name, message: error.message }
    }
}

/// Returns the names that the error marks, and then the others on its line.
fn names_at(pair: &Pair, file: FileId, error: &Diagnostic) -> Vec<Sym> {
    let text = &pair.new.file(file).text;
    let start = error.span.start as usize;
    let line_start = text[..start].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();

    let words = [error.span.of(text), line]
        .into_iter()
        .flat_map(|part| part.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    words.filter(|word| !word.is_empty()).take(50).map(Sym::new).collect()
}

fn stops_checking(finding: &Diagnostic) -> bool {
    match finding.code {
        Code::MappingMissing | Code::MappingWrongSource | Code::MappingMalformed => false,
        code => code.name().starts_with("mapping-") || code.severity() == Severity::Error,
    }
}
