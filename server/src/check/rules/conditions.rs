//! What is constant: conditions that always or never hold, CASE labels that never match, loops that never run.

use rustc_hash::FxHashMap;

use super::ranges;
use crate::check::{Code, Context, Fix};
use crate::model::{DeclId, Target};
use crate::syntax::Span;
use crate::syntax::ast::*;

pub(super) fn expression(cx: &mut Context, id: ExprId, is_link: bool) {
    let piece = cx.piece;
    let message = match piece[id].kind {
        ExprKind::Binary(operator @ (Operator::And | Operator::Or), ..) if !is_link => {
            chain(cx, id, operator)
        }
        ExprKind::Binary(operator, left, right) if operator.is_comparison() => {
            return comparison(cx, id, operator, [left, right]);
        }
        ExprKind::Interval(parts, _) => interval(cx, parts),
        ExprKind::BuiltIn(BuiltIn::Exists, ref arguments) => {
            match arguments.first().map(|&it| &piece[piece.bare(it)].kind) {
                Some(ExprKind::Query { .. } | ExprKind::BuiltIn(BuiltIn::UsedIn | BuiltIn::TypeOf, _)) => {
                    Some("this holds even for an empty result; compare its SIZEOF with 0".to_owned())
                }
                _ => None,
            }
        }
        ExprKind::Query { variable, condition, .. } => return query(cx, variable, condition),
        _ => None,
    };
    message.into_iter().for_each(|it| _ = cx.report(Code::ConstantCondition, piece[id].span, it));
}

/// Without white space, and in one case outside strings: equal for two expressions that are written alike.
pub(super) fn spelling(cx: &Context, expr: ExprId) -> String {
    let parts = cx.text(cx.piece[cx.piece.bare(expr)].span).split('\'').enumerate();
    let plain = |(index, part): (usize, &str)| match index % 2 {
        0 => part.split_whitespace().collect::<String>().to_ascii_lowercase(),
        _ => format!("'{part}'"),
    };
    parts.map(plain).collect()
}

/// The same for a literal or an enumeration item; `None` for anything else.
fn constant(cx: &Context, expr: ExprId) -> Option<String> {
    let expr = cx.piece.bare(expr);
    match (&cx.piece[expr].kind, cx.resolution.meaning(expr), cx.number(expr)) {
        (_, _, Some(number)) => Some(number.to_string()),
        (ExprKind::Literal(_), ..) if !cx.text(cx.piece[expr].span).starts_with('"') => {
            Some(spelling(cx, expr))
        }
        (_, Some(item @ Target::Item(..)), _) => Some(cx.model.name_of(item).to_ascii_lowercase()),
        _ => None,
    }
}

fn comparison(cx: &mut Context, id: ExprId, operator: Operator, [left, right]: [ExprId; 2]) {
    use Operator::*;
    let (piece, span) = (cx.piece, cx.piece[id].span);
    let is_indeterminate = |it: ExprId| matches!(piece[piece.bare(it)].kind, ExprKind::Indeterminate);
    if let Some((_, value)) = [(right, left), (left, right)].into_iter().find(|it| is_indeterminate(it.0)) {
        let test = format!(
            "{}EXISTS({})",
            if matches!(operator, Equal | Same) { "NOT " } else { "" },
            cx.text(piece[value].span)
        );
        let finding = cx.report(
            Code::ConstantCondition,
            span,
            "a comparison with `?` is always UNKNOWN; use EXISTS".to_owned(),
        );
        if matches!(operator, Equal | Same | NotEqual | NotSame) {
            finding.fix(Fix::Replace { title: format!("Change to `{test}`"), span, text: test });
        }
        return;
    }
    let is_alike = std::mem::discriminant(&piece[piece.bare(left)].kind)
        == std::mem::discriminant(&piece[piece.bare(right)].kind);
    let last = |it: ExprId| {
        cx.text(piece[piece.bare(it)].span).bytes().next_back().map(|it| it.to_ascii_lowercase())
    };
    let ends_alike = || last(left) == last(right);
    if is_alike
        && !matches!(operator, In | Like)
        && ends_alike()
        && constant(cx, left).is_none()
        && spelling(cx, left) == spelling(cx, right)
    {
        cx.report(Code::ConstantCondition, span, format!("{} is compared with itself", cx.shown(left)));
    } else if let Some(holds) = ranges::decided(cx, operator, [left, right], false) {
        let message =
            format!("this {} holds, since a size is never negative", if holds { "always" } else { "never" });
        let is_harmless = holds && guards_only_a_loop(cx, id);
        cx.report(Code::ConstantCondition, span, message).hint_if(is_harmless);
    }
}

/// Whether this is the test of `IF SIZEOF(x) >= 0 THEN REPEAT i := 1 TO …`. Such a loop does nothing for an empty `x`.
fn guards_only_a_loop(cx: &Context, test: ExprId) -> bool {
    match cx.guarded_statements(test) {
        Some([Statement { kind: StatementKind::Repeat { range, .. }, .. }]) => !range.is_empty(),
        _ => false,
    }
}

/// `(x <> 1) OR (x <> 2)`, and `(x = 1) AND (x = 2)`.
fn chain(cx: &Context, id: ExprId, operator: Operator) -> Option<String> {
    let wanted = if operator == Operator::Or { Operator::NotEqual } else { Operator::Equal };
    let mut seen: FxHashMap<String, (String, ExprId)> = FxHashMap::default();
    let mut operands = cx.piece.operands(id, operator);
    operands.retain(|&it| matches!(cx.piece[it].kind, ExprKind::Binary(own, ..) if own == wanted));
    for &operand in operands.iter().filter(|_| operands.len() > 1) {
        let ExprKind::Binary(_, left, right) = cx.piece[operand].kind else { continue };
        let Some(value) = constant(cx, right) else { continue };
        let (first, other) = seen.entry(spelling(cx, left)).or_insert((value.clone(), right));
        if *first != value {
            let (outcome, advice) =
                if operator == Operator::Or { ("always", "AND") } else { ("never", "OR") };
            let [subject, a, b] = [left, *other, right].map(|it| cx.shown(it));
            return Some(format!(
                "this {outcome} holds, since {subject} cannot be both {a} and {b}; did you mean `{advice}`?"
            ));
        }
    }
    None
}

fn interval(cx: &Context, [low, item, high]: [ExprId; 3]) -> Option<String> {
    let (least, most) = (cx.number(low)?, cx.number(high)?);
    let is_strict = |a: ExprId, b: ExprId| {
        !cx.text(Span { start: cx.piece[a].span.end, end: cx.piece[b].span.start }).contains('=')
    };
    let is_empty = least > most || (least == most && (is_strict(low, item) || is_strict(item, high)));
    is_empty.then(|| "this never holds, since the interval is empty".to_owned())
}

fn query(cx: &mut Context, variable: VariableId, condition: ExprId) {
    let (piece, own) = (cx.piece, Target::Variable(cx.id, variable));
    let is_used = piece.within(condition).any(|it| cx.resolution.meaning(it) == Some(own));
    // A misspelt variable has its finding, and `| TRUE` copies an aggregate on purpose.
    let has_problem = cx
        .resolution
        .problems
        .iter()
        .any(|it| it.span.overlaps(piece[condition].span) && it.excuse.is_some());
    if !is_used && !has_problem && !matches!(piece[piece.bare(condition)].kind, ExprKind::Literal(_)) {
        let name = piece[variable].name.span;
        let message = format!(
            "the condition does not use `{}`, so this QUERY takes every element or none",
            cx.text(name)
        );
        cx.report(Code::ConstantCondition, name, message);
    }
}

pub(super) fn declaration(cx: &mut Context, id: DeclId) {
    let (decl, piece) = (cx.model.decl(id), cx.piece);
    // Elsewhere, a test of what the bounds rule out may guard against bad data.
    for part in decl.rules.iter().flat_map(|it| piece.operands(it.condition, Operator::And)) {
        if let ExprKind::Binary(operator, left, right) = piece[part].kind
            && ranges::decided(cx, operator, [left, right], false).is_none()
            && ranges::decided(cx, operator, [left, right], true) == Some(false)
        {
            cx.report(
                Code::ConstantCondition,
                piece[part].span,
                "this never holds, since the declared bounds rule that size out".to_owned(),
            );
        }
    }
    Statement::each(decl.algorithm().map_or(&[], |it| &it.body), &mut |statement, _| match &statement.kind {
        StatementKind::Case { actions, .. } => labels(cx, actions),
        StatementKind::Repeat { range, .. } => increments(cx, range),
        _ => {}
    });
}

fn labels(cx: &mut Context, actions: &[(Vec<ExprId>, Statement)]) {
    let mut seen = FxHashMap::default();
    for &label in actions.iter().flat_map(|it| &it.0) {
        let first = *seen.entry(constant(cx, label).unwrap_or_else(|| spelling(cx, label))).or_insert(label);
        if first != label {
            let (piece, earlier) = (cx.id, cx.piece[first].span);
            let message = format!("this label never matches, since {} stands above already", cx.shown(label));
            cx.report(Code::ConstantCondition, cx.piece[label].span, message).see_span(
                piece,
                earlier,
                "first here",
            );
        }
    }
}

fn increments(cx: &mut Context, range: &[ExprId]) {
    let &[from, to, ..] = range else { return };
    let step = range.get(2).map_or(Some(1.0), |&it| cx.number(it));
    let runs_backwards = cx
        .number(from)
        .zip(cx.number(to))
        .zip(step)
        .is_some_and(|((from, to), step)| (to - from) * step < 0.0);
    if runs_backwards || step == Some(0.0) {
        let advice = if range.len() == 2 { "; to count down, add `BY -1`" } else { "" };
        cx.report(
            Code::ConstantCondition,
            cx.piece[from].span.to(cx.piece[range[range.len() - 1]].span),
            format!("this loop never runs{advice}"),
        );
    }
}
