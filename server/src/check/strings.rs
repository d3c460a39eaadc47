//! Strings that should name a type or a role, and do not. No compiler needs them to, so they rot unseen.

use super::{Code, Context};
use crate::model::{Problem, ProblemKind, Target};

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
            _ => {}
        }
    }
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
    let finding =
        cx.report_missing(code, problem.span, format!("'{shown}' names no {what}: {reason}"), problem.excuse);
    match problem.near.as_deref().filter(|_| problem.excuse.is_none()) {
        Some(near) if !spelt_here => finding.message.push_str(&format!("; did you mean `{near}`?")),
        near => _ = finding.suggest(near),
    }
}
