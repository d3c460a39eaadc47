//! Lowers expressions. The operands go into the arena before the expression that holds them.

use super::{Lowering, lower_each};
use crate::syntax::ast::*;
use crate::syntax::tree::Node;
use crate::syntax::{Span, tokens};

impl Lowering<'_> {
    pub(super) fn expression(&mut self, node: Node) -> ExprId {
        let kind = match node.kind() {
            "identifier" => ExprKind::Name(self.name(node)),
            "binary_expression" => {
                let left = self.required_expression(node, "left");
                let right = self.required_expression(node, "right");
                ExprKind::Binary(operator(node), left, right)
            }
            "unary_expression" => ExprKind::Unary(operator(node), self.required_expression(node, "operand")),
            "attribute_expression" => {
                let base = self.required_expression(node, "base");
                ExprKind::Attribute(base, self.name(node.required("attribute")))
            }
            "group_expression" => {
                let base = self.required_expression(node, "base");
                ExprKind::Group(base, self.name(node.required("entity")))
            }
            "index_expression" => ExprKind::Index {
                base: self.required_expression(node, "base"),
                index: self.required_expression(node, "index"),
                end: self.optional_expression(node, "end"),
            },
            "call_expression" => self.call(node, node.required("function")),
            "call_statement" => self.call(node, node.required("procedure")),
            "parenthesized_expression" => {
                let inner = node.named_children().next().expect("the grammar has no empty parentheses");
                ExprKind::Parenthesized(self.expression(inner))
            }
            "aggregate_initializer" => {
                ExprKind::Aggregate(lower_each(node.named_children(), |it| self.aggregate_element(it)).into())
            }
            "interval" => self.interval(node),
            "query_expression" => ExprKind::Query {
                variable: self.implicit_variable(node, VariableKind::Query),
                source: self.required_expression(node, "source"),
                condition: self.required_expression(node, "condition"),
            },
            _ => literal_or_constant(node),
        };

        self.piece.exprs.push(Expr { span: node.span(), kind });
        ExprId(self.piece.exprs.len() as u32 - 1)
    }

    pub(super) fn expressions<'t>(&mut self, nodes: impl Iterator<Item = Node<'t>> + Clone) -> Vec<ExprId> {
        lower_each(nodes, |node| self.expression(node))
    }

    pub(super) fn required_expression(&mut self, parent: Node, field: &'static str) -> ExprId {
        self.expression(parent.required(field))
    }

    pub(super) fn optional_expression(&mut self, parent: Node, field: &'static str) -> Option<ExprId> {
        parent.field(field).map(|node| self.expression(node))
    }

    fn call(&mut self, node: Node, callee: Node) -> ExprKind {
        let argument_nodes = node.field("arguments").into_iter().flat_map(Node::named_children);
        let arguments = self.expressions(argument_nodes).into();
        match BuiltIn::from_text(callee.only_token()) {
            Some(built_in) => ExprKind::BuiltIn(built_in, arguments),
            None => ExprKind::Call(self.name(callee), arguments),
        }
    }

    /// Returns the value of the element, and its repetition.
    fn aggregate_element(&mut self, node: Node) -> (ExprId, Option<ExprId>) {
        if node.kind() != "repeated_element" {
            return (self.expression(node), None);
        }
        let value = self.required_expression(node, "value");
        let count = self.required_expression(node, "count");
        (value, Some(count))
    }

    fn interval(&mut self, node: Node) -> ExprKind {
        let low = self.required_expression(node, "low");
        let item = self.required_expression(node, "item");
        let high = self.required_expression(node, "high");

        let operators = [self.interval_operator(low, item), self.interval_operator(item, high)];
        ExprKind::Interval([low, item, high], operators)
    }

    /// Returns the `<` or `<=` that the text has between two operands of an interval.
    fn interval_operator(&self, left: ExprId, right: ExprId) -> Operator {
        let start = self.piece[left].span.end;
        let between = Span { start, end: self.piece[right].span.start.max(start) };
        let is_inclusive = tokens(self.text, between).any(|token| token.of(self.text) == "<=");
        if is_inclusive { Operator::LessOrEqual } else { Operator::Less }
    }
}

fn literal_or_constant(node: Node) -> ExprKind {
    match node.kind() {
        "built_in_constant" => match node.only_token() {
            "SELF" => ExprKind::SelfValue,
            "?" => ExprKind::Indeterminate,
            // The others are PI and CONST_E.
            _ => ExprKind::Literal(SimpleType::Real),
        },
        "logical_literal" if node.only_token() == "UNKNOWN" => ExprKind::Literal(SimpleType::Logical),
        "logical_literal" => ExprKind::Literal(SimpleType::Boolean),
        "integer_literal" => ExprKind::Literal(SimpleType::Integer),
        "real_literal" => ExprKind::Literal(SimpleType::Real),
        "binary_literal" => ExprKind::Literal(SimpleType::Binary),
        _ => ExprKind::Literal(SimpleType::String),
    }
}

fn operator(node: Node) -> Operator {
    Operator::from_text(node.required("operator").kind())
        .expect("`Operator` has every operator of the grammar")
}
