//! Checks a reference path against the MIM's import closure, one item after another.
//!
//! ```text
//! product_definition.formation -> product_definition_formation
//! product_definition_formation.of_product -> product
//! ```
//!
//! 1. `terms` resolves the names in `product_definition.formation`. The result is a [`Node`].
//! 2. The operator `->` is [`Pending`] until the next term comes. Together they are a [`Step`].
//! 3. `operators` checks that step: `formation` must be able to refer to a `product_definition_formation`.
//! 4. No operator leads to the first term of the second line, so it must start where the path stands ([`State`]).
//! 5. At the end, `route` lists the instances that the path passes: here three, with two attributes between them.

mod operators;
mod resolved;
mod route;
mod terms;
mod values;

use std::collections::BTreeMap;
use std::ops::Range;

pub use resolved::{Attribute, Pending, ResolvedTerm, State, Step, Template};
pub use route::{PathNode, Route, Routes, TemplateUse};
use rustc_hash::FxHashSet;

use super::domain::Domains;
use super::path::{self, Group, Item, Operator, Term, Token};
use super::{Fault, FaultKind, Mention, Module, Text};
use crate::model::{Model, Target};
use crate::syntax::Span;

/// The result of a walk. Its spans are positions in the mapping file.
#[derive(Default)]
pub struct Walk {
    pub mentions: Vec<Mention>,
    pub steps: Vec<Step>,
    pub faults: Vec<Fault>,
    /// The terms outside constraints, in order.
    pub main_terms: Vec<ResolvedTerm>,
    /// Every term and template, by its offset in the text.
    pub nodes: BTreeMap<usize, ResolvedTerm>,
    /// There are no routes after a fault of notation.
    pub routes: Routes,
    /// The state at the end of the path, or at the cursor if the path was cut there.
    pub end: State,
}

/// Keeps a path of thousands of alternatives from taking quadratic time.
const MAX_ALTERNATIVES: usize = 64;

pub(super) struct Walker<'a> {
    model: &'a Model,
    module: &'a Module,
    mim: &'a Domains<'a>,
    text: &'a Text,
    /// Whether the terms must connect. They need not in a list of MIM elements, or after a fault of notation.
    must_connect: bool,
    /// How many constraints enclose the current item.
    constraint_depth: usize,
    /// Where the text was cut for a completion.
    cut: Option<usize>,
    out: Walk,
}

/// How a text is to be read.
#[derive(Clone, Copy)]
pub enum Reading<'a> {
    Path,
    /// The text is a `refpath_extend`. This holds the path that it continues, if that is known.
    After(Option<&'a Walk>),
    /// The text is a list of names, which need not connect.
    Elements,
    /// The text is a path, and is read only up to this offset in its value.
    Until(usize),
}

/// A constraint that is checked later. Between an operator and its target, it may be about either side.
struct DeferredConstraint<'i, 'a> {
    group: &'i Group<'a>,
    start: State,
}

/// Resolves the names in `text`, and checks its steps.
pub fn walk(module: &Module, mim: &Domains, text: &Text, reading: Reading) -> Walk {
    let cut = if let Reading::Until(offset) = reading { Some(offset) } else { None };
    let tokens = path::tokens(&text.value[..cut.unwrap_or(text.value.len())]);
    let parsed = path::parse(&tokens);

    let must_connect = matches!(reading, Reading::Path | Reading::After(_)) && parsed.error.is_none();
    let out = Walk::default();
    let mut walker =
        Walker { model: mim.model, module, mim, text, must_connect, constraint_depth: 0, cut, out };
    let (start, routes) = match reading {
        Reading::After(base) => start_after(base, Span::empty(text.span.start)),
        _ => (State::default(), vec![Route::default()]),
    };
    let end = walker.walk_items(&parsed.items, start, true);

    if must_connect {
        walker.out.routes = route::trace(mim, &walker.out.nodes, &parsed.items, routes);
        walker.out.routes.repeats = tokens.iter().any(|token| token.kind == path::Kind::Star);
    }

    if let Some((range, message)) = parsed.error {
        walker.report(FaultKind::Notation, walker.span(range), message);
    } else if let Some(pending) = end.pending.first() {
        walker.report_missing_target(pending);
    }

    remove_repeated_faults(&mut walker.out.faults);
    walker.out
}

fn remove_repeated_faults(faults: &mut Vec<Fault>) {
    faults.sort_by_key(|fault| fault.span);
    faults.dedup_by_key(|fault| fault.span);

    // A wrong name is usually repeated on the next line, and would give the same message again.
    let mut seen = FxHashSet::default();
    faults.retain(|fault| fault.kind == FaultKind::UnknownName || seen.insert(fault.message.clone()));
}

/// Returns the state and the routes at the end of `base`. That path is in another file, so its spans become `here`.
fn start_after(base: Option<&Walk>, here: Span) -> (State, Vec<Route>) {
    let Some(base) = base else {
        let state = State { last: vec![ResolvedTerm::unknown(here)], ..State::default() };
        let route = Route::from(PathNode { unknown: true, ..PathNode::default() });
        return (state, vec![route]);
    };

    let moved = |node: &ResolvedTerm| ResolvedTerm { span: here, head_span: here, ..node.clone() };
    let state = State {
        standing: base.end.standing.iter().map(moved).collect(),
        last: base.end.last.iter().map(moved).collect(),
        pending: Vec::new(),
    };
    let routes = base.routes.main.iter().map(|route| route.moved_to(here)).collect();
    (state, routes)
}

impl Walker<'_> {
    fn span(&self, range: Range<usize>) -> Span {
        self.text.locate(range)
    }

    fn report(&mut self, kind: FaultKind, span: Span, message: String) {
        self.out.faults.push(Fault::new(kind, span, message));
    }

    fn mention(&mut self, token: &Token, target: Target) {
        self.out.mentions.push(Mention { span: self.span(token.range()), target });
    }

    fn report_missing_target(&mut self, pending: &Pending) {
        let message = format!("expected a target after `{}`", pending.operator);
        self.report(FaultKind::Notation, pending.span, message);
    }

    /// Returns the state after `items`. If `ends_path` is true, no item of the path comes after them.
    fn walk_items(&mut self, items: &[Item], mut state: State, ends_path: bool) -> State {
        let mut deferred = Vec::new();
        let mut rest = items;
        for run in runs(items) {
            rest = &rest[run.len()..];
            let is_last = ends_path && rest.is_empty();

            match &run[0] {
                Item::Operator(operator, token) => self.walk_operator(*operator, token, &mut state),
                Item::Term(term) => self.walk_term(term, rest, &mut state),
                Item::Value(value) => self.walk_value(value, &mut state),
                Item::Template { kind, opener, entity } => {
                    let node = self.resolve_template(*kind, opener, entity);
                    self.out.nodes.insert(opener.start, node.clone());
                    state = State { standing: vec![node.clone()], last: vec![node], pending: Vec::new() };
                }
                Item::Group(group) if group.is_constraint() => {
                    for group in groups(run) {
                        let start = State { pending: Vec::new(), ..state.clone() };
                        deferred.push(DeferredConstraint { group, start });
                    }
                }
                Item::Group(_) => state = self.walk_alternatives(run, state, is_last),
            }

            // `a.x -> {t.name = 'n'}` at the very end names its target only in the constraint.
            if is_last && self.cut.is_none() && !deferred.is_empty() {
                state.pending.retain(|pending| pending.operator != Operator::RefersTo);
            }
            if state.pending.is_empty() || rest.is_empty() {
                for constraint in deferred.drain(..) {
                    self.walk_constraint(constraint, &state, rest, is_last);
                }
            }
        }

        // If the cut is inside the last group, the walk of that group has set the end already.
        if ends_path && !matches!(items.last(), Some(Item::Group(group)) if self.is_cut_inside(group)) {
            self.out.end = state.clone();
        }
        state
    }

    fn is_cut_inside(&self, group: &Group) -> bool {
        let Some(cut) = self.cut else { return false };

        let tokens = path::tokens(&self.text.value[group.opener.start..cut]);
        let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
        count(path::Kind::Open) > count(path::Kind::Close)
    }

    fn walk_constraint(
        &mut self,
        constraint: DeferredConstraint,
        now: &State,
        rest: &[Item],
        ends_path: bool,
    ) {
        let DeferredConstraint { group, mut start } = constraint;
        start.stand_also_at(&now.standing);

        // A constraint may also come before the term that it is about.
        if let Some(Item::Term(next)) = rest.first()
            && !start.standing.is_empty()
        {
            start.standing.push(self.resolve_head(next));
        }

        self.constraint_depth += 1;
        let end = self.walk_items(&group.items, start, ends_path);
        self.constraint_depth -= 1;

        if self.must_connect
            && let Some(pending) = end.pending.first()
        {
            self.report_missing_target(pending);
        }
    }

    /// Walks `( ) ( )` or `[ ] [ ]`. Each group starts where the path stood, or continues an earlier group.
    fn walk_alternatives(&mut self, run: &[Item], before: State, ends_path: bool) -> State {
        let mut after = State::default();
        for group in groups(run) {
            let mut start = before.clone();
            if !start.standing.is_empty() {
                start.stand_also_at(&after.standing);
            }

            let end = self.walk_items(&group.items, start, ends_path);
            after.standing.extend(end.standing);
            after.last.extend(end.last);
            after.pending.extend(end.pending);

            keep_latest(&mut after.standing);
            keep_latest(&mut after.last);
            after.pending.truncate(MAX_ALTERNATIVES);
        }

        // Required parts and repetitions may leave the path where it was.
        after.standing.extend(before.standing.into_iter().take(MAX_ALTERNATIVES));
        after
    }

    fn walk_operator(&mut self, operator: Operator, token: &Token, state: &mut State) {
        let span = self.span(token.range());
        if let Some(pending) = state.pending.first() {
            self.report_missing_target(pending);
        } else if state.last.is_empty() {
            self.report(FaultKind::Notation, span, format!("expected a name before `{operator}`"));
        }

        state.pending =
            state.last.iter().map(|left| Pending { operator, span, left: left.clone() }).collect();
    }

    fn walk_term(&mut self, term: &Term, rest: &[Item], state: &mut State) {
        if self.is_bare_value(term, state) {
            self.walk_value(&term.head, state);
            return;
        }

        let mut node = self.resolve_term(term);
        node.arrived_backwards = state.pending.iter().any(|it| it.operator == Operator::ReferredBy);
        self.out.nodes.insert(term.head.start, node.clone());
        if self.constraint_depth == 0 {
            self.out.main_terms.push(node.clone());
        }

        let pending = std::mem::take(&mut state.pending);
        if pending.is_empty() {
            self.check_connection(&node, rest, &state.standing);
        }

        // After a step up to one supertype, the instance is still of its subtype, and so of the other supertypes.
        let subtypes = match pending.first() {
            None => self.subtypes_among(&node, &state.standing),
            Some(up) if up.operator == Operator::SubtypeOf && up.left.is_at_head() => {
                self.subtypes_among(&up.left, &state.standing)
            }
            Some(_) => Vec::new(),
        };

        let faults_before = self.out.faults.len();
        let mut standing = vec![node.clone()];
        for Pending { operator, span, left } in pending {
            let step = Step { operator, span, left, right: Some(node.clone()) };
            self.out.faults.extend(self.check_step(&step));

            // `s = t` is also written on the way up from t, and `a.x = b.y` leaves the path at a.
            if operator.relates_selects() || operator.compares() {
                standing.push(step.left.clone());
            }
            self.out.steps.push(step);
        }
        standing.extend(subtypes);

        // After a wrong step nobody knows where the path stands.
        if self.out.faults.len() > faults_before {
            standing.clear();
        }
        state.standing = standing;
        state.last = vec![node];
    }

    /// Returns the terms in `standing` that are at the head of `reached`, or at a subtype of it.
    fn subtypes_among(&self, reached: &ResolvedTerm, standing: &[ResolvedTerm]) -> Vec<ResolvedTerm> {
        let Some(supertype) = reached.head else { return Vec::new() };

        standing
            .iter()
            .filter(|node| node.is_at_head() && node.head.is_some_and(|it| self.model.is_a(it, supertype)))
            .take(MAX_ALTERNATIVES)
            .cloned()
            .collect()
    }
}

fn keep_latest(nodes: &mut Vec<ResolvedTerm>) {
    nodes.drain(..nodes.len().saturating_sub(MAX_ALTERNATIVES));
}

/// Splits items into runs. A run is one item, or all neighbouring groups that have the same brackets.
fn runs<'i, 'a>(items: &'i [Item<'a>]) -> impl Iterator<Item = &'i [Item<'a>]> {
    items
        .chunk_by(|a, b| matches!((a, b), (Item::Group(a), Item::Group(b)) if a.opener.text == b.opener.text))
}

fn groups<'i, 'a>(run: &'i [Item<'a>]) -> impl Iterator<Item = &'i Group<'a>> {
    run.iter().filter_map(|item| if let Item::Group(group) = item { Some(group) } else { None })
}
