//! References, rename and formatting, in the protocol's terms.

use lsp_types::*;

use super::gate::{self, Refusal};
use super::view::View;
use crate::ide::{self, Edit};
use crate::syntax::{Span, format};
use crate::workspace::FileId;
use crate::workspace::markup::Aliases;

pub fn references(view: &View, params: ReferenceParams) -> Option<Vec<Location>> {
    let (file, offset) = view.cursor(&params.text_document_position)?;
    let found = ide::references(&view.analysis, file, offset, &|| view.is_cancelled()).into_iter();
    Some(
        found
            .filter(|it| params.context.include_declaration || !it.declares)
            .filter_map(|it| view.location(it.place))
            .collect(),
    )
}

pub fn highlights(view: &View, params: DocumentHighlightParams) -> Option<Vec<DocumentHighlight>> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;
    let kind = |declares: bool| {
        Some(if declares { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ })
    };
    let found = ide::references_in_file(&view.analysis, file, offset).into_iter();
    Some(
        found
            .map(|it| DocumentHighlight { range: view.range(file, it.place.span), kind: kind(it.declares) })
            .collect(),
    )
}

pub fn prepare_rename(
    view: &View,
    params: TextDocumentPositionParams,
) -> Option<Result<PrepareRenameResponse, String>> {
    let (file, offset) = view.cursor(&params)?;
    Some(
        ide::prepare_rename(&view.analysis, file, offset)
            .map(|span| PrepareRenameResponse::Range(view.range(file, span))),
    )
}

pub fn rename(view: &View, params: RenameParams) -> Option<Result<WorkspaceEdit, Refusal>> {
    let (file, offset) = view.cursor(&params.text_document_position)?;
    let edits = ide::rename(&view.analysis, file, offset, params.new_name.trim(), &|| view.is_cancelled());
    Some(
        edits
            .map_err(Refusal::Because)
            .and_then(|edits| gate::workspace_edit_with(view, &edits, Aliases::MayFollow)),
    )
}

pub fn format_document(
    view: &View,
    params: DocumentFormattingParams,
) -> Option<Result<Vec<TextEdit>, Refusal>> {
    formatted(view, view.file(&params.text_document.uri)?, Span { start: 0, end: u32::MAX })
}

pub fn format_range(
    view: &View,
    params: DocumentRangeFormattingParams,
) -> Option<Result<Vec<TextEdit>, Refusal>> {
    let file = view.file(&params.text_document.uri)?;
    formatted(view, file, view.span(file, params.range))
}

fn formatted(view: &View, id: FileId, range: Span) -> Option<Result<Vec<TextEdit>, Refusal>> {
    let entry = &view.analysis.model.snapshot[id];
    let file = Some(&entry.file).filter(|file| entry.origin.is_own() && !file.parsed.pieces.is_empty())?;
    let edits = format(&file.text, &file.parsed, file.line_end(), range).into_iter();
    let edits: Vec<Edit> = edits.map(|(span, text)| Edit { file: id, span, text }).collect();
    Some(gate::text_edits(view, &edits, Aliases::MustStay))
}
