//! The MIM as a graph: attributes that can be followed either way, and how one joins the next.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::words::Words;
use crate::mapping::Domains;
use crate::mapping::path::WrittenStep;
use crate::model::{AttrId, DeclId, Identity, Model, SchemaId, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::AttributeKind;

/// An attribute where it is first declared.
pub struct Link {
    pub attribute: AttrId,
    pub ty: Ty,
    /// The entities that its value can be of.
    pub members: Vec<DeclId>,
    /// The select by which it could take others.
    pub extensible: Option<DeclId>,
    pub is_explicit: bool,
    pub name: Words,
    pub owner: Words,
}

/// A link and a direction. The lowest bit is set for backwards, and the others are the index of the link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step(u32);

impl Step {
    fn new(link: usize, backwards: bool) -> Step {
        Step(2 * link as u32 + u32::from(backwards))
    }

    pub fn is_backwards(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn reversed(self) -> Step {
        Step(self.0 ^ 1)
    }
}

/// How an instance of one entity is also of another. The plainest casts come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cast {
    /// To a supertype, at this position among the ancestors. The entity itself is at 0.
    Up(usize),
    /// To a subtype, by so many levels.
    Down(usize),
    /// Through a subtype of both.
    Across(DeclId),
    /// Through a subtype of the one that shares a direct supertype with the other, as a complex instance.
    Around { subtype: DeclId, supertype: DeclId },
    /// Through a direct supertype of both, as a complex instance.
    Beside(DeclId),
    /// Only once this select has it as a member.
    Extend(DeclId),
}

/// One instance on a route: what the step before it leads to, and what the next starts from.
#[derive(Clone, Copy, Debug)]
pub struct PlanNode {
    pub from: DeclId,
    pub to: DeclId,
    pub cast: Cast,
}

/// One end of a step, or of a whole route.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub entities: &'a [DeclId],
    pub extensible: Option<DeclId>,
}

impl<'a> Side<'a> {
    pub fn of(entities: &'a [DeclId]) -> Side<'a> {
        Side { entities, extensible: None }
    }
}

/// The entities that an instance of one entity can also be of, each with the plainest cast.
type Relatives = FxHashMap<Identity, Cast>;

/// Two long selects are compared by their first members only.
const MAX_PAIRS: usize = 4096;

pub struct Graph<'a> {
    pub model: &'a Model,
    pub mim: SchemaId,
    links: Vec<Link>,
    /// The index of each attribute's link.
    by_lineage: FxHashMap<(Identity, Sym), usize>,
    /// The steps that start at each entity itself.
    departures: FxHashMap<Identity, Vec<Step>>,
    subtypes: FxHashMap<Identity, Vec<DeclId>>,
    relatives: RefCell<FxHashMap<DeclId, Rc<Relatives>>>,
}

impl<'a> Graph<'a> {
    pub fn new(model: &'a Model, mim: &Domains) -> Graph<'a> {
        let mut graph = Graph {
            model,
            mim: mim.schema,
            links: Vec::new(),
            by_lineage: FxHashMap::default(),
            departures: FxHashMap::default(),
            subtypes: FxHashMap::default(),
            relatives: RefCell::default(),
        };

        for entity in model.entities_in_closure(mim.schema) {
            for supertype in model.supertypes(entity) {
                graph.subtypes.entry(model.identity(supertype)).or_default().push(entity);
            }
            for attribute in model.own_attributes(entity) {
                if model.attribute(attribute).redeclares.is_none() {
                    graph.add_link(mim, attribute);
                }
            }
        }
        graph
    }

    /// Returns the index of the attribute's link, which it adds if there is none.
    fn add_link(&mut self, mim: &Domains, attribute: AttrId) -> usize {
        let model = self.model;
        let index = *self.by_lineage.entry(model.attribute_identity(attribute)).or_insert(self.links.len());
        if index < self.links.len() {
            return index;
        }

        let ty = model.attribute_type(attribute);
        let domain = mim.of(&ty);
        let link = Link {
            attribute,
            ty,
            members: domain.entities(model).collect(),
            extensible: domain.extensible(model),
            is_explicit: matches!(model.attribute(attribute).kind, AttributeKind::Explicit),
            name: Words::of(model.attribute(attribute).name.sym.as_str()),
            owner: Words::of(model.decl(attribute.entity).name.sym.as_str()),
        };

        self.departures.entry(model.identity(attribute.entity)).or_default().push(Step::new(index, false));
        if link.is_explicit {
            for &member in &link.members {
                self.departures.entry(model.identity(member)).or_default().push(Step::new(index, true));
            }
        }
        self.links.push(link);
        index
    }

    /// Returns what a written step means in this MIM. Failing that, adds to the graph what it means in `other`.
    pub fn find_or_add_step(
        &mut self,
        mim: &Domains,
        written: WrittenStep,
        other: Option<SchemaId>,
    ) -> Option<Step> {
        let model = self.model;
        let entity = self.find_entity(written.entity, other)?;
        let attribute = model.origin(*model.find_attribute(entity, written.attribute).first()?);
        Some(Step::new(self.add_link(mim, attribute), written.backwards))
    }

    /// Returns the entity that `name` means in this MIM, or else in `other` if this MIM may import it.
    pub fn find_entity(&self, name: Sym, other: Option<SchemaId>) -> Option<DeclId> {
        let model = self.model;
        let decl = model.reachable(self.mim, name).or_else(|| self.find_importable(name, other?))?;
        model.is_entity(decl).then_some(decl)
    }

    fn find_importable(&self, name: Sym, other: SchemaId) -> Option<DeclId> {
        let model = self.model;
        let mut same_name = model.declared_anywhere(name).iter().copied();
        same_name.find(|&it| model.reaches(other, it) && self.may_import(model.home(it)))
    }

    /// Returns whether the MIM may be advised to import a schema, and can do so without a cycle.
    pub fn may_import(&self, schema: SchemaId) -> bool {
        !self.model.closure_contains(schema, self.mim) && self.model.may_advise_import(self.mim, schema)
    }

    /// Returns what a written step means in this MIM.
    pub fn find_step(&self, written: WrittenStep) -> Option<Step> {
        let model = self.model;
        let entity = model.reachable(self.mim, written.entity)?;
        let attribute = *model.find_attribute(entity, written.attribute).first()?;
        let link = *self.by_lineage.get(&model.attribute_identity(attribute))?;
        Some(Step::new(link, written.backwards))
    }

    pub fn link(&self, step: Step) -> &Link {
        &self.links[step.0 as usize / 2]
    }

    pub fn arrival(&self, step: Step) -> Side<'_> {
        let link = self.link(step);
        if step.is_backwards() {
            Side::of(std::slice::from_ref(&link.attribute.entity))
        } else {
            Side { entities: &link.members, extensible: link.extensible }
        }
    }

    pub fn departure(&self, step: Step) -> Side<'_> {
        self.arrival(step.reversed())
    }

    /// Returns the steps that an instance of `entity` can take, in order, each with its plainest cast.
    pub fn steps_from(&self, entity: DeclId) -> Vec<(Step, Cast)> {
        let mut steps = Vec::new();
        for (relative, &cast) in self.relatives(entity).iter() {
            if let Some(departures) = self.departures.get(relative) {
                steps.extend(departures.iter().map(|&step| (step, cast)));
            }
        }

        steps.sort_unstable();
        steps.dedup_by_key(|(step, _)| *step);
        steps
    }

    fn relatives(&self, entity: DeclId) -> Rc<Relatives> {
        let mut known = self.relatives.borrow_mut();
        Rc::clone(known.entry(entity).or_insert_with(|| Rc::new(self.compute_relatives(entity))))
    }

    fn compute_relatives(&self, entity: DeclId) -> Relatives {
        let model = self.model;
        let ancestors = model.ancestors(entity).iter().enumerate();
        let mut found: Relatives =
            ancestors.map(|(position, &it)| (model.identity(it), Cast::Up(position))).collect();

        // Find the subtypes breadth first, so that each has its least depth.
        let mut descendants = vec![(entity, 0)];
        let mut next = 0;
        while let Some(&(parent, depth)) = descendants.get(next) {
            next += 1;
            for &subtype in self.subtypes.get(&model.identity(parent)).into_iter().flatten() {
                if let Entry::Vacant(entry) = found.entry(model.identity(subtype)) {
                    entry.insert(Cast::Down(depth + 1));
                    descendants.push((subtype, depth + 1));
                }
            }
        }

        // A subtype with several supertypes leads across to the others.
        for (subtype, _) in descendants {
            if model.decl(subtype).entity().is_some_and(|it| it.supertypes.len() > 1) {
                for &other in model.ancestors(subtype) {
                    found.entry(model.identity(other)).or_insert(Cast::Across(subtype));
                }
            }
        }
        found
    }

    /// Returns the plainest way for one instance to be on both sides.
    pub fn join(&self, before: Side, after: Side) -> Option<PlanNode> {
        self.join_relatives(before, after)
            .or_else(|| join_by_extension(before, after))
            .or_else(|| join_by_extension(after, before))
            .or_else(|| self.join_siblings(before, after))
    }

    fn join_relatives(&self, before: Side, after: Side) -> Option<PlanNode> {
        let mut best: Option<PlanNode> = None;
        for &from in before.entities.iter().take(MAX_PAIRS / after.entities.len().max(1) + 1) {
            let relatives = self.relatives(from);
            for &to in after.entities {
                let mut cast = self.direct_cast(&relatives, from, to);
                if cast.is_none() && after.entities.len() == 1 {
                    cast = self.cast_around(&relatives, to);
                }

                if let Some(cast) = cast
                    && best.is_none_or(|it| cast < it.cast)
                {
                    best = Some(PlanNode { from, to, cast });
                }
            }
        }
        best
    }

    /// Returns the cast to a relative. `relatives` are those of `from`.
    fn direct_cast(&self, relatives: &Relatives, from: DeclId, to: DeclId) -> Option<Cast> {
        let model = self.model;
        if let Some(&cast) = relatives.get(&model.identity(to)) {
            return Some(cast);
        }
        if model.reaches(self.mim, to) {
            return None;
        }

        // A subtype that the MIM has yet to import is not among the relatives.
        model.ancestors(to).iter().position(|&it| model.is_same_declaration(it, from)).map(Cast::Down)
    }

    fn cast_around(&self, relatives: &Relatives, to: DeclId) -> Option<Cast> {
        for supertype in self.model.supertypes(to) {
            if let Some(&Cast::Across(subtype)) = relatives.get(&self.model.identity(supertype)) {
                return Some(Cast::Around { subtype, supertype });
            }
        }
        None
    }

    fn join_siblings(&self, before: Side, after: Side) -> Option<PlanNode> {
        let model = self.model;
        let &[from] = before.entities else { return None };
        let &[to] = after.entities else { return None };
        let shared = model.supertypes(to).find(|&it| model.supertypes(from).any(|other| other == it))?;
        Some(PlanNode { from, to, cast: Cast::Beside(shared) })
    }
}

/// Joins two sides by giving the extensible select of the one the first entity of the other as a member.
fn join_by_extension(extended: Side, other: Side) -> Option<PlanNode> {
    if other.extensible.is_some() {
        return None;
    }

    let select = extended.extensible?;
    let member = *other.entities.first()?;
    Some(PlanNode { from: member, to: member, cast: Cast::Extend(select) })
}
