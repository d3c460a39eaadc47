//! Whether the TYPEOF tests of a function cover every type that a value can have.
//!
//! If `shape` is ABSTRACT and has just these two subtypes, this function always returns:
//!
//! ```express
//! IF 'S.RING' IN TYPEOF(s) THEN RETURN (1); END_IF;
//! IF 'S.BOX' IN TYPEOF(s) THEN RETURN (2); END_IF;
//! ```

use super::expressions::{normalized_text, typeof_argument};
use crate::check::Context;
use crate::model::{DeclId, Target, Ty};
use crate::syntax::ast::{DeclKind, ExprId, ExprKind, Operator, Statement, StatementKind};

/// A test `'S.NAMED' IN TYPEOF(value)` after which the function returns.
struct ReturningTest {
    value: ExprId,
    named: DeclId,
}

/// Whether these statements return for every type of some value.
pub(super) fn returns_for_every_type(cx: &Context, statements: &[Statement]) -> bool {
    let mut tests = Vec::new();
    collect_returning_tests(cx, statements, &mut tests);

    tests.iter().any(|test| {
        let value = normalized_text(cx, test.value);
        let handled: Vec<DeclId> =
            tests.iter().filter(|it| normalized_text(cx, it.value) == value).map(|it| it.named).collect();
        let readings = cx.model.readings(cx.schema, cx.type_of(test.value));
        readings.iter().all(|it| matches!(*it, Ty::Named(decl) if is_covered(cx, decl, &handled)))
    })
}

fn collect_returning_tests(cx: &Context, statements: &[Statement], tests: &mut Vec<ReturningTest>) {
    for statement in statements {
        let StatementKind::If { condition, consequence, alternative } = &statement.kind else { continue };
        if !ends_with_return(consequence) {
            continue;
        }

        for operand in cx.piece.operands(*condition, Operator::Or) {
            if let ExprKind::Binary(Operator::In, string, set) = cx.piece[operand].kind
                && let Some(value) = typeof_argument(cx, set)
                && let Some(Target::Decl(named)) = cx.resolution.meaning(cx.piece.without_parentheses(string))
            {
                tests.push(ReturningTest { value, named });
            }
        }
        collect_returning_tests(cx, alternative, tests);
    }
}

fn ends_with_return(statements: &[Statement]) -> bool {
    match statements.last().map(|it| &it.kind) {
        Some(StatementKind::Return(_)) => true,
        Some(StatementKind::Compound(body)) => ends_with_return(body),
        Some(StatementKind::If { consequence, alternative, .. }) => {
            ends_with_return(consequence) && ends_with_return(alternative)
        }
        _ => false,
    }
}

/// Whether every value of `ty` is of one of the `handled` types, as far as this schema knows its subtypes.
fn is_covered(cx: &Context, ty: DeclId, handled: &[DeclId]) -> bool {
    let model = cx.model;
    if !model.is_entity(ty) {
        return model.is_among(ty, handled);
    }

    let mut subtypes = model.entities_in_closure(cx.schema).filter(|&it| model.is_a(it, ty));
    subtypes.all(|entity| needs_a_subtype(cx, entity) || handled.iter().any(|&it| model.is_a(entity, it)))
}

/// Whether each instance of the entity is also one of a subtype, by ABSTRACT or TOTAL_OVER.
fn needs_a_subtype(cx: &Context, entity: DeclId) -> bool {
    let mut owners = cx.model.constraints_on(cx.schema, entity).chain([entity]);
    owners.any(|owner| match &cx.model.decl(owner).kind {
        DeclKind::Entity(it) => it.is_abstract,
        DeclKind::SubtypeConstraint(it) => it.is_abstract || !it.total_over.is_empty(),
        _ => false,
    })
}
