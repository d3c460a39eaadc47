//! Membership, union, difference, intersection and subsets (12.2.3, 12.6).

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::comparison::{Key, is_same};
use super::evaluator::Evaluator;
use super::program::Named;
use super::value::{Aggregate, Data, Logical, Text, Value};
use crate::syntax::ast::{AggregateKind, Operator};

/// Up to this many comparisons are quicker than a hash table.
const FEW_PAIRS: usize = 200;

pub fn remove_repeats(elements: &mut Vec<Value>) {
    if elements.len() * elements.len() > 2 * FEW_PAIRS {
        let mut seen = FxHashSet::default();
        return elements.retain(|element| seen.insert(Key::of(element)));
    }

    let mut position = 1;
    while position < elements.len() {
        if elements[..position].iter().any(|earlier| is_same(earlier, &elements[position])) {
            elements.remove(position);
        } else {
            position += 1;
        }
    }
}

/// Returns, for each element of `left`, whether `right` has a partner for it. Each partner serves once.
fn find_partners(left: &[Value], right: &[Value]) -> Vec<bool> {
    if left.len() * right.len() <= FEW_PAIRS {
        let mut free: Vec<&Value> = right.iter().collect();
        let mut take = |element: &Value| {
            free.iter().position(|it| is_same(it, element)).map(|it| free.swap_remove(it)).is_some()
        };
        return left.iter().map(&mut take).collect();
    }

    let mut counts: FxHashMap<Key, usize> = FxHashMap::default();
    for element in right {
        *counts.entry(Key::of(element)).or_default() += 1;
    }

    let mut found = Vec::with_capacity(left.len());
    for element in left {
        let count = counts.get_mut(&Key::of(element)).filter(|count| **count > 0);
        found.push(count.is_some());
        if let Some(count) = count {
            *count -= 1;
        }
    }
    found
}

fn selected(elements: &[Value], flags: &[bool], wanted: bool) -> Vec<Value> {
    elements
        .iter()
        .zip(flags)
        .filter(|(_, flag)| **flag == wanted)
        .map(|(element, _)| element.clone())
        .collect()
}

impl Evaluator<'_> {
    /// Evaluates `element IN aggregate`.
    pub(super) fn membership(&mut self, element: &Value, aggregate: &Aggregate) -> Logical {
        if element.is_indeterminate() {
            return Logical::Unknown;
        }
        if self.contains(aggregate, element) {
            return Logical::True;
        }

        self.steps += aggregate.elements.len() as u64 / 32;
        if aggregate.types.is_none() && aggregate.elements.iter().any(Value::is_indeterminate) {
            Logical::Unknown
        } else {
            Logical::False
        }
    }

    fn contains(&mut self, aggregate: &Aggregate, element: &Value) -> bool {
        let (Some(types), Data::String(text)) = (&aggregate.types, &element.data) else {
            return aggregate.elements.iter().any(|other| is_same(other, element));
        };
        if let Named::Type(ty) = self.program.named_by(text) {
            return types.contains(&ty);
        }

        self.note_if_stale(text, aggregate);
        // The names of the built-in types stand last.
        aggregate.elements[types.len()..].iter().any(|other| is_same(other, element))
    }

    /// Notes a string that would be among the type names, if it had another prefix.
    fn note_if_stale(&mut self, text: &Text, type_names: &Aggregate) {
        let Some(stale) = &mut self.stale_strings else { return };
        let Some(dot) = text.text.find('.') else { return };

        let ending = &text.text[dot..];
        let has_ending =
            |name: &Value| matches!(&name.data, Data::String(name) if name.text.ends_with(ending));
        if type_names.elements.iter().any(has_ending) && !stale.contains(&text.text) {
            stale.push(text.text.clone());
        }
    }

    /// Returns, for each element of `left`, whether `right` has it.
    fn partners(&mut self, left: &Aggregate, right: &Aggregate) -> Vec<bool> {
        if right.types.is_some() {
            return left.elements.iter().map(|element| self.contains(right, element)).collect();
        }
        if left.types.is_none() {
            return find_partners(&left.elements, &right.elements);
        }

        // The other side may name a type by any schema that imports it.
        let named_by = |value: &Value| match &value.data {
            Data::String(text) => self.program.named_by(text),
            _ => Named::Nothing,
        };
        let is_partner = |a: &Value, b: &Value| {
            is_same(a, b) || (named_by(a) != Named::Nothing && named_by(a) == named_by(b))
        };
        left.elements.iter().map(|name| right.elements.iter().any(|other| is_partner(name, other))).collect()
    }

    pub(super) fn is_subset(&self, part: &Aggregate, whole: &Aggregate) -> bool {
        let Some(types) = &whole.types else {
            return find_partners(&part.elements, &whole.elements).iter().all(|&found| found);
        };
        part.elements.iter().all(|element| match &element.data {
            Data::String(text) => match self.program.named_by(text) {
                Named::Type(ty) => types.contains(&ty),
                _ => whole.elements.iter().any(|other| is_same(other, element)),
            },
            _ => false,
        })
    }

    /// At least one operand is an aggregate. Returns `None` if the operator does not take such operands.
    pub(super) fn aggregate_operation(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        if operator == Operator::Plus {
            return Some(union(left, right).into());
        }

        let left = left.as_aggregate()?;
        let result = match (operator, right.as_aggregate()) {
            (Operator::Times, Some(right)) => self.intersection(left, right),
            (Operator::Minus, Some(other)) if !is_element_of(&right, left) => self.difference(left, other),
            (Operator::Minus, _) => {
                self.difference(left, &Aggregate::new(AggregateKind::Any, vec![right.clone()]))
            }
            _ => return None,
        };
        Some(result.into())
    }

    /// The result is a bag only if both are (12.6.2).
    fn intersection(&mut self, left: &Aggregate, right: &Aggregate) -> Aggregate {
        let (candidates, other) = if left.types.is_some() { (right, left) } else { (left, right) };
        let mut elements = selected(&candidates.elements, &self.partners(candidates, other), true);

        if left.kind != AggregateKind::Set && right.kind != AggregateKind::Set {
            return Aggregate::new(AggregateKind::Bag, elements);
        }
        remove_repeats(&mut elements);
        Aggregate::new(AggregateKind::Set, elements)
    }

    fn difference(&mut self, left: &Aggregate, right: &Aggregate) -> Aggregate {
        Aggregate::new(left.kind, selected(&left.elements, &self.partners(left, right), false))
    }
}

/// In `list_of_lists + list`, the right operand is one more element.
fn is_element_of(candidate: &Value, aggregate: &Aggregate) -> bool {
    let depth = |mut value: &Value| {
        let mut depth = 0;
        while let Some(inner) = value.as_aggregate() {
            depth += 1;
            let Some(first) = inner.elements.first() else { break };
            value = first;
        }
        depth
    };
    let is_empty = candidate.as_aggregate().is_some_and(|it| it.elements.is_empty());
    !is_empty && aggregate.elements.first().is_some_and(|first| depth(first) == depth(candidate))
}

/// The result has the kind of the left aggregate, or of the right one if the left is an initializer (12.6.3).
fn union(left: Value, right: Value) -> Aggregate {
    let Data::Aggregate(shared) = left.data else {
        let mut result =
            right.as_aggregate().cloned().unwrap_or_else(|| Aggregate::new(AggregateKind::Any, Vec::new()));
        if result.kind != AggregateKind::Set || !result.elements.iter().any(|other| is_same(other, &left)) {
            result.elements_mut().insert(0, left);
        }
        return result;
    };

    let mut result = Arc::unwrap_or_clone(shared);
    result.high = None;
    match right.as_aggregate() {
        Some(other) if !is_element_of(&right, &result) => {
            if result.kind == AggregateKind::Any {
                result.kind = other.kind;
            }
            result.elements_mut().extend_from_slice(&other.elements);
            if result.kind == AggregateKind::Set {
                remove_repeats(&mut result.elements);
            }
        }
        _ if result.kind == AggregateKind::Set
            && result.elements.iter().any(|other| is_same(other, &right)) => {}
        _ => result.elements_mut().push(right),
    }
    result
}
