//! Finds the MIM elements that an ARM entity maps to, from the tables of all modules.
//!
//! If the clause of `Part` says `aimelt: product`, its element is `product`.
//! If it says `/SUPERTYPE(Product)/`, it has
//! the elements of `Product`. Without any clause, the elements are a guess: see [`Source`].

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{Clause, Domains, Mappings, Module, PathNode, Reading, ResolvedTerm, walk};
use crate::model::effective::Membership;
use crate::model::{DeclId, Level, Memo, Model, SchemaId, Ty, add};

/// Published tables follow two or three templates and supertypes to an element.
const MAX_DEPTH: usize = 64;

/// What one ARM entity maps to.
#[derive(Default)]
pub struct MimElements {
    /// An instance is of at least one of these.
    pub decls: Vec<DeclId>,
    pub source: Source,
}

impl MimElements {
    fn extend(&mut self, decls: &[DeclId]) {
        add(&mut self.decls, decls.iter().copied());
    }
}

/// Where the elements are known from. The surest source comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    #[default]
    Table,
    /// No table has them, but the module's MIM declares an entity of the same name. Of published
    /// modules that do, over 99% map to it.
    SameName,
    /// They are the elements of the entity's supertypes, if it has any.
    Supertypes,
}

/// The MIM elements of ARM entities as one module sees them. Each answer is computed once.
pub struct MimElementIndex<'a> {
    model: &'a Model,
    mappings: &'a Mappings,
    module: &'a Module,
    modules: Memo<SchemaId, Option<Rc<Module>>>,
    elements: Memo<DeclId, Rc<MimElements>>,
    memberships: Memo<SchemaId, Rc<Membership>>,
    with_subtypes: Memo<DeclId, Rc<[DeclId]>>,
    /// The entities whose elements are being computed, the outermost first.
    in_progress: RefCell<Vec<DeclId>>,
    met_cycle: Cell<bool>,
}

impl<'a> MimElementIndex<'a> {
    pub fn new(model: &'a Model, mappings: &'a Mappings, module: &'a Module) -> MimElementIndex<'a> {
        MimElementIndex {
            model,
            mappings,
            module,
            modules: Memo::default(),
            elements: Memo::default(),
            memberships: Memo::default(),
            with_subtypes: Memo::default(),
            in_progress: RefCell::default(),
            met_cycle: Cell::new(false),
        }
    }

    /// Returns whether a cycle of templates was met. Then an answer may depend on which entity was asked for first.
    pub fn depends_on_order(&self) -> bool {
        self.met_cycle.get()
    }

    /// Returns the module of an ARM. The last good state of a malformed table does not count, because findings
    /// must not depend on earlier edits.
    pub fn module_of(&self, arm: SchemaId) -> Option<Rc<Module>> {
        self.modules.get_or(&arm, || {
            if self.module.arm == Some(arm) {
                return Some(Rc::new(self.module.clone()));
            }
            self.mappings.module_of(self.model, arm).filter(|it| !it.is_stale(self.model)).map(Rc::new)
        })
    }

    /// Returns the elements of an entity, by the table of its own module and by the table of this one.
    pub fn of(&self, entity: DeclId) -> Rc<MimElements> {
        if self.in_progress.borrow().contains(&entity) || self.in_progress.borrow().len() > MAX_DEPTH {
            self.met_cycle.set(true);
            return Rc::default();
        }

        self.elements.get_or(&entity, || {
            self.in_progress.borrow_mut().push(entity);
            let elements = self.compute(entity);
            self.in_progress.borrow_mut().pop();
            Rc::new(elements)
        })
    }

    /// Returns whether a table gives the elements of an entity, so that they are no guess.
    pub fn is_from_table(&self, entity: DeclId) -> bool {
        self.of(entity).source == Source::Table
    }

    /// From now on, takes `clause` as the one that maps `entity`.
    pub fn assume(&self, entity: DeclId, clause: &Clause) {
        let mut elements = MimElements::default();
        self.add_clause(self.module, clause, &mut elements);

        self.elements.forget(&entity);
        self.elements.get_or(&entity, || Rc::new(elements));
    }

    fn compute(&self, entity: DeclId) -> MimElements {
        let model = self.model;
        let mut elements = MimElements::default();
        let home = self.module_of(model.home(entity)).filter(|it| it.file != self.module.file);
        for module in home.as_deref().into_iter().chain([self.module]) {
            for mapping in module.entries(model, entity) {
                self.add_clause(module, &mapping.clause, &mut elements);
            }
        }
        if !elements.decls.is_empty() {
            return elements;
        }

        if let Some(element) = self.mim_entity_with_same_name(entity) {
            return MimElements { decls: vec![element], source: Source::SameName };
        }

        elements.source = Source::Supertypes;
        for supertype in model.supertypes(entity) {
            elements.extend(&self.of(supertype).decls);
        }
        elements
    }

    fn mim_entity_with_same_name(&self, entity: DeclId) -> Option<DeclId> {
        let model = self.model;
        let mim = model.mim_of(model.home(entity))?;
        model.own_declaration(mim, model.decl(entity).name.sym).filter(|&it| model.is_entity(it))
    }

    /// Adds what the `aimelt` of a clause names, or else where its path starts.
    fn add_clause(&self, module: &Module, whole: &Clause, elements: &mut MimElements) {
        let Some(mim) = module.mim else { return };
        let mim = Domains::new(self.model, mim);

        for clause in whole.with_alternatives() {
            if let Some(element) = clause.named_element() {
                for term in walk(module, &mim, element, Reading::Elements).nodes.values() {
                    self.add_term(term, elements);
                }
            } else if let Some(path) = &clause.path
                && whole.named_element().is_none()
            {
                for route in walk(module, &mim, path, Reading::Path).routes.main {
                    elements.extend(&mim.narrowest_types(route.start()));
                }
            }
        }
    }

    fn add_term(&self, term: &ResolvedTerm, elements: &mut MimElements) {
        elements.extend(term.head.as_slice());

        // An entity that maps to an attribute stands for its value.
        if let Ty::Named(value) = term.ty {
            elements.extend(&[value]);
        }

        if let Some(template) = term.template {
            let other = self.of(template.entity);
            elements.extend(&other.decls);
            elements.source = elements.source.max(other.source);
        }
    }

    /// Returns whether the effective schema of a MIM has any of these declarations.
    pub fn interfaces(&self, mim: SchemaId, decls: &[DeclId]) -> bool {
        let membership = self.memberships.get_or(&mim, || Rc::new(Membership::new(mim)));
        membership.has_any(self.model, decls)
    }

    /// Returns whether a node may be the element of an entity that no table maps. All that is known of such an
    /// element is that the MIM of the entity's module interfaces it.
    pub fn may_be_of_module(&self, node: &PathNode, entity: DeclId) -> bool {
        let model = self.model;
        let Some(mim) = model.mim_of(model.home(entity)) else { return true };
        if !model.closure_is_complete(mim) || model.closure(mim).iter().any(|&it| model.schema(it).outline) {
            return true;
        }

        let entities = node.types.iter().filter(|&&it| model.is_entity(it));
        let supertypes: Vec<DeclId> = entities.flat_map(|&it| model.ancestors(it)).copied().collect();
        supertypes.is_empty() || self.interfaces(mim, &supertypes)
    }

    /// Returns what any imported module maps the entity or one of its subtypes to. This reads many tables.
    pub fn with_subtypes(&self, entity: DeclId) -> Rc<[DeclId]> {
        self.with_subtypes.get_or(&entity, || self.compute_with_subtypes(entity))
    }

    fn compute_with_subtypes(&self, entity: DeclId) -> Rc<[DeclId]> {
        let model = self.model;
        let mut elements = MimElements::default();
        for &arm in self.module.arm.iter().flat_map(|&arm| model.closure(arm)) {
            if model.level(arm) == Some(Level::Mim) || !model.reaches(arm, entity) {
                continue;
            }

            let Some(module) = self.module_of(arm) else { continue };
            for mapping in module.table.entities.iter().filter(|it| !it.clause.is_empty()) {
                if module.entity(model, mapping).is_some_and(|it| model.is_a(it, entity)) {
                    self.add_clause(&module, &mapping.clause, &mut elements);
                }
            }
        }
        elements.decls.into()
    }
}
