//! Definitions, lenses and hover, in the protocol's terms.

use lsp_types::*;

use crate::ide::{self, Definition};
use crate::lsp::commands;
use crate::lsp::examples::requests;
use crate::lsp::view::View;
use crate::workspace::FileId;

pub fn definition(view: &View, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let place = params.text_document_position_params;
    if let Some(example) = view.examples.get(&place.text_document.uri) {
        return requests::definition(view, example, place.position);
    }

    let (file, offset) = view.cursor(&place)?;
    let found = ide::definition(&view.analysis, file, offset);
    if view.client.definition_links { as_links(view, file, &found) } else { as_locations(view, &found) }
}

pub fn implementation(view: &View, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;
    as_locations(view, &ide::implementation(&view.analysis, file, offset))
}

pub fn type_definition(view: &View, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;
    as_locations(view, &ide::hierarchy::type_definition(&view.analysis, file, offset))
}

fn as_locations(view: &View, found: &[Definition]) -> Option<GotoDefinitionResponse> {
    if found.is_empty() {
        return None;
    }
    Some(GotoDefinitionResponse::Array(found.iter().filter_map(|it| view.location(it.name)).collect()))
}

fn as_links(view: &View, origin_file: FileId, found: &[Definition]) -> Option<GotoDefinitionResponse> {
    if found.is_empty() {
        return None;
    }

    let mut links = Vec::new();
    for definition in found {
        let target_file = definition.name.file;
        let Some(target_uri) = view.uri(target_file) else { continue };
        links.push(LocationLink {
            origin_selection_range: Some(view.range(origin_file, definition.origin)),
            target_uri,
            target_range: view.range(target_file, definition.whole),
            target_selection_range: view.range(target_file, definition.name.span),
        });
    }
    Some(GotoDefinitionResponse::Link(links))
}

pub fn code_lenses(view: &View, params: CodeLensParams) -> Option<Vec<CodeLens>> {
    let file = view.file(&params.text_document.uri)?;
    let lenses = ide::lenses(&view.analysis, file);
    Some(lenses.into_iter().filter_map(|lens| code_lens(view, file, lens)).collect())
}

/// Converts a lens into one whose command shows the clause.
fn code_lens(view: &View, file: FileId, lens: ide::Lens) -> Option<CodeLens> {
    let clause = serde_json::to_value(view.location(lens.clause)?).ok()?;
    let command = Command::new(lens.title, commands::SHOW.to_owned(), Some(vec![clause]));
    Some(CodeLens { range: view.range(file, lens.span), command: Some(command), data: None })
}

pub fn hover(view: &View, params: HoverParams) -> Option<Hover> {
    let place = params.text_document_position_params;
    if let Some(example) = view.examples.get(&place.text_document.uri) {
        return requests::hover(view, example, place.position);
    }

    let (file, offset) = view.cursor(&place)?;
    let hover = ide::hover(&view.analysis, file, offset)?;
    Some(Hover {
        contents: HoverContents::Markup(view.markup(&hover.doc)),
        range: Some(view.range(file, hover.span)),
    })
}
