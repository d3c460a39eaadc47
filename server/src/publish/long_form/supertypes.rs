//! An entity's SUPERTYPE clause, which also says what its subtype constraints said.

use super::plan::Plan;
use crate::model::effective::{SubtypeRules, SupertypeExpression, SupertypeOperator};
use crate::syntax::MAX_DEPTH;

/// Each operator of a chain is a level of nesting, of which a declaration may have [`MAX_DEPTH`].
const LONGEST_CHAIN: usize = MAX_DEPTH / 4;

/// Returns the clause with a space before it, or nothing.
pub fn clause(plan: &Plan, rules: &SubtypeRules) -> String {
    let keyword = if rules.is_abstract { "ABSTRACT SUPERTYPE" } else { "SUPERTYPE" };

    match SupertypeExpression::combined(SupertypeOperator::AndOr, rules.expressions.clone()) {
        Some(expression) => format!(" {keyword} OF ({})", text(plan, &expression, None)),
        None if rules.is_abstract => format!(" {keyword}"),
        None => String::new(),
    }
}

fn text(plan: &Plan, expression: &SupertypeExpression, outer: Option<SupertypeOperator>) -> String {
    let (operator, operands) = match expression {
        SupertypeExpression::Entity(entity) => return plan.name(*entity),
        SupertypeExpression::Combined(operator, operands) => (*operator, operands),
    };
    let texts: Vec<String> = operands.iter().map(|operand| text(plan, operand, Some(operator))).collect();

    match (operator, outer) {
        (SupertypeOperator::OneOf, _) => format!("ONEOF ({})", texts.join(", ")),
        (SupertypeOperator::And, Some(SupertypeOperator::AndOr)) => format!("({})", chain(&texts, " AND ")),
        (SupertypeOperator::And, _) => chain(&texts, " AND "),
        (SupertypeOperator::AndOr, Some(SupertypeOperator::And)) => format!("({})", chain(&texts, " ANDOR ")),
        (SupertypeOperator::AndOr, _) => chain(&texts, " ANDOR "),
    }
}

/// Joins operands by an associative operator. A very long chain is split into groups in parentheses.
fn chain(operands: &[String], operator: &str) -> String {
    if operands.len() <= LONGEST_CHAIN {
        return operands.join(operator);
    }
    let groups: Vec<String> =
        operands.chunks(LONGEST_CHAIN).map(|it| format!("({})", it.join(operator))).collect();
    chain(&groups, operator)
}
