//! Completion, in the protocol's terms.

use lsp_types::*;

use crate::ide::{self, Completion, CompletionKind};
use crate::lsp::commands::modules;
use crate::lsp::gate::EditableFile;
use crate::lsp::view::View;
use crate::workspace::FileId;

pub fn completion(view: &View, params: CompletionParams) -> Option<CompletionResponse> {
    let (file, offset) = view.cursor(&params.text_document_position)?;
    let source = view.analysis.model.file(file);
    let is_triggered_by_character =
        params.context.is_some_and(|it| it.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER);
    if is_triggered_by_character && !ide::is_trigger_position(source, offset) {
        return None;
    }

    let mut found = ide::completions(&view.analysis, file, offset, &|| view.is_cancelled())?;
    if !view.client.snippets {
        found.items.retain(|item| item.kind != CompletionKind::Snippet);
    }
    let editable = EditableFile::check(view, file).ok();
    if editable.is_none() {
        found.items.retain(|item| item.additional_edits.is_empty());
    }

    let converter = ItemConverter {
        view,
        file,
        editable,
        replaced: view.range(file, found.span),
        text_before_cursor: &source.text[..offset as usize],
    };
    let items =
        found.items.into_iter().enumerate().map(|(rank, item)| converter.convert(item, rank)).collect();
    Some(CompletionResponse::List(CompletionList { is_incomplete: found.incomplete, items }))
}

/// What all items of one completion have in common.
struct ItemConverter<'a> {
    view: &'a View,
    file: FileId,
    /// This is `None` if the editor may count lines differently. It then gets no range, and finds the word itself.
    editable: Option<EditableFile<'a>>,
    /// The range that an item replaces.
    replaced: Range,
    text_before_cursor: &'a str,
}

impl ItemConverter<'_> {
    fn convert(&self, completion: Completion, rank: usize) -> CompletionItem {
        let is_clause_snippet = completion.kind == CompletionKind::Clause && self.view.client.snippets;
        let is_snippet = is_clause_snippet || completion.kind == CompletionKind::Snippet;
        let new_text = match completion.text {
            Some(text) if is_clause_snippet => to_snippet(&text, self.text_before_cursor),
            Some(text) => text,
            None => completion.label.clone(),
        };

        let mut item = CompletionItem {
            label: completion.label,
            kind: Some(item_kind(completion.kind)),
            detail: Some(completion.detail).filter(|detail| !detail.is_empty()),
            documentation: completion.documentation.map(Documentation::String),
            insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
            sort_text: Some(format!("{rank:05}")),
            ..CompletionItem::default()
        };

        if let Some(editable) = &self.editable {
            item.text_edit = Some(TextEdit { range: self.replaced, new_text }.into());
            if !completion.additional_edits.is_empty() {
                item.additional_text_edits =
                    Some(completion.additional_edits.iter().map(|it| editable.text_edit(it)).collect());
            }
        } else {
            item.insert_text = Some(new_text);
        }

        if !completion.needs.is_empty() {
            item.command = modules::extend_mim_command(self.view, self.file, &completion.needs);
        }
        item
    }
}

/// Turns plain text into a snippet, since Neovim takes several lines only from a snippet.
///
/// Editors indent a snippet's lines like the cursor's line, so that indentation is taken out.
fn to_snippet(text: &str, text_before_cursor: &str) -> String {
    let line = text_before_cursor.rsplit('\n').next().unwrap_or_default();
    let indentation = &line[..line.len() - line.trim_start().len()];

    let unindented = text.replace("\r\n", "\n").replace(&format!("\n{indentation}"), "\n");
    unindented.replace('\\', "\\\\").replace('$', "\\$")
}

fn item_kind(kind: CompletionKind) -> CompletionItemKind {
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
