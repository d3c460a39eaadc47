//! Whether the end of a route can hold an attribute's plain value, and as many values as it has.

use super::Reviewer;
use super::clause::Way;
use super::ends::End;
use crate::mapping::{FaultKind, Keyword, Route};
use crate::model::{AttrId, DeclId, Extent, MAX_CHAIN, Ty};
use crate::syntax::ast::{DeclKind, SimpleType, TypeId, TypeKind, Underlying};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Value {
    Text,
    Number,
}

impl Value {
    fn is(self) -> fn(SimpleType) -> bool {
        match self {
            Value::Text => |it| it == SimpleType::String,
            Value::Number => SimpleType::is_number,
        }
    }

    fn noun(self) -> &'static str {
        if self == Value::Text { "text" } else { "number" }
    }
}

impl Reviewer<'_> {
    pub(super) fn value_end(&self, way: &Way, route: &Route, target: &Ty) -> End {
        let (simple, shown) = (&way.arm.of(target).simple, self.model.type_text(target));
        let is_all = |value: &Value| !simple.is_empty() && simple.iter().copied().all(value.is());
        match [Value::Text, Value::Number].into_iter().find(is_all) {
            Some(value) => self.simple_end(way, route, value, &shown),
            None => self.choice_end(way, route, target),
        }
    }

    fn simple_end(&self, way: &Way, route: &Route, value: Value, shown: &str) -> End {
        let (model, mim, end, noun) = (self.model, way.mim, &route.end, value.noun());
        let holds = |attribute: &AttrId| mim.holds_simple(&model.attribute_type(*attribute), value.is());
        let is_carried = || mim.narrowest(end).into_iter().any(|it| model.attributes(it).iter().any(holds));
        let is_item = || mim.narrowest(end).into_iter().any(|it| model.decl(it).enumeration().is_some());
        let (at, is_named) = (|| self.end_of(way, route), !way.element.nodes.is_empty());
        if mim.can_be_simple(end, value.is()) {
            End::Right
        } else if value == Value::Text && is_item() {
            End::Doubtful(format!("{} is an enumeration, where the ARM has `{shown}`", at()))
        } else if mim.is_plain(end) || way.element.way.iter().any(|node| node.attribute.is_written()) {
            let is = if mim.is_plain(end) { "" } else { "an entity, and " };
            End::Wrong(FaultKind::WrongType, format!("{} is {is}no {noun}, but the ARM has `{shown}`", at()))
        } else if (is_named && is_carried()) || (!is_named && end.tested.iter().any(holds)) {
            End::Right
        } else if value == Value::Number && is_carried() {
            End::Doubtful(format!("it ends at the entity {}, and not at a number of it", at()))
        } else {
            End::Wrong(
                FaultKind::WrongEnd,
                format!("the path ends at {}, short of any {noun} for `{shown}`", at()),
            )
        }
    }

    /// A truth value or an item may be told by any value, by a constraint, or by which subtype is there.
    fn choice_end(&self, way: &Way, route: &Route, target: &Ty) -> End {
        let (end, shown) = (&route.end, self.model.type_text(target));
        let is_said = !way.element.nodes.is_empty()
            || (way.keyword == Some(Keyword::Identical) && !way.routes.is_empty());
        let is_value = way.mim.is_plain(end) || way.mim.can_be_simple(end, |_| true);
        if is_said || is_value || !end.tested.is_empty() || !route.closing.is_empty() || way.routes.len() > 1
        {
            return End::Right;
        }
        let at = self.end_of(way, route);
        // A truth value may also be whether the path is there at all.
        match way.arm.of(target).simple.is_empty() && !way.routes.is_empty() {
            true => End::Wrong(
                FaultKind::WrongEnd,
                format!("the path ends at {at}, short of any value for `{shown}`"),
            ),
            false => End::Doubtful(format!("it ends at {at}, and does not say how that gives a `{shown}`")),
        }
    }

    /// The message, if the attribute is an aggregate and its one route gives one value only.
    pub(super) fn lacks_several(&self, way: &Way, routes: &[Route], attribute: AttrId) -> Option<String> {
        let model = self.model;
        let is_aggregate = |id: AttrId| way.mim.may_be_aggregate(&model.attribute_type(id));
        let fans_out = |route: &Route| {
            route.start().unknown || route.hops().any(|hop| hop.backwards || is_aggregate(hop.attribute))
        };
        let [route] = routes else { return None };
        let gives_several = way.repeats || fans_out(route) || route.closing.iter().any(fans_out);
        (self.holds_several(attribute) && !gives_several && route.only_narrows(model).is_none()).then(|| {
            let shown = model.written_text(attribute.entity, model.attribute(attribute).ty);
            format!("this leads to one value only, but `{}` is `{shown}`", model.qualified_name(attribute))
        })
    }

    fn holds_several(&self, attribute: AttrId) -> bool {
        let model = self.model;
        let kind = |(context, ty): (DeclId, TypeId)| &model.piece(model.piece_of(context))[ty].kind;
        let underlying = |&(context, ty): &(DeclId, _)| match model.written_type(context, ty) {
            Ty::Named(decl) => match model.decl(decl).kind {
                DeclKind::Type(Underlying::Concrete(inner)) => Some((decl, inner)),
                _ => None,
            },
            _ => None,
        };
        let chain =
            std::iter::successors(Some((attribute.entity, model.attribute(attribute).ty)), underlying);
        chain.take(MAX_CHAIN).any(|written: (DeclId, TypeId)| match kind(written) {
            TypeKind::Aggregation(it) => {
                it.bounds.is_none_or(|[_, upper]| model.extent(written.0, upper) != Extent::Known(1))
            }
            _ => false,
        })
    }
}
