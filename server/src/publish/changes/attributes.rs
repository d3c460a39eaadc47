//! An entity's supertypes and attributes.

use super::Verdict::{self, Breaking, Compatible, Maybe};
use super::pairing::Pair;
use super::{Detail, names, widening};
use crate::model::{AttrId, DeclId, Extent, Model, Target, add};
use crate::syntax::Sym;
use crate::syntax::ast::{AttributeKind, ExprId, TypeKind};

/// The explicit attributes in the order of an exchange file. A supertype that is not found stands for its own.
fn layout(model: &Model, entity: DeclId, seen: &mut Vec<DeclId>) -> Vec<Sym> {
    let mut names = Vec::new();
    for name in model.decl(entity).entity().into_iter().flat_map(|it| &it.supertypes) {
        match model
            .lookup(entity, name.sym)
            .filter(|&it| model.is_entity(it) && !model.chain(entity).is_too_long())
        {
            Some(supertype) if seen.contains(&supertype) => {}
            Some(supertype) => {
                seen.push(supertype);
                names.extend(layout(model, supertype, seen));
            }
            None => names.push(name.sym),
        }
    }
    names.extend(own_fields(model, entity).map(|it| model.attribute(it).name.sym));
    names
}

fn is_field(model: &Model, id: AttrId) -> bool {
    matches!(model.attribute(id).kind, AttributeKind::Explicit) && model.attribute(id).redeclares.is_none()
}

fn own_fields(model: &Model, entity: DeclId) -> impl Iterator<Item = AttrId> {
    model.own_attributes(entity).filter(move |&it| is_field(model, it))
}

fn keyword(model: &Model, id: AttrId) -> &'static str {
    match model.attribute(id).kind {
        AttributeKind::Explicit => "attribute",
        AttributeKind::Derived(_) => "DERIVE",
        AttributeKind::Inverse(_) => "INVERSE",
    }
}

fn shown(model: &Model, id: AttrId) -> String {
    format!("{} `{}`", keyword(model, id), model.name_of(Target::Attribute(id)))
}

struct Entities<'a> {
    pair: &'a Pair<'a>,
    before: DeclId,
    after: DeclId,
    keeps_layout: bool,
}

pub fn compare(pair: &Pair, before: DeclId, after: DeclId) -> Vec<Detail> {
    let (old, new) = (pair.old, pair.new);
    let entities = Entities {
        pair,
        before,
        after,
        keeps_layout: layout(old, before, &mut Vec::new()) == layout(new, after, &mut Vec::new()),
    };
    let (mut details, mut gone, mut kept) =
        (entities.supertypes(), old.own_attributes(before).collect::<Vec<_>>(), Vec::new());
    // A redeclaration is known by what it redeclares, whatever RENAMED calls it.
    let key = |model: &Model, id: AttrId| {
        model
            .attribute(id)
            .redeclares
            .map_or((false, model.attribute(id).name.sym), |it| (true, it.attribute.sym))
    };
    let group =
        |model: &Model, id: AttrId| model.attribute(id).redeclares.and_then(|it| it.entity).map(|it| it.sym);
    let place = |model: &Model, id: AttrId| own_fields(model, id.entity).position(|it| it == id);
    let is_renamed = |a: AttrId, b: AttrId| {
        place(old, a).is_some()
            && place(old, a) == place(new, b)
            && own_fields(old, before).count() == own_fields(new, after).count()
            && entities.same_type(a, b)
    };
    let mut fresh: Vec<AttrId> = new.own_attributes(after).collect();
    let likenesses: [&dyn Fn(AttrId, AttrId) -> bool; 3] = [
        &|a, b| key(old, a) == key(new, b) && group(old, a) == group(new, b),
        &|a, b| key(old, a) == key(new, b),
        &is_renamed,
    ];
    for is_like in likenesses {
        fresh.retain(|&id| {
            gone.iter().position(|&it| is_like(it, id)).map(|at| kept.push((gone.remove(at), id))).is_none()
        });
    }
    kept.sort_by_key(|it| it.1);
    for &(a, b) in &kept {
        details.extend(entities.changed(a, b).into_iter().map(|it| it.about(old.attribute(a).name.sym)));
    }
    details.extend(fresh.iter().map(|&it| entities.added(it).about(new.attribute(it).name.sym)));
    details.extend(gone.iter().map(|&it| entities.removed(it).about(old.attribute(it).name.sym)));
    if !kept.iter().filter(|it| is_field(old, it.0) && is_field(new, it.1)).is_sorted_by_key(|it| it.0) {
        details.push(entities.moves_fields("attributes reordered".to_owned()));
    }
    details
}

impl Entities<'_> {
    fn moves_fields(&self, what: String) -> Detail {
        let (new, home) = (self.pair.new, self.pair.new.home(self.after));
        if self.keeps_layout {
            return Maybe.because(
                what,
                "its attributes keep their order, but a complex instance lists them by entity",
            );
        }
        let all =
            new.schemas().filter(|&it| new.imports_at_all(it, home)).flat_map(|it| new.schema(it).decls());
        let subtypes = all.filter(|&it| {
            it != self.after
                && new.is_entity(it)
                && new.is_a(it, self.after)
                && self.pair.predecessor(it).is_some()
        });
        let mut broken = Vec::new();
        add(&mut broken, subtypes.map(|it| new.decl_name(it)));
        let also =
            if broken.is_empty() { String::new() } else { format!(", and with those of {}", names(broken)) };
        Breaking.because(what, format!("exchange files with its instances no longer conform{also}"))
    }

    fn supertypes(&self) -> Vec<Detail> {
        let (Pair { old, new, .. }, before, after) = (self.pair, self.before, self.after);
        let [then, now] = [(old, before), (new, after)]
            .map(|(model, id)| model.decl(id).entity().map_or(&[][..], |it| &it.supertypes));
        if then.iter().map(|it| self.pair.new_name(before, it.sym)).eq(now.iter().map(|it| it.sym)) {
            return Vec::new();
        }
        let list = |model: &Model, id: DeclId, list: &[_]| {
            list.iter().map(|&it| model.name_text(id, it)).collect::<Vec<_>>().join(", ")
        };
        let what =
            format!("SUBTYPE OF changed from ({}) to ({})", list(old, before, then), list(new, after, now));
        let lost = old
            .ancestors(before)
            .iter()
            .find(|&&it| !self.pair.successor(it).is_some_and(|it| new.is_a(after, it)));
        let is_gained = |it: &&DeclId| !self.pair.predecessor(**it).is_some_and(|it| old.is_a(before, it));
        let strict = new
            .ancestors(after)
            .iter()
            .filter(is_gained)
            .find(|&&it| !new.decl(it).rules.is_empty() || !new.decl(it).unique_rules().is_empty());
        vec![match (lost, strict) {
            _ if !self.keeps_layout => self.moves_fields(what),
            (Some(&it), _) => Breaking.because(
                what,
                format!("its instances no longer stand where `{}` is wanted", old.decl_name(it)),
            ),
            (_, Some(&it)) => {
                Maybe.because(what, format!("it inherits the rules of `{}`", new.decl_name(it)))
            }
            _ => Compatible.because(what, "it inherits no new attribute and no new rule"),
        }]
    }

    fn same_type(&self, before: AttrId, after: AttrId) -> bool {
        let span = |model: &Model, id: AttrId| {
            (id.entity, model.piece(model.piece_of(id.entity))[model.attribute(id).ty].span)
        };
        self.pair.same(span(self.pair.old, before), span(self.pair.new, after))
    }

    fn added(&self, id: AttrId) -> Detail {
        let (new, attribute) = (self.pair.new, self.pair.new.attribute(id));
        let what = format!(
            "{} {}",
            shown(new, id),
            if attribute.redeclares.is_some() { "redeclared" } else { "added" }
        );
        let inherited = self
            .pair
            .old
            .find_attribute(self.before, attribute.redeclares.map_or(attribute.name, |it| it.attribute).sym);
        let is_limited = match &new.piece(new.piece_of(id.entity))[attribute.ty].kind {
            TypeKind::Aggregation(it) => it.bounds.is_some_and(|it| {
                it.map(|bound| new.extent(id.entity, bound)) != [Extent::Known(0), Extent::Unbounded]
            }),
            _ => true,
        };
        match (attribute.kind, inherited.first()) {
            _ if is_field(new, id) => self.moves_fields(what),
            (_, Some(&earlier)) => {
                let worst = self.changed(earlier, id).into_iter().max_by_key(|it| it.verdict);
                worst.map_or_else(
                    || Compatible.because(&what, widening::reason(Compatible)),
                    |it| Detail { what: what.clone(), ..it },
                )
            }
            _ if attribute.redeclares.is_some() => Maybe.because(what, widening::reason(Maybe)),
            (AttributeKind::Inverse(_), _) if is_limited => {
                Breaking.because(what, "it limits how often an old instance is used")
            }
            _ => Compatible.because(what, "exchange files do not hold it"),
        }
    }

    fn removed(&self, id: AttrId) -> Detail {
        let (old, attribute) = (self.pair.old, self.pair.old.attribute(id));
        let what = format!(
            "{} {}",
            shown(old, id),
            if attribute.redeclares.is_some() { "no longer redeclared" } else { "removed" }
        );
        let is_explicit = |it: AttrId| matches!(old.attribute(it).kind, AttributeKind::Explicit);
        match (attribute.redeclares, old.redeclared(id)) {
            _ if is_field(old, id) => self.moves_fields(what),
            (_, Some(inherited)) if is_explicit(inherited) && !is_explicit(id) => {
                Breaking.because(what, "exchange files have no value for it")
            }
            (Some(original), _) if original.attribute.sym == attribute.name.sym => {
                Compatible.because(what, "it only narrowed")
            }
            _ => Maybe.because(what, "exchange files do not hold it, but rules and mappings may name it"),
        }
    }

    fn changed(&self, before: AttrId, after: AttrId) -> Vec<Detail> {
        let (Pair { old, new, .. }, mut details) = (self.pair, Vec::new());
        let (then, now, name) = (old.attribute(before), new.attribute(after), shown(old, before));
        let mut note = |verdict: Verdict, what: &str, reason: &str| {
            details.push(verdict.because(format!("{name} {what}"), reason))
        };
        if then.name.sym != now.name.sym {
            note(
                Maybe,
                &format!("renamed to `{}`", new.name_of(Target::Attribute(after))),
                "exchange files go by position, but rules and mappings by name",
            );
        }
        if !self.same_type(before, after) {
            let verdict = widening::verdict(self.pair, (before.entity, then.ty), (after.entity, now.ty));
            let what = format!(
                "changed from `{}` to `{}`",
                old.written_text(before.entity, then.ty),
                new.written_text(after.entity, now.ty)
            );
            let is_derived =
                matches!((then.kind, now.kind), (AttributeKind::Derived(_), AttributeKind::Derived(_)));
            let verdict = if is_derived { verdict.min(Maybe) } else { verdict };
            note(verdict, &what, widening::reason(verdict));
        }
        let value = |model: &Model, id: AttrId, expr: ExprId| {
            (id.entity, model.piece(model.piece_of(id.entity))[expr].span)
        };
        match (then.kind, now.kind) {
            (AttributeKind::Explicit, AttributeKind::Explicit) => match (then.optional, now.optional) {
                (true, false) => {
                    note(Breaking, "is no longer OPTIONAL", "exchange files may have no value for it")
                }
                (false, true) => note(Compatible, "is now OPTIONAL", widening::reason(Compatible)),
                _ => {}
            },
            (AttributeKind::Derived(a), AttributeKind::Derived(b))
                if !self.pair.same(value(old, before, a), value(new, after, b)) =>
            {
                note(Maybe, "expression changed", "rules that use it may forbid what they allowed");
            }
            (AttributeKind::Inverse(a), AttributeKind::Inverse(b)) if a.attribute.sym != b.attribute.sym => {
                note(Maybe, "is FOR another attribute", "it may count other users");
            }
            (AttributeKind::Explicit, _) | (_, AttributeKind::Explicit) => {
                note(
                    Breaking,
                    &format!("is now {}", shown(new, after)),
                    "exchange files hold a value for an explicit attribute, and for no other",
                );
            }
            _ if keyword(old, before) != keyword(new, after) => {
                note(Maybe, &format!("is now {}", shown(new, after)), "it may have another value")
            }
            _ => {}
        }
        details
    }
}
