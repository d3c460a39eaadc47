//! The attributes of instances, who uses an instance, and the instances that algorithms build.

use std::sync::Arc;

use super::code::{AttributeName, Meaning};
use super::evaluator::{Evaluator, Frame, Outcome, Question, StopCause};
use super::layout::{Access, Layout, LayoutId, Lineage};
use super::population::Use;
use super::value::{Aggregate, Built, Data, Value};
use crate::model::{AttrId, DeclId, Identity};
use crate::syntax::ast::{AttributeKind, ExprId, ExprKind, TypeKind};

impl Layout {
    /// Where the name was not resolved to one of this layout's attributes, as on a GENERIC value, its spelling counts.
    pub(super) fn access(&self, name: &AttributeName) -> Option<Access> {
        let resolved = name.lineages.iter().find_map(|lineage| self.by_lineage.get(lineage));
        resolved.or_else(|| self.by_lineage.get(self.by_name.get(&name.name)?)).copied()
    }
}

impl<'a> Evaluator<'a> {
    pub fn layout_of(&self, value: &Value) -> Option<&'a Layout> {
        match &value.data {
            &Data::Instance(position) => Some(self.program.layout(self.population.get(position).layout)),
            Data::Built(built) => Some(self.program.layout(built.layout)),
            _ => None,
        }
    }

    pub(super) fn stored_values<'v>(&self, value: &'v Value) -> &'v [Value]
    where
        'a: 'v,
    {
        match &value.data {
            &Data::Instance(position) => &self.population.get(position).values,
            Data::Built(built) => &built.values,
            _ => &[],
        }
    }

    /// Returns `?` for a value that has no such attribute (12.7.3).
    pub(super) fn attribute(&mut self, instance: &Value, name: &AttributeName) -> Outcome {
        let access = self.layout_of(instance).and_then(|layout| layout.access(name));
        self.read(instance, access)
    }

    /// Returns the value that an instance has for an attribute, or for its redeclaration.
    pub fn attribute_of(&mut self, instance: &Value, attribute: AttrId) -> Outcome {
        let lineage = self.program.model.attribute_identity(attribute);
        let access = self.layout_of(instance).and_then(|layout| layout.by_lineage.get(&lineage).copied());
        self.read(instance, access)
    }

    fn read(&mut self, instance: &Value, access: Option<Access>) -> Outcome {
        match access {
            None => Ok(Value::INDETERMINATE),
            Some(Access::Stored(slot)) => Ok(self.stored_values(instance)[slot].clone()),
            Some(Access::Derived(attribute)) => self.derived(instance, attribute),
            Some(Access::Inverse(attribute)) => Ok(self.inverse(instance, attribute)),
        }
    }

    fn derived(&mut self, instance: &Value, attribute: AttrId) -> Outcome {
        let AttributeKind::Derived(expr) = self.program.model.attribute(attribute).kind else {
            return Ok(Value::INDETERMINATE);
        };

        let mut frame = self.frame(attribute.entity, instance.clone());
        let question = match instance.data {
            Data::Instance(position) => Some(Question::Derived(position, attribute)),
            _ => None,
        };
        let place = frame.code.piece[expr].span;
        self.remembering(question, frame.code.id, place, |evaluator| {
            let value = evaluator.evaluate(&mut frame, expr)?;
            evaluator.converted(&mut frame, value, evaluator.program.attribute_type(attribute))
        })
    }

    fn inverse(&self, instance: &Value, attribute: AttrId) -> Value {
        let model = self.program.model;
        let users = match instance.data {
            Data::Instance(position) => self.inverse_users(position, attribute),
            _ => Vec::new(),
        };

        match &model.piece(model.piece_of(attribute.entity))[model.attribute(attribute).ty].kind {
            TypeKind::Aggregation(it) => {
                Aggregate::new(it.kind, users.into_iter().map(Value::instance).collect()).into()
            }
            _ => users.first().map_or(Value::INDETERMINATE, |&user| Value::instance(user)),
        }
    }

    /// Returns the instances that an inverse attribute counts. Only a BAG has one user several times.
    pub fn inverse_users(&self, position: u32, inverse: AttrId) -> Vec<u32> {
        let code = self.program.code(self.program.model.piece_of(inverse.entity));
        let Some(Some(role)) = code.inverse_roles.get(inverse.index as usize) else { return Vec::new() };
        let mut users: Vec<u32> = self.users_in_role(position, role.entity, role.attribute).collect();
        if !role.is_bag {
            users.dedup();
        }
        users
    }

    pub(super) fn users_in_role(
        &self,
        position: u32,
        entity: Identity,
        attribute: Lineage,
    ) -> impl Iterator<Item = u32> {
        let is_in_role = move |found: &&Use| {
            let layout = self.program.layout(self.population.get(found.user).layout);
            layout.slots[found.slot as usize].lineage == attribute && layout.is_of(entity)
        };
        self.population.uses_of(position).iter().filter(is_in_role).map(|found| found.user)
    }

    /// A constructor takes the entity's own explicit attributes (9.2.6). Some schemas give the inherited ones too.
    pub(super) fn construct(
        &mut self,
        frame: &mut Frame<'a>,
        call: ExprId,
        entity: DeclId,
        arguments: Vec<Value>,
    ) -> Outcome {
        let mut layout = self.partial_layout(vec![entity]);
        if self.program.layout(layout).slots.len() != arguments.len() {
            layout = self.program.layout_of_instance(&[entity]);
        }
        let slots = &self.program.layout(layout).slots;
        if slots.len() != arguments.len() {
            return Err(frame.stop_at(StopCause::WrongArgumentCount, call));
        }

        let mut values = Vec::with_capacity(slots.len());
        for (argument, slot) in arguments.into_iter().zip(slots) {
            values.push(self.converted(frame, argument, &slot.written_type)?);
        }
        Ok(Data::Built(Arc::new(Built { layout, values })).into())
    }

    /// Evaluates `left || right` (12.10).
    pub(super) fn combine(&mut self, frame: &mut Frame<'a>, operands: [ExprId; 2]) -> Outcome {
        let mut parts = Vec::new();
        let mut given: Vec<(Lineage, Value)> = Vec::new();
        for operand in operands {
            let value = self.evaluate(frame, operand)?;
            if value.is_indeterminate() {
                return Ok(value);
            }
            let layout =
                self.layout_of(&value).ok_or_else(|| frame.stop_at(StopCause::WrongOperand, operand))?;

            // `x\e` gives only the part of `x` that `e` declares.
            let bare = frame.code.piece.without_parentheses(operand);
            let own_parts = match (&frame.code.piece[bare].kind, &frame.code.meanings[bare.0 as usize]) {
                (ExprKind::Group(..), Meaning::Declaration(entity)) => std::slice::from_ref(entity),
                _ => &layout.parts,
            };
            parts.extend(own_parts);

            for (slot, stored) in layout.slots.iter().zip(self.stored_values(&value)) {
                if self.program.model.is_among(slot.field.origin.entity, own_parts) {
                    given.push((slot.lineage, stored.clone()));
                }
            }
        }

        let layout = self.partial_layout(parts);
        let mut values = Vec::new();
        for slot in &self.program.layout(layout).slots {
            let found = given.iter().find(|(lineage, _)| *lineage == slot.lineage);
            values.push(found.map_or(Value::INDETERMINATE, |(_, value)| value.clone()));
        }
        Ok(Data::Built(Arc::new(Built { layout, values })).into())
    }

    fn partial_layout(&mut self, parts: Vec<DeclId>) -> LayoutId {
        *self
            .partial_layouts
            .entry(parts)
            .or_insert_with_key(|parts| self.program.layout_of_partial_value(parts))
    }
}
