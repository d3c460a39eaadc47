//! The graph of the entity level. Simple types and imported items get a box for each use, which keeps
//! their lines short.

use rustc_hash::{FxHashMap, FxHashSet};

use super::caption::Caption;
use super::graph::{Bundle, Circle, Graph, Link, Shape, Stroke};
use super::subtypes;
use crate::model::{AttrId, Binding, DeclId, Model, SchemaId, Target};
use crate::syntax::Sym;
use crate::syntax::ast::{
    AttributeKind, DeclKind, ExprId, InterfaceKind, Name, TypeId, TypeKind, Underlying,
};

#[derive(Clone, Copy, Default)]
pub struct Style {
    /// The entities and types that an interface lists are drawn even if nothing refers to them.
    pub is_whole: bool,
    /// An attribute of a simple type, `identifier`, `label` or `text` ends in its circle (SD 6.8).
    pub omits_simple: bool,
}

struct Builder<'a> {
    model: &'a Model,
    schema: SchemaId,
    style: Style,
    graph: Graph,
    shown: FxHashMap<DeclId, usize>,
    /// The boxes of supertypes and bases that are not among `shown`, from which trees hang.
    roots: FxHashMap<Sym, usize>,
    used: FxHashSet<Sym>,
    drawn: FxHashSet<Sym>,
    constrained: FxHashSet<Target>,
}

pub fn graph(model: &Model, schema: SchemaId, shown: &[DeclId], style: Style) -> Graph {
    let (used, constrained) = (model.names_used(schema), constrained(model, schema, shown));
    let (graph, nodes, roots, drawn) = Default::default();
    let mut builder = Builder { model, schema, style, graph, shown: nodes, roots, used, drawn, constrained };
    shown.iter().for_each(|&decl| builder.declaration(decl));
    shown.iter().for_each(|&decl| builder.links(decl));
    shown.iter().flat_map(|&decl| model.own_attributes(decl)).for_each(|id| builder.inverse(id));
    if style.is_whole {
        builder.listed_items();
    }
    builder.graph
}

/// What gets an asterisk: declarations with rules, a global rule's entities, and the attributes that an
/// entity's own rules mention.
fn constrained(model: &Model, schema: SchemaId, shown: &[DeclId]) -> FxHashSet<Target> {
    let mut found = FxHashSet::default();
    for &id in shown {
        let decl = model.decl(id);
        let rules: Vec<_> =
            decl.rules.iter().map(|it| it.span).chain(decl.unique_rules().iter().map(|it| it.span)).collect();
        if !rules.is_empty() {
            found.extend((!decl.rules.is_empty()).then_some(Target::Decl(id)));
            let inside = model
                .resolve(model.piece_of(id))
                .references
                .into_iter()
                .filter(|it| rules.iter().any(|rule| rule.overlaps(it.span)));
            found.extend(
                inside
                    .map(|it| it.target)
                    .filter(|it| matches!(it, Target::Attribute(it) if it.entity == id)),
            );
        }
    }
    for rule in model.schema(schema).decls() {
        let populations = model.decl(rule).algorithm().into_iter().flat_map(|it| &it.populations);
        found.extend(populations.filter_map(|name| model.lookup(rule, name.sym)).map(Target::Decl));
    }
    found
}

impl Builder<'_> {
    fn star(&self, target: Target) -> &'static str {
        if self.constrained.contains(&target) { "*" } else { "" }
    }

    fn declaration(&mut self, id: DeclId) {
        let (model, target) = (self.model, Target::Decl(id));
        let declares_abstract =
            |it: DeclId| matches!(&model.decl(it).kind, DeclKind::SubtypeConstraint(it) if it.is_abstract);
        let extensible =
            if model.decl(id).constructed().is_some_and(|it| it.extensible) { "(EX) " } else { "" };
        let (shape, mark) = match &model.decl(id).kind {
            DeclKind::Entity(it)
                if it.is_abstract || model.constraints_on(self.schema, id).any(declares_abstract) =>
            {
                (Shape::Entity, "(ABS) ")
            }
            DeclKind::Entity(_) => (Shape::Entity, ""),
            DeclKind::Type(Underlying::Select(_)) => (Shape::Select, extensible),
            DeclKind::Type(Underlying::Enumeration(_)) => (Shape::Enumeration, extensible),
            DeclKind::Type(_) => (Shape::Defined, ""),
            _ => (Shape::Constraint, if declares_abstract(id) { "(ABS) " } else { "" }),
        };
        let caption = Caption::of(format!("{}{mark}{}", self.star(target), model.decl_name(id)), target);
        self.shown.insert(id, self.graph.add(shape, caption));
    }

    /// The box of a declaration that is shown, or a new one for anything else.
    fn named(&mut self, name: Sym, spelling: &str) -> usize {
        let model = self.model;
        self.drawn.insert(name);
        let frame = if self.used.contains(&name) { Shape::Used } else { Shape::Referenced };
        let decl = match model.binding(self.schema, name) {
            Some(Binding::Decl(decl)) => decl,
            Some(Binding::Failed(import)) => {
                return self
                    .graph
                    .add(frame, Caption::plain(format!("{}.{spelling}", model.imported_name(import))));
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
        let node = self.graph.add(frame, Caption::of(text, Target::Decl(decl)));
        self.graph.nodes[node].alias = (model.decl(decl).name.sym != name).then(|| Caption::plain(spelling));
        node
    }

    /// Gives a box to each entity and type that an interface lists, and that has none yet (SD 6.8).
    fn listed_items(&mut self) {
        let model = self.model;
        for import in model.schema(self.schema).imports() {
            for name in model.interface(import).items.iter().map(|item| item.visible()) {
                // What a REFERENCE does not find may be a function or a constant, which have no symbol.
                let has_symbol = match model.visible(self.schema, name.sym) {
                    Some(decl) => model.decl(decl).is_named_type(),
                    None => model.import(import).kind == InterfaceKind::Use,
                };
                if has_symbol && !self.drawn.contains(&name.sym) {
                    self.named(name.sym, name.span.of(model.text(model.import(import).piece)));
                }
            }
        }
    }

    fn mention(&mut self, context: DeclId, name: Name) -> usize {
        self.named(name.sym, self.model.name_text(context, name))
    }

    fn root(&mut self, context: DeclId, name: Name) -> usize {
        let node = self.roots.get(&name.sym).copied().unwrap_or_else(|| self.mention(context, name));
        *self.roots.entry(name.sym).or_insert(node)
    }

    /// `S[1:?]` and the like, each after a space, and the type inside them.
    fn aggregates(&self, context: DeclId, mut ty: TypeId) -> (String, TypeId) {
        let id = self.model.piece_of(context);
        let (piece, mut marks) = (self.model.piece(id), String::new());
        while let TypeKind::Aggregation(it) = &piece[ty].kind {
            let spelt = |bound: ExprId| {
                piece[bound].span.of(self.model.text(id)).split_whitespace().collect::<String>()
            };
            let [low, high] = it.bounds.map_or(["0", "?"].map(str::to_owned), |bounds| bounds.map(spelt));
            marks.push_str(&format!(
                " {}{}[{low}:{high}]",
                if it.unique { "*" } else { "" },
                &it.kind.text()[..1]
            ));
            ty = it.element;
        }
        (marks, ty)
    }

    fn of_type(&mut self, context: DeclId, ty: TypeId) -> usize {
        let text = match self.model.piece(self.model.piece_of(context))[ty].kind {
            TypeKind::Named(name) => return self.mention(context, name),
            TypeKind::Simple(simple, _) => simple.text(),
            TypeKind::Generic { entity: true, .. } => "GENERIC_ENTITY",
            _ => "GENERIC",
        };
        self.graph.add(Shape::Simple, Caption::plain(text))
    }

    fn links(&mut self, id: DeclId) {
        let (model, node) = (self.model, self.shown[&id]);
        match &model.decl(id).kind {
            DeclKind::Entity(entity) => {
                entity
                    .supertypes
                    .iter()
                    .enumerate()
                    .for_each(|(at, &name)| self.supertype(id, name, at == 0));
                let forward = model
                    .own_attributes(id)
                    .filter(|&it| !matches!(model.attribute(it).kind, AttributeKind::Inverse(_)));
                forward.for_each(|attribute| self.attribute(attribute));
            }
            DeclKind::Type(Underlying::Concrete(ty)) => {
                let (marks, element) = self.aggregates(id, *ty);
                let link = Link::new(node, self.of_type(id, element), Stroke::Solid);
                let above =
                    (!marks.is_empty()).then(|| Caption::plain(marks.trim_start())).into_iter().collect();
                self.graph.links.push(Link { above, ..link });
            }
            DeclKind::Type(Underlying::Select(list) | Underlying::Enumeration(list)) => {
                if let Some(base) = list.base {
                    let link = Link::new(self.root(id, base), node, Stroke::Thick);
                    self.graph.links.push(Link {
                        bundle: Some(Bundle::Subtypes),
                        above: vec![Caption::plain("BASED_ON")],
                        ..link
                    });
                }
                for &member in model.decl(id).select().into_iter().flat_map(|it| &it.items) {
                    let link = Link::new(node, self.mention(id, member), Stroke::Solid);
                    self.graph.links.push(Link { bundle: Some(Bundle::Members), ..link });
                }
            }
            DeclKind::SubtypeConstraint(constraint) => {
                let link = Link::new(self.root(id, constraint.entity), node, Stroke::Solid);
                let above = (!constraint.total_over.is_empty())
                    .then(|| Caption::plain("TOTAL_OVER"))
                    .into_iter()
                    .collect();
                self.graph.links.push(Link { circle: Circle::None, above, ..link });
            }
            _ => {}
        }
    }

    /// An entity hangs from one supertype; the further ones from other schemas stand beside it.
    fn supertype(&mut self, entity: DeclId, name: Name, is_first: bool) {
        let (node, supertype) = (self.shown[&entity], self.model.lookup(entity, name.sym));
        let link = if is_first || supertype.is_some_and(|it| self.shown.contains_key(&it)) {
            let bundle = supertype
                .map_or(Bundle::Subtypes, |it| subtypes::bundle(self.model, self.schema, it, entity));
            Link { bundle: Some(bundle), ..Link::new(self.root(entity, name), node, Stroke::Thick) }
        } else {
            Link { circle: Circle::AtStart, ..Link::new(node, self.mention(entity, name), Stroke::Thick) }
        };
        self.graph.links.push(link);
    }

    /// The label of an attribute, and the type inside its aggregates.
    fn label(&self, id: AttrId) -> (Caption, TypeId) {
        let (model, attribute, target) = (self.model, self.model.attribute(id), Target::Attribute(id));
        let kind = match attribute.kind {
            AttributeKind::Explicit => "",
            AttributeKind::Derived(_) => "(DER) ",
            AttributeKind::Inverse(_) => "(INV) ",
        };
        let redeclared = match attribute.redeclares {
            Some(old) if old.attribute.sym != attribute.name.sym => {
                format!("(RT) {} > ", model.name_text(id.entity, old.attribute))
            }
            Some(_) => "(RT) ".to_owned(),
            None => String::new(),
        };
        let (marks, element) = self.aggregates(id.entity, attribute.ty);
        (
            Caption::of(
                format!("{}{kind}{redeclared}{}{marks}", self.star(target), model.name_of(target)),
                target,
            ),
            element,
        )
    }

    fn attribute(&mut self, id: AttrId) {
        let (caption, element) = self.label(id);
        let stroke = if self.model.attribute(id).optional { Stroke::Dashed } else { Stroke::Solid };
        let is_simple = match self.model.piece(self.model.piece_of(id.entity))[element].kind {
            TypeKind::Simple(..) => true,
            TypeKind::Named(name) => {
                ["identifier", "label", "text"].contains(&name.sym.as_str())
                    && !self.model.lookup_type(id.entity, name.sym).is_some_and(|it| self.model.is_entity(it))
            }
            _ => false,
        };
        let end = match is_simple && self.style.omits_simple {
            true => self.graph.add(Shape::Omitted, Caption::plain("")),
            false => self.of_type(id.entity, element),
        };
        let link = Link::new(self.shown[&id.entity], end, stroke);
        self.graph.links.push(Link { above: vec![caption], ..link });
    }

    /// Under the line that it inverts, if that joins the same two entities; else on a line of its own.
    fn inverse(&mut self, id: AttrId) {
        let AttributeKind::Inverse(inverted) = self.model.attribute(id).kind else { return };
        let (model, (caption, element)) = (self.model, self.label(id));
        let ends = (self.of_type(id.entity, element), self.shown[&id.entity]);
        let is_inverted = |it: &Caption| matches!(it.target, Some(Target::Attribute(it)) if model.attribute(it).name.sym == inverted.attribute.sym);
        match self
            .graph
            .links
            .iter_mut()
            .find(|link| (link.from, link.to) == ends && link.above.iter().any(is_inverted))
        {
            Some(link) => link.below.push(caption),
            None => self
                .graph
                .links
                .push(Link { above: vec![caption], ..Link::new(ends.1, ends.0, Stroke::Solid) }),
        }
    }
}
