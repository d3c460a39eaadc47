//! Changes the schema name that stands before the name of a moved declaration in strings, tags and links.

use crate::check::Analysis;
use crate::ide::references::occurrences;
use crate::ide::{Edit, is_name_char};
use crate::model::{DeclId, SchemaId, Target};
use crate::syntax::Span;

pub fn edits(analysis: &Analysis, decl: DeclId, target: SchemaId) -> Vec<Edit> {
    let model = &analysis.model;
    let old_schema = model.schema_name(model.home(decl));
    let new_schema = model.schema_name(target);

    let mut edits = Vec::new();
    for occurrence in occurrences(analysis, Target::Decl(decl), &|| false) {
        let file = occurrence.place.file;
        if !model.snapshot[file].origin.is_own() {
            continue;
        }
        let before = &model.file(file).text[..occurrence.place.span.start as usize];
        let Some(span) = schema_prefix(before, old_schema) else { continue };

        let is_upper_case = !span.of(before).contains(char::is_lowercase);
        let text = if is_upper_case { new_schema.to_ascii_uppercase() } else { new_schema.to_owned() };
        edits.push(Edit { file, span, text });

        if let Some(span) = module_prefix(&before[..span.start as usize], &module_name(old_schema)) {
            edits.push(Edit { file, span, text: module_name(new_schema) });
        }
    }
    edits
}

/// Returns the place of the schema name, if a text ends in `schema.`.
fn schema_prefix(text: &str, schema: &str) -> Option<Span> {
    // A string may be joined with `+` on either side of the dot.
    let is_concatenation = |c: char| c.is_whitespace() || matches!(c, '\'' | '+');
    let before_dot = text.trim_end_matches(is_concatenation).strip_suffix('.')?;
    final_word(before_dot.trim_end_matches(is_concatenation), schema)
}

/// Returns the place of the module name, if a text ends like the start of the STEPmod link `module:arm:Schema.item`.
fn module_prefix(text: &str, module: &str) -> Option<Span> {
    let before_level = text.strip_suffix(":arm:").or_else(|| text.strip_suffix(":mim:"))?;
    final_word(before_level, module)
}

fn module_name(schema: &str) -> String {
    schema.rsplit_once('_').map_or(schema, |(module, _)| module).to_ascii_lowercase()
}

/// Returns the place of the last word of a text, if it is `word`.
fn final_word(text: &str, word: &str) -> Option<Span> {
    let start = text.trim_end_matches(is_name_char).len();
    text[start..].eq_ignore_ascii_case(word).then(|| Span::new(start, text.len()))
}
