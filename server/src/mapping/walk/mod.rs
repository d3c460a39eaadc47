//! Walks a reference path over the MIM's import closure, keeping where it stands at each step.

mod claims;
mod route;
mod terms;
mod values;

use std::collections::BTreeMap;
use std::ops::Range;

pub use route::{Route, Routes, Station};
use rustc_hash::FxHashSet;

use super::domain::Domains;
use super::path::{self, Group, Item, Operator, TemplateKind, Term, Token};
use super::{Fault, FaultKind, Mention, Module, Text};
use crate::model::{AttrId, DeclId, Model, Target, Ty};
use crate::syntax::Span;

/// Spans count in the file.
#[derive(Default)]
pub struct Walk {
    pub mentions: Vec<Mention>,
    pub steps: Vec<Step>,
    pub faults: Vec<Fault>,
    /// The terms outside constraints, in order: the way itself.
    pub way: Vec<Node>,
    /// Every term and template, by its offset in the text.
    pub nodes: BTreeMap<usize, Node>,
    /// Empty after a fault of notation.
    pub routes: Routes,
    /// Where it stands in the end, and for a path that was cut at the cursor the operator that awaits its target.
    pub end: State,
}

/// An operator between two terms, or a term and a value.
#[derive(Clone, Debug)]
pub struct Step {
    pub operator: Operator,
    pub span: Span,
    pub left: Node,
    pub right: Option<Node>,
}

/// A term, resolved.
#[derive(Clone, Debug)]
pub struct Node {
    /// `None` if it is unknown, or stands for a template.
    pub head: Option<DeclId>,
    pub attribute: Attribute,
    pub template: Option<Template>,
    /// What it leads to: the attribute's type, or else the head.
    pub ty: Ty,
    pub span: Span,
    /// Whether a `<-` led to it.
    arrived_backwards: bool,
    /// The span of the head alone.
    pub head_span: Span,
}

impl Node {
    fn unknown(span: Span) -> Node {
        let (attribute, ty) = (Attribute::Absent, Ty::Unknown);
        Node { head: None, attribute, template: None, ty, span, head_span: span, arrived_backwards: false }
    }

    pub fn is_known(&self) -> bool {
        (self.head.is_some() || self.template.is_some()) && self.attribute != Attribute::Unknown
    }

    /// Whether the path stands at its head, and not at its attribute's value.
    fn is_at_head(&self) -> bool {
        !self.attribute.is_written() || self.arrived_backwards
    }
}

/// `/SUBTYPE(Entity)/`: wherever the mapping of an ARM entity leads.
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

#[derive(Clone, Debug, Default)]
pub struct State {
    /// What the next term may start from. Empty at the start, when anything may.
    pub standing: Vec<Node>,
    /// The terms that an operator here would follow: one, or one from each alternative.
    pub last: Vec<Node>,
    pub pending: Vec<Pending>,
}

impl State {
    /// Each place once, or every level of nesting would double them.
    fn stand_also_at(&mut self, nodes: &[Node]) {
        let key = |node: &Node| (node.span, node.arrived_backwards);
        let mut seen: FxHashSet<(Span, bool)> = self.standing.iter().map(key).collect();
        self.standing.extend(nodes.iter().filter(|node| seen.insert(key(node))).cloned());
    }
}

#[derive(Clone, Debug)]
pub struct Pending {
    pub operator: Operator,
    span: Span,
    pub left: Node,
}

/// Keeps a path of thousands of alternatives from taking quadratic time.
const MAX_ALTERNATIVES: usize = 64;

pub(super) struct Walker<'a> {
    model: &'a Model,
    module: &'a Module,
    mim: &'a Domains<'a>,
    text: &'a Text,
    /// False for a list of MIM elements, and after a fault of notation.
    connects: bool,
    in_constraint: usize,
    /// Where the text was cut for a completion.
    cut: Option<usize>,
    out: Walk,
}

#[derive(Clone, Copy)]
pub enum Reading<'a> {
    Path,
    /// A `refpath_extend`, with the path that it continues if that is at hand.
    After(Option<&'a Walk>),
    /// Names that need not connect.
    Elements,
    /// A path up to this offset in its value.
    Until(usize),
}

pub fn walk(module: &Module, mim: &Domains, text: &Text, reading: Reading) -> Walk {
    let cut = if let Reading::Until(offset) = reading { Some(offset) } else { None };
    let tokens = path::tokens(&text.value[..cut.unwrap_or(text.value.len())]);
    let parsed = path::parse(&tokens);
    let connects = matches!(reading, Reading::Path | Reading::After(_)) && parsed.error.is_none();
    let mut walker =
        Walker { model: mim.model, module, mim, text, connects, in_constraint: 0, cut, out: Walk::default() };
    let (start, routes) = match reading {
        Reading::After(base) => continuing(base, Span::empty(text.span.start)),
        _ => (State::default(), vec![Route::default()]),
    };
    let end = walker.sequence(&parsed.items, start, true);
    if connects {
        walker.out.routes = route::trace(mim, &walker.out.nodes, &parsed.items, routes);
        walker.out.routes.repeats = tokens.iter().any(|token| token.kind == path::Kind::Star);
    }
    match (parsed.error, end.pending.first()) {
        (Some((range, message)), _) => walker.fault(FaultKind::Notation, walker.span(range), message),
        (None, Some(pending)) => walker.dangling(pending),
        (None, None) => {}
    }
    let mut walk = walker.out;
    walk.faults.sort_by_key(|fault| fault.span);
    walk.faults.dedup_by_key(|fault| fault.span);
    // A name that is wrong is usually repeated on the next line, for one cause.
    let mut seen = FxHashSet::default();
    walk.faults.retain(|fault| fault.kind == FaultKind::UnknownName || seen.insert(fault.message.clone()));
    walk
}

/// Where `base` ends, as if all of it stood at `here`: it lies in another file.
fn continuing(base: Option<&Walk>, here: Span) -> (State, Vec<Route>) {
    let Some(base) = base else {
        let unknown = Route::from(Station { unknown: true, ..Station::default() });
        return (State { last: vec![Node::unknown(here)], ..State::default() }, vec![unknown]);
    };
    let moved =
        |nodes: &[Node]| nodes.iter().map(|it| Node { span: here, head_span: here, ..it.clone() }).collect();
    let state =
        State { standing: moved(&base.end.standing), last: moved(&base.end.last), pending: Vec::new() };
    (state, base.routes.main.iter().map(|route| route.moved(here)).collect())
}

impl Walker<'_> {
    fn span(&self, range: Range<usize>) -> Span {
        self.text.locate(range)
    }

    fn fault(&mut self, kind: FaultKind, span: Span, message: String) {
        self.out.faults.push(Fault::new(kind, span, message));
    }

    fn mention(&mut self, token: &Token, target: Target) {
        self.out.mentions.push(Mention { span: self.span(token.range()), target });
    }

    fn dangling(&mut self, pending: &Pending) {
        self.fault(
            FaultKind::Notation,
            pending.span,
            format!("expected a target after `{}`", pending.operator),
        );
    }

    /// `at_end` says that no item of the path comes after these.
    fn sequence(&mut self, items: &[Item], mut state: State, at_end: bool) -> State {
        // A constraint between an operator and its target may be about either side, so it waits.
        let mut waiting: Vec<(&Group, State)> = Vec::new();
        let mut rest = items;
        for run in runs(items) {
            rest = &rest[run.len()..];
            let is_last = at_end && rest.is_empty();
            match &run[0] {
                Item::Operator(operator, token) => self.operator(*operator, token, &mut state),
                Item::Term(term) => self.term(term, rest, &mut state),
                Item::Value(value) => self.value(value, &mut state),
                Item::Template { kind, opener, entity } => {
                    let node = self.template(*kind, opener, entity);
                    self.out.nodes.insert(opener.start, node.clone());
                    state = State { standing: vec![node.clone()], last: vec![node], pending: Vec::new() };
                }
                Item::Group(group) if group.is_constraint() => {
                    waiting.extend(
                        groups(run).map(|group| (group, State { pending: Vec::new(), ..state.clone() })),
                    );
                }
                Item::Group(_) => state = self.alternatives(run, state, is_last),
            }
            // `a.x -> {t.name = 'n'}` at the very end names its target only in the constraint.
            if is_last && self.cut.is_none() && !state.pending.is_empty() && !waiting.is_empty() {
                state.pending.retain(|pending| pending.operator != Operator::RefersTo);
            }
            if state.pending.is_empty() || rest.is_empty() {
                self.constraints(std::mem::take(&mut waiting), &state, rest, is_last);
            }
        }
        if at_end && !matches!(items.last(), Some(Item::Group(group)) if self.is_unclosed(group)) {
            self.out.end = state.clone();
        }
        state
    }

    /// Whether the cut for a completion falls inside `group`.
    fn is_unclosed(&self, group: &Group) -> bool {
        self.cut.is_some_and(|cut| {
            let depth = |depth: isize, token: &Token| match token.kind {
                path::Kind::Open => depth + 1,
                path::Kind::Close => depth - 1,
                _ => depth,
            };
            path::tokens(&self.text.value[group.opener.start..cut]).iter().fold(0, depth) > 0
        })
    }

    fn constraints(&mut self, waiting: Vec<(&Group, State)>, now: &State, rest: &[Item], at_end: bool) {
        for (group, mut start) in waiting {
            start.stand_also_at(&now.standing);
            // One may also come before the term that it is about.
            if let (Some(Item::Term(next)), false) = (rest.first(), start.standing.is_empty()) {
                start.standing.push(self.peek(next));
            }
            self.in_constraint += 1;
            let end = self.sequence(&group.items, start, at_end);
            self.in_constraint -= 1;
            if let (Some(pending), true) = (end.pending.first(), self.connects) {
                self.dangling(pending);
            }
        }
    }

    /// `( ) ( )` and `[ ] [ ]`: each starts where the path stood, or goes on from one before it.
    fn alternatives(&mut self, run: &[Item], before: State, at_end: bool) -> State {
        let mut after = State::default();
        for group in groups(run) {
            let mut start = before.clone();
            if !start.standing.is_empty() {
                start.stand_also_at(&after.standing);
            }
            let end = self.sequence(&group.items, start, at_end);
            after.standing.extend(end.standing);
            after.last.extend(end.last);
            after.pending.extend(end.pending);
            for nodes in [&mut after.standing, &mut after.last] {
                nodes.drain(..nodes.len().saturating_sub(MAX_ALTERNATIVES));
            }
            after.pending.truncate(MAX_ALTERNATIVES);
        }
        // Required parts and repetitions may leave the path where it was.
        after.standing.extend(before.standing.into_iter().take(MAX_ALTERNATIVES));
        after
    }

    fn operator(&mut self, operator: Operator, token: &Token, state: &mut State) {
        let span = self.span(token.range());
        match (state.pending.first().cloned(), state.last.is_empty()) {
            (Some(pending), _) => self.dangling(&pending),
            (None, true) => {
                self.fault(FaultKind::Notation, span, format!("expected a name before `{operator}`"))
            }
            (None, false) => {}
        }
        state.pending =
            state.last.iter().map(|left| Pending { operator, span, left: left.clone() }).collect();
    }

    fn term(&mut self, term: &Term, rest: &[Item], state: &mut State) {
        if self.bare_value(term, state) {
            return;
        }
        let node = Node {
            arrived_backwards: state.pending.iter().any(|it| it.operator == Operator::ReferredBy),
            ..self.node(term)
        };
        self.out.nodes.insert(term.head.start, node.clone());
        if self.in_constraint == 0 {
            self.out.way.push(node.clone());
        }
        let pending = std::mem::take(&mut state.pending);
        if pending.is_empty() {
            self.connect(&node, rest, &state.standing);
        }
        let passed = match pending.first() {
            None => self.subtypes_passed(&node, &state.standing),
            Some(up) if up.operator == Operator::SubtypeOf && up.left.is_at_head() => {
                self.subtypes_passed(&up.left, &state.standing)
            }
            Some(_) => Vec::new(),
        };
        let faults = self.out.faults.len();
        let mut standing = vec![node.clone()];
        for Pending { operator, span, left } in pending {
            let step = Step { operator, span, left, right: Some(node.clone()) };
            self.claim(&step);
            // `s = t` is also written on the way up from t, and `a.x = b.y` leaves the path at a.
            if operator.relates_selects() || operator.compares() {
                standing.push(step.left.clone());
            }
            self.out.steps.push(step);
        }
        standing.extend(passed);
        // After a wrong step nobody knows where the path stands.
        if self.out.faults.len() > faults {
            standing.clear();
        }
        (state.standing, state.last) = (standing, vec![node]);
    }

    /// Going up to one supertype leaves an instance what it was, and so of its other supertypes too.
    fn subtypes_passed(&self, reached: &Node, standing: &[Node]) -> Vec<Node> {
        let is_below = |node: &&Node| {
            node.is_at_head() && node.head.zip(reached.head).is_some_and(|(a, b)| self.model.is_a(a, b))
        };
        standing.iter().filter(is_below).take(MAX_ALTERNATIVES).cloned().collect()
    }
}

/// Each item alone, but neighbouring groups in the same brackets together.
fn runs<'i, 'a>(items: &'i [Item<'a>]) -> impl Iterator<Item = &'i [Item<'a>]> {
    items
        .chunk_by(|a, b| matches!((a, b), (Item::Group(a), Item::Group(b)) if a.opener.text == b.opener.text))
}

fn groups<'i, 'a>(run: &'i [Item<'a>]) -> impl Iterator<Item = &'i Group<'a>> {
    run.iter().filter_map(|item| if let Item::Group(group) = item { Some(group) } else { None })
}
