//! Quick fixes, in the protocol's terms.

use lsp_types::*;

use crate::ide::{self, QuickFix};
use crate::lsp::gate::{self, EditResult, Refusal};
use crate::lsp::view::View;
use crate::lsp::{commands, diagnostics};
use crate::workspace::FileId;
use crate::workspace::markup::Aliases;

pub fn code_actions(view: &View, params: CodeActionParams) -> Option<EditResult<CodeActionResponse>> {
    let file = view.file(&params.text_document.uri)?;
    // The empty kind includes all others.
    if let Some(kinds) = &params.context.only
        && !kinds.iter().any(|kind| matches!(kind.as_str(), "" | "quickfix"))
    {
        return None;
    }

    let span = view.span(file, params.range);
    let fixes = ide::quick_fixes(&view.analysis, file, span, &|| view.is_cancelled());
    Some(fixes.into_iter().map(|fix| code_action(view, file, fix)).collect())
}

/// Converts a fix. One that the gate refuses is still offered, with the reason. Only a stale file is an error.
fn code_action(view: &View, file: FileId, fix: QuickFix) -> EditResult<CodeActionOrCommand> {
    let mut action = CodeAction {
        title: fix.title,
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![diagnostics::convert(view, file, &fix.diagnostic)]),
        ..CodeAction::default()
    };

    match gate::workspace_edit(view, &fix.edits, Aliases::MustStay) {
        Ok(edit) => {
            action.edit = Some(edit);
            action.is_preferred = Some(fix.preferred);
        }
        Err(Refusal::Because(reason)) if view.client.disabled_actions => {
            action.disabled = Some(CodeActionDisabled { reason });
        }
        Err(Refusal::Because(reason)) => {
            let arguments = Some(vec![reason.into()]);
            action.command = Some(Command::new(action.title.clone(), commands::REFUSE.to_owned(), arguments));
        }
        Err(stale @ Refusal::Stale(_)) => return Err(stale),
    }
    Ok(CodeActionOrCommand::CodeAction(action))
}
