//! What every check of a piece is given.

use std::sync::Arc;

use super::{Code, Finding};
use crate::model::{Excuse, Model, PieceId, Resolution, SchemaId, Target};
use crate::syntax::Span;
use crate::syntax::ast::Piece;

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
        excuse: Option<Excuse>,
    ) -> &mut Finding {
        let model = self.model;
        match excuse {
            Some(Excuse::MissingSchema(import)) => {
                let (missing, importer) =
                    (model.imported_name(import), model.schema_name(model.import(import).importer));
                let message = format!(
                    "{message}; it may come from `{missing}`, which `{importer}` imports but is not found"
                );
                let (piece, name) = (model.import(import).piece, model.interface(import).schema.span);
                self.report(Code::MaybeInMissingSchema, span, message).see_span(
                    piece,
                    name,
                    "the missing schema",
                )
            }
            Some(Excuse::Outline(outline)) => {
                let message = format!(
                    "{message}, but `{}` is only an outline and may have left it out; \
                     add the full library with `--library DIR` or `library` in express.toml",
                    model.schema_name(outline)
                );
                self.report(Code::NotInOutline, span, message).see(Target::Schema(outline), "the outline")
            }
            Some(Excuse::Reported) | None => self.report(code, span, message),
        }
    }

    /// Drops what was found where a syntax error left a guess.
    pub fn finish(mut self) -> Arc<[Finding]> {
        let damaged = &self.piece.damaged;
        self.findings.retain(|it| !it.span.is_empty() && !damaged.iter().any(|span| span.overlaps(it.span)));
        self.findings.into()
    }
}

/// `an entity`, `a function`.
pub fn with_article(noun: &str) -> String {
    let vowel = noun.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']);
    format!("{} {noun}", if vowel { "an" } else { "a" })
}

/// `` `a`, `b` and 3 more ``.
pub fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const SHOWN: usize = 4;
    let mut names: Vec<String> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    if names.len() > SHOWN + 1 {
        let more = names.split_off(SHOWN).len();
        names.push(format!("{more} more"));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        only => only.unwrap_or_default(),
    }
}
