//! Type definition, and the hierarchies of types and of calls.

use super::{Definition, cursor};
use crate::check::Analysis;
use crate::model::{DeclId, Location, Model, PieceId, SchemaId, Target, Ty};
use crate::syntax::ast::{DeclKind, Underlying};
use crate::workspace::FileId;

/// Returns the entities and defined types of the value under the cursor, or of its elements if it is an aggregate.
pub fn type_definition(analysis: &Analysis, file: FileId, offset: u32) -> Vec<Definition> {
    let model = &analysis.model;
    let Some(cursor) = cursor::at(analysis, file, offset) else { return Vec::new() };

    let mut pending: Vec<Ty> = cursor.references.iter().map(|it| model.type_of(it.target)).collect();
    let mut decls = Vec::new();
    while let Some(ty) = pending.pop() {
        match ty {
            Ty::Named(decl) if !decls.contains(&decl) => decls.insert(0, decl),
            Ty::Aggregate(_, element) => pending.push(Ty::clone(&element)),
            Ty::Either(types) => pending.extend(types.iter().cloned()),
            _ => {}
        }
    }
    decls.into_iter().map(|decl| Definition::of(analysis, cursor.span, Target::Decl(decl))).collect()
}

/// Returns the declaration that the name at an offset means.
pub fn declaration_at(analysis: &Analysis, file: FileId, offset: u32) -> Option<DeclId> {
    let references = cursor::at(analysis, file, offset)?.references;
    references.into_iter().find_map(|it| if let Target::Decl(decl) = it.target { Some(decl) } else { None })
}

/// Returns an entity's supertypes, an extension's base, or the type that a defined type is built on.
pub fn supertypes(model: &Model, decl: DeclId) -> Vec<DeclId> {
    let mut found: Vec<DeclId> = model.supertypes(decl).chain(model.base(decl)).collect();
    if let DeclKind::Type(Underlying::Concrete(written)) = model.decl(decl).kind
        && let Ty::Named(underlying) = model.written_type(decl, written)
    {
        found.push(underlying);
    }
    found
}

/// Returns the declarations in all known schemas that have `decl` among their [`supertypes`].
pub fn subtypes(model: &Model, decl: DeclId) -> Vec<DeclId> {
    let is_dependent = model.dependents(&[model.schema(model.home(decl)).file]);
    let mut schemas: Vec<SchemaId> = model.schemas().collect();
    schemas.retain(|&it| is_dependent[model.schema(it).file.0 as usize] && !model.is_replaced(it));

    // Comparing the spelling first avoids building the scopes of schemas that have no such subtype.
    let name = model.decl(decl).name.sym;
    let may_have_alias = schemas.iter().any(|&schema| has_alias(model, schema));

    let mut found = Vec::new();
    for other in schemas.into_iter().flat_map(|schema| model.schema(schema).decls()) {
        let may_name_it = may_have_alias
            || model.piece(model.piece_of(other)).mentions().iter().any(|&(mentioned, _)| mentioned == name);
        if may_name_it && supertypes(model, other).contains(&decl) {
            found.push(other);
        }
    }
    found
}

fn has_alias(model: &Model, schema: SchemaId) -> bool {
    model.schema(schema).imports().flat_map(|it| &model.interface(it).items).any(|item| item.alias.is_some())
}

/// Each caller or callee, with the places of its calls.
pub type Calls = Vec<(DeclId, Vec<Location>)>;

struct Call {
    caller: DeclId,
    callee: DeclId,
    place: Location,
}

pub fn callers(model: &Model, callee: DeclId) -> Calls {
    let mut found = Vec::new();
    for schema in model.schemas().filter(|&schema| model.reaches(schema, callee)) {
        for piece in model.schema(schema).pieces().filter(|&piece| !model.piece(piece).exprs.is_empty()) {
            let calls = calls_in(model, piece).into_iter().filter(|call| call.callee == callee);
            found.extend(calls.map(|call| (call.caller, call.place)));
        }
    }
    group_by_declaration(found)
}

pub fn callees(model: &Model, caller: DeclId) -> Calls {
    let calls = calls_in(model, model.piece_of(caller)).into_iter().filter(|call| call.caller == caller);
    group_by_declaration(calls.map(|call| (call.callee, call.place)).collect())
}

fn calls_in(model: &Model, piece: PieceId) -> Vec<Call> {
    let mut calls = Vec::new();
    for reference in model.resolve(piece).references {
        let Target::Decl(callee) = reference.target else { continue };
        if reference.declares || model.decl(callee).algorithm().is_none() {
            continue;
        }

        let around = model.decls_in(piece).filter(|&decl| model.decl(decl).span.overlaps(reference.span));
        if let Some(caller) = around.last() {
            calls.push(Call { caller, callee, place: model.locate(piece, reference.span) });
        }
    }
    calls
}

fn group_by_declaration(mut calls: Vec<(DeclId, Location)>) -> Calls {
    calls.sort_unstable();

    let mut groups = Calls::new();
    for (decl, place) in calls {
        match groups.last_mut() {
            Some((last, places)) if *last == decl => places.push(place),
            _ => groups.push((decl, vec![place])),
        }
    }
    groups
}
