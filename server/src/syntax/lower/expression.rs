use super::{Lowering, lower_each};
use crate::syntax::ast::*;
use crate::syntax::tree::Node;
use crate::syntax::{Span, tokens};

impl Lowering<'_> {
    pub(super) fn expression(&mut self, node: Node) -> ExprId {
        let kind = match node.kind() {
            "identifier" => ExprKind::Name(self.name(node)),
            "binary_expression" => {
                ExprKind::Binary(operator(node), self.operand(node, "left"), self.operand(node, "right"))
            }
            "unary_expression" => ExprKind::Unary(operator(node), self.operand(node, "operand")),
            "attribute_expression" => {
                ExprKind::Attribute(self.operand(node, "base"), self.name(node.required("attribute")))
            }
            "group_expression" => {
                ExprKind::Group(self.operand(node, "base"), self.name(node.required("entity")))
            }
            "index_expression" => ExprKind::Index {
                base: self.operand(node, "base"),
                index: self.operand(node, "index"),
                end: node.field("end").map(|end| self.expression(end)),
            },
            "call_expression" => self.call(node, node.required("function")),
            "call_statement" => self.call(node, node.required("procedure")),
            "parenthesized_expression" => ExprKind::Parenthesized(
                self.expression(node.parts().next().expect("the grammar has no empty parentheses")),
            ),
            "aggregate_initializer" => {
                ExprKind::Aggregate(lower_each(node.parts(), |it| self.element(it)).into())
            }
            "interval" => self.interval(node),
            "query_expression" => ExprKind::Query {
                variable: self.variable(node, VariableKind::Query),
                source: self.operand(node, "source"),
                condition: self.operand(node, "condition"),
            },
            "built_in_constant" => match node.token() {
                "SELF" => ExprKind::SelfValue,
                "?" => ExprKind::Indeterminate,
                _ => ExprKind::Literal(SimpleType::Real),
            },
            "logical_literal" if node.token() == "UNKNOWN" => ExprKind::Literal(SimpleType::Logical),
            "logical_literal" => ExprKind::Literal(SimpleType::Boolean),
            "integer_literal" => ExprKind::Literal(SimpleType::Integer),
            "real_literal" => ExprKind::Literal(SimpleType::Real),
            "binary_literal" => ExprKind::Literal(SimpleType::Binary),
            _ => ExprKind::Literal(SimpleType::String),
        };
        self.piece.exprs.push(Expr { span: node.span(), kind });
        ExprId(self.piece.exprs.len() as u32 - 1)
    }

    pub(super) fn expressions<'t>(&mut self, nodes: impl Iterator<Item = Node<'t>> + Clone) -> Vec<ExprId> {
        lower_each(nodes, |node| self.expression(node))
    }

    fn interval(&mut self, node: Node) -> ExprKind {
        let [low, item, high] = ["low", "item", "high"].map(|field| self.operand(node, field));
        let operator_between = |left: ExprId, right: ExprId| {
            let start = self.piece[left].span.end;
            let between = Span { start, end: self.piece[right].span.start.max(start) };
            let is_inclusive = tokens(self.text, between).any(|token| token.of(self.text) == "<=");
            if is_inclusive { Operator::LessOrEqual } else { Operator::Less }
        };
        ExprKind::Interval([low, item, high], [operator_between(low, item), operator_between(item, high)])
    }

    fn operand(&mut self, node: Node, field: &'static str) -> ExprId {
        self.expression(node.required(field))
    }

    fn element(&mut self, node: Node) -> (ExprId, Option<ExprId>) {
        match node.kind() {
            "repeated_element" => (self.operand(node, "value"), Some(self.operand(node, "count"))),
            _ => (self.expression(node), None),
        }
    }

    fn call(&mut self, node: Node, callee: Node) -> ExprKind {
        let arguments = self.expressions(node.field("arguments").into_iter().flat_map(Node::parts)).into();
        match BuiltIn::from_text(callee.token()) {
            Some(built_in) => ExprKind::BuiltIn(built_in, arguments),
            None => ExprKind::Call(self.name(callee), arguments),
        }
    }
}

fn operator(node: Node) -> Operator {
    Operator::from_text(node.required("operator").kind())
        .expect("`Operator` has every operator of the grammar")
}
