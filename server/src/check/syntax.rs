//! The parser's errors, as diagnostics.

use super::{Code, Diagnostic, Fix};
use crate::syntax::{SyntaxError, SyntaxErrorKind};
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
        Fix::Replace { title, span, text: text.replace('\n', file.line_end()) }
    });
    Diagnostic { fixes: fix.into_iter().collect(), ..Diagnostic::new(code, error.span, error.message) }
}
