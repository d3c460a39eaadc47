//! Whether the end of a route can hold an attribute's plain value, and as many values as it has.

use super::Reviewer;
use super::clause::ResolvedClause;
use super::ends::End;
use crate::mapping::{FaultKind, Keyword, Route};
use crate::model::{AttrId, DeclId, Extent, MAX_CHAIN, Ty};
use crate::syntax::ast::{DeclKind, SimpleType, TypeKind, Underlying};

#[derive(Clone, Copy, PartialEq, Eq)]
enum ValueKind {
    Text,
    Number,
}

impl ValueKind {
    /// Returns the test for the simple types of this kind.
    fn test(self) -> fn(SimpleType) -> bool {
        match self {
            ValueKind::Text => |it| it == SimpleType::String,
            ValueKind::Number => SimpleType::is_number,
        }
    }

    fn noun(self) -> &'static str {
        if self == ValueKind::Text { "text" } else { "number" }
    }
}

impl Reviewer<'_> {
    /// Judges the end of a route whose ARM type `target` has simple values or enumeration items.
    pub(super) fn judge_value_end(&self, clause: &ResolvedClause, route: &Route, target: &Ty) -> End {
        let simple = &clause.arm.of(target).simple;
        for kind in [ValueKind::Text, ValueKind::Number] {
            if !simple.is_empty() && simple.iter().copied().all(kind.test()) {
                return self.judge_simple_end(clause, route, kind, target);
            }
        }
        self.judge_choice_end(clause, route, target)
    }

    fn judge_simple_end(&self, clause: &ResolvedClause, route: &Route, kind: ValueKind, target: &Ty) -> End {
        let model = self.model;
        let mim = clause.mim;
        let end = &route.end;
        if mim.can_be_simple(end, kind.test()) {
            return End::Right;
        }

        let shown = model.type_text(target);
        let noun = kind.noun();
        let at = self.describe_end(clause, route);
        let types = mim.narrowest_types(end);
        if kind == ValueKind::Text && types.iter().any(|&it| model.decl(it).enumeration().is_some()) {
            return End::Doubtful(format!("{at} is an enumeration, where the ARM has `{shown}`"));
        }
        if mim.is_plain_value(end) {
            return End::Wrong(FaultKind::WrongType, format!("{at} is no {noun}, but the ARM has `{shown}`"));
        }
        // If `aimelt` names an attribute, the route ends at its value, so no later attribute can hold the simple value.
        if clause.element.main_terms.iter().any(|term| term.attribute.is_written()) {
            let message = format!("{at} is an entity, and no {noun}, but the ARM has `{shown}`");
            return End::Wrong(FaultKind::WrongType, message);
        }

        // The route ends at an entity. That is enough if `aimelt` names it and it has such a value,
        // or if a constraint names the attribute with the value.
        let holds_value =
            |&attribute: &AttrId| mim.holds_simple(&model.attribute_type(attribute), kind.test());
        let entity_has_value = || types.iter().any(|&it| model.attributes(it).iter().any(holds_value));
        let is_enough =
            if clause.names_element() { entity_has_value() } else { end.tested.iter().any(holds_value) };
        if is_enough {
            End::Right
        } else if kind == ValueKind::Number && entity_has_value() {
            End::Doubtful(format!("it ends at the entity {at}, and not at a number of it"))
        } else {
            End::Wrong(
                FaultKind::WrongEnd,
                format!("the path ends at {at}, short of any {noun} for `{shown}`"),
            )
        }
    }

    /// A truth value or an item may be given by any value, by a constraint, or by which subtype is there.
    fn judge_choice_end(&self, clause: &ResolvedClause, route: &Route, target: &Ty) -> End {
        let end = &route.end;
        let has_path = !clause.routes.is_empty();
        let is_stated = clause.names_element() || (clause.keyword == Some(Keyword::Identical) && has_path);
        let is_value = clause.mim.is_plain_value(end) || clause.mim.can_be_simple(end, |_| true);
        let is_constrained = !end.tested.is_empty() || !route.end_constraints.is_empty();
        if is_stated || is_value || is_constrained || clause.routes.len() > 1 {
            return End::Right;
        }

        // A truth value may also be whether the path is there at all, so only an enumeration is surely wrong.
        let at = self.describe_end(clause, route);
        let shown = self.model.type_text(target);
        if clause.arm.of(target).simple.is_empty() && has_path {
            End::Wrong(
                FaultKind::WrongEnd,
                format!("the path ends at {at}, short of any value for `{shown}`"),
            )
        } else {
            End::Doubtful(format!("it ends at {at}, and does not say how that gives a `{shown}`"))
        }
    }

    /// Returns a message if the attribute is an aggregate, but its only route gives one value.
    pub(super) fn check_multiplicity(
        &self,
        clause: &ResolvedClause,
        route: &Route,
        attribute: AttrId,
    ) -> Option<String> {
        let model = self.model;
        let gives_several = clause.repeats
            || self.may_give_several(clause, route)
            || route.end_constraints.iter().any(|it| self.may_give_several(clause, it));
        if !self.holds_several(attribute) || gives_several || route.narrowed_select(model).is_some() {
            return None;
        }

        let shown = model.written_text(attribute.entity, model.attribute(attribute).ty);
        Some(format!("this leads to one value only, but `{}` is `{shown}`", model.qualified_name(attribute)))
    }

    fn may_give_several(&self, clause: &ResolvedClause, route: &Route) -> bool {
        let is_aggregate = |id: AttrId| clause.mim.may_be_aggregate(&self.model.attribute_type(id));
        route.start().unknown || route.steps().any(|step| step.backwards || is_aggregate(step.attribute))
    }

    /// Returns whether an attribute is an aggregate, also through defined types, whose upper bound is not 1.
    fn holds_several(&self, attribute: AttrId) -> bool {
        let model = self.model;
        let mut context: DeclId = attribute.entity;
        let mut ty = model.attribute(attribute).ty;
        for _ in 0..MAX_CHAIN {
            if let TypeKind::Aggregation(aggregation) = &model.piece(model.piece_of(context))[ty].kind {
                return aggregation
                    .bounds
                    .is_none_or(|[_, upper]| model.extent(context, upper) != Extent::Known(1));
            }

            let Ty::Named(decl) = model.written_type(context, ty) else { break };
            let DeclKind::Type(Underlying::Concrete(underlying)) = model.decl(decl).kind else { break };
            context = decl;
            ty = underlying;
        }
        false
    }
}
