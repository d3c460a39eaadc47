//! Names in declarations and expressions that mean nothing, or not what their place calls for.

use super::context::{listed, with_article};
use super::{Code, Context, Finding, Fix, import_advice};
use crate::model::{AttrId, DeclId, Problem, ProblemKind, Target, Ty, Wanted};
use crate::syntax::ast::{AttributeKind, ExprKind};
use crate::syntax::{Span, Sym};

/// The most imports that one finding offers as fixes.
const MAX_IMPORT_FIXES: usize = 3;

pub fn check(cx: &mut Context) {
    let model = cx.model;
    for problem in &cx.resolution.problems {
        let span = problem.span;
        let name = cx.text(span);
        match &problem.kind {
            ProblemKind::Unknown(wanted) => report_unknown(cx, problem, *wanted),
            ProblemKind::WrongKind(wanted, found) => {
                let what = with_article(model.noun(*found));
                let message = format!("`{name}` is {what}, but {} is needed here", describe_wanted(*wanted));
                cx.report(Code::WrongKind, span, message).see(*found, "declared here");
            }
            ProblemKind::NoAttribute(ty) => report_no_attribute(cx, problem, ty),
            ProblemKind::NoItem(ty) => {
                let message = format!("`{}` has no item `{name}`", model.decl_name(*ty));
                report_not_found(cx, Code::UnknownEnumerationItem, problem, message);
            }
            ProblemKind::NotASupertype { entity, group } => report_not_a_supertype(cx, span, *entity, *group),
            ProblemKind::ImplicitGroup(group) => {
                let home = model.schema_name(model.home(*group));
                let message = format!(
                    "`{name}` is only interfaced implicitly, so its name is not visible; import it from `{home}`"
                );
                cx.report(Code::ImplicitGroup, span, message).fix(Fix::Import(*group));
            }
            ProblemKind::AmbiguousAttribute(found) => report_ambiguous_attribute(cx, span, found),
            ProblemKind::AmbiguousItem(types) => report_ambiguous_item(cx, span, types),

            // The check of strings reports these.
            ProblemKind::StringNamesNothing { .. }
            | ProblemKind::StalePrefix { .. }
            | ProblemKind::LowerCase { .. } => {}
        }
    }
}

fn describe_wanted(wanted: Wanted) -> &'static str {
    match wanted {
        Wanted::Entity => "an entity",
        Wanted::Type => "an entity or a type",
        Wanted::Function => "a function or an entity",
        Wanted::Procedure => "a procedure",
        Wanted::Value => "a value",
        Wanted::TypeLabel => "a type label",
    }
}

/// Reports a name that was not found. It suggests the nearest spelling, unless the name may be right after all.
fn report_not_found<'c>(
    cx: &'c mut Context,
    code: Code,
    problem: &Problem,
    message: String,
) -> &'c mut Finding {
    let finding = cx.report_missing(code, problem.span, message, problem.silence_reason);
    if problem.silence_reason.is_none() {
        finding.suggest(problem.near.as_deref());
    }
    finding
}

/// Reports an unknown name with its likeliest cause: a missing import, a typo, or both.
fn report_unknown(cx: &mut Context, problem: &Problem, wanted: Wanted) {
    let model = cx.model;
    let name = cx.text(problem.span);
    let (code, noun) = match wanted {
        Wanted::Entity => (Code::UnknownType, "entity"),
        Wanted::Type => (Code::UnknownType, "type"),
        Wanted::Function => (Code::UnknownFunction, "function or entity"),
        Wanted::Procedure => (Code::UnknownFunction, "procedure"),
        Wanted::Value => (Code::UnknownName, "name"),
        Wanted::TypeLabel => {
            let message = format!("no parameter declares the type label `{name}`");
            report_not_found(cx, Code::UnknownType, problem, message);
            return;
        }
    };

    let candidates = import_advice::candidates(cx, Sym::new(name), wanted);
    if problem.silence_reason.is_none() {
        if let Some(&best) = candidates.first() {
            // An ARM that has a near name hardly means a resource's item.
            if problem.near.is_none() || !import_advice::is_of_other_level(cx, best) {
                report_not_imported(cx, code, problem, &candidates);
                return;
            }
        } else if problem.near.is_none()
            && let Some(decl) = import_advice::candidate_for_typo(cx, name, wanted)
        {
            let near = model.decl_name(decl);
            let home = model.schema_name(model.home(decl));
            let message = format!("unknown {noun} `{name}`; did you mean `{near}`, which `{home}` declares?");
            cx.report(code, problem.span, message).fix(Fix::ImportInstead(decl));
            return;
        }
    }

    let finding = report_not_found(cx, code, problem, format!("unknown {noun} `{name}`"));
    offer_imports(finding, &candidates);
}

/// Reports a name that other schemas declare. There is at least one candidate, and the likeliest is first.
fn report_not_imported(cx: &mut Context, code: Code, problem: &Problem, candidates: &[DeclId]) {
    let model = cx.model;
    let name = cx.text(problem.span);
    let best = candidates[0];

    let aliases = model.all_visible(cx.schema).filter(|&(_, decl)| decl == best);
    let finding = if let Some(alias) = aliases.map(|(alias, _)| alias.as_str()).min() {
        let message = format!("`{name}` is imported as `{alias}`, which hides its original name");
        cx.report(code, problem.span, message).replace(problem.span, alias)
    } else {
        let best_rank = import_advice::rank(cx, best);
        let likeliest = candidates.iter().take_while(|&&it| import_advice::rank(cx, it) == best_rank);
        let homes: Vec<&str> = likeliest.map(|&it| model.schema_name(model.home(it))).collect();
        let verb = if homes.len() == 1 { "declares" } else { "each declare" };

        let finding =
            cx.report(code, problem.span, format!("`{name}` is not imported; {} {verb} it", listed(&homes)));
        offer_imports(finding, candidates);
        finding
    };

    finding.see(Target::Decl(best), "declared here");
    if let Some(near) = &problem.near {
        finding.replace(problem.span, near);
    }
}

fn offer_imports(finding: &mut Finding, candidates: &[DeclId]) {
    for &decl in candidates.iter().take(MAX_IMPORT_FIXES) {
        finding.fix(Fix::Import(decl));
    }
}

fn report_not_a_supertype(cx: &mut Context, span: Span, entity: DeclId, group: DeclId) {
    let model = cx.model;
    let supertypes = listed(model.ancestors(entity)[1..].iter().map(|&it| model.decl_name(it)));
    let supertypes = if supertypes.is_empty() { "none" } else { &supertypes };
    let message = format!(
        "`{}` is no supertype of `{}`, which has {supertypes}",
        cx.text(span),
        model.decl_name(entity)
    );
    cx.report(Code::NotASupertype, span, message).see(Target::Decl(group), "declared here");
}

fn report_no_attribute(cx: &mut Context, problem: &Problem, ty: &Ty) {
    let model = cx.model;
    let name = cx.text(problem.span);
    let type_text = model.type_text(ty);
    let is_aggregate = model.readings(cx.schema, ty).iter().all(|it| matches!(it, Ty::Aggregate(..)));

    let message = match ty {
        Ty::Generic | Ty::GenericEntity => {
            format!("no entity that `{}` can reach has an attribute `{name}`", model.schema_name(cx.schema))
        }
        Ty::Named(select) if model.decl(*select).select().is_some() => {
            format!("no member of `{type_text}` has an attribute `{name}`")
        }
        _ if is_aggregate => {
            format!(
                "`{type_text}` is an aggregate and has no attribute `{name}`; index it, or QUERY its elements"
            )
        }
        _ => format!("`{type_text}` has no attribute `{name}`"),
    };
    report_not_found(cx, Code::UnknownAttribute, problem, message);
}

fn report_ambiguous_attribute(cx: &mut Context, span: Span, found: &[AttrId]) {
    let model = cx.model;
    let owners: Vec<&str> = found.iter().map(|it| model.decl_name(it.entity)).collect();
    let fixes: Vec<Fix> = owners.iter().filter_map(|owner| qualify_attribute(cx, span, owner)).collect();

    let message = format!(
        "`{}` is inherited from {}; say which with a group qualifier",
        cx.text(span),
        listed(&owners)
    );
    let finding = cx.report(Code::AmbiguousName, span, message);
    for (&attribute, owner) in found.iter().zip(owners) {
        finding.see(Target::Attribute(attribute), format!("declared in `{owner}`"));
    }
    for fix in fixes {
        finding.fix(fix);
    }
}

/// Returns the fix that says which entity's attribute the name at `span` means, if the syntax allows one there.
fn qualify_attribute(cx: &Context, span: Span, owner: &str) -> Option<Fix> {
    let name = cx.text(span);
    let before = cx.text_before(span);

    // `x.name` becomes `x\owner.name`, but only in an expression.
    if before.ends_with('.') {
        let mut exprs = cx.piece.exprs.iter();
        if !exprs.any(|it| matches!(it.kind, ExprKind::Attribute(_, name) if name.span == span)) {
            return None;
        }
        let from_dot = Span { start: before.len() as u32 - 1, end: span.end };
        return Some(Fix::change_to(from_dot, format!("\\{owner}.{name}")));
    }

    // After FOR, an attribute takes its entity's name without `SELF\`.
    let mut attributes = cx.piece.decls.iter().flat_map(|decl| decl.attributes());
    let follows_for =
        attributes.any(|it| matches!(it.kind, AttributeKind::Inverse(to) if to.attribute.span == span));
    let prefix = if follows_for { "" } else { "SELF\\" };
    Some(Fix::change_to(span, format!("{prefix}{owner}.{name}")))
}

fn report_ambiguous_item(cx: &mut Context, span: Span, types: &[DeclId]) {
    let model = cx.model;
    let name = cx.text(span);
    let message =
        format!("`{name}` is an item of {}; say which", listed(types.iter().map(|&it| model.decl_name(it))));

    let finding = cx.report(Code::AmbiguousName, span, message);
    for &ty in types {
        finding.see(Target::Decl(ty), "has the item");
        finding.replace(span, format!("{}.{name}", model.decl_name(ty)));
    }
}
