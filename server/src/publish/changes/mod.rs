//! How the texts of two editions differ, and the lists of changes that are published with an edition.
//!
//! This module describes and does not judge. Whether a change is upward compatible is decided in
//! [`super::compatibility`], from what the two editions allow.

mod algorithms;
mod attributes;
pub mod clauses;
mod copies;
mod declarations;
mod imports;
mod matching;
pub mod normal;
mod pairing;
mod rules;
mod subtypes;
mod types;
pub mod update;
pub(super) mod wording;
pub mod xml;
pub mod yaml;

pub use algorithms::differing_parts;
pub use copies::normal_text;
pub use pairing::{Pair, SchemaPair};
use rayon::prelude::*;

use crate::check::Analysis;
use crate::model::{DeclId, ImportId, Level, Location, Model, SchemaId};
use crate::syntax::Sym;
use crate::syntax::ast::DeclKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Added,
    Modified,
    Removed,
    /// Its own text is the same, but it now allows other data. No published list has such a change.
    Affected,
}

/// What a change is about. The published formats call this its `type`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Constant,
    Entity,
    Function,
    Procedure,
    ReferenceFrom,
    Rule,
    SubtypeConstraint,
    Type,
    UseFrom,
    /// A clause of a mapping table. The published formats list these apart.
    Mapping,
    /// A whole schema. This goes only with [`Action::Affected`].
    Schema,
}

#[derive(Clone, Debug)]
pub struct Change {
    pub action: Action,
    pub kind: Kind,
    pub name: String,
    /// The one item of an interface's list.
    pub item: Option<String>,
    /// What has changed inside it, with names in backticks.
    pub details: Vec<String>,
    /// Its place in the new edition. For what is gone, this is the head of its schema, if that is left.
    pub place: Option<Location>,
    pub subject: Subject,
}

/// The parts of the two models that a change is about.
#[derive(Clone, Debug)]
pub enum Subject {
    Declaration {
        old: Option<DeclId>,
        new: Option<DeclId>,
    },
    /// The import is one of the old edition if the change is a removal, and else one of the new edition.
    Import {
        import: ImportId,
        item: Option<Sym>,
    },
    Clause {
        old: Vec<clauses::Way>,
        new: Vec<clauses::Way>,
    },
    Schema,
}

/// The changes of one schema, and for an ARM those of its mapping table.
pub struct Edition {
    pub schema: String,
    pub level: Option<Level>,
    pub ids: SchemaPair,
    /// The number in the new version id if that has grown, or else the one after the old number.
    pub version: u32,
    /// Whether no version id gives that number.
    pub is_version_guessed: bool,
    pub changes: Vec<Change>,
    /// For each declaration that has moved to another schema, where it is now.
    pub moves: Vec<Move>,
}

pub struct Move {
    pub name: String,
    pub to_schema: String,
}

/// Returns an edition for each of the user's own schemas, also for the unchanged ones, sorted by name.
pub fn editions(pair: &Pair) -> Vec<Edition> {
    let mut editions: Vec<Edition> = pair.schemas.par_iter().map(|&ids| edition(pair, ids)).collect();
    editions.sort_by_cached_key(|edition| edition.schema.to_ascii_lowercase());
    editions
}

pub fn of_texts(old: &Analysis, new: &Analysis) -> Vec<Edition> {
    editions(&Pair::new(old, new))
}

fn edition(pair: &Pair, ids: SchemaPair) -> Edition {
    let mut changes = imports::compare(pair, ids);
    changes.extend(declarations::compare(pair, ids));
    changes.sort_by_cached_key(|it| (it.name.to_ascii_lowercase(), it.kind, it.item.clone(), it.action));
    changes.extend(clauses::compare(pair, ids));

    let old_version = ids.old.and_then(|schema| pair.old.version(schema));
    let next_version = if ids.old.is_some() { old_version.unwrap_or(1).saturating_add(1) } else { 1 };
    let grown_version = ids.new.and_then(|schema| pair.new.version(schema)).filter(|&it| it >= next_version);

    let (model, schema) = pair.latest(ids);
    Edition {
        schema: model.schema_name(schema).to_owned(),
        level: model.level(schema),
        ids,
        version: grown_version.unwrap_or(next_version),
        is_version_guessed: old_version.is_none() && grown_version.is_none(),
        changes,
        moves: declarations::moves(pair, ids),
    }
}

impl Action {
    /// The actions that the published formats have a list for, with the names of those lists.
    const LISTS: [(Action, &str); 3] =
        [(Action::Added, "additions"), (Action::Modified, "modifications"), (Action::Removed, "deletions")];

    pub fn name(self) -> &'static str {
        match self {
            Action::Added => "added",
            Action::Modified => "modified",
            Action::Removed => "removed",
            Action::Affected => "affected",
        }
    }
}

impl Kind {
    pub fn of(model: &Model, decl: DeclId) -> Kind {
        match model.decl(decl).kind {
            DeclKind::Constant { .. } => Kind::Constant,
            DeclKind::Type(_) => Kind::Type,
            DeclKind::Entity(_) => Kind::Entity,
            DeclKind::SubtypeConstraint(_) => Kind::SubtypeConstraint,
            DeclKind::Function(_) => Kind::Function,
            DeclKind::Procedure(_) => Kind::Procedure,
            DeclKind::Rule(_) => Kind::Rule,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Kind::Constant => "CONSTANT",
            Kind::Entity => "ENTITY",
            Kind::Function => "FUNCTION",
            Kind::Procedure => "PROCEDURE",
            Kind::ReferenceFrom => "REFERENCE_FROM",
            Kind::Rule => "RULE",
            Kind::SubtypeConstraint => "SUBTYPE_CONSTRAINT",
            Kind::Type => "TYPE",
            Kind::UseFrom => "USE_FROM",
            Kind::Mapping => "MAPPING",
            Kind::Schema => "SCHEMA",
        }
    }
}

impl Change {
    /// Returns a line such as `added USE_FROM Part_arm (Part)`.
    pub fn title(&self) -> String {
        let item = self.item.as_ref().map(|item| format!(" ({item})")).unwrap_or_default();
        format!("{} {} {}{item}", self.action.name(), self.kind.name(), self.name)
    }

    pub fn is_import(&self) -> bool {
        matches!(self.kind, Kind::UseFrom | Kind::ReferenceFrom)
    }

    /// Returns the details for a published list, which puts names in single quotes.
    pub fn descriptions(&self) -> Vec<String> {
        self.details.iter().map(|detail| detail.replace('`', "'")).collect()
    }
}

impl Edition {
    /// Returns the changes of the schema itself that belong in one list.
    fn listed(&self, action: Action) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(move |change| change.action == action && change.kind != Kind::Mapping)
    }

    pub fn clause_changes(&self) -> impl Iterator<Item = &Change> {
        self.changes.iter().filter(|change| change.kind == Kind::Mapping)
    }

    pub fn has_schema_changes(&self) -> bool {
        self.changes.iter().any(|change| change.kind != Kind::Mapping)
    }

    /// Returns the name of its module's folder, if the schema is an ARM or a MIM.
    pub fn module(&self) -> Option<String> {
        module_name(&self.schema)
    }
}

/// Returns `kit` for `Kit_arm`, `Kit_mim` and their long forms.
fn module_name(schema: &str) -> Option<String> {
    let lower = schema.to_ascii_lowercase();
    let short = lower.strip_suffix("_lf").unwrap_or(&lower);
    Some(short.strip_suffix("_arm").or(short.strip_suffix("_mim"))?.to_owned())
}

fn schema_head(model: &Model, schema: Option<SchemaId>) -> Option<Location> {
    Some(model.location(crate::model::Target::Schema(schema?)))
}
