//! Type errors (clauses 12, 13, 15 and 16). An error is reported only if no reading of the operands is allowed.
//! Nothing is said of an unknown type.

mod calls;
mod operators;
mod places;
mod statements;

use super::{Code, Context};
use crate::model::{DeclId, Ty};
use crate::syntax::ast::{AttributeKind, DeclKind, ExprId, ExprKind, TypeKind};

pub fn check(cx: &mut Context) {
    // Inner expressions come first, so that an error in one silences those around it.
    for id in cx.expressions() {
        operators::check(cx, id);
        calls::check(cx, id);
    }

    for ty in &cx.piece.types {
        match &ty.kind {
            TypeKind::Simple(_, Some(width)) => {
                cx.require(*width, Need::Number, "a width");
            }
            TypeKind::Aggregation(aggregation) => {
                for &bound in aggregation.bounds.iter().flatten() {
                    cx.require(bound, Need::Number, "a bound");
                }
            }
            _ => {}
        }
    }

    for id in cx.model.decls_in(cx.id) {
        check_declaration(cx, id);
        statements::check(cx, id);
    }
}

fn check_declaration(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    let decl = model.decl(id);
    for rule in &decl.rules {
        cx.require(rule.condition, Need::Logical, "a domain rule");
    }

    for attribute in decl.attributes() {
        if let AttributeKind::Derived(value) = attribute.kind {
            let ty = model.written_type(id, attribute.ty);
            cx.require_type(value, &ty, &|| format!("`{}`", model.name_text(id, attribute.name)));
        }
    }

    if let DeclKind::Constant { ty, value } = decl.kind {
        cx.require_type(value, &model.written_type(id, ty), &|| format!("`{}`", model.decl_name(id)));
    }
}

/// A family of types that a place calls for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Need {
    Number,
    Logical,
    String,
    Binary,
    Aggregate,
    Instance,
    Any,
}

impl Need {
    fn text(self) -> &'static str {
        match self {
            Need::Number => "a number",
            Need::Logical => "a LOGICAL",
            Need::String => "a STRING",
            Need::Binary => "a BINARY",
            Need::Aggregate => "an aggregate",
            Need::Instance => "an entity instance",
            Need::Any => "a value",
        }
    }
}

impl Context<'_> {
    /// Whether some reading of the expression's type is in the family.
    fn may_be(&self, expr: ExprId, need: Need) -> bool {
        self.model.may_be(self.schema, self.type_of(expr), |reading| match need {
            Need::Number => reading.is_number(),
            Need::Logical => reading.is_logical(),
            Need::String => *reading == Ty::STRING,
            Need::Binary => *reading == Ty::BINARY,
            Need::Aggregate => reading.is_aggregate(),
            Need::Instance => self.model.is_instance(reading),
            Need::Any => true,
        })
    }

    fn report_mismatch(&mut self, expr: ExprId, message: String) {
        self.report_at(Code::TypeMismatch, expr, message);
    }

    /// Reports an expression that cannot be in the family, and returns whether it can.
    /// `place` says what needs it, such as "an index".
    fn require(&mut self, expr: ExprId, need: Need, place: &str) -> bool {
        let fits = self.may_be(expr, need);
        if !fits {
            self.report_mismatch(expr, format!("{place} needs {}, but {}", need.text(), self.describe(expr)));
        }
        fits
    }

    /// Reports an expression that cannot stand where `wanted` is declared (13.3.2).
    /// `place` says what needs it, and is called only for a message.
    fn require_type(&mut self, expr: ExprId, wanted: &Ty, place: &dyn Fn() -> String) {
        let model = self.model;
        if !model.are_compatible(self.schema, self.type_of(expr), wanted) {
            let message =
                format!("{} needs `{}`, but {}", place(), model.type_text(wanted), self.describe(expr));
            self.report_mismatch(expr, message);
            return;
        }

        if let ExprKind::Aggregate(elements) = &self.piece[expr].kind {
            let element_type = model.element_type(self.schema, wanted);
            for &(element, _) in elements {
                self.require_type(element, &element_type, &|| format!("an element of {}", place()));
            }
        }
    }
}
