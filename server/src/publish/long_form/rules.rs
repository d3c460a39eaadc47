//! The global rules that say in the 1994 language what TOTAL_OVER and REFERENCE said.

use super::draft::{Draft, Group};
use super::names::DOT;
use super::plan::Plan;
use crate::model::DeclId;
use crate::model::effective::TotalOver;
use crate::syntax::ast::DeclKind;

pub const DEPENDENT_RULE: &str = "validate_dependently_instantiable_entity_data_types";
pub const DEPENDENT_FUNCTION: &str = "dependently_instantiated";
pub const TOTAL_OVER: &str = "total_over_";

/// Returns the rule that every instance of `entity` is of at least one of the subtypes.
pub fn total_over(plan: &Plan, entity: DeclId, total: &TotalOver) -> Draft {
    let name = total_over_name(plan, total.constraint);
    let population = plan.name(entity);

    let offenders = if total.subtypes.is_empty() {
        population.clone()
    } else {
        format!("QUERY(candidate <* {population} | NOT {})", plan.type_test("candidate", &total.subtypes))
    };
    let text = format!("RULE {name} FOR ({population}); WHERE WR1: SIZEOF({offenders}) = 0; END_RULE;");
    Draft { group: Group::Rule, name, origin: None, text }
}

/// The name also has the constraint's schema if another schema has a TOTAL_OVER of the same name.
pub fn total_over_name(plan: &Plan, constraint: DeclId) -> String {
    let model = plan.model;
    let is_other_total_over = |&other: &DeclId| {
        matches!(&model.decl(other).kind, DeclKind::SubtypeConstraint(it) if !it.total_over.is_empty())
            && !model.is_same_declaration(other, constraint)
            && model.reaches(plan.schema.root, other)
    };

    let name = model.decl_name(constraint);
    if model.declared_anywhere(model.decl(constraint).name.sym).iter().any(is_other_total_over) {
        plan.names.fresh(&format!("{TOTAL_OVER}{}{DOT}{name}", model.schema_name(model.home(constraint))))
    } else {
        plan.names.fresh(&format!("{TOTAL_OVER}{name}"))
    }
}

/// Returns the entities that may not stand alone, sorted by name.
pub fn dependents(plan: &Plan) -> Vec<DeclId> {
    let mut entities: Vec<DeclId> =
        plan.schema.entities().filter(|&it| !plan.schema.may_stand_alone(it)).collect();
    entities.sort_by_cached_key(|&entity| plan.name(entity).to_ascii_lowercase());
    entities
}

/// Returns the rule, and its function, that an instance of such an entity needs a chain of users which ends at an
/// independent instance (11.2, 11.4).
pub fn dependent_entities(plan: &Plan) -> Vec<Draft> {
    let dependents = dependents(plan);
    if dependents.is_empty() {
        return Vec::new();
    }
    let rule = plan.names.fresh(DEPENDENT_RULE);
    let function = plan.names.fresh(DEPENDENT_FUNCTION);

    // The tests stand one after another, since a chain of hundreds of ORs is too deep for some compilers.
    let mut tests = String::new();
    for &entity in &dependents {
        tests += &format!("IF {} THEN needs_user := TRUE; END_IF;\n", needs_user_test(plan, entity));
    }
    let function_text = format!(
        "FUNCTION {function}(candidate : GENERIC; visited : LIST OF GENERIC) : BOOLEAN;
        LOCAL needs_user : BOOLEAN := FALSE; END_LOCAL;
        {tests}IF NOT needs_user THEN RETURN (TRUE); END_IF;
        RETURN (SIZEOF(QUERY(holder <* QUERY(other <* USEDIN(candidate, '') | NOT (other IN visited)) |
          {function}(holder, visited + candidate))) > 0);
        END_FUNCTION;"
    );

    let names: Vec<String> = dependents.iter().map(|&entity| plan.name(entity)).collect();
    let mut rule_text = format!("RULE {rule} FOR ({}); WHERE\n", names.join(", "));
    for (name, number) in names.iter().zip(1..) {
        rule_text +=
            &format!("WR{number}: SIZEOF(QUERY(candidate <* {name} | NOT {function}(candidate, []))) = 0;\n");
    }
    rule_text += "END_RULE;";

    vec![
        Draft { group: Group::Function, name: function, origin: None, text: function_text },
        Draft { group: Group::Rule, name: rule, origin: None, text: rule_text },
    ]
}

/// Returns the test that `candidate` is of this dependent entity, and of none of its subtypes that may stand alone.
fn needs_user_test(plan: &Plan, entity: DeclId) -> String {
    let model = plan.model;
    let is_independent_subtype = |it: DeclId| plan.schema.may_stand_alone(it) && model.is_a(it, entity);

    // It is enough to test for the highest of those subtypes.
    let mut highest = Vec::new();
    for subtype in plan.schema.entities().filter(|&it| is_independent_subtype(it)) {
        if !model.ancestors(subtype)[1..].iter().any(|&it| is_independent_subtype(it)) {
            highest.push(subtype);
        }
    }

    let test = plan.type_test("candidate", &[entity]);
    if highest.is_empty() {
        test
    } else {
        format!("({test} AND NOT {})", plan.type_test("candidate", &highest))
    }
}
