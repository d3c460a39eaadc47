//! Compares values (12.2). `=` compares what two instances hold, and `:=:` whether they are one instance.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::data_type::Definition;
use super::evaluator::{Evaluator, MAX_DEPTH};
use super::value::{Aggregate, Data, Logical, Value};
use crate::model::DeclId;
use crate::syntax::Sym;
use crate::syntax::ast::{AggregateKind, Operator};

/// The arguments of a call are remembered only if no aggregate among them has more elements.
const SMALL: usize = 8;

/// A value in a form that can be hashed. Two keys are equal if their values are instance equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Indeterminate,
    Logical(Logical),
    Integer(i64),
    /// The bits of a number that has a fraction.
    Real(u64),
    Text(String),
    Item(usize),
    Instance(u32),
    /// The address of a built instance. It holds only as long as that lives.
    Built(usize),
    Elements(Vec<Key>),
    /// A value together with all else that a function can see of it.
    Exact(Option<DeclId>, [i64; 3], Box<Key>),
}

impl Key {
    pub fn of(value: &Value) -> Key {
        match &value.data {
            Data::Indeterminate => Key::Indeterminate,
            &Data::Logical(logical) => Key::Logical(logical),
            &Data::Integer(integer) => Key::Integer(integer),
            &Data::Real(real) if real == (real as i64) as f64 => Key::Integer(real as i64),
            &Data::Real(real) => Key::Real(real.to_bits()),
            Data::String(text) | Data::Binary(text) => Key::Text(text.text.clone()),
            Data::Item(item) => Key::Item(Sym::index(*item)),
            &Data::Instance(position) => Key::Instance(position),
            Data::Built(built) => Key::Built(Arc::as_ptr(built) as usize),
            Data::Aggregate(aggregate) => {
                let mut keys: Vec<Key> = aggregate.elements.iter().map(Key::of).collect();
                if matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag) {
                    keys.sort();
                }
                Key::Elements(keys)
            }
        }
    }

    /// Returns a key that also tells apart two values of different defined types, as a select does.
    pub fn with_type(value: &Value) -> Key {
        match value.defined_type {
            Some(_) => Key::Exact(value.defined_type, [0; 3], Box::new(Key::of(value))),
            None => Key::of(value),
        }
    }

    /// Returns a key that is equal only for values that no function can tell apart, if it is cheap and may be kept.
    pub(super) fn of_small_value(value: &Value) -> Option<Key> {
        let (details, key) = match &value.data {
            Data::Built(_) | Data::Binary(_) => return None,
            Data::Real(real) => ([0; 3], Key::Real(real.to_bits())),
            Data::Aggregate(aggregate) if aggregate.elements.len() > SMALL => return None,
            Data::Aggregate(aggregate) => {
                let elements: Option<Vec<Key>> = aggregate.elements.iter().map(Key::of_small_value).collect();
                (
                    [1 + aggregate.kind as i64, aggregate.low, aggregate.high.unwrap_or(-1)],
                    Key::Elements(elements?),
                )
            }
            _ => ([0; 3], Key::of(value)),
        };
        let is_plain = value.defined_type.is_none() && details == [0; 3];
        Some(if is_plain { key } else { Key::Exact(value.defined_type, details, Box::new(key)) })
    }
}

/// Returns whether two values are instance equal. Neither `?` nor an aggregate that has it equals anything.
pub fn is_same(left: &Value, right: &Value) -> bool {
    match (&left.data, &right.data) {
        (Data::Instance(a), Data::Instance(b)) => a == b,
        (Data::String(a), Data::String(b)) | (Data::Binary(a), Data::Binary(b)) => a.text == b.text,
        (Data::Built(a), Data::Built(b)) => Arc::ptr_eq(a, b),
        (Data::Item(a), Data::Item(b)) => a == b,
        (Data::Logical(a), Data::Logical(b)) => a == b,
        (Data::Integer(a), Data::Integer(b)) => a == b,
        (Data::Aggregate(a), Data::Aggregate(b)) => {
            compare_elements(a, b, &mut |a, b| is_same(a, b).into()) == Logical::True
        }
        _ => left.as_number().is_some() && left.as_number() == right.as_number(),
    }
}

/// Compares the elements in order if one aggregate has an order, and else finds a partner for each.
fn compare_elements(
    left: &Aggregate,
    right: &Aggregate,
    equal: &mut dyn FnMut(&Value, &Value) -> Logical,
) -> Logical {
    if left.elements.len() != right.elements.len() {
        return Logical::False;
    }

    let mut result = Logical::True;
    let has_order =
        |aggregate: &Aggregate| !matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag);
    if has_order(left) && has_order(right) {
        for (a, b) in left.elements.iter().zip(&right.elements) {
            result = result.min(equal(a, b));
            if result == Logical::False {
                break;
            }
        }
        return result;
    }

    let mut partners: Vec<&Value> = right.elements.iter().rev().collect();
    for element in &left.elements {
        let same = partners.iter().rposition(|partner| is_same(element, partner));
        match same.or_else(|| partners.iter().rposition(|partner| equal(element, partner) == Logical::True)) {
            Some(position) => _ = partners.remove(position),
            None if partners.iter().any(|partner| equal(element, partner) == Logical::Unknown) => {
                result = Logical::Unknown
            }
            None => return Logical::False,
        }
    }
    result
}

/// The pairs of instances that are being compared. Meeting one again ends a cycle.
type Visited = FxHashSet<(Key, Key)>;

impl Evaluator<'_> {
    pub(super) fn compare(&self, operator: Operator, left: &Value, right: &Value) -> Logical {
        if left.is_indeterminate() || right.is_indeterminate() {
            return Logical::Unknown;
        }

        match (operator, &left.data, &right.data) {
            (Operator::Equal, ..) => self.equal(left, right),
            (Operator::NotEqual, ..) => self.equal(left, right).negated(),
            (Operator::Same, ..) => is_same(left, right).into(),
            (Operator::NotSame, ..) => (!is_same(left, right)).into(),
            (Operator::LessOrEqual, Data::Aggregate(a), Data::Aggregate(b)) => self.is_subset(a, b).into(),
            (Operator::GreaterOrEqual, Data::Aggregate(a), Data::Aggregate(b)) => self.is_subset(b, a).into(),
            _ => match (operator, self.order(left, right)) {
                (_, None) => Logical::Unknown,
                (Operator::Less, Some(order)) => order.is_lt().into(),
                (Operator::LessOrEqual, Some(order)) => order.is_le().into(),
                (Operator::Greater, Some(order)) => order.is_gt().into(),
                (_, Some(order)) => order.is_ge().into(),
            },
        }
    }

    pub(super) fn equal(&self, left: &Value, right: &Value) -> Logical {
        self.equal_within(left, right, &mut Visited::default(), 0)
    }

    fn equal_within(&self, left: &Value, right: &Value, visited: &mut Visited, depth: u32) -> Logical {
        if left.is_indeterminate() || right.is_indeterminate() || depth == MAX_DEPTH {
            return Logical::Unknown;
        }

        match (&left.data, &right.data) {
            (Data::Aggregate(a), Data::Aggregate(b)) => {
                compare_elements(a, b, &mut |a, b| self.equal_within(a, b, visited, depth + 1))
            }
            _ if is_same(left, right) => Logical::True,
            _ if left.is_entity() && right.is_entity() => self.equal_instances(left, right, visited, depth),
            _ => Logical::False,
        }
    }

    /// Two instances are value equal if they are of the same entities, and have equal values (12.2.1.7).
    fn equal_instances(&self, left: &Value, right: &Value, visited: &mut Visited, depth: u32) -> Logical {
        let (Some(a), Some(b)) = (self.layout_of(left), self.layout_of(right)) else { return Logical::False };
        if !std::ptr::eq(a, b) && a.entities != b.entities {
            return Logical::False;
        }
        let pair = (Key::of(left), Key::of(right));
        if !visited.insert(pair.clone()) {
            return Logical::True;
        }

        let mut result = Logical::True;
        for (slot, own) in a.slots.iter().zip(self.stored_values(left)) {
            let Some(position) = b.slots.iter().position(|other| other.lineage == slot.lineage) else {
                continue;
            };
            let other = &self.stored_values(right)[position];

            // An optional attribute that both lack is no difference.
            let both_lack_it = own.is_indeterminate() && other.is_indeterminate();
            if !slot.is_derived && !both_lack_it {
                result = result.min(self.equal_within(own, other, visited, depth + 1));
            }
            if result == Logical::False {
                break;
            }
        }

        if result != Logical::True {
            visited.remove(&pair);
        }
        result
    }

    fn order(&self, left: &Value, right: &Value) -> Option<Ordering> {
        match (&left.data, &right.data) {
            (Data::Integer(a), Data::Integer(b)) => Some(a.cmp(b)),
            (Data::String(a), Data::String(b)) | (Data::Binary(a), Data::Binary(b)) => {
                Some(a.text.cmp(&b.text))
            }
            (Data::Logical(a), Data::Logical(b)) => Some(a.cmp(b)),
            (Data::Item(a), Data::Item(b)) => {
                let enumeration =
                    self.program.model.with_underlying(left.defined_type.or(right.defined_type)?).last()?;
                let Definition::Enumeration(items) = self.program.definition(enumeration) else {
                    return None;
                };
                Some(items.iter().position(|item| item == a)?.cmp(&items.iter().position(|item| item == b)?))
            }
            _ => left.as_number()?.partial_cmp(&right.as_number()?),
        }
    }
}
