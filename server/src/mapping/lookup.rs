//! From an ARM entity or attribute to the clauses that map it, in whatever module.

use super::{AttributeMapping, Clause, EntityMapping, Mappings, Module, Text};
use crate::model::{AttrId, DeclId, Model, Target};
use crate::syntax::Sym;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Entity(DeclId),
    Attribute(AttrId),
}

impl Subject {
    pub fn entity(self) -> DeclId {
        let (Subject::Entity(entity) | Subject::Attribute(AttrId { entity, .. })) = self;
        entity
    }
}

/// One clause that maps a subject.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    pub module: &'a Module,
    /// The entity under which the clause stands: for an inherited attribute, a subtype.
    pub entity: DeclId,
    pub mapping: &'a EntityMapping,
    pub attribute: Option<&'a AttributeMapping>,
}

impl<'a> Found<'a> {
    pub fn clause(&self) -> &'a Clause {
        self.attribute.map_or(&self.mapping.clause, |attribute| &attribute.clause)
    }

    /// The name that heads the clause.
    pub fn heading(&self) -> &'a Text {
        self.attribute.map_or(&self.mapping.entity, |attribute| &attribute.attribute)
    }
}

impl AttributeMapping {
    pub(super) fn named(name: &str) -> AttributeMapping {
        AttributeMapping { attribute: Text::plain(name).unwrap_or_default(), ..AttributeMapping::default() }
    }

    /// The supertype in `SELF\Supertype.name`, and the name, each with its offset in the text.
    pub fn names(&self) -> (Option<(usize, &str)>, (usize, &str)) {
        let value = &self.attribute.value;
        let written = value.split_whitespace().next().unwrap_or_default();
        let Some(dot) = written.rfind('.') else { return (None, (0, written)) };
        let start = written[..dot].rfind(['\\', '.']).map_or(0, |at| at + 1);
        (Some((start, &written[start..dot])), (dot + 1, &written[dot + 1..]))
    }

    /// The attribute of `entity` that it maps: the entity's own redeclaration, if it has one.
    pub fn resolve(&self, model: &Model, entity: DeclId) -> Option<AttrId> {
        let (group, (_, name)) = self.names();
        let group =
            group.map(|(_, group)| group).or(self.inherited_from_entity.as_ref().map(|it| it.value.as_str()));
        let owner = group.and_then(|group| model.group(entity, Sym::new(group))).unwrap_or(entity);
        let named = |owner: DeclId| model.find_attribute(owner, Sym::new(name)).first().copied();
        let found = named(owner).or_else(|| named(entity))?;
        let redeclares = |own: &AttrId| model.lineage(*own) == model.lineage(found);
        Some(model.own_attributes(entity).find(redeclares).unwrap_or(found))
    }
}

impl Module {
    /// What an ARM name in its table means.
    pub fn arm_item(&self, model: &Model, name: &str) -> Option<DeclId> {
        model.reachable(self.arm?, Sym::new(name))
    }

    /// What an attribute's name in its table means.
    pub fn attribute(&self, model: &Model, entity: DeclId, name: &str) -> Option<AttrId> {
        AttributeMapping::named(name).resolve(model, entity)
    }

    /// The `ae` entries for an entity.
    pub fn entries(&self, model: &Model, entity: DeclId) -> impl Iterator<Item = &EntityMapping> {
        let named = self.table.entries_named(model.decl(entity).name.sym.as_str());
        named.filter(move |it| self.entity(model, it).is_some_and(|it| model.same(it, entity)))
    }

    pub fn entity(&self, model: &Model, mapping: &EntityMapping) -> Option<DeclId> {
        let elsewhere = || {
            let arm = Sym::new(&format!("{}_arm", mapping.original_module.as_ref()?.value));
            model.visible(model.find_schema(self.file, arm)?, Sym::new(&mapping.entity.value))
        };
        self.arm_item(model, &mapping.entity.value).or_else(elsewhere)
    }
}

impl Mappings {
    /// The clauses that say something of an entity or attribute, and which one that is: a redeclaration
    /// without a mapping of its own has that of the attribute it redeclares.
    pub fn clauses_or_inherited<'a>(
        &'a self,
        model: &Model,
        target: Target,
    ) -> Option<(Subject, Vec<Found<'a>>)> {
        let filled = |subject: Subject| {
            let mut found = self.clauses(model, subject);
            found.retain(|it| match (target, subject) {
                _ if it.clause().is_empty() => false,
                (Target::Attribute(asked), Subject::Attribute(id)) => {
                    asked == id || model.is_a(asked.entity, it.entity)
                }
                _ => true,
            });
            (!found.is_empty()).then_some((subject, found))
        };
        match target {
            Target::Decl(entity) if model.decl(entity).is_named_type() => filled(Subject::Entity(entity)),
            Target::Attribute(id) => model.redeclared_chain(id).find_map(|it| filled(Subject::Attribute(it))),
            _ => None,
        }
    }

    /// Those of the subject's own module come first.
    fn clauses<'a>(&'a self, model: &Model, subject: Subject) -> Vec<Found<'a>> {
        let mut found = Vec::new();
        for module in self.modules(model) {
            for mapping in &module.table.entities {
                found.extend(clauses_in(model, module, mapping, subject));
            }
        }
        let owner = subject.entity();
        found.sort_by_key(|it| (it.module.arm != Some(model.home(owner)), it.entity != owner));
        found
    }
}

fn clauses_in<'a>(
    model: &Model,
    module: &'a Module,
    mapping: &'a EntityMapping,
    subject: Subject,
) -> Vec<Found<'a>> {
    let found = |entity: DeclId, attribute: Option<&'a AttributeMapping>| Found {
        module,
        entity,
        mapping,
        attribute,
    };
    // Comparing the spelling first spares the scopes of all the modules that have nothing to say.
    let spelt = |written: &str, name: Sym| written.eq_ignore_ascii_case(name.as_str());
    match subject {
        Subject::Entity(entity) => {
            let name = model.decl(entity).name.sym;
            let maps = spelt(&mapping.entity.value, name) && module.entity(model, mapping) == Some(entity);
            maps.then(|| found(entity, None)).into_iter().collect()
        }
        Subject::Attribute(id) => {
            let attribute = model.attribute(id);
            let names = [attribute.name, attribute.redeclares.map_or(attribute.name, |it| it.attribute)];
            let names = names.map(|name| name.sym.as_str());
            let named = mapping
                .attributes
                .iter()
                .filter(|it| names.iter().any(|name| it.names().1.1.eq_ignore_ascii_case(name)));
            let maps = |clause: &'a AttributeMapping| {
                let entity = module.entity(model, mapping)?;
                (clause.resolve(model, entity) == Some(id)).then(|| found(entity, Some(clause)))
            };
            named.filter_map(maps).collect()
        }
    }
}
