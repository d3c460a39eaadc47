//! Strings that should name a type or a role, and do not. No compiler needs them to, so they rot unseen.

use super::rules::typed_value;
use super::{Code, Context, Fix};
use crate::model::{Problem, ProblemKind, SilenceReason, Target, Ty};
use crate::syntax::ast::{Expr, ExprKind, Operator};
use crate::syntax::{Span, Sym, spelling};

pub fn check(cx: &mut Context) {
    let model = cx.model;
    for problem in &cx.resolution.problems {
        match &problem.kind {
            ProblemKind::DeadString { text, part, role, owner } => {
                dead(cx, problem, text, part, *role, *owner)
            }
            ProblemKind::StalePrefix { prefix, home } => {
                let (own, home) =
                    (model.schema_name(cx.schema).to_ascii_uppercase(), model.schema_name(*home));
                let message =
                    format!("the prefix `{prefix}` is stale: what it stands before is declared in `{home}`");
                let spelt_here = cx.text(problem.span) == prefix;
                let finding = cx.report(Code::StalePrefix, problem.span, message).once(prefix);
                if spelt_here {
                    finding.replace(problem.span, home.to_ascii_uppercase());
                    if !own.eq_ignore_ascii_case(home) {
                        finding.replace(problem.span, own);
                    }
                }
            }
            ProblemKind::LowerCase { text, role } => lower_case(cx, problem.span, text, *role),
            _ => {}
        }
    }
}

fn lower_case(cx: &mut Context, span: Span, text: &str, role: bool) {
    let what = if role { "role: roles are" } else { "type: TYPEOF gives names" };
    let written = cx.text(span);
    let upper = |(index, part): (usize, &str)| {
        if index % 2 == 1 { part.to_ascii_uppercase() } else { part.to_owned() }
    };
    let fixed = written.split('\'').enumerate().map(upper).collect::<Vec<_>>().join("'");
    let finding = cx.report(Code::StringCase, span, format!("'{text}' matches no {what} in upper case"));
    // The letters may stand in a constant.
    if fixed != written {
        finding.fix(Fix::Replace { title: "Write it in upper case".to_owned(), span, text: fixed });
    }
}

/// A missing schema is no excuse where only listed items come from it, and the value that is tested is of none of them.
fn excuse(cx: &Context, problem: &Problem) -> Option<SilenceReason> {
    let (model, piece) = (cx.model, cx.piece);
    let is_known = |it: &Ty| matches!(*it, Ty::Named(decl) if !model.is_open(decl));
    let tests_known_value = |expr: &Expr| match expr.kind {
        ExprKind::Binary(Operator::In, string, set) if piece[string].span.overlaps(problem.span) => {
            typed_value(cx, set)
                .is_some_and(|it| model.readings(cx.schema, cx.resolution.type_of(it)).iter().all(is_known))
        }
        _ => false,
    };
    problem.excuse.filter(|excuse| {
        !matches!(excuse, SilenceReason::MissingSchema(_))
            || !model.misses_only_items(cx.schema)
            || !piece.exprs.iter().any(tests_known_value)
    })
}

fn dead(cx: &mut Context, problem: &Problem, text: &str, part: &str, role: bool, owner: Option<Target>) {
    let (code, what, form) = match role {
        true => (Code::UnknownRole, "role", "SCHEMA.ENTITY.ATTRIBUTE"),
        false => (Code::UnknownTypeString, "type", "SCHEMA.TYPE"),
    };
    let reason = match owner {
        _ if part.is_empty() => format!("it is not of the form '{form}'"),
        Some(entity @ Target::Decl(_)) => format!("`{}` has no attribute `{part}`", cx.model.name_of(entity)),
        Some(schema) => format!("`{}` has no `{part}`", cx.model.name_of(schema)),
        None => format!("`{part}` is unknown, and so is its schema"),
    };
    let shown = text.replace(['\n', '\r'], "⏎");
    let spelt_here = cx.text(problem.span) == part;
    let excuse = excuse(cx, problem);
    let mut message = format!("'{shown}' names no {what}: {reason}");

    if excuse.is_none() && is_left_out_of_long_form(cx, problem, part, owner) {
        message.push_str("; the long form has probably left it out");
        let is_harmless = !is_required_by_a_rule(cx, problem.span);
        cx.report(code, problem.span, message).hint_if(is_harmless);
        return;
    }

    let finding = cx.report_missing(code, problem.span, message, excuse);
    match problem.near.as_deref().filter(|_| excuse.is_none()) {
        Some(near) if !spelt_here => finding.message.push_str(&format!("; did you mean `{near}`?")),
        near => _ = finding.suggest(near),
    }
}

/// Whether `name` is an entity that this long form did not take from its short forms. A test for one is rightly false.
/// That is not so for a select type, whose members may still be there.
fn is_left_out_of_long_form(cx: &Context, problem: &Problem, name: &str, owner: Option<Target>) -> bool {
    let model = cx.model;
    if owner != Some(Target::Schema(cx.schema)) || !model.looks_like_long_form(cx.schema) {
        return false;
    }

    let namesakes = model.declared_anywhere(Sym::new(name));
    if !namesakes.is_empty() {
        return namesakes.iter().any(|&it| model.is_entity(it));
    }

    // Without the short forms, only a near spelling tells a wrong name from one that was left out.
    let own_name = model.schema_name(cx.schema).to_ascii_lowercase();
    let Some(short_name) = own_name.strip_suffix("_lf") else { return false };
    let short_form = model.find_schema(model.file_of(cx.id), Sym::new(short_name));
    let is_misspelt = problem.near.as_deref().is_some_and(|near| spelling::is_typo(name, near));
    short_form.is_none_or(|it| model.schema(it).outline) && !is_misspelt
}

/// Whether a domain rule fails unless the string at `span` is among the types of a value.
fn is_required_by_a_rule(cx: &Context, span: Span) -> bool {
    let piece = cx.piece;
    let rules = piece.decls.iter().flat_map(|decl| &decl.rules);
    let mut demands = rules.flat_map(|rule| piece.operands(rule.condition, Operator::And));
    demands.any(|it| match piece[it].kind {
        ExprKind::Binary(Operator::In, string, _) => piece[string].span.overlaps(span),
        _ => false,
    })
}
