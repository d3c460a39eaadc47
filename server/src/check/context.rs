//! What every check of a piece is given.

use super::{Code, Finding, Severity};
pub use crate::mapping::listed;
use crate::model::{Model, PieceId, Resolution, SchemaId, SilenceReason, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::{ExprId, ExprKind, Piece};

/// The advice for what cannot be checked without more schemas.
pub const ADD_LIBRARY: &str = "add the full library with `--library DIR` or `library` in express.toml";

/// An expression counts as faulty only if its error is among this many latest findings. That keeps the test quick.
const RECENT_FINDINGS: usize = 64;

/// One piece with its resolved names and types, and what the checks have found in it so far.
/// All spans are relative to the start of the piece.
pub struct Context<'a> {
    pub model: &'a Model,
    pub id: PieceId,
    pub piece: &'a Piece,
    pub schema: SchemaId,
    pub resolution: &'a Resolution,
    text: &'a str,
    findings: Vec<Finding>,
}

impl<'a> Context<'a> {
    pub fn new(model: &'a Model, id: PieceId, resolution: &'a Resolution) -> Context<'a> {
        Context {
            model,
            id,
            piece: model.piece(id),
            schema: model.schema_of_piece(id),
            resolution,
            text: model.text(id),
            findings: Vec::new(),
        }
    }

    pub fn text(&self, span: Span) -> &'a str {
        span.of(self.text)
    }

    /// Returns the text of the piece before `span`, without the white space at its end.
    pub fn text_before(&self, span: Span) -> &'a str {
        self.text[..span.start as usize].trim_end()
    }

    /// Returns all expressions of the piece. Each comes after those that are inside it.
    pub fn expressions(&self) -> impl DoubleEndedIterator<Item = ExprId> + use<> {
        (0..self.piece.exprs.len() as u32).map(ExprId)
    }

    /// Returns the kind of an expression, looking through its parentheses.
    pub fn bare_kind(&self, expr: ExprId) -> &'a ExprKind {
        &self.piece[self.piece.without_parentheses(expr)].kind
    }

    /// Returns the text of an expression without its parentheses.
    pub fn bare_text(&self, expr: ExprId) -> &'a str {
        self.text(self.piece[self.piece.without_parentheses(expr)].span)
    }

    /// Returns all that the name at `span` may mean. An attribute of a select's value can have several meanings.
    pub fn meanings_at(&self, span: Span) -> impl Iterator<Item = Target> + use<'a> {
        self.resolution.references.iter().filter(move |it| it.span == span).map(|it| it.target)
    }

    /// Returns the type of an expression. It is unknown if there is an error inside, so that one mistake gives
    /// one finding.
    pub fn type_of(&self, expr: ExprId) -> &'a Ty {
        const UNKNOWN: &Ty = &Ty::Unknown;
        if self.is_faulty(expr) { UNKNOWN } else { self.resolution.type_of(expr) }
    }

    /// Whether a value of this type may be an entity instance.
    pub fn may_be_instance(&self, ty: &Ty) -> bool {
        self.model.may_be(self.schema, ty, |it| self.model.is_instance(it))
    }

    /// Returns a phrase such as `` `a.b` is `STRING` `` for a message. A long expression is cut short.
    pub fn describe(&self, expr: ExprId) -> String {
        let ty = self.model.type_text(self.type_of(expr));
        let words: Vec<&str> = self.text(self.piece[expr].span).split_whitespace().take(12).collect();
        let text = words.join(" ");
        if text.len() <= 50 {
            return format!("`{text}` is `{ty}`");
        }

        match self.piece[expr].kind {
            ExprKind::Call(name, _) => format!("`{}(…)` is `{ty}`", self.text(name.span)),
            _ => format!("`{}…` is `{ty}`", text.chars().take(40).collect::<String>()),
        }
    }

    /// Adds a finding, and returns it so that the caller can add fixes and related places.
    pub fn report(&mut self, code: Code, span: Span, message: String) -> &mut Finding {
        self.findings.push(Finding::new(code, span, message));
        let last = self.findings.len() - 1;
        &mut self.findings[last]
    }

    /// Adds a finding that marks a whole expression.
    pub fn report_at(&mut self, code: Code, expr: ExprId, message: String) -> &mut Finding {
        self.report(code, self.piece[expr].span, message)
    }

    /// Reports that something was not found. With a reason for silence, it is a warning in place of `code`.
    pub fn report_missing(
        &mut self,
        code: Code,
        span: Span,
        message: String,
        silence_reason: Option<SilenceReason>,
    ) -> &mut Finding {
        let model = self.model;
        let Some(reason) = silence_reason else { return self.report(code, span, message) };

        let (code, message) = unverified_warning(model, &message, reason);
        let finding = self.report(code, span, message);
        match reason {
            SilenceReason::MissingSchema(import) => {
                let name = model.interface(import).schema;
                finding.see_span(model.import(import).piece, name.span, "the missing schema")
            }
            SilenceReason::Outline(outline) => finding.see(Target::Schema(outline), "the outline"),
            SilenceReason::Reported => finding,
        }
    }

    /// Whether an error has been reported in this expression.
    pub fn is_faulty(&self, expr: ExprId) -> bool {
        self.has_error(self.piece[expr].span)
    }

    /// Whether one of the recent findings is an error that overlaps `span`.
    pub fn has_error(&self, span: Span) -> bool {
        let mut recent = self.findings.iter().rev().take(RECENT_FINDINGS);
        recent.any(|it| it.code.severity() == Severity::Error && it.span.overlaps(span))
    }

    /// Returns the findings, except those in places where the parser had to guess after a syntax error.
    pub fn finish(mut self) -> Vec<Finding> {
        let damaged = &self.piece.damaged;
        self.findings.retain(|it| !it.span.is_empty() && !damaged.iter().any(|span| span.overlaps(it.span)));
        self.findings
    }
}

/// Returns the code and the message for something that was not found, but may be right all the same.
pub fn unverified_warning(model: &Model, message: &str, reason: SilenceReason) -> (Code, String) {
    match reason {
        SilenceReason::MissingSchema(import) => {
            let missing = model.imported_name(import);
            let importer = model.schema_name(model.import(import).importer);
            let message = format!(
                "{message}; it may come from `{missing}`, which `{importer}` imports but is not found"
            );
            (Code::MaybeInMissingSchema, message)
        }
        SilenceReason::Outline(outline) => {
            let outline = model.schema_name(outline);
            let message = format!(
                "{message}, but `{outline}` is only an outline and may have left it out; {ADD_LIBRARY}"
            );
            (Code::NotInOutline, message)
        }
        SilenceReason::Reported => (Code::MaybeInMissingSchema, message.to_owned()),
    }
}

/// Returns the noun with its article, such as `an entity` or `a function`.
pub fn with_article(noun: &str) -> String {
    let starts_with_vowel = noun.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']);
    let article = if starts_with_vowel { "an" } else { "a" };
    format!("{article} {noun}")
}
