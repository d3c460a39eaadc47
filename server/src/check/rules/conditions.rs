//! What is constant: conditions that always or never hold, CASE labels that never match, loops that never run.

use rustc_hash::FxHashMap;

use super::expressions::{guarded_statements, literal_number, normalized_text, quote};
use super::ranges::{self, SizeLimits};
use crate::check::{Code, Context};
use crate::model::{DeclId, Target};
use crate::syntax::Span;
use crate::syntax::ast::*;

pub(super) fn check_expression(cx: &mut Context, id: ExprId) {
    match cx.piece[id].kind {
        ExprKind::Binary(operator, left, right) if operator.is_comparison() => {
            check_comparison(cx, id, operator, left, right);
        }
        ExprKind::Interval(parts, _) if is_empty_interval(cx, parts) => {
            cx.report_at(
                Code::ConstantCondition,
                id,
                "this never holds, since the interval is empty".to_owned(),
            );
        }
        ExprKind::BuiltIn(BuiltIn::Exists, ref arguments) => {
            if let Some(&argument) = arguments.first()
                && let ExprKind::Query { .. } | ExprKind::BuiltIn(BuiltIn::UsedIn | BuiltIn::TypeOf, _) =
                    cx.bare_kind(argument)
            {
                let message = "this holds even for an empty result; compare its SIZEOF with 0".to_owned();
                cx.report_at(Code::ConstantCondition, id, message);
            }
        }
        ExprKind::Query { variable, condition, .. } => check_query(cx, variable, condition),
        _ => {}
    }
}

/// Returns a text for the value of a literal or an enumeration item. Equal values have equal texts.
fn constant_text(cx: &Context, expr: ExprId) -> Option<String> {
    let expr = cx.piece.without_parentheses(expr);
    if let Some(number) = literal_number(cx, expr) {
        return Some(number.to_string());
    }

    // An encoded string may equal a simple one that is written otherwise.
    if matches!(cx.piece[expr].kind, ExprKind::Literal(_)) && !cx.bare_text(expr).starts_with('"') {
        return Some(normalized_text(cx, expr));
    }
    match cx.resolution.meaning(expr) {
        Some(item @ Target::Item(..)) => Some(cx.model.name_of(item).to_ascii_lowercase()),
        _ => None,
    }
}

fn check_comparison(cx: &mut Context, id: ExprId, operator: Operator, left: ExprId, right: ExprId) {
    if matches!(cx.bare_kind(right), ExprKind::Indeterminate) {
        report_comparison_with_indeterminate(cx, id, operator, left);
    } else if matches!(cx.bare_kind(left), ExprKind::Indeterminate) {
        report_comparison_with_indeterminate(cx, id, operator, right);
    } else if !matches!(operator, Operator::In | Operator::Like) && is_same_variable_value(cx, left, right) {
        cx.report_at(Code::ConstantCondition, id, format!("{} is compared with itself", quote(cx, left)));
    } else if let Some(holds) = ranges::constant_outcome(cx, operator, left, right, SizeLimits::NotNegative) {
        let when = if holds { "always" } else { "never" };
        let is_harmless = holds && guards_only_a_loop(cx, id);
        let message = format!("this {when} holds, since a size is never negative");
        cx.report_at(Code::ConstantCondition, id, message).hint_if(is_harmless);
    }
}

fn report_comparison_with_indeterminate(cx: &mut Context, id: ExprId, operator: Operator, value: ExprId) {
    let span = cx.piece[id].span;
    let value = cx.text(cx.piece[value].span);
    let message = "a comparison with `?` is always UNKNOWN; use EXISTS".to_owned();
    let finding = cx.report(Code::ConstantCondition, span, message);

    let test = match operator {
        Operator::Equal | Operator::Same => format!("NOT EXISTS({value})"),
        Operator::NotEqual | Operator::NotSame => format!("EXISTS({value})"),
        _ => return,
    };
    finding.replace(span, test);
}

/// Whether two expressions are written alike, and are not constants.
fn is_same_variable_value(cx: &Context, left: ExprId, right: ExprId) -> bool {
    // The first two tests are cheap, and settle almost all comparisons.
    let last_byte = |expr: ExprId| cx.bare_text(expr).bytes().next_back().map(|it| it.to_ascii_lowercase());
    std::mem::discriminant(cx.bare_kind(left)) == std::mem::discriminant(cx.bare_kind(right))
        && last_byte(left) == last_byte(right)
        && constant_text(cx, left).is_none()
        && normalized_text(cx, left) == normalized_text(cx, right)
}

/// Whether this is the test of `IF SIZEOF(x) >= 0 THEN REPEAT i := 1 TO …`. Such a loop does nothing for an empty `x`.
fn guards_only_a_loop(cx: &Context, test: ExprId) -> bool {
    match guarded_statements(cx, test) {
        Some([Statement { kind: StatementKind::Repeat { range, .. }, .. }]) => !range.is_empty(),
        _ => false,
    }
}

/// Reports `(x <> 1) OR (x <> 2)` and `(x = 1) AND (x = 2)`.
pub(super) fn check_chain(cx: &mut Context, id: ExprId, operator: Operator) {
    let (comparison, when, other_operator) = match operator {
        Operator::Or => (Operator::NotEqual, "always", "AND"),
        _ => (Operator::Equal, "never", "OR"),
    };
    let mut operands = cx.piece.operands(id, operator);
    operands.retain(|&it| matches!(cx.piece[it].kind, ExprKind::Binary(own, ..) if own == comparison));
    if operands.len() < 2 {
        return;
    }

    let mut first_by_subject: FxHashMap<String, ExprId> = FxHashMap::default();
    for operand in operands {
        let ExprKind::Binary(_, subject, value) = cx.piece[operand].kind else { continue };
        let Some(constant) = constant_text(cx, value) else { continue };
        let first = *first_by_subject.entry(normalized_text(cx, subject)).or_insert(value);
        if first != value && constant_text(cx, first) != Some(constant) {
            let message = format!(
                "this {when} holds, since {} cannot be both {} and {}; did you mean `{other_operator}`?",
                quote(cx, subject),
                quote(cx, first),
                quote(cx, value)
            );
            cx.report_at(Code::ConstantCondition, id, message);
            return;
        }
    }
}

fn is_empty_interval(cx: &Context, [low, item, high]: [ExprId; 3]) -> bool {
    let Some(least) = literal_number(cx, low) else { return false };
    let Some(most) = literal_number(cx, high) else { return false };
    least > most || (least == most && (is_strict_between(cx, low, item) || is_strict_between(cx, item, high)))
}

/// Whether `<` stands between two operands of an interval, and not `<=`.
fn is_strict_between(cx: &Context, left: ExprId, right: ExprId) -> bool {
    let between = Span { start: cx.piece[left].span.end, end: cx.piece[right].span.start };
    !cx.text(between).contains('=')
}

/// Reports a QUERY whose condition does not use its variable.
fn check_query(cx: &mut Context, variable: VariableId, condition: ExprId) {
    let piece = cx.piece;
    let target = Target::Variable(cx.id, variable);
    if piece.subexpressions(condition).any(|it| cx.resolution.meaning(it) == Some(target)) {
        return;
    }

    // A misspelt variable has its finding, and `| TRUE` copies an aggregate on purpose.
    let mut problems = cx.resolution.problems.iter();
    let has_problem =
        problems.any(|it| it.span.overlaps(piece[condition].span) && it.silence_reason.is_some());
    if has_problem || matches!(cx.bare_kind(condition), ExprKind::Literal(_)) {
        return;
    }

    let name = piece[variable].name.span;
    let message =
        format!("the condition does not use `{}`, so this QUERY takes every element or none", cx.text(name));
    cx.report(Code::ConstantCondition, name, message);
}

pub(super) fn check_declaration(cx: &mut Context, id: DeclId) {
    let decl = cx.model.decl(id);

    // Outside a domain rule, a test of what the bounds rule out may guard against bad data.
    for rule in &decl.rules {
        for demand in cx.piece.operands(rule.condition, Operator::And) {
            check_size_against_bounds(cx, demand);
        }
    }

    let Some(algorithm) = decl.algorithm() else { return };
    Statement::visit_all(&algorithm.body, &mut |statement, _| match &statement.kind {
        StatementKind::Case { actions, .. } => check_case_labels(cx, actions),
        StatementKind::Repeat { range, .. } => check_loop_range(cx, range),
        _ => {}
    });
}

fn check_size_against_bounds(cx: &mut Context, demand: ExprId) {
    let ExprKind::Binary(operator, left, right) = cx.piece[demand].kind else { return };

    // What is constant even without the bounds is reported as a comparison.
    if ranges::constant_outcome(cx, operator, left, right, SizeLimits::NotNegative).is_none()
        && ranges::constant_outcome(cx, operator, left, right, SizeLimits::Declared) == Some(false)
    {
        let message = "this never holds, since the declared bounds rule that size out".to_owned();
        cx.report_at(Code::ConstantCondition, demand, message);
    }
}

fn check_case_labels(cx: &mut Context, actions: &[(Vec<ExprId>, Statement)]) {
    let piece = cx.id;
    let mut first_by_text = FxHashMap::default();
    for &label in actions.iter().flat_map(|(labels, _)| labels) {
        let text = constant_text(cx, label).unwrap_or_else(|| normalized_text(cx, label));
        let first = *first_by_text.entry(text).or_insert(label);
        if first != label {
            let earlier = cx.piece[first].span;
            let message =
                format!("this label never matches, since {} stands above already", quote(cx, label));
            cx.report_at(Code::ConstantCondition, label, message).see_span(piece, earlier, "first here");
        }
    }
}

fn check_loop_range(cx: &mut Context, range: &[ExprId]) {
    let &[from, to, ..] = range else { return };
    let by = range.get(2).copied();
    let Some(step) = by.map_or(Some(1.0), |it| literal_number(cx, it)) else { return };

    let runs_backwards = match (literal_number(cx, from), literal_number(cx, to)) {
        (Some(from), Some(to)) => (to - from) * step < 0.0,
        _ => false,
    };
    if runs_backwards || step == 0.0 {
        let advice = if by.is_none() { "; to count down, add `BY -1`" } else { "" };
        let span = cx.piece[from].span.to(cx.piece[by.unwrap_or(to)].span);
        cx.report(Code::ConstantCondition, span, format!("this loop never runs{advice}"));
    }
}
