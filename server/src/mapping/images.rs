//! What an ARM entity is in the MIM, by the tables of all modules: its image.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{Clause, Domains, Mappings, Module, Reading, Station, walk};
use crate::model::effective::Membership;
use crate::model::{DeclId, Level, Memo, Model, SchemaId, Ty, add};

/// Published tables follow two or three templates and supertypes to an element.
const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub struct Image {
    /// An instance is of at least one.
    pub elements: Vec<DeclId>,
    pub source: Source,
}

/// Where elements are known from, the surest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    #[default]
    Table,
    /// No table at hand has them, but the module's MIM declares an entity of the same name. Of published
    /// modules that do, over 99% map to it.
    Namesake,
    /// Nor that: they are those of its supertypes, if any.
    Supertypes,
}

/// The images as one module sees them, each worked out once.
pub struct Images<'a> {
    model: &'a Model,
    mappings: &'a Mappings,
    module: &'a Module,
    modules: Memo<SchemaId, Option<Rc<Module>>>,
    own: Memo<DeclId, Rc<Image>>,
    memberships: Memo<SchemaId, Rc<Membership>>,
    wider: Memo<DeclId, Rc<[DeclId]>>,
    /// The entities whose images wait for the one at hand.
    pending: RefCell<Vec<DeclId>>,
    cut_short: Cell<bool>,
}

impl<'a> Images<'a> {
    pub fn new(model: &'a Model, mappings: &'a Mappings, module: &'a Module) -> Images<'a> {
        let (modules, own, memberships, wider, pending, cut_short) = Default::default();
        Images { model, mappings, module, modules, own, memberships, wider, pending, cut_short }
    }

    /// Whether a cycle of templates was met, so that an image may depend on which was asked for first.
    pub fn depend_on_order(&self) -> bool {
        self.cut_short.get()
    }

    /// The table of an ARM. The last good state of a malformed one does not count: findings have no history.
    pub fn module_of(&self, arm: SchemaId) -> Option<Rc<Module>> {
        let find = || match self.module.arm == Some(arm) {
            true => Some(self.module.clone()),
            false => self.mappings.module_of(self.model, arm).filter(|it| !it.is_stale(self.model)),
        };
        self.modules.get_or(&arm, || find().map(Rc::new))
    }

    /// By the table of its own module, and by this one.
    pub fn of(&self, entity: DeclId) -> Rc<Image> {
        if self.pending.borrow().contains(&entity) || self.pending.borrow().len() > MAX_DEPTH {
            self.cut_short.set(true);
            return Rc::default();
        }
        self.own.get_or(&entity, || {
            self.pending.borrow_mut().push(entity);
            let image = self.work_out(entity);
            self.pending.borrow_mut().pop();
            Rc::new(image)
        })
    }

    /// Takes `clause` for the one that maps an entity.
    pub fn assume(&self, entity: DeclId, clause: &Clause) {
        let mut image = Image::default();
        self.add(self.module, clause, &mut image);
        self.own.forget(&entity);
        self.own.get_or(&entity, || Rc::new(image));
    }

    fn work_out(&self, entity: DeclId) -> Image {
        let (model, mut image) = (self.model, Image::default());
        let home = self.module_of(model.home(entity)).filter(|it| it.file != self.module.file);
        for module in home.as_deref().into_iter().chain([self.module]) {
            for mapping in module.entries(model, entity) {
                self.add(module, &mapping.clause, &mut image);
            }
        }
        if image.elements.is_empty() {
            image = Image { elements: self.namesake(entity).into_iter().collect(), source: Source::Namesake };
        }
        if image.elements.is_empty() {
            image.source = Source::Supertypes;
            for supertype in model.supertypes(entity) {
                image.extend(&self.of(supertype).elements);
            }
        }
        image
    }

    fn namesake(&self, entity: DeclId) -> Option<DeclId> {
        let model = self.model;
        let own = model.own_named(model.mim_of(model.home(entity))?, model.decl(entity).name.sym);
        own.filter(|&it| model.is_entity(it))
    }

    /// What `aimelt` names, or else where the path starts.
    fn add(&self, module: &Module, whole: &Clause, image: &mut Image) {
        let Some(mim) = module.mim.map(|mim| Domains::new(self.model, mim)) else { return };
        for clause in whole.with_alternatives() {
            match (clause.named_element(), &clause.path) {
                (Some(element), _) => {
                    for node in walk(module, &mim, element, Reading::Elements).nodes.into_values() {
                        image.extend(node.head.as_slice());
                        // An entity that maps to an attribute stands for its value.
                        if let Ty::Named(value) = node.ty {
                            image.extend(&[value]);
                        }
                        if let Some(other) = node.template.map(|it| self.of(it.entity)) {
                            image.extend(&other.elements);
                            image.source = image.source.max(other.source);
                        }
                    }
                }
                (None, Some(path)) if whole.named_element().is_none() => {
                    let routes = walk(module, &mim, path, Reading::Path).routes.main;
                    routes.iter().for_each(|route| image.extend(&mim.narrowest(route.start())));
                }
                _ => {}
            }
        }
    }

    /// Returns whether the effective schema of a MIM has any of these declarations.
    pub fn interfaces(&self, mim: SchemaId, decls: &[DeclId]) -> bool {
        let membership = self.memberships.get_or(&mim, || Rc::new(Membership::new(mim)));
        membership.has_any(self.model, decls)
    }

    /// Without a table, this much is known of an entity's element: its module's MIM interfaces it.
    pub fn may_be_of_module(&self, station: &Station, entity: DeclId) -> bool {
        let model = self.model;
        let is_whole = |&mim: &SchemaId| {
            model.closure_is_complete(mim) && model.closure(mim).iter().all(|&it| !model.schema(it).outline)
        };
        let Some(mim) = model.mim_of(model.home(entity)).filter(is_whole) else { return true };
        let entities = station.types.iter().filter(|&&it| model.is_entity(it));
        let supertypes: Vec<DeclId> = entities.flat_map(|&it| model.ancestors(it)).copied().collect();
        supertypes.is_empty() || self.interfaces(mim, &supertypes)
    }

    /// Also what the imported modules add to its mapping, and what they map its subtypes to.
    pub fn wider(&self, entity: DeclId) -> Rc<[DeclId]> {
        self.wider.get_or(&entity, || self.widen(entity))
    }

    fn widen(&self, entity: DeclId) -> Rc<[DeclId]> {
        let (model, mut image) = (self.model, Image::default());
        let arms = self.module.arm.iter().flat_map(|&arm| model.closure(arm)).copied();
        let adds = |&arm: &SchemaId| model.level(arm) != Some(Level::Mim) && model.reaches(arm, entity);
        for module in arms.filter(adds).filter_map(|arm| self.module_of(arm)) {
            for mapping in module.table.entities.iter().filter(|it| !it.clause.is_empty()) {
                if module.entity(model, mapping).is_some_and(|it| model.is_a(it, entity)) {
                    self.add(&module, &mapping.clause, &mut image);
                }
            }
        }
        image.elements.into()
    }
}

impl Image {
    fn extend(&mut self, elements: &[DeclId]) {
        add(&mut self.elements, elements.iter().copied());
    }
}
