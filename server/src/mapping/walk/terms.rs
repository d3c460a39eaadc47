//! The names in a term, and whether it starts where the path stands.

use super::{Attribute, Node, Template, Walker};
use crate::mapping::path::{Item, Kind, TemplateKind, Term, Token};
use crate::mapping::{Fault, FaultKind, Need, listed};
use crate::model::{AttrId, DeclId, Level, SilenceReason, Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::AggregateKind;

impl Walker<'_> {
    fn named(&self, name: &str) -> Option<DeclId> {
        self.model
            .reachable(self.mim.schema, Sym::new(name))
            .filter(|&decl| self.model.decl(decl).is_named_type())
    }

    /// Its head alone, without a finding.
    pub(super) fn peek(&self, term: &Term) -> Node {
        let (head, span) = (self.named(term.head.text), self.span(term.head.range()));
        Node { head, ty: head.map_or(Ty::Unknown, Ty::Named), ..Node::unknown(span) }
    }

    pub(super) fn node(&mut self, term: &Term) -> Node {
        let mut node = Node { span: self.span(term.range()), ..self.peek(term) };
        match node.head {
            Some(decl) => self.mention(&term.head, Target::Decl(decl)),
            None => self.unknown_head(&term.head),
        }
        let mut owner = term.head.text;
        for part in &term.tail {
            if part.kind == Kind::Index {
                node.ty = self.indexed(&node.ty, owner, part);
                continue;
            }
            let attribute = if part.kind == Kind::Name { self.attribute(&node.ty, part) } else { None };
            (node.attribute, owner) = (attribute.map_or(Attribute::Unknown, Attribute::Known), part.text);
            node.ty = attribute.map_or(Ty::Unknown, |id| self.model.attribute_type(id));
        }
        node
    }

    fn unknown_head(&mut self, token: &Token) {
        let (model, mim, name) = (self.model, self.mim.schema, Sym::new(token.text));
        let fault = |message: String| Fault::new(FaultKind::UnknownName, self.span(token.range()), message);
        let excuse = model.reason_for_silence_in_closure(mim, name);
        let same_level = |decl: &&DeclId| model.level(model.home(**decl)) != Some(Level::Arm);
        let elsewhere = model
            .declared_anywhere(name)
            .iter()
            .filter(same_level)
            .filter(|&&it| model.may_advise_import(mim, model.home(it)))
            .min_by_key(|&&it| model.own(model.home(it)).len());
        let fault = match elsewhere.filter(|&&it| excuse.is_none() && !model.reaches(mim, it)) {
            Some(&decl) => {
                let (mim, home) = (model.schema_name(mim), model.schema_name(model.home(decl)));
                let fault =
                    fault(format!("`{}` is declared in `{home}`, which `{mim}` does not import", token.text));
                let need = model.decl(decl).is_named_type().then_some(Need::Import(decl));
                Some(Fault { need, ..fault.see(Target::Decl(decl)) })
            }
            None => {
                let known = model.types_like(mim, token.text).map(|it| model.decl_name(it));
                fault(format!("`{}` has no entity or type `{}`", model.schema_name(mim), token.text))
                    .unknown(token.text, known, excuse)
            }
        };
        self.out.faults.extend(fault);
    }

    fn attribute(&mut self, of: &Ty, token: &Token) -> Option<AttrId> {
        let (model, domain, name) = (self.model, self.mim.of(of), Sym::new(token.text));
        let entities = || domain.named.iter().copied().filter(|&it| model.is_entity(it));
        if let Some(found) = entities().find_map(|entity| model.find_attribute(entity, name).first().copied())
        {
            self.mention(token, Target::Attribute(found));
            return Some(found);
        }
        if domain.open || entities().any(|entity| model.is_open(entity)) {
            return None;
        }
        let excuse = domain.outline.map(SilenceReason::Outline);
        let message = format!("`{}` has no attribute `{}`", model.type_text(of), token.text);
        let fault = Fault::new(FaultKind::UnknownAttribute, self.span(token.range()), message);
        let subtypes = model
            .entities_in_closure(self.mim.schema)
            .filter(|&it| entities().any(|entity| model.is_a(it, entity)));
        let lower =
            subtypes.flat_map(|it| model.own_attributes(it)).find(|&it| model.attribute(it).name.sym == name);
        let known: Vec<&str> = entities()
            .take(8)
            .flat_map(|it| model.attributes(it))
            .map(|it| model.name_of(Target::Attribute(it)))
            .collect();
        let fault = match lower {
            Some(lower) => {
                let message =
                    format!("{}; its subtype `{}` has", fault.message, model.decl_name(lower.entity));
                Some(Fault { message, excuse, ..fault }.see(Target::Attribute(lower)))
            }
            None => fault.unknown(token.text, known.iter().copied(), excuse).map(|mut fault| {
                if fault.fixes.is_empty() && fault.excuse.is_none() && !known.is_empty() {
                    fault.message.push_str(&format!("; it has {}", listed(&known)));
                }
                fault
            }),
        };
        self.out.faults.extend(fault);
        None
    }

    fn indexed(&mut self, ty: &Ty, owner: &str, index: &Token) -> Ty {
        let (model, schema) = (self.model, self.mim.schema);
        if model.may_be(schema, ty, Ty::is_aggregate) {
            let is_ordered =
                |it: &Ty| matches!(it, Ty::Aggregate(AggregateKind::List | AggregateKind::Array, _));
            if index.text.contains(['n', 'N']) && !model.may_be(schema, ty, is_ordered) {
                let (span, shown) = (self.span(index.range()), model.type_text(ty));
                let message =
                    format!("`{owner}` is `{shown}`, which has no order and so no member `[n]`; write `[i]`");
                self.out
                    .faults
                    .push(Fault::new(FaultKind::NotAnAggregate, span, message).fixed_by(span, "[i]"));
            }
            return model.element_type(schema, ty);
        }
        let (span, shown) = (self.span(index.range()), model.type_text(ty));
        let what =
            if shown.eq_ignore_ascii_case(owner) { String::new() } else { format!(" `{shown}`, which is") };
        let message = format!("`{owner}` is{what} no aggregate, so it takes no `{}`", index.text);
        self.out.faults.push(Fault::new(FaultKind::NotAnAggregate, span, message).fixed_by(span, ""));
        ty.clone()
    }

    /// A template names an ARM entity, and stands for wherever that entity's mapping leads.
    pub(super) fn template(&mut self, kind: TemplateKind, opener: &Token, name: &Token) -> Node {
        let span = self.span(name.range());
        let node = Node { span: self.span(opener.range()).to(span), ..Node::unknown(span) };
        match self.module.arm_name(self.model, name.text, span) {
            Ok(entity) => {
                self.mention(name, Target::Decl(entity));
                Node { template: Some(Template { kind, entity }), ..node }
            }
            Err(fault) => {
                self.out.faults.extend(fault.map(|it| *it));
                node
            }
        }
    }

    /// A term that no operator leads to must be where the path stands.
    pub(super) fn connect(&mut self, node: &Node, rest: &[Item], standing: &[Node]) {
        let (Some(head), Some(first), true) = (node.head, standing.first(), self.connects) else { return };
        let joins = |head: DeclId| {
            standing.iter().any(|at| {
                let here = at.head.is_none_or(|it| {
                    self.mim.admits(&Ty::Named(it), head) || self.mim.admits(&Ty::Named(head), it)
                });
                here || (at.attribute.is_written() && self.mim.admits(&at.ty, head))
            })
        };
        // `s = t` on the way up starts with the far end.
        let upward = || match rest {
            [Item::Operator(operator, _), Item::Term(near), ..] if operator.relates_selects() => {
                self.peek(near).head.is_none_or(joins)
            }
            _ => false,
        };
        if !joins(head) && !upward() {
            let [name, at] =
                [Some(head), first.head].map(|it| it.map_or("", |decl| self.model.decl_name(decl)));
            let message = format!("`{name}` does not connect with the step before, which ends at `{at}`");
            self.fault(FaultKind::Disconnected, node.head_span, message);
        }
    }
}
