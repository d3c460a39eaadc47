//! The schemas and mapping tables that the new edition breaks. They have an error that they did not have in the old
//! edition, or a new warning that a mapping is wrong. Settings and allow remarks play no part.

use rayon::prelude::*;

use super::reason::Reason;
use super::unchanged::Unchanged;
use crate::check::{Code, Diagnostic, Severity};
use crate::mapping::Module;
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
    files.into_par_iter().flat_map_iter(|file| broken_in(pair, unchanged, file)).collect()
}

fn broken_in(pair: &Pair, unchanged: &Unchanged, file: FileId) -> Vec<Broken> {
    match pair.new_analysis.mappings.module(pair.new, file) {
        Some(module) => broken_in_table(pair, unchanged, file, &module),
        None => broken_in_schemas(pair, unchanged, file),
    }
}

fn broken_in_table(pair: &Pair, unchanged: &Unchanged, file: FileId, module: &Module) -> Vec<Broken> {
    let schemas: Vec<SchemaId> = module.arm.into_iter().chain(module.mim).collect();
    let old_schemas = old_editions_if_affected(pair, unchanged, &schemas);
    let old_module = old_schemas.first().and_then(|&old| pair.old_analysis.mappings.module_of(pair.old, old));
    let Some(old_module) = old_module else { return Vec::new() };

    let mut broken = Vec::new();
    let old_files = [old_module.file];
    for (_, finding) in
        pair.new_analysis.new_findings(&[file], pair.old_analysis, &old_files, counts_as_breakage)
    {
        let names = names_at(pair, file, &finding);
        let clause = pair.new_analysis.scope_of(file, &finding);
        let who = format!("the mapping of `{clause}` in the module `{}`", module.name);
        let reason = Reason::StopsChecking { who, message: finding.message };
        broken.push(Broken { reason, schemas: schemas.clone(), is_table: true, names });
    }
    broken
}

fn broken_in_schemas(pair: &Pair, unchanged: &Unchanged, file: FileId) -> Vec<Broken> {
    let schemas: Vec<SchemaId> = pair.new.schemas_in(file).collect();
    let old_schemas = old_editions_if_affected(pair, unchanged, &schemas);
    let mut old_files: Vec<FileId> = old_schemas.iter().map(|&schema| pair.old.schema(schema).file).collect();
    old_files.dedup();
    if old_files.is_empty() {
        return Vec::new();
    }

    let mut broken = Vec::new();
    for (_, error) in
        pair.new_analysis.new_findings(&[file], pair.old_analysis, &old_files, counts_as_breakage)
    {
        let Some(schema) = pair.new.schema_near(file, error.span.start) else { continue };
        let names = names_at(pair, file, &error);
        let reason = reason_in_schema(pair, file, schema, error);
        broken.push(Broken { reason, schemas: vec![schema], is_table: false, names });
    }
    broken
}

/// Returns the old editions of the schemas. It returns none if nothing that they import has changed, since they
/// can then have no new finding.
fn old_editions_if_affected(pair: &Pair, unchanged: &Unchanged, schemas: &[SchemaId]) -> Vec<SchemaId> {
    let old_schemas: Vec<SchemaId> = schemas.iter().filter_map(|&schema| pair.old_schema(schema)).collect();
    if old_schemas.iter().all(|&schema| unchanged.has_same_closure(schema)) {
        Vec::new()
    } else {
        old_schemas
    }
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

fn counts_as_breakage(finding: &Diagnostic) -> bool {
    match finding.code {
        Code::MappingMissing | Code::MappingWrongSource | Code::MappingMalformed => false,
        code => code.name().starts_with("mapping-") || code.severity() == Severity::Error,
    }
}
