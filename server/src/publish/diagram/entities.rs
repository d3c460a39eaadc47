//! The graph of the entity level. Simple types and imported items get a box for each use, which keeps
//! their lines short.

use rustc_hash::{FxHashMap, FxHashSet};

use super::caption::Caption;
use super::graph::{Bundle, Circle, Graph, Link, Shape, Stroke};
use super::labels::{self, Labels};
use super::subtypes;
use crate::model::{AttrId, Binding, DeclId, Model, SchemaId, Target};
use crate::syntax::Sym;
use crate::syntax::ast::{AttributeKind, DeclKind, InterfaceKind, Name, TypeId, TypeKind, Underlying};

/// The defined types that may be left out like simple types (SD 6.8).
const OMITTABLE_TYPES: [&str; 3] = ["identifier", "label", "text"];

#[derive(Clone, Copy, Default)]
pub struct Style {
    /// The entities and types that an interface lists are drawn even if nothing refers to them.
    pub shows_listed_items: bool,
    /// An attribute of a simple type, `identifier`, `label` or `text` ends in its circle (SD 6.8).
    pub omits_simple: bool,
}

pub fn graph(model: &Model, schema: SchemaId, shown: &[DeclId], style: Style) -> Graph {
    let mut builder = Builder {
        model,
        schema,
        style,
        labels: Labels::new(model, schema, shown),
        graph: Graph::default(),
        shown: FxHashMap::default(),
        parents: FxHashMap::default(),
        used_names: model.names_used(schema),
        drawn_names: FxHashSet::default(),
    };

    for &decl in shown {
        builder.add_declaration(decl);
    }
    for &decl in shown {
        builder.add_links(decl);
    }
    // An inverse attribute looks for the line that it inverts, so all other lines come first.
    for attribute in shown.iter().flat_map(|&decl| model.own_attributes(decl)) {
        builder.add_inverse(attribute);
    }
    if style.shows_listed_items {
        builder.add_listed_items();
    }
    builder.graph
}

struct Builder<'a> {
    model: &'a Model,
    schema: SchemaId,
    style: Style,
    labels: Labels<'a>,
    graph: Graph,
    /// The node of each declaration that is shown in full.
    shown: FxHashMap<DeclId, usize>,
    /// The nodes of supertypes and bases. Even an imported one has a single box, from which its tree hangs.
    parents: FxHashMap<Sym, usize>,
    /// The names that are imported with USE.
    used_names: FxHashSet<Sym>,
    /// The names that some line leads to.
    drawn_names: FxHashSet<Sym>,
}

impl Builder<'_> {
    fn add_declaration(&mut self, id: DeclId) {
        let shape = match &self.model.decl(id).kind {
            DeclKind::Entity(_) => Shape::Entity,
            DeclKind::Type(Underlying::Select(_)) => Shape::Select,
            DeclKind::Type(Underlying::Enumeration(_)) => Shape::Enumeration,
            DeclKind::Type(_) => Shape::Defined,
            _ => Shape::Constraint,
        };
        let node = self.graph.add(shape, self.labels.declaration(id));
        self.shown.insert(id, node);
    }

    /// Returns the node of a declaration that is shown, or a new node for any other name.
    fn node_for_name(&mut self, name: Sym, spelling: &str) -> usize {
        let model = self.model;
        self.drawn_names.insert(name);
        let imported_shape = if self.used_names.contains(&name) { Shape::Used } else { Shape::Referenced };

        let decl = match model.binding(self.schema, name) {
            Some(Binding::Decl(decl)) => decl,
            Some(Binding::Failed(import)) => {
                let text = format!("{}.{spelling}", model.imported_name(import));
                return self.graph.add(imported_shape, Caption::plain(text));
            }
            None => return self.graph.add(Shape::Referenced, Caption::plain(format!("?.{spelling}"))),
        };
        if let Some(&node) = self.shown.get(&decl) {
            return node;
        }
        if model.home(decl) == self.schema {
            return self.graph.add(Shape::Elsewhere, Caption::of(model.decl_name(decl), Target::Decl(decl)));
        }

        let text = format!("{}.{}", model.schema_name(model.home(decl)), model.decl_name(decl));
        let node = self.graph.add(imported_shape, Caption::of(text, Target::Decl(decl)));
        if model.decl(decl).name.sym != name {
            self.graph.nodes[node].alias = Some(Caption::plain(spelling));
        }
        node
    }

    /// Returns a node for a name that is written in the declaration `context`.
    fn node_for_reference(&mut self, context: DeclId, name: Name) -> usize {
        self.node_for_name(name.sym, self.model.name_text(context, name))
    }

    /// Returns the one node of a supertype or base.
    fn node_for_parent(&mut self, context: DeclId, name: Name) -> usize {
        if let Some(&node) = self.parents.get(&name.sym) {
            return node;
        }
        let node = self.node_for_reference(context, name);
        self.parents.insert(name.sym, node);
        node
    }

    /// Returns a node for a type that is no aggregate.
    fn node_for_type(&mut self, context: DeclId, ty: TypeId) -> usize {
        let text = match self.model.piece(self.model.piece_of(context))[ty].kind {
            TypeKind::Named(name) => return self.node_for_reference(context, name),
            TypeKind::Simple(simple, _) => simple.text(),
            TypeKind::Generic { entity: true, .. } => "GENERIC_ENTITY",
            _ => "GENERIC",
        };
        self.graph.add(Shape::Simple, Caption::plain(text))
    }

    /// Gives a box to each entity and type that an interface lists, and that has none yet (SD 6.8).
    fn add_listed_items(&mut self) {
        let model = self.model;
        for import in model.schema(self.schema).imports() {
            for name in model.interface(import).items.iter().map(|item| item.visible()) {
                // What a REFERENCE does not find may be a function or a constant, which have no symbol.
                let has_symbol = match model.visible(self.schema, name.sym) {
                    Some(decl) => model.decl(decl).is_named_type(),
                    None => model.import(import).kind == InterfaceKind::Use,
                };
                if has_symbol && !self.drawn_names.contains(&name.sym) {
                    self.node_for_name(name.sym, name.span.of(model.text(model.import(import).piece)));
                }
            }
        }
    }

    /// Adds the lines of a declaration, except those of inverse attributes.
    fn add_links(&mut self, id: DeclId) {
        let model = self.model;
        let node = self.shown[&id];

        match &model.decl(id).kind {
            DeclKind::Entity(entity) => {
                self.add_supertypes(id, &entity.supertypes);
                for attribute in model.own_attributes(id) {
                    if !matches!(model.attribute(attribute).kind, AttributeKind::Inverse(_)) {
                        self.add_attribute(attribute);
                    }
                }
            }
            DeclKind::Type(Underlying::Concrete(ty)) => {
                let (marks, element) = labels::aggregate_marks(model, id, *ty);
                let mut link = Link::new(node, self.node_for_type(id, element), Stroke::Solid);
                if !marks.is_empty() {
                    link.above.push(Caption::plain(marks.trim_start()));
                }
                self.graph.links.push(link);
            }
            DeclKind::Type(Underlying::Select(list)) => {
                self.add_base(id, list.base);
                for &member in &list.items {
                    let mut link = Link::new(node, self.node_for_reference(id, member), Stroke::Solid);
                    link.bundle = Some(Bundle::Members);
                    self.graph.links.push(link);
                }
            }
            DeclKind::Type(Underlying::Enumeration(list)) => self.add_base(id, list.base),
            DeclKind::SubtypeConstraint(constraint) => {
                let mut link = Link::new(self.node_for_parent(id, constraint.entity), node, Stroke::Solid);
                link.circle = Circle::None;
                if !constraint.total_over.is_empty() {
                    link.above.push(Caption::plain("TOTAL_OVER"));
                }
                self.graph.links.push(link);
            }
            _ => {}
        }
    }

    fn add_base(&mut self, extension: DeclId, base: Option<Name>) {
        let Some(base) = base else { return };

        let mut link =
            Link::new(self.node_for_parent(extension, base), self.shown[&extension], Stroke::Thick);
        link.bundle = Some(Bundle::Subtypes);
        link.above.push(Caption::plain("BASED_ON"));
        self.graph.links.push(link);
    }

    /// Puts an entity on the trunks of its first supertype and of those that are shown. The others stand beside it.
    fn add_supertypes(&mut self, entity: DeclId, supertypes: &[Name]) {
        let node = self.shown[&entity];
        for (position, &name) in supertypes.iter().enumerate() {
            let supertype = self.model.lookup(entity, name.sym);
            let is_shown = supertype.is_some_and(|it| self.shown.contains_key(&it));

            let link = if position == 0 || is_shown {
                let bundle = match supertype {
                    Some(supertype) => subtypes::bundle(self.model, self.schema, supertype, entity),
                    None => Bundle::Subtypes,
                };
                let parent = self.node_for_parent(entity, name);
                Link { bundle: Some(bundle), ..Link::new(parent, node, Stroke::Thick) }
            } else {
                let beside = self.node_for_reference(entity, name);
                Link { circle: Circle::AtStart, ..Link::new(node, beside, Stroke::Thick) }
            };
            self.graph.links.push(link);
        }
    }

    fn add_attribute(&mut self, id: AttrId) {
        let (label, element) = self.labels.attribute(id);
        let target = if self.style.omits_simple && self.may_be_omitted(id.entity, element) {
            self.graph.add(Shape::Omitted, Caption::plain(""))
        } else {
            self.node_for_type(id.entity, element)
        };

        let stroke = if self.model.attribute(id).optional { Stroke::Dashed } else { Stroke::Solid };
        let mut link = Link::new(self.shown[&id.entity], target, stroke);
        link.above.push(label);
        self.graph.links.push(link);
    }

    fn may_be_omitted(&self, context: DeclId, ty: TypeId) -> bool {
        let model = self.model;
        match model.piece(model.piece_of(context))[ty].kind {
            TypeKind::Simple(..) => true,
            TypeKind::Named(name) => {
                OMITTABLE_TYPES.contains(&name.sym.as_str())
                    && !model.lookup_type(context, name.sym).is_some_and(|it| model.is_entity(it))
            }
            _ => false,
        }
    }

    /// Writes an inverse attribute under the line that it inverts, if that joins the same two entities.
    /// Otherwise it gets a line of its own. Does nothing for an attribute of another kind.
    fn add_inverse(&mut self, id: AttrId) {
        let model = self.model;
        let AttributeKind::Inverse(inverted) = model.attribute(id).kind else { return };
        let (label, element) = self.labels.attribute(id);
        let user = self.node_for_type(id.entity, element);
        let owner = self.shown[&id.entity];

        for link in &mut self.graph.links {
            if link.from == user
                && link.to == owner
                && is_attribute_named(model, link, inverted.attribute.sym)
            {
                link.below.push(label);
                return;
            }
        }

        let mut link = Link::new(owner, user, Stroke::Solid);
        link.above.push(label);
        self.graph.links.push(link);
    }
}

fn is_attribute_named(model: &Model, link: &Link, name: Sym) -> bool {
    link.above.iter().any(|label| match label.target {
        Some(Target::Attribute(attribute)) => model.attribute(attribute).name.sym == name,
        _ => false,
    })
}
