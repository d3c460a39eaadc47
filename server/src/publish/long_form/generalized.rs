//! The generalized attributes of abstract entities, which take their types from the subtypes (annex G).
//!
//! Say that `holder` has `content : AGGREGATE OF GENERIC_ENTITY`. If all subtypes redeclare it as `SET OF bolt`, that
//! becomes its type. If one has `SET OF bolt` and another `LIST OF nut`, its type is a new select
//! `holder_content_select`. A select can list only named types, so the long form also gets `set_of_bolt` and
//! `list_of_nut`, and the subtypes redeclare the attribute as those.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Group, Written};
use super::edits::Edit;
use super::plan::Plan;
use super::source::Source;
use crate::model::{AttrId, DeclId, Model, Target};
use crate::syntax::ast::{AggregateKind, Type, TypeKind};
use crate::syntax::{Sym, normalized};

#[derive(Default)]
pub struct GeneralizedTypes {
    /// For each attribute whose type changes, the replacement for a part of that type.
    replacements: FxHashMap<AttrId, Edit>,
    /// The types that the long form adds, by the entity that first needs them.
    added: FxHashMap<DeclId, Vec<AddedType>>,
    /// The names of the added types, by the normalized text of what they stand for.
    names_by_text: FxHashMap<String, String>,
    taken_names: FxHashSet<Sym>,
}

struct AddedType {
    name: String,
    underlying: String,
}

/// The type that one subtype gives to the generalized part of an attribute.
struct GivenType<'a> {
    redeclaration: AttrId,
    /// The given type, the type of its elements, and so on.
    layers: Vec<&'a Type>,
    text: String,
    /// The text without the bounds of sets, bags and lists.
    unbounded: String,
}

impl GeneralizedTypes {
    pub fn new(plan: &Plan) -> GeneralizedTypes {
        let model = plan.model;
        let mut generalized: Vec<AttrId> =
            plan.schema.entities().flat_map(|it| model.own_attributes(it)).collect();
        generalized.retain(|&attribute| first_open_layer(model, attribute).is_some());

        // A redeclaration is settled after the attribute that it redeclares. Apart from that, the order decides
        // only which of two types with the same wanted name gets a number.
        generalized
            .sort_by_cached_key(|&it| (model.redeclared_chain(it).count(), plan.name(it.entity), it.index));

        let mut types = GeneralizedTypes::default();
        for attribute in generalized {
            types.settle(plan, attribute);
        }
        types
    }

    /// Returns an attribute's type as it stands in the long form.
    pub fn type_of(&self, model: &Model, attribute: AttrId, source: &Source) -> String {
        let span = layers(model, attribute)[0].span;
        match self.replacements.get(&attribute) {
            Some(replacement) => source.with(span, replacement.clone()),
            None => source.of(span),
        }
    }

    /// Returns the types that the long form adds for the attributes of an entity.
    pub fn added_for(&self, entity: DeclId) -> Vec<Draft> {
        let mut drafts = Vec::new();
        for AddedType { name, underlying } in self.added.get(&entity).into_iter().flatten() {
            let text = format!("TYPE {name} = {underlying}; END_TYPE;");
            drafts.push(Draft { group: Group::Type, name: name.clone(), origin: None, text });
        }
        drafts
    }

    fn settle(&mut self, plan: &Plan, attribute: AttrId) {
        let model = plan.model;
        let depth = outermost_open_depth(model, attribute);
        let Some(&open) = layers(model, attribute).get(depth) else { return };

        let given = given_types(plan, attribute, depth);
        let all_agree = |text: fn(&GivenType) -> String| given.iter().all(|it| text(it) == text(&given[0]));
        // A redeclaration that is still generalized must narrow the select of the attribute that it redeclares.
        let needs_name = model.redeclared(attribute).is_some_and(|it| self.has_select(model, it));

        let text = match given.first() {
            // The entity can have no instance here, so any type will do.
            None => self.type_without_instances(plan, attribute),
            Some(first) if !needs_name && all_agree(|it| normalized(&it.text)) => first.text.clone(),
            // The subtypes keep their own bounds, and a select would change how exchange files write the value.
            Some(first) if !needs_name && all_agree(|it| normalized(&it.unbounded)) => {
                first.unbounded.clone()
            }
            Some(_) => self.join_in_select(plan, attribute, &given),
        };
        self.replacements.insert(attribute, Edit::new(open.span, text));
    }

    /// Returns whether the subtypes give the first declaration of an attribute several types.
    fn has_select(&self, model: &Model, attribute: AttrId) -> bool {
        self.replacements.get(&model.origin(attribute)).is_some_and(|it| self.is_added(&it.text))
    }

    fn is_added(&self, name: &str) -> bool {
        self.taken_names.contains(&Sym::new(name))
    }

    fn type_without_instances(&self, plan: &Plan, attribute: AttrId) -> String {
        match self.replacements.get(&plan.model.origin(attribute)) {
            Some(inherited) => inherited.text.clone(),
            None => {
                let depth = outermost_open_depth(plan.model, attribute);
                let aggregates = layers(plan.model, attribute).len() - depth - 1;
                format!("{}{}", "BAG OF ".repeat(aggregates), plan.name(attribute.entity))
            }
        }
    }

    fn join_in_select(&mut self, plan: &Plan, attribute: AttrId, given: &[GivenType]) -> String {
        let mut members = Vec::new();
        for ty in given {
            if matches!(ty.layers[0].kind, TypeKind::Named(_)) {
                members.push(ty.text.clone());
            } else {
                let name = self.name_unnamed_type(plan, attribute.entity, ty);
                self.replacements.insert(ty.redeclaration, Edit::new(ty.layers[0].span, name.clone()));
                members.push(name);
            }
        }
        members.sort_by_key(|name| name.to_ascii_lowercase());
        members.dedup_by(|a, b| a.eq_ignore_ascii_case(b));

        let attribute_name = plan.model.name_of(Target::Attribute(attribute));
        let wanted = format!("{}_{attribute_name}_select", plan.name(attribute.entity));
        self.add_type(plan, attribute.entity, &wanted, format!("SELECT ({})", members.join(", ")))
    }

    /// Returns the name of a type such as `set_of_bolt`, which is added unless it is there already.
    fn name_unnamed_type(&mut self, plan: &Plan, entity: DeclId, ty: &GivenType) -> String {
        let key = normalized(&ty.text);
        if let Some(name) = self.names_by_text.get(&key) {
            return name.clone();
        }

        let name = self.add_type(plan, entity, &describing_name(plan, ty), ty.text.clone());
        self.names_by_text.insert(key, name.clone());
        name
    }

    fn add_type(&mut self, plan: &Plan, entity: DeclId, wanted: &str, underlying: String) -> String {
        let name =
            plan.names.fresh_besides(&wanted.to_ascii_lowercase(), |it| self.taken_names.contains(&it));
        self.taken_names.insert(Sym::new(&name));
        self.added.entry(entity).or_default().push(AddedType { name: name.clone(), underlying });
        name
    }
}

fn describing_name(plan: &Plan, ty: &GivenType) -> String {
    let mut words = Vec::new();
    for layer in &ty.layers {
        match &layer.kind {
            TypeKind::Aggregation(aggregation) => words.push(aggregation.kind.text().to_owned()),
            // The name of a simple type alone is a reserved word.
            TypeKind::Simple(simple, _) if words.is_empty() => words.push(format!("{}_value", simple.text())),
            TypeKind::Simple(simple, _) => words.push(simple.text().to_owned()),
            TypeKind::Named(name) => {
                words.extend(
                    plan.model.lookup_type(ty.redeclaration.entity, name.sym).map(|it| plan.name(it)),
                );
            }
            TypeKind::Generic { .. } => {}
        }
    }
    words.join("_of_")
}

/// Returns an attribute's type, the type of its elements, and so on.
pub fn layers(model: &Model, id: AttrId) -> Vec<&Type> {
    let piece = model.piece(model.piece_of(id.entity));

    let mut layers = vec![&piece[model.attribute(id).ty]];
    while let TypeKind::Aggregation(aggregation) = &layers[layers.len() - 1].kind {
        layers.push(&piece[aggregation.element]);
    }
    layers
}

/// Returns the depth of the first layer that a subtype must still fill in.
fn first_open_layer(model: &Model, id: AttrId) -> Option<usize> {
    layers(model, id).iter().position(|layer| match &layer.kind {
        TypeKind::Generic { .. } => true,
        TypeKind::Aggregation(it) => {
            it.kind == AggregateKind::Any || (it.kind == AggregateKind::Array && it.bounds.is_none())
        }
        _ => false,
    })
}

/// Returns the least such depth among an attribute and those that it redeclares.
fn outermost_open_depth(model: &Model, id: AttrId) -> usize {
    model.redeclared_chain(id).filter_map(|it| first_open_layer(model, it)).min().unwrap_or(0)
}

/// Returns what the first redeclarations that are no longer generalized have at this depth.
fn given_types<'a>(plan: &Plan<'a>, attribute: AttrId, depth: usize) -> Vec<GivenType<'a>> {
    let model = plan.model;
    let mut subtypes: Vec<DeclId> =
        plan.schema.entities().filter(|&it| model.is_a(it, attribute.entity)).collect();
    subtypes.sort_by_cached_key(|&subtype| plan.name(subtype));

    let mut given = Vec::new();
    for redeclaration in subtypes.into_iter().flat_map(|subtype| model.own_attributes(subtype)) {
        if !is_first_to_give_a_type(model, redeclaration, attribute) {
            continue;
        }
        let layers: Vec<&Type> = layers(model, redeclaration).into_iter().skip(depth).collect();
        if let Some(outermost) = layers.first() {
            let source = Source::new(plan, redeclaration.entity, &mut Written::default());
            let text = source.of(outermost.span);
            let unbounded = without_bounds(&layers, &source);
            given.push(GivenType { redeclaration, layers, text, unbounded });
        }
    }
    given
}

fn without_bounds(layers: &[&Type], source: &Source) -> String {
    let mut text = String::new();
    for layer in layers {
        match &layer.kind {
            TypeKind::Aggregation(it) if it.kind != AggregateKind::Array => {
                text.push_str(&format!("{} OF ", it.kind.text()));
            }
            _ => return text + &source.of(layer.span),
        }
    }
    text
}

fn is_first_to_give_a_type(model: &Model, redeclaration: AttrId, generalized: AttrId) -> bool {
    let is_open = |attribute: AttrId| first_open_layer(model, attribute).is_some();
    let mut between =
        model.redeclared_chain(redeclaration).skip(1).filter(|it| model.is_a(it.entity, generalized.entity));

    model.attribute_identity(redeclaration) == model.attribute_identity(generalized)
        && !is_open(redeclaration)
        && between.all(is_open)
}
