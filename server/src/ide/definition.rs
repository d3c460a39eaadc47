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

/// Several, for an attribute that several members of a select have. From a long form, it leads to the short form.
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

/// The declaration that the name at an offset means, or else the one that the offset lies in.
pub fn declaration_at(analysis: &Analysis, file: FileId, offset: u32) -> Option<DeclId> {
    let model = &analysis.model;
    let meant = cursor::at(analysis, file, offset)
        .and_then(|it| if let Target::Decl(decl) = it.references[0].target { Some(decl) } else { None });
    let around = || {
        let piece = model.piece_at(file, offset)?;
        model.decls_in(piece).find(|&it| model.locate(piece, model.decl(it).span).span.touches(offset))
    };
    meant.filter(|&it| model.parent(it).is_none()).or_else(around)
}

impl Definition {
    pub(super) fn of(analysis: &Analysis, origin: Span, target: Target) -> Definition {
        let model = &analysis.model;
        let (piece, name, whole) = model.declared_at(target);
        Definition { origin, name: model.locate(piece, name), whole: model.locate(piece, whole).span }
    }
}
