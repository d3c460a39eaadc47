//! Syntax errors.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    /// Something is missing, or stands where it cannot.
    Grammar,
    StrayCharacter,
    ReservedWord,
    /// Well-formed parts of a schema in an order that the standard forbids.
    Order,
    TooDeep,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: SyntaxErrorKind,
    pub span: Span,
    pub message: String,
    /// The replacement that fixes it, if that is beyond doubt.
    pub fix: Option<(Span, String)>,
}

impl SyntaxError {
    pub(super) fn new(kind: SyntaxErrorKind, span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { kind, span, message: message.into(), fix: None }
    }

    pub(super) fn grammar(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError::new(SyntaxErrorKind::Grammar, span, message)
    }

    pub(super) fn fixed_by(self, span: Span, text: impl Into<String>) -> SyntaxError {
        SyntaxError { fix: Some((span, text.into())), ..self }
    }

    pub(super) fn shifted(&self, by: u32) -> SyntaxError {
        let fix = self.fix.clone().map(|(span, text)| (span.shifted(by), text));
        SyntaxError { span: self.span.shifted(by), fix, ..self.clone() }
    }
}
