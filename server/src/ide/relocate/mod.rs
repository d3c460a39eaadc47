//! Moves a declaration to another schema.
//!
//! Each step is made on a copy of the workspace, and the next step reads the result. To move `Kit` from `a` to `b`:
//!
//! 1. `'A.KIT'` in a string becomes `'B.KIT'`, and so do tags and links (`prefixes`).
//! 2. The declaration, its descriptions and its mapping clause move (`carry`), and `USE FROM a (Kit)` in other
//!    schemas becomes `USE FROM b (Kit)` (`imports`).
//! 3. `a` gets `USE FROM b (Kit)`, so that schemas that import all of `a` keep the entity.
//! 4. The workspace is checked, and the fixes of the new findings add the missing imports (`findings`).
//! 5. The move is refused if it changes what another schema allows (`guard`).

mod carry;
mod findings;
mod guard;
mod imports;
mod prefixes;

use super::edits::{self, Edit};
use crate::check::Analysis;
use crate::model::{DeclId, Level, Model, SchemaId, Target};
use crate::syntax::{Sym, spelling};
use crate::workspace::FileId;

/// Identifies a declaration across the steps of a move, which change its `DeclId`. Schemas keep their ids.
#[derive(Clone, Copy, PartialEq)]
struct StableName {
    schema: SchemaId,
    name: Sym,
}

impl StableName {
    fn of(model: &Model, decl: DeclId) -> StableName {
        StableName { schema: model.home(decl), name: model.decl(decl).name.sym }
    }
}

/// Returns the edits in the order of their files and places, or the reason why the move is refused.
pub fn relocate(before: &Analysis, decl: DeclId, to: &str) -> Result<Vec<Edit>, String> {
    let model = &before.model;
    let target = find_target(model, decl, to)?;
    check_target(model, decl, target)?;

    checked_edits(before, decl, target).map_err(|reason| {
        format!("`{}` cannot move to `{}`: {reason}", model.decl_name(decl), model.schema_name(target))
    })
}

fn find_target(model: &Model, decl: DeclId, name: &str) -> Result<SchemaId, String> {
    if let Some(target) = model.find_schema(model.schema(model.home(decl)).file, Sym::new(name.trim())) {
        return Ok(target);
    }
    match spelling::nearest(name, model.schemas().map(|it| model.schema_name(it))) {
        Some(nearest) => Err(format!("unknown schema `{name}`; did you mean `{nearest}`?")),
        None => Err(format!("unknown schema `{name}`")),
    }
}

fn check_target(model: &Model, decl: DeclId, target: SchemaId) -> Result<(), String> {
    let source = model.home(decl);
    check_editable(model, source)?;
    check_editable(model, target)?;

    let from = model.schema_name(source);
    let to = model.schema_name(target);
    let name = model.decl_name(decl);
    let is_arm = |schema: SchemaId| model.level(schema) == Some(Level::Arm);

    if source == target {
        return Err(format!("`{name}` is in `{to}` already"));
    }
    if is_arm(source) != is_arm(target) {
        return Err(format!("only one of `{from}` and `{to}` is an ARM"));
    }
    if model.visible(target, model.decl(decl).name.sym).is_some_and(|other| other != decl) {
        return Err(format!("`{to}` has another `{name}`"));
    }
    Ok(())
}

fn check_editable(model: &Model, schema: SchemaId) -> Result<(), String> {
    let file = model.schema(schema).file;
    let name = model.schema_name(schema);

    if !model.snapshot[file].origin.is_own() {
        return Err(format!("`{name}` is in a library, or bundled, and is not changed"));
    }
    if model.file(file).parsed.errors().next().is_some() {
        return Err(format!("`{name}` is in a file with a syntax error; mend that first"));
    }
    Ok(())
}

fn checked_edits(before: &Analysis, decl: DeclId, target: SchemaId) -> Result<Vec<Edit>, String> {
    let model = &before.model;
    let after = make_move(before, decl, target)?;
    let changed_files = changed_files(before, &after);
    guard::Move { before, after: &after, decl, target, changed_files: &changed_files }.check()?;

    let mut all = Vec::new();
    for file in changed_files {
        let in_file = edits::between(file, &model.file(file).text, &after.model.file(file).text);
        if let Some(harm) = edits::refusal_reason(model, &in_file) {
            return Err(format!("{} {harm}", model.file(file).path.display()));
        }
        all.extend(in_file);
    }
    Ok(all)
}

/// Returns the workspace as it is after the move.
fn make_move(before: &Analysis, decl: DeclId, target: SchemaId) -> Result<Analysis, String> {
    let old_name = StableName::of(&before.model, decl);
    let new_name = StableName { schema: target, ..old_name };
    let find_moved =
        |it: &Analysis| it.model.own_declaration(target, new_name.name).ok_or("it cannot be put there");

    // `decl` stays valid until the declaration itself moves.
    let prepared = apply_step(before, prefixes::edits(before, decl, target));
    let prepared = apply_step(&prepared, imports::copy_aliases(&prepared.model, decl, target));

    let mut edits = carry::edits(&prepared, decl, target)?;
    edits.extend(imports::redirect_all(&prepared.model, decl, target));
    let carried = apply_step(&prepared, edits);

    let import_back = imports::import_back(&carried.model, old_name.schema, find_moved(&carried)?);
    let after = apply_step(&carried, Vec::from_iter(import_back));

    let dependencies = referenced_declarations(&before.model, decl, old_name);
    let may_import = [&dependencies[..], &[new_name]].concat();
    let after = findings::fix_all(before, after, &may_import)?;

    if referenced_declarations(&after.model, find_moved(&after)?, old_name) != dependencies {
        return Err("a name in it would mean something else there".to_owned());
    }
    Ok(after)
}

/// Applies edits to a copy of the workspace. Of edits that are equal or overlap, only the first is made.
fn apply_step(analysis: &Analysis, mut edits: Vec<Edit>) -> Analysis {
    edits::sort(&mut edits);
    edits.dedup_by(|next, kept| next == kept || (next.file == kept.file && next.span.start < kept.span.end));
    edits::analyze_with_edits(analysis, &edits)
}

fn changed_files(before: &Analysis, after: &Analysis) -> Vec<FileId> {
    let files = before.model.snapshot.iter().map(|(file, _)| file);
    files.filter(|&file| before.model.file(file).text != after.model.file(file).text).collect()
}

/// Returns the top-level declarations that `decl` names, in order. A mention of itself is given as `own_name`.
fn referenced_declarations(model: &Model, decl: DeclId, own_name: StableName) -> Vec<StableName> {
    let mut names = Vec::new();
    for reference in model.resolve(model.piece_of(decl)).references {
        let (Target::Decl(named) | Target::Item(named, _)) = reference.target else { continue };
        if reference.span.overlaps(model.decl(decl).span) && model.parent(named).is_none() {
            names.push(if named == decl { own_name } else { StableName::of(model, named) });
        }
    }
    names
}
