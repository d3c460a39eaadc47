//! The schema's name before a moved declaration's, in strings, tags and links.

use crate::check::Analysis;
use crate::ide::Edit;
use crate::ide::references::occurrences;
use crate::model::{DeclId, SchemaId, Target};
use crate::syntax::Span;

pub fn edits(analysis: &Analysis, decl: DeclId, target: SchemaId) -> Vec<Edit> {
    let (model, mut edits) = (&analysis.model, Vec::new());
    let (old, new) = (model.schema_name(model.home(decl)), model.schema_name(target));
    let module = |schema: &str| schema.rsplit_once('_').map_or(schema, |it| it.0).to_ascii_lowercase();
    for place in occurrences(analysis, Target::Decl(decl), &|| false).into_iter().map(|it| it.place) {
        let text = &model.file(place.file).text[..place.span.start as usize];
        // A string may be joined with `+` on either side of the dot.
        let is_joint = |c: char| c.is_whitespace() || matches!(c, '\'' | '+');
        let before =
            text.trim_end_matches(is_joint).strip_suffix('.').map(|it| it.trim_end_matches(is_joint));
        let Some(span) =
            before.and_then(|it| last_word(it, old)).filter(|_| model.snapshot[place.file].origin.is_own())
        else {
            continue;
        };
        let is_upper = !span.of(text).contains(char::is_lowercase);
        edits.push(Edit {
            file: place.file,
            span,
            text: if is_upper { new.to_ascii_uppercase() } else { new.to_owned() },
        });
        // STEPmod links as `module:arm:Schema.item`.
        let linked = [":arm:", ":mim:"]
            .into_iter()
            .find_map(|it| last_word(text[..span.start as usize].strip_suffix(it)?, &module(old)));
        edits.extend(linked.map(|span| Edit { file: place.file, span, text: module(new) }));
    }
    edits
}

/// If `text` ends in this word.
fn last_word(text: &str, word: &str) -> Option<Span> {
    let start = text.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_').len();
    text[start..].eq_ignore_ascii_case(word).then(|| Span::new(start, text.len()))
}
