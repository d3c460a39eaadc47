//! Go to definition.

use super::cursor;
use crate::check::Analysis;
use crate::model::{DeclId, Location, Target};
use crate::publish::long_form;
use crate::syntax::Span;
use crate::workspace::FileId;

pub struct Definition {
    /// The name that was asked about.
    pub origin: Span,
    pub name: Location,
    /// The whole declaration, in the file of `name`.
    pub whole: Span,
}

/// Returns where the name at an offset is declared. From a long form, it leads to the short form.
///
/// There are several places for an attribute that several members of a select have.
pub fn definition(analysis: &Analysis, file: FileId, offset: u32) -> Vec<Definition> {
    let Some(mut cursor) = cursor::at(analysis, file, offset) else { return Vec::new() };

    // A redeclaration leads on to what it redeclares.
    if cursor.references.iter().any(|it| !it.declares) {
        cursor.references.retain(|it| !it.declares);
    }

    let targets =
        cursor.references.iter().map(|it| long_form::origin(&analysis.model, it.target).unwrap_or(it.target));
    targets.map(|it| Definition::of(analysis, cursor.span, it)).collect()
}

/// Returns the top-level declaration that the name at an offset means, or else the one that the offset lies in.
pub fn declaration_at(analysis: &Analysis, file: FileId, offset: u32) -> Option<DeclId> {
    let model = &analysis.model;
    if let Some(cursor) = cursor::at(analysis, file, offset)
        && let Target::Decl(decl) = cursor.references[0].target
        && model.parent(decl).is_none()
    {
        return Some(decl);
    }

    let piece = model.piece_at(file, offset)?;
    model.decls_in(piece).find(|&decl| model.locate(piece, model.decl(decl).span).span.touches(offset))
}

impl Definition {
    pub(super) fn of(analysis: &Analysis, origin: Span, target: Target) -> Definition {
        let model = &analysis.model;
        let (piece, name, whole) = model.declared_at(target);
        Definition { origin, name: model.locate(piece, name), whole: model.locate(piece, whole).span }
    }
}
