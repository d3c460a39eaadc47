//! One name declared twice in one scope (10.2).

use rustc_hash::FxHashMap;

use super::context::with_article;
use super::{Code, Context};
use crate::model::{AttrId, DeclId, Model, Target};
use crate::syntax::Sym;
use crate::syntax::ast::Name;

pub fn check(cx: &mut Context) {
    let model = cx.model;
    if let Some(head) = &cx.piece.head {
        check_schema_name(cx, head.name);
    }

    for id in model.decls_in(cx.id) {
        let decl = model.decl(id);
        if let Some(first) = model.own_declaration(cx.schema, decl.name.sym)
            && decl.parent.is_none()
            && first != id
        {
            report_duplicate(cx, decl.name, Target::Decl(first), model.schema_name(cx.schema));
        }

        let mut first_by_name: FxHashMap<Sym, Target> = FxHashMap::default();
        for (name, target) in declared_inside(cx, id) {
            if let Some(&first) = first_by_name.get(&name.sym) {
                report_duplicate(cx, name, first, model.decl_name(id));
            } else {
                first_by_name.insert(name.sym, target);
            }
        }
    }
}

fn check_schema_name(cx: &mut Context, name: Name) {
    let model = cx.model;
    let mut earlier = model.schemas_in(model.file_of(cx.id)).take_while(|&other| other != cx.schema);
    let Some(first) = earlier.find(|&other| model.schema(other).name == Some(name.sym)) else { return };

    let message = format!("this file declares the schema `{}` more than once", cx.text(name.span));
    cx.report(Code::DuplicateSchema, name.span, message).see(Target::Schema(first), "first declared here");
}

fn report_duplicate(cx: &mut Context, name: Name, first: Target, scope: &str) {
    let what = with_article(cx.model.noun(first));
    let message = format!("`{}` is already declared in `{scope}`, as {what}", cx.text(name.span));
    cx.report(Code::DuplicateName, name.span, message).see(first, "first declared here");
}

/// Returns the names in a declaration's own scope, in the order of the text.
fn declared_inside(cx: &Context, id: DeclId) -> Vec<(Name, Target)> {
    let model = cx.model;
    let decl = model.decl(id);
    let mut names = attribute_names(model, id);

    if let Some(enumeration) = decl.enumeration() {
        for (&item, index) in enumeration.items.iter().zip(0..) {
            names.push((item, Target::Item(id, index)));
        }
    }

    for (rule, index) in decl.unique_rules().iter().zip(0..) {
        names.extend(rule.label.map(|label| (label, Target::UniqueRule(id, index))));
    }
    for (rule, index) in decl.rules.iter().zip(0..) {
        names.extend(rule.label.map(|label| (label, Target::DomainRule(id, index))));
    }

    if let Some(algorithm) = decl.algorithm() {
        for &variable in algorithm.parameters.iter().chain(&algorithm.locals) {
            names.push((cx.piece[variable].name, Target::Variable(cx.id, variable)));
        }
        for nested in model.children(id) {
            names.push((model.decl(nested).name, Target::Decl(nested)));
        }
    }

    names.sort_by_key(|(name, _)| name.span);
    names
}

/// Returns the names of an entity's own attributes. Two supertypes may each have an attribute of one name, and the
/// entity may redeclare both. The second of those is left out, since it is no duplicate.
fn attribute_names(model: &Model, entity: DeclId) -> Vec<(Name, Target)> {
    let mut names = Vec::new();
    let mut redeclared: Vec<(Sym, AttrId)> = Vec::new();
    for id in model.own_attributes(entity) {
        let attribute = model.attribute(id);
        let name = attribute.name;

        let keeps_inherited_name = attribute.redeclares.is_some_and(|it| it.attribute == name);
        if keeps_inherited_name {
            let origin = model.origin(id);
            let has_namesake = redeclared.iter().any(|&(sym, other)| sym == name.sym && other != origin);
            redeclared.push((name.sym, origin));
            if has_namesake {
                continue;
            }
        }
        names.push((name, Target::Attribute(id)));
    }
    names
}
