//! The errors in short forms with which a long form would not say what their authors meant.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::selection::Selection;
use crate::check::{Analysis, Code};
use crate::model::{Binding, DeclId, ImportId, Location, Model, PieceId, SchemaId, Supply, Target};
use crate::publish::Entry;
use crate::syntax::Sym;
use crate::syntax::ast::{DeclKind, Name};

/// With these a name, and so what it would bring in, is unknown. Other errors stand in the long form as they were.
const UNSOUND: [Code; 15] = [
    Code::Syntax,
    Code::StrayCharacter,
    Code::ReservedWord,
    Code::Order,
    Code::TooDeep,
    Code::UnknownSchema,
    Code::DuplicateName,
    Code::UnknownType,
    Code::UnknownFunction,
    Code::UnknownName,
    Code::WrongKind,
    Code::NotASupertype,
    Code::Cycle,
    Code::ChainTooLong,
    Code::InvalidExtension,
];

fn entry(place: Location, code: Code, message: &str) -> Entry {
    Entry { place, text: format!("error[{}]: {message}", code.name()) }
}

fn errors(analysis: &Analysis, piece: PieceId) -> Vec<Entry> {
    let unsound = analysis.errors_in(piece).into_iter().filter(|it| UNSOUND.contains(&it.code));
    unsound
        .map(|it| {
            entry(Location { file: analysis.model.file_of(piece), span: it.span }, it.code, &it.message)
        })
        .collect()
}

fn verdict(mut entries: Vec<Entry>) -> Result<(), Vec<Entry>> {
    entries.sort();
    entries.dedup();
    if entries.is_empty() { Ok(()) } else { Err(entries) }
}

fn imports(model: &Model, root: SchemaId) -> impl Iterator<Item = ImportId> {
    model.closure(root).iter().flat_map(|&it| model.schema(it).imports())
}

/// Whether all that `root` reaches is there, and whole.
pub fn of_imports(analysis: &Analysis, root: SchemaId) -> Result<(), Vec<Entry>> {
    let (model, mut entries) = (&analysis.model, Vec::new());
    let mut outlines = FxHashSet::default();
    let mut outline = |schema: SchemaId, place: Location| {
        let message = format!(
            "`{}` is only an outline; add the full library with `--library DIR` or `library` in express.toml",
            model.schema_name(schema)
        );
        (model.schema(schema).outline && outlines.insert(schema))
            .then(|| entry(place, Code::NotInOutline, &message))
    };
    entries.extend(outline(root, model.location(Target::Schema(root))));
    for id in imports(model, root) {
        let (import, name) = (model.import(id), model.interface(id).schema);
        let place = model.locate(import.piece, name.span);
        let missing = || {
            entry(place, Code::UnknownSchema, &format!("`{}` cannot be imported", model.imported_name(id)))
        };
        match import.target {
            Some(target) => entries.extend(outline(target, place)),
            None => entries.extend(
                Some(errors(analysis, import.piece))
                    .filter(|it| !it.is_empty())
                    .unwrap_or_else(|| vec![missing()]),
            ),
        }
    }
    let has_lost = |piece: &PieceId| {
        let piece = model.piece(*piece);
        !piece.errors.is_empty() && (piece.lossy || piece.decls.is_empty())
    };
    let pieces = model.closure(root).iter().flat_map(|&it| model.schema(it).pieces());
    entries.extend(pieces.filter(has_lost).flat_map(|it| errors(analysis, it)));
    verdict(entries)
}

/// Whether every name in what was taken means one thing.
pub fn of_selection(analysis: &Analysis, selection: &Selection) -> Result<(), Vec<Entry>> {
    let model = &analysis.model;
    let constraints =
        selection.decls().filter(|&it| model.is_entity(it)).flat_map(|it| selection.constraints(it));
    let decls: Vec<DeclId> = selection.decls().chain(constraints).collect();
    let is_suspect = |id: DeclId| {
        let decl = model.decl(id);
        !selection.has(id)
            || !selection.resolved(id).resolution.problems.is_empty()
            || !model.piece(model.piece_of(id)).errors.is_empty()
            || decl.constructed().is_some_and(|it| it.base.is_some())
            || model.chain(id).cyclic
            || model.chain(id).is_too_long()
    };
    let of_decl = |&id: &DeclId| {
        let whole = model.locate(model.piece_of(id), model.decl(id).span).span;
        let mut entries = if is_suspect(id) { errors(analysis, model.piece_of(id)) } else { Vec::new() };
        // The constants of a block share their piece.
        entries.retain(|it| {
            !matches!(model.decl(id).kind, DeclKind::Constant { .. })
                || whole.touches(it.place.span.start)
                || !model.piece(model.piece_of(id)).errors.is_empty()
        });
        entries
    };
    let mut entries: Vec<Entry> = decls.par_iter().flat_map_iter(of_decl).collect();
    entries.extend(twins(selection).chain(failed_items(selection, &decls)).chain(clashes(model, &decls)));
    verdict(entries)
}

/// A second declaration of a name in its schema.
fn twins(selection: &Selection) -> impl Iterator<Item = Entry> {
    let model = selection.model;
    let top_level = model.decls_in_closure(selection.root).filter(|&it| model.parent(it).is_none());
    top_level.filter_map(|decl| {
        let first = model
            .own_named(model.home(decl), model.decl(decl).name.sym)
            .filter(|&it| it != decl && selection.has(it))?;
        let place = model.locate(model.piece_of(decl), model.decl(decl).name.span);
        Some(entry(place, Code::DuplicateName, &format!("`{}` is declared twice", model.decl_name(first))))
    })
}

fn mentions(model: &Model, decl: DeclId, name: Sym) -> bool {
    model.piece(model.piece_of(decl)).mentions().iter().any(|it| it.0 == name)
}

/// The listed items that do not exist, as far as the root or a declaration that was taken would have them.
fn failed_items(selection: &Selection, decls: &[DeclId]) -> Vec<Entry> {
    let (model, mut entries) = (selection.model, Vec::new());
    let fails = |schema: SchemaId, name: Sym| matches!(model.binding(schema, name), Some(Binding::Failed(_)));
    let is_missed = |Name { sym, .. }: Name| {
        fails(selection.root, sym)
            || decls.iter().any(|&it| fails(model.home(it), sym) && mentions(model, it, sym))
    };
    for id in imports(model, selection.root) {
        let (piece, items) = (model.import(id).piece, model.interface(id).items.iter().zip(model.listed(id)));
        for (item, _) in
            items.filter(|(item, supply)| matches!(supply, Supply::Absent(_)) && is_missed(item.visible()))
        {
            let message =
                format!("`{}` offers no `{}`", model.imported_name(id), item.name.span.of(model.text(piece)));
            entries.push(entry(model.locate(piece, item.name.span), Code::UnknownItem, &message));
        }
    }
    entries
}

/// A clash does no harm unless the name is used.
fn clashes(model: &Model, decls: &[DeclId]) -> Vec<Entry> {
    let mut entries = Vec::new();
    for &decl in decls {
        let all = model.clashes(model.home(decl)).iter();
        for clash in all.filter(|it| !model.same(it.kept, it.other) && mentions(model, decl, it.name)) {
            let [first, second] = [clash.kept, clash.other].map(|it| model.schema_name(model.home(it)));
            let message = format!("`{}` may be that of `{first}` or of `{second}`", clash.name.as_str());
            let place =
                model.locate(model.import(clash.import).piece, model.interface(clash.import).schema.span);
            entries.push(entry(place, Code::NameClash, &message));
        }
    }
    entries
}
