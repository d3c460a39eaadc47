//! Lowers functions, procedures and rules, with their variables and statements.

use super::{Lowering, lower_each};
use crate::syntax::Span;
use crate::syntax::ast::*;
use crate::syntax::lexer::Lexer;
use crate::syntax::tree::Node;

impl Lowering<'_> {
    pub(super) fn algorithm(&mut self, node: Node) -> Algorithm {
        let header = self.header_span(node);

        let mut parameters = Vec::new();
        for group in node.field("parameters").into_iter().flat_map(Node::named_children) {
            let kind =
                if group.has_keyword("VAR") { VariableKind::VarParameter } else { VariableKind::Parameter };
            self.variable_group(group, kind, &mut parameters);
        }
        let result = node.field("result").map(|result| self.ty(result));
        let populations = self.names(node, "entity");

        let mut locals = Vec::new();
        for group in node.child_of_kind("local_block").into_iter().flat_map(Node::named_children) {
            self.variable_group(group, VariableKind::Local, &mut locals);
        }
        let body = self.block(node, "body");

        Algorithm { header, parameters, result, populations, locals, body }
    }

    /// Returns the span from the keyword to the `;` after the signature.
    fn header_span(&self, node: Node) -> Span {
        let start = node.span().start;
        let parts =
            ["name", "parameters", "entity", "result"].into_iter().flat_map(|field| node.fields(field));
        let parts_end = parts.map(|part| part.span().end).max().unwrap_or(start);

        // The tree has no punctuation, so the `;` is looked up in the text. In a rule, a `)` comes before it.
        let mut next_tokens = Lexer::new(self.text, parts_end).without_remarks().take(2);
        let semicolon = next_tokens.find(|token| token.span.of(self.text) == ";");
        Span { start, end: semicolon.map_or(parts_end, |token| token.span.end) }
    }

    /// Lowers `a, b : REAL := 0.0`. The variables share the type and the value.
    fn variable_group(&mut self, group: Node, kind: VariableKind, ids: &mut Vec<VariableId>) {
        let ty = Some(self.ty(group.required("type")));
        let value = self.optional_expression(group, "value");
        for name in self.names(group, "name") {
            ids.push(self.push_variable(Variable { name, kind, ty, value }));
        }
    }

    /// Lowers the variable of an ALIAS, a REPEAT or a QUERY.
    pub(super) fn implicit_variable(&mut self, node: Node, kind: VariableKind) -> VariableId {
        let name = self.name(node.required("variable"));
        self.push_variable(Variable { name, kind, ty: None, value: None })
    }

    fn push_variable(&mut self, variable: Variable) -> VariableId {
        self.piece.variables.push(variable);
        VariableId(self.piece.variables.len() as u32 - 1)
    }

    fn block(&mut self, node: Node, field: &'static str) -> Vec<Statement> {
        match node.field(field) {
            Some(block) => lower_each(block.named_children(), |statement| self.statement(statement)),
            None => Vec::new(),
        }
    }

    fn statement(&mut self, node: Node) -> Statement {
        let kind = match node.kind() {
            "alias_statement" => StatementKind::Alias {
                variable: self.implicit_variable(node, VariableKind::Alias),
                target: self.required_expression(node, "target"),
                body: self.block(node, "body"),
            },
            "assignment_statement" => StatementKind::Assignment {
                target: self.required_expression(node, "target"),
                value: self.required_expression(node, "value"),
            },
            "call_statement" => StatementKind::Call(self.expression(node)),
            "case_statement" => self.case_statement(node),
            "compound_statement" => StatementKind::Compound(self.block(node, "body")),
            "escape_statement" => StatementKind::Escape,
            "if_statement" => StatementKind::If {
                condition: self.required_expression(node, "condition"),
                consequence: self.block(node, "consequence"),
                alternative: self.block(node, "alternative"),
            },
            "repeat_statement" => self.repeat_statement(node),
            "return_statement" => StatementKind::Return(self.optional_expression(node, "value")),
            "skip_statement" => StatementKind::Skip,
            _ => StatementKind::Null,
        };
        Statement { span: node.span(), kind }
    }

    fn case_statement(&mut self, node: Node) -> StatementKind {
        let selector = self.required_expression(node, "selector");

        // The first named child is the selector.
        let mut actions = Vec::new();
        for action in node.named_children().skip(1) {
            let labels = self.expressions(action.fields("label"));
            let body = self.statement(action.required("body"));
            actions.push((labels, body));
        }
        StatementKind::Case { selector, actions }
    }

    fn repeat_statement(&mut self, node: Node) -> StatementKind {
        let mut variable = None;
        let mut range = Vec::new();
        if let Some(control) = node.child_of_kind("increment_control") {
            variable = Some(self.implicit_variable(control, VariableKind::Repeat));
            // The bounds and the step follow the variable.
            range = self.expressions(control.named_children().skip(1));
        }

        StatementKind::Repeat {
            variable,
            range,
            conditions: self.expressions(node.fields("while").chain(node.fields("until"))),
            has_until: node.field("until").is_some(),
            body: self.block(node, "body"),
        }
    }
}
