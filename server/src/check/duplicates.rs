//! One name declared twice in one scope (10.2).

use rustc_hash::FxHashMap;

use super::context::with_article;
use super::{Code, Context};
use crate::model::{DeclId, Target};
use crate::syntax::Sym;
use crate::syntax::ast::Name;

pub fn check(cx: &mut Context) {
    let model = cx.model;
    if let Some(head) = &cx.piece.head {
        let mut earlier = model.schemas_in(model.file_of(cx.id)).take_while(|&other| other != cx.schema);
        if let Some(first) = earlier.find(|&other| model.schema(other).name == Some(head.name.sym)) {
            let message =
                format!("this file declares the schema `{}` more than once", cx.text(head.name.span));
            cx.report(Code::DuplicateSchema, head.name.span, message)
                .see(Target::Schema(first), "first declared here");
        }
    }
    for id in model.decls_in(cx.id) {
        let decl = model.decl(id);
        if let Some(first) =
            model.own_named(cx.schema, decl.name.sym).filter(|&it| decl.parent.is_none() && it != id)
        {
            duplicate(cx, decl.name, Target::Decl(first), model.schema_name(cx.schema));
        }
        let mut seen: FxHashMap<Sym, Target> = FxHashMap::default();
        for (name, target) in declared_inside(cx, id) {
            match seen.get(&name.sym) {
                Some(&first) => duplicate(cx, name, first, model.decl_name(id)),
                None => _ = seen.insert(name.sym, target),
            }
        }
    }
}

fn duplicate(cx: &mut Context, name: Name, first: Target, scope: &str) {
    let what = with_article(cx.model.noun(first));
    let message = format!("`{}` is already declared in `{scope}`, as {what}", cx.text(name.span));
    cx.report(Code::DuplicateName, name.span, message).see(first, "first declared here");
}

/// The names that a declaration's own scope holds, in the order of the text.
fn declared_inside(cx: &Context, id: DeclId) -> Vec<(Name, Target)> {
    let (model, decl) = (cx.model, cx.model.decl(id));
    let mut names = Vec::new();
    let mut origins = Vec::new();
    for own in model.own_attributes(id) {
        // Two supertypes may each have an attribute of one name, and a subtype may redeclare both.
        let (attribute, origin) = (model.attribute(own), model.origin(own));
        let keeps_name = attribute.redeclares.is_some_and(|original| original.attribute == attribute.name);
        if !keeps_name || origins.iter().all(|&(name, other)| name != attribute.name.sym || other == origin) {
            names.push((attribute.name, Target::Attribute(own)));
        }
        origins.extend(keeps_name.then_some((attribute.name.sym, origin)));
    }
    let items = decl.enumeration().into_iter().flat_map(|it| it.items.iter().zip(0..));
    names.extend(items.map(|(&item, index)| (item, Target::Item(id, index))));
    let unique = decl.unique_rules().iter().zip(0..);
    names.extend(unique.filter_map(|(rule, index)| Some((rule.label?, Target::UniqueRule(id, index)))));
    let rules = decl.rules.iter().zip(0..);
    names.extend(rules.filter_map(|(rule, index)| Some((rule.label?, Target::DomainRule(id, index)))));
    if let Some(algorithm) = decl.algorithm() {
        let variables = algorithm.parameters.iter().chain(&algorithm.locals);
        names.extend(variables.map(|&variable| (cx.piece[variable].name, Target::Variable(cx.id, variable))));
        names.extend(model.children(id).map(|nested| (model.decl(nested).name, Target::Decl(nested))));
    }
    names.sort_by_key(|(name, _)| name.span);
    names
}
