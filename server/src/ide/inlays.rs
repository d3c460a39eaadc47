//! Inlay hints: the attribute that each argument of a constructor is for, and the type of a QUERY's variable.

use crate::model::{Model, PieceId, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::{ExprId, ExprKind};
use crate::workspace::FileId;

pub struct Inlay {
    pub offset: u32,
    pub label: String,
    pub is_type: bool,
}

pub fn inlays(model: &Model, file: FileId, range: Span) -> Vec<Inlay> {
    let mut inlays = Vec::new();
    for piece in model.pieces_in(file) {
        if model.placed(piece).span.overlaps(range) && !model.piece(piece).exprs.is_empty() {
            add_inlays_of_piece(&mut inlays, model, piece);
        }
    }

    inlays.retain(|inlay| range.touches(inlay.offset));
    inlays.sort_by_key(|inlay| inlay.offset);
    inlays
}

fn add_inlays_of_piece(inlays: &mut Vec<Inlay>, model: &Model, id: PieceId) {
    let piece = model.piece(id);
    let resolution = model.resolve(id);
    let piece_start = model.placed(id).span.start;

    for (expr, index) in piece.exprs.iter().zip(0..) {
        if let ExprKind::Call(_, arguments) = &expr.kind
            && let Some(Target::Decl(entity)) = resolution.meaning(ExprId(index))
            && model.is_entity(entity)
        {
            for (&argument, (attribute, _)) in arguments.iter().zip(model.parameters(entity)) {
                let span = piece[argument].span;
                let name = model.name_of(attribute);
                // An argument that is spelt like its attribute needs no hint.
                if !span.is_empty() && !span.of(model.text(id)).eq_ignore_ascii_case(name) {
                    inlays.push(Inlay {
                        offset: piece_start + span.start,
                        label: format!("{name}:"),
                        is_type: false,
                    });
                }
            }
        }

        if let ExprKind::Query { variable, .. } = expr.kind
            && *resolution.variable_type(variable) != Ty::Unknown
        {
            let label = format!(": {}", model.type_text(resolution.variable_type(variable)));
            inlays.push(Inlay { offset: piece_start + piece[variable].name.span.end, label, is_type: true });
        }
    }
}
