//! Type errors (clauses 12, 13, 15 and 16). Each is one that no reading of the operands allows, and an
//! unknown type stays silent.

mod calls;
mod operators;
mod places;

use super::{Code, Context};
use crate::model::Ty;
use crate::syntax::ast::{AttributeKind, DeclKind, ExprId, ExprKind, TypeKind};

pub fn check(cx: &mut Context) {
    let (model, piece) = (cx.model, cx.piece);
    for id in (0..piece.exprs.len() as u32).map(ExprId) {
        operators::check(cx, id);
        calls::check(cx, id);
    }
    for ty in &piece.types {
        match &ty.kind {
            TypeKind::Simple(_, Some(width)) => _ = cx.require(*width, Need::Number, "a width"),
            TypeKind::Aggregation(it) => {
                it.bounds.iter().flatten().for_each(|&it| _ = cx.require(it, Need::Number, "a bound"))
            }
            _ => {}
        }
    }
    for id in model.decls_in(cx.id) {
        let decl = model.decl(id);
        decl.rules.iter().for_each(|rule| _ = cx.require(rule.condition, Need::Logical, "a domain rule"));
        for attribute in decl.attributes() {
            if let AttributeKind::Derived(value) = attribute.kind {
                cx.require_type(value, &model.written_type(id, attribute.ty), &|| {
                    format!("`{}`", model.name_text(id, attribute.name))
                });
            }
        }
        if let DeclKind::Constant { ty, value } = decl.kind {
            cx.require_type(value, &model.written_type(id, ty), &|| format!("`{}`", model.decl_name(id)));
        }
        places::check(cx, id);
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

impl<'a> Context<'a> {
    /// An expression with an error inside it counts as unknown, so that one slip gives one finding.
    pub(super) fn type_of(&self, expr: ExprId) -> &'a Ty {
        const UNKNOWN: &Ty = &Ty::Unknown;
        if self.is_faulty(expr) { UNKNOWN } else { self.resolution.type_of(expr) }
    }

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

    /// `` `a.b` is `STRING` ``, or a shorter way to say so.
    pub(super) fn described(&self, expr: ExprId) -> String {
        let (text, ty) = (self.text(self.piece[expr].span), self.model.type_text(self.type_of(expr)));
        let text = text.split_whitespace().take(12).collect::<Vec<_>>().join(" ");
        match self.piece[expr].kind {
            ExprKind::Call(name, _) if text.len() > 50 => format!("`{}(…)` is `{ty}`", self.text(name.span)),
            _ if text.len() > 50 => format!("`{}…` is `{ty}`", text.chars().take(40).collect::<String>()),
            _ => format!("`{text}` is `{ty}`"),
        }
    }

    fn mismatch(&mut self, expr: ExprId, message: String) {
        self.report(Code::TypeMismatch, self.piece[expr].span, message);
    }

    /// False if it reported that `user` cannot take the expression.
    fn require(&mut self, expr: ExprId, need: Need, user: &str) -> bool {
        let fits = self.may_be(expr, need);
        if !fits {
            self.mismatch(expr, format!("{user} needs {}, but {}", need.text(), self.described(expr)));
        }
        fits
    }

    /// The expression must be able to stand where `wanted` is declared (13.3.2).
    fn require_type(&mut self, expr: ExprId, wanted: &Ty, user: &dyn Fn() -> String) {
        let model = self.model;
        if !model.are_compatible(self.schema, self.type_of(expr), wanted) {
            self.mismatch(
                expr,
                format!("{} needs `{}`, but {}", user(), model.type_text(wanted), self.described(expr)),
            );
        } else if let ExprKind::Aggregate(elements) = &self.piece[expr].kind {
            let element = model.element_type(self.schema, wanted);
            elements.iter().for_each(|&(it, _)| {
                self.require_type(it, &element, &|| format!("an element of {}", user()))
            });
        }
    }
}
