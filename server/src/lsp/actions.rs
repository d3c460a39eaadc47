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
        let edit = view.workspace_edit(vec![fix.edit]);
        CodeActionOrCommand::CodeAction(CodeAction {
            title: fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostics::convert(view, file, &fix.mends)]),
            edit: Some(edit),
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
