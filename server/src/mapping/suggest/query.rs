//! Turns a question about an ARM attribute into the MIM's terms: where a route must start, and where it must end.

use super::graph::Step;
use super::words::Words;
use super::{Question, Suggester, constraints};
use crate::mapping::Domains;
use crate::mapping::mim_elements::Source;
use crate::mapping::path::Spine;
use crate::model::{AttrId, DeclId, Model, Target, Ty, add};
use crate::syntax::Sym;
use crate::syntax::ast::{AttributeKind, SimpleType};

pub struct Query<'q> {
    /// The MIM entities that the ARM entity maps to.
    pub starts: Vec<DeclId>,
    pub goal: Goal,
    /// The steps that are written already.
    pub begun: Vec<Step>,
    pub entity: Words,
    pub attribute: Words,
    pub target: Option<Words>,
    pub target_entity: Option<DeclId>,
    /// The entity's other attributes.
    pub siblings: Vec<Words>,
    /// See [`position_among_references`].
    pub position: Option<usize>,
    pub is_aggregate: bool,
    /// The items of the ARM's enumeration, in lower case.
    pub items: Vec<String>,
    /// The MIM attributes to which the entity's own clause gives a value.
    pub fixed_attributes: Vec<Sym>,
    pub cancelled: &'q dyn Fn() -> bool,
}

/// What a route must end at.
pub enum Goal {
    /// An instance of one of the elements. Without elements, the target is a select that later modules fill.
    Instance {
        elements: Vec<DeclId>,
        is_select: bool,
    },
    Value(ValueKind),
}

impl Goal {
    pub fn is_value(&self) -> bool {
        matches!(self, Goal::Value(_))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    Text,
    Number,
    Truth,
    Item,
}

impl ValueKind {
    const ALL: [ValueKind; 4] = [ValueKind::Text, ValueKind::Number, ValueKind::Truth, ValueKind::Item];

    /// Returns whether `ty` has values of this kind.
    pub fn is_in(self, domains: &Domains, ty: &Ty) -> bool {
        let domain = domains.of(ty);
        match self {
            ValueKind::Text => domain.simple.contains(&SimpleType::String),
            ValueKind::Number => domain.simple.iter().any(|it| it.is_number()),
            ValueKind::Truth => domain.simple.iter().any(|it| it.is_logical()),
            ValueKind::Item => domain.named.iter().any(|&it| domains.model.decl(it).enumeration().is_some()),
        }
    }

    /// Returns whether `ty` can express such a value.
    /// A truth value or an item may be stored as the other, or as a text.
    pub fn can_be_stored_in(self, domains: &Domains, ty: &Ty) -> bool {
        match self {
            ValueKind::Text | ValueKind::Number => self.is_in(domains, ty),
            ValueKind::Truth | ValueKind::Item => {
                [ValueKind::Text, ValueKind::Truth, ValueKind::Item].iter().any(|it| it.is_in(domains, ty))
            }
        }
    }
}

impl Suggester<'_> {
    /// Returns whether tables give the elements at both ends, without which no path can be verified.
    pub fn knows_ends(&self, question: Question) -> bool {
        let is_known = |&entity: &DeclId| self.judge.mim_elements.is_from_table(entity);
        let targets = self.arm_entities(&self.target_type(question));
        is_known(&question.entity) && (targets.is_empty() || targets.iter().any(is_known))
    }

    /// Returns the query. The error is an ARM entity of which no element is known.
    pub(super) fn make_query<'q>(&self, question: Question<'q>) -> Result<Query<'q>, DeclId> {
        let model = self.graph.model;
        let Question { entity, attribute, .. } = question;
        let ty = self.target_type(question);
        let target = ty.named();
        let starts = self.elements_of(&[entity])?;
        let goal = self.goal(&ty)?;

        let words = |it: AttrId| Words::of(model.attribute(it).name.sym.as_str());
        let items = target.into_iter().flat_map(|it| model.enumeration_items(self.judge.arm.schema, it));
        let own_constraints = starts.iter().filter_map(|&it| self.own_constraints(entity, it)).flatten();
        Ok(Query {
            begun: Spine::of(question.begun)
                .steps
                .into_iter()
                .filter_map(|it| self.graph.find_step(it))
                .collect(),
            entity: Words::of(model.decl_name(entity)),
            attribute: words(attribute),
            target: target.map(|it| Words::of(model.decl_name(it))),
            target_entity: target.filter(|&it| model.is_entity(it)),
            siblings: model.attributes(entity).into_iter().filter(|&it| it != attribute).map(words).collect(),
            position: position_among_references(model, model.origin(attribute)),
            is_aggregate: model.attribute_type(attribute).is_aggregate(),
            items: items.map(|(ty, index)| model.name_of(Target::Item(ty, index)).to_lowercase()).collect(),
            fixed_attributes: own_constraints.filter_map(|it| constraints::tested_attribute(&it)).collect(),
            cancelled: question.cancelled,
            starts,
            goal,
        })
    }

    fn goal(&self, ty: &Ty) -> Result<Goal, DeclId> {
        let entities = self.arm_entities(ty);
        if entities.is_empty()
            && let Some(kind) = ValueKind::ALL.into_iter().find(|it| it.is_in(&self.judge.arm, ty))
        {
            return Ok(Goal::Value(kind));
        }

        let is_select = ty.named().is_some_and(|it| !self.graph.model.is_entity(it));
        Ok(Goal::Instance { elements: self.elements_of(&entities)?, is_select })
    }

    fn target_type(&self, question: Question) -> Ty {
        match question.target {
            Some(target) => Ty::Named(target),
            None => self.graph.model.attribute_type(question.attribute),
        }
    }

    fn arm_entities(&self, ty: &Ty) -> Vec<DeclId> {
        self.judge.arm.of(ty).entities(self.graph.model).collect()
    }

    /// Returns the MIM entities that the ARM entities map to, or else those that their subtypes map to.
    /// If there are none, the error is the first ARM entity.
    fn elements_of(&self, entities: &[DeclId]) -> Result<Vec<DeclId>, DeclId> {
        let model = self.graph.model;
        let index = &self.judge.mim_elements;
        let is_entity = |&it: &DeclId| model.is_entity(it);

        let mut found = Vec::new();
        for &entity in entities {
            // An entity of the same name is a better guess than the element of a supertype.
            let elements = index.of(entity);
            if elements.source == Source::Supertypes {
                add(
                    &mut found,
                    model.reachable(self.graph.mim, model.decl(entity).name.sym).filter(is_entity),
                );
            }
            add(&mut found, elements.decls.iter().copied().filter(is_entity));
        }

        if found.is_empty() {
            for &entity in entities {
                add(&mut found, index.with_subtypes(entity).iter().copied().filter(is_entity));
            }
        }

        match entities.first() {
            Some(&entity) if found.is_empty() => Err(entity),
            _ => Ok(found),
        }
    }
}

/// Returns the position of an attribute among the explicit attributes of its entity that refer to an entity,
/// if there are several. The ARM and the MIM mostly declare the two ends of a relationship in the same order.
pub fn position_among_references(model: &Model, attribute: AttrId) -> Option<usize> {
    let references: Vec<AttrId> = model
        .own_attributes(attribute.entity)
        .filter(|&it| matches!(model.attribute(it).kind, AttributeKind::Explicit))
        .filter(|&it| model.attribute_type(it).named().is_some_and(|ty| model.is_entity(ty)))
        .collect();
    if references.len() < 2 {
        return None;
    }
    references.iter().position(|&it| it == attribute)
}
