//! Checks what an operator says of its two sides. Each check returns the fault, or `None` if it finds none.

use super::{ResolvedTerm, Step, Walker};
use crate::mapping::path::Operator;
use crate::mapping::{Fault, FaultKind, Need, listed};
use crate::model::{DeclId, SilenceReason, Target, Ty};

impl Walker<'_> {
    pub(super) fn check_step(&self, step: &Step) -> Option<Fault> {
        let left = &step.left;
        let right = step.right.as_ref()?;
        match step.operator {
            Operator::SubtypeOf => self.check_subtype(step, left, right),
            Operator::SupertypeOf => self.check_subtype(step, right, left),
            Operator::Extends => self.check_extension(step, left, right),
            Operator::ExtendedBy => self.check_extension(step, right, left),
            Operator::RefersTo => self.check_reference(step, left, right),
            Operator::ReferredBy => self.check_reference(step, right, left),
            Operator::Equal if !right.attribute.is_written() => self.check_selection(left, right),
            _ => self.check_comparison(left, right),
        }
    }

    fn check_subtype(&self, step: &Step, lower: &ResolvedTerm, upper: &ResolvedTerm) -> Option<Fault> {
        let model = self.model;
        let subtype = operand(step, lower)?;
        let supertype = operand(step, upper)?;
        if !model.is_entity(subtype) || !model.is_entity(supertype) {
            return self.check_underlying_type(step, subtype, supertype);
        }

        let sub_name = model.decl_name(subtype);
        let super_name = model.decl_name(supertype);
        if subtype == supertype {
            return Some(false_claim(step, format!("`{sub_name}` is not its own subtype")));
        }
        if model.is_a(subtype, supertype) || model.has_incomplete_ancestry(subtype) {
            return None;
        }
        if model.is_a(supertype, subtype) {
            let message = format!("`{sub_name}` is a supertype of `{super_name}`, not a subtype");
            return Some(reversed_operator_fault(step, FaultKind::FalseClaim, message));
        }

        let actual: Vec<&str> = model.supertypes(subtype).map(|it| model.decl_name(it)).collect();
        let instead = if actual.is_empty() {
            "it has no supertype".to_owned()
        } else {
            format!("it is a subtype of {}", listed(&actual))
        };
        let mut fault = false_claim(step, format!("`{sub_name}` is no subtype of `{super_name}`; {instead}"));
        if step.operator == Operator::SubtypeOf {
            for name in actual {
                fault = fault.fixed_by(upper.head_span, name);
            }
        }
        Some(fault.related_to(Target::Decl(subtype)))
    }

    /// Checks `<=` or `=>` where a side is no entity. A defined type counts as a subtype of its underlying type.
    fn check_underlying_type(&self, step: &Step, lower: DeclId, upper: DeclId) -> Option<Fault> {
        let model = self.model;
        let is_select = |decl: DeclId| model.decl(decl).select().is_some();
        if !is_select(lower)
            && !is_select(upper)
            && model.is_among(upper, &self.mim.of(&Ty::Named(lower)).named[1..])
        {
            return None;
        }

        let non_entity = if model.is_entity(lower) { upper } else { lower };
        let message =
            format!("`{}` is no entity, so `{}` cannot hold", model.decl_name(non_entity), step.operator);
        let is_member = self.mim.admits(&Ty::Named(upper), lower) && is_select(upper);
        if is_member && step.operator == Operator::SupertypeOf {
            let message =
                format!("{message}; `{}` is a member of that select: write `=`", model.decl_name(lower));
            return Some(false_claim(step, message).fixed_by(step.span, "="));
        }
        Some(false_claim(step, message).related_to(Target::Decl(non_entity)))
    }

    fn check_extension(&self, step: &Step, extension: &ResolvedTerm, base: &ResolvedTerm) -> Option<Fault> {
        let model = self.model;
        let extension = operand(step, extension)?;
        let base = operand(step, base)?;

        // The list of bases starts with the type itself.
        let bases = model.bases(extension);
        if model.is_among(base, &bases[1..]) || bases.iter().any(|&it| model.is_incomplete(it)) {
            return None;
        }

        let name = model.decl_name(extension);
        let base_name = model.decl_name(base);
        if model.is_among(extension, &model.bases(base)[1..]) {
            let message = format!("`{name}` is the base of `{base_name}`, not an extension");
            return Some(reversed_operator_fault(step, FaultKind::FalseClaim, message));
        }

        let instead = match bases.get(1) {
            Some(&actual) => format!("it is based on `{}`", model.decl_name(actual)),
            None => "it is based on nothing".to_owned(),
        };
        let mut fault = false_claim(step, format!("`{name}` does not extend `{base_name}`; {instead}"));
        let means_member = step.operator == Operator::ExtendedBy
            && model.decl(base).select().is_some()
            && self.mim.admits(&Ty::Named(base), extension);
        if means_member {
            fault = fault.fixed_by(step.span, "=");
        }
        Some(fault.related_to(Target::Decl(extension)))
    }

    /// Checks `source -> target` or `target <- source`.
    fn check_reference(&self, step: &Step, source: &ResolvedTerm, target: &ResolvedTerm) -> Option<Fault> {
        let model = self.model;
        let owner = source.head?;
        let wanted = target.head?;
        if !source.attribute.is_written() {
            // `list_type[i] -> element` needs no attribute.
            if !model.is_entity(owner) && !target.attribute.is_written() {
                return self.check_member(source, target, wanted);
            }
            return Some(self.missing_attribute_fault(step, owner, target));
        }

        let attribute = source.attribute.known()?;
        if self.mim.admits(&source.ty, wanted) {
            return None;
        }

        // In `a.x <- b.y`, the path may also stand at the value of x.
        if step.operator == Operator::ReferredBy
            && let Ty::Named(value) = target.ty
            && self.mim.admits(&source.ty, value)
        {
            return None;
        }

        let name = format!("{}.{}", model.decl_name(owner), model.name_of(Target::Attribute(attribute)));
        let shown = model.type_text(&source.ty);
        let message = format!("`{name}` is `{shown}`, and cannot refer to `{}`", model.decl_name(wanted));
        let is_forward = step.operator == Operator::RefersTo;
        let span = if is_forward { target.head_span } else { source.span };
        let mut fault =
            Fault::new(FaultKind::WrongTarget, span, message).related_to(Target::Attribute(attribute));
        if is_forward && let Ty::Named(actual) = source.ty {
            fault = fault.fixed_by(span, model.decl_name(actual));
        }
        self.allow_for_extensions(fault, &source.ty, wanted)
    }

    fn missing_attribute_fault(&self, step: &Step, owner: DeclId, target: &ResolvedTerm) -> Fault {
        let name = self.model.decl_name(owner);
        let message = format!(
            "`{}` goes from an attribute to its type, but `{name}` names no attribute",
            step.operator
        );
        if target.attribute.is_written() && self.mim.admits(&target.ty, owner) {
            reversed_operator_fault(step, FaultKind::Notation, message)
        } else {
            Fault::new(FaultKind::Notation, step.span, message)
        }
    }

    /// Checks `select = member` or `a.x = member`.
    fn check_selection(&self, left: &ResolvedTerm, right: &ResolvedTerm) -> Option<Fault> {
        let select = left.head?;
        let member = right.head?;

        // On the way up, the member may come first.
        if !left.attribute.is_written() && !self.model.is_entity(member) && self.mim.admits(&right.ty, select)
        {
            return None;
        }
        self.check_member(left, right, member)
    }

    /// Checks that the type of `holder` can be `member`, which is the head of `target`.
    fn check_member(&self, holder: &ResolvedTerm, target: &ResolvedTerm, member: DeclId) -> Option<Fault> {
        let model = self.model;
        if self.mim.admits(&holder.ty, member) {
            return None;
        }

        let shown = model.type_text(&holder.ty);
        let name = model.decl_name(member);
        let message = match holder.ty {
            Ty::Named(select) if model.decl(select).select().is_some() => {
                let mim = model.schema_name(self.mim.schema);
                format!("`{shown}` has no member `{name}` in `{mim}`; it has {}", self.list_members(select))
            }
            _ => format!("`{shown}` is no select, and cannot be `{name}`"),
        };
        let mut fault = Fault::new(FaultKind::NotAMember, target.head_span, message);
        fault.related = holder.head.map(Target::Decl);
        self.allow_for_extensions(fault, &holder.ty, member)
    }

    fn list_members(&self, select: DeclId) -> String {
        let model = self.model;
        let members = model.family(self.mim.schema, select).into_iter().flat_map(|it| model.own_members(it));
        let list = listed(members.flatten().map(|it| model.decl_name(it)));
        if list.is_empty() { "none".to_owned() } else { list }
    }

    /// Checks a comparison of two attributes, such as `a.x = b.y`.
    fn check_comparison(&self, left: &ResolvedTerm, right: &ResolvedTerm) -> Option<Fault> {
        let model = self.model;
        let schema = self.mim.schema;
        let left_values = Ty::either(model.referents(schema, &left.ty));
        let right_values = Ty::either(model.referents(schema, &right.ty));
        if model.are_compatible(schema, &left_values, &right_values)
            || right.head.is_some_and(|it| self.mim.admits(&left.ty, it))
        {
            return None;
        }

        let message = format!(
            "`{}` cannot be compared with `{}`",
            model.type_text(&left.ty),
            model.type_text(&right.ty)
        );
        Some(Fault::new(FaultKind::WrongValue, right.span, message))
    }

    /// Completes the fault that `ty` cannot be `member`, by saying which select could be given that member.
    /// Returns `None` if a missing schema may add the member already.
    fn allow_for_extensions(&self, mut fault: Fault, ty: &Ty, member: DeclId) -> Option<Fault> {
        let model = self.model;
        let domain = self.mim.of(ty);
        let extensible = domain.extensible(model);
        if extensible.is_some() && model.misses_a_schema(self.mim.schema) {
            return None;
        }

        let own_extension =
            ty.named().filter(|&it| model.home(it) == self.mim.schema && model.base(it).is_some());
        if let Some(select) = own_extension.or(extensible)
            && model.is_entity(member)
        {
            fault.need = Some(Need::Member { select, member });
        }
        fault.silence_reason = domain.outline.map(SilenceReason::Outline);
        Some(fault)
    }
}

/// Returns the entity or type that a side of `<=`, `=>`, `*>` or `<*` stands for.
fn operand(step: &Step, node: &ResolvedTerm) -> Option<DeclId> {
    // `a.x => b` is about the value of x, but `b <= a.x` goes on into an attribute of a.
    let is_left = node.span == step.left.span;
    if !is_left || node.is_at_head() {
        return node.head;
    }
    if let Ty::Named(value) = node.ty { Some(value) } else { None }
}

fn false_claim(step: &Step, message: String) -> Fault {
    Fault::new(FaultKind::FalseClaim, step.span, message)
}

/// Returns a fault whose fix is the opposite operator.
fn reversed_operator_fault(step: &Step, kind: FaultKind, message: String) -> Fault {
    let opposite = step.operator.flipped().text();
    Fault::new(kind, step.span, format!("{message}; write `{opposite}`")).fixed_by(step.span, opposite)
}
