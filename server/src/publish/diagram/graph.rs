//! What a diagram shows, before anything has a place.

use super::caption::Caption;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Entity,
    Defined,
    Select,
    Enumeration,
    Simple,
    Constraint,
    Used,
    Referenced,
    /// One of the schema's own declarations that lies outside the neighbourhood.
    Elsewhere,
    Schema,
    /// Where a line goes on, on the page of this number; and there, where it comes from.
    PageReference(usize),
    /// A simple type that is left out: its line ends in the circle.
    Omitted,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub shape: Shape,
    pub caption: Caption,
    /// An imported item's name after AS.
    pub alias: Option<Caption>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stroke {
    Solid,
    Dashed,
    Thick,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Circle {
    AtEnd,
    AtStart,
    None,
}

/// Links of one node that have the same bundle share a trunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bundle {
    Members,
    Interfaces(Stroke),
    /// The subtypes in an AND of plain names, by the number of that AND.
    And(usize),
    /// The subtypes in one operand of any other AND. The trunks of its operands branch from one stem.
    AndOperand {
        and: usize,
        operand: usize,
        is_one_of: bool,
    },
    OneOf(usize),
    /// Subtypes without a constraint, or the extensions of a type.
    Subtypes,
}

impl Bundle {
    pub fn is_inheritance(self) -> bool {
        self == Bundle::Subtypes || self.is_constrained()
    }

    /// Tells whether its subtypes are in a ONEOF or an AND, so that they must stay on one trunk.
    pub fn is_constrained(self) -> bool {
        matches!(self, Bundle::And(_) | Bundle::AndOperand { .. } | Bundle::OneOf(_))
    }

    /// Returns the sign at the top of its trunk.
    pub fn mark(self) -> Option<&'static str> {
        match self {
            Bundle::And(_) => Some("&"),
            Bundle::OneOf(_) | Bundle::AndOperand { is_one_of: true, .. } => Some("1"),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub stroke: Stroke,
    pub circle: Circle,
    pub bundle: Option<Bundle>,
    /// Lines of text.
    pub above: Vec<Caption>,
    pub below: Vec<Caption>,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
}

impl Link {
    pub fn new(from: usize, to: usize, stroke: Stroke) -> Link {
        Link { from, to, stroke, circle: Circle::AtEnd, bundle: None, above: Vec::new(), below: Vec::new() }
    }
}

impl Graph {
    pub fn add(&mut self, shape: Shape, caption: Caption) -> usize {
        self.nodes.push(Node { shape, caption, alias: None });
        self.nodes.len() - 1
    }
}
