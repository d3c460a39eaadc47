//! A root and its own long form are one schema. A long form says many things in other words, so the root is turned
//! into its long form too, and the two long forms are compared.

use super::{Comparison, compare_as_they_are};
use crate::check::Analysis;
use crate::model::SchemaId;
use crate::publish::long_form::{EmptySelects, long_form};

pub fn is_long_form_of(long: &str, short: &str) -> bool {
    long.to_ascii_lowercase().strip_suffix("_lf") == Some(&short.to_ascii_lowercase())
}

/// Returns `None` unless one edition is just a long form, and the other has its root.
pub fn compare_with_own_long_form(old: &Analysis, new: &Analysis) -> Option<Comparison> {
    if let Some(made) = long_form_like(old, new) {
        return Some(with_warning(compare_as_they_are(&made, new), "old"));
    }

    let made = long_form_like(new, old)?;
    let mut comparison = with_warning(compare_as_they_are(old, &made), "new");

    // The long form that we made is in no file, so nothing may lead into it.
    for edition in &mut comparison.editions {
        edition.ids.new = None;
    }
    for judged in &mut comparison.changes {
        judged.change.place = None;
    }
    Some(comparison)
}

/// Makes from the schemas in `short` the long form that is the only schema in `long`.
fn long_form_like(short: &Analysis, long: &Analysis) -> Option<Analysis> {
    let [only] = own_schemas(long)[..] else { return None };
    let name = long.model.schema_name(only);

    let candidates = own_schemas(short);
    if candidates.iter().any(|&schema| short.model.schema_name(schema).eq_ignore_ascii_case(name)) {
        return None;
    }
    let root =
        candidates.into_iter().find(|&schema| is_long_form_of(name, short.model.schema_name(schema)))?;
    Some(Analysis::of_text(long_form(short, root, EmptySelects::Allow).ok()?.text))
}

fn own_schemas(analysis: &Analysis) -> Vec<SchemaId> {
    let files = analysis.own_files().filter(|&file| !analysis.model.snapshot.is_generated(file));
    files.flat_map(|file| analysis.model.schemas_in(file)).collect()
}

fn with_warning(mut comparison: Comparison, side: &str) -> Comparison {
    comparison
        .warnings
        .push(format!("the {side} edition is compared in its long form, since the other is a long form"));
    comparison
}
