//! The values that expressions have.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::layout::LayoutId;
use super::program::Named;
use crate::model::{DeclId, Identity};
use crate::syntax::Sym;
use crate::syntax::ast::AggregateKind;

/// In the order of the standard, so that AND is the lesser of two and OR the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Logical {
    False,
    Unknown,
    True,
}

#[derive(Clone, Default)]
pub struct Value {
    pub data: Data,
    /// The defined type that it was given as, which TYPEOF reports.
    pub defined_type: Option<DeclId>,
}

#[derive(Clone, Default)]
pub enum Data {
    /// `?`.
    #[default]
    Indeterminate,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    String(Arc<Text>),
    /// Its bits, as `0`s and `1`s.
    Binary(Arc<Text>),
    Item(Sym),
    /// An instance of the population, by its position there.
    Instance(u32),
    /// An instance that an algorithm has built. It is no part of the population.
    Built(Arc<Built>),
    Aggregate(Arc<Aggregate>),
}

pub struct Text {
    pub text: String,
    /// The type or the role that it names, once a test has asked. So a constant string is looked up only once.
    pub(super) named: OnceLock<Named>,
}

#[derive(Clone)]
pub struct Built {
    pub layout: LayoutId,
    pub values: Vec<Value>,
}

#[derive(Clone)]
pub struct Aggregate {
    /// An initializer such as `[1, 2]` has the kind `Any` until it is given to something.
    pub kind: AggregateKind,
    pub elements: Vec<Value>,
    /// The declared lower bound. For an array, that is the index of the first element.
    pub low: i64,
    /// The declared upper bound, unless it is `?`.
    pub high: Option<i64>,
    /// If this is a result of TYPEOF, the named types in it.
    pub(super) types: Option<Box<FxHashSet<Identity>>>,
}

impl Logical {
    pub fn negated(self) -> Logical {
        match self {
            Logical::False => Logical::True,
            Logical::Unknown => Logical::Unknown,
            Logical::True => Logical::False,
        }
    }
}

impl From<bool> for Logical {
    fn from(holds: bool) -> Logical {
        if holds { Logical::True } else { Logical::False }
    }
}

impl From<Data> for Value {
    fn from(data: Data) -> Value {
        Value { data, defined_type: None }
    }
}

impl From<Logical> for Value {
    fn from(logical: Logical) -> Value {
        Data::Logical(logical).into()
    }
}

impl From<bool> for Value {
    fn from(holds: bool) -> Value {
        Logical::from(holds).into()
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Value {
        Data::Integer(integer).into()
    }
}

impl From<Aggregate> for Value {
    fn from(aggregate: Aggregate) -> Value {
        Data::Aggregate(Arc::new(aggregate)).into()
    }
}

impl Value {
    pub const INDETERMINATE: Value = Value { data: Data::Indeterminate, defined_type: None };

    /// A result outside the range of REAL, such as the root of a negative number, is `?`.
    pub fn real(number: f64) -> Value {
        if number.is_finite() { Data::Real(number).into() } else { Value::INDETERMINATE }
    }

    pub fn string(text: String) -> Value {
        Data::String(Arc::new(Text { text, named: OnceLock::new() })).into()
    }

    pub fn binary(bits: String) -> Value {
        Data::Binary(Arc::new(Text { text: bits, named: OnceLock::new() })).into()
    }

    pub fn instance(position: u32) -> Value {
        Data::Instance(position).into()
    }

    pub fn is_indeterminate(&self) -> bool {
        matches!(self.data, Data::Indeterminate)
    }

    pub fn is_entity(&self) -> bool {
        matches!(self.data, Data::Instance(_) | Data::Built(_))
    }

    pub fn as_number(&self) -> Option<f64> {
        match self.data {
            Data::Integer(integer) => Some(integer as f64),
            Data::Real(real) => Some(real),
            _ => None,
        }
    }

    /// A REAL without a fraction serves as an INTEGER too.
    pub fn as_integer(&self) -> Option<i64> {
        match self.data {
            Data::Integer(integer) => Some(integer),
            Data::Real(real) if real.fract() == 0.0 => Some(real as i64),
            _ => None,
        }
    }

    /// `?` counts as UNKNOWN (12.4).
    pub fn as_logical(&self) -> Option<Logical> {
        match self.data {
            Data::Logical(logical) => Some(logical),
            Data::Indeterminate => Some(Logical::Unknown),
            _ => None,
        }
    }

    pub fn as_aggregate(&self) -> Option<&Aggregate> {
        match &self.data {
            Data::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    /// Calls `visit` with the position of each instance of the population that is in it.
    pub fn each_instance(&self, visit: &mut impl FnMut(u32)) {
        match &self.data {
            Data::Instance(position) => visit(*position),
            Data::Aggregate(aggregate) => {
                aggregate.elements.iter().for_each(|element| element.each_instance(visit))
            }
            _ => {}
        }
    }
}

impl Aggregate {
    /// Returns one without declared bounds.
    pub fn new(kind: AggregateKind, elements: Vec<Value>) -> Aggregate {
        let low = i64::from(kind == AggregateKind::Array);
        Aggregate { kind, elements, low, high: None, types: None }
    }

    pub fn first_index(&self) -> i64 {
        if self.kind == AggregateKind::Array { self.low } else { 1 }
    }

    /// Returns the position in `elements` that an index means, even one past the end.
    pub fn position_of(&self, index: i64) -> Option<usize> {
        usize::try_from(index.checked_sub(self.first_index())?).ok()
    }

    pub fn is_ordered(&self) -> bool {
        matches!(self.kind, AggregateKind::Array | AggregateKind::List)
    }

    /// Gives the elements for a change, after which it is no longer a result of TYPEOF.
    pub(super) fn elements_mut(&mut self) -> &mut Vec<Value> {
        self.types = None;
        &mut self.elements
    }
}
