//! Folds a constant string across `+`, parentheses and constants, and remembers where each byte came from.
//!
//! `prefix + 'PRO' + 'DUCT'`, where `prefix` is the constant `'S.'`, gives `S.PRODUCT`. Its part `PRODUCT` has a span
//! from the `P` to the `T`. Its part `S` is not written here, and gets the span of the whole expression.

use crate::model::{DeclId, Model};
use crate::syntax::Span;
use crate::syntax::ast::{ExprId, ExprKind, Operator, SimpleType};

/// No name is made of more expressions than this. The limit keeps every fold short.
const MAX_EXPRESSIONS: usize = 32;

#[derive(Default)]
pub(super) struct FoldedString {
    pub text: String,
    /// The offset in the piece of each byte of `text`, or `None` if it came from a constant.
    offsets: Vec<Option<u32>>,
    expression_count: usize,
}

/// What stands between two dots of a folded string.
pub(super) struct Part<'t> {
    pub text: &'t str,
    /// Its span, or else that of the whole expression.
    pub span: Span,
    /// Whether all its letters are written within `span`, which then covers any `' + '` between them.
    pub has_exact_span: bool,
}

impl FoldedString {
    /// Folds an expression in the declaration `context`. Returns `None` if it is not a constant string.
    pub fn new(model: &Model, context: DeclId, expr: ExprId) -> Option<FoldedString> {
        let mut folded = FoldedString::default();
        folded.append(model, context, expr)?;
        Some(folded)
    }

    fn append(&mut self, model: &Model, context: DeclId, expr: ExprId) -> Option<()> {
        self.expression_count += 1;
        if self.expression_count > MAX_EXPRESSIONS {
            return None;
        }

        let piece = model.piece_of(context);
        let expr = &model.piece(piece)[expr];
        match expr.kind {
            ExprKind::Literal(SimpleType::String) => {
                let content = expr.span.of(model.text(piece)).strip_prefix('\'')?.strip_suffix('\'')?;
                let start = expr.span.start + 1;
                self.text.push_str(content);
                self.offsets.extend((start..start + content.len() as u32).map(Some));
            }
            ExprKind::Binary(Operator::Plus, left, right) => {
                self.append(model, context, left)?;
                self.append(model, context, right)?;
            }
            ExprKind::Parenthesized(inner) => self.append(model, context, inner)?,
            ExprKind::Name(name) => {
                let (constant, value) = model.constant(context, name.sym)?;
                let start = self.offsets.len();
                self.append(model, constant, value)?;
                self.offsets[start..].fill(None);
            }
            _ => return None,
        }
        Some(())
    }

    /// Splits the string at its dots. `whole` is the span of the expression.
    pub fn parts(&self, whole: Span) -> Vec<Part<'_>> {
        let mut parts = Vec::new();
        let mut start = 0;
        for text in self.text.split('.') {
            let offsets = &self.offsets[start..start + text.len()];
            start += text.len() + 1;

            if let (Some(&Some(first)), Some(&Some(last))) = (offsets.first(), offsets.last()) {
                let span = Span { start: first, end: last + 1 };
                parts.push(Part { text, span, has_exact_span: offsets.iter().all(Option::is_some) });
            } else {
                parts.push(Part { text, span: whole, has_exact_span: false });
            }
        }
        parts
    }
}
