//! Semantic tokens: each name by what it means, and in a mapping file the notation too.

use super::SymbolKind;
use crate::check::Analysis;
use crate::mapping::{Role, path};
use crate::model::Target;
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
    /// A constant, or a derived or inverse attribute.
    pub read_only: bool,
}

/// Those that touch `range`, in order and without overlaps.
pub fn highlights(analysis: &Analysis, file: FileId, range: Span) -> Vec<Highlight> {
    let (model, mut all) = (&analysis.model, Vec::new());
    let named = |span: Span, target: Target, declares: bool| {
        let kind = SymbolKind::of(model, target);
        let is_parameter = matches!(target, Target::Variable(piece, id)
            if matches!(model.piece(piece)[id].kind, VariableKind::Parameter | VariableKind::VarParameter));
        let computed = matches!(target, Target::Attribute(id) if !matches!(model.attribute(id).kind, AttributeKind::Explicit));
        let class = if is_parameter { Class::Parameter } else { Class::Name(kind) };
        Highlight { span, class, declares, read_only: computed || kind == SymbolKind::Constant }
    };
    for piece in model.pieces_in(file).filter(|&piece| model.placed(piece).span.overlaps(range)) {
        let start = model.placed(piece).span.start;
        all.extend(
            model
                .resolve(piece)
                .references
                .iter()
                .map(|it| named(it.span.shifted(start), it.target, it.declares)),
        );
    }
    if let Some(module) = analysis.mappings.module(model, file) {
        let mut found: Vec<Highlight> =
            module.mentions(model, |_| true).iter().map(|it| named(it.span, it.target, false)).collect();
        for (_, text) in module
            .table
            .texts()
            .into_iter()
            .filter(|(role, _)| matches!(role, Role::Path(..) | Role::Element(..)))
        {
            let tokens = path::tokens(&text.value)
                .into_iter()
                .filter_map(|token| Some((text.locate(token.range()), class(&token)?)));
            found.extend(tokens.map(|(span, class)| Highlight {
                span,
                class,
                declares: false,
                read_only: false,
            }));
        }
        let carried = module.carrier(model);
        all.extend(found.into_iter().filter_map(|it| Some(Highlight { span: carried(it.span)?, ..it })));
    }
    all.retain(|it| it.span.overlaps(range));
    all.sort_by_key(|it| (it.span.start, !it.declares));
    all.dedup_by(|next, kept| next.span.start < kept.span.end);
    all
}

fn class(token: &path::Token) -> Option<Class> {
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
