//! Resolves the names in a term, and checks that it starts where the path stands.

use super::{Attribute, ResolvedTerm, Template, Walker};
use crate::mapping::path::{Item, Kind, TemplateKind, Term, Token};
use crate::mapping::{Fault, FaultKind, Need, listed};
use crate::model::{AttrId, DeclId, Level, SilenceReason, Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::AggregateKind;

/// A message lists the attributes of at most so many members of a select.
const MAX_LISTED_ENTITIES: usize = 8;

impl Walker<'_> {
    /// Resolves only the head of a term, and reports nothing.
    pub(super) fn resolve_head(&self, term: &Term) -> ResolvedTerm {
        let decl = self.model.reachable(self.mim.schema, Sym::new(term.head.text));
        let head = decl.filter(|&it| self.model.decl(it).is_named_type());
        ResolvedTerm {
            head,
            ty: head.map_or(Ty::Unknown, Ty::Named),
            ..ResolvedTerm::unknown(self.span(term.head.range()))
        }
    }

    pub(super) fn resolve_term(&mut self, term: &Term) -> ResolvedTerm {
        let mut node = self.resolve_head(term);
        node.span = self.span(term.range());
        match node.head {
            Some(decl) => self.mention(&term.head, Target::Decl(decl)),
            None => self.out.faults.extend(self.unknown_head_fault(&term.head)),
        }

        let mut last_name = term.head.text;
        for part in &term.tail {
            if part.kind == Kind::Index {
                node.ty = self.resolve_index(&node.ty, last_name, part);
                continue;
            }

            let attribute =
                if part.kind == Kind::Name { self.resolve_attribute(&node.ty, part) } else { None };
            node.attribute = attribute.map_or(Attribute::Unknown, Attribute::Known);
            node.ty = attribute.map_or(Ty::Unknown, |id| self.model.attribute_type(id));
            last_name = part.text;
        }
        node
    }

    fn unknown_head_fault(&self, token: &Token) -> Option<Fault> {
        let model = self.model;
        let mim = self.mim.schema;
        let mim_name = model.schema_name(mim);
        let name = Sym::new(token.text);
        let span = self.span(token.range());
        let silence_reason = model.silence_reason_in_closure(mim, name);

        if let Some(decl) = self.find_importable(name)
            && silence_reason.is_none()
            && !model.reaches(mim, decl)
        {
            let home = model.schema_name(model.home(decl));
            let message =
                format!("`{}` is declared in `{home}`, which `{mim_name}` does not import", token.text);
            let mut fault = Fault::new(FaultKind::UnknownName, span, message).related_to(Target::Decl(decl));
            if model.decl(decl).is_named_type() {
                fault.need = Some(Need::Import(decl));
            }
            return Some(fault);
        }

        let known = model.types_like(mim, token.text).map(|it| model.decl_name(it));
        let message = format!("`{mim_name}` has no entity or type `{}`", token.text);
        Fault::new(FaultKind::UnknownName, span, message).for_unknown_name(token.text, known, silence_reason)
    }

    /// Returns a declaration that the MIM could import.
    /// A small schema is preferred, since a large one may be a long form.
    fn find_importable(&self, name: Sym) -> Option<DeclId> {
        let model = self.model;
        model
            .declared_anywhere(name)
            .iter()
            .copied()
            .filter(|&it| model.level(model.home(it)) != Some(Level::Arm))
            .filter(|&it| model.may_advise_import(self.mim.schema, model.home(it)))
            .min_by_key(|&it| model.own(model.home(it)).len())
    }

    fn resolve_attribute(&mut self, owner: &Ty, token: &Token) -> Option<AttrId> {
        let model = self.model;
        let domain = self.mim.of(owner);
        let name = Sym::new(token.text);
        for entity in domain.entities(model) {
            if let Some(&found) = model.find_attribute(entity, name).first() {
                self.mention(token, Target::Attribute(found));
                return Some(found);
            }
        }

        let may_have_more = domain.open || domain.entities(model).any(|it| model.has_incomplete_ancestry(it));
        if !may_have_more {
            self.out.faults.extend(self.unknown_attribute_fault(owner, token));
        }
        None
    }

    fn unknown_attribute_fault(&self, owner: &Ty, token: &Token) -> Option<Fault> {
        let model = self.model;
        let domain = self.mim.of(owner);
        let name = Sym::new(token.text);
        let silence_reason = domain.outline.map(SilenceReason::Outline);
        let message = format!("`{}` has no attribute `{}`", model.type_text(owner), token.text);
        let mut fault = Fault::new(FaultKind::UnknownAttribute, self.span(token.range()), message);

        let in_subtype = model
            .entities_in_closure(self.mim.schema)
            .filter(|&it| domain.entities(model).any(|entity| model.is_a(it, entity)))
            .flat_map(|it| model.own_attributes(it))
            .find(|&it| model.attribute(it).name.sym == name);
        if let Some(attribute) = in_subtype {
            fault.message.push_str(&format!("; its subtype `{}` has", model.decl_name(attribute.entity)));
            fault.silence_reason = silence_reason;
            return Some(fault.related_to(Target::Attribute(attribute)));
        }

        let known: Vec<&str> = domain
            .entities(model)
            .take(MAX_LISTED_ENTITIES)
            .flat_map(|it| model.attributes(it))
            .map(|it| model.name_of(Target::Attribute(it)))
            .collect();
        let mut fault = fault.for_unknown_name(token.text, known.iter().copied(), silence_reason)?;
        if fault.fixes.is_empty() && fault.silence_reason.is_none() && !known.is_empty() {
            fault.message.push_str(&format!("; it has {}", listed(&known)));
        }
        Some(fault)
    }

    /// Returns the type of `name[index]`, where `ty` is the type of `name`.
    fn resolve_index(&mut self, ty: &Ty, name: &str, index: &Token) -> Ty {
        let model = self.model;
        let schema = self.mim.schema;
        let span = self.span(index.range());

        if !model.may_be(schema, ty, Ty::is_aggregate) {
            let shown = model.type_text(ty);
            let what = if shown.eq_ignore_ascii_case(name) {
                String::new()
            } else {
                format!(" `{shown}`, which is")
            };
            let message = format!("`{name}` is{what} no aggregate, so it takes no `{}`", index.text);
            self.out.faults.push(Fault::new(FaultKind::NotAnAggregate, span, message).fixed_by(span, ""));
            return ty.clone();
        }

        if index.text.contains(['n', 'N']) && !model.may_be(schema, ty, is_ordered_aggregate) {
            let shown = model.type_text(ty);
            let message =
                format!("`{name}` is `{shown}`, which has no order and so no member `[n]`; write `[i]`");
            self.out.faults.push(Fault::new(FaultKind::NotAnAggregate, span, message).fixed_by(span, "[i]"));
        }
        model.element_type(schema, ty)
    }

    /// Resolves the name in a template, which is that of an ARM entity.
    pub(super) fn resolve_template(
        &mut self,
        kind: TemplateKind,
        opener: &Token,
        name: &Token,
    ) -> ResolvedTerm {
        let name_span = self.span(name.range());
        let mut node = ResolvedTerm::unknown(name_span);
        node.span = self.span(opener.range()).to(name_span);

        match self.module.resolve_arm_name(self.model, name.text, name_span) {
            Ok(entity) => {
                self.mention(name, Target::Decl(entity));
                node.template = Some(Template { kind, entity });
            }
            Err(Some(fault)) => self.out.faults.push(*fault),
            Err(None) => {}
        }
        node
    }

    /// Checks a term to which no operator leads. It must start where the path stands.
    pub(super) fn check_connection(&mut self, node: &ResolvedTerm, rest: &[Item], standing: &[ResolvedTerm]) {
        let Some(head) = node.head else { return };
        let Some(previous) = standing.first() else { return };
        if !self.must_connect || self.can_start_at(head, standing) {
            return;
        }

        // On the way up from t, `s = t` starts with the far end.
        if let [Item::Operator(operator, _), Item::Term(near), ..] = rest
            && operator.relates_selects()
            && self.resolve_head(near).head.is_none_or(|it| self.can_start_at(it, standing))
        {
            return;
        }

        let name = self.model.decl_name(head);
        let end = previous.head.map_or("", |it| self.model.decl_name(it));
        let message = format!("`{name}` does not connect with the step before, which ends at `{end}`");
        self.report(FaultKind::Disconnected, node.head_span, message);
    }

    fn can_start_at(&self, head: DeclId, standing: &[ResolvedTerm]) -> bool {
        standing.iter().any(|node| {
            let Some(here) = node.head else { return true };
            self.mim.admits(&Ty::Named(here), head)
                || self.mim.admits(&Ty::Named(head), here)
                || (node.attribute.is_written() && self.mim.admits(&node.ty, head))
        })
    }
}

fn is_ordered_aggregate(ty: &Ty) -> bool {
    matches!(ty, Ty::Aggregate(AggregateKind::List | AggregateKind::Array, _))
}
