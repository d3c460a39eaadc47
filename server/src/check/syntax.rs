//! The parser's errors, as diagnostics.

use super::{Analysis, Code, Diagnostic, Fix};
use crate::syntax::{Span, SyntaxError, SyntaxErrorKind};
use crate::workspace::{File, FileId};

pub fn check(analysis: &Analysis, file: FileId) -> Vec<Diagnostic> {
    let file = analysis.model.file(file);
    file.parsed.errors().map(|error| to_diagnostic(file, error)).collect()
}

fn to_diagnostic(file: &File, error: SyntaxError) -> Diagnostic {
    let code = match error.kind {
        SyntaxErrorKind::Grammar => Code::Syntax,
        SyntaxErrorKind::StrayCharacter => Code::StrayCharacter,
        SyntaxErrorKind::ReservedWord => Code::ReservedWord,
        SyntaxErrorKind::Order => Code::Order,
        SyntaxErrorKind::TooDeep => Code::TooDeep,
    };
    let fix = error.fix.map(|(span, text)| to_fix(file, span, text));
    Diagnostic::new(code, error.span, error.message).with_fixes(fix)
}

fn to_fix(file: &File, span: Span, text: String) -> Fix {
    let shown = text.trim();
    let title = if span.is_empty() {
        format!("Add `{shown}`")
    } else if shown.is_empty() {
        "Change to a plain space".to_owned()
    } else {
        format!("Change to `{shown}`")
    };

    // The parser puts a line break before a missing `END_…;`.
    match text.strip_prefix('\n') {
        Some(end) => insert_end_on_own_line(file, span.start, end, title),
        None => Fix::replace(title, span, text),
    }
}

/// Puts an `END_…;` after the remark that ends the line, indented like the keyword that it closes.
fn insert_end_on_own_line(file: &File, offset: u32, end: &str, title: String) -> Fix {
    let (before, after) = file.text.split_at(offset as usize);
    let rest_of_line = after.split(['\n', '\r']).next().unwrap_or_default();
    let mut position = before.len();
    if rest_of_line.trim_start().starts_with("--") {
        position += rest_of_line.len();
    }

    let keyword = end.trim().trim_end_matches(';');
    let indent = indent_of_open_block(before, keyword);
    let blank_line = if end.starts_with('\n') { file.line_end() } else { "" };
    let text = format!("{}{blank_line}{indent}{keyword};", file.line_end());
    Fix::replace(title, Span::new(position, position), text)
}

/// Returns the indentation of the last line in `text` that opens a block which `closer` has not closed.
fn indent_of_open_block<'a>(text: &'a str, closer: &str) -> &'a str {
    let opener = closer.strip_prefix("END_").unwrap_or("BEGIN");
    let mut opened = 0;
    let mut closed = 0;
    for line in text.rsplit(['\n', '\r']) {
        opened += count_keyword(line, opener);
        closed += count_keyword(line, closer);
        if opened > closed {
            let code = line.trim_start_matches([' ', '\t']);
            return &line[..line.len() - code.len()];
        }
    }
    ""
}

fn count_keyword(line: &str, keyword: &str) -> usize {
    let words = line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|word| word.eq_ignore_ascii_case(keyword)).count()
}
