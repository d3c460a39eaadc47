//! What all instances of one combination of entities have in common: the places of their values, and their types.

use rustc_hash::{FxHashMap, FxHashSet};

use super::data_type::DataType;
use super::program::Program;
use super::value::Value;
use crate::model::effective::Field;
use crate::model::{AttrId, DeclId, Identity, Model, Target};
use crate::syntax::Sym;
use crate::syntax::ast::AttributeKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LayoutId(pub(super) u32);

/// The first declaration of an attribute, which all its redeclarations share.
pub type Lineage = (Identity, Sym);

pub struct Layout {
    /// The entities whose attributes it has, each after its supertypes. A constructor's result has just one.
    pub parts: Vec<DeclId>,
    /// The stored values. For a single entity and its supertypes, this is the order of an exchange file.
    pub slots: Vec<Slot>,
    /// The parts with all their supertypes.
    pub(super) entities: FxHashSet<Identity>,
    pub(super) by_lineage: FxHashMap<Lineage, Access>,
    pub(super) by_name: FxHashMap<Sym, Lineage>,
    /// What TYPEOF gives.
    pub(super) type_names: Value,
}

pub struct Slot {
    pub field: Field,
    pub lineage: Lineage,
    /// The type of the first declaration, which decides how an exchange file writes the value.
    pub written_type: DataType,
    /// The type of each of the field's narrowest declarations.
    pub types: Vec<DataType>,
    pub is_derived: bool,
    pub is_optional: bool,
}

/// How an attribute gets its value.
#[derive(Clone, Copy)]
pub enum Access {
    Stored(usize),
    Derived(AttrId),
    Inverse(AttrId),
}

impl Layout {
    pub(super) fn new(program: &Program, parts: Vec<DeclId>) -> Layout {
        let model = program.model;
        let entities: Vec<DeclId> = parts.iter().flat_map(|&part| model.ancestors(part)).copied().collect();

        let mut layout = Layout {
            slots: program
                .schema
                .fields_of_parts(&parts)
                .into_iter()
                .map(|field| Slot::new(program, field))
                .collect(),
            entities: entities.iter().map(|&entity| model.identity(entity)).collect(),
            by_lineage: FxHashMap::default(),
            by_name: FxHashMap::default(),
            type_names: program.type_names(&entities, &[]),
            parts,
        };
        layout.index_attributes(program);
        layout
    }

    /// A subtype comes later, so its redeclaration wins.
    fn index_attributes(&mut self, program: &Program) {
        let model = program.model;
        for (position, slot) in self.slots.iter().enumerate() {
            self.by_lineage.insert(slot.lineage, Access::Stored(position));
        }

        for id in self.parts.iter().flat_map(|&part| model.own_attributes(part)) {
            let attribute = model.attribute(id);
            let lineage = model.attribute_identity(id);
            self.by_name.insert(attribute.name.sym, lineage);
            match attribute.kind {
                AttributeKind::Explicit => {}
                AttributeKind::Derived(_) => _ = self.by_lineage.insert(lineage, Access::Derived(id)),
                AttributeKind::Inverse(_) => _ = self.by_lineage.insert(lineage, Access::Inverse(id)),
            }
        }
    }

    pub fn is_of(&self, entity: Identity) -> bool {
        self.entities.contains(&entity)
    }

    pub fn entities(&self) -> impl Iterator<Item = Identity> {
        self.entities.iter().copied()
    }
}

impl Slot {
    pub fn name<'m>(&self, model: &'m Model) -> &'m str {
        model.name_of(Target::Attribute(self.field.declarations.last().copied().unwrap_or(self.field.origin)))
    }

    fn new(program: &Program, field: Field) -> Slot {
        let model = program.model;
        let type_of = |id: AttrId| DataType::new(model, id.entity, model.attribute(id).ty);
        Slot {
            lineage: model.attribute_identity(field.origin),
            written_type: type_of(field.origin),
            types: field.declarations.iter().map(|&id| type_of(id)).collect(),
            is_derived: field.is_derived(model),
            is_optional: field.is_optional(model),
            field,
        }
    }
}
