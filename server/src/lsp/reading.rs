//! Signature help, inlay hints, and folding and selection ranges, in the protocol's terms.

use lsp_types::*;

use super::view::View;
use crate::ide::{self, FoldKind};
use crate::syntax::Span;

pub fn signature_help(view: &View, params: SignatureHelpParams) -> Option<SignatureHelp> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;
    let signature = ide::signature(&view.analysis.model, file, offset)?;
    let parameter =
        |label: String| ParameterInformation { label: ParameterLabel::Simple(label), documentation: None };
    let information = SignatureInformation {
        label: signature.label,
        documentation: (!signature.text.is_empty()).then(|| Documentation::String(signature.text.to_owned())),
        parameters: Some(signature.parameters.into_iter().map(parameter).collect()),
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
    let hint = |inlay: ide::Inlay| InlayHint {
        position: view.range(file, Span::empty(inlay.offset)).start,
        label: inlay.label.into(),
        kind: Some(if inlay.is_type { InlayHintKind::TYPE } else { InlayHintKind::PARAMETER }),
        text_edits: None,
        tooltip: None,
        padding_left: Some(inlay.is_type),
        padding_right: Some(!inlay.is_type),
        data: None,
    };
    Some(
        ide::inlays(&view.analysis.model, file, view.span(file, params.range))
            .into_iter()
            .map(hint)
            .collect(),
    )
}

pub fn folding_ranges(view: &View, params: FoldingRangeParams) -> Option<Vec<FoldingRange>> {
    let file = view.file(&params.text_document.uri)?;
    let fold = |(span, kind)| {
        let Range { start, end } = view.range(file, span);
        let kind = match kind {
            FoldKind::Code => None,
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
            FoldKind::Remark => Some(FoldingRangeKind::Comment),
        };
        FoldingRange { start_line: start.line, end_line: end.line, kind, ..FoldingRange::default() }
    };
    // For a mapping file, the editor's own folds serve better than none.
    Some(ide::folds(&view.analysis.model, file).into_iter().map(fold).collect::<Vec<_>>())
        .filter(|folds| !folds.is_empty())
}

pub fn selection_ranges(view: &View, params: SelectionRangeParams) -> Option<Vec<SelectionRange>> {
    /// JSON readers limit how deep a value nests.
    const MAX_DEPTH: usize = 48;
    let file = view.file(&params.text_document.uri)?;
    let nested = |&position: &Position| {
        let offset = view.offset(file, position);
        let mut spans = ide::selections(&view.analysis.model, file, offset);
        spans.drain(
            spans.len().min(MAX_DEPTH / 2)
                ..spans.len().saturating_sub(MAX_DEPTH / 2).max(spans.len().min(MAX_DEPTH / 2)),
        );
        let outermost_first = spans.into_iter().rev().map(|span| view.range(file, span));
        let range = outermost_first.fold(None, |parent: Option<SelectionRange>, range| {
            Some(SelectionRange { range, parent: parent.map(Box::new) })
        });
        range.unwrap_or(SelectionRange { range: view.range(file, Span::empty(offset)), parent: None })
    };
    Some(params.positions.iter().map(nested).collect())
}
