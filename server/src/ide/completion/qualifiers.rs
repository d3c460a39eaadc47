//! The names that may follow `.`, `\` and the FOR of an inverse attribute.

use rustc_hash::FxHashSet;

use super::candidates::{Candidate, LIKELY, PLAUSIBLE, UNLIKELY, VERY_LIKELY, score_if};
use super::site::Site;
use crate::ide::is_name_char;
use crate::model::{DeclId, Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::AttributeKind;

/// The entities that the type of a value names.
struct ValueEntities {
    entities: Vec<DeclId>,
    /// Whether the value may be of any entity, because its type is generic or unknown.
    may_be_any: bool,
}

/// Why a value may also be an instance of another entity, from the weakest reason to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    /// Only a complex or generic instance can be of both.
    Distant,
    OtherSupertypeOfSubtype,
    Subtype,
}

impl Relation {
    fn score(self) -> f32 {
        match self {
            Relation::Distant => 0.0,
            Relation::OtherSupertypeOfSubtype => PLAUSIBLE,
            Relation::Subtype => 2.0 * PLAUSIBLE,
        }
    }
}

impl ValueEntities {
    fn of(site: &Site, ty: &Ty) -> ValueEntities {
        let mut value = ValueEntities { entities: Vec::new(), may_be_any: false };
        for reading in site.model.readings(site.schema, ty) {
            match reading {
                Ty::Named(decl) if site.model.is_entity(decl) => value.entities.push(decl),
                Ty::Generic | Ty::GenericEntity | Ty::Unknown => value.may_be_any = true,
                _ => {}
            }
        }
        value
    }

    /// Returns the entities that the value may also be of, each once and with its strongest relation.
    fn related(&self, site: &Site) -> Vec<(DeclId, Relation)> {
        let model = site.model;
        let own: FxHashSet<DeclId> = self.entities.iter().copied().collect();
        let own_ancestors: FxHashSet<DeclId> =
            self.entities.iter().flat_map(|&it| model.ancestors(it)).copied().collect();

        let mut found = Vec::new();
        for entity in model.entities_in_closure(site.schema) {
            let ancestors = model.ancestors(entity);
            if ancestors.iter().any(|it| own.contains(it)) {
                found.push((entity, Relation::Subtype));
                if ancestors.len() > 2 {
                    let others = ancestors.iter().filter(|it| !own_ancestors.contains(it));
                    found.extend(others.map(|&it| (it, Relation::OtherSupertypeOfSubtype)));
                }
            } else if self.may_be_any
                || (!site.typed.is_empty() && ancestors.iter().any(|it| own_ancestors.contains(it)))
            {
                found.push((entity, Relation::Distant));
            }
        }

        found.sort_unstable_by(|a, b| b.cmp(a));
        found.dedup_by_key(|&mut (entity, _)| entity);
        found
    }

    fn attributes(&self, site: &Site) -> Vec<Candidate> {
        let attributes = self.entities.iter().flat_map(|&entity| site.model.attributes(entity));
        attributes.filter_map(|id| site.candidate(Target::Attribute(id), VERY_LIKELY)).collect()
    }
}

/// Returns the attributes that an entity declares or inherits.
pub fn attributes_of_entity(site: &Site, entity: Option<DeclId>) -> Vec<Candidate> {
    match entity {
        Some(entity) => ValueEntities::of(site, &Ty::Named(entity)).attributes(site),
        None => Vec::new(),
    }
}

/// Returns the items of the enumeration before the dot, and the attributes that the value before it may have.
pub fn after_dot(site: &Site) -> Vec<Candidate> {
    let mut found = enumeration_items(site);

    let mut value = ValueEntities::of(site, &site.type_before(1));
    found.extend(value.attributes(site));

    // A list of all attributes of all entities helps only once a letter narrows it.
    value.may_be_any &= !site.typed.is_empty();
    for (entity, relation) in value.related(site) {
        let attributes = site.model.own_attributes(entity);
        found.extend(attributes.filter_map(|id| site.candidate(Target::Attribute(id), relation.score())));
    }
    found
}

fn enumeration_items(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let Some(context) = site.context else { return Vec::new() };
    if site.prefix.token_back(2) == "." {
        return Vec::new();
    }
    let Some(named) = model.lookup(context, Sym::new(site.prefix.spelling_back(1))) else {
        return Vec::new();
    };

    let mut found = Vec::new();
    for enumeration in enumerations_in(site, &Ty::Named(named)) {
        for (owner, index) in model.enumeration_items(site.schema, enumeration) {
            found.push(Candidate::new(model, Target::Item(owner, index), VERY_LIKELY));
        }
    }
    found
}

/// Returns the enumerations that a value of a type may belong to.
pub fn enumerations_in(site: &Site, ty: &Ty) -> Vec<DeclId> {
    let mut enumerations = Vec::new();
    for reading in site.model.readings(site.schema, ty) {
        if let Ty::Named(decl) = reading
            && site.model.decl(decl).enumeration().is_some()
        {
            enumerations.push(decl);
        }
    }
    enumerations
}

/// Returns the entities for a group qualifier: supertypes, and also subtypes unless it follows `SELF\`.
pub fn groups(site: &Site, ty: &Ty) -> Vec<Candidate> {
    let model = site.model;
    let value = ValueEntities::of(site, ty);
    let follows_self = site.follows_self_of_entity();

    let attribute = attribute_after_cursor(site);
    let declares_attribute = |entity: DeclId| {
        model.decl(entity).attributes().iter().any(|it| it.name.sym == attribute && !it.name.is_missing())
    };

    let mut found = Vec::new();
    for &ancestor in value.entities.iter().flat_map(|&entity| model.ancestors(entity)) {
        let score = if follows_self && Some(ancestor) == site.context { UNLIKELY } else { LIKELY };
        let bonus = score_if(declares_attribute(ancestor), VERY_LIKELY);
        found.extend(site.candidate(Target::Decl(ancestor), score + bonus));
    }
    if follows_self && site.typed.is_empty() {
        return found;
    }

    for (entity, relation) in value.related(site) {
        if declares_attribute(entity) {
            found.extend(site.candidate(Target::Decl(entity), relation.score() + VERY_LIKELY));
        } else if !follows_self {
            found.extend(site.candidate(Target::Decl(entity), relation.score()));
        }
    }
    found
}

/// Returns the name in a `.name` that follows the cursor, or else the empty name.
fn attribute_after_cursor(site: &Site) -> Sym {
    let after_dot = site.text_after().trim_start().strip_prefix('.').unwrap_or_default();
    Sym::new(after_dot.trim_start().split(|c| !is_name_char(c)).next().unwrap_or_default())
}

/// Returns the names for the FOR of an inverse attribute. Attributes that can refer to this entity come first.
pub fn inverted_attributes(site: &Site, referrer: DeclId) -> Vec<Candidate> {
    let model = site.model;
    let admits_this_entity =
        |ty: &Ty| matches!(*ty, Ty::Named(decl) if site.context.is_some_and(|it| model.is_a(it, decl)));

    let mut found = Vec::new();
    for id in model.attributes(referrer) {
        if matches!(model.attribute(model.origin(id)).kind, AttributeKind::Explicit) {
            let can_refer =
                model.referents(site.schema, &model.attribute_type(id)).iter().any(admits_this_entity);
            found.extend(site.candidate(Target::Attribute(id), score_if(can_refer, VERY_LIKELY)));
        }
    }

    // The attribute may be qualified, as in `FOR entity.attribute`.
    if !site.typed.is_empty() {
        found.extend(
            model.ancestors(referrer).iter().filter_map(|&it| site.candidate(Target::Decl(it), UNLIKELY)),
        );
    }
    found
}
