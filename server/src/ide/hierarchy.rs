//! Type definition, and the hierarchies of types and of calls.

use super::{Definition, cursor};
use crate::check::Analysis;
use crate::model::{DeclId, Location, Model, PieceId, SchemaId, Target, Ty};
use crate::syntax::ast::{DeclKind, Underlying};
use crate::workspace::FileId;

/// The entities and defined types that the value under the cursor is of, or is an aggregate of.
pub fn type_definition(analysis: &Analysis, file: FileId, offset: u32) -> Vec<Definition> {
    let (model, Some(cursor)) = (&analysis.model, cursor::at(analysis, file, offset)) else {
        return Vec::new();
    };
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

pub fn declaration_at(analysis: &Analysis, file: FileId, offset: u32) -> Option<DeclId> {
    let references = cursor::at(analysis, file, offset)?.references;
    references.into_iter().find_map(|it| if let Target::Decl(decl) = it.target { Some(decl) } else { None })
}

/// An entity's supertypes, an extension's base, or the type that a defined type is built on.
pub fn supertypes(model: &Model, decl: DeclId) -> Vec<DeclId> {
    let underlying = match model.decl(decl).kind {
        DeclKind::Type(Underlying::Concrete(ty)) => model.written_type(decl, ty),
        _ => Ty::Unknown,
    };
    let underlying = if let Ty::Named(it) = underlying { Some(it) } else { None };
    model.supertypes(decl).chain(model.base(decl)).chain(underlying).collect()
}

/// In every known schema.
pub fn subtypes(model: &Model, decl: DeclId) -> Vec<DeclId> {
    let (name, importers) =
        (model.decl(decl).name.sym, model.dependents(&[model.schema(model.home(decl)).file]));
    let schemas =
        model.schemas().filter(|&it| importers[model.schema(it).file.0 as usize] && !model.is_replaced(it));
    let renames = |schema: SchemaId| {
        model.schema(schema).imports().any(|it| model.interface(it).items.iter().any(|it| it.alias.is_some()))
    };
    // Comparing the spelling first spares the scopes of all the schemas that have no such subtype.
    let may_be_renamed = schemas.clone().any(renames);
    let is_spelt = |&it: &DeclId| {
        may_be_renamed || model.piece(model.piece_of(it)).mentions().iter().any(|it| it.0 == name)
    };
    let decls = schemas.flat_map(|schema| model.schema(schema).decls());
    decls.filter(is_spelt).filter(|&it| supertypes(model, it).contains(&decl)).collect()
}

/// The other end of some calls, and where they stand.
pub type Calls = Vec<(DeclId, Vec<Location>)>;

/// Each call of an algorithm in a piece: the caller, the callee and the place.
fn calls(model: &Model, piece: PieceId) -> impl Iterator<Item = (DeclId, DeclId, Location)> {
    model.resolve(piece).references.into_iter().filter_map(move |reference| {
        let Target::Decl(callee) = reference.target else { return None };
        model.decl(callee).algorithm().filter(|_| !reference.declares)?;
        let caller =
            model.decls_in(piece).filter(|&it| model.decl(it).span.overlaps(reference.span)).last()?;
        Some((caller, callee, model.locate(piece, reference.span)))
    })
}

fn grouped(mut calls: Vec<(DeclId, Location)>) -> Calls {
    calls.sort_unstable();
    calls.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|it| it.1).collect())).collect()
}

pub fn callers(model: &Model, callee: DeclId) -> Calls {
    let pieces = model
        .schemas()
        .filter(|&it| model.reaches(it, callee))
        .flat_map(|schema| model.schema(schema).pieces());
    let all =
        pieces.filter(|&piece| !model.piece(piece).exprs.is_empty()).flat_map(|piece| calls(model, piece));
    grouped(all.filter(|it| it.1 == callee).map(|(caller, _, place)| (caller, place)).collect())
}

pub fn callees(model: &Model, caller: DeclId) -> Calls {
    grouped(
        calls(model, model.piece_of(caller))
            .filter(|it| it.0 == caller)
            .map(|(_, callee, place)| (callee, place))
            .collect(),
    )
}
