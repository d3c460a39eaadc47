//! The verdict on a clause that is not in its table yet.

use super::{Review, Reviewer, Verdict, duplicates};
use crate::mapping::mim_elements::MimElementIndex;
use crate::mapping::{AttributeMapping, Clause, Domains, EntityMapping, Mappings, Module, Subject, Text};
use crate::model::{AttrId, DeclId, Model, Target, Ty};
use crate::syntax::Span;

/// What a clause stands under, by name, so that it means the same after an edit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Topic {
    pub entity: String,
    pub attribute: Option<String>,
    /// What `assertion_to` names.
    pub target: Option<String>,
}

impl Topic {
    /// An attribute that leads to other ARM objects is asserted to its type, unless a `target` is given.
    pub fn of(model: &Model, subject: Subject, target: Option<DeclId>) -> Topic {
        let attribute = if let Subject::Attribute(id) = subject { Some(id) } else { None };
        let target = attribute.map_or(target, |it| Topic::target_of(model, it, target));
        Topic {
            entity: model.decl_name(subject.entity()).to_owned(),
            attribute: attribute.map(|it| model.name_of(Target::Attribute(it)).to_owned()),
            target: target.map(|it| model.decl_name(it).to_owned()),
        }
    }

    /// Returns the entity or select that a clause for `attribute` is asserted to: the `given` one, or else its type.
    pub fn target_of(model: &Model, attribute: AttrId, given: Option<DeclId>) -> Option<DeclId> {
        let named = given.or_else(|| model.attribute_type(attribute).named());
        named.filter(|&it| model.is_entity(it) || model.decl(it).select().is_some())
    }
}

/// What a clause says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Content {
    /// The text of `aimelt`.
    pub element: String,
    pub source: Option<String>,
    /// This is empty if the clause has no path.
    pub path: String,
}

/// Gives verdicts on new clauses for one module, and keeps what it has computed between them.
pub struct Judge<'a> {
    model: &'a Model,
    module: &'a Module,
    pub(in crate::mapping) mim_elements: MimElementIndex<'a>,
    pub(in crate::mapping) arm: Domains<'a>,
    pub(in crate::mapping) mim: Domains<'a>,
}

impl<'a> Judge<'a> {
    /// Returns `None` if the module lacks one of its schemas.
    pub fn new(model: &'a Model, mappings: &'a Mappings, module: &'a Module) -> Option<Judge<'a>> {
        let arm = Domains::new(model, module.arm?);
        let mim = Domains::new(model, module.mim?);
        Some(Judge { model, module, mim_elements: MimElementIndex::new(model, mappings, module), arm, mim })
    }

    /// Returns whether a value of an ARM type can be of `target`.
    pub fn arm_admits(&self, ty: &Ty, target: DeclId) -> bool {
        self.arm.admits(ty, target)
    }

    /// Reviews an entry that has only this clause.
    /// Returns `None` if the entity is unknown, or if another of its attributes has the same path.
    pub fn verdict(&self, topic: &Topic, content: &Content) -> Option<Verdict> {
        let entity = self.module.arm_item(self.model, &topic.entity)?;
        let clause = Clause {
            element: Text::plain(&content.element),
            path: Text::plain(&content.path),
            ..Clause::default()
        };
        let mut mapping = EntityMapping {
            span: Span::default(),
            entity: Text::plain(&topic.entity)?,
            original_module: None,
            clause: Clause::default(),
            attributes: Vec::new(),
        };

        if let Some(name) = &topic.attribute {
            let assertion_to = topic.target.as_deref().and_then(Text::plain);
            let attribute = AttributeMapping { assertion_to, clause, ..AttributeMapping::named(name) };
            if duplicates::is_path_taken(self.model, self.module, entity, &attribute) {
                return None;
            }
            mapping.attributes.push(attribute);
        } else {
            self.mim_elements.assume(entity, &clause);
            mapping.clause = clause;
        }

        let mut reviewer = Reviewer {
            model: self.model,
            module: self.module,
            arm: Some(&self.arm),
            mim: Some(&self.mim),
            mim_elements: Some(&self.mim_elements),
            wanted: &|_| true,
            doubts: Vec::new(),
            out: Review::default(),
        };
        reviewer.review_entity(&mapping, None);
        reviewer.out.verdicts.pop()
    }
}
