//! Lowers the types of attributes, variables, constants and defined types.

use super::Lowering;
use crate::syntax::SyntaxError;
use crate::syntax::ast::*;
use crate::syntax::tree::Node;

impl Lowering<'_> {
    pub(super) fn ty(&mut self, node: Node) -> TypeId {
        let keyword = node.field("kind").map_or("", Node::kind);
        let kind = if let Some(simple) = SimpleType::from_text(keyword) {
            let width = node.named_children().next().map(|width| self.expression(width));
            TypeKind::Simple(simple, width)
        } else if let Some(kind) = AggregateKind::from_text(keyword) {
            TypeKind::Aggregation(self.aggregation(node, kind))
        } else if node.kind() == "generic_type" {
            TypeKind::Generic {
                entity: keyword == "GENERIC_ENTITY",
                label: self.optional_name(node, "label"),
            }
        } else {
            TypeKind::Named(self.name(node.required("name")))
        };

        self.piece.types.push(Type { span: node.span(), kind, is_fixed: node.has_keyword("FIXED") });
        TypeId(self.piece.types.len() as u32 - 1)
    }

    fn aggregation(&mut self, node: Node, kind: AggregateKind) -> Aggregation {
        Aggregation {
            kind,
            label: self.optional_name(node, "label"),
            bounds: node.field("bounds").map(|bounds| self.bounds(bounds)),
            optional: node.has_keyword("OPTIONAL"),
            unique: node.has_keyword("UNIQUE"),
            element: self.ty(node.required("element")),
        }
    }

    fn bounds(&mut self, node: Node) -> [ExprId; 2] {
        [self.required_expression(node, "lower"), self.required_expression(node, "upper")]
    }

    /// Lowers the type of a constant or a defined type. Rule 240 of the syntax forbids a generalized type there.
    pub(super) fn instantiable_type(&mut self, node: Node) -> TypeId {
        let first_new = self.piece.types.len();
        let id = self.ty(node);

        // An element type comes before its aggregation, so this finds the outermost generalized type.
        let error = self.piece.types[first_new..].iter().rev().find_map(generalized_type_error);
        self.piece.errors.extend(error);
        id
    }
}

fn generalized_type_error(ty: &Type) -> Option<SyntaxError> {
    let message = match ty.kind {
        TypeKind::Aggregation(Aggregation { kind: AggregateKind::Array, bounds: None, .. }) => {
            "expected bounds after `ARRAY`, as in `ARRAY [1:3] OF`"
        }
        TypeKind::Aggregation(Aggregation { kind: AggregateKind::Any, .. }) => {
            "`AGGREGATE` is a generalized type; expected `ARRAY`, `BAG`, `LIST` or `SET` here"
        }
        TypeKind::Generic { entity: false, .. } => {
            "`GENERIC` is a generalized type; expected a concrete one here"
        }
        TypeKind::Generic { entity: true, .. } => {
            "`GENERIC_ENTITY` is a generalized type; expected a concrete one here"
        }
        _ => return None,
    };
    Some(SyntaxError::grammar(ty.span, message))
}
