//! The form of a schema's version id (SD 5.4.4.3).

use super::series::{self, STEP};
use crate::check::{Code, Diagnostic, Fix};
use crate::model::{Level, Model, SchemaId, Target};
use crate::syntax::Span;

/// Checks only the form. The name and the part in a version id are checked even without the profile.
pub fn check(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let head = model.schema(schema).head();
    let document = series::document(model, schema);
    let number = schema_number(model, schema).filter(|_| document.series == STEP);

    let series = document.series;
    let part = document.part.map_or("N".to_owned(), |it| it.to_string());
    let kind = if number.is_some() { "schema" } else { "object" };
    let own = model.schema_name(schema).to_ascii_lowercase().replace('_', "-");
    let last = number.unwrap_or(1);
    let example = format!("'{{ iso standard {series} part({part}) version(1) {kind}(1) {own}({last}) }}'");

    let Some(version) = model.piece(head).head.as_ref()?.version else {
        let name = model.location(Target::Schema(schema)).span;
        let message = format!("the schema has no version id, such as {example}");
        let diagnostic = Diagnostic::new(Code::HouseVersionId, name, message);
        if document.part.is_none() {
            return Some(diagnostic);
        }
        let fix = Fix::replace(
            "Add the version id of a first edition",
            Span::empty(name.end),
            format!(" {example}"),
        );
        return Some(diagnostic.with_fixes([fix]));
    };

    if has_prescribed_form(version.of(model.text(head)), number) {
        return None;
    }
    let message = format!("a version id has the form {example}");
    Some(Diagnostic::new(Code::HouseVersionId, model.locate(head, version).span, message))
}

/// Returns the last number in the version id of a module's schema.
fn schema_number(model: &Model, schema: SchemaId) -> Option<u32> {
    Some(match (model.level(schema)?, model.is_long_form(schema)) {
        (Level::Arm, false) => 1,
        (Level::Mim, false) => 2,
        (Level::Arm, true) => 3,
        (Level::Mim, true) => 4,
    })
}

fn has_prescribed_form(version_id: &str, schema_number: Option<u32>) -> bool {
    let spaced = version_id.replace(['(', ')'], " ").replace('{', " { ").replace('}', " } ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let ["'", "{", "iso", "standard", series, "part", part, "version", edition, ref rest @ ..] = words[..]
    else {
        return false;
    };
    let &["schema" | "object", "1", _, last, "}", "'"] = rest else { return false };

    [series, part, edition, last].iter().all(|it| it.parse::<u32>().is_ok())
        && schema_number.is_none_or(|it| last.parse() == Ok(it))
}
