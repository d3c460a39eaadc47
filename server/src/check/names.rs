//! Names in declarations and expressions that mean nothing, or not what their place calls for.

use super::context::{listed, with_article};
use super::{Code, Context, Finding, Fix};
use crate::model::{AttrId, DeclId, Level, Problem, ProblemKind, Target, Ty, Wanted};
use crate::syntax::ast::{AttributeKind, ExprKind};
use crate::syntax::{Span, Sym, spelling};

pub fn check(cx: &mut Context) {
    let model = cx.model;
    for problem in &cx.resolution.problems {
        let (span, name) = (problem.span, cx.text(problem.span));
        match &problem.kind {
            ProblemKind::Unknown(wanted) => unknown(cx, problem, *wanted),
            ProblemKind::WrongKind(wanted, found) => {
                let message = format!(
                    "`{name}` is {}, but {} is needed here",
                    with_article(model.noun(*found)),
                    needed(*wanted)
                );
                cx.report(Code::WrongKind, span, message).see(*found, "declared here");
            }
            ProblemKind::NoAttribute(ty) => no_attribute(cx, problem, ty),
            ProblemKind::NoItem(ty) => {
                let message = format!("`{}` has no item `{name}`", model.decl_name(*ty));
                missing(cx, Code::UnknownEnumerationItem, problem, message);
            }
            ProblemKind::NotASupertype { entity, group } => {
                let supertypes = model.ancestors(*entity)[1..].iter().map(|&it| model.decl_name(it));
                let instead = match listed(supertypes) {
                    none if none.is_empty() => "which has none".to_owned(),
                    some => format!("which has {some}"),
                };
                let message =
                    format!("`{name}` is no supertype of `{}`, {instead}", model.decl_name(*entity));
                cx.report(Code::NotASupertype, span, message).see(Target::Decl(*group), "declared here");
            }
            ProblemKind::ImplicitGroup(group) => {
                let home = model.schema_name(model.home(*group));
                let message = format!(
                    "`{name}` is only interfaced implicitly, so its name is not visible; import it from `{home}`"
                );
                cx.report(Code::ImplicitGroup, span, message).fix(Fix::Import(*group));
            }
            ProblemKind::AmbiguousAttribute(found) => ambiguous_attribute(cx, span, found),
            ProblemKind::AmbiguousItem(types) => ambiguous_item(cx, span, types),
            ProblemKind::DeadString { .. }
            | ProblemKind::StalePrefix { .. }
            | ProblemKind::LowerCase { .. } => {}
        }
    }
}

fn needed(wanted: Wanted) -> &'static str {
    match wanted {
        Wanted::Entity => "an entity",
        Wanted::Type => "an entity or a type",
        Wanted::Function => "a function or an entity",
        Wanted::Procedure => "a procedure",
        Wanted::Value => "a value",
        Wanted::TypeLabel => "a type label",
    }
}

fn missing<'c>(cx: &'c mut Context, code: Code, problem: &Problem, message: String) -> &'c mut Finding {
    let near = problem.near.as_deref().filter(|_| problem.excuse.is_none());
    cx.report_missing(code, problem.span, message, problem.excuse).suggest(near)
}

fn unknown(cx: &mut Context, problem: &Problem, wanted: Wanted) {
    let (model, name) = (cx.model, cx.text(problem.span));
    let (code, noun) = match wanted {
        Wanted::Entity => (Code::UnknownType, "entity"),
        Wanted::Type => (Code::UnknownType, "type"),
        Wanted::Function => (Code::UnknownFunction, "function or entity"),
        Wanted::Procedure => (Code::UnknownFunction, "procedure"),
        Wanted::Value => (Code::UnknownName, "name"),
        Wanted::TypeLabel => {
            missing(cx, Code::UnknownType, problem, format!("no parameter declares the type label `{name}`"));
            return;
        }
    };
    let homes = importable(cx, Sym::new(name), wanted);
    if homes.is_empty()
        && problem.excuse.is_none()
        && problem.near.is_none()
        && let Some(decl) = misspelt_elsewhere(cx, name, wanted)
    {
        let (near, home) = (model.decl_name(decl), model.schema_name(model.home(decl)));
        let message = format!("unknown {noun} `{name}`; did you mean `{near}`, which `{home}` declares?");
        cx.report(code, problem.span, message).fix(Fix::ImportInstead(decl));
        return;
    }
    // An ARM that has a near name hardly means a resource's item.
    let is_likely = |&&it: &&DeclId| problem.near.is_none() || !is_of_other_level(cx, it);
    let Some(&first) = homes.first().filter(|it| problem.excuse.is_none() && is_likely(it)) else {
        let finding = missing(cx, code, problem, format!("unknown {noun} `{name}`"));
        return homes.iter().take(3).for_each(|&decl| _ = finding.fix(Fix::Import(decl)));
    };
    let likeliest = homes.iter().take_while(|&&it| rank(cx, it) == rank(cx, first));
    let likeliest: Vec<&str> = likeliest.map(|&it| model.schema_name(model.home(it))).collect();
    let alias = model
        .all_visible(cx.schema)
        .filter(|&(_, decl)| decl == first)
        .map(|(alias, _)| alias.as_str())
        .min();
    let message = match alias {
        Some(alias) => format!("`{name}` is imported as `{alias}`, which hides its original name"),
        None => format!(
            "`{name}` is not imported; {} {} it",
            listed(&likeliest),
            if likeliest.len() == 1 { "declares" } else { "each declare" }
        ),
    };
    let finding = cx.report(code, problem.span, message).see(Target::Decl(first), "declared here");
    match alias {
        Some(alias) => _ = finding.replace(problem.span, alias),
        None => homes.iter().take(3).for_each(|&decl| _ = finding.fix(Fix::Import(decl))),
    }
    problem.near.iter().for_each(|near| _ = finding.replace(problem.span, near));
}

/// Among so many names, only a slip of the keys is a likely cause.
fn misspelt_elsewhere(cx: &Context, name: &str, wanted: Wanted) -> Option<DeclId> {
    let slips = cx.model.declared_like(name).filter(|it| spelling::is_typo(name, it.as_str()));
    let found: Vec<(Sym, DeclId)> =
        slips.filter_map(|it| Some((it, *importable(cx, it, wanted).first()?))).collect();
    let near = spelling::nearest(name, found.iter().map(|it| it.0.as_str()))?;
    found
        .iter()
        .find(|it| it.0.as_str() == near && cx.model.visible(cx.schema, it.0).is_none())
        .map(|it| it.1)
}

/// Declarations of this name that an import could bring, the likeliest first: an ARM wants an ARM's.
/// No import between an ARM and a MIM is advised, since it would get a warning.
fn importable(cx: &Context, name: Sym, wanted: Wanted) -> Vec<DeclId> {
    let (model, file) = (cx.model, cx.model.file_of(cx.id));
    let mut found = model.declared_anywhere(name).to_vec();
    found.retain(|&decl| {
        let home = model.home(decl);
        let crosses = model.level(home).zip(model.level(cx.schema)).is_some_and(|(other, own)| other != own);
        wanted.fits(model, decl)
            && model.may_advise_import(cx.schema, home)
            && (!crosses || model.reaches(cx.schema, decl))
            && model.schema(home).name.and_then(|it| model.find_schema(file, it)) == Some(home)
    });
    found.sort_by_cached_key(|&decl| rank(cx, decl));
    found
}

/// Whether just one of its schema and this one is an ARM.
fn is_of_other_level(cx: &Context, decl: DeclId) -> bool {
    let is_arm = |schema| cx.model.level(schema) == Some(Level::Arm);
    is_arm(cx.model.home(decl)) != is_arm(cx.schema)
}

/// The least is the likeliest to import: one that is reached already, no long form, and the one that others import.
pub(super) fn rank(cx: &Context, decl: DeclId) -> impl Ord + use<> {
    let model = cx.model;
    let is_long_form = model.looks_like_long_form(model.home(decl));
    (
        !model.reaches(cx.schema, decl),
        is_of_other_level(cx, decl),
        is_long_form,
        !model.is_imported_anywhere(decl),
    )
}

fn no_attribute(cx: &mut Context, problem: &Problem, ty: &Ty) {
    let (model, name) = (cx.model, cx.text(problem.span));
    let (shown, readings) = (model.type_text(ty), model.readings(cx.schema, ty));
    let message = match ty {
        Ty::Generic | Ty::GenericEntity => {
            format!("no entity that `{}` can reach has an attribute `{name}`", model.schema_name(cx.schema))
        }
        Ty::Named(select) if model.decl(*select).select().is_some() => {
            format!("no member of `{shown}` has an attribute `{name}`")
        }
        _ if readings.iter().all(|it| matches!(it, Ty::Aggregate(..))) => {
            format!(
                "`{shown}` is an aggregate and has no attribute `{name}`; index it, or QUERY its elements"
            )
        }
        _ => format!("`{shown}` has no attribute `{name}`"),
    };
    missing(cx, Code::UnknownAttribute, problem, message);
}

fn ambiguous_attribute(cx: &mut Context, span: Span, found: &[AttrId]) {
    let (model, name) = (cx.model, cx.text(span));
    let owners: Vec<&str> = found.iter().map(|it| model.decl_name(it.entity)).collect();
    let message = format!("`{name}` is inherited from {}; say which with a group qualifier", listed(&owners));
    let before = cx.text(Span { start: 0, end: span.start }).trim_end();
    let in_expression =
        cx.piece.exprs.iter().any(|it| matches!(it.kind, ExprKind::Attribute(_, name) if name.span == span));
    // After FOR, an attribute takes its entity's name without `SELF\`.
    let mut attributes = cx.piece.decls.iter().flat_map(|decl| decl.attributes());
    let after_for =
        attributes.any(|it| matches!(it.kind, AttributeKind::Inverse(to) if to.attribute.span == span));
    let finding = cx.report(Code::AmbiguousName, span, message);
    for (&attribute, owner) in found.iter().zip(owners) {
        finding.see(Target::Attribute(attribute), format!("declared in `{owner}`"));
        match (before.ends_with('.'), in_expression) {
            (false, _) if after_for => finding.replace(span, format!("{owner}.{name}")),
            (false, _) => finding.replace(span, format!("SELF\\{owner}.{name}")),
            (true, true) => {
                finding.replace(Span { start: before.len() as u32 - 1, ..span }, format!("\\{owner}.{name}"))
            }
            (true, false) => continue,
        };
    }
}

fn ambiguous_item(cx: &mut Context, span: Span, types: &[DeclId]) {
    let (model, name) = (cx.model, cx.text(span));
    let message =
        format!("`{name}` is an item of {}; say which", listed(types.iter().map(|&it| model.decl_name(it))));
    let finding = cx.report(Code::AmbiguousName, span, message);
    for &ty in types {
        finding
            .see(Target::Decl(ty), "has the item")
            .replace(span, format!("{}.{name}", model.decl_name(ty)));
    }
}
