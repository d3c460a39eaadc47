//! The chain that brings an item into a long form.

use super::selection::Reason;
use super::{Plan, rules};
use crate::check::Analysis;
use crate::model::{DeclId, SchemaId, Target};
use crate::publish::Entry;
use crate::syntax::{Sym, spelling};

/// From the item back to the root, a step a line. For an item that is not there, the one line that says why not.
pub fn why(analysis: &Analysis, root: SchemaId, name: &str) -> Result<Vec<Entry>, String> {
    let plan =
        Plan::new(analysis, root).map_err(|it| format!("the long form cannot be made: {}", it[0].text))?;
    let model = plan.model;
    let is_meant =
        |it: &DeclId| model.decl(*it).name.sym == Sym::new(name) || plan.name(*it).eq_ignore_ascii_case(name);
    let reachable = || model.decls_in_closure(root).filter(|&it| model.parent(it).is_none());
    let (present, absent): (Vec<DeclId>, Vec<DeclId>) =
        reachable().filter(is_meant).chain(model.visible(root, Sym::new(name))).partition(|&it| plan.has(it));
    let found = match (present.first(), absent.first()) {
        (Some(&decl), _) => Some(chain(&plan, decl)),
        (None, Some(&decl)) => Some(vec![plan.entry(Target::Decl(decl), why_not(&plan, decl))]),
        (None, None) => added(&plan, name),
    };
    found.ok_or_else(|| {
        let near = spelling::nearest(name, reachable().map(|it| model.decl_name(it)))
            .map(|it| format!("; did you mean `{it}`?"));
        format!(
            "nothing that `{}` reaches declares `{name}`{}",
            model.schema_name(root),
            near.unwrap_or_default()
        )
    })
}

fn chain(plan: &Plan, item: DeclId) -> Vec<Entry> {
    let (model, root, mut steps) = (plan.model, plan.selection.root, Vec::new());
    if let Some(user) = plan
        .selection
        .get(item)
        .filter(|it| !matches!(it.1, Reason::Named(..)))
        .and_then(|it| plan.selects.user(it.0))
    {
        steps.push(plan.entry(
            Target::Decl(user),
            format!(
                "the select `{}` stays because `{}` has it",
                model.decl_name(item),
                model.decl_name(user)
            ),
        ));
    }
    let mut next = plan.selection.get(item);
    while let Some((decl, reason)) = next.take() {
        let name = model.decl_name(decl);
        match reason {
            Reason::Own => steps.push(plan.entry(
                Target::Decl(decl),
                format!("`{name}` is declared in `{}` itself", model.schema_name(root)),
            )),
            Reason::Used(alias) => steps.extend(model.route(root, alias, decl).iter().rev().map(|hop| {
                let (import, interface) = (model.import(hop.import), model.interface(hop.import));
                let place = model.locate(
                    import.piece,
                    hop.item.map_or(interface.schema, |it| interface.items[it].name).span,
                );
                let (importer, from) = (model.schema_name(import.importer), model.imported_name(hop.import));
                Entry {
                    place,
                    text: format!("`{importer}` has `{name}` by {} FROM `{from}`", import.kind.keyword()),
                }
            })),
            Reason::Named(user, span) => {
                let (piece, noun) = (model.piece_of(user), model.decl(user).noun());
                let written = span.of(model.text(piece));
                let what = if written.eq_ignore_ascii_case(name) {
                    String::new()
                } else {
                    format!(", for `{written}`")
                };
                steps.push(Entry {
                    place: model.locate(piece, span),
                    text: format!("the {noun} `{}` needs `{name}`{what}", model.decl_name(user)),
                });
                next = plan.selection.get(user);
            }
            Reason::Rule => {
                let entities = plan.selection.among(decl, model.decl(decl).name_lists()[0]);
                steps.push(plan.entry(
                    Target::Decl(decl),
                    format!("the rule `{name}` is for entities that are all there"),
                ));
                next = entities.first().and_then(|&it| plan.selection.get(it));
            }
        }
    }
    steps
}

fn why_not(plan: &Plan, decl: DeclId) -> String {
    let reason = match plan.model.decl(decl).noun() {
        _ if plan.selection.has(decl) && plan.model.base(decl).is_some() => {
            "its members are folded into its base, and nothing has it as a type"
        }
        _ if plan.selection.has(decl) => "nothing there has it as a type or a member",
        "subtype constraint" => "it becomes a part of its entity",
        "rule" => "not all of its entities are there",
        _ => "it does not come by USE, and nothing there needs it",
    };
    format!("`{}` is not in the long form: {reason}", plan.model.decl_name(decl))
}

/// For what the long form adds.
fn added(plan: &Plan, name: &str) -> Option<Vec<Entry>> {
    let model = plan.model;
    if [rules::DEPENDENT_RULE, rules::DEPENDENT_FUNCTION]
        .iter()
        .any(|it| plan.names.fresh(it).eq_ignore_ascii_case(name))
    {
        let step = |it: DeclId| {
            plan.entry(
                Target::Decl(it),
                format!("`{}` does not come by USE, and so may not stand alone", model.decl_name(it)),
            )
        };
        return Some(rules::dependents(plan).into_iter().map(step).collect())
            .filter(|it: &Vec<Entry>| !it.is_empty());
    }
    let makes_it = |&entity: &DeclId| {
        model.is_entity(entity)
            && plan.write(entity).drafts.iter().any(|it| it.name.eq_ignore_ascii_case(name))
    };
    let entity = plan.declarations().into_iter().find(makes_it)?;
    let what = if name.to_ascii_lowercase().starts_with(rules::TOTAL_OVER) {
        "a TOTAL_OVER"
    } else {
        "a generalized attribute"
    };
    let first = plan
        .entry(Target::Decl(entity), format!("`{name}` is made for {what} of `{}`", model.decl_name(entity)));
    Some([vec![first], chain(plan, entity)].concat())
}
