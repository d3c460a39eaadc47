//! What an entity's own declaration and its subtype constraints say of its subtypes, taken together.
//!
//! Entities that the schema does not have are struck out. If it lacks `gone`, then `ONEOF (a, b, gone)` becomes
//! `ONEOF (a, b)`, and `ONEOF (a, gone)` becomes `a`. From `c AND gone` nothing is left, and `c` can have no instance.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::EffectiveSchema;
use crate::model::DeclId;
use crate::syntax::ast::{DeclKind, Groupings, Name};

#[derive(Default)]
pub struct SubtypeRules {
    pub is_abstract: bool,
    /// Each constrains on its own, as if ANDOR joined them.
    pub expressions: Vec<SupertypeExpression>,
    /// The subtypes that an AND allows only together with an entity that the schema does not have.
    pub barred: Vec<DeclId>,
    pub total_overs: Vec<TotalOver>,
}

/// Every instance of the supertype is an instance of at least one of these subtypes.
pub struct TotalOver {
    pub constraint: DeclId,
    pub subtypes: Vec<DeclId>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum SupertypeExpression {
    Entity(DeclId),
    /// It has two or more operands.
    Combined(SupertypeOperator, Vec<SupertypeExpression>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SupertypeOperator {
    OneOf,
    And,
    AndOr,
}

impl SupertypeExpression {
    /// Joins the operands. One operand stands for itself, and none gives no expression.
    pub fn combined(operator: SupertypeOperator, mut operands: Vec<Self>) -> Option<SupertypeExpression> {
        if operands.len() > 1 {
            Some(SupertypeExpression::Combined(operator, operands))
        } else {
            operands.pop()
        }
    }

    /// Returns the entities that it names, in the order of the text.
    pub fn entities(&self) -> Vec<DeclId> {
        match self {
            SupertypeExpression::Entity(entity) => vec![*entity],
            SupertypeExpression::Combined(_, operands) => operands.iter().flat_map(Self::entities).collect(),
        }
    }
}

impl EffectiveSchema<'_> {
    pub fn subtype_rules(&self, entity: DeclId) -> SubtypeRules {
        let is_abstract = self.model.decl(entity).entity().is_some_and(|it| it.is_abstract);
        let mut rules = SubtypeRules { is_abstract, ..SubtypeRules::default() };
        self.add_expression(&mut rules, entity);

        for id in self.subtype_constraints(entity) {
            let DeclKind::SubtypeConstraint(constraint) = &self.model.decl(id).kind else { continue };
            rules.is_abstract |= constraint.is_abstract;
            self.add_expression(&mut rules, id);

            if !constraint.total_over.is_empty() {
                let subtypes = self.among(id, &constraint.total_over);
                rules.total_overs.push(TotalOver { constraint: id, subtypes });
            }
        }

        let mut seen_expressions = FxHashSet::default();
        rules.expressions.retain(|expression| seen_expressions.insert(expression.clone()));
        let mut seen_entities = FxHashSet::default();
        rules.barred.retain(|&entity| seen_entities.insert(entity));
        rules
    }

    /// Returns the subtype constraints for an entity in all schemas that the root reaches. They are sorted by name,
    /// so that the paths of their files do not decide the order.
    pub fn subtype_constraints(&self, entity: DeclId) -> Vec<DeclId> {
        let model = self.model;
        let mut constraints: Vec<DeclId> = model.constraints_on(self.root, entity).collect();

        constraints.retain(|&constraint| model.parent(constraint).is_none());
        constraints.sort_by_key(|&it| (model.decl(it).name.sym.as_str(), model.schema_name(model.home(it))));
        constraints.dedup_by(|a, b| model.is_same_declaration(*a, *b));
        constraints
    }

    fn add_expression(&self, rules: &mut SubtypeRules, owner: DeclId) {
        let Some((names, groupings)) = self.model.decl(owner).supertype_expression() else { return };

        let mut reader = ExpressionReader::new(self, owner, names, groupings);
        let expression = reader.read(0..names.len());

        // An entity that the expression names twice is still allowed by its other mention.
        let still_named: FxHashSet<DeclId> =
            expression.iter().flat_map(SupertypeExpression::entities).collect();
        rules.barred.extend(reader.barred.into_iter().filter(|entity| !still_named.contains(entity)));
        rules.expressions.extend(expression);
    }
}

/// A ONEOF or an AND, as the syntax tree keeps it: each operand is a range of the expression's names.
#[derive(Clone, Copy)]
struct Grouping<'a> {
    operator: SupertypeOperator,
    operands: &'a [Range<usize>],
    end: usize,
}

struct ExpressionReader<'a> {
    schema: &'a EffectiveSchema<'a>,
    owner: DeclId,
    names: &'a [Name],
    /// The groupings, by the position of their first name.
    groupings: FxHashMap<usize, Vec<Grouping<'a>>>,
    barred: Vec<DeclId>,
}

impl<'a> ExpressionReader<'a> {
    fn new(schema: &'a EffectiveSchema, owner: DeclId, names: &'a [Name], written: &'a Groupings) -> Self {
        let mut groupings: FxHashMap<usize, Vec<Grouping>> = FxHashMap::default();
        let lists = [(SupertypeOperator::OneOf, &written.one_ofs), (SupertypeOperator::And, &written.ands)];

        for (operator, list) in lists {
            for operands in list {
                if let [first, .., last] = &operands[..] {
                    groupings.entry(first.start).or_default().push(Grouping {
                        operator,
                        operands,
                        end: last.end,
                    });
                }
            }
        }
        ExpressionReader { schema, owner, names, groupings, barred: Vec::new() }
    }

    /// Reads a range of the names. What no grouping joins is joined by ANDOR.
    fn read(&mut self, range: Range<usize>) -> Option<SupertypeExpression> {
        let mut parts = Vec::new();
        let mut position = range.start;

        while position < range.end {
            match self.widest_grouping(position, range.end) {
                Some(grouping) => {
                    parts.extend(self.read_grouping(position, grouping));
                    position = grouping.end;
                }
                None => {
                    let entity = self.entities_in(position..position + 1).pop();
                    parts.extend(entity.map(SupertypeExpression::Entity));
                    position += 1;
                }
            }
        }
        SupertypeExpression::combined(SupertypeOperator::AndOr, parts)
    }

    fn read_grouping(&mut self, start: usize, grouping: Grouping) -> Option<SupertypeExpression> {
        let mut operands = Vec::new();
        for range in grouping.operands {
            operands.extend(self.read(range.clone()));
        }

        if grouping.operator == SupertypeOperator::And && operands.len() < grouping.operands.len() {
            let left_alone = self.entities_in(start..grouping.end);
            self.barred.extend(left_alone);
            return None;
        }
        SupertypeExpression::combined(grouping.operator, operands)
    }

    fn widest_grouping(&self, start: usize, end: usize) -> Option<Grouping<'a>> {
        let candidates = self.groupings.get(&start)?.iter().copied();
        candidates.filter(|grouping| grouping.end <= end).max_by_key(|grouping| grouping.end)
    }

    fn entities_in(&self, range: Range<usize>) -> Vec<DeclId> {
        self.schema.among(self.owner, &self.names[range])
    }
}
