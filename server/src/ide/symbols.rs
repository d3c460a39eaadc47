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
    let span_in_file = module.span_translator(model);

    let mut symbols = Vec::new();
    for entity in &module.table.entities {
        let element = entity.clause.element.as_ref();
        let Some(mut symbol) =
            entry_symbol(&span_in_file, SymbolKind::Entity, &entity.entity, entity.span, element)
        else {
            continue;
        };
        for mapping in &entity.attributes {
            let detail = mapping.assertion_to.as_ref().or(mapping.clause.element.as_ref());
            symbol.children.extend(entry_symbol(
                &span_in_file,
                SymbolKind::Attribute,
                &mapping.attribute,
                mapping.span,
                detail,
            ));
        }
        symbols.push(symbol);
    }

    for mapping in &module.table.constraints {
        if let Some(name) = &mapping.constraint {
            symbols.extend(entry_symbol(
                &span_in_file,
                SymbolKind::Rule,
                name,
                mapping.span,
                mapping.entity.as_ref(),
            ));
        }
    }
    symbols
}

/// Returns the symbol for an entry of a table. `span_in_file` converts places of the table to the current text.
fn entry_symbol(
    span_in_file: &impl Fn(Span) -> Option<Span>,
    kind: SymbolKind,
    name: &Text,
    entry: Span,
    detail: Option<&Text>,
) -> Option<Symbol> {
    let name_span = span_in_file(name.span)?;
    // A YAML alias may put the name outside its entry.
    let span = match span_in_file(entry) {
        Some(span) if span.start <= name_span.start && name_span.end <= span.end => span,
        _ => name_span,
    };

    let detail = detail.map(Text::one_line).unwrap_or_default();
    Some(Symbol { name: name.one_line(), detail, kind, name_span, span, children: Vec::new() })
}

/// Returns the symbol of a schema, or the symbols of its declarations if it has no name.
fn schema_symbols(model: &Model, id: SchemaId) -> Vec<Symbol> {
    let schema = model.schema(id);
    let top_level = schema.decls().filter(|&decl| model.parent(decl).is_none());
    let children = top_level.filter_map(|decl| declaration_symbol(model, decl)).collect();

    if let Some(head) = childless_symbol(model, Target::Schema(id))
        && let Some(last) = schema.pieces().next_back()
    {
        return vec![Symbol { span: head.span.to(model.placed(last).span), children, ..head }];
    }
    children
}

fn declaration_symbol(model: &Model, id: DeclId) -> Option<Symbol> {
    let decl = model.decl(id);
    let mut symbol = childless_symbol(model, Target::Decl(id))?;
    if decl.algorithm().is_some() {
        for nested in model.children(id) {
            symbol.children.extend(declaration_symbol(model, nested));
        }
    }

    let item_count = decl.enumeration().map_or(0, |it| it.items.len());
    let attributes = model.own_attributes(id).map(Target::Attribute);
    let items = (0..item_count as u32).map(|index| Target::Item(id, index));
    let unique_rules = (0..decl.unique_rules().len() as u32).map(|index| Target::UniqueRule(id, index));
    let domain_rules = (0..decl.rules.len() as u32).map(|index| Target::DomainRule(id, index));

    let members = attributes.chain(items).chain(unique_rules).chain(domain_rules);
    symbol.children.extend(members.filter_map(|member| childless_symbol(model, member)));
    Some(symbol)
}

/// Returns `None` for a target that has no name.
fn childless_symbol(model: &Model, target: Target) -> Option<Symbol> {
    let (piece, name, whole) = model.declared_at(target);
    if name.is_empty() {
        return None;
    }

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
    Some(Symbol {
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
