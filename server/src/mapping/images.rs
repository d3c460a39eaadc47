//! What an ARM entity is in the MIM, by the tables of all modules: its image.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Clause, Domains, Mappings, Module, Reading, Station, walk};
use crate::model::{DeclId, Interfaced, Level, Model, SchemaId, Ty, add};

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
    modules: RefCell<FxHashMap<SchemaId, Option<Rc<Module>>>>,
    own: RefCell<FxHashMap<DeclId, Rc<Image>>>,
    interfaced: RefCell<FxHashMap<SchemaId, Interfaced>>,
    wider: RefCell<FxHashMap<DeclId, Rc<[DeclId]>>>,
}

impl<'a> Images<'a> {
    pub fn new(model: &'a Model, mappings: &'a Mappings, module: &'a Module) -> Images<'a> {
        let (modules, own, interfaced, wider) = Default::default();
        Images { model, mappings, module, modules, own, interfaced, wider }
    }

    /// The table of an ARM. The last good state of a malformed one does not count: findings have no history.
    pub fn module_of(&self, arm: SchemaId) -> Option<Rc<Module>> {
        let find = || match self.module.arm == Some(arm) {
            true => Some(self.module.clone()),
            false => self.mappings.module_of(self.model, arm).filter(|it| !it.is_stale(self.model)),
        };
        self.modules.borrow_mut().entry(arm).or_insert_with(|| find().map(Rc::new)).clone()
    }

    /// By the table of its own module, and by this one.
    pub fn of(&self, entity: DeclId) -> Rc<Image> {
        self.at_depth(entity, 0)
    }

    /// Takes `clause` for the one that maps an entity.
    pub fn assume(&self, entity: DeclId, clause: &Clause) {
        let mut image = Image::default();
        self.add(self.module, clause, 0, &mut image);
        self.own.borrow_mut().insert(entity, Rc::new(image));
    }

    fn at_depth(&self, entity: DeclId, depth: usize) -> Rc<Image> {
        if let Some(known) = self.own.borrow().get(&entity) {
            return Rc::clone(known);
        }
        // Templates may form a cycle.
        self.own.borrow_mut().insert(entity, Rc::default());
        let (model, mut image) = (self.model, Image::default());
        let home = self.module_of(model.home(entity)).filter(|it| it.file != self.module.file);
        for module in home.as_deref().into_iter().chain([self.module]).filter(|_| depth < MAX_DEPTH) {
            for mapping in module.entries(model, entity) {
                self.add(module, &mapping.clause, depth, &mut image);
            }
        }
        if image.elements.is_empty() {
            image = Image { elements: self.namesake(entity).into_iter().collect(), source: Source::Namesake };
        }
        if image.elements.is_empty() {
            image.source = Source::Supertypes;
            for supertype in model.supertypes(entity).filter(|_| depth < MAX_DEPTH) {
                image.extend(&self.at_depth(supertype, depth + 1).elements);
            }
        }
        let image = Rc::new(image);
        self.own.borrow_mut().insert(entity, Rc::clone(&image));
        image
    }

    fn namesake(&self, entity: DeclId) -> Option<DeclId> {
        let model = self.model;
        let own = model.own_named(model.mim_of(model.home(entity))?, model.decl(entity).name.sym);
        own.filter(|&it| model.is_entity(it))
    }

    /// What `aimelt` names, or else where the path starts.
    fn add(&self, module: &Module, whole: &Clause, depth: usize, image: &mut Image) {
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
                        if let Some(other) = node.template.map(|it| self.at_depth(it.entity, depth + 1)) {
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

    /// Whether a MIM interfaces any of these, by name or implicitly.
    pub fn interfaces(&self, mim: SchemaId, decls: &[DeclId]) -> bool {
        let (model, mut all) = (self.model, self.interfaced.borrow_mut());
        decls.iter().any(|&it| model.visible(mim, model.decl(it).name.sym).is_some())
            || all.entry(mim).or_insert_with(|| model.interfaced(mim)).has_any(model, decls.iter().copied())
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
        if let Some(known) = self.wider.borrow().get(&entity) {
            return Rc::clone(known);
        }
        let (model, mut image) = (self.model, Image::default());
        let arms = self.module.arm.iter().flat_map(|&arm| model.closure(arm)).copied();
        let adds = |&arm: &SchemaId| model.level(arm) != Some(Level::Mim) && model.reaches(arm, entity);
        for module in arms.filter(adds).filter_map(|arm| self.module_of(arm)) {
            for mapping in module.table.entities.iter().filter(|it| !it.clause.is_empty()) {
                if module.entity(model, mapping).is_some_and(|it| model.is_a(it, entity)) {
                    self.add(&module, &mapping.clause, 0, &mut image);
                }
            }
        }
        Rc::clone(self.wider.borrow_mut().entry(entity).or_insert(image.elements.into()))
    }
}

impl Image {
    fn extend(&mut self, elements: &[DeclId]) {
        add(&mut self.elements, elements.iter().copied());
    }
}
