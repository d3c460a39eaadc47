//! The symbols of a document and of the workspace, in the protocol's terms.

use lsp_types::*;

use crate::ide::{self, Symbol};
use crate::lsp::view::View;
use crate::model::Target;
use crate::workspace::FileId;

pub fn workspace_symbols(view: &View, params: WorkspaceSymbolParams) -> Option<Vec<SymbolInformation>> {
    let targets = ide::search(&view.analysis.model, &params.query);
    Some(targets.into_iter().filter_map(|target| workspace_symbol(view, target)).collect())
}

fn workspace_symbol(view: &View, target: Target) -> Option<SymbolInformation> {
    let model = &view.analysis.model;
    let (name, schema) = match target {
        Target::Attribute(id) => (model.qualified_name(id), Some(model.home(id.entity))),
        Target::Decl(decl) => (model.decl_name(decl).to_owned(), Some(model.home(decl))),
        _ => (model.name_of(target).to_owned(), None),
    };

    let location = view.location(model.location(target))?;
    let container = schema.map(|it| model.schema_name(it));
    Some(symbol_information(&name, ide::SymbolKind::of(model, target), location, container))
}

pub fn document_symbols(view: &View, params: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
    let uri = &params.text_document.uri;
    let file = view.file(uri)?;
    let symbols = ide::symbols(&view.analysis, file);
    if view.client.symbol_tree {
        let trees = symbols.into_iter().map(|it| symbol_tree(view, file, it)).collect();
        return Some(DocumentSymbolResponse::Nested(trees));
    }

    let mut list = Vec::new();
    visit_symbols(&symbols, None, &mut |symbol, container| {
        let location = Location { uri: uri.clone(), range: view.range(file, symbol.span) };
        list.push(symbol_information(&symbol.name, symbol.kind, location, container));
    });
    Some(DocumentSymbolResponse::Flat(list))
}

#[expect(deprecated, reason = "the struct cannot be built without its `deprecated` field")]
fn symbol_tree(view: &View, file: FileId, symbol: Symbol) -> DocumentSymbol {
    let children: Vec<DocumentSymbol> =
        symbol.children.into_iter().map(|it| symbol_tree(view, file, it)).collect();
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

/// Calls `visit` with each symbol and the name of its parent, and then with its children.
fn visit_symbols(symbols: &[Symbol], container: Option<&str>, visit: &mut dyn FnMut(&Symbol, Option<&str>)) {
    for symbol in symbols {
        visit(symbol, container);
        visit_symbols(&symbol.children, Some(&symbol.name), visit);
    }
}

#[expect(deprecated, reason = "the struct cannot be built without its `deprecated` field")]
fn symbol_information(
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
