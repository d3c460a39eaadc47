//! The text of each declaration in the long form, before it is formatted.

use super::plan::Plan;
use super::source::Source;
use super::{entities, types};
use crate::model::{DeclId, Model};
use crate::publish::Entry;
use crate::syntax::ast::DeclKind;

/// The groups of declarations, in the order of the long form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Constant,
    Type,
    Entity,
    Function,
    Procedure,
    Rule,
}

pub struct Draft {
    pub group: Group,
    pub name: String,
    /// The declaration that it is made from. It is `None` for one that the long form adds.
    pub origin: Option<DeclId>,
    pub text: String,
}

/// What writing one or more declarations gives.
#[derive(Default)]
pub struct Written {
    pub drafts: Vec<Draft>,
    pub warnings: Vec<Entry>,
    pub errors: Vec<Entry>,
    /// The types that strings name and the long form lacks, each with its warning.
    pub absent_types: Vec<(DeclId, Entry)>,
}

impl Written {
    pub fn append(&mut self, other: Written) {
        self.drafts.extend(other.drafts);
        self.warnings.extend(other.warnings);
        self.errors.extend(other.errors);
        self.absent_types.extend(other.absent_types);
    }

    /// Returns the warnings in the order of their places, with one for each absent type.
    pub fn into_warnings(mut self, model: &Model) -> Vec<Entry> {
        self.absent_types.sort_by_key(|(ty, _)| model.identity(*ty));
        self.absent_types.dedup_by_key(|(ty, _)| model.identity(*ty));

        self.warnings.extend(self.absent_types.into_iter().map(|(_, warning)| warning));
        self.warnings.sort();
        self.warnings
    }
}

/// Drafts one declaration, and those that the long form adds for it.
pub fn write(plan: &Plan, id: DeclId) -> Written {
    let decl = plan.model.decl(id);
    let mut written = Written::default();
    let source = Source::new(plan, id, &mut written);

    let (group, text) = match &decl.kind {
        DeclKind::Constant { .. } => (Group::Constant, source.of(decl.span)),
        DeclKind::Type(_) => (Group::Type, types::write(plan, id, &source)),
        DeclKind::Entity(entity) => (Group::Entity, entities::write(plan, id, entity, &source, &mut written)),
        DeclKind::Function(_) => (Group::Function, source.of(decl.span)),
        DeclKind::Procedure(_) => (Group::Procedure, source.of(decl.span)),
        DeclKind::Rule(_) => (Group::Rule, source.of(decl.span)),
        DeclKind::SubtypeConstraint(_) => return written,
    };
    written.drafts.push(Draft { group, name: plan.name(id), origin: Some(id), text });
    written
}
