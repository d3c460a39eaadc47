//! Completion, in the protocol's terms.

use lsp_types::*;

use super::gate;
use super::view::View;
use crate::ide::{self, Completion, CompletionKind};

pub fn completion(view: &View, params: CompletionParams) -> Option<CompletionResponse> {
    let (file, offset) = view.cursor(&params.text_document_position)?;
    let mut found = ide::completions(&view.analysis, file, offset)?;
    found.items.retain(|item| view.abilities.snippets || item.kind != CompletionKind::Snippet);
    // Where the editor may count lines otherwise, it finds the word itself, and gets no edit elsewhere.
    let places = gate::places(view, file).ok();
    let range = places.as_ref().map(|_| view.range(file, found.span));
    found.items.retain(|item| places.is_some() || item.also.is_none());
    let item = |(rank, it): (usize, Completion)| {
        let text = it.text.unwrap_or_else(|| it.label.clone());
        let (text_edit, insert_text) = match range {
            Some(range) => (Some(TextEdit { range, new_text: text }.into()), None),
            None => (None, Some(text)),
        };
        CompletionItem {
            kind: Some(kind(it.kind)),
            detail: Some(it.detail).filter(|detail| !detail.is_empty()),
            documentation: it.documentation.map(Documentation::String),
            insert_text_format: (it.kind == CompletionKind::Snippet).then_some(InsertTextFormat::SNIPPET),
            sort_text: Some(format!("{rank:05}")),
            text_edit,
            insert_text,
            additional_text_edits: it
                .also
                .zip(places.as_ref())
                .map(|(edit, places)| vec![places.edit(&edit)]),
            label: it.label,
            ..CompletionItem::default()
        }
    };
    Some(CompletionResponse::List(CompletionList {
        is_incomplete: found.incomplete,
        items: found.items.into_iter().enumerate().map(item).collect(),
    }))
}

fn kind(kind: CompletionKind) -> CompletionItemKind {
    use ide::SymbolKind::*;
    match kind {
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Snippet => CompletionItemKind::SNIPPET,
        CompletionKind::Operator => CompletionItemKind::OPERATOR,
        CompletionKind::Symbol(Schema) => CompletionItemKind::MODULE,
        CompletionKind::Symbol(Entity) => CompletionItemKind::CLASS,
        CompletionKind::Symbol(Type) => CompletionItemKind::TYPE_PARAMETER,
        CompletionKind::Symbol(Select) => CompletionItemKind::INTERFACE,
        CompletionKind::Symbol(Enumeration) => CompletionItemKind::ENUM,
        CompletionKind::Symbol(Item) => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Symbol(Attribute) => CompletionItemKind::FIELD,
        CompletionKind::Symbol(Constant) => CompletionItemKind::CONSTANT,
        CompletionKind::Symbol(Algorithm) => CompletionItemKind::FUNCTION,
        CompletionKind::Symbol(Rule) => CompletionItemKind::REFERENCE,
        CompletionKind::Symbol(Variable) => CompletionItemKind::VARIABLE,
    }
}
