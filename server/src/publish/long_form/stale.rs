//! How a stored long form differs from the one that its short forms give.
//!
//! The two are compared like two editions. So layout, remarks, letter case, the order of declarations and of select
//! members, spare parentheses and strings that `+` joins make no difference.

use std::collections::BTreeMap;

use crate::check::Analysis;
use crate::model::{Model, SchemaId};
use crate::publish::changes::{self, Action, Change};
use crate::syntax::normalized;

#[derive(Debug, PartialEq, Eq)]
pub struct Difference {
    /// Such as `missing: box`.
    pub title: String,
    /// What the short forms have changed in a declaration that both have.
    pub details: Vec<String>,
}

/// Returns a difference for each declaration, sorted by name.
pub fn differences(stored: &str, fresh: &str) -> Vec<Difference> {
    let stored = Analysis::of_text(stored.to_owned());
    let fresh = Analysis::of_text(fresh.to_owned());
    let has_many_schemas = fresh.model.schemas().count() > 1;

    let mut by_name: BTreeMap<String, Difference> = BTreeMap::new();
    let mut add = |word: &str, name: String, details: Vec<String>| {
        let difference = Difference { title: format!("{word}: {name}"), details: Vec::new() };
        by_name
            .entry(format!("{} {word}", name.to_ascii_lowercase()))
            .or_insert(difference)
            .details
            .extend(details);
    };

    for (word, name) in differing_heads(&stored.model, &fresh.model) {
        add(word, format!("SCHEMA {name}"), Vec::new());
    }
    for name in declared_twice(&stored.model) {
        add("surplus", name.to_owned(), vec!["it is declared twice".to_owned()]);
    }
    for edition in changes::of_texts(&stored, &fresh) {
        for change in &edition.changes {
            let name = match (change.is_import(), has_many_schemas) {
                (true, _) => {
                    add("differs", format!("SCHEMA {}", edition.schema), vec![change.title()]);
                    continue;
                }
                (false, true) => format!("{}.{}", edition.schema, change.name),
                (false, false) => change.name.clone(),
            };
            add(word_for(change), name, change.descriptions());
        }
    }

    syntax_error(&stored.model).into_iter().chain(by_name.into_values()).collect()
}

fn word_for(change: &Change) -> &'static str {
    match change.action {
        Action::Added => "missing",
        Action::Modified | Action::Affected => "differs",
        Action::Removed => "surplus",
    }
}

fn syntax_error(model: &Model) -> Option<Difference> {
    let (_, entry) = model.snapshot.iter().next()?;
    let error = entry.file.parsed.errors().next()?;
    Some(Difference { title: format!("syntax error: {}", error.message), details: Vec::new() })
}

/// Returns the schemas that only one side has, or whose version ids differ.
fn differing_heads<'a>(stored: &'a Model, fresh: &'a Model) -> Vec<(&'static str, &'a str)> {
    let namesake_in = |model: &Model, name| model.schemas().find(|&other| model.schema(other).name == name);
    let head = |model: &Model, schema: SchemaId| normalized(model.text(model.schema(schema).head()));

    let mut found = Vec::new();
    for schema in fresh.schemas() {
        match namesake_in(stored, fresh.schema(schema).name) {
            None => found.push(("missing", fresh.schema_name(schema))),
            Some(old) if head(stored, old) != head(fresh, schema) => {
                found.push(("differs", fresh.schema_name(schema)))
            }
            Some(_) => {}
        }
    }
    for schema in stored.schemas() {
        if namesake_in(fresh, stored.schema(schema).name).is_none() {
            found.push(("surplus", stored.schema_name(schema)));
        }
    }
    found
}

fn declared_twice(model: &Model) -> Vec<&str> {
    let mut names = Vec::new();
    for decl in model.schemas().flat_map(|schema| model.schema(schema).decls()) {
        let first = model.own_declaration(model.home(decl), model.decl(decl).name.sym);
        if model.parent(decl).is_none() && first != Some(decl) {
            names.push(model.decl_name(decl));
        }
    }
    names
}
