//! Definitions, lenses, hover and symbols, in the protocol's terms.

use lsp_types::*;

use super::view::View;
use crate::ide::{self, Definition, Symbol};
use crate::model::Target;
use crate::workspace::FileId;

pub fn definition(view: &View, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;
    destinations(view, file, ide::definition(&view.analysis, file, offset), view.abilities.definition_links)
}

pub fn implementation(view: &View, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;
    destinations(view, file, ide::implementation(&view.analysis, file, offset), false)
}

pub fn type_definition(view: &View, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;
    destinations(view, file, ide::hierarchy::type_definition(&view.analysis, file, offset), false)
}

pub fn workspace_symbols(view: &View, params: WorkspaceSymbolParams) -> Option<Vec<SymbolInformation>> {
    let model = &view.analysis.model;
    let symbol = |target: Target| {
        let (name, container) = match target {
            Target::Attribute(id) => (model.qualified_name(id), Some(model.home(id.entity))),
            Target::Decl(decl) => (model.decl_name(decl).to_owned(), Some(model.home(decl))),
            _ => (model.name_of(target).to_owned(), None),
        };
        let location = view.location(model.location(target))?;
        Some(information(
            &name,
            ide::SymbolKind::of(model, target),
            location,
            container.map(|it| model.schema_name(it)),
        ))
    };
    Some(ide::search(model, &params.query).into_iter().filter_map(symbol).collect())
}

/// Takes a location, and has the client show it.
pub const SHOW: &str = "express.show";

pub fn code_lenses(view: &View, params: CodeLensParams) -> Option<Vec<CodeLens>> {
    let file = view.file(&params.text_document.uri)?;
    let lens = |lens: ide::Lens| {
        let arguments = Some(vec![serde_json::to_value(view.location(lens.clause)?).ok()?]);
        let command = Command { title: lens.title, command: SHOW.to_owned(), arguments };
        Some(CodeLens { range: view.range(file, lens.span), command: Some(command), data: None })
    };
    Some(ide::lenses(&view.analysis, file).into_iter().filter_map(lens).collect())
}

fn destinations(
    view: &View,
    file: FileId,
    found: Vec<Definition>,
    links: bool,
) -> Option<GotoDefinitionResponse> {
    let link = |it: &Definition| {
        Some(LocationLink {
            origin_selection_range: Some(view.range(file, it.origin)),
            target_uri: view.uri(it.name.file)?,
            target_range: view.range(it.name.file, it.whole),
            target_selection_range: view.range(it.name.file, it.name.span),
        })
    };
    (!found.is_empty()).then(|| match links {
        true => GotoDefinitionResponse::Link(found.iter().filter_map(link).collect()),
        false => {
            GotoDefinitionResponse::Array(found.iter().filter_map(|it| view.location(it.name)).collect())
        }
    })
}

pub fn hover(view: &View, params: HoverParams) -> Option<Hover> {
    let (file, offset) = view.cursor(&params.text_document_position_params)?;
    let hover = ide::hover(&view.analysis, file, offset)?;
    Some(Hover {
        contents: HoverContents::Markup(view.markup(&hover.doc)),
        range: Some(view.range(file, hover.span)),
    })
}

pub fn document_symbols(view: &View, params: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
    let file = view.file(&params.text_document.uri)?;
    let symbols = ide::symbols(&view.analysis, file);
    if view.abilities.symbol_tree {
        return Some(DocumentSymbolResponse::Nested(
            symbols.into_iter().map(|it| nested(view, file, it)).collect(),
        ));
    }
    let mut list = Vec::new();
    flatten(&symbols, None, &mut |symbol, container| {
        let location =
            Location { uri: params.text_document.uri.clone(), range: view.range(file, symbol.span) };
        list.push(information(&symbol.name, symbol.kind, location, container));
    });
    Some(DocumentSymbolResponse::Flat(list))
}

#[expect(deprecated, reason = "the struct cannot be built without its `deprecated` field")]
fn nested(view: &View, file: FileId, symbol: Symbol) -> DocumentSymbol {
    let children: Vec<DocumentSymbol> =
        symbol.children.into_iter().map(|it| nested(view, file, it)).collect();
    DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail).filter(|detail| !detail.is_empty()),
        kind: symbol_kind(symbol.kind),
        tags: None,
        deprecated: None,
        range: view.range(file, symbol.span),
        selection_range: view.range(file, symbol.name_span),
        children: Some(children).filter(|children| !children.is_empty()),
    }
}

fn flatten(symbols: &[Symbol], container: Option<&str>, add: &mut dyn FnMut(&Symbol, Option<&str>)) {
    for symbol in symbols {
        add(symbol, container);
        flatten(&symbol.children, Some(&symbol.name), add);
    }
}

#[expect(deprecated, reason = "the struct cannot be built without its `deprecated` field")]
fn information(
    name: &str,
    kind: ide::SymbolKind,
    location: Location,
    container: Option<&str>,
) -> SymbolInformation {
    let container_name = container.map(str::to_owned);
    SymbolInformation {
        name: name.to_owned(),
        kind: symbol_kind(kind),
        tags: None,
        deprecated: None,
        location,
        container_name,
    }
}

pub fn symbol_kind(kind: ide::SymbolKind) -> SymbolKind {
    match kind {
        ide::SymbolKind::Schema => SymbolKind::MODULE,
        ide::SymbolKind::Entity => SymbolKind::CLASS,
        ide::SymbolKind::Type => SymbolKind::TYPE_PARAMETER,
        ide::SymbolKind::Select => SymbolKind::INTERFACE,
        ide::SymbolKind::Enumeration => SymbolKind::ENUM,
        ide::SymbolKind::Item => SymbolKind::ENUM_MEMBER,
        ide::SymbolKind::Attribute => SymbolKind::FIELD,
        ide::SymbolKind::Constant => SymbolKind::CONSTANT,
        ide::SymbolKind::Algorithm => SymbolKind::FUNCTION,
        ide::SymbolKind::Rule => SymbolKind::BOOLEAN,
        ide::SymbolKind::Variable => SymbolKind::VARIABLE,
    }
}
