//! The built-in functions (clause 15).

use rustc_hash::FxHashSet;

use super::aggregates::remove_repeats;
use super::comparison::Key;
use super::evaluator::{Evaluator, Frame, Outcome, StopCause};
use super::program::Named;
use super::text;
use super::value::{Aggregate, Data, Logical, Value};
use crate::model::add;
use crate::syntax::ast::{AggregateKind, BuiltIn, ExprId};

impl<'a> Evaluator<'a> {
    pub(super) fn built_in(
        &mut self,
        frame: &mut Frame<'a>,
        call: ExprId,
        function: BuiltIn,
        arguments: &[ExprId],
    ) -> Outcome {
        let takes_two = matches!(
            function,
            BuiltIn::Atan | BuiltIn::Format | BuiltIn::Nvl | BuiltIn::UsedIn | BuiltIn::ValueIn
        );
        match (arguments, takes_two) {
            (&[only], false) => {
                let argument = self.evaluate(frame, only)?;
                if function == BuiltIn::ValueUnique {
                    let size = argument.as_aggregate().map_or(0, |it| it.elements.len());
                    self.count_steps(size, frame, frame.code.piece[call].span)?;
                }
                Ok(self.of_one(function, &argument).unwrap_or_default())
            }
            (&[first, second], true) => {
                let first = self.evaluate(frame, first)?;
                let second = self.evaluate(frame, second)?;
                Ok(self.of_two(function, first, second).unwrap_or_default())
            }
            _ => Err(frame.stop_at(StopCause::WrongArgumentCount, call)),
        }
    }

    /// Returns `None` for an argument that is `?` or of another type, for which the result is `?`.
    fn of_one(&mut self, function: BuiltIn, argument: &Value) -> Option<Value> {
        Some(match (function, &argument.data) {
            (BuiltIn::Exists, _) => (!argument.is_indeterminate()).into(),
            (BuiltIn::TypeOf, _) => self.type_of(argument),
            (BuiltIn::RolesOf, _) => self.roles_of(argument)?,
            (BuiltIn::Odd, _) => {
                argument.as_integer().map_or(Logical::Unknown, |it| (it % 2 != 0).into()).into()
            }
            (BuiltIn::ValueUnique, Data::Aggregate(aggregate)) => {
                self.are_all_different(&aggregate.elements).into()
            }
            (BuiltIn::ValueUnique, _) => Logical::Unknown.into(),
            (BuiltIn::Length, Data::String(string)) => (string.text.chars().count() as i64).into(),
            (BuiltIn::BLength, Data::Binary(bits)) => (bits.text.len() as i64).into(),
            (BuiltIn::Value, Data::String(string)) => text::number(&string.text)?,
            (BuiltIn::Abs, &Data::Integer(integer)) => integer.checked_abs()?.into(),
            (_, Data::Aggregate(aggregate)) => size_or_bound(function, aggregate)?.into(),
            _ => Value::real(mathematical(function, argument.as_number()?)?),
        })
    }

    fn of_two(&mut self, function: BuiltIn, first: Value, second: Value) -> Option<Value> {
        Some(match (function, &second.data) {
            (BuiltIn::Nvl, _) if first.is_indeterminate() => second,
            (BuiltIn::Nvl, _) => first,
            (BuiltIn::UsedIn, _) => self.used_in(&first, &second),
            // The quotient is infinite for a zero divisor, which gives the right angle.
            (BuiltIn::Atan, _) => Value::real((first.as_number()? / second.as_number()?).atan()),
            (BuiltIn::Format, Data::String(format)) => Value::string(text::format(&first, &format.text)?),
            (BuiltIn::ValueIn, _) => match first.as_aggregate() {
                Some(all) if !second.is_indeterminate() => all
                    .elements
                    .iter()
                    .map(|it| self.equal(it, &second))
                    .max()
                    .unwrap_or(Logical::False)
                    .into(),
                _ => Logical::Unknown.into(),
            },
            _ => return None,
        })
    }

    /// TYPEOF of `?` is empty (15.25).
    pub(super) fn type_of(&mut self, value: &Value) -> Value {
        if let Some(layout) = self.layout_of(value) {
            return layout.type_names.clone();
        }

        let built_in: &'static [&'static str] = match &value.data {
            Data::Integer(_) => &["INTEGER", "REAL", "NUMBER"],
            Data::Real(_) => &["REAL", "NUMBER"],
            Data::Logical(Logical::Unknown) => &["LOGICAL"],
            Data::Logical(_) => &["BOOLEAN", "LOGICAL"],
            Data::String(_) => &["STRING"],
            Data::Binary(_) => &["BINARY"],
            Data::Aggregate(aggregate) => match aggregate.kind {
                AggregateKind::Array => &["ARRAY"],
                AggregateKind::Bag => &["BAG"],
                AggregateKind::Set => &["SET", "BAG"],
                AggregateKind::List | AggregateKind::Any => &["LIST"],
            },
            _ => &[],
        };

        let program = self.program;
        let names = self.type_names.entry((value.defined_type, built_in)).or_insert_with(|| {
            let named: Vec<_> =
                value.defined_type.into_iter().flat_map(|ty| program.model.with_underlying(ty)).collect();
            program.type_names(&named, built_in)
        });
        names.clone()
    }

    /// The result is empty for `?` and for a role that names nothing. An empty role means any (15.26).
    fn used_in(&mut self, instance: &Value, role: &Value) -> Value {
        let mut users = Vec::new();
        if let (&Data::Instance(position), Data::String(role)) = (&instance.data, &role.data) {
            let uses = self.population.uses_of(position);
            self.steps += 1 + uses.len() as u64 / 8;

            match self.program.named_by(role) {
                _ if role.text.is_empty() => {
                    users.extend(uses.iter().map(|found| Value::instance(found.user)))
                }
                Named::Role { entity, attribute } => {
                    users.extend(self.users_in_role(position, entity, attribute).map(Value::instance))
                }
                _ => self.note_if_stale_role(position, &role.text),
            }
        }
        Aggregate::new(AggregateKind::Bag, users).into()
    }

    /// Notes a role in which the instance is used, if it had another prefix.
    fn note_if_stale_role(&mut self, position: u32, role: &str) {
        if self.stale_strings.is_none() {
            return;
        }

        let ending = role[role.find('.').unwrap_or(0)..].to_ascii_uppercase();
        let is_played = self.role_names(position).iter().any(|played| played.ends_with(&ending));
        if let Some(stale) = &mut self.stale_strings
            && is_played
        {
            add(stale, [role.to_owned()]);
        }
    }

    fn roles_of(&self, instance: &Value) -> Option<Value> {
        let mut roles = match instance.data {
            Data::Instance(position) => self.role_names(position).into_iter().map(Value::string).collect(),
            Data::Built(_) => Vec::new(),
            _ => return None,
        };
        remove_repeats(&mut roles);
        Some(Aggregate::new(AggregateKind::Set, roles).into())
    }

    /// A role has the entity that first declares the attribute (15.20).
    fn role_names(&self, position: u32) -> Vec<String> {
        let mut attributes = Vec::new();
        for found in self.population.uses_of(position) {
            let layout = self.program.layout(self.population.get(found.user).layout);
            add(&mut attributes, [layout.slots[found.slot as usize].field.origin]);
        }

        let name = |id| self.program.model.attribute(id).name.sym.as_str().to_ascii_uppercase();
        attributes
            .into_iter()
            .map(|id| format!("{}.{}", self.program.qualified_name(id.entity), name(id)))
            .collect()
    }

    fn are_all_different(&self, elements: &[Value]) -> Logical {
        let is_simple =
            |value: &Value| !value.is_entity() && !value.is_indeterminate() && value.as_aggregate().is_none();
        if elements.iter().all(is_simple) {
            let mut seen = FxHashSet::default();
            return elements.iter().all(|element| seen.insert(Key::of(element))).into();
        }

        let mut result = Logical::True;
        for (position, element) in elements.iter().enumerate() {
            for earlier in &elements[..position] {
                result = result.min(self.equal(earlier, element).negated());
            }
        }
        result
    }
}

fn size_or_bound(function: BuiltIn, aggregate: &Aggregate) -> Option<i64> {
    let size = aggregate.elements.len() as i64;
    let last_index = aggregate.first_index().checked_add(size - 1)?;
    match function {
        BuiltIn::SizeOf => Some(size),
        BuiltIn::LoIndex => Some(aggregate.first_index()),
        BuiltIn::HiIndex => Some(last_index),
        BuiltIn::LoBound => Some(aggregate.low),
        BuiltIn::HiBound if aggregate.kind == AggregateKind::Array => Some(last_index),
        BuiltIn::HiBound => aggregate.high,
        _ => None,
    }
}

fn mathematical(function: BuiltIn, number: f64) -> Option<f64> {
    Some(match function {
        BuiltIn::Abs => number.abs(),
        BuiltIn::Acos => number.acos(),
        BuiltIn::Asin => number.asin(),
        BuiltIn::Cos => number.cos(),
        BuiltIn::Exp => number.exp(),
        BuiltIn::Log => number.ln(),
        BuiltIn::Log2 => number.log2(),
        BuiltIn::Log10 => number.log10(),
        BuiltIn::Sin => number.sin(),
        BuiltIn::Sqrt => number.sqrt(),
        BuiltIn::Tan => number.tan(),
        _ => return None,
    })
}
