//! The constraints that a route takes over from a precedent, and from its target's own clause.

use super::precedent_index::Example;
use super::query::{Query, ValueKind};
use super::search::Plan;
use super::{Precedent, Suggester};
use crate::mapping::Text;
use crate::mapping::path::{self, Kind, Spine};
use crate::model::DeclId;
use crate::syntax::Sym;

/// The texts of the constraints for each node of a plan.
pub type Constraints = Vec<Vec<String>>;

impl Suggester<'_> {
    /// Returns up to three choices: all constraints that may hold, those of the target alone, and none.
    pub(super) fn constraint_choices(
        &self,
        query: &Query,
        plan: &Plan,
        example: Option<Example>,
    ) -> Vec<Constraints> {
        let none: Constraints = vec![Vec::new(); plan.nodes.len()];

        let mut of_target = none.clone();
        if let Some(last) = of_target.last_mut() {
            *last = self.target_constraints(query, plan);
        }

        let all = match example {
            Some(example) => with_borrowed(&of_target, query, plan, example.precedent),
            None => of_target.clone(),
        };

        let mut choices = vec![all, of_target, none];
        choices.dedup();
        choices
    }

    fn target_constraints(&self, query: &Query, plan: &Plan) -> Vec<String> {
        match plan.end() {
            Some(end) => {
                query.target_entity.and_then(|it| self.own_constraints(it, end.to)).unwrap_or_default()
            }
            None => self.enumeration_constraint(query, plan).into_iter().collect(),
        }
    }

    /// Returns the constraints that tell an ARM entity from others with the same element.
    pub(super) fn own_constraints(&self, entity: DeclId, element: DeclId) -> Option<Vec<String>> {
        let model = self.graph.model;
        let module = self.judge.mim_elements.module_of(model.home(entity))?;
        let whole = &module.entries(model, entity).next()?.clause;
        let is_element = |text: &Text| Sym::new(&text.value) == model.decl(element).name.sym;
        let clause = whole
            .complete_alternatives()
            .find(|it| it.named_element().or(whole.named_element()).is_some_and(is_element))?;

        let constraints = Spine::of(&clause.path.as_ref()?.value).constraints.into_iter();
        Some(constraints.filter(|it| it.node == 0 && has_value(&it.text)).map(|it| it.text).collect())
    }

    /// If an enumeration maps to a text, returns a constraint that lists its items.
    fn enumeration_constraint(&self, query: &Query, plan: &Plan) -> Option<String> {
        let link = self.graph.link(*plan.steps.last()?);
        if query.items.is_empty()
            || !query.goal.is_value()
            || !ValueKind::Text.is_in(&self.judge.mim, &link.ty)
        {
            return None;
        }

        let attribute = self.graph.model.qualified_name(link.attribute);
        let alternatives: Vec<String> =
            query.items.iter().map(|item| format!("({attribute} = {})", quoted(item))).collect();
        Some(format!("{{{}}}", alternatives.join("\n")))
    }
}

/// Returns the target's constraints, with those of the precedent in front of them.
fn with_borrowed(of_target: &Constraints, query: &Query, plan: &Plan, precedent: &Precedent) -> Constraints {
    let mut all = of_target.clone();
    for constraint in &precedent.spine.constraints {
        // At its start, a precedent speaks of its own entity. At its end, it may speak of its own target.
        let node = constraint.node;
        if node == 0 || node >= all.len() {
            continue;
        }
        let is_about_target = node == plan.steps.len() && query.target_entity.is_some();
        let may_copy = !is_about_target || precedent.has_target_of(query);
        let Some(text) = adapt(query, precedent, &constraint.text, may_copy) else { continue };

        if !of_target[node].iter().any(|known| tested_attribute(known) == tested_attribute(&text)) {
            let position = all[node].len() - of_target[node].len();
            all[node].insert(position, text);
        }
    }
    all
}

/// Adapts a precedent's constraint to the query. A string that repeats the precedent's attribute stands for ours.
/// Any other constraint holds only for an attribute of the same name, and only if `may_copy` is true.
fn adapt(query: &Query, precedent: &Precedent, text: &str, may_copy: bool) -> Option<String> {
    let theirs = quoted(precedent.attribute.name.as_str());
    let ours = quoted(query.attribute.name.as_str());
    let mut strings = path::tokens(text).into_iter().filter(|it| it.kind == Kind::String).peekable();
    let only_names_attribute = strings.peek().is_some() && strings.all(|it| it.text == theirs);

    (only_names_attribute || (theirs == ours && may_copy)).then(|| text.replace(&theirs, &ours))
}

/// Returns the string that paths use for a name: `'start date'` for `start_date`.
pub(super) fn quoted(name: &str) -> String {
    format!("'{}'", name.replace('_', " "))
}

fn has_value(constraint: &str) -> bool {
    path::tokens(constraint).iter().any(|it| it.kind.is_value())
}

/// Returns the name after the last dot in a constraint.
pub(super) fn tested_attribute(constraint: &str) -> Option<Sym> {
    let tokens = path::tokens(constraint);
    tokens.windows(2).rfind(|pair| pair[0].kind == Kind::Dot).map(|pair| Sym::new(pair[1].text))
}
