//! Inlay hints: the attribute that each argument of a constructor is for, and the type of a QUERY's variable.

use crate::model::{Model, Target, Ty};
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
    for id in model
        .pieces_in(file)
        .filter(|&id| model.placed(id).span.overlaps(range) && !model.piece(id).exprs.is_empty())
    {
        let (piece, resolution, start) = (model.piece(id), model.resolve(id), model.placed(id).span.start);
        for (expr, index) in piece.exprs.iter().zip(0..) {
            match (&expr.kind, resolution.meaning(ExprId(index))) {
                (ExprKind::Call(_, arguments), Some(Target::Decl(entity))) if model.is_entity(entity) => {
                    for (&argument, (attribute, _)) in arguments.iter().zip(model.parameters(entity)) {
                        let (span, name) = (piece[argument].span, model.name_of(attribute));
                        let says_itself =
                            span.is_empty() || span.of(model.text(id)).eq_ignore_ascii_case(name);
                        inlays.extend((!says_itself).then(|| Inlay {
                            offset: start + span.start,
                            label: format!("{name}:"),
                            is_type: false,
                        }));
                    }
                }
                (ExprKind::Query { variable, .. }, _)
                    if *resolution.variable_type(*variable) != Ty::Unknown =>
                {
                    let label = format!(": {}", model.type_text(resolution.variable_type(*variable)));
                    inlays.push(Inlay {
                        offset: start + piece[*variable].name.span.end,
                        label,
                        is_type: true,
                    });
                }
                _ => {}
            }
        }
    }
    inlays.retain(|inlay| range.touches(inlay.offset));
    inlays.sort_by_key(|inlay| inlay.offset);
    inlays
}
