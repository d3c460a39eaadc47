//! An entity's SUPERTYPE OF, joined with its subtype constraints, without the entities that are not there.

use std::ops::Range;

use super::Plan;
use crate::model::{DeclId, add};
use crate::syntax::ast::{DeclKind, Groupings, Name};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    OneOf,
    And,
    AndOr,
}

#[derive(PartialEq)]
enum Expression {
    Entity(DeclId),
    /// Of two or more.
    Combined(Operator, Vec<Expression>),
}

pub struct Supertype {
    /// With a space before it, unless it is empty.
    pub clause: String,
    /// The subtypes that an AND lets stand only with an entity that is not there.
    pub barred: Vec<DeclId>,
}

pub fn of(plan: &Plan, entity: DeclId) -> Supertype {
    let (model, mut barred, mut operands) = (plan.model, Vec::new(), Vec::new());
    let mut is_abstract = false;
    for owner in [entity].into_iter().chain(plan.selection.constraints(entity)) {
        is_abstract |= match &model.decl(owner).kind {
            DeclKind::SubtypeConstraint(it) => it.is_abstract,
            _ => model.decl(owner).entity().is_some_and(|it| it.is_abstract),
        };
        if let Some((names, groupings)) = model.decl(owner).supertype_expression() {
            add(
                &mut operands,
                Pruner { plan, owner, names, groupings, barred: &mut barred }.expression(0..names.len()),
            );
        }
    }
    let clause = match combined(Operator::AndOr, operands) {
        Some(expression) => format!(
            " {}SUPERTYPE OF ({})",
            if is_abstract { "ABSTRACT " } else { "" },
            expression.text(plan, None)
        ),
        None if is_abstract => " ABSTRACT SUPERTYPE".to_owned(),
        None => String::new(),
    };
    Supertype { clause, barred }
}

fn combined(operator: Operator, mut operands: Vec<Expression>) -> Option<Expression> {
    if operands.len() > 1 { Some(Expression::Combined(operator, operands)) } else { operands.pop() }
}

struct Pruner<'a> {
    plan: &'a Plan<'a>,
    owner: DeclId,
    names: &'a [Name],
    groupings: &'a Groupings,
    barred: &'a mut Vec<DeclId>,
}

impl<'a> Pruner<'a> {
    /// The widest ONEOF or AND that starts where `range` does, and lies in it.
    fn grouping(&self, range: &Range<usize>) -> Option<(Operator, &'a [Range<usize>], usize)> {
        let tagged = |operator: Operator, all: &'a [Vec<Range<usize>>]| {
            all.iter().filter(|it| it.len() > 1).map(move |it| (operator, &it[..], it[it.len() - 1].end))
        };
        let all = tagged(Operator::OneOf, &self.groupings.one_ofs)
            .chain(tagged(Operator::And, &self.groupings.ands));
        all.filter(|&(_, operands, end)| operands[0].start == range.start && end <= range.end)
            .max_by_key(|it| it.2)
    }

    /// For a range of its names; what no grouping joins is joined by ANDOR.
    fn expression(&mut self, mut range: Range<usize>) -> Option<Expression> {
        let mut parts = Vec::new();
        while !range.is_empty() {
            let Some((operator, ranges, end)) = self.grouping(&range) else {
                parts.extend(
                    self.plan
                        .selection
                        .among(self.owner, &self.names[range.start..=range.start])
                        .pop()
                        .map(Expression::Entity),
                );
                range.start += 1;
                continue;
            };
            let operands: Vec<Expression> =
                ranges.iter().filter_map(|it| self.expression(it.clone())).collect();
            if operator == Operator::And && operands.len() < ranges.len() {
                add(self.barred, self.plan.selection.among(self.owner, &self.names[range.start..end]));
            } else {
                parts.extend(combined(operator, operands));
            }
            range.start = end;
        }
        combined(Operator::AndOr, parts)
    }
}

impl Expression {
    fn text(&self, plan: &Plan, outer: Option<Operator>) -> String {
        let (operator, operands) = match self {
            Expression::Entity(entity) => return plan.name(*entity),
            Expression::Combined(operator, operands) => (*operator, operands),
        };
        let texts: Vec<String> = operands.iter().map(|it| it.text(plan, Some(operator))).collect();
        match operator {
            Operator::OneOf => format!("ONEOF ({})", texts.join(", ")),
            Operator::And if outer == Some(Operator::AndOr) => format!("({})", texts.join(" AND ")),
            Operator::And => texts.join(" AND "),
            Operator::AndOr if outer == Some(Operator::And) => format!("({})", texts.join(" ANDOR ")),
            Operator::AndOr => texts.join(" ANDOR "),
        }
    }
}
