//! The texts of declarations and attributes, with their marks, such as `*(ABS) holder` and `(INV) hooks S[0:?]`.

use rustc_hash::FxHashSet;

use super::caption::Caption;
use crate::model::{AttrId, DeclId, Model, SchemaId, Target};
use crate::syntax::ast::{AttributeKind, DeclKind, ExprId, TypeId, TypeKind};

pub struct Labels<'a> {
    model: &'a Model,
    schema: SchemaId,
    /// What gets an asterisk: declarations with WHERE rules, a global rule's entities, and the attributes that an
    /// entity's own rules mention.
    constrained: FxHashSet<Target>,
}

impl<'a> Labels<'a> {
    pub fn new(model: &'a Model, schema: SchemaId, shown: &[DeclId]) -> Labels<'a> {
        let mut constrained = FxHashSet::default();
        for &id in shown {
            if !model.decl(id).rules.is_empty() {
                constrained.insert(Target::Decl(id));
            }
            constrained.extend(attributes_in_rules(model, id));
        }

        for rule in model.schema(schema).decls() {
            let Some(algorithm) = model.decl(rule).algorithm() else { continue };
            let entities = algorithm.populations.iter().filter_map(|name| model.lookup(rule, name.sym));
            constrained.extend(entities.map(Target::Decl));
        }
        Labels { model, schema, constrained }
    }

    pub fn declaration(&self, id: DeclId) -> Caption {
        let is_extensible = self.model.decl(id).constructed().is_some_and(|it| it.extensible);
        let mark = if self.is_abstract(id) {
            "(ABS) "
        } else if is_extensible {
            "(EX) "
        } else {
            ""
        };

        let target = Target::Decl(id);
        Caption::of(format!("{}{mark}{}", self.asterisk(target), self.model.decl_name(id)), target)
    }

    /// Returns the label of an attribute, and the type inside its aggregates.
    pub fn attribute(&self, id: AttrId) -> (Caption, TypeId) {
        let model = self.model;
        let attribute = model.attribute(id);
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
        let (marks, element) = aggregate_marks(model, id.entity, attribute.ty);

        let target = Target::Attribute(id);
        let text = format!("{}{kind}{redeclared}{}{marks}", self.asterisk(target), model.name_of(target));
        (Caption::of(text, target), element)
    }

    fn asterisk(&self, target: Target) -> &'static str {
        if self.constrained.contains(&target) { "*" } else { "" }
    }

    /// Tells whether `id` is an abstract entity, or a subtype constraint that makes its entity abstract.
    fn is_abstract(&self, id: DeclId) -> bool {
        match &self.model.decl(id).kind {
            DeclKind::Entity(entity) => {
                entity.is_abstract
                    || self.model.constraints_on(self.schema, id).any(|it| self.is_abstract(it))
            }
            DeclKind::SubtypeConstraint(constraint) => constraint.is_abstract,
            _ => false,
        }
    }
}

/// Returns the attributes of `id` that its own WHERE and UNIQUE rules mention.
fn attributes_in_rules(model: &Model, id: DeclId) -> Vec<Target> {
    let decl = model.decl(id);
    let mut rules: Vec<_> = decl.rules.iter().map(|it| it.span).collect();
    rules.extend(decl.unique_rules().iter().map(|it| it.span));
    if rules.is_empty() {
        return Vec::new();
    }

    let mut attributes = Vec::new();
    for reference in model.resolve(model.piece_of(id)).references {
        let is_own_attribute = matches!(reference.target, Target::Attribute(it) if it.entity == id);
        if is_own_attribute && rules.iter().any(|rule| rule.overlaps(reference.span)) {
            attributes.push(reference.target);
        }
    }
    attributes
}

/// Returns marks such as `S[1:?]`, each after a space, and the type inside the aggregates.
/// `ty` is written in the declaration `context`.
pub fn aggregate_marks(model: &Model, context: DeclId, mut ty: TypeId) -> (String, TypeId) {
    let piece = model.piece(model.piece_of(context));
    let text = model.text(model.piece_of(context));
    let without_spaces = |bound: ExprId| piece[bound].span.of(text).split_whitespace().collect::<String>();

    let mut marks = String::new();
    while let TypeKind::Aggregation(aggregation) = &piece[ty].kind {
        let unique = if aggregation.unique { "*" } else { "" };
        let initial = &aggregation.kind.text()[..1];
        let bounds = match aggregation.bounds {
            Some([low, high]) => format!("{}:{}", without_spaces(low), without_spaces(high)),
            None => "0:?".to_owned(),
        };
        marks.push_str(&format!(" {unique}{initial}[{bounds}]"));
        ty = aggregation.element;
    }
    (marks, ty)
}
