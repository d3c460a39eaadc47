//! Whether what an operator says of its two sides is true.

use super::{Node, Step, Walker};
use crate::mapping::path::Operator;
use crate::mapping::{Fault, FaultKind, Need, listed};
use crate::model::{DeclId, SilenceReason, Target, Ty};

impl Walker<'_> {
    pub(super) fn claim(&mut self, step: &Step) {
        let (left, Some(right)) = (&step.left, &step.right) else { return };
        let fault = match step.operator {
            Operator::SubtypeOf => self.subtype(step, left, right),
            Operator::SupertypeOf => self.subtype(step, right, left),
            Operator::Extends => self.extension(step, left, right),
            Operator::ExtendedBy => self.extension(step, right, left),
            Operator::RefersTo => self.refers(step, left, right),
            Operator::ReferredBy => self.refers(step, right, left),
            Operator::Equal if !right.attribute.is_written() => self.member(left, right),
            _ => self.comparable(left, right),
        };
        self.out.faults.extend(fault);
    }

    /// The entity or type that a side of `<=`, `=>`, `*>` or `<*` stands for.
    fn subject(&self, step: &Step, node: &Node) -> Option<DeclId> {
        // `a.x => b` is about the value of x, but `b <= a.x` goes on into an attribute of a.
        let through_attribute = node.span == step.left.span && !node.arrived_backwards;
        match (&node.ty, node.attribute.is_written()) {
            (_, false) => node.head,
            (Ty::Named(decl), true) if through_attribute => Some(*decl),
            _ => node.head.filter(|_| !through_attribute),
        }
    }

    fn flipped(&self, step: &Step, kind: FaultKind, message: String) -> Fault {
        let opposite = step.operator.flipped().text();
        Fault::new(kind, step.span, format!("{message}; write `{opposite}`")).fixed_by(step.span, opposite)
    }

    fn subtype(&self, step: &Step, lower: &Node, upper: &Node) -> Option<Fault> {
        let model = self.model;
        let (sub, sup) = (self.subject(step, lower)?, self.subject(step, upper)?);
        let [sub_name, sup_name] = [sub, sup].map(|decl| model.decl_name(decl));
        let fault = |message: String| Fault::new(FaultKind::FalseClaim, step.span, message);
        if let Some(ty) = [sub, sup].into_iter().find(|&it| !model.is_entity(it)) {
            // A defined type is a kind of its underlying type.
            if model.decl(sub).select().is_none()
                && model.decl(sup).select().is_none()
                && model.is_among(sup, &self.mim.of(&Ty::Named(sub)).named[1..])
            {
                return None;
            }
            let message =
                format!("`{}` is no entity, so `{}` cannot hold", model.decl_name(ty), step.operator);
            let is_member = self.mim.admits(&Ty::Named(sup), sub) && model.decl(sup).select().is_some();
            return Some(match (is_member, step.operator) {
                (true, Operator::SupertypeOf) => {
                    fault(format!("{message}; `{sub_name}` is a member of that select: write `=`"))
                        .fixed_by(step.span, "=")
                }
                _ => fault(message).see(Target::Decl(ty)),
            });
        }
        if sub == sup {
            return Some(fault(format!("`{sub_name}` is not its own subtype")));
        }
        if model.is_a(sub, sup) || model.is_open(sub) {
            return None;
        }
        if model.is_a(sup, sub) {
            return Some(self.flipped(
                step,
                FaultKind::FalseClaim,
                format!("`{sub_name}` is a supertype of `{sup_name}`, not a subtype"),
            ));
        }
        let instead = match listed(model.supertypes(sub).map(|it| model.decl_name(it))) {
            none if none.is_empty() => "it has no supertype".to_owned(),
            supertypes => format!("it is a subtype of {supertypes}"),
        };
        let mut fault =
            fault(format!("`{sub_name}` is no subtype of `{sup_name}`; {instead}")).see(Target::Decl(sub));
        fault.fixes.extend(
            model
                .supertypes(sub)
                .filter(|_| step.operator == Operator::SubtypeOf)
                .map(|it| (upper.head_span, model.decl_name(it).to_owned())),
        );
        Some(fault)
    }

    fn extension(&self, step: &Step, extension: &Node, base: &Node) -> Option<Fault> {
        let model = self.model;
        let (extension, base) = (self.subject(step, extension)?, self.subject(step, base)?);
        let ([own, other], bases) =
            ([extension, base].map(|decl| model.decl_name(decl)), model.bases(extension));
        if model.is_among(base, &bases[1..]) || bases.iter().any(|&it| model.is_incomplete(it)) {
            return None;
        }
        if model.is_among(extension, &model.bases(base)[1..]) {
            return Some(self.flipped(
                step,
                FaultKind::FalseClaim,
                format!("`{own}` is the base of `{other}`, not an extension"),
            ));
        }
        let instead = bases.get(1).map_or("it is based on nothing".to_owned(), |&it| {
            format!("it is based on `{}`", model.decl_name(it))
        });
        let fault = Fault::new(
            FaultKind::FalseClaim,
            step.span,
            format!("`{own}` does not extend `{other}`; {instead}"),
        );
        let is_member = step.operator == Operator::ExtendedBy
            && model.decl(base).select().is_some()
            && self.mim.admits(&Ty::Named(base), extension);
        Some(if is_member { fault.fixed_by(step.span, "=") } else { fault }.see(Target::Decl(extension)))
    }

    fn refers(&self, step: &Step, source: &Node, target: &Node) -> Option<Fault> {
        let (model, head, wanted) = (self.model, source.head?, target.head?);
        if !source.attribute.is_written() {
            // `list_type[i] -> element` needs no attribute.
            if !model.is_entity(head) && !target.attribute.is_written() {
                return self.lacks(source, target, wanted);
            }
            let message = format!(
                "`{}` goes from an attribute to its type, but `{}` names no attribute",
                step.operator,
                model.decl_name(head)
            );
            return Some(match target.attribute.is_written() {
                true if self.mim.admits(&target.ty, head) => self.flipped(step, FaultKind::Notation, message),
                _ => Fault::new(FaultKind::Notation, step.span, message),
            });
        }
        let attribute = source.attribute.known()?;
        // In `a.x <- b.y`, the path stands at a or at the value of x.
        let through_value = || matches!(target.ty, Ty::Named(it) if step.operator == Operator::ReferredBy && self.mim.admits(&source.ty, it));
        if self.mim.admits(&source.ty, wanted) || through_value() {
            return None;
        }
        let (name, shown) = (
            format!("{}.{}", model.decl_name(head), model.name_of(Target::Attribute(attribute))),
            model.type_text(&source.ty),
        );
        let message = format!("`{name}` is `{shown}`, and cannot refer to `{}`", model.decl_name(wanted));
        let mut fault = Fault::new(
            FaultKind::WrongTarget,
            if step.operator == Operator::RefersTo { target.head_span } else { source.span },
            message,
        );
        if let (Ty::Named(actual), Operator::RefersTo) = (&source.ty, step.operator) {
            fault = fault.fixed_by(target.head_span, model.decl_name(*actual));
        }
        self.outside(fault.see(Target::Attribute(attribute)), &source.ty, wanted)
    }

    /// `s = t`, or `a.x = t`.
    fn member(&self, left: &Node, right: &Node) -> Option<Fault> {
        let (select, member) = (left.head?, right.head?);
        // On the way up, the member may come first.
        if !left.attribute.is_written() && !self.model.is_entity(member) && self.mim.admits(&right.ty, select)
        {
            return None;
        }
        self.lacks(left, right, member)
    }

    fn lacks(&self, holder: &Node, target: &Node, member: DeclId) -> Option<Fault> {
        let model = self.model;
        if self.mim.admits(&holder.ty, member) {
            return None;
        }
        let (holder_name, name) = (model.type_text(&holder.ty), model.decl_name(member));
        let message = match holder.ty {
            Ty::Named(select) if model.decl(select).select().is_some() => {
                let members = model
                    .family(self.mim.schema, select)
                    .into_iter()
                    .flat_map(|it| model.own_members(it))
                    .flatten();
                let has = Some(listed(members.map(|it| model.decl_name(it)))).filter(|list| !list.is_empty());
                format!(
                    "`{holder_name}` has no member `{name}` in `{}`; it has {}",
                    model.schema_name(self.mim.schema),
                    has.as_deref().unwrap_or("none")
                )
            }
            _ => format!("`{holder_name}` is no select, and cannot be `{name}`"),
        };
        let fault = Fault::new(FaultKind::NotAMember, target.head_span, message);
        self.outside(Fault { related: holder.head.map(Target::Decl), ..fault }, &holder.ty, member)
    }

    /// `a.x = b.y`.
    fn comparable(&self, left: &Node, right: &Node) -> Option<Fault> {
        let model = self.model;
        let [a, b] = [left, right].map(|node| Ty::either(model.referents(self.mim.schema, &node.ty)));
        let fits = model.are_compatible(self.mim.schema, &a, &b)
            || right.head.is_some_and(|it| self.mim.admits(&left.ty, it));
        let message = format!(
            "`{}` cannot be compared with `{}`",
            model.type_text(&left.ty),
            model.type_text(&right.ty)
        );
        (!fits).then(|| Fault::new(FaultKind::WrongValue, right.span, message))
    }

    /// The fault that `ty` has no such member. A select may have more than are known, or be given more.
    fn outside(&self, fault: Fault, ty: &Ty, member: DeclId) -> Option<Fault> {
        let (model, domain) = (self.model, self.mim.of(ty));
        let extensible = domain.extensible(model);
        let is_own = |it: &DeclId| model.home(*it) == self.mim.schema && model.base(*it).is_some();
        let select = ty.named().filter(is_own).or(extensible).filter(|_| model.is_entity(member));
        let need = select.map(|select| Need::Member { select, member });
        (!(extensible.is_some() && model.misses_a_schema(self.mim.schema))).then_some(Fault {
            excuse: domain.outline.map(SilenceReason::Outline),
            need,
            ..fault
        })
    }
}
