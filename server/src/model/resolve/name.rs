//! Names that stand alone: of declarations, variables, attributes and enumeration items.

use super::{ProblemKind, Resolver, Wanted};
use crate::model::{DeclId, Model, SilenceReason, Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::{AggregateKind, BuiltIn, DeclKind, ExprId, Name, SimpleType, VariableId};

impl Wanted {
    pub fn fits(self, model: &Model, decl: DeclId) -> bool {
        matches!(
            (self, &model.decl(decl).kind),
            (Wanted::Entity | Wanted::Type | Wanted::Function, DeclKind::Entity(_))
                | (Wanted::Type, DeclKind::Type(_))
                | (Wanted::Function | Wanted::Value, DeclKind::Function(_))
                | (Wanted::Procedure, DeclKind::Procedure(_))
                | (Wanted::Value, DeclKind::Constant { .. })
        )
    }
}

impl<'a> Resolver<'a> {
    /// The declaration that `name` means, if it is of the wanted kind.
    pub(super) fn declared(&mut self, name: Name, wanted: Wanted) -> Option<DeclId> {
        let as_type = matches!(wanted, Wanted::Type | Wanted::Entity)
            .then(|| self.model.lookup_type(self.context, name.sym));
        let Some(decl) = as_type.flatten().or_else(|| self.model.lookup(self.context, name.sym)) else {
            self.unknown(name, wanted);
            return None;
        };
        self.refer(name.span, Target::Decl(decl));
        let fits = wanted.fits(self.model, decl);
        if !fits {
            self.report(name.span, ProblemKind::WrongKind(wanted, Target::Decl(decl)));
        }
        fits.then_some(decl)
    }

    pub(super) fn unknown(&mut self, name: Name, wanted: Wanted) {
        let model = self.model;
        let open = wanted == Wanted::Value && self.entity().is_some_and(|entity| model.is_open(entity));
        let mut excuse = if open {
            Some(SilenceReason::Reported)
        } else {
            model.reason_for_silence_in_scope(self.schema, name.sym)
        };
        if wanted == Wanted::Value && excuse.is_none() {
            // It may be the item of an enumeration that is interfaced implicitly.
            excuse = model
                .reason_for_silence_in_closure(self.schema, name.sym)
                .filter(|it| !matches!(it, SilenceReason::Outline(_)));
        }
        if excuse == Some(SilenceReason::Reported) {
            return;
        }
        let nested = model.nested_around(self.context).map(|decl| (model.decl(decl).name.sym, decl));
        let is_population = |decl: DeclId| wanted == Wanted::Value && self.is_population(decl);
        let decls = nested.chain(model.visible_like(self.schema, name.sym));
        let fitting = decls.filter(|&(_, decl)| wanted.fits(model, decl) || is_population(decl));
        let mut candidates: Vec<&str> = fitting.map(|(name, decl)| model.spelling(name, decl)).collect();
        match wanted {
            Wanted::Value => candidates.extend(self.value_names()),
            Wanted::Function => candidates.extend(BuiltIn::ALL.iter().map(|it| it.text())),
            Wanted::Type => candidates.extend(SimpleType::ALL.iter().map(|it| it.text())),
            _ => {}
        }
        self.report_unknown(name, ProblemKind::Unknown(wanted), excuse, candidates);
    }

    fn value_names(&self) -> Vec<&'a str> {
        let model = self.model;
        let mut targets: Vec<Target> =
            self.variables.iter().map(|&it| Target::Variable(self.id, it)).collect();
        targets.extend(self.entity().into_iter().flat_map(|it| model.attributes(it)).map(Target::Attribute));
        let items =
            model.visible_enumerations(self.schema).iter().flat_map(|&ty| model.items(self.schema, ty));
        targets.extend(items.map(|(ty, index)| Target::Item(ty, index)));
        targets
            .into_iter()
            .map(|target| model.name_of(target))
            .chain(["SELF", "TRUE", "FALSE", "UNKNOWN"])
            .collect()
    }

    /// The entity whose attributes are in scope.
    pub(super) fn entity(&self) -> Option<DeclId> {
        Some(self.context).filter(|&context| self.model.is_entity(context))
    }

    fn variable_among(&self, variables: &[VariableId], name: Sym) -> Option<VariableId> {
        variables.iter().copied().rfind(|&variable| self.piece[variable].name.sym == name)
    }

    /// Whether `name` is a variable or an attribute here, which hides any declaration of that name.
    pub(super) fn is_local(&self, name: Sym) -> bool {
        self.variable_among(&self.variables, name).is_some()
            || self.entity().is_some_and(|entity| !self.model.find_attribute(entity, name).is_empty())
    }

    /// Whether an entity's name stands for all its instances here: in a rule, and what is nested in one.
    fn is_population(&self, decl: DeclId) -> bool {
        let in_rule = self.piece.decls.first().is_some_and(|top| matches!(top.kind, DeclKind::Rule(_)));
        in_rule && self.model.is_entity(decl)
    }

    /// `expected` chooses among enumerations that share an item.
    pub(super) fn value(&mut self, expr: ExprId, name: Name, expected: &Ty) -> Ty {
        let Some((target, ty)) = self.local_value(name).or_else(|| self.declared_value(name, expected))
        else {
            return Ty::Unknown;
        };
        self.refer(name.span, target);
        self.set_meaning(expr, target);
        ty
    }

    fn local_value(&mut self, name: Name) -> Option<(Target, Ty)> {
        let (outer, inner) = self.variables.split_at(self.frame);
        let (outer, inner) = (self.variable_among(outer, name.sym), self.variable_among(inner, name.sym));
        if inner.is_none()
            && let Some(entity) = self.entity()
            && let found @ [first, ..] = self.model.find_attribute(entity, name.sym).as_slice()
        {
            self.require_one(name, found);
            let ty = Ty::either(found.iter().map(|&it| self.model.attribute_type(it)));
            return Some((Target::Attribute(*first), ty));
        }
        // What an inner algorithm declares hides a variable of an outer one.
        let is_hidden = |variable: &VariableId| {
            let owner = self.model.lookup(self.context, name.sym).and_then(|it| self.model.parent(it));
            owner.is_some_and(|it| !self.model.decl(it).span.overlaps(self.piece[*variable].name.span))
        };
        inner
            .or_else(|| outer.filter(|it| !is_hidden(it)))
            .map(|it| (Target::Variable(self.id, it), self.out.variable_type(it).clone()))
    }

    fn declared_value(&mut self, name: Name, expected: &Ty) -> Option<(Target, Ty)> {
        let model = self.model;
        let decl = model.lookup(self.context, name.sym);
        let ty = decl.and_then(|decl| match &model.decl(decl).kind {
            DeclKind::Constant { ty, .. } => Some(model.written_type(decl, *ty)),
            DeclKind::Function(function) => function.result.map(|result| model.written_type(decl, result)),
            _ => self.is_population(decl).then(|| Ty::aggregate(AggregateKind::Set, Ty::Named(decl))),
        });
        // An enumeration item may have the name of an entity or a type, and is what a value's place means.
        let is_value = decl.is_some_and(|decl| Wanted::Value.fits(model, decl));
        let has_it = |ty: DeclId| {
            model.decl(ty).enumeration().is_some_and(|it| it.items.iter().any(|it| it.sym == name.sym))
        };
        // One of a local enumeration hides what the schema declares.
        let is_hidden = decl.is_some_and(|it| model.parent(it).is_none())
            && model.nested_around(self.context).any(has_it);
        if (!is_value || is_hidden)
            && let Some(item) = self.item(name, expected, ty.is_some() && !is_hidden)
        {
            return Some(item);
        }
        let Some(decl) = decl else {
            self.unknown(name, Wanted::Value);
            return None;
        };
        if ty.is_none() && self.entity().is_none_or(|entity| !model.is_open(entity)) {
            self.report(name.span, ProblemKind::WrongKind(Wanted::Value, Target::Decl(decl)));
        }
        Some((Target::Decl(decl), ty.unwrap_or_default()))
    }

    /// The items of an enumeration that is only interfaced implicitly count too, after the visible ones.
    fn item(&mut self, name: Name, expected: &Ty, only_if_expected: bool) -> Option<(Target, Ty)> {
        let model = self.model;
        let in_scope =
            |ty: DeclId| model.parent(ty).is_none() || model.nested_around(self.context).any(|it| it == ty);
        let mut found: Vec<_> =
            model.items_named(self.schema, name.sym).filter(|&(ty, _)| in_scope(ty)).collect();
        if found.len() > 1 || (only_if_expected && !found.is_empty()) {
            let is_visible = |ty: DeclId| model.lookup(self.context, model.decl(ty).name.sym) == Some(ty);
            let visible: Vec<DeclId> = found.iter().map(|&(ty, _)| ty).filter(|&ty| is_visible(ty)).collect();
            let wanted =
                self.enumerations_of(expected).into_iter().flat_map(|it| model.family(self.schema, it));
            let wanted: Vec<DeclId> = wanted.collect();
            if found.iter().any(|(ty, _)| wanted.contains(ty)) {
                found.retain(|(ty, _)| wanted.contains(ty));
            } else if only_if_expected {
                return None;
            } else if !visible.is_empty() {
                found.retain(|(ty, _)| visible.contains(ty));
            }
            let left: Vec<DeclId> =
                visible.into_iter().filter(|ty| found.iter().any(|it| it.0 == *ty)).collect();
            if *expected != Ty::Unknown && left.iter().any(|&ty| model.root(ty) != model.root(left[0])) {
                self.report(name.span, ProblemKind::AmbiguousItem(left));
            }
        }
        let &(first, index) = found.first()?;
        Some((Target::Item(first, index), Ty::either(found.iter().map(|&(ty, _)| Ty::Named(ty)))))
    }

    pub(super) fn enumerations_of(&self, ty: &Ty) -> Vec<DeclId> {
        let named = self.readings(ty).into_iter().filter_map(|reading| match reading {
            Ty::Named(decl) => Some(decl),
            _ => None,
        });
        named.filter(|&decl| self.model.decl(decl).enumeration().is_some()).collect()
    }

    /// `type.item`, if `base` is the name of an enumeration here.
    pub(super) fn qualified_item(&mut self, expr: ExprId, base: Name, item: Name) -> Option<Ty> {
        let model = self.model;
        let ty = model
            .lookup(self.context, base.sym)
            .filter(|&it| matches!(model.decl(it).kind, DeclKind::Type(_)))?;
        let enumerations = self.enumerations_of(&Ty::Named(ty));
        let items = enumerations.iter().flat_map(|&enumeration| model.items(self.schema, enumeration));
        let items: Vec<Target> = items.map(|(ty, index)| Target::Item(ty, index)).collect();
        let found =
            items.iter().copied().find(|&it| model.name_of(it).eq_ignore_ascii_case(item.sym.as_str()));
        // An attribute is often named after its type.
        if enumerations.is_empty() || (found.is_none() && self.is_local(base.sym)) {
            return None;
        }
        self.refer(base.span, Target::Decl(ty));
        match found {
            Some(target) => {
                self.refer(item.span, target);
                self.set_meaning(expr, target);
            }
            None => {
                let family = || enumerations.iter().flat_map(|&it| model.family(self.schema, it));
                let extensible =
                    family().any(|it| model.decl(it).constructed().is_some_and(|it| it.extensible));
                let excuse = match family().any(|it| model.is_incomplete(it)) {
                    true => Some(SilenceReason::Reported),
                    false => {
                        model.reason_for_silence_in_closure(self.schema, item.sym).filter(|_| extensible)
                    }
                };
                self.report_unknown(
                    item,
                    ProblemKind::NoItem(ty),
                    excuse,
                    items.iter().map(|&it| model.name_of(it)),
                );
            }
        }
        Some(Ty::Named(ty))
    }
}
