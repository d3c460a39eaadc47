//! Statements and expressions.

use super::{BuiltIn, ExprId, Name, Operator, SimpleType, VariableId};
use crate::syntax::Span;

#[derive(Debug)]
pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

impl Statement {
    /// Visits these statements and all inside them, each with whether a REPEAT is around it.
    pub fn visit_all<'a>(statements: &'a [Statement], visit: &mut dyn FnMut(&'a Statement, bool)) {
        Statement::walk(statements, false, visit);
    }

    fn walk<'a>(statements: &'a [Statement], in_loop: bool, visit: &mut dyn FnMut(&'a Statement, bool)) {
        for statement in statements {
            visit(statement, in_loop);
            match &statement.kind {
                StatementKind::Alias { body, .. } | StatementKind::Compound(body) => {
                    Statement::walk(body, in_loop, visit);
                }
                StatementKind::Case { actions, .. } => {
                    for (_, action) in actions {
                        Statement::walk(std::slice::from_ref(action), in_loop, visit);
                    }
                }
                StatementKind::If { consequence, alternative, .. } => {
                    Statement::walk(consequence, in_loop, visit);
                    Statement::walk(alternative, in_loop, visit);
                }
                StatementKind::Repeat { body, .. } => Statement::walk(body, true, visit),
                _ => {}
            }
        }
    }
}

#[derive(Debug)]
pub enum StatementKind {
    Alias {
        variable: VariableId,
        target: ExprId,
        body: Vec<Statement>,
    },
    Assignment {
        target: ExprId,
        value: ExprId,
    },
    /// An [`ExprKind::Call`] or [`ExprKind::BuiltIn`].
    Call(ExprId),
    /// OTHERWISE is an action without labels.
    Case {
        selector: ExprId,
        actions: Vec<(Vec<ExprId>, Statement)>,
    },
    Compound(Vec<Statement>),
    Escape,
    If {
        condition: ExprId,
        consequence: Vec<Statement>,
        alternative: Vec<Statement>,
    },
    Null,
    /// `range` holds the bounds and the step; `conditions` those of WHILE and UNTIL.
    Repeat {
        variable: Option<VariableId>,
        range: Vec<ExprId>,
        conditions: Vec<ExprId>,
        /// Whether the last of the conditions is that of an UNTIL.
        has_until: bool,
        body: Vec<Statement>,
    },
    Return(Option<ExprId>),
    Skip,
}

/// Operands come before the expression that holds them in [`super::Piece::exprs`].
#[derive(Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(SimpleType),
    Indeterminate,
    SelfValue,
    Name(Name),
    /// A function, a procedure or an entity constructor.
    Call(Name, Box<[ExprId]>),
    BuiltIn(BuiltIn, Box<[ExprId]>),
    Attribute(ExprId, Name),
    Group(ExprId, Name),
    Index {
        base: ExprId,
        index: ExprId,
        end: Option<ExprId>,
    },
    Unary(Operator, ExprId),
    Binary(Operator, ExprId, ExprId),
    Parenthesized(ExprId),
    /// An aggregate initializer: each element with its repetition.
    Aggregate(Box<[(ExprId, Option<ExprId>)]>),
    /// The three operands, and the `<` or `<=` between each two.
    Interval([ExprId; 3], [Operator; 2]),
    Query {
        variable: VariableId,
        source: ExprId,
        condition: ExprId,
    },
}
