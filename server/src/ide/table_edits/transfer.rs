//! The edits that take an entity's clauses from one table to another.

use super::{Sheet, under};
use crate::ide::Edit;
use crate::mapping::{EntityMapping, Module};
use crate::syntax::Span;

/// `None` unless both have one format, and are laid out a clause a line.
pub fn transfer(from: &Module, entry: &EntityMapping, to: &Module) -> Option<[Edit; 2]> {
    let (source, target) = (Sheet::of(from), Sheet::of(to));
    let lead = source.lead(entry.span).filter(|_| source.xml == target.xml)?;
    let end = if source.xml { entry.span.end } else { source.line_end(entry.span.end).end };
    let text = Span { start: entry.span.start, end }.of(source.text).replace('\r', "");
    let (span, lines) = target.append(to, |own| {
        format!("\n{own}{}", text.replace(&format!("\n{}", under(lead)), &format!("\n{}", under(own))))
    })?;
    let start =
        source.text[..entry.span.start as usize - lead.len()].trim_end_matches(['\r', '\n']).len() as u32;
    Some([
        Edit { file: from.file, span: Span { start, end }, text: String::new() },
        Edit { file: to.file, span, text: lines.replace('\n', to.source.line_end()) },
    ])
}
