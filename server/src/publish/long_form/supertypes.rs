//! An entity's SUPERTYPE clause, which also says what its subtype constraints said.

use super::plan::Plan;
use crate::model::effective::{SubtypeRules, SupertypeExpression, SupertypeOperator};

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
        (SupertypeOperator::And, Some(SupertypeOperator::AndOr)) => format!("({})", texts.join(" AND ")),
        (SupertypeOperator::And, _) => texts.join(" AND "),
        (SupertypeOperator::AndOr, Some(SupertypeOperator::And)) => format!("({})", texts.join(" ANDOR ")),
        (SupertypeOperator::AndOr, _) => texts.join(" ANDOR "),
    }
}
