//! The types of attributes and variables, with their names resolved.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, Extent, Identity, Model};
use crate::syntax::Sym;
use crate::syntax::ast::{AggregateKind, DeclKind, ExprId, SimpleType, TypeId, TypeKind, Underlying};

pub enum DataType {
    Simple {
        simple: SimpleType,
        width: Bound,
        is_fixed: bool,
    },
    /// An entity or a defined type. See [`super::Program::definition`].
    Named(DeclId),
    Aggregate(Box<AggregateType>),
    /// It is GENERIC, or is not found.
    Any,
}

pub struct AggregateType {
    pub kind: AggregateKind,
    pub low: Bound,
    pub high: Bound,
    pub has_optional_elements: bool,
    pub has_unique_elements: bool,
    pub element: DataType,
}

#[derive(Clone, Copy)]
pub enum Bound {
    Known(i64),
    /// It is `?`, or is not written.
    Open,
    /// It depends on a parameter or an attribute of the declaration.
    Computed(DeclId, ExprId),
}

/// What the name of an entity or a type stands for.
pub enum Definition {
    Entity,
    Concrete(DataType),
    Enumeration(Vec<Sym>),
    Select(Select),
}

#[derive(Default)]
pub struct Select {
    /// Its own members, some of which may be selects.
    pub members: Vec<DeclId>,
    /// The entities and the other types that it has at any depth.
    pub leaves: FxHashSet<Identity>,
    /// The leaves that are no entities, by their names in upper case.
    pub named_leaves: FxHashMap<String, DeclId>,
    /// Whether a select inside it has domain rules.
    pub has_inner_rules: bool,
}

impl DataType {
    pub fn new(model: &Model, context: DeclId, id: TypeId) -> DataType {
        let written = &model.piece(model.piece_of(context))[id];
        match &written.kind {
            &TypeKind::Simple(simple, width) => DataType::Simple {
                simple,
                width: Bound::new(model, context, width),
                is_fixed: written.is_fixed,
            },
            TypeKind::Named(name) => match model.lookup_type(context, name.sym) {
                Some(decl) if !model.chain(decl).cyclic || model.is_entity(decl) => DataType::Named(decl),
                _ => DataType::Any,
            },
            TypeKind::Aggregation(aggregation) => DataType::Aggregate(Box::new(AggregateType {
                kind: aggregation.kind,
                low: Bound::new(model, context, aggregation.bounds.map(|[low, _]| low)),
                high: Bound::new(model, context, aggregation.bounds.map(|[_, high]| high)),
                has_optional_elements: aggregation.optional,
                has_unique_elements: aggregation.unique || aggregation.kind == AggregateKind::Set,
                element: DataType::new(model, context, aggregation.element),
            })),
            TypeKind::Generic { .. } => DataType::Any,
        }
    }
}

impl Bound {
    fn new(model: &Model, context: DeclId, expr: Option<ExprId>) -> Bound {
        let Some(expr) = expr else { return Bound::Open };
        match model.extent(context, expr) {
            Extent::Known(number) => Bound::Known(number),
            Extent::Unbounded => Bound::Open,
            Extent::Computed => Bound::Computed(context, expr),
        }
    }
}

impl Definition {
    pub fn new(schema: &EffectiveSchema, decl: DeclId) -> Definition {
        let model = schema.model;
        match &model.decl(decl).kind {
            DeclKind::Type(Underlying::Concrete(_)) if model.chain(decl).is_too_long() => {
                Definition::Concrete(DataType::Any)
            }
            &DeclKind::Type(Underlying::Concrete(ty)) => Definition::Concrete(DataType::new(model, decl, ty)),
            DeclKind::Type(Underlying::Enumeration(own)) if !schema.has(decl) => {
                Definition::Enumeration(own.items.iter().map(|name| name.sym).collect())
            }
            DeclKind::Type(Underlying::Enumeration(_)) => {
                Definition::Enumeration(schema.items(decl).iter().map(|item| item.name.sym).collect())
            }
            DeclKind::Type(Underlying::Select(_)) => Definition::Select(Select::new(schema, decl)),
            _ => Definition::Entity,
        }
    }
}

impl Select {
    fn new(schema: &EffectiveSchema, decl: DeclId) -> Select {
        let model = schema.model;
        let mut select = Select { members: schema.members(decl), ..Select::default() };

        for inner in &schema.types_within(decl)[1..] {
            if model.is_select_or_alias(*inner) {
                select.has_inner_rules |= !model.decl(*inner).rules.is_empty();
                continue;
            }
            select.leaves.insert(model.identity(*inner));
            if !model.is_entity(*inner) {
                select.named_leaves.insert(model.decl_name(*inner).to_ascii_uppercase(), *inner);
            }
        }
        select
    }
}
