//! Signature help, inlay hints, and folding and selection ranges, in the protocol's terms.

use lsp_types::*;

use crate::ide::{self, FoldKind};
use crate::lsp::view::View;
use crate::syntax::Span;
use crate::workspace::FileId;

/// JSON readers limit how deep a value nests.
const MAX_SELECTION_DEPTH: usize = 48;

pub fn signature_help(view: &View, params: SignatureHelpParams) -> Option<SignatureHelp> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;
    let signature = ide::signature(&view.analysis.model, file, offset)?;

    let mut parameters = Vec::new();
    for label in signature.parameters {
        parameters.push(ParameterInformation { label: ParameterLabel::Simple(label), documentation: None });
    }
    let documentation =
        if signature.text.is_empty() { None } else { Some(Documentation::String(signature.text.to_owned())) };

    let information = SignatureInformation {
        label: signature.label,
        documentation,
        parameters: Some(parameters),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter: Some(signature.active as u32),
    })
}

pub fn inlay_hints(view: &View, params: InlayHintParams) -> Option<Vec<InlayHint>> {
    let file = view.file(&params.text_document.uri)?;

    let mut hints = Vec::new();
    for inlay in ide::inlays(&view.analysis.model, file, view.span(file, params.range)) {
        hints.push(InlayHint {
            position: view.position(file, inlay.offset),
            label: inlay.label.into(),
            kind: Some(if inlay.is_type { InlayHintKind::TYPE } else { InlayHintKind::PARAMETER }),
            text_edits: None,
            tooltip: None,
            padding_left: Some(inlay.is_type),
            padding_right: Some(!inlay.is_type),
            data: None,
        });
    }
    Some(hints)
}

pub fn folding_ranges(view: &View, params: FoldingRangeParams) -> Option<Vec<FoldingRange>> {
    let file = view.file(&params.text_document.uri)?;

    let mut folds = Vec::new();
    for (span, kind) in ide::folds(&view.analysis.model, file) {
        let Range { start, end } = view.range(file, span);
        let kind = match kind {
            FoldKind::Code => None,
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
            FoldKind::Remark => Some(FoldingRangeKind::Comment),
        };
        folds.push(FoldingRange {
            start_line: start.line,
            end_line: end.line,
            kind,
            ..FoldingRange::default()
        });
    }

    // A mapping file has no folds. An empty list would turn off the editor's own folds there.
    if folds.is_empty() { None } else { Some(folds) }
}

pub fn selection_ranges(view: &View, params: SelectionRangeParams) -> Option<Vec<SelectionRange>> {
    let file = view.file(&params.text_document.uri)?;
    Some(params.positions.iter().map(|&position| selection_range(view, file, position)).collect())
}

/// Returns the innermost range at a position, with the ranges around it as its chain of parents.
fn selection_range(view: &View, file: FileId, position: Position) -> SelectionRange {
    let offset = view.offset(file, position);
    let mut spans = ide::selections(&view.analysis.model, file, offset);
    if spans.len() > MAX_SELECTION_DEPTH {
        let kept_at_each_end = MAX_SELECTION_DEPTH / 2;
        spans.drain(kept_at_each_end..spans.len() - kept_at_each_end);
    }

    let outermost = spans.pop().unwrap_or(Span::empty(offset));
    let mut selection = SelectionRange { range: view.range(file, outermost), parent: None };
    for span in spans.into_iter().rev() {
        selection = SelectionRange { range: view.range(file, span), parent: Some(Box::new(selection)) };
    }
    selection
}
