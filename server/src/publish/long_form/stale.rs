//! How a stored long form differs from the one that its short forms give. Layout, remarks, letter case and order do
//! not count.

use std::collections::{BTreeMap, BTreeSet};

use crate::syntax::{ParsedFile, normalized};

/// By lower-case name: the name as it is spelt, and the texts that go by it.
type Parts = BTreeMap<String, (String, Vec<String>)>;

/// A line for each declaration that differs, by name.
pub fn differences(stored: &str, fresh: &str) -> Vec<String> {
    let files = [stored, fresh].map(|it| (it, ParsedFile::new(it, None)));
    let has_many = files[1].1.schemas.len() > 1;
    let [old, new] = files.each_ref().map(|(text, file)| parts(text, file, has_many));
    let line = |key: &String| match (old.get(key), new.get(key)) {
        (Some(old), Some(new)) => (old.1 != new.1).then(|| format!("differs: {}", new.0)),
        (Some((name, _)), None) => Some(format!("surplus: {name}")),
        (None, new) => Some(format!("missing: {}", new?.0)),
    };
    let broken = files[0].1.errors().next().map(|it| format!("syntax error: {}", it.message));
    broken
        .into_iter()
        .chain(old.keys().chain(new.keys()).collect::<BTreeSet<_>>().into_iter().filter_map(line))
        .collect()
}

/// A schema's name stands for its head and its imports.
fn parts(text: &str, file: &ParsedFile, is_qualified: bool) -> Parts {
    let (mut parts, mut schema) = (Parts::new(), "");
    let mut add = |name: String, text: &str| {
        parts.entry(name.to_ascii_lowercase()).or_insert((name, Vec::new())).1.push(normalized(text))
    };
    for placed in &file.pieces {
        let (piece, text) = (&placed.piece, placed.span.of(text));
        schema = piece.head.as_ref().map_or(schema, |it| it.name.span.of(text));
        if piece.head.is_some() || piece.interface.is_some() {
            add(format!("SCHEMA {schema}"), text);
        }
        for decl in piece.decls.iter().filter(|it| it.parent.is_none()) {
            let name = decl.name.span.of(text);
            add(if is_qualified { format!("{schema}.{name}") } else { name.to_owned() }, decl.span.of(text));
        }
    }
    parts
}
