//! Quick fixes, in the protocol's terms.

use lsp_types::*;

use super::diagnostics;
use super::gate::{self, Refusal};
use super::view::View;
use crate::ide::{self, QuickFix};

/// Fails with its argument for the message: how a client without disabled actions learns why a fix is refused.
pub const REFUSE: &str = "express.refuse";

pub fn code_actions(view: &View, params: CodeActionParams) -> Option<Result<CodeActionResponse, Refusal>> {
    let wanted =
        |kinds: &Vec<CodeActionKind>| kinds.iter().any(|kind| matches!(kind.as_str(), "" | "quickfix"));
    let file =
        view.file(&params.text_document.uri).filter(|_| params.context.only.as_ref().is_none_or(wanted))?;
    let action = |fix: QuickFix| {
        let action = CodeAction {
            title: fix.title,
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![diagnostics::convert(view, file, &fix.mends)]),
            ..CodeAction::default()
        };
        Ok(CodeActionOrCommand::CodeAction(match gate::workspace_edit(view, &fix.edits) {
            Ok(edit) => CodeAction { edit: Some(edit), is_preferred: Some(fix.preferred), ..action },
            Err(Refusal::Because(reason)) => refused(view, action, reason),
            Err(stale) => return Err(stale),
        }))
    };
    Some(
        ide::quick_fixes(&view.analysis, file, view.span(file, params.range), &|| view.is_cancelled())
            .into_iter()
            .map(action)
            .collect(),
    )
}

fn refused(view: &View, action: CodeAction, reason: String) -> CodeAction {
    if view.abilities.disabled_actions {
        return CodeAction { disabled: Some(CodeActionDisabled { reason }), ..action };
    }
    let command = Command::new(action.title.clone(), REFUSE.to_owned(), Some(vec![reason.into()]));
    CodeAction { command: Some(command), ..action }
}
