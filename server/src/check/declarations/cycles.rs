//! Declarations that are defined by themselves.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::check::{Code, Context};
use crate::model::{DeclId, Model, Target, Ty};
use crate::syntax::ast::{DeclKind, ExprKind, Name, TypeKind, Underlying};

pub fn check(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    if model.is_entity(id) && !model.is_own_supertype(id) {
        return;
    }
    let Some((name, cycle)) = cycle(model, id) else { return };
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
        for name in defined_by(model, decl) {
            let alike = |&next: &DeclId| {
                std::mem::discriminant(&model.decl(next).kind)
                    == std::mem::discriminant(&model.decl(start).kind)
            };
            if let Some(next) =
                model.lookup(decl, name.sym).filter(alike).filter(|next| !came_from.contains_key(next))
            {
                came_from.insert(next, (decl, name));
                queue.push_back(next);
            }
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

/// The names without which a declaration has no meaning. An aggregate may be empty, so it makes no cycle.
fn defined_by(model: &Model, id: DeclId) -> Vec<Name> {
    let piece = model.piece(model.piece_of(id));
    match &model.decl(id).kind {
        DeclKind::Entity(entity) => entity.supertypes.clone(),
        DeclKind::Type(Underlying::Concrete(ty)) => match piece[*ty].kind {
            TypeKind::Named(name) => vec![name],
            _ => Vec::new(),
        },
        DeclKind::Type(Underlying::Select(list)) if list.base.is_none() => list.items.clone(),
        DeclKind::Type(Underlying::Select(list) | Underlying::Enumeration(list)) => {
            list.base.into_iter().collect()
        }
        DeclKind::Constant { value, .. } => {
            let inside = piece.exprs[..=value.0 as usize]
                .iter()
                .rev()
                .take_while(|it| it.span.overlaps(piece[*value].span));
            let names =
                inside.filter_map(|it| if let ExprKind::Name(name) = it.kind { Some(name) } else { None });
            names.filter(|name| model.constant(id, name.sym).is_some()).collect()
        }
        _ => Vec::new(),
    }
}
