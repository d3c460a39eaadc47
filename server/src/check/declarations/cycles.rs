//! Declarations that are defined by themselves, or by too long a chain of others.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::check::{Code, Context};
use crate::model::{DeclId, MAX_CHAIN, Model, Target, Ty};
use crate::syntax::ast::Name;

pub fn check(cx: &mut Context, id: DeclId) {
    let (model, chain) = (cx.model, cx.model.chain(id));
    if chain.is_too_long() {
        let links =
            if model.is_entity(id) { "levels of supertypes" } else { "declarations, one by the other" };
        let name = model.decl_name(id);
        let message = format!("`{name}` is defined by more than {MAX_CHAIN} {links}, which are not followed");
        cx.report(Code::ChainTooLong, model.decl(id).name.span, message).once(links);
        return;
    }
    let Some((name, cycle)) = chain.cyclic.then(|| cycle(model, id)).flatten() else { return };
    // Selects that list each other are harmless while they have another member.
    if model.decl(id).select().is_some_and(|it| it.base.is_none())
        && model.readings(cx.schema, &Ty::Named(id)) != [Ty::Unknown]
    {
        return;
    }
    // One finding a cycle: at its first member that the user can change.
    let is_own = |decl: DeclId| model.snapshot[model.schema(model.home(decl)).file].origin.is_own();
    if cycle.iter().any(|&other| other < id && is_own(other)) {
        return;
    }
    let steps: Vec<&str> = cycle.iter().take(8).chain([&id]).map(|&decl| model.decl_name(decl)).collect();
    let relation = if model.is_entity(id) { "is its own supertype" } else { "is defined by itself" };
    let message = format!("`{}` {relation}: {}", model.decl_name(id), steps.join(" → "));
    let finding = cx.report(Code::Cycle, name.span, message);
    cycle.iter().skip(1).take(7).for_each(|&other| _ = finding.see(Target::Decl(other), "part of the cycle"));
}

/// The shortest way from `start` back to itself, and the name by which it leaves.
fn cycle(model: &Model, start: DeclId) -> Option<(Name, Vec<DeclId>)> {
    let mut came_from: FxHashMap<DeclId, (DeclId, Name)> = FxHashMap::default();
    let mut queue = VecDeque::from([start]);
    while let Some(decl) = queue.pop_front().filter(|_| !came_from.contains_key(&start)) {
        for (name, next) in model.defined_by(decl) {
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                (decl, name)
            });
        }
    }
    let (mut cycle, mut step) = (Vec::new(), *came_from.get(&start)?);
    while step.0 != start {
        cycle.push(step.0);
        step = came_from[&step.0];
    }
    cycle.push(start);
    cycle.reverse();
    Some((step.1, cycle))
}
