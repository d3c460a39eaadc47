//! Workspace symbols, and the fuzzy match that completion shares.

use crate::model::{Model, Target};

const MAX_RESULTS: usize = 256;

/// How well `query` fits `name`, 0 being best: the same, a prefix, a part, or letters in order.
pub fn fuzzy(query: &str, name: &str) -> Option<u8> {
    let (query, name) = (query.as_bytes(), name.as_bytes());
    let mut letters = name.iter();
    if !query.iter().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(wanted))) {
        return None;
    }
    let found =
        (0..=name.len() - query.len()).find(|&at| name[at..at + query.len()].eq_ignore_ascii_case(query));
    let mut initials = (0..name.len()).filter(|&at| at == 0 || name[at - 1] == b'_').map(|at| name[at]);
    Some(match found {
        Some(0) => u8::from(name.len() > query.len()),
        Some(at) if name[at - 1] == b'_' => 2,
        _ if query.iter().all(|wanted| initials.any(|initial| initial.eq_ignore_ascii_case(wanted))) => 3,
        Some(_) => 4,
        None => 5,
    })
}

/// Schemas and declarations, the best first. `entity.attribute` finds attributes.
pub fn search(model: &Model, query: &str) -> Vec<Target> {
    let query: String = query.split_whitespace().collect::<Vec<_>>().join("_");
    let (query, member) =
        query.split_once('.').map_or((&*query, None), |(owner, member)| (owner, Some(member)));
    let mut found = Vec::new();
    for id in model.schemas() {
        let (schema, origin) = (model.schema(id), model.snapshot[model.schema(id).file].origin);
        if schema.name.is_none() || model.is_replaced(id) {
            continue;
        }
        for target in [Target::Schema(id)].into_iter().chain(schema.decls().map(Target::Decl)) {
            let Some(fit) = fuzzy(query, model.name_of(target)).filter(|_| !model.name_of(target).is_empty())
            else {
                continue;
            };
            let mut add = |target: Target, second: u8| {
                found.push(((fit, second, !origin.is_own(), model.name_of(target).len()), target))
            };
            match (member, target) {
                (None, _) => add(target, 0),
                (Some(member), Target::Decl(entity)) => {
                    let attributes = model.own_attributes(entity).map(Target::Attribute);
                    attributes
                        .filter_map(|it| Some((it, fuzzy(member, model.name_of(it))?)))
                        .for_each(|(it, fit)| add(it, fit));
                }
                (Some(_), _) => {}
            }
        }
    }
    found.sort_unstable();
    found.into_iter().take(MAX_RESULTS).map(|(_, target)| target).collect()
}
