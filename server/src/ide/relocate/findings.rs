//! Fixes the findings that a move causes, such as names that now need an import.

use super::{StableName, apply_step, changed_files};
use crate::check::{Analysis, Code, Diagnostic, Fix};
use crate::ide::{Edit, add_import, fixes};
use crate::mapping::Need;
use crate::model::{DeclId, Model, SchemaId};
use crate::syntax::Unit;
use crate::workspace::FileId;

/// One import may call for another, as an import in an ARM does for its MIM.
const MAX_ROUNDS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MissingImport {
    importer: SchemaId,
    decl: DeclId,
}

/// Applies fixes until `after` has no finding that `before` lacks. The error names the worst one that remains.
///
/// Several schemas may declare an unknown name. `may_import` tells which of those declarations is meant.
pub fn fix_all(
    before: &Analysis,
    mut after: Analysis,
    may_import: &[StableName],
) -> Result<Analysis, String> {
    let mut rounds = 0;
    loop {
        let findings = new_findings(before, &after);
        let Some((file, worst)) = findings.iter().min_by_key(|(_, finding)| finding.severity) else {
            return Ok(after);
        };

        let edits = unambiguous_fixes(&after, &findings, may_import);
        if edits.is_empty() || rounds == MAX_ROUNDS {
            let source = after.model.file(*file);
            let (line, _) = source.position(worst.span.start, Unit::Char);
            let path = source.path.display();
            return Err(format!("{path}:{} would then have a finding: {}", line + 1, worst.message));
        }

        after = apply_step(&after, edits);
        rounds += 1;
    }
}

fn new_findings(before: &Analysis, after: &Analysis) -> Vec<(FileId, Diagnostic)> {
    let changed = changed_files(before, after);
    let old_dependents = before.model.dependents(&changed);
    let new_dependents = after.model.dependents(&changed);
    let is_dependent = |file: FileId| old_dependents[file.0 as usize] || new_dependents[file.0 as usize];

    let mut files = Vec::new();
    for file in after.own_files() {
        if is_dependent(file)
            || described_schemas(after, file).any(|it| is_dependent(after.model.schema(it).file))
        {
            files.push(file);
        }
    }

    // An image that was missing before is missing after the move too, under another path.
    after.new_findings(&files, before, &files, |finding| finding.code != Code::MissingFile)
}

/// Returns the ARM and the MIM of a mapping table, or the MIM of a list of short names.
fn described_schemas(analysis: &Analysis, file: FileId) -> impl Iterator<Item = SchemaId> {
    let mut schemas = Vec::new();
    if let Some(module) = analysis.mappings.module(&analysis.model, file) {
        schemas.extend(module.arm);
        schemas.extend(module.mim);
    }
    if analysis.mappings.document(file).is_some() {
        schemas.extend(analysis.mappings.mim_of_list(&analysis.model, file));
    }
    schemas.into_iter()
}

/// Returns the edits of those fixes that need no choice by the user.
fn unambiguous_fixes(
    analysis: &Analysis,
    findings: &[(FileId, Diagnostic)],
    may_import: &[StableName],
) -> Vec<Edit> {
    let model = &analysis.model;

    let mut edits = Vec::new();
    let mut missing = Vec::new();
    for (file, finding) in findings {
        for fix in &finding.fixes {
            match *fix {
                Fix::Import(decl) if may_import.contains(&StableName::of(model, decl)) => {
                    if let Some(importer) = model.schema_near(*file, finding.span.start) {
                        missing.push(MissingImport { importer, decl });
                    }
                }
                Fix::Mim(mim, Need::Import(decl)) => missing.push(MissingImport { importer: mim, decl }),
                // Such a replacement is only a guess.
                Fix::Replace { .. }
                    if finding.certain_fix().is_none() && finding.code != Code::UnusedImport => {}
                Fix::Replace { .. } | Fix::ImportModule(..) => {
                    if let Some(offer) = fixes::offer(analysis, *file, finding, fix) {
                        edits.extend(offer.edits);
                    }
                }
                _ => {}
            }
        }
    }

    edits.extend(import_edits(model, missing));
    edits
}

fn import_edits(model: &Model, mut missing: Vec<MissingImport>) -> Vec<Edit> {
    missing.sort();
    missing.dedup();

    let mut edits = Vec::new();
    for of_one_schema in missing.chunk_by(|a, b| a.importer == b.importer) {
        // Entities and types may come by USE, but all others need REFERENCE.
        let (types, others): (Vec<DeclId>, Vec<DeclId>) =
            of_one_schema.iter().map(|it| it.decl).partition(|&decl| model.decl(decl).is_named_type());
        for decls in [types, others] {
            for import in add_import::import_declarations(model, of_one_schema[0].importer, &decls) {
                edits.extend(import.edits);
            }
        }
    }
    edits
}
