//! The edits that insert text into a schema, with the layout of the text around it.

use super::Edit;
use crate::model::{Model, PieceId};
use crate::syntax::Span;
use crate::syntax::ast::Name;

/// An item of an import list or a select list.
pub struct ListItem {
    pub name: Name,
    /// The offset in the piece where the item ends, which is after its alias if it has one.
    pub end: u32,
}

/// Adds a name to a list that is not empty: in its place if the list is sorted, and otherwise at the end.
pub fn into_list(model: &Model, piece: PieceId, items: &[ListItem], name: &str) -> Edit {
    let file = model.file_of(piece);
    let source = model.file(file);
    let in_file = |offset: u32| model.locate(piece, Span::empty(offset)).span;

    let last = &items[items.len() - 1];
    let separator = match item_indent(&source.text, in_file(last.name.span.start).start) {
        Some(indent) => format!(",{}{indent}", source.line_end()),
        None => ", ".to_owned(),
    };

    let lower_case = name.to_ascii_lowercase();
    if items.is_sorted_by_key(|item| item.name.sym.as_str())
        && let Some(next) = items.iter().find(|item| item.name.sym.as_str() > lower_case.as_str())
    {
        return Edit { file, span: in_file(next.name.span.start), text: format!("{name}{separator}") };
    }
    Edit { file, span: in_file(last.end), text: format!("{separator}{name}") }
}

/// Returns the indent that puts a new item under the item at `start`, if that one starts a line or follows a `(`
/// that does.
fn item_indent(text: &str, start: u32) -> Option<String> {
    if text[..start as usize].ends_with('(') {
        indent_before(text, start - 1).map(|indent| format!("{indent} "))
    } else {
        indent_before(text, start).map(str::to_owned)
    }
}

/// Returns the white space before `offset` on its line, if nothing else stands there.
fn indent_before(text: &str, offset: u32) -> Option<&str> {
    let before = &text[..offset as usize];
    let rest = before.trim_end_matches([' ', '\t']);
    rest.ends_with(['\n', '\r']).then(|| &before[rest.len()..])
}

/// Inserts lines after a piece and its tail remark, with the indent of the piece.
pub fn after_piece(model: &Model, piece: PieceId, lines: &str) -> Edit {
    let file = model.file_of(piece);
    let source = model.file(file);
    let span = model.placed(piece).span;
    let indent = indent_before(&source.text, span.start).unwrap_or_default();

    let rest_of_line = source.text[span.end as usize..].split(['\n', '\r']).next().unwrap_or_default();
    if rest_of_line.trim().is_empty() || rest_of_line.trim_start().starts_with("--") {
        let text = on_new_lines(lines, indent, source.line_end());
        return Edit { file, span: Span::empty(span.end + rest_of_line.len() as u32), text };
    }

    // The code that follows the piece on its line moves below the new lines.
    let text = on_new_lines(lines.trim_start(), indent, source.line_end()) + source.line_end();
    Edit { file, span: Span::empty(span.end), text }
}

/// Puts a line break before each line, and the indent before each that is not empty.
fn on_new_lines(lines: &str, indent: &str, line_end: &str) -> String {
    let mut text = String::new();
    for line in lines.split('\n') {
        text.push_str(line_end);
        if !line.is_empty() {
            text.push_str(indent);
            text.push_str(line);
        }
    }
    text
}
