//! What the entity names of an instance mean together. All instances that have the same names share one [`Shape`].

use super::Validator;
use crate::check::Code;
use crate::eval::LayoutId;
use crate::model::effective::{EffectiveSchema, SupertypeExpression, SupertypeOperator};
use crate::model::{AttrId, DeclId, add};
use crate::syntax::ast::AttributeKind;

pub struct Shape {
    pub layout: LayoutId,
    /// One for each record. It is empty if the instance is broken, or if a name is unknown.
    pub records: Vec<RecordShape>,
    pub fault: Option<ShapeFault>,
    /// The entities that have WHERE rules.
    pub entities_with_rules: Vec<DeclId>,
    pub inverses: Vec<AttrId>,
    /// An entity that keeps the instance from standing alone.
    pub dependent_entity: Option<DeclId>,
}

pub struct RecordShape {
    pub entity: DeclId,
    /// For each parameter, the position of its slot in the layout.
    pub slots: Vec<usize>,
}

pub struct ShapeFault {
    pub code: Code,
    /// The position of the record that it is reported on.
    pub record: usize,
    pub message: String,
}

impl Shape {
    pub fn new(validator: &Validator, names: &[&str], is_complex: bool) -> Shape {
        let schema = &validator.program.schema;

        let mut entities = Vec::new();
        for (record, name) in names.iter().enumerate() {
            let Some(entity) = validator.names.get(name).filter(|&decl| schema.model.is_entity(decl)) else {
                let root = schema.model.schema_name(schema.root);
                let message =
                    format!("the schema `{root}` has no entity `{name}`{}", validator.names.suggestion(name));
                let fault = ShapeFault { code: Code::DataUnknownEntity, record, message };
                return Shape { fault: Some(fault), ..Shape::of_entities(validator, &[], is_complex) };
            };
            entities.push(entity);
        }
        Shape::of_entities(validator, &entities, is_complex)
    }

    fn of_entities(validator: &Validator, entities: &[DeclId], is_complex: bool) -> Shape {
        let schema = &validator.program.schema;
        let model = schema.model;
        let id = validator.program.layout_of_instance(entities);
        let layout = validator.program.layout(id);

        let mut records = Vec::new();
        for &entity in entities {
            let is_written = |&slot: &usize| {
                !is_complex || model.is_same_declaration(layout.slots[slot].field.origin.entity, entity)
            };
            records.push(RecordShape { entity, slots: (0..layout.slots.len()).filter(is_written).collect() });
        }

        let leaves = leaves(schema, &layout.parts);
        let listing_fault = if is_complex { listing_fault(schema, entities, &layout.parts) } else { None };
        let message = listing_fault.or_else(|| combination_fault(schema, &leaves, &layout.parts));

        let attributes = layout.parts.iter().flat_map(|&part| model.own_attributes(part));
        Shape {
            layout: id,
            records,
            fault: message.map(|message| ShapeFault {
                code: Code::DataInvalidCombination,
                record: 0,
                message,
            }),
            entities_with_rules: layout
                .parts
                .iter()
                .copied()
                .filter(|&it| !model.decl(it).rules.is_empty())
                .collect(),
            inverses: attributes
                .filter(|&it| matches!(model.attribute(it).kind, AttributeKind::Inverse(_)))
                .collect(),
            dependent_entity: leaves.into_iter().find(|&leaf| !schema.may_stand_alone(leaf)),
        }
    }

    pub fn is_known(&self) -> bool {
        !self.records.is_empty()
    }
}

/// Returns those of the entities that have no subtype among them.
pub fn leaves(schema: &EffectiveSchema, parts: &[DeclId]) -> Vec<DeclId> {
    let has_subtype =
        |part: DeclId| parts.iter().any(|&other| other != part && schema.model.is_a(other, part));
    parts.iter().copied().filter(|&part| !has_subtype(part)).collect()
}

/// A complex instance lists each of its entities once, the supertypes too.
fn listing_fault(schema: &EffectiveSchema, listed: &[DeclId], parts: &[DeclId]) -> Option<String> {
    for &part in parts {
        let name = schema.model.decl_name(part);
        match listed.iter().filter(|&&entity| schema.model.is_same_declaration(entity, part)).count() {
            0 => {
                return Some(format!(
                    "a complex instance lists all its entities, and the supertype `{name}` is missing"
                ));
            }
            1 => {}
            _ => return Some(format!("`{name}` is listed more than once")),
        }
    }
    None
}

fn combination_fault(schema: &EffectiveSchema, leaves: &[DeclId], parts: &[DeclId]) -> Option<String> {
    let name = |entity: DeclId| schema.model.decl_name(entity);

    let &first = leaves.first()?;
    if let Some(&other) = leaves.iter().find(|&&leaf| schema.graph_number(leaf) != schema.graph_number(first))
    {
        return Some(format!(
            "no instance can be both `{}` and `{}`: no supertype joins them",
            name(first),
            name(other)
        ));
    }
    if schema.allows_instance_of(leaves) {
        return None;
    }

    let reason = parts.iter().find_map(|&part| broken_constraint(schema, part, leaves, parts));
    Some(
        reason.unwrap_or_else(|| {
            "the subtype constraints do not allow this combination of entities".to_owned()
        }),
    )
}

/// Says which of an entity's own constraints on its subtypes an instance breaks.
fn broken_constraint(
    schema: &EffectiveSchema,
    entity: DeclId,
    leaves: &[DeclId],
    parts: &[DeclId],
) -> Option<String> {
    let name = schema.model.decl_name(entity);
    let rules = schema.subtype_rules(entity);
    let listed = |entities: &[DeclId], word: &str| {
        entities.iter().map(|&it| format!("`{}`", schema.model.decl_name(it))).collect::<Vec<_>>().join(word)
    };

    if rules.is_abstract && leaves.contains(&entity) {
        return Some(format!("`{name}` is abstract, so an instance must be of one of its subtypes"));
    }
    if let Some(total) =
        rules.total_overs.iter().find(|total| !total.subtypes.iter().any(|it| parts.contains(it)))
    {
        return Some(format!(
            "by TOTAL_OVER, an instance of `{name}` must also be {}",
            listed(&total.subtypes, " or ")
        ));
    }

    let mut pending: Vec<&SupertypeExpression> = rules.expressions.iter().collect();
    while let Some(expression) = pending.pop() {
        let SupertypeExpression::Combined(operator, operands) = expression else { continue };
        pending.extend(operands);

        let present_in =
            |operand: &SupertypeExpression| operand.entities().into_iter().find(|it| parts.contains(it));
        let mut present = Vec::new();
        add(&mut present, operands.iter().filter_map(present_in));
        if *operator == SupertypeOperator::OneOf && present.len() > 1 {
            return Some(format!("a ONEOF of `{name}` keeps {} apart", listed(&present, " and ")));
        }
        if *operator == SupertypeOperator::And
            && !present.is_empty()
            && let Some(absent) = operands.iter().find(|operand| present_in(operand).is_none())
        {
            let needed = listed(&absent.entities(), " or ");
            return Some(format!(
                "an AND of `{name}` allows {} only together with {needed}",
                listed(&present, " and ")
            ));
        }
    }
    None
}
