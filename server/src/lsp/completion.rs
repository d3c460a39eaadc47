//! Completion, in the protocol's terms.

use lsp_types::*;

use super::view::View;
use super::{gate, modules};
use crate::ide::{self, Completion, CompletionKind};

pub fn completion(view: &View, params: CompletionParams) -> Option<CompletionResponse> {
    let (file, offset) = view.cursor(&params.text_document_position)?;
    let source = view.analysis.model.file(file);
    let is_triggered =
        params.context.is_some_and(|it| it.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER);
    if is_triggered && !ide::opens_by_itself(source, offset) {
        return None;
    }
    let mut found = ide::completions(&view.analysis, file, offset, &|| view.is_cancelled())?;
    // Where the editor may count lines otherwise, it finds the word itself, and gets no edit elsewhere.
    let places = gate::places(view, file).ok();
    found.items.retain(|item| view.abilities.snippets || item.kind != CompletionKind::Snippet);
    found.items.retain(|item| places.is_some() || item.also.is_empty());
    let range = places.as_ref().map(|_| view.range(file, found.span));
    let item = |(rank, it): (usize, Completion)| {
        let is_snippet = it.kind == CompletionKind::Snippet
            || (it.kind == CompletionKind::Clause && view.abilities.snippets);
        let text = match it.text {
            Some(text) if is_snippet && it.kind == CompletionKind::Clause => {
                as_snippet(&text, &source.text[..offset as usize])
            }
            text => text.unwrap_or_else(|| it.label.clone()),
        };
        let (text_edit, insert_text) = match range {
            Some(range) => (Some(TextEdit { range, new_text: text }.into()), None),
            None => (None, Some(text)),
        };
        let also = places.iter().flat_map(|places| it.also.iter().map(|edit| places.edit(edit)));
        CompletionItem {
            kind: Some(kind(it.kind)),
            detail: Some(it.detail).filter(|detail| !detail.is_empty()),
            documentation: it.documentation.map(Documentation::String),
            insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
            sort_text: Some(format!("{rank:05}")),
            text_edit,
            insert_text,
            additional_text_edits: Some(also.collect()).filter(|_| !it.also.is_empty()),
            command: (!it.needs.is_empty()).then(|| modules::extension(view, file, &it.needs)).flatten(),
            label: it.label,
            ..CompletionItem::default()
        }
    };
    Some(CompletionResponse::List(CompletionList {
        is_incomplete: found.incomplete,
        items: found.items.into_iter().enumerate().map(item).collect(),
    }))
}

/// Neovim takes several lines only from a snippet, and editors indent those by the cursor's line.
fn as_snippet(text: &str, before: &str) -> String {
    let line = before.rsplit('\n').next().unwrap_or_default();
    let margin = format!("\n{}", &line[..line.len() - line.trim_start().len()]);
    text.replace("\r\n", "\n").replace(&margin, "\n").replace('\\', "\\\\").replace('$', "\\$")
}

fn kind(kind: CompletionKind) -> CompletionItemKind {
    use ide::SymbolKind::*;
    match kind {
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Snippet => CompletionItemKind::SNIPPET,
        CompletionKind::Clause => CompletionItemKind::VALUE,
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
