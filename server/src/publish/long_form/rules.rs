//! The global rules that say in the 1994 language what TOTAL_OVER and REFERENCE said.

use super::selection::Reason;
use super::{Draft, Group, Plan};
use crate::model::DeclId;
use crate::syntax::ast::DeclKind;

pub const DEPENDENT_RULE: &str = "validate_dependently_instantiable_entity_data_types";
pub const DEPENDENT_FUNCTION: &str = "dependently_instantiated";
pub const TOTAL_OVER: &str = "total_over_";

/// For each such constraint of an entity: every instance is of at least one of the subtypes.
pub fn total_over(plan: &Plan, entity: DeclId) -> Vec<Draft> {
    let (model, population) = (plan.model, plan.name(entity));
    let rule = |id: DeclId| {
        let DeclKind::SubtypeConstraint(constraint) = &model.decl(id).kind else { return None };
        let subtypes = plan.selection.among(id, Some(&constraint.total_over).filter(|it| !it.is_empty())?);
        let is_namesake = |it: &DeclId| {
            !model.same(*it, id)
                && model.reaches(plan.selection.root, *it)
                && !model.decl(*it).name_lists()[1].is_empty()
                && !model.is_entity(*it)
        };
        let home = match model.declared_anywhere(model.decl(id).name.sym).iter().any(is_namesake) {
            true => format!("{}_dot_", model.schema_name(model.home(id))),
            false => String::new(),
        };
        let name = plan.names.fresh(&format!("{TOTAL_OVER}{home}{}", model.decl_name(id)));
        let others = match subtypes.is_empty() {
            true => population.clone(),
            false => {
                format!("QUERY(candidate <* {population} | NOT {})", plan.is_any("candidate", &subtypes))
            }
        };
        let text = format!("RULE {name} FOR ({population}); WHERE WR1: SIZEOF({others}) = 0; END_RULE;");
        Some(Draft { group: Group::Rule, name, origin: None, text })
    };
    plan.selection.constraints(entity).into_iter().filter_map(rule).collect()
}

/// The entities that are neither the root's own nor USEd, by name.
pub fn dependents(plan: &Plan) -> Vec<DeclId> {
    let mut dependent: Vec<DeclId> =
        plan.selection.decls().filter(|&it| plan.model.is_entity(it) && !is_independent(plan, it)).collect();
    dependent.sort_by_cached_key(|&it| plan.name(it).to_ascii_lowercase());
    dependent
}

fn is_independent(plan: &Plan, entity: DeclId) -> bool {
    matches!(plan.selection.get(entity), Some((_, Reason::Own | Reason::Used(_))))
}

/// An instance of such an entity needs a chain of users that ends at an independent one, unless it is of an
/// independent subtype too (11.2, 11.4).
pub fn dependent_entities(plan: &Plan) -> Vec<Draft> {
    let (model, dependent) = (plan.model, dependents(plan));
    if dependent.is_empty() {
        return Vec::new();
    }
    let [rule, function] = [DEPENDENT_RULE, DEPENDENT_FUNCTION].map(|it| plan.names.fresh(it));
    let independent: Vec<DeclId> =
        plan.selection.decls().filter(|&it| model.is_entity(it) && is_independent(plan, it)).collect();
    let needs_user = |&entity: &DeclId| {
        let is_below = |it: DeclId| model.is_a(it, entity) && is_independent(plan, it);
        let is_highest = |it: &DeclId| {
            model.is_a(*it, entity) && !model.ancestors(*it)[1..].iter().any(|&it| is_below(it))
        };
        match independent.iter().copied().filter(is_highest).collect::<Vec<_>>()[..] {
            [] => plan.is_any("candidate", &[entity]),
            ref subtypes => format!(
                "({} AND NOT {})",
                plan.is_any("candidate", &[entity]),
                plan.is_any("candidate", subtypes)
            ),
        }
    };
    // One test after another: a chain of hundreds of ORs is too deep for some compilers.
    let tests: String = dependent
        .iter()
        .map(|it| format!("IF {} THEN needs_user := TRUE; END_IF;\n", needs_user(it)))
        .collect();
    let function_text = format!(
        "FUNCTION {function}(candidate : GENERIC; visited : LIST OF GENERIC) : BOOLEAN;
        LOCAL needs_user : BOOLEAN := FALSE; END_LOCAL;
        {tests}IF NOT needs_user THEN RETURN (TRUE); END_IF;
        RETURN (SIZEOF(QUERY(holder <* QUERY(other <* USEDIN(candidate, '') | NOT (other IN visited)) |
          {function}(holder, visited + candidate))) > 0);
        END_FUNCTION;"
    );
    let names: Vec<String> = dependent.iter().map(|&it| plan.name(it)).collect();
    let clause = |(name, number): (&String, usize)| {
        format!("WR{number}: SIZEOF(QUERY(candidate <* {name} | NOT {function}(candidate, []))) = 0;\n")
    };
    let rule_text = format!(
        "RULE {rule} FOR ({}); WHERE\n{}END_RULE;",
        names.join(", "),
        names.iter().zip(1..).map(clause).collect::<String>()
    );
    vec![
        Draft { group: Group::Function, name: function, origin: None, text: function_text },
        Draft { group: Group::Rule, name: rule, origin: None, text: rule_text },
    ]
}
