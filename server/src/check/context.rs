//! What every check of a piece is given.

use super::{Code, Finding, Severity};
pub use crate::mapping::listed;
use crate::model::{Model, PieceId, Resolution, SchemaId, SilenceReason, Target};
use crate::syntax::Span;
use crate::syntax::ast::{ExprId, Piece};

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
        let (piece, schema, text) = (model.piece(id), model.schema_of_piece(id), model.text(id));
        Context { model, id, piece, schema, resolution, text, findings: Vec::new() }
    }

    pub fn text(&self, span: Span) -> &'a str {
        span.of(self.text)
    }

    pub fn report(&mut self, code: Code, span: Span, message: String) -> &mut Finding {
        self.findings.push(Finding::new(code, span, message));
        let last = self.findings.len() - 1;
        &mut self.findings[last]
    }

    /// Reports that something was not found: as `code`, or as a warning if it has an excuse.
    pub fn report_missing(
        &mut self,
        code: Code,
        span: Span,
        message: String,
        excuse: Option<SilenceReason>,
    ) -> &mut Finding {
        let model = self.model;
        let Some(excuse) = excuse else { return self.report(code, span, message) };
        let (code, message) = excused(model, &message, excuse);
        let finding = self.report(code, span, message);
        match excuse {
            SilenceReason::MissingSchema(import) => finding.see_span(
                model.import(import).piece,
                model.interface(import).schema.span,
                "the missing schema",
            ),
            SilenceReason::Outline(outline) => finding.see(Target::Schema(outline), "the outline"),
            SilenceReason::Reported => finding,
        }
    }

    pub fn is_faulty(&self, expr: ExprId) -> bool {
        self.has_error(self.piece[expr].span)
    }

    /// Whether one has been found there lately.
    pub fn has_error(&self, span: Span) -> bool {
        self.findings
            .iter()
            .rev()
            .take(64)
            .any(|it| it.code.severity() == Severity::Error && it.span.overlaps(span))
    }

    /// Drops what was found where a syntax error left a guess.
    pub fn finish(mut self) -> Vec<Finding> {
        let damaged = &self.piece.damaged;
        self.findings.retain(|it| !it.span.is_empty() && !damaged.iter().any(|span| span.overlaps(it.span)));
        self.findings
    }
}

/// The warning for something that was not found, but may be right all the same.
pub fn excused(model: &Model, message: &str, excuse: SilenceReason) -> (Code, String) {
    match excuse {
        SilenceReason::MissingSchema(import) => {
            let (missing, importer) =
                (model.imported_name(import), model.schema_name(model.import(import).importer));
            (
                Code::MaybeInMissingSchema,
                format!(
                    "{message}; it may come from `{missing}`, which `{importer}` imports but is not found"
                ),
            )
        }
        SilenceReason::Outline(outline) => {
            let advice = "add the full library with `--library DIR` or `library` in express.toml";
            let outline = model.schema_name(outline);
            (
                Code::NotInOutline,
                format!("{message}, but `{outline}` is only an outline and may have left it out; {advice}"),
            )
        }
        SilenceReason::Reported => (Code::MaybeInMissingSchema, message.to_owned()),
    }
}

/// `an entity`, `a function`.
pub fn with_article(noun: &str) -> String {
    let vowel = noun.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']);
    format!("{} {noun}", if vowel { "an" } else { "a" })
}
