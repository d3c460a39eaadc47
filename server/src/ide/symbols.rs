//! The outline of a file.

use crate::check::Analysis;
use crate::mapping::{Module, Text};
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::syntax::Span;
use crate::syntax::ast::{DeclKind, Underlying};
use crate::workspace::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Schema,
    Entity,
    Type,
    Select,
    Enumeration,
    Item,
    Attribute,
    Constant,
    Algorithm,
    Rule,
    Variable,
}

#[derive(Debug)]
pub struct Symbol {
    pub name: String,
    pub detail: String,
    pub kind: SymbolKind,
    pub name_span: Span,
    pub span: Span,
    pub children: Vec<Symbol>,
}

pub fn symbols(analysis: &Analysis, file: FileId) -> Vec<Symbol> {
    let model = &analysis.model;
    match analysis.mappings.module(model, file) {
        Some(module) => table_symbols(model, &module),
        None => model.schemas_in(file).flat_map(|schema| schema_symbols(model, schema)).collect(),
    }
}

fn table_symbols(model: &Model, module: &Module) -> Vec<Symbol> {
    let carried = module.carrier(model);
    let entry = |name: &Text, span: Span, detail: Option<&Text>, kind: SymbolKind, children: Vec<Symbol>| {
        let name_span = carried(name.span)?;
        // A YAML alias may put the name outside its entry.
        let span = carried(span)
            .filter(|span| span.start <= name_span.start && name_span.end <= span.end)
            .unwrap_or(name_span);
        Some(Symbol {
            name: name.one_line(),
            detail: detail.map(Text::one_line).unwrap_or_default(),
            kind,
            name_span,
            span,
            children,
        })
    };
    let entities = module.table.entities.iter().filter_map(|it| {
        let attributes = it.attributes.iter().filter_map(|it| {
            entry(
                &it.attribute,
                it.span,
                it.assertion_to.as_ref().or(it.clause.element.as_ref()),
                SymbolKind::Attribute,
                Vec::new(),
            )
        });
        entry(&it.entity, it.span, it.clause.element.as_ref(), SymbolKind::Entity, attributes.collect())
    });
    let constraints = module.table.constraints.iter();
    entities
        .chain(constraints.filter_map(|it| {
            entry(it.constraint.as_ref()?, it.span, it.entity.as_ref(), SymbolKind::Rule, Vec::new())
        }))
        .collect()
}

/// The schema, or its bare declarations if it has no name.
fn schema_symbols(model: &Model, id: SchemaId) -> Vec<Symbol> {
    let schema = model.schema(id);
    let top = schema.decls().filter(|&decl| model.parent(decl).is_none());
    let children = top.filter_map(|decl| declaration(model, decl)).collect();
    match (symbol(model, Target::Schema(id)), schema.pieces().next_back()) {
        (Some(head), Some(last)) => {
            vec![Symbol { span: head.span.to(model.placed(last).span), children, ..head }]
        }
        _ => children,
    }
}

fn declaration(model: &Model, id: DeclId) -> Option<Symbol> {
    let decl = model.decl(id);
    let items =
        (0..decl.enumeration().map_or(0, |it| it.items.len() as u32)).map(|index| Target::Item(id, index));
    let members = (model.own_attributes(id).map(Target::Attribute))
        .chain(items)
        .chain((0..decl.unique_rules().len() as u32).map(|index| Target::UniqueRule(id, index)))
        .chain((0..decl.rules.len() as u32).map(|index| Target::DomainRule(id, index)));
    let nested =
        decl.algorithm().into_iter().flat_map(|_| model.children(id)).filter_map(|it| declaration(model, it));
    let children = nested.chain(members.filter_map(|member| symbol(model, member))).collect();
    Some(Symbol { children, ..symbol(model, Target::Decl(id))? })
}

/// `None` for what has no name.
fn symbol(model: &Model, target: Target) -> Option<Symbol> {
    let (piece, name, whole) = model.declared_at(target);
    let detail = match target {
        Target::Attribute(id) => model.written_text(id.entity, model.attribute(id).ty),
        Target::Decl(id) => match model.decl(id).kind {
            DeclKind::Constant { ty, .. } | DeclKind::Type(Underlying::Concrete(ty)) => {
                model.written_text(id, ty)
            }
            _ => model.noun(target).to_owned(),
        },
        _ => String::new(),
    };
    (!name.is_empty()).then(|| Symbol {
        name: model.name_of(target).to_owned(),
        detail,
        kind: SymbolKind::of(model, target),
        name_span: model.locate(piece, name).span,
        span: model.locate(piece, whole).span,
        children: Vec::new(),
    })
}

impl SymbolKind {
    pub fn of(model: &Model, target: Target) -> SymbolKind {
        match target {
            Target::Schema(_) => SymbolKind::Schema,
            Target::Attribute(_) => SymbolKind::Attribute,
            Target::Item(..) => SymbolKind::Item,
            Target::DomainRule(..) | Target::UniqueRule(..) => SymbolKind::Rule,
            Target::Variable(..) => SymbolKind::Variable,
            Target::TypeLabel(..) => SymbolKind::Type,
            Target::Decl(decl) => match model.decl(decl).kind {
                DeclKind::Constant { .. } => SymbolKind::Constant,
                DeclKind::Type(Underlying::Concrete(_)) => SymbolKind::Type,
                DeclKind::Type(Underlying::Select(_)) => SymbolKind::Select,
                DeclKind::Type(Underlying::Enumeration(_)) => SymbolKind::Enumeration,
                DeclKind::Entity(_) => SymbolKind::Entity,
                DeclKind::Function(_) | DeclKind::Procedure(_) => SymbolKind::Algorithm,
                DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_) => SymbolKind::Rule,
            },
        }
    }
}
