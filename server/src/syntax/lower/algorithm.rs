use super::{Lowering, lower_each};
use crate::syntax::Span;
use crate::syntax::ast::*;
use crate::syntax::lexer::Lexer;
use crate::syntax::tree::Node;

impl Lowering<'_> {
    pub(super) fn algorithm(&mut self, node: Node) -> Algorithm {
        let mut algorithm = Algorithm { header: self.header(node), ..Algorithm::default() };
        for group in node.field("parameters").into_iter().flat_map(Node::parts) {
            let kind = if group.has("VAR") { VariableKind::VarParameter } else { VariableKind::Parameter };
            self.typed_variables(group, kind, &mut algorithm.parameters);
        }
        algorithm.result = node.field("result").map(|result| self.ty(result));
        algorithm.populations = self.names(node, "entity");
        for group in node.child("local_block").into_iter().flat_map(Node::parts) {
            self.typed_variables(group, VariableKind::Local, &mut algorithm.locals);
        }
        algorithm.body = self.block(node, "body");
        algorithm
    }

    fn header(&self, node: Node) -> Span {
        let fields =
            ["name", "parameters", "entity", "result"].into_iter().flat_map(|field| node.fields(field));
        let last = fields.map(|part| part.span().end).max().unwrap_or(node.span().start);
        let closers = Lexer::new(self.text, last).code().take(2);
        let end = closers
            .map(|token| token.span)
            .find(|span| span.of(self.text) == ";")
            .map_or(last, |span| span.end);
        Span { start: node.span().start, end }
    }

    fn typed_variables(&mut self, group: Node, kind: VariableKind, ids: &mut Vec<VariableId>) {
        let ty = Some(self.ty(group.required("type")));
        let value = group.field("value").map(|value| self.expression(value));
        for name in self.names(group, "name") {
            ids.push(self.push_variable(Variable { name, kind, ty, value }));
        }
    }

    /// The variable of an ALIAS, a REPEAT or a QUERY.
    pub(super) fn variable(&mut self, node: Node, kind: VariableKind) -> VariableId {
        self.push_variable(Variable {
            name: self.name(node.required("variable")),
            kind,
            ty: None,
            value: None,
        })
    }

    fn push_variable(&mut self, variable: Variable) -> VariableId {
        self.piece.variables.push(variable);
        VariableId(self.piece.variables.len() as u32 - 1)
    }

    fn block(&mut self, node: Node, field: &'static str) -> Vec<Statement> {
        match node.field(field) {
            Some(block) => lower_each(block.parts(), |statement| self.statement(statement)),
            None => Vec::new(),
        }
    }

    fn statement(&mut self, node: Node) -> Statement {
        let kind = match node.kind() {
            "alias_statement" => StatementKind::Alias {
                variable: self.variable(node, VariableKind::Alias),
                target: self.expression(node.required("target")),
                body: self.block(node, "body"),
            },
            "assignment_statement" => StatementKind::Assignment {
                target: self.expression(node.required("target")),
                value: self.expression(node.required("value")),
            },
            "call_statement" => StatementKind::Call(self.expression(node)),
            "case_statement" => {
                let selector = self.expression(node.required("selector"));
                let actions = node.parts().skip(1).map(|action| {
                    (self.expressions(action.fields("label")), self.statement(action.required("body")))
                });
                StatementKind::Case { selector, actions: actions.collect() }
            }
            "compound_statement" => StatementKind::Compound(self.block(node, "body")),
            "escape_statement" => StatementKind::Escape,
            "if_statement" => StatementKind::If {
                condition: self.expression(node.required("condition")),
                consequence: self.block(node, "consequence"),
                alternative: self.block(node, "alternative"),
            },
            "repeat_statement" => {
                let control = node.child("increment_control");
                StatementKind::Repeat {
                    variable: control.map(|control| self.variable(control, VariableKind::Repeat)),
                    range: self.expressions(control.into_iter().flat_map(Node::parts).skip(1)),
                    conditions: self.expressions(node.fields("while").chain(node.fields("until"))),
                    has_until: node.field("until").is_some(),
                    body: self.block(node, "body"),
                }
            }
            "return_statement" => {
                StatementKind::Return(node.field("value").map(|value| self.expression(value)))
            }
            "skip_statement" => StatementKind::Skip,
            _ => StatementKind::Null,
        };
        Statement { span: node.span(), kind }
    }
}
