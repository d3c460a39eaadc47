//! What a diagram shows, before anything has a place. A node is a box, and a link is a line between two boxes.
//! Both are known by their positions in the `Graph`.

use super::caption::Caption;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Entity,
    Defined,
    Select,
    Enumeration,
    Simple,
    Constraint,
    /// An item that is imported with USE.
    Used,
    /// An item that is imported with REFERENCE, or is not found.
    Referenced,
    /// One of the schema's own declarations that lies outside the neighbourhood.
    Elsewhere,
    Schema,
    /// An end of a line that is cut. The number is that of the page with the other end.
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

/// Links of one node that have the same bundle share a trunk, which is a line that leaves the box downward.
/// The link of an attribute has no bundle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bundle {
    /// The members of a select type.
    Members,
    /// The imported schemas of one kind of interface.
    Interfaces(Stroke),
    /// The subtypes in an AND of plain names, by the number of that AND.
    And(usize),
    /// The subtypes in one operand of any other AND. The trunks of its operands branch from one stem.
    AndOperand { and: usize, operand: usize, is_one_of: bool },
    /// The subtypes in a ONEOF, by the number of that ONEOF.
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
    /// The labels above the line, from the top down.
    pub above: Vec<Caption>,
    /// The labels below the line, which are inverse attributes.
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

    /// Tells whether it leads to an imported schema, so that its labels list the imported items.
    pub fn is_interface(&self) -> bool {
        matches!(self.bundle, Some(Bundle::Interfaces(_)))
    }

    pub fn labels(&self) -> impl Iterator<Item = &Caption> {
        self.above.iter().chain(&self.below)
    }
}

impl Graph {
    /// Adds a node, and returns its position.
    pub fn add(&mut self, shape: Shape, caption: Caption) -> usize {
        self.nodes.push(Node { shape, caption, alias: None });
        self.nodes.len() - 1
    }
}
