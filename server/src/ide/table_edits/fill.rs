//! The edits that give a clause a new element and path. Its description, its rules and its comments stay.

use super::{Field, TableText, indent_under, indented, table_edit};
use crate::ide::Edit;
use crate::mapping::{Clause, Content, Module};
use crate::syntax::Span;
use crate::workspace::markup::Replacement;

/// The keys of a clause, in the order of STEPmod's DTD.
const KEY_ORDER: [&str; 8] =
    ["aimelt", "source", "rules", "express_ref", "refpath", "refpath_extend", "alt_map", "aa"];

/// Returns the edits in the order of their places, or `None` if a YAML clause has several keys on one line.
pub fn fill(module: &Module, clause: &Clause, content: &Content) -> Option<Vec<Edit>> {
    fill_other_keys(module, clause, content, "")
}

/// Does the same as [`fill`], but leaves alone the key that the user is typing in.
pub fn fill_other_keys(
    module: &Module,
    clause: &Clause,
    content: &Content,
    typed_key: &str,
) -> Option<Vec<Edit>> {
    let table = TableText::of(module);
    let indent = key_indent(table, clause)?;

    let mut replacements = Vec::new();
    let mut appended = String::new();
    for Field { key, lines } in table.fields(content) {
        if key == typed_key {
            continue;
        }
        let existing = place_of_key(table, clause, key);

        let Some(lines) = lines else {
            // The path of an entity holds its constraints, which no suggestion replaces.
            let must_stay = key == "refpath" && content.path.is_empty();
            if !must_stay && let Some(span) = existing {
                replacements
                    .push(Replacement { span: with_line_break_before(table, span), text: String::new() });
            }
            continue;
        };

        let lines = indented(&lines, &indent);
        if let Some(span) = existing {
            if span.of(table.text) != lines {
                replacements.push(Replacement { span, text: lines });
            }
        } else if let Some(next) = first_later_key(table, clause, key) {
            replacements
                .push(Replacement { span: Span::empty(next.start), text: format!("{lines}\n{indent}") });
        } else {
            appended += &format!("\n{indent}{lines}");
        }
    }

    if !appended.is_empty() {
        replacements.push(append_to_clause(table, clause, appended));
    }
    replacements.sort_by_key(|it| it.span);
    Some(replacements.into_iter().map(|it| table_edit(module, it)).collect())
}

/// Returns the indent for the keys of a clause, or `None` if a YAML clause is not laid out with a key on each line.
fn key_indent(table: TableText, clause: &Clause) -> Option<String> {
    let last_key = clause.places.last().map(|(_, span)| indent_under(table.line_before(span.start)));
    let indent = last_key.filter(|before| before.trim().is_empty());

    if table.is_xml {
        return indent.or_else(|| Some(format!("{}  ", table.lead(clause.span).unwrap_or_default())));
    }
    let is_flow_style = clause.span.of(table.text).starts_with('{');
    if is_flow_style { None } else { indent }
}

/// Returns the place of a key with its value.
fn place_of_key(table: TableText, clause: &Clause, key: &str) -> Option<Span> {
    let &(_, span) = clause.places.iter().find(|(name, _)| name == key)?;
    if table.is_xml {
        return Some(span);
    }

    // The rest of the line belongs to it, up to a comment. That may be a colon, a quote or the header of a block.
    let rest = Span { start: span.end, end: table.line_end(span.end).end }.of(table.text);
    let tail = rest.split(" #").next().unwrap_or_default().trim_end();
    Some(Span { end: span.end + tail.len() as u32, ..span })
}

/// Returns the first place of those keys that must come after `key`.
fn first_later_key(table: TableText, clause: &Clause, key: &str) -> Option<Span> {
    let later_keys = KEY_ORDER.into_iter().skip_while(|&it| it != key);
    later_keys.filter_map(|later| place_of_key(table, clause, later)).min()
}

fn append_to_clause(table: TableText, clause: &Clause, text: String) -> Replacement {
    if table.is_xml {
        table.append_child(clause.span, &text)
    } else {
        Replacement { span: table.line_end(clause.span.end), text }
    }
}

/// Widens a span to the line break before it, if it starts its line.
fn with_line_break_before(table: TableText, span: Span) -> Span {
    let before = table.text[..span.start as usize].trim_end_matches([' ', '\t']);
    let Some(above) = before.strip_suffix('\n') else { return span };
    Span { start: above.strip_suffix('\r').unwrap_or(above).len() as u32, ..span }
}
