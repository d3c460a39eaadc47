//! The errors in short forms with which a long form would not say what their authors meant.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::resolved::ResolvedPieces;
use crate::check::{Analysis, Code};
use crate::model::effective::EffectiveSchema;
use crate::model::{Binding, DeclId, ImportId, ImportedItem, Location, Model, PieceId, SchemaId, Target};
use crate::publish::Entry;
use crate::syntax::Sym;
use crate::syntax::ast::DeclKind;

/// With these errors a name is unknown, and so is what it would bring in. Other errors stand in the long form as they
/// stood in the short forms.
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

/// Checks that every schema which `root` reaches is there, and is whole.
pub fn check_imports(analysis: &Analysis, root: SchemaId) -> Result<(), Vec<Entry>> {
    let model = &analysis.model;
    let mut errors = Vec::new();

    let mut seen = FxHashSet::from_iter([root]);
    errors.extend(outline_error(model, root, model.location(Target::Schema(root))));
    for id in imports_in_closure(model, root) {
        let import = model.import(id);
        let place = model.locate(import.piece, model.interface(id).schema.span);
        match import.target {
            Some(target) if seen.insert(target) => errors.extend(outline_error(model, target, place)),
            Some(_) => {}
            None => errors.extend(failed_import_errors(analysis, id, place)),
        }
    }

    // A syntax error matters even in a declaration that is not needed, if it may hide one that is.
    for id in model.closure(root).iter().flat_map(|&schema| model.schema(schema).pieces()) {
        let piece = model.piece(id);
        if !piece.errors.is_empty() && (piece.is_incomplete || piece.decls.is_empty()) {
            errors.extend(unsound_errors(analysis, id));
        }
    }
    into_result(errors)
}

/// Checks that every name in the declarations of the effective schema means one thing. Returns a warning for each
/// name that has a meaning only in the long form.
pub fn check_declarations(
    analysis: &Analysis,
    schema: &EffectiveSchema,
    resolved: &ResolvedPieces,
) -> Result<Vec<Entry>, Vec<Entry>> {
    let model = &analysis.model;
    let mut decls: Vec<DeclId> = schema.declarations().collect();
    decls.extend(schema.entities().flat_map(|entity| schema.subtype_constraints(entity)));
    decls.extend(lost_extensions(schema));

    let suspects = decls.par_iter().filter(|&&decl| may_be_unsound(schema, resolved, decl));
    let found: Vec<Fault> = suspects.flat_map_iter(|&decl| faults_of_declaration(analysis, decl)).collect();

    let mut errors = Vec::new();
    let mut warnings = Vec::new();
    for fault in found {
        match meaning_without_import(schema, &fault) {
            Some(meant) => warnings.push(missing_import_warning(model, fault.place, meant)),
            None => errors.push(fault.into_error()),
        }
    }

    errors.extend(duplicate_errors(schema));
    errors.extend(failed_item_errors(schema, &decls));
    errors.extend(clash_errors(model, &decls));
    into_result(errors)?;
    Ok(warnings)
}

/// Published schemas call functions and read constants that they forgot to import. If the effective schema has just
/// one declaration of that name, the long form says what the author meant.
fn meaning_without_import(schema: &EffectiveSchema, fault: &Fault) -> Option<DeclId> {
    if !matches!(fault.code, Code::UnknownFunction | Code::UnknownName) {
        return None;
    }

    let model = schema.model;
    let name = Sym::new(fault.place.span.of(&model.file(fault.place.file).text));
    let mut namesakes: Vec<DeclId> =
        model.declared_anywhere(name).iter().filter_map(|&decl| schema.edition_of(decl)).collect();
    namesakes.dedup();

    let [only] = namesakes[..] else { return None };
    matches!(model.decl(only).kind, DeclKind::Function(_) | DeclKind::Constant { .. }).then_some(only)
}

fn missing_import_warning(model: &Model, place: Location, meant: DeclId) -> Entry {
    let name = model.decl_name(meant);
    let home = model.schema_name(model.home(meant));
    Entry { place, text: format!("`{name}` is not imported here. In the long form it is that of `{home}`") }
}

pub fn error(place: Location, code: Code, message: &str) -> Entry {
    Entry { place, text: format!("error[{}]: {message}", code.name()) }
}

fn into_result(mut errors: Vec<Entry>) -> Result<(), Vec<Entry>> {
    errors.sort();
    errors.dedup();
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

fn imports_in_closure(model: &Model, root: SchemaId) -> impl Iterator<Item = ImportId> {
    model.closure(root).iter().flat_map(|&schema| model.schema(schema).imports())
}

/// An error of the short forms that has one of the [`UNSOUND`] codes.
struct Fault {
    place: Location,
    code: Code,
    message: String,
}

impl Fault {
    fn into_error(self) -> Entry {
        error(self.place, self.code, &self.message)
    }
}

fn faults_in(analysis: &Analysis, piece: PieceId) -> Vec<Fault> {
    let file = analysis.model.file_of(piece);
    let found = analysis.errors_in(piece).into_iter().filter(|it| UNSOUND.contains(&it.code));
    found
        .map(|it| Fault { place: Location { file, span: it.span }, code: it.code, message: it.message })
        .collect()
}

fn unsound_errors(analysis: &Analysis, piece: PieceId) -> Vec<Entry> {
    faults_in(analysis, piece).into_iter().map(Fault::into_error).collect()
}

fn outline_error(model: &Model, schema: SchemaId, place: Location) -> Option<Entry> {
    if !model.schema(schema).outline {
        return None;
    }
    let message = format!(
        "`{}` is only an outline; add the full library with `--library DIR` or `library` in express.toml",
        model.schema_name(schema)
    );
    Some(error(place, Code::NotInOutline, &message))
}

fn failed_import_errors(analysis: &Analysis, import: ImportId, place: Location) -> Vec<Entry> {
    let model = &analysis.model;
    let errors = unsound_errors(analysis, model.import(import).piece);
    if !errors.is_empty() {
        return errors;
    }
    vec![error(place, Code::UnknownSchema, &format!("`{}` cannot be imported", model.imported_name(import)))]
}

/// Returns the types whose BASED_ON fails, although it has the name of a type in the effective schema. Their members
/// would be missing from that type.
fn lost_extensions(schema: &EffectiveSchema) -> Vec<DeclId> {
    let model = schema.model;

    let mut lost = Vec::new();
    for decl in model.decls_in_closure(schema.root) {
        let Some(list) = model.decl(decl).constructed() else { continue };
        let Some(base) = list.base else { continue };
        let is_meant = |&other: &DeclId| schema.has(other) && model.reaches(schema.root, other);
        let adds_something =
            model.decl(decl).select().is_none() || !schema.among(decl, &list.items).is_empty();

        if model.base(decl).is_none()
            && adds_something
            && model.declared_anywhere(base.sym).iter().any(is_meant)
        {
            lost.push(decl);
        }
    }
    lost
}

/// This is a quick test that spares most declarations a full check.
fn may_be_unsound(schema: &EffectiveSchema, resolved: &ResolvedPieces, id: DeclId) -> bool {
    let model = schema.model;
    schema.edition_of(id) != Some(id)
        || !resolved.of(model, id).resolution.problems.is_empty()
        || !model.piece(model.piece_of(id)).errors.is_empty()
        || model.decl(id).constructed().is_some_and(|list| list.base.is_some())
        || model.chain(id).cyclic
        || model.chain(id).is_too_long()
}

fn faults_of_declaration(analysis: &Analysis, id: DeclId) -> Vec<Fault> {
    let model = &analysis.model;
    let piece = model.piece_of(id);
    let mut faults = faults_in(analysis, piece);

    // The constants of a block share their piece, and the long form may need only some of them.
    if matches!(model.decl(id).kind, DeclKind::Constant { .. }) && model.piece(piece).errors.is_empty() {
        let whole = model.locate(piece, model.decl(id).span).span;
        faults.retain(|fault| whole.touches(fault.place.span.start));
    }
    faults
}

/// Reports each second declaration of a needed name in one schema.
fn duplicate_errors(schema: &EffectiveSchema) -> Vec<Entry> {
    let model = schema.model;

    let mut errors = Vec::new();
    for decl in model.decls_in_closure(schema.root).filter(|&decl| model.parent(decl).is_none()) {
        if let Some(first) = model.own_declaration(model.home(decl), model.decl(decl).name.sym)
            && first != decl
            && schema.has(first)
        {
            let message = format!("`{}` is declared twice", model.decl_name(first));
            errors.push(error(model.location(Target::Decl(decl)), Code::DuplicateName, &message));
        }
    }
    errors
}

/// Reports the listed items that do not exist, if the root would have them or one of `decls` names them.
fn failed_item_errors(schema: &EffectiveSchema, decls: &[DeclId]) -> Vec<Entry> {
    let model = schema.model;
    let fails_in =
        |schema: SchemaId, name: Sym| matches!(model.binding(schema, name), Some(Binding::Failed(_)));
    let is_missed_by =
        |decl: DeclId, name: Sym| fails_in(model.home(decl), name) && mentions(model, decl, name);

    let mut errors = Vec::new();
    for import in imports_in_closure(model, schema.root) {
        let piece = model.import(import).piece;
        for (item, supply) in model.interface(import).items.iter().zip(model.listed_items(import)) {
            let name = item.visible().sym;
            if matches!(supply, ImportedItem::Absent(_))
                && (fails_in(schema.root, name) || decls.iter().any(|&decl| is_missed_by(decl, name)))
            {
                let written = item.name.span.of(model.text(piece));
                let message = format!("`{}` offers no `{written}`", model.imported_name(import));
                errors.push(error(model.locate(piece, item.name.span), Code::UnknownItem, &message));
            }
        }
    }
    errors
}

/// A clash of two names does no harm unless one of `decls` uses that name.
fn clash_errors(model: &Model, decls: &[DeclId]) -> Vec<Entry> {
    let mut errors = Vec::new();
    for &decl in decls {
        for clash in model.clashes(model.home(decl)) {
            if model.is_same_declaration(clash.kept, clash.other) || !mentions(model, decl, clash.name) {
                continue;
            }
            let first = model.schema_name(model.home(clash.kept));
            let second = model.schema_name(model.home(clash.other));
            let message = format!("`{}` may be that of `{first}` or of `{second}`", clash.name.as_str());
            let place =
                model.locate(model.import(clash.import).piece, model.interface(clash.import).schema.span);
            errors.push(error(place, Code::NameClash, &message));
        }
    }
    errors
}

fn mentions(model: &Model, decl: DeclId, name: Sym) -> bool {
    model.piece(model.piece_of(decl)).mentions().iter().any(|&(mentioned, _)| mentioned == name)
}
