//! Go to definition.

use super::cursor;
use crate::check::Analysis;
use crate::model::{Location, Target};
use crate::syntax::Span;
use crate::workspace::FileId;

pub struct Definition {
    /// The name that was asked about.
    pub origin: Span,
    pub name: Location,
    /// The whole declaration, in the file of `name`.
    pub whole: Span,
}

/// Several, for an attribute that several members of a select have.
pub fn definition(analysis: &Analysis, file: FileId, offset: u32) -> Vec<Definition> {
    let Some(mut cursor) = cursor::at(analysis, file, offset) else { return Vec::new() };
    // A redeclaration leads on to what it redeclares.
    if cursor.references.iter().any(|it| !it.declares) {
        cursor.references.retain(|it| !it.declares);
    }
    cursor.references.iter().map(|it| Definition::of(analysis, cursor.span, it.target)).collect()
}

impl Definition {
    pub(super) fn of(analysis: &Analysis, origin: Span, target: Target) -> Definition {
        let model = &analysis.model;
        let (piece, name, whole) = model.declared_at(target);
        Definition { origin, name: model.locate(piece, name), whole: model.locate(piece, whole).span }
    }
}
