use super::Lowering;
use crate::syntax::SyntaxError;
use crate::syntax::ast::*;
use crate::syntax::tree::Node;

impl Lowering<'_> {
    pub(super) fn ty(&mut self, node: Node) -> TypeId {
        let keyword = node.field("kind").map_or("", Node::kind);
        let label = self.optional_name(node, "label");
        let kind = if let Some(simple) = SimpleType::from_text(keyword) {
            TypeKind::Simple(simple, node.parts().next().map(|width| self.expression(width)))
        } else if let Some(kind) = AggregateKind::from_text(keyword) {
            let bounds = node.field("bounds");
            TypeKind::Aggregation(Aggregation {
                kind,
                bounds: bounds
                    .map(|bounds| ["lower", "upper"].map(|it| self.expression(bounds.required(it)))),
                optional: node.has("OPTIONAL"),
                unique: node.has("UNIQUE"),
                label,
                element: self.ty(node.required("element")),
            })
        } else if node.kind() == "generic_type" {
            TypeKind::Generic { entity: keyword == "GENERIC_ENTITY", label }
        } else {
            TypeKind::Named(self.name(node.required("name")))
        };
        self.piece.types.push(Type { span: node.span(), kind, is_fixed: node.has("FIXED") });
        TypeId(self.piece.types.len() as u32 - 1)
    }

    /// The type of a constant or a defined type, which the syntax keeps from being generalized (rule 240).
    pub(super) fn instantiable_type(&mut self, node: Node) -> TypeId {
        let first = self.piece.types.len();
        let id = self.ty(node);
        let fault = self.piece.types[first..].iter().rev().find_map(|ty| {
            let message = match &ty.kind {
                TypeKind::Aggregation(it) if it.kind == AggregateKind::Array && it.bounds.is_none() => {
                    "expected bounds after `ARRAY`, as in `ARRAY [1:3] OF`"
                }
                TypeKind::Aggregation(it) if it.kind == AggregateKind::Any => {
                    "`AGGREGATE` is a generalized type; expected `ARRAY`, `BAG`, `LIST` or `SET` here"
                }
                TypeKind::Generic { entity: false, .. } => {
                    "`GENERIC` is a generalized type; expected a concrete one here"
                }
                TypeKind::Generic { .. } => {
                    "`GENERIC_ENTITY` is a generalized type; expected a concrete one here"
                }
                _ => return None,
            };
            Some(SyntaxError::grammar(ty.span, message))
        });
        self.piece.errors.extend(fault);
        id
    }
}
