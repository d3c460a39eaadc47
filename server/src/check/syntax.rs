//! The parser's errors, as diagnostics.

use super::{Code, Diagnostic, Fix};
use crate::syntax::{Span, SyntaxError, SyntaxErrorKind};
use crate::workspace::File;

pub fn check(file: &File) -> Vec<Diagnostic> {
    file.parsed.errors().map(|error| diagnostic(file, error)).collect()
}

fn diagnostic(file: &File, error: SyntaxError) -> Diagnostic {
    let code = match error.kind {
        SyntaxErrorKind::Grammar => Code::Syntax,
        SyntaxErrorKind::StrayCharacter => Code::StrayCharacter,
        SyntaxErrorKind::ReservedWord => Code::ReservedWord,
        SyntaxErrorKind::Order => Code::Order,
        SyntaxErrorKind::TooDeep => Code::TooDeep,
    };
    let fix = error.fix.map(|(span, text)| {
        let title = match (span.is_empty(), text.trim()) {
            (true, added) => format!("Add `{added}`"),
            (false, "") => "Change to a plain space".to_owned(),
            (false, new) => format!("Change to `{new}`"),
        };
        match text.strip_prefix('\n') {
            Some(end) => end_on_its_own_line(file, span.start, end, title),
            None => Fix::Replace { title, span, text },
        }
    });
    Diagnostic { fixes: fix.into_iter().collect(), ..Diagnostic::new(code, error.span, error.message) }
}

/// Puts an `END_…;` after the remark that ends the line, indented like the keyword that it closes.
fn end_on_its_own_line(file: &File, at: u32, end: &str, title: String) -> Fix {
    let (before, after) = file.text.split_at(at as usize);
    let rest = after.split(['\n', '\r']).next().unwrap_or_default();
    let at = before.len() + if rest.trim_start().starts_with("--") { rest.len() } else { 0 };
    let closer = end.trim().trim_end_matches(';');
    let (opener, mut closed) = (closer.strip_prefix("END_").unwrap_or("BEGIN"), 0);
    let opening = before.rsplit(['\n', '\r']).find(|line| {
        let words = line.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let count =
            |keyword: &str| words.clone().filter(|word| word.eq_ignore_ascii_case(keyword)).count() as isize;
        closed += count(closer) - count(opener);
        closed < 0
    });
    let indent = opening.map_or("", |line| &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]);
    let blank = if end.starts_with('\n') { file.line_end() } else { "" };
    Fix::Replace {
        title,
        span: Span::new(at, at),
        text: format!("{}{blank}{indent}{closer};", file.line_end()),
    }
}
