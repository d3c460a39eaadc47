//! The house rules of SC 4's Supplementary Directives (SD), for those who ask for them.

pub mod descriptions;
mod extension_wording;
mod layout;
mod names;
mod naming;
mod series;
mod version_id;

use super::{Analysis, Context, Diagnostic};
use crate::model::SchemaId;
use crate::workspace::{Profile, Settings};

/// The name of each house code begins with this.
pub const PREFIX: &str = "house-";

/// Whether the settings ask for house rules, by the profile or by a severity for one of them.
fn is_enabled(settings: &Settings) -> bool {
    settings.profile == Some(Profile::Sc4) || settings.severity.keys().any(|it| it.starts_with(PREFIX))
}

pub fn check_piece(cx: &mut Context) {
    if is_enabled(&cx.model.snapshot[cx.model.file_of(cx.id)].settings) && cx.piece.errors.is_empty() {
        names::check(cx);
    }
}

pub fn check_schema(analysis: &Analysis, schema: SchemaId) -> Vec<Diagnostic> {
    let model = &analysis.model;
    let own = model.schema(schema);
    let has_syntax_error = || own.pieces().any(|it| !model.piece(it).errors.is_empty());
    if !is_enabled(&model.snapshot[own.file].settings) || own.name.is_none() || has_syntax_error() {
        return Vec::new();
    }

    let mut diagnostics = layout::check(model, schema);
    diagnostics.extend(version_id::check(model, schema));
    diagnostics.extend(naming::check_schema_name(model, schema));

    // A long form's descriptions are those of its short forms.
    if !model.is_long_form(schema) {
        diagnostics.extend(descriptions::check(model, schema));
    }
    diagnostics
}
