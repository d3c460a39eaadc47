//! Declarations that are defined by themselves, or by too long a chain of others.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::check::{Code, Context};
use crate::model::{DeclId, MAX_CHAIN, Model, Target, Ty};
use crate::syntax::ast::Name;

/// A finding names at most this many members of a cycle.
const MAX_SHOWN: usize = 8;

pub fn check(cx: &mut Context, id: DeclId) {
    let chain = cx.model.chain(id);
    if chain.is_too_long() {
        report_long_chain(cx, id);
    } else if chain.cyclic {
        report_cycle(cx, id);
    }
}

fn report_long_chain(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    let links = if model.is_entity(id) { "levels of supertypes" } else { "declarations, one by the other" };
    let name = model.decl_name(id);
    let message = format!("`{name}` is defined by more than {MAX_CHAIN} {links}, which are not followed");
    cx.report(Code::ChainTooLong, model.decl(id).name.span, message).once(links);
}

fn report_cycle(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    let Some(cycle) = shortest_cycle(model, id) else { return };

    // Selects that list each other are harmless while they have another member.
    if model.decl(id).select().is_some_and(|it| it.base.is_none())
        && model.readings(cx.schema, &Ty::Named(id)) != [Ty::Unknown]
    {
        return;
    }

    // A cycle is reported once, at its first member that the user can change.
    let is_own = |decl: DeclId| model.snapshot[model.schema(model.home(decl)).file].origin.is_own();
    if cycle.members.iter().any(|&other| other < id && is_own(other)) {
        return;
    }

    let shown = &cycle.members[..cycle.members.len().min(MAX_SHOWN)];
    let names: Vec<&str> = shown.iter().chain([&id]).map(|&decl| model.decl_name(decl)).collect();
    let relation = if model.is_entity(id) { "is its own supertype" } else { "is defined by itself" };
    let message = format!("`{}` {relation}: {}", model.decl_name(id), names.join(" → "));

    let finding = cx.report(Code::Cycle, cycle.first_link.span, message);
    for &other in &shown[1..] {
        finding.see(Target::Decl(other), "part of the cycle");
    }
}

struct Cycle {
    /// The declarations in order, from the start.
    members: Vec<DeclId>,
    /// The name in the first member that leads to the next.
    first_link: Name,
}

/// How the search has reached a declaration.
#[derive(Clone, Copy)]
struct Link {
    from: DeclId,
    name: Name,
}

/// Finds the shortest way from `start` back to itself, by a breadth-first search.
fn shortest_cycle(model: &Model, start: DeclId) -> Option<Cycle> {
    let mut reached_by: FxHashMap<DeclId, Link> = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while !reached_by.contains_key(&start) {
        let from = queue.pop_front()?;
        for (name, next) in model.defined_by(from) {
            if let Entry::Vacant(entry) = reached_by.entry(next) {
                entry.insert(Link { from, name });
                queue.push_back(next);
            }
        }
    }

    let mut members = Vec::new();
    let mut link = reached_by[&start];
    while link.from != start {
        members.push(link.from);
        link = reached_by[&link.from];
    }
    members.push(start);
    members.reverse();
    Some(Cycle { members, first_link: link.name })
}
