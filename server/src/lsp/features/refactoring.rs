//! References, rename and formatting, in the protocol's terms.

use lsp_types::*;

use crate::ide::{self, Edit};
use crate::lsp::examples::requests;
use crate::lsp::gate::{self, EditResult, Refusal};
use crate::lsp::view::{View, WHOLE_FILE};
use crate::syntax::{Span, format};
use crate::workspace::FileId;
use crate::workspace::markup::Aliases;

pub fn references(view: &View, params: ReferenceParams) -> Option<Vec<Location>> {
    let place = params.text_document_position;
    if let Some(example) = view.examples.get(&place.text_document.uri) {
        return requests::references(view, example, place.position, params.context.include_declaration);
    }

    let (file, offset) = view.cursor(&place)?;
    let mut found = ide::references(&view.analysis, file, offset, &|| view.is_cancelled());
    if !params.context.include_declaration {
        found.retain(|it| !it.declares);
    }
    Some(found.iter().filter_map(|it| view.location(it.place)).collect())
}

pub fn highlights(view: &View, params: DocumentHighlightParams) -> Option<Vec<DocumentHighlight>> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;

    let mut highlights = Vec::new();
    for occurrence in ide::references_in_file(&view.analysis, file, offset) {
        let kind =
            if occurrence.declares { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        highlights
            .push(DocumentHighlight { range: view.range(file, occurrence.place.span), kind: Some(kind) });
    }
    Some(highlights)
}

pub fn prepare_rename(
    view: &View,
    params: TextDocumentPositionParams,
) -> Option<Result<PrepareRenameResponse, String>> {
    let (file, offset) = view.cursor(&params)?;
    let name_span = ide::prepare_rename(&view.analysis, file, offset);
    Some(name_span.map(|span| PrepareRenameResponse::Range(view.range(file, span))))
}

pub fn rename(view: &View, params: RenameParams) -> Option<EditResult<WorkspaceEdit>> {
    let (file, offset) = view.cursor(&params.text_document_position)?;
    match ide::rename(&view.analysis, file, offset, params.new_name.trim(), &|| view.is_cancelled()) {
        Ok(edits) => Some(gate::workspace_edit(view, &edits, Aliases::MayFollow)),
        Err(reason) => Some(Err(Refusal::Because(reason))),
    }
}

pub fn format_document(view: &View, params: DocumentFormattingParams) -> Option<EditResult<Vec<TextEdit>>> {
    let file = view.file(&params.text_document.uri)?;
    format_span(view, file, WHOLE_FILE)
}

pub fn format_range(view: &View, params: DocumentRangeFormattingParams) -> Option<EditResult<Vec<TextEdit>>> {
    let file = view.file(&params.text_document.uri)?;
    format_span(view, file, view.span(file, params.range))
}

/// Returns `None` for a file that is in a library or holds no EXPRESS.
fn format_span(view: &View, file: FileId, within: Span) -> Option<EditResult<Vec<TextEdit>>> {
    let entry = &view.analysis.model.snapshot[file];
    let source = &entry.file;
    if !entry.origin.is_own() || source.parsed.pieces.is_empty() {
        return None;
    }

    let replacements = format(&source.text, &source.parsed, source.line_end(), within);
    let edits: Vec<Edit> = replacements.into_iter().map(|(span, text)| Edit { file, span, text }).collect();
    Some(gate::text_edits(view, &edits, Aliases::MustStay))
}
