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
    OneOf(usize),
    Subtypes,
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

#[derive(Debug, Default)]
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
