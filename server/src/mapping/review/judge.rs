//! The verdict on a clause that is not in its table yet.

use super::{Reviewer, Verdict, repeats};
use crate::mapping::images::Images;
use crate::mapping::{AttributeMapping, Clause, Domains, EntityMapping, Mappings, Module, Subject, Text};
use crate::model::{AttrId, DeclId, Model, Target, Ty};
use crate::syntax::Span;

/// What a clause stands under, by name, so that it means the same after an edit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Topic {
    pub entity: String,
    pub attribute: Option<String>,
    /// `assertion_to`.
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
    /// `aimelt`.
    pub element: String,
    pub source: Option<String>,
    /// Empty if it has none.
    pub path: String,
}

pub struct Judge<'a> {
    model: &'a Model,
    module: &'a Module,
    pub(in crate::mapping) images: Images<'a>,
    pub(in crate::mapping) arm: Domains<'a>,
    pub(in crate::mapping) mim: Domains<'a>,
}

impl<'a> Judge<'a> {
    /// `None` if the module lacks one of its schemas.
    pub fn new(model: &'a Model, mappings: &'a Mappings, module: &'a Module) -> Option<Judge<'a>> {
        let (arm, mim) = (Domains::new(model, module.arm?), Domains::new(model, module.mim?));
        Some(Judge { model, module, images: Images::new(model, mappings, module), arm, mim })
    }

    /// Whether a value of an ARM type can be of `target`.
    pub fn arm_admits(&self, ty: &Ty, target: DeclId) -> bool {
        self.arm.admits(ty, target)
    }

    /// `None` also if another attribute of the entity has this very path.
    pub fn verdict(&self, topic: &Topic, content: &Content) -> Option<Verdict> {
        let (model, module) = (self.model, self.module);
        let entity = module.arm_item(model, &topic.entity)?;
        let [element, path] = [&content.element, &content.path].map(|it| Text::plain(it));
        let clause = Clause { element, path, ..Clause::default() };
        let mut mapping = EntityMapping {
            span: Span::default(),
            entity: Text::plain(&topic.entity)?,
            original_module: None,
            clause: Clause::default(),
            attributes: Vec::new(),
        };
        match &topic.attribute {
            None => {
                self.images.assume(entity, &clause);
                mapping.clause = clause;
            }
            Some(name) => {
                let assertion_to = topic.target.as_deref().and_then(Text::plain);
                mapping.attributes.push(AttributeMapping {
                    assertion_to,
                    clause,
                    ..AttributeMapping::named(name)
                })
            }
        }
        if mapping.attributes.iter().any(|it| repeats::is_shared(model, module, entity, it)) {
            return None;
        }
        let (arm, mim, images) = (Some(&self.arm), Some(&self.mim), Some(&self.images));
        let (doubts, out) = Default::default();
        let mut reviewer = Reviewer { model, module, arm, mim, images, wanted: &|_| true, doubts, out };
        reviewer.entity(&mapping, None);
        reviewer.out.verdicts.pop()
    }
}
