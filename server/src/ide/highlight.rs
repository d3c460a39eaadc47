//! Semantic tokens: each name by what it means, and in a mapping file the notation too.

use super::{SymbolKind, cursor};
use crate::check::Analysis;
use crate::mapping::{Module, Role, path};
use crate::model::{Model, Target};
use crate::syntax::Span;
use crate::syntax::ast::{AttributeKind, VariableKind};
use crate::workspace::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Name(SymbolKind),
    Parameter,
    Keyword,
    Operator,
    String,
    Number,
    Remark,
}

#[derive(Clone, Copy, Debug)]
pub struct Highlight {
    pub span: Span,
    pub class: Class,
    pub declares: bool,
    /// Whether it is a constant, or a derived or inverse attribute.
    pub read_only: bool,
}

/// Returns the highlights that overlap `range`, in order and without overlaps.
pub fn highlights(analysis: &Analysis, file: FileId, range: Span) -> Vec<Highlight> {
    let model = &analysis.model;

    let mut all = Vec::new();
    for piece in model.pieces_in(file).filter(|&piece| model.placed(piece).span.overlaps(range)) {
        for reference in cursor::references_in_piece(model, piece) {
            all.push(Highlight {
                declares: reference.declares,
                ..name_highlight(model, reference.span, reference.target)
            });
        }
    }
    if let Some(module) = analysis.mappings.module(model, file) {
        let span_in_file = module.span_translator(model);
        for highlight in table_highlights(model, &module) {
            all.extend(span_in_file(highlight.span).map(|span| Highlight { span, ..highlight }));
        }
    }

    all.retain(|it| it.span.overlaps(range));
    all.sort_by_key(|it| (it.span.start, !it.declares));
    all.dedup_by(|next, kept| next.span.start < kept.span.end);
    all
}

fn name_highlight(model: &Model, span: Span, target: Target) -> Highlight {
    let kind = SymbolKind::of(model, target);
    let is_parameter = match target {
        Target::Variable(piece, id) => {
            matches!(model.piece(piece)[id].kind, VariableKind::Parameter | VariableKind::VarParameter)
        }
        _ => false,
    };
    let read_only = match target {
        Target::Attribute(id) => !matches!(model.attribute(id).kind, AttributeKind::Explicit),
        _ => kind == SymbolKind::Constant,
    };

    let class = if is_parameter { Class::Parameter } else { Class::Name(kind) };
    Highlight { span, class, declares: false, read_only }
}

/// Returns the names of a table, and then the notation of its elements and paths.
fn table_highlights(model: &Model, module: &Module) -> Vec<Highlight> {
    let mentions = module.mentions(model, |_| true);
    let mut found: Vec<Highlight> =
        mentions.iter().map(|it| name_highlight(model, it.span, it.target)).collect();

    for (role, text) in module.table.texts() {
        if !matches!(role, Role::Path(..) | Role::Element(..)) {
            continue;
        }
        for token in path::tokens(&text.value) {
            if let Some(class) = notation_class(&token) {
                found.push(Highlight {
                    span: text.locate(token.range()),
                    class,
                    declares: false,
                    read_only: false,
                });
            }
        }
    }
    found
}

fn notation_class(token: &path::Token) -> Option<Class> {
    use path::Kind::*;
    Some(match token.kind {
        Operator | Open | Close | Star | Index => Class::Operator,
        String => Class::String,
        Number => Class::Number,
        Item => Class::Name(SymbolKind::Item),
        TemplateOpen | TemplateClose => Class::Keyword,
        Name if token.text.len() > 1 && token.text.bytes().all(|byte| byte.is_ascii_uppercase()) => {
            Class::Keyword
        }
        Remark | Label => Class::Remark,
        Name | Dot | Continuation | Invalid => return None,
    })
}
