//! Code that is legal, and cannot do what its author meant. Nothing is said of an expression that has an error.

mod conditions;
mod coverage;
mod doubtful;
mod existence;
mod flow;
mod possible;
mod ranges;

use super::Context;
use crate::model::{DeclId, MAX_CHAIN, Model, Target, Ty};
use crate::syntax::ast::*;

pub fn check(cx: &mut Context) {
    if !cx.piece.errors.is_empty() {
        return;
    }
    // Of a chain such as `a || b || c`, only the whole is looked at.
    let mut is_link = vec![false; cx.piece.exprs.len()];
    for id in (0..cx.piece.exprs.len() as u32).rev().map(ExprId) {
        if let ExprKind::Binary(operator, left, right) = cx.piece[id].kind {
            for inner in [left, right].map(|it| cx.piece.bare(it)) {
                is_link[inner.0 as usize] =
                    matches!(cx.piece[inner].kind, ExprKind::Binary(own, ..) if own == operator);
            }
        }
        if !matches!(cx.piece[id].kind, ExprKind::Name(_) | ExprKind::Parenthesized(_)) && !cx.is_faulty(id) {
            let is_link = is_link[id.0 as usize];
            possible::expression(cx, id, is_link);
            conditions::expression(cx, id, is_link);
            existence::expression(cx, id);
            ranges::expression(cx, id);
            doubtful::expression(cx, id);
        }
    }
    for transfer in transfers(cx).into_iter().filter(|it| !cx.is_faulty(it.value)).collect::<Vec<_>>() {
        possible::transfer(cx, transfer);
        ranges::transfer(cx, transfer);
        doubtful::transfer(cx, transfer);
    }
    doubtful::written_types(cx);
    for id in cx.model.decls_in(cx.id) {
        conditions::declaration(cx, id);
        flow::check(cx, id);
    }
}

/// A type as it is written in a declaration, with its bounds and its width.
#[derive(Clone, Copy)]
struct Written(DeclId, TypeId);

impl Written {
    fn ty(self, model: &Model) -> Ty {
        model.written_type(self.0, self.1)
    }

    fn kind(self, model: &Model) -> &TypeKind {
        &model.piece(model.piece_of(self.0))[self.1].kind
    }

    /// What the defined types in its way stand for.
    fn opened(self, model: &Model) -> Written {
        let underlying = |written: &Written| {
            let TypeKind::Named(name) = written.kind(model) else { return None };
            let decl = model.lookup_type(written.0, name.sym)?;
            let DeclKind::Type(Underlying::Concrete(inner)) = model.decl(decl).kind else { return None };
            Some(Written(decl, inner))
        };
        std::iter::successors(Some(self), underlying).take(MAX_CHAIN).last().unwrap_or(self)
    }

    fn aggregation(self, model: &Model) -> Option<(DeclId, &Aggregation)> {
        let opened = self.opened(model);
        if let TypeKind::Aggregation(it) = opened.kind(model) { Some((opened.0, it)) } else { None }
    }
}

/// A value that goes where a type is declared: to a constant, an attribute, a variable, a parameter or a result.
#[derive(Clone, Copy)]
struct Transfer {
    value: ExprId,
    to: Written,
}

fn transfers(cx: &Context) -> Vec<Transfer> {
    let (model, piece, mut found) = (cx.model, cx.piece, Vec::new());
    let mut add = |value: ExprId, to: Written| found.push(Transfer { value: piece.bare(value), to });
    for id in model.decls_in(cx.id) {
        let decl = model.decl(id);
        if let DeclKind::Constant { ty, value } = decl.kind {
            add(value, Written(id, ty));
        }
        for attribute in decl.attributes() {
            if let AttributeKind::Derived(value) = attribute.kind {
                add(value, Written(id, attribute.ty));
            }
        }
        let Some(algorithm) = decl.algorithm() else { continue };
        for (value, ty) in algorithm.locals.iter().filter_map(|&it| piece[it].value.zip(piece[it].ty)) {
            add(value, Written(id, ty));
        }
        Statement::each(&algorithm.body, &mut |statement, _| match statement.kind {
            StatementKind::Assignment { target, value } => {
                cx.declared(target).into_iter().for_each(|to| add(value, to))
            }
            StatementKind::Return(Some(value)) => {
                algorithm.result.into_iter().for_each(|ty| add(value, Written(id, ty)))
            }
            _ => {}
        });
    }
    for (expr, id) in piece.exprs.iter().zip((0..).map(ExprId)) {
        if let (ExprKind::Call(_, arguments), Some(Target::Decl(callee))) =
            (&expr.kind, cx.resolution.meaning(id))
        {
            let parameters = Some(model.parameters(callee)).filter(|it| it.len() == arguments.len());
            arguments
                .iter()
                .zip(parameters.into_iter().flatten())
                .for_each(|(&value, (_, ty))| add(value, Written(callee, ty)));
        }
    }
    // In `a, b : t := v` the locals share one value.
    found.dedup_by_key(|it| it.value);
    found
}

/// The `x` of `TYPEOF(x)`.
pub fn typed_value(cx: &Context, expr: ExprId) -> Option<ExprId> {
    match &cx.piece[cx.piece.bare(expr)].kind {
        ExprKind::BuiltIn(BuiltIn::TypeOf, arguments) => arguments.first().copied(),
        _ => None,
    }
}

impl Context<'_> {
    /// The innermost declaration around an expression.
    fn around(&self, expr: ExprId) -> Option<DeclId> {
        let span = self.piece[expr].span;
        self.model.decls_in(self.id).filter(|&it| self.model.decl(it).span.overlaps(span)).last()
    }

    /// Returns the expression that has this one as an operand or an argument, passing over parentheses.
    fn parent(&self, expr: ExprId) -> Option<ExprId> {
        let piece = self.piece;
        // An expression is stored after all that is inside it.
        let mut later = (expr.0 + 1..piece.exprs.len() as u32).map(ExprId);
        later.find(|&it| {
            piece[it].span.overlaps(piece[expr].span) && !matches!(piece[it].kind, ExprKind::Parenthesized(_))
        })
    }

    /// Returns the statements that run if this expression holds, where it is the whole condition of an IF without ELSE.
    fn guarded_statements(&self, condition: ExprId) -> Option<&[Statement]> {
        let algorithm = self.model.decl(self.around(condition)?).algorithm()?;
        let mut found = None;
        Statement::each(&algorithm.body, &mut |statement, _| {
            if let StatementKind::If { condition: own, consequence, alternative } = &statement.kind
                && self.piece.bare(*own) == condition
                && alternative.is_empty()
            {
                found = Some(consequence.as_slice());
            }
        });
        found
    }

    /// The type of a variable, an attribute or a constant, or of an element of one, unless it may be several.
    fn declared(&self, expr: ExprId) -> Option<Written> {
        let (model, expr) = (self.model, self.piece.bare(expr));
        let written = match (&self.piece[expr].kind, self.resolution.meaning(expr)) {
            (ExprKind::Index { base, end: None, .. }, _) => {
                let (context, aggregation) = self.declared(*base)?.aggregation(model)?;
                Written(context, aggregation.element)
            }
            (ExprKind::Name(_), Some(Target::Variable(_, id))) => {
                Written(self.around(expr)?, self.piece[id].ty?)
            }
            (ExprKind::Name(name) | ExprKind::Attribute(_, name), Some(Target::Attribute(id))) => {
                let mut meanings = self.resolution.references.iter().filter(|it| it.span == name.span);
                meanings.nth(1).is_none().then_some(Written(id.entity, model.attribute(id).ty))?
            }
            (ExprKind::Name(_), Some(Target::Decl(id))) => match model.decl(id).kind {
                DeclKind::Constant { ty, .. } => Written(id, ty),
                _ => return None,
            },
            _ => return None,
        };
        Some(written).filter(|it| it.ty(model) == *self.resolution.type_of(expr))
    }

    /// Its value, if it is written with numbers alone.
    fn number(&self, expr: ExprId) -> Option<f64> {
        match self.piece[expr].kind {
            ExprKind::Literal(SimpleType::Integer | SimpleType::Real) => {
                self.text(self.piece[expr].span).parse().ok()
            }
            ExprKind::Parenthesized(inner) | ExprKind::Unary(Operator::Plus, inner) => self.number(inner),
            ExprKind::Unary(Operator::Minus, inner) => Some(-self.number(inner)?),
            _ => None,
        }
    }

    /// On one line, and cut short, for a message.
    fn shown(&self, expr: ExprId) -> String {
        let words: Vec<&str> =
            self.text(self.piece[self.piece.bare(expr)].span).split_whitespace().take(20).collect();
        let line = words.join(" ");
        line.char_indices().nth(50).map_or(format!("`{line}`"), |(cut, _)| format!("`{}…`", &line[..cut]))
    }
}
