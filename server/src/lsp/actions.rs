//! Quick fixes, in the protocol's terms.

use lsp_types::*;

use super::diagnostics;
use super::view::View;
use crate::ide::{self, QuickFix};

pub fn code_actions(view: &View, params: CodeActionParams) -> Option<CodeActionResponse> {
    let wanted =
        |kinds: &Vec<CodeActionKind>| kinds.iter().any(|kind| matches!(kind.as_str(), "" | "quickfix"));
    let file =
        view.file(&params.text_document.uri).filter(|_| params.context.only.as_ref().is_none_or(wanted))?;
    let action = |fix: QuickFix| {
        let edit = TextEdit { range: view.range(file, fix.edit.span), new_text: fix.edit.text };
        CodeActionOrCommand::CodeAction(CodeAction {
            title: fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostics::convert(view, file, &fix.mends)]),
            edit: Some(WorkspaceEdit::new([(params.text_document.uri.clone(), vec![edit])].into())),
            is_preferred: Some(fix.preferred),
            ..CodeAction::default()
        })
    };
    Some(
        ide::quick_fixes(&view.analysis, file, view.span(file, params.range))
            .into_iter()
            .map(action)
            .collect(),
    )
}
