//! The tokens of a text, for the layers that compare or search code.

use super::Span;
use super::lexer::Lexer;

/// Returns the spans of the tokens in a part of `text`, without the remarks.
pub fn tokens(text: &str, within: Span) -> impl Iterator<Item = Span> {
    Lexer::new(&text[..within.end as usize], within.start).without_remarks().map(|token| token.span)
}

/// Returns a text that is equal for two texts that differ only in layout, in remarks, and in the case of letters
/// outside strings.
pub fn normalized(text: &str) -> String {
    let mut normal = String::with_capacity(text.len());
    for token in Lexer::new(text, 0).without_remarks() {
        let written = token.span.of(text);
        let start = normal.len();
        normal.push_str(written);
        if !written.starts_with('\'') {
            normal[start..].make_ascii_lowercase();
        }
        normal.push(' ');
    }
    normal.pop();
    normal
}
