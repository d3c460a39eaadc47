//! What differs between two editions, and whether what was written against the old one still holds: see
//! `docs/editions.md`.

mod algorithms;
mod attributes;
mod clauses;
mod copies;
mod declarations;
mod impact;
mod imports;
mod normal;
mod pairing;
mod rules;
mod subtypes;
mod types;
mod widening;
pub mod xml;
pub mod yaml;

use pairing::Pair;
use rayon::prelude::*;

use crate::check::Analysis;
use crate::model::{Level, Location, SchemaId};
use crate::syntax::Sym;

/// Whether a change is upward compatible.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Compatible,
    Maybe,
    Breaking,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Added,
    Modified,
    Removed,
}

/// The `type` of a changed mapping clause, which the published formats list apart.
pub const MAPPING: &str = "MAPPING";

#[derive(Clone, Debug)]
pub struct Change {
    pub action: Action,
    /// A `type` of the change formats, such as `ENTITY` or `USE_FROM`.
    pub kind: &'static str,
    pub name: String,
    /// The one item of an interface's list.
    pub item: Option<String>,
    pub details: Vec<Detail>,
    /// In the new edition; for what is gone, its schema if that is left.
    pub place: Option<Location>,
}

#[derive(Clone, Debug)]
pub struct Detail {
    /// For a published list; empty if the change says it all.
    pub what: String,
    pub verdict: Verdict,
    pub reason: String,
    /// The member that it is about.
    subject: Option<Sym>,
}

/// The changes of one schema, and for an ARM those of its mapping table.
pub struct Edition {
    pub schema: String,
    pub level: Option<Level>,
    /// In the new edition, if that has it.
    pub id: Option<SchemaId>,
    /// By its version id, or else the one after the old one's.
    pub version: u32,
    pub changes: Vec<Change>,
}

pub struct Comparison {
    /// Those with changes, by name.
    pub editions: Vec<Edition>,
    /// Why it may be incomplete, or not what was meant.
    pub warnings: Vec<String>,
}

/// Of the user's own files in each.
pub fn compare(old: &Analysis, new: &Analysis) -> Comparison {
    let pair = Pair::new(&old.model, &new.model);
    let mut editions = changed_editions(&pair, old, new);
    impact::add(&pair, old, new, &mut editions);
    Comparison {
        editions,
        warnings: [pair.warnings(), clauses::warnings(old), clauses::warnings(new)].concat(),
    }
}

/// Returns how the texts of the schemas differ, without a look at the schemas that import them.
pub fn of_texts(old: &Analysis, new: &Analysis) -> Vec<Edition> {
    changed_editions(&Pair::new(&old.model, &new.model), old, new)
}

fn changed_editions(pair: &Pair, old: &Analysis, new: &Analysis) -> Vec<Edition> {
    let edition = |&(before, after): &(Option<SchemaId>, Option<SchemaId>)| {
        let mut changes = imports::compare(pair, before, after);
        changes.extend(declarations::compare(pair, before, after));
        changes.sort_by_cached_key(|it| (it.name.to_ascii_lowercase(), it.kind, it.item.clone(), it.action));
        changes.extend(clauses::compare(before.map(|it| (old, it)), after.map(|it| (new, it))));
        let (model, schema) = after.map(|it| (pair.new, it)).or(before.map(|it| (pair.old, it)))?;
        let next = before.map_or(1, |it| pair.old.version(it).unwrap_or(1).saturating_add(1));
        let version = after.and_then(|it| pair.new.version(it)).filter(|&it| it >= next).unwrap_or(next);
        let edition = Edition {
            schema: model.schema_name(schema).to_owned(),
            level: model.level(schema),
            id: after,
            version,
            changes,
        };
        Some(edition).filter(|it| !it.changes.is_empty())
    };
    let mut editions: Vec<Edition> = pair.schemas.par_iter().filter_map(edition).collect();
    editions.sort_by_cached_key(|it| it.schema.to_ascii_lowercase());
    editions
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Compatible => "compatible",
            Verdict::Maybe => "maybe",
            Verdict::Breaking => "breaking",
        }
    }

    fn because(self, what: impl Into<String>, reason: impl Into<String>) -> Detail {
        Detail { what: what.into(), verdict: self, reason: reason.into(), subject: None }
    }
}

impl Action {
    pub const ALL: [Action; 3] = [Action::Added, Action::Modified, Action::Removed];

    pub fn name(self) -> &'static str {
        match self {
            Action::Added => "added",
            Action::Modified => "modified",
            Action::Removed => "removed",
        }
    }

    /// The list that the published formats have for it.
    fn list(self) -> &'static str {
        match self {
            Action::Added => "additions",
            Action::Modified => "modifications",
            Action::Removed => "deletions",
        }
    }
}

impl Detail {
    fn about(self, subject: Sym) -> Detail {
        Detail { subject: Some(subject), ..self }
    }

    pub fn text(&self) -> String {
        if self.what.is_empty() { self.reason.clone() } else { format!("{}: {}", self.what, self.reason) }
    }
}

impl Change {
    pub fn verdict(&self) -> Verdict {
        self.details.iter().map(|it| it.verdict).max().unwrap_or(Verdict::Compatible)
    }

    /// Such as `added USE_FROM Part_arm (Part)`.
    pub fn title(&self) -> String {
        let item = self.item.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
        format!("{} {} {}{item}", self.action.name(), self.kind, self.name)
    }

    pub fn is_import(&self) -> bool {
        matches!(self.kind, "USE_FROM" | "REFERENCE_FROM")
    }

    /// For a published list, which quotes names as its samples do.
    pub fn descriptions(&self) -> Vec<String> {
        self.details.iter().filter(|it| !it.what.is_empty()).map(|it| it.what.replace('`', "'")).collect()
    }
}

impl Edition {
    fn listed(&self, action: Action) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(move |it| it.action == action && it.kind != MAPPING)
    }

    fn mappings(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(|it| it.kind == MAPPING)
    }
}

/// `` `a`, `b` ``, none left out.
fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(|it| format!("`{it}`")).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests;
