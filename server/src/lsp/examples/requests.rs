//! Definition, references and hover in an exchange file, in the protocol's terms.

use std::sync::LazyLock;

use lsp_types::{GotoDefinitionResponse, Hover, HoverContents, Location, Position};
use rayon::ThreadPool;

use super::Example;
use crate::ide::instances;
use crate::lsp::view::View;
use crate::syntax::Span;
use crate::threads;

/// Reading all instances takes a whole pool. With one of their own, requests neither hold up the analysis of a
/// schema nor wait for a validation.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| threads::background_pool().ok());

pub fn definition(view: &View, example: &Example, position: Position) -> Option<GotoDefinitionResponse> {
    let file = example.file();
    let offset = example.offset(position, view.client.unit);

    if let Some(mention) = instances::mention_at(file, offset) {
        let instance = file.instances.iter().find(|instance| instance.number == mention.number)?;
        return Some(GotoDefinitionResponse::Array(vec![location(view, example, instance.name)]));
    }

    let schema = example.schema(&view.analysis)?;
    let entity =
        POOL.as_ref()?.install(|| instances::entity_definition(&view.analysis, schema, file, offset))?;
    Some(GotoDefinitionResponse::Array(vec![view.location(entity)?]))
}

pub fn references(
    view: &View,
    example: &Example,
    position: Position,
    include_declaration: bool,
) -> Option<Vec<Location>> {
    let file = example.file();
    let asked = instances::mention_at(file, example.offset(position, view.client.unit))?;

    let mut mentions = instances::mentions_of(file, asked.number);
    if !include_declaration {
        mentions.retain(|mention| !mention.declares);
    }
    Some(mentions.iter().map(|mention| location(view, example, mention.span)).collect())
}

pub fn hover(view: &View, example: &Example, position: Position) -> Option<Hover> {
    let schema = example.schema(&view.analysis)?;
    let offset = example.offset(position, view.client.unit);

    let hover = POOL.as_ref()?.install(|| {
        instances::hover(&view.analysis, schema, example.file(), offset, &|| view.is_cancelled())
    })?;
    Some(Hover {
        contents: HoverContents::Markup(view.markup(&hover.doc)),
        range: Some(example.range(hover.span, view.client.unit)),
    })
}

fn location(view: &View, example: &Example, span: Span) -> Location {
    Location { uri: example.uri.clone(), range: example.range(span, view.client.unit) }
}
