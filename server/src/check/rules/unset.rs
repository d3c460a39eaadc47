//! Local variables that are read before any path has given them a value.
//!
//! The walk keeps the set of locals that are surely still unset:
//!
//! ```express
//! LOCAL a, b : INTEGER; END_LOCAL;  -- {a, b}
//! IF c THEN a := 1; END_IF;         -- {b}, since one path sets `a`.
//! RETURN (a + b);                   -- `b` is reported.
//! ```

use rustc_hash::FxHashSet;

use crate::check::{Code, Context};
use crate::model::{DeclId, Target};
use crate::syntax::ast::*;

/// The locals that no path has given a value yet.
type Unset = FxHashSet<VariableId>;

pub(super) fn check(cx: &mut Context, id: DeclId, algorithm: &Algorithm) {
    let model = cx.model;
    let decl = model.decl(id);

    // An error may have hidden where a local is set, and a nested algorithm may set any of them.
    if cx.has_error(decl.span) || model.children(id).any(|it| model.decl(it).algorithm().is_some()) {
        return;
    }

    let mut unset: Unset =
        algorithm.locals.iter().copied().filter(|&it| cx.piece[it].value.is_none()).collect();
    for &local in &algorithm.locals {
        if let Some(value) = cx.piece[local].value {
            check_reads(cx, value, &mut unset);
        }
    }
    check_statements(cx, &algorithm.body, &mut unset);
    for rule in &decl.rules {
        check_reads(cx, rule.condition, &mut unset);
    }
}

fn check_statements(cx: &mut Context, statements: &[Statement], unset: &mut Unset) {
    for statement in statements {
        if unset.is_empty() {
            return;
        }

        match &statement.kind {
            StatementKind::Assignment { value, .. } | StatementKind::Return(Some(value)) => {
                check_reads(cx, *value, unset);
            }
            StatementKind::If { condition, consequence, alternative } => {
                check_reads(cx, *condition, unset);
                check_branches(cx, [consequence.as_slice(), alternative.as_slice()], unset);
            }
            StatementKind::Case { selector, actions } => {
                check_reads(cx, *selector, unset);
                check_branches(cx, actions.iter().map(|(_, action)| std::slice::from_ref(action)), unset);
            }
            StatementKind::Repeat { range, conditions, body, .. } => {
                for &bound in range {
                    check_reads(cx, bound, unset);
                }
                // An earlier round may have run any statement of the body.
                Statement::visit_all(body, &mut |inner, _| remove_assigned(cx, inner, unset));
                for &condition in conditions {
                    check_reads(cx, condition, unset);
                }
                check_statements(cx, body, unset);
            }
            StatementKind::Alias { body, .. } | StatementKind::Compound(body) => {
                // The body of an ALIAS may assign to its target under the other name, so that counts as set in it.
                remove_assigned(cx, statement, unset);
                check_statements(cx, body, unset);
            }
            _ => {}
        }
        remove_assigned(cx, statement, unset);
    }
}

/// Checks each branch from the same start. A local stays unset only if it does so in all of them.
fn check_branches<'a>(
    cx: &mut Context,
    branches: impl IntoIterator<Item = &'a [Statement]>,
    unset: &mut Unset,
) {
    let before = unset.clone();
    for branch in branches {
        let mut after = before.clone();
        check_statements(cx, branch, &mut after);
        unset.retain(|it| after.contains(it));
    }
}

/// Reports the unset locals in an expression. Each leaves the set, so that it is reported only once.
fn check_reads(cx: &mut Context, expr: ExprId, unset: &mut Unset) {
    if unset.is_empty() {
        return;
    }

    let parts: Vec<ExprId> = cx.piece.subexpressions(expr).collect();
    for &part in parts.iter().rev() {
        let Some(variable) = as_variable(cx, part) else { continue };
        let was_unset = unset.remove(&variable);
        if was_unset && !parts.iter().any(|&outer| tests_existence_of(cx, outer, part)) {
            let name = cx.text(cx.piece[part].span);
            let message =
                format!("`{name}` has no value yet, so this is `?`; give it one where it is declared");
            cx.report_at(Code::UnsetValue, part, message);
        }
    }
}

/// Whether `call` is `EXISTS(value)` or `NVL(value, …)`.
fn tests_existence_of(cx: &Context, call: ExprId, value: ExprId) -> bool {
    match &cx.piece[call].kind {
        ExprKind::BuiltIn(BuiltIn::Exists | BuiltIn::Nvl, arguments) => arguments.first() == Some(&value),
        _ => false,
    }
}

/// Removes the locals that a statement itself may give a value.
fn remove_assigned(cx: &Context, statement: &Statement, unset: &mut Unset) {
    match statement.kind {
        StatementKind::Assignment { target, value } => {
            if !adds_to_itself(cx, target, value)
                && let Some(variable) = root_variable(cx, target)
            {
                unset.remove(&variable);
            }
        }
        StatementKind::Alias { target: expr, .. } | StatementKind::Call(expr) => {
            for variable in cx.piece.subexpressions(expr).filter_map(|it| as_variable(cx, it)) {
                unset.remove(&variable);
            }
        }
        _ => {}
    }
}

/// Whether an assignment has the form `x := x + 1`, which leaves an unset `x` without a value.
fn adds_to_itself(cx: &Context, target: ExprId, value: ExprId) -> bool {
    let Some(variable) = as_variable(cx, target) else { return false };
    cx.piece.operands(value, Operator::Plus).iter().any(|&it| as_variable(cx, it) == Some(variable))
}

fn as_variable(cx: &Context, expr: ExprId) -> Option<VariableId> {
    match (&cx.piece[expr].kind, cx.resolution.meaning(expr)) {
        (ExprKind::Name(_), Some(Target::Variable(_, id))) => Some(id),
        _ => None,
    }
}

/// Returns the `a` of a place such as `a.b[1]`.
fn root_variable(cx: &Context, place: ExprId) -> Option<VariableId> {
    let start = cx.piece[place].span.start;
    cx.piece
        .subexpressions(place)
        .filter(|&it| cx.piece[it].span.start == start)
        .find_map(|it| as_variable(cx, it))
}
