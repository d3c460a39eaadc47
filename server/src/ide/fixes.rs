//! Quick fixes.

use super::{Edit, add_import, skeleton};
use crate::check::{Analysis, Diagnostic, Fix};
use crate::syntax::Span;
use crate::workspace::FileId;

pub struct QuickFix {
    pub title: String,
    pub edit: Edit,
    pub mends: Diagnostic,
    /// Whether it is the likeliest for its diagnostic.
    pub preferred: bool,
}

/// Those of the diagnostics that touch `range`.
pub fn quick_fixes(analysis: &Analysis, file: FileId, range: Span) -> Vec<QuickFix> {
    let model = &analysis.model;
    let mut fixes = Vec::new();
    for diagnostic in analysis.diagnostics(file, &|| false).unwrap_or_default() {
        if diagnostic.span.start > range.end || diagnostic.span.end < range.start {
            continue;
        }
        let offers = diagnostic.fixes.iter().filter_map(|fix| match fix.clone() {
            Fix::Replace { title, span, text } => Some((title, Edit { file, span, text })),
            Fix::Skeleton(table, subject, target) => {
                let to = target.map(|it| format!(" for `{}`", model.decl_name(it))).unwrap_or_default();
                let title = format!(
                    "Add an empty clause{to} to `{}`",
                    model.file(table).path.file_name()?.to_string_lossy()
                );
                Some((
                    title,
                    skeleton::edit(model, &analysis.mappings.module(model, table)?, subject, target)?,
                ))
            }
            Fix::Import(decl) => {
                let title = format!(
                    "Import `{}` from `{}`",
                    model.decl_name(decl),
                    model.schema_name(model.home(decl))
                );
                Some((title, add_import::edit(model, model.schema_near(file, diagnostic.span.start)?, decl)))
            }
        });
        let fix = |(index, (title, edit))| QuickFix {
            title,
            edit,
            mends: diagnostic.clone(),
            preferred: index == 0,
        };
        fixes.extend(offers.enumerate().map(fix));
    }
    fixes
}
