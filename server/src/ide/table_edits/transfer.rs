//! The edits that move an entity's clauses from one table to another.

use super::{TableText, indent_under, table_edit};
use crate::ide::Edit;
use crate::mapping::{EntityMapping, Module};
use crate::syntax::Span;

/// Returns the edit that cuts an entry and the one that pastes it.
///
/// Returns `None` unless both tables have the same format, and start each clause on a line of its own.
pub fn transfer(from: &Module, entry: &EntityMapping, to: &Module) -> Option<[Edit; 2]> {
    let source = TableText::of(from);
    let target = TableText::of(to);
    if source.is_xml != target.is_xml {
        return None;
    }

    let old_lead = source.lead(entry.span)?;
    let end = if source.is_xml { entry.span.end } else { source.line_end(entry.span.end).end };
    let text = Span { start: entry.span.start, end }.of(source.text).replace('\r', "");

    let paste = target.append_entity(to, |new_lead| {
        let old_break = format!("\n{}", indent_under(old_lead));
        let new_break = format!("\n{}", indent_under(new_lead));
        format!("\n{new_lead}{}", text.replace(&old_break, &new_break))
    })?;

    let lines_above = &source.text[..entry.span.start as usize - old_lead.len()];
    let start = lines_above.trim_end_matches(['\r', '\n']).len() as u32;
    Some([Edit::delete(from.file, Span { start, end }), table_edit(to, paste)])
}
