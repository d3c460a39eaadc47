//! The MIM as a graph: attributes that can be followed either way, and how one joins the next.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::words::Words;
use crate::mapping::Domains;
use crate::mapping::path::Stride;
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

/// A link and a direction.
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

/// How an instance of one entity is also of another; the plainest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cast {
    /// By so many levels.
    Up(usize),
    Down(usize),
    /// Through a subtype of both.
    Across(DeclId),
    /// Through a subtype of the one that shares a direct supertype with the other, as a complex instance.
    Around {
        subtype: DeclId,
        supertype: DeclId,
    },
    /// Through a direct supertype of both, as a complex instance.
    Beside(DeclId),
    /// Only once this select has it as a member.
    Extend(DeclId),
}

/// One instance on a route: what the step before it leads to, and what the next starts from.
#[derive(Clone, Copy, Debug)]
pub struct Join {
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

type Relatives = FxHashMap<Identity, Cast>;

pub struct Graph<'a> {
    pub model: &'a Model,
    pub mim: SchemaId,
    links: Vec<Link>,
    by_lineage: FxHashMap<(Identity, Sym), usize>,
    departures: FxHashMap<Identity, Vec<Step>>,
    subtypes: FxHashMap<Identity, Vec<DeclId>>,
    relatives: RefCell<FxHashMap<DeclId, Rc<Relatives>>>,
}

impl<'a> Graph<'a> {
    pub fn new(model: &'a Model, mim: &Domains) -> Graph<'a> {
        let (links, by_lineage, departures, subtypes, relatives) = Default::default();
        let mut graph = Graph { model, mim: mim.schema, links, by_lineage, departures, subtypes, relatives };
        for entity in model.entities_in_closure(mim.schema) {
            for supertype in model.supertypes(entity) {
                graph.subtypes.entry(model.identity(supertype)).or_default().push(entity);
            }
            for attribute in
                model.own_attributes(entity).filter(|&it| model.attribute(it).redeclares.is_none())
            {
                graph.add(mim, attribute);
            }
        }
        graph
    }

    fn add(&mut self, mim: &Domains, attribute: AttrId) -> usize {
        let (model, index) = (self.model, self.links.len());
        let known = *self.by_lineage.entry(model.lineage(attribute)).or_insert(index);
        if known != index {
            return known;
        }
        let (ty, is_explicit) = (
            model.attribute_type(attribute),
            matches!(model.attribute(attribute).kind, AttributeKind::Explicit),
        );
        let domain = mim.of(&ty);
        let members: Vec<DeclId> = domain.named.iter().copied().filter(|&it| model.is_entity(it)).collect();
        self.departures.entry(model.identity(attribute.entity)).or_default().push(Step::new(index, false));
        for &member in members.iter().filter(|_| is_explicit) {
            self.departures.entry(model.identity(member)).or_default().push(Step::new(index, true));
        }
        let [name, owner] = [model.attribute(attribute).name, model.decl(attribute.entity).name]
            .map(|it| Words::of(it.sym.as_str()));
        self.links.push(Link {
            attribute,
            ty,
            members,
            extensible: domain.extensible(model),
            is_explicit,
            name,
            owner,
        });
        index
    }

    /// What a stride means in this MIM. Failing that, what it means in `other` becomes a part of the graph.
    pub fn admit(&mut self, mim: &Domains, stride: Stride, other: Option<SchemaId>) -> Option<Step> {
        let model = self.model;
        let entity = self.entity(stride.entity, other)?;
        let attribute = model.origin(*model.find_attribute(entity, stride.attribute).first()?);
        Some(Step::new(self.add(mim, attribute), stride.backwards))
    }

    /// What `name` means in this MIM, or else in another, if this one can import that without a cycle.
    pub fn entity(&self, name: Sym, other: Option<SchemaId>) -> Option<DeclId> {
        let model = self.model;
        let importable = |&it: &DeclId| {
            other.is_some_and(|other| model.reaches(other, it))
                && !model.imports_at_all(model.home(it), self.mim)
                && model.may_advise_import(self.mim, model.home(it))
        };
        let elsewhere = || model.declared_anywhere(name).iter().copied().find(importable);
        model.reachable(self.mim, name).or_else(elsewhere).filter(|&it| model.is_entity(it))
    }

    /// The step for a stride, if it has one.
    pub fn step(&self, stride: Stride) -> Option<Step> {
        let model = self.model;
        let attribute =
            *model.find_attribute(model.reachable(self.mim, stride.entity)?, stride.attribute).first()?;
        Some(Step::new(*self.by_lineage.get(&model.lineage(attribute))?, stride.backwards))
    }

    pub fn link(&self, step: Step) -> &Link {
        &self.links[step.0 as usize / 2]
    }

    pub fn arrival(&self, step: Step) -> Side<'_> {
        let link = self.link(step);
        match step.is_backwards() {
            true => Side { entities: std::slice::from_ref(&link.attribute.entity), extensible: None },
            false => Side { entities: &link.members, extensible: link.extensible },
        }
    }

    pub fn departure(&self, step: Step) -> Side<'_> {
        self.arrival(step.reversed())
    }

    /// The steps that an instance of `entity` can take, in order, each by its plainest cast.
    pub fn steps_from(&self, entity: DeclId) -> Vec<(Step, Cast)> {
        let mut steps = Vec::new();
        for (relative, &cast) in self.relatives(entity).iter() {
            steps.extend(self.departures.get(relative).into_iter().flatten().map(|&step| (step, cast)));
        }
        steps.sort_unstable();
        steps.dedup_by_key(|it| it.0);
        steps
    }

    fn relatives(&self, entity: DeclId) -> Rc<Relatives> {
        let find = || {
            let (model, mut below, mut done) = (self.model, vec![(entity, 0)], 0);
            let ancestors = model.ancestors(entity).iter().enumerate();
            let mut found: Relatives =
                ancestors.map(|(level, &it)| (model.identity(it), Cast::Up(level))).collect();
            while let Some(&(next, level)) = below.get(done) {
                done += 1;
                for &subtype in self.subtypes.get(&model.identity(next)).into_iter().flatten() {
                    found.entry(model.identity(subtype)).or_insert_with(|| {
                        below.push((subtype, level + 1));
                        Cast::Down(level + 1)
                    });
                }
            }
            for &(subtype, _) in
                below.iter().filter(|it| model.decl(it.0).entity().is_some_and(|it| it.supertypes.len() > 1))
            {
                for &other in model.ancestors(subtype) {
                    found.entry(model.identity(other)).or_insert(Cast::Across(subtype));
                }
            }
            Rc::new(found)
        };
        Rc::clone(self.relatives.borrow_mut().entry(entity).or_insert_with(find))
    }

    /// The plainest way for one instance to be on both sides.
    pub fn join(&self, before: Side, after: Side) -> Option<Join> {
        /// Two long selects are compared by their first members only.
        const MAX_PAIRS: usize = 4096;
        let (model, mut best) = (self.model, None::<Join>);
        for &from in before.entities.iter().take(MAX_PAIRS / after.entities.len().max(1) + 1) {
            let relatives = self.relatives(from);
            for &to in after.entities {
                // A subtype that the MIM has yet to import is no known relative.
                let below =
                    || model.ancestors(to).iter().position(|&it| model.same(it, from)).map(Cast::Down);
                let known = relatives.get(&model.identity(to)).copied();
                let around = |supertype: DeclId| match relatives.get(&model.identity(supertype))? {
                    &Cast::Across(subtype) => Some(Cast::Around { subtype, supertype }),
                    _ => None,
                };
                let cast = known.or_else(|| (!model.reaches(self.mim, to)).then(below)?);
                let cast = cast.or_else(|| {
                    model.supertypes(to).take_while(|_| after.entities.len() == 1).find_map(around)
                });
                let better = cast.filter(|&cast| best.is_none_or(|it| cast < it.cast));
                best = better.map(|cast| Join { from, to, cast }).or(best);
            }
        }
        let extended = |select: Option<DeclId>, other: Side| {
            let member = *other.entities.first().filter(|_| other.extensible.is_none())?;
            Some(Join { from: member, to: member, cast: Cast::Extend(select?) })
        };
        let beside = || {
            let (&[from], &[to]) = (before.entities, after.entities) else { return None };
            let shared = model.supertypes(to).find(|&it| model.supertypes(from).any(|other| other == it))?;
            Some(Join { from, to, cast: Cast::Beside(shared) })
        };
        best.or_else(|| extended(before.extensible, after))
            .or_else(|| extended(after.extensible, before))
            .or_else(beside)
    }
}
