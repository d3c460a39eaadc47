//! From an ARM entity or attribute to the clauses that map it, in whatever module.

use super::{AttributeMapping, Clause, EntityMapping, Mappings, Module, Text};
use crate::model::{AttrId, DeclId, Model, SchemaId, Target};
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

    /// Returns the name that heads the clause.
    pub fn heading(&self) -> &'a Text {
        self.attribute.map_or(&self.mapping.entity, |attribute| &attribute.attribute)
    }
}

impl AttributeMapping {
    pub(super) fn named(name: &str) -> AttributeMapping {
        AttributeMapping { attribute: Text::plain(name).unwrap_or_default(), ..AttributeMapping::default() }
    }

    /// Returns the supertype in `SELF\Supertype.name`, and the name, each with its offset in the text.
    pub fn names(&self) -> (Option<(usize, &str)>, (usize, &str)) {
        let value = &self.attribute.value;
        let written = value.split_whitespace().next().unwrap_or_default();
        let Some(dot) = written.rfind('.') else { return (None, (0, written)) };
        let start = written[..dot].rfind(['\\', '.']).map_or(0, |at| at + 1);
        (Some((start, &written[start..dot])), (dot + 1, &written[dot + 1..]))
    }

    /// Returns the name of the attribute, without its supertype.
    pub(super) fn name(&self) -> &str {
        let (_, (_, name)) = self.names();
        name
    }

    /// Returns the attribute of `entity` that it maps. That is the entity's own redeclaration, if it has one.
    pub fn resolve(&self, model: &Model, entity: DeclId) -> Option<AttrId> {
        let (supertype, (_, name)) = self.names();
        let supertype = match supertype {
            Some((_, written)) => Some(written),
            None => self.inherited_from_entity.as_ref().map(|it| it.value.as_str()),
        };
        let owner = supertype.and_then(|it| model.find_group(entity, Sym::new(it))).unwrap_or(entity);

        let find_in = |owner: DeclId| model.find_attribute(owner, Sym::new(name)).first().copied();
        let found = find_in(owner).or_else(|| find_in(entity))?;
        let redeclaration = model
            .own_attributes(entity)
            .find(|&own| model.attribute_identity(own) == model.attribute_identity(found));
        Some(redeclaration.unwrap_or(found))
    }
}

impl Module {
    /// Returns the ARM of the module with this name.
    pub(super) fn find_arm(&self, model: &Model, module_name: &str) -> Option<SchemaId> {
        model.find_schema(self.file, Sym::new(&format!("{module_name}_arm")))
    }

    /// Returns what an ARM name in its table means.
    pub fn arm_item(&self, model: &Model, name: &str) -> Option<DeclId> {
        model.reachable(self.arm?, Sym::new(name))
    }

    /// Returns what an attribute's name in its table means.
    pub fn attribute(&self, model: &Model, entity: DeclId, name: &str) -> Option<AttrId> {
        AttributeMapping::named(name).resolve(model, entity)
    }

    /// Returns the `ae` entries for an entity.
    pub fn entries(&self, model: &Model, entity: DeclId) -> impl Iterator<Item = &EntityMapping> {
        let named = self.table.entries_named(model.decl(entity).name.sym.as_str());
        named.filter(move |it| self.entity(model, it).is_some_and(|it| model.is_same_declaration(it, entity)))
    }

    /// Returns the entity of an entry. If the ARM does not have it, the entry's original module may.
    pub fn entity(&self, model: &Model, mapping: &EntityMapping) -> Option<DeclId> {
        let name = &mapping.entity.value;
        if let Some(entity) = self.arm_item(model, name) {
            return Some(entity);
        }

        let original = self.find_arm(model, &mapping.original_module.as_ref()?.value)?;
        model.visible(original, Sym::new(name))
    }
}

impl Mappings {
    /// Returns the clauses that map an entity or attribute, and the subject that they are for.
    /// A redeclaration without a mapping of its own has that of the attribute which it redeclares.
    pub fn clauses_or_inherited<'a>(
        &'a self,
        model: &Model,
        target: Target,
    ) -> Option<(Subject, Vec<Found<'a>>)> {
        match target {
            Target::Decl(entity) if model.decl(entity).is_named_type() => {
                let subject = Subject::Entity(entity);
                let found = self.clauses(model, subject);
                (!found.is_empty()).then_some((subject, found))
            }
            Target::Attribute(asked) => {
                for attribute in model.redeclared_chain(asked) {
                    let subject = Subject::Attribute(attribute);
                    let mut found = self.clauses(model, subject);

                    // A redeclaration inherits only the clauses that stand under one of its supertypes.
                    if attribute != asked {
                        found.retain(|it| model.is_a(asked.entity, it.entity));
                    }
                    if !found.is_empty() {
                        return Some((subject, found));
                    }
                }
                None
            }
            _ => None,
        }
    }

    /// Returns the subject's clauses that are not empty. Those of its own module come first.
    fn clauses<'a>(&'a self, model: &Model, subject: Subject) -> Vec<Found<'a>> {
        let mut found = Vec::new();
        for module in self.modules(model) {
            match subject {
                Subject::Entity(entity) => add_entity_clauses(model, module, entity, &mut found),
                Subject::Attribute(attribute) => add_attribute_clauses(model, module, attribute, &mut found),
            }
        }
        found.retain(|it| !it.clause().is_empty());

        let owner = subject.entity();
        found.sort_by_key(|it| (it.module.arm != Some(model.home(owner)), it.entity != owner));
        found
    }
}

fn add_entity_clauses<'a>(model: &Model, module: &'a Module, entity: DeclId, found: &mut Vec<Found<'a>>) {
    // Comparing the spelling first spares the scopes of all the modules that have nothing to say.
    let name = model.decl(entity).name.sym.as_str();
    for mapping in &module.table.entities {
        if mapping.entity.value.eq_ignore_ascii_case(name) && module.entity(model, mapping) == Some(entity) {
            found.push(Found { module, entity, mapping, attribute: None });
        }
    }
}

fn add_attribute_clauses<'a>(model: &Model, module: &'a Module, id: AttrId, found: &mut Vec<Found<'a>>) {
    // After RENAMED, a table may use either name.
    let declared = model.attribute(id);
    let name = declared.name.sym.as_str();
    let old_name = declared.redeclares.map_or(name, |it| it.attribute.sym.as_str());

    for mapping in &module.table.entities {
        for attribute in &mapping.attributes {
            let written = attribute.name();
            if (written.eq_ignore_ascii_case(name) || written.eq_ignore_ascii_case(old_name))
                && let Some(entity) = module.entity(model, mapping)
                && attribute.resolve(model, entity) == Some(id)
            {
                found.push(Found { module, entity, mapping, attribute: Some(attribute) });
            }
        }
    }
}
