//! What a type can lead to in one schema's closure, as a reference path may put it: any select or defined
//! type on the way, and any member at its end. Unlike a rule, a path gets no credit for future extensions.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::model::{DeclId, Identity, Memo, Model, SchemaId, Ty};
use crate::syntax::ast::{DeclKind, SimpleType, Underlying};

/// All that a value of one type can be.
#[derive(Default)]
pub struct Domain {
    /// The entities and types, the nearest first.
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

    /// Returns whether a value of `ty` may be an aggregate.
    pub fn may_be_aggregate(&self, ty: &Ty) -> bool {
        self.aggregates.get_or(ty, || self.model.may_be(self.schema, ty, Ty::is_aggregate))
    }

    fn compute(&self, ty: &Ty) -> Domain {
        let model = self.model;
        let mut domain = Domain::default();
        domain.add(model, ty);

        // The list of named types is also the queue of a breadth-first search.
        let mut next = 0;
        while let Some(&decl) = domain.named.get(next) {
            next += 1;
            match &model.decl(decl).kind {
                DeclKind::Type(Underlying::Concrete(underlying)) => {
                    domain.add(model, &model.written_type(decl, *underlying));
                }
                DeclKind::Type(Underlying::Select(_)) => {
                    for select in model.family(self.schema, decl) {
                        domain.add_members(model, select);
                    }
                }
                DeclKind::Type(Underlying::Enumeration(_)) => domain.enumerations.push(decl),
                _ => {}
            }
        }
        domain
    }

    /// Returns whether a value of `ty` can be of `target`. That may be a type in its domain, an extension of one,
    /// or a subtype or a supertype of one of its entities.
    pub fn admits(&self, ty: &Ty, target: DeclId) -> bool {
        let model = self.model;
        let domain = self.of(ty);
        let is_in_domain = |&decl: &DeclId| domain.contains(model, decl);
        if domain.open || is_in_domain(&target) {
            return true;
        }

        if model.is_entity(target) {
            return model.has_incomplete_ancestry(target)
                || model.ancestors(target).iter().any(is_in_domain)
                || domain.entities(model).any(|member| model.is_a(member, target));
        }

        let is_extension = model.bases(target).iter().any(is_in_domain);
        let mut constructed = domain.named.iter().filter(|&&it| model.decl(it).constructed().is_some());
        if is_extension || constructed.any(|&it| model.is_among(target, &model.bases(it))) {
            return true;
        }

        // A subtype may have redeclared the attribute as a type built on this one, or as a narrower select.
        let inner = self.of(&Ty::Named(target));
        if model.decl(target).select().is_none() && inner.named.iter().any(is_in_domain) {
            return true;
        }
        let mut members = inner.entities(model).peekable();
        members.peek().is_some() && members.all(|member| self.admits(ty, member))
    }
}

impl Domain {
    pub fn contains(&self, model: &Model, decl: DeclId) -> bool {
        self.set.contains(&model.identity(decl))
    }

    /// Returns its entities, the nearest first.
    pub fn entities(&self, model: &Model) -> impl Iterator<Item = DeclId> {
        self.named.iter().copied().filter(move |&it| model.is_entity(it))
    }

    /// Returns the outermost of its selects that can be extended.
    pub fn extensible(&self, model: &Model) -> Option<DeclId> {
        self.named.iter().copied().find(|&it| model.decl(it).select().is_some_and(|it| it.extensible))
    }

    fn add_members(&mut self, model: &Model, select: DeclId) {
        self.open |= model.is_incomplete(select);

        let home = model.home(select);
        if model.schema(home).outline {
            self.outline.get_or_insert(home);
        }

        for member in model.own_members(select) {
            self.add(model, &member.map_or(Ty::Unknown, Ty::Named));
        }
    }

    fn add(&mut self, model: &Model, ty: &Ty) {
        match ty {
            Ty::Unknown | Ty::Generic | Ty::GenericEntity => self.open = true,
            Ty::Simple(simple) => self.simple.push(*simple),
            Ty::Named(decl) => {
                if self.set.insert(model.identity(*decl)) {
                    self.named.push(*decl);
                }
            }
            Ty::Aggregate(_, element) => self.add(model, element),
            Ty::Either(types) => {
                for ty in types.iter() {
                    self.add(model, ty);
                }
            }
        }
    }
}
