//! What a type can lead to in one schema's closure, as a reference path may put it: any select or defined
//! type on the way, and any member at its end. Unlike a rule, a path gets no credit for future extensions.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::model::{DeclId, Identity, Memo, Model, SchemaId, Ty};
use crate::syntax::ast::{DeclKind, SimpleType, Underlying};

#[derive(Default)]
pub struct Domain {
    /// Nearest first.
    pub named: Vec<DeclId>,
    set: FxHashSet<Identity>,
    /// The enumeration types among them.
    pub enumerations: Vec<DeclId>,
    pub simple: Vec<SimpleType>,
    /// Whether it may hold anything: it is generic, or part of it is unknown for a reported cause.
    pub open: bool,
    /// An outline whose select may have left members out.
    pub outline: Option<SchemaId>,
}

/// The domains of one schema, each computed once.
pub struct Domains<'a> {
    pub model: &'a Model,
    pub schema: SchemaId,
    known: Memo<Ty, Rc<Domain>>,
    aggregates: Memo<Ty, bool>,
}

impl<'a> Domains<'a> {
    pub fn new(model: &'a Model, schema: SchemaId) -> Domains<'a> {
        Domains { model, schema, known: Memo::default(), aggregates: Memo::default() }
    }

    pub fn of(&self, ty: &Ty) -> Rc<Domain> {
        self.known.get_or(ty, || Rc::new(self.compute(ty)))
    }

    /// Whether a value of `ty` may be an aggregate.
    pub fn may_be_aggregate(&self, ty: &Ty) -> bool {
        self.aggregates.get_or(ty, || self.model.may_be(self.schema, ty, Ty::is_aggregate))
    }

    fn compute(&self, ty: &Ty) -> Domain {
        let (model, mut domain, mut done) = (self.model, Domain::default(), 0);
        domain.add(model, ty);
        while let Some(&decl) = domain.named.get(done) {
            done += 1;
            match &model.decl(decl).kind {
                DeclKind::Type(Underlying::Concrete(underlying)) => {
                    domain.add(model, &model.written_type(decl, *underlying))
                }
                DeclKind::Type(Underlying::Select(_)) => {
                    for part in model.family(self.schema, decl) {
                        domain.open |= model.is_incomplete(part);
                        domain.outline =
                            domain.outline.or(Some(model.home(part)).filter(|&it| model.schema(it).outline));
                        model
                            .own_members(part)
                            .for_each(|member| domain.add(model, &member.map_or(Ty::Unknown, Ty::Named)));
                    }
                }
                DeclKind::Type(Underlying::Enumeration(_)) => domain.enumerations.push(decl),
                _ => {}
            }
        }
        domain
    }

    /// Whether a value of `ty` can be of `target`: a type in its domain, an extension of one, or a subtype
    /// or a supertype of one of its entities.
    pub fn admits(&self, ty: &Ty, target: DeclId) -> bool {
        let (model, domain) = (self.model, self.of(ty));
        if domain.open || domain.contains(model, target) {
            return true;
        }
        if model.is_entity(target) {
            let narrows =
                model.is_open(target) || model.ancestors(target).iter().any(|&it| domain.contains(model, it));
            return narrows
                || domain.named.iter().any(|&member| model.is_entity(member) && model.is_a(member, target));
        }
        let bases = model.bases(target);
        let extended = |it: &DeclId| {
            model.decl(*it).constructed().is_some() && model.is_among(target, &model.bases(*it))
        };
        // A subtype may have redeclared the attribute as a narrower select, or as a type built on this one.
        let inner = self.of(&Ty::Named(target));
        let entities = || inner.named.iter().filter(|&&it| model.is_entity(it));
        bases.iter().any(|&base| domain.contains(model, base))
            || domain.named.iter().any(extended)
            || (model.decl(target).select().is_none()
                && inner.named.iter().any(|&it| domain.contains(model, it)))
            || (entities().next().is_some() && entities().all(|&entity| self.admits(ty, entity)))
    }
}

impl Domain {
    pub fn contains(&self, model: &Model, decl: DeclId) -> bool {
        self.set.contains(&model.identity(decl))
    }

    /// The outermost of its selects that can be extended.
    pub fn extensible(&self, model: &Model) -> Option<DeclId> {
        self.named.iter().copied().find(|&it| model.decl(it).select().is_some_and(|it| it.extensible))
    }

    fn add(&mut self, model: &Model, ty: &Ty) {
        match ty {
            Ty::Unknown | Ty::Generic | Ty::GenericEntity => self.open = true,
            Ty::Simple(simple) => self.simple.push(*simple),
            Ty::Named(decl) => self.named.extend(self.set.insert(model.identity(*decl)).then_some(*decl)),
            Ty::Aggregate(_, element) => self.add(model, element),
            Ty::Either(types) => types.iter().for_each(|ty| self.add(model, ty)),
        }
    }
}
