//! Strings that should name a type or a role, and do not. No compiler checks them, so such mistakes stay unseen.

use super::rules::typeof_argument;
use super::{Code, Context, Fix};
use crate::model::{Problem, ProblemKind, SchemaId, SilenceReason, Target, Ty};
use crate::syntax::ast::{Expr, ExprKind, Operator};
use crate::syntax::{Span, Sym, spelling};

/// What a string should name.
#[derive(Clone, Copy)]
enum Named {
    /// A type, in a test of TYPEOF.
    Type,
    /// An attribute, as USEDIN takes it.
    Role,
}

impl Named {
    fn new(is_role: bool) -> Named {
        if is_role { Named::Role } else { Named::Type }
    }
}

pub fn check(cx: &mut Context) {
    for problem in &cx.resolution.problems {
        match &problem.kind {
            ProblemKind::StringNamesNothing { text, part, role, owner } => {
                report_unknown(cx, problem, text, part, Named::new(*role), *owner);
            }
            ProblemKind::StalePrefix { prefix, home } => report_stale_prefix(cx, problem.span, prefix, *home),
            ProblemKind::LowerCase { text, role } => {
                report_lower_case(cx, problem.span, text, Named::new(*role))
            }
            _ => {}
        }
    }
}

fn report_stale_prefix(cx: &mut Context, span: Span, prefix: &str, home: SchemaId) {
    let own = cx.model.schema_name(cx.schema);
    let home = cx.model.schema_name(home);
    let is_written_here = cx.text(span) == prefix;

    let message = format!("the prefix `{prefix}` is stale: what it stands before is declared in `{home}`");
    let finding = cx.report(Code::StalePrefix, span, message).once(prefix);
    if is_written_here {
        finding.replace(span, home.to_ascii_uppercase());
        if !own.eq_ignore_ascii_case(home) {
            finding.replace(span, own.to_ascii_uppercase());
        }
    }
}

fn report_lower_case(cx: &mut Context, span: Span, text: &str, named: Named) {
    let written = cx.text(span);
    let message = match named {
        Named::Role => format!("'{text}' matches no role: roles are in upper case"),
        Named::Type => format!("'{text}' matches no type: TYPEOF gives names in upper case"),
    };
    let finding = cx.report(Code::StringCase, span, message);

    // The wrong letters may stand in a constant, and then nothing here can be changed.
    let fixed = with_strings_in_upper_case(written);
    if fixed != written {
        finding.fix(Fix::replace("Write it in upper case", span, fixed));
    }
}

fn with_strings_in_upper_case(expression: &str) -> String {
    let mut result = String::new();
    let mut is_in_string = false;
    for c in expression.chars() {
        if c == '\'' {
            is_in_string = !is_in_string;
        }
        result.push(if is_in_string { c.to_ascii_uppercase() } else { c });
    }
    result
}

/// Reports the string `text`, whose `part` was not found in `owner`.
fn report_unknown(
    cx: &mut Context,
    problem: &Problem,
    text: &str,
    part: &str,
    named: Named,
    owner: Option<Target>,
) {
    let (code, what, form) = match named {
        Named::Role => (Code::UnknownRole, "role", "SCHEMA.ENTITY.ATTRIBUTE"),
        Named::Type => (Code::UnknownTypeString, "type", "SCHEMA.TYPE"),
    };
    let reason = match owner {
        _ if part.is_empty() => format!("it is not of the form '{form}'"),
        Some(entity @ Target::Decl(_)) => format!("`{}` has no attribute `{part}`", cx.model.name_of(entity)),
        Some(schema) => format!("`{}` has no `{part}`", cx.model.name_of(schema)),
        None => format!("`{part}` is unknown, and so is its schema"),
    };
    let on_one_line = text.replace(['\n', '\r'], "⏎");
    let mut message = format!("'{on_one_line}' names no {what}: {reason}");

    if let Some(reason) = silence_reason(cx, problem) {
        cx.report_missing(code, problem.span, message, Some(reason));
        return;
    }

    if is_left_out_of_long_form(cx, problem, part, owner) {
        message.push_str("; the long form has probably left it out");
        let is_harmless = !is_required_by_a_rule(cx, problem.span);
        cx.report(code, problem.span, message).hint_if(is_harmless);
        return;
    }

    // There is a fix only if the wrong part is written here, and not in a constant.
    let is_written_here = cx.text(problem.span) == part;
    let finding = cx.report(code, problem.span, message);
    if is_written_here {
        finding.suggest(problem.near.as_deref());
    } else if let Some(near) = &problem.near {
        finding.message.push_str(&format!("; did you mean `{near}`?"));
    }
}

/// Returns why the string may be right after all. A missing schema is no reason if only listed items come from it,
/// and the tested value is of none of them.
fn silence_reason(cx: &Context, problem: &Problem) -> Option<SilenceReason> {
    let reason = problem.silence_reason?;
    if matches!(reason, SilenceReason::MissingSchema(_))
        && cx.model.misses_only_items(cx.schema)
        && cx.piece.exprs.iter().any(|expr| tests_known_value(cx, expr, problem.span))
    {
        return None;
    }
    Some(reason)
}

/// Whether `expr` is `string IN TYPEOF(x)` for the string at `span`, and all types of `x` are fully known.
fn tests_known_value(cx: &Context, expr: &Expr, span: Span) -> bool {
    let ExprKind::Binary(Operator::In, string, set) = expr.kind else { return false };
    if !cx.piece[string].span.overlaps(span) {
        return false;
    }

    let Some(value) = typeof_argument(cx, set) else { return false };
    let readings = cx.model.readings(cx.schema, cx.resolution.type_of(value));
    readings.iter().all(|it| matches!(*it, Ty::Named(decl) if !cx.model.has_incomplete_ancestry(decl)))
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
