//! What the walk makes of a path: its terms with their declarations, and the operators between them.

use rustc_hash::FxHashSet;

use crate::mapping::path::{Operator, TemplateKind};
use crate::model::{AttrId, DeclId, Ty};
use crate::syntax::Span;

/// An operator between two terms, or between a term and a value.
#[derive(Clone, Debug)]
pub struct Step {
    pub operator: Operator,
    pub span: Span,
    pub left: ResolvedTerm,
    /// This is `None` if the right side is a value.
    pub right: Option<ResolvedTerm>,
}

/// A term whose names are resolved. In `product.name`, the head is `product`.
#[derive(Clone, Debug)]
pub struct ResolvedTerm {
    /// This is `None` if the name is unknown, or if the term is a template.
    pub head: Option<DeclId>,
    pub attribute: Attribute,
    pub template: Option<Template>,
    /// The type of the attribute, or the head if there is no attribute.
    pub ty: Ty,
    pub span: Span,
    /// Whether a `<-` led to this term.
    pub(super) arrived_backwards: bool,
    pub head_span: Span,
}

impl ResolvedTerm {
    pub(super) fn unknown(span: Span) -> ResolvedTerm {
        ResolvedTerm {
            head: None,
            attribute: Attribute::Absent,
            template: None,
            ty: Ty::Unknown,
            span,
            arrived_backwards: false,
            head_span: span,
        }
    }

    /// Returns whether all names in the term are resolved.
    pub fn is_known(&self) -> bool {
        (self.head.is_some() || self.template.is_some()) && self.attribute != Attribute::Unknown
    }

    /// Returns whether the path stands at the head, and not at the value of the attribute.
    pub(super) fn is_at_head(&self) -> bool {
        !self.attribute.is_written() || self.arrived_backwards
    }
}

/// A template such as `/SUBTYPE(Entity)/`. It stands for whatever an ARM entity maps to.
#[derive(Clone, Copy, Debug)]
pub struct Template {
    pub kind: TemplateKind,
    pub entity: DeclId,
}

/// What a term has after its dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    Absent,
    Unknown,
    Known(AttrId),
}

impl Attribute {
    pub fn is_written(self) -> bool {
        self != Attribute::Absent
    }

    pub fn known(self) -> Option<AttrId> {
        if let Attribute::Known(id) = self { Some(id) } else { None }
    }
}

/// Where the walk stands between two items of a path.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// The terms from which the next term may start. If there are none, it may start anywhere.
    pub standing: Vec<ResolvedTerm>,
    /// The left side of an operator that comes next: one term, or one from each alternative.
    pub last: Vec<ResolvedTerm>,
    /// The operator that waits for its right side, once for each left side.
    pub pending: Vec<Pending>,
}

impl State {
    /// Adds terms to `standing`. It skips duplicates, or every level of nesting would double the list.
    pub(super) fn stand_also_at(&mut self, nodes: &[ResolvedTerm]) {
        let key = |node: &ResolvedTerm| (node.span, node.arrived_backwards);
        let mut seen: FxHashSet<_> = self.standing.iter().map(key).collect();
        for node in nodes {
            if seen.insert(key(node)) {
                self.standing.push(node.clone());
            }
        }
    }
}

/// An operator whose right side has not come yet.
#[derive(Clone, Debug)]
pub struct Pending {
    pub operator: Operator,
    pub(super) span: Span,
    pub left: ResolvedTerm,
}
