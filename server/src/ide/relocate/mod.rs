//! Moving a declaration to another schema. Each step is made on a copy of the workspace, and the next reads the result.

mod carry;
mod guard;
mod imports;
mod prefixes;

use super::edits::{self, Edit};
use super::{add_import, fixes};
use crate::check::{Analysis, Code, Diagnostic, Fix};
use crate::mapping::Need;
use crate::model::{DeclId, Level, Model, SchemaId, Target};
use crate::syntax::{Sym, Unit, spelling};
use crate::workspace::FileId;

/// One import may call for another, as an ARM's does for the MIM's.
const ROUNDS: usize = 6;

/// The edits, in the order of their files and places; or why not.
pub fn relocate(before: &Analysis, decl: DeclId, to: &str) -> Result<Vec<Edit>, String> {
    let model = &before.model;
    let target = destination(model, decl, to)?;
    let refusal = |reason: String| {
        format!("`{}` cannot move to `{}`: {reason}", model.decl_name(decl), model.schema_name(target))
    };
    let after = moved(before, decl, target).map_err(refusal)?;
    let changed_files = changed(before, &after);
    guard::Move { before, after: &after, decl, target, changed_files: &changed_files }
        .check()
        .map_err(refusal)?;

    let mut all = Vec::new();
    for file in changed_files {
        let own = edits::between(file, &model.file(file).text, &after.model.file(file).text);
        match edits::harm(model, &own) {
            Some(harm) => return Err(refusal(format!("{} {harm}", model.file(file).path.display()))),
            None => all.extend(own),
        }
    }
    Ok(all)
}

fn destination(model: &Model, decl: DeclId, name: &str) -> Result<SchemaId, String> {
    let (source, own) = (model.home(decl), model.decl(decl).name.sym);
    let target = model.find_schema(model.schema(source).file, Sym::new(name.trim())).ok_or_else(|| {
        let near = spelling::nearest(name, model.schemas().map(|it| model.schema_name(it)));
        format!(
            "unknown schema `{name}`{}",
            near.map(|it| format!("; did you mean `{it}`?")).unwrap_or_default()
        )
    })?;
    let is_arm = |schema: SchemaId| model.level(schema) == Some(Level::Arm);
    let fault = |schema: SchemaId| match model.snapshot[model.schema(schema).file].origin.is_own() {
        false => Some("is in a library, or bundled, and is not changed"),
        true => model
            .file(model.schema(schema).file)
            .parsed
            .errors()
            .next()
            .map(|_| "is in a file with a syntax error; mend that first"),
    };
    let (from, to, shown) = (model.schema_name(source), model.schema_name(target), model.decl_name(decl));
    match [source, target].into_iter().find_map(|it| Some((model.schema_name(it), fault(it)?))) {
        Some((schema, fault)) => Err(format!("`{schema}` {fault}")),
        None if source == target => Err(format!("`{shown}` is in `{to}` already")),
        None if is_arm(source) != is_arm(target) => Err(format!("only one of `{from}` and `{to}` is an ARM")),
        None if model.visible(target, own).is_some_and(|it| it != decl) => {
            Err(format!("`{to}` has another `{shown}`"))
        }
        None => Ok(target),
    }
}

fn step(analysis: &Analysis, mut edits: Vec<Edit>) -> Analysis {
    edits.sort_by_key(|it| (it.file, it.span));
    edits.dedup_by(|next, kept| next == kept || (next.file == kept.file && next.span.start < kept.span.end));
    edits::tried(analysis, &edits)
}

fn changed(before: &Analysis, after: &Analysis) -> Vec<FileId> {
    before
        .model
        .snapshot
        .iter()
        .map(|it| it.0)
        .filter(|&it| before.model.file(it).text != after.model.file(it).text)
        .collect()
}

/// Schemas keep their ids through all steps, and declarations through the first.
fn moved(before: &Analysis, decl: DeclId, target: SchemaId) -> Result<Analysis, String> {
    let (model, name) = (&before.model, before.model.decl(decl).name.sym);
    let named = step(before, prefixes::edits(before, decl, target));
    let named = step(&named, imports::aliases(&named.model, decl, target));
    let mut edits = carry::edits(&named, decl, target)?;
    edits.extend(imports::redirected(&named.model, decl, target));
    let carried = step(&named, edits);
    let arrived =
        |analysis: &Analysis| analysis.model.own_named(target, name).ok_or("it cannot be put there");
    let mut after = step(
        &carried,
        imports::back(&carried.model, model.home(decl), arrived(&carried)?).into_iter().collect(),
    );
    let needs = meanings(model, decl, (model.home(decl), name));
    for round in 0..=ROUNDS {
        let found = new_findings(before, &after);
        let Some((file, first)) = found.iter().min_by_key(|it| it.1.severity) else { break };
        let edits = mend(&after, &found, &|schema, it| {
            (schema, it) == (target, name) || needs.contains(&(schema, it))
        });
        if edits.is_empty() || round == ROUNDS {
            let source = after.model.file(*file);
            let line = source.position(first.span.start, Unit::Char).0 + 1;
            return Err(format!(
                "{}:{line} would then have a finding: {}",
                source.path.display(),
                first.message
            ));
        }
        after = step(&after, edits);
    }
    match meanings(&after.model, arrived(&after)?, (model.home(decl), name)) == needs {
        true => Ok(after),
        false => Err("a name in it would mean something else there".to_owned()),
    }
}

/// The declarations that it names, by their schemas and names; `own` stands for itself.
fn meanings(model: &Model, decl: DeclId, own: (SchemaId, Sym)) -> Vec<(SchemaId, Sym)> {
    let references = model
        .resolve(model.piece_of(decl))
        .references
        .into_iter()
        .filter(|it| it.span.overlaps(model.decl(decl).span));
    let named = references.filter_map(|it| match it.target {
        Target::Decl(other) | Target::Item(other, _) if model.parent(other).is_none() => Some(other),
        _ => None,
    });
    named.map(|it| if it == decl { own } else { (model.home(it), model.decl(it).name.sym) }).collect()
}

fn new_findings(before: &Analysis, after: &Analysis) -> Vec<(FileId, Diagnostic)> {
    let changed = changed(before, after);
    let reached = [before, after].map(|it| it.model.dependents(&changed));
    let is_reached = |file: FileId| reached.iter().any(|it| it[file.0 as usize]);
    let matters = |&file: &FileId| {
        let module = after
            .mappings
            .module(&after.model, file)
            .into_iter()
            .flat_map(|it| it.arm.into_iter().chain(it.mim));
        is_reached(file)
            || module
                .chain(
                    after
                        .mappings
                        .mim_of_list(&after.model, file)
                        .filter(|_| after.mappings.document(file).is_some()),
                )
                .any(|it| is_reached(after.model.schema(it).file))
    };
    let files: Vec<FileId> = after.own_files().filter(matters).collect();

    // An image that was missing before is missing after the move too, under another path.
    after.new_findings(&files, before, &files, |finding| finding.code != Code::MissingFile)
}

/// The fixes that need no choice. `is_meant` tells which of several declarations of a name to import.
fn mend(
    analysis: &Analysis,
    found: &[(FileId, Diagnostic)],
    is_meant: &dyn Fn(SchemaId, Sym) -> bool,
) -> Vec<Edit> {
    let (model, mut edits) = (&analysis.model, Vec::new());
    let mut wanted: Vec<(SchemaId, DeclId)> = Vec::new();
    for (file, diagnostic) in found {
        for fix in &diagnostic.fixes {
            match *fix {
                Fix::Import(decl) if is_meant(model.home(decl), model.decl(decl).name.sym) => {
                    wanted.extend(model.schema_near(*file, diagnostic.span.start).map(|it| (it, decl)));
                }
                Fix::Mim(mim, Need::Import(decl)) => wanted.push((mim, decl)),
                Fix::Replace { .. }
                    if diagnostic.certain_fix().is_none() && diagnostic.code != Code::UnusedImport => {}
                Fix::Replace { .. } | Fix::ImportModule(..) => edits
                    .extend(fixes::offer(analysis, *file, diagnostic, fix).into_iter().flat_map(|it| it.1)),
                _ => {}
            }
        }
    }
    wanted.sort();
    wanted.dedup();
    for own in wanted.chunk_by(|a, b| a.0 == b.0) {
        for are_types in [true, false] {
            let decls: Vec<DeclId> =
                own.iter().map(|it| it.1).filter(|&it| model.decl(it).is_named_type() == are_types).collect();
            edits.extend(add_import::all(model, own[0].0, &decls).into_iter().flat_map(|it| it.0));
        }
    }
    edits
}
