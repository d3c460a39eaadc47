//! The constraints that a route takes over from a precedent, and from its target's own clause.

use super::lore::Case;
use super::search::Plan;
use super::{Goal, Query, Suggester};
use crate::mapping::path::{self, Kind, Spine};
use crate::model::DeclId;
use crate::syntax::Sym;

/// By instance.
pub type Constraints = Vec<Vec<String>>;

impl Suggester<'_> {
    /// With all that may hold, then with the target's alone, then with none.
    pub(super) fn constraints(&self, query: &Query, plan: &Plan, case: Option<Case>) -> Vec<Constraints> {
        let none: Constraints = vec![Vec::new(); plan.joins.len()];
        let mut known = none.clone();
        if let (Some(end), Some(last)) = (plan.joins.get(plan.steps.len()), known.last_mut()) {
            last.extend(
                query.target_entity.and_then(|it| self.own_constraints(it, end.to)).unwrap_or_default(),
            );
        } else if let Some(last) = known.last_mut() {
            last.extend(self.items(query, plan));
        }
        let mut all = known.clone();
        for (station, text) in case.iter().flat_map(|it| &it.precedent.spine.constraints) {
            let is_end = *station == plan.steps.len();
            // At its start, a precedent tells of its own entity; at its end, perhaps of its own target.
            let Some(texts) = all.get_mut(*station).filter(|_| *station > 0) else { continue };
            let carried =
                case.and_then(|it| carried(query, it, text, is_end && query.target_entity.is_some()));
            let is_new = |text: &String| !known[*station].iter().any(|known| tests_alike(known, text));
            let place = texts.len() - known[*station].len();
            texts.splice(place..place, carried.filter(is_new));
        }
        let mut choices = vec![all, known, none];
        choices.dedup();
        choices
    }

    /// Those that tell an ARM entity from others of its element.
    pub(super) fn own_constraints(&self, entity: DeclId, element: DeclId) -> Option<Vec<String>> {
        let model = self.graph.model;
        let module = self.judge.images.module_of(model.home(entity))?;
        let names_it = |text: &crate::mapping::Text| Sym::new(&text.value) == model.decl(element).name.sym;
        let whole = &module.entries(model, entity).next()?.clause;
        let way =
            whole.ways().find(|it| it.named_element().or(whole.named_element()).is_some_and(names_it))?;
        let constraints = Spine::of(&way.path.as_ref()?.value).constraints.into_iter();
        let has_value = |text: &str| {
            path::tokens(text).iter().any(|it| matches!(it.kind, Kind::String | Kind::Item | Kind::Number))
        };
        Some(constraints.filter(|(station, text)| *station == 0 && has_value(text)).map(|it| it.1).collect())
    }

    /// An enumeration that ends at a text is spelt out there.
    fn items(&self, query: &Query, plan: &Plan) -> Option<String> {
        let (model, link) = (self.graph.model, self.graph.link(*plan.steps.last()?));
        let is_text =
            matches!(query.goal, Goal::Value(_)) && super::Value::Text.is_in(&self.judge.mim, &link.ty);
        let alternative = |item: &String| {
            format!("({} = '{}')", model.qualified_name(link.attribute), item.replace('_', " "))
        };
        let alternatives: Vec<String> = query.items.iter().map(alternative).collect();
        (is_text && !alternatives.is_empty()).then(|| format!("{{{}}}", alternatives.join("\n")))
    }
}

/// A string that repeats the precedent's attribute stands for ours. Any other holds only for an attribute of
/// the same name.
fn carried(query: &Query, case: Case, text: &str, is_about_target: bool) -> Option<String> {
    let precedent = case.precedent;
    let [theirs, ours] = [&precedent.attribute, &query.attribute]
        .map(|it| format!("'{}'", it.name.as_str().replace('_', " ")));
    let same_target = precedent.target.as_ref().map(|it| it.name) == query.target.as_ref().map(|it| it.name);
    let strings = || path::tokens(text).into_iter().filter(|it| it.kind == Kind::String);
    let is_named = strings().next().is_some() && strings().all(|it| it.text == theirs);
    let holds = theirs == ours && (same_target || !is_about_target);
    (is_named || holds).then(|| text.replace(&theirs, &ours))
}

/// Whether two constraints are on the same attributes.
fn tests_alike(a: &str, b: &str) -> bool {
    attributes(a).last() == attributes(b).last()
}

/// The names after its dots.
pub(super) fn attributes(constraint: &str) -> Vec<Sym> {
    let tokens = path::tokens(constraint);
    tokens.windows(2).filter(|pair| pair[0].kind == Kind::Dot).map(|pair| Sym::new(pair[1].text)).collect()
}
