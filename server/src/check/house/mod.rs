//! The house rules of SC 4's Supplementary Directives (SD), for those who ask for them.

pub mod descriptions;
mod layout;
mod names;
mod naming;
mod series;

use super::{Context, Diagnostic};
use crate::model::{Model, SchemaId};
use crate::workspace::{Profile, Settings};

pub const PREFIX: &str = "house-";

/// By the profile, or by a severity for one of them.
fn is_asked(settings: &Settings) -> bool {
    settings.profile == Some(Profile::Sc4) || settings.severity.keys().any(|it| it.starts_with(PREFIX))
}

pub fn piece(cx: &mut Context) {
    if is_asked(&cx.model.snapshot[cx.model.file_of(cx.id)].settings) && cx.piece.errors.is_empty() {
        names::check(cx);
    }
}

pub fn schema(model: &Model, schema: SchemaId) -> Vec<Diagnostic> {
    let own = model.schema(schema);
    let is_sound = || own.pieces().all(|it| model.piece(it).errors.is_empty());
    if !is_asked(&model.snapshot[own.file].settings) || own.name.is_none() || !is_sound() {
        return Vec::new();
    }
    let mut diagnostics = layout::check(model, schema);
    diagnostics.extend(naming::schema(model, schema));
    // A long form's descriptions are those of its short forms.
    if !model.is_long_form(schema) {
        diagnostics.extend(descriptions::check(model, schema));
    }
    diagnostics
}
