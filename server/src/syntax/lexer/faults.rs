//! Reads text that is no token. Each fault ends early, so that it spoils as little of the file as possible.

use super::{Lexeme, PUNCTUATION, boundaries, is_word_character, line_length, quoted_length};

/// The kinds of text that is no token, by what it was probably meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A word with a letter outside ASCII, or with a leading underscore.
    Word,
    TypographicString,
    /// Double quotes around anything but whole encoded characters.
    EncodedString,
    UnclosedString,
    UnclosedRemark,
    /// An operator that is written with `&lt;` or `&gt;`.
    Escaped,
    /// White space outside ASCII, such as a no-break space.
    Space,
    /// Any other character.
    Character,
}

impl Fault {
    /// Says whether an edit far behind the fault can change it, for example by adding the closing quote.
    pub fn depends_on_later_text(self) -> bool {
        !matches!(self, Fault::Word | Fault::Escaped | Fault::Space)
    }
}

const TYPOGRAPHIC_QUOTES: [char; 10] = ['‘', '’', '‚', '“', '”', '„', '«', '»', '`', '´'];

/// Reads a remark that has no `*)`. It ends where the next declaration starts or ends.
pub(super) fn scan_unclosed_remark(rest: &str) -> Lexeme {
    let mut end = 0;
    let mut is_line_start = false;
    for chunk in rest.split_inclusive(|it: char| !is_word_character(it)) {
        let ahead = &rest[end..];
        if (is_line_start && boundaries::starts_declaration(ahead)) || boundaries::ends_declaration(ahead) {
            break;
        }

        let is_indentation = is_line_start && chunk.trim().is_empty();
        is_line_start = chunk.ends_with(['\n', '\r']) || is_indentation;
        end += chunk.len();
    }
    Lexeme::fault(Fault::UnclosedRemark, rest[..end].trim_end().len())
}

/// Reads a string that has no closing quote. It ends before the last `;` of its line, and before an `END_…;` there.
pub(super) fn scan_unclosed_string(rest: &str) -> Lexeme {
    let line = &rest[..line_length(rest)];
    let end = boundaries::find_declaration_end(line).unwrap_or(line.len());
    let line = line[..end].trim_end();

    let has_typographic_quote = line[1..].contains(['‘', '’']);
    if has_typographic_quote {
        return scan_foreign_text(line);
    }
    Lexeme::fault(Fault::UnclosedString, line.rfind(';').unwrap_or(line.len()))
}

/// Reads a word, a space, a string or a single character that EXPRESS does not allow.
pub(super) fn scan_foreign_text(rest: &str) -> Lexeme {
    let length_while = |accept: fn(char) -> bool| rest.find(|it| !accept(it)).unwrap_or(rest.len());

    if rest.starts_with(is_word_character) {
        return Lexeme::fault(Fault::Word, length_while(is_word_character));
    }
    if rest.starts_with(is_special_space) {
        return Lexeme::fault(Fault::Space, length_while(is_special_space));
    }
    if rest.starts_with(is_quote)
        && let Some(length) = quoted_length(rest, is_quote)
    {
        return Lexeme::fault(Fault::TypographicString, length);
    }
    Lexeme::fault(Fault::Character, rest.chars().next().map_or(1, char::len_utf8))
}

fn is_quote(character: char) -> bool {
    character == '\'' || TYPOGRAPHIC_QUOTES.contains(&character)
}

fn is_special_space(character: char) -> bool {
    let has_no_width = matches!(character, '\u{200b}' | '\u{feff}');
    (character.is_whitespace() && !character.is_ascii()) || has_no_width
}

/// Returns the operator at the start of `text`, with `&lt;` read as `<` and `&gt;` as `>`, and its length in `text`.
pub fn unescaped_operator(text: &str) -> Option<(&'static str, usize)> {
    if !text.bytes().take(3).any(|byte| byte == b'&') {
        return None;
    }

    for operator in PUNCTUATION {
        if let Some(rest) = strip_escaped(text, operator) {
            return Some((operator, text.len() - rest.len()));
        }
    }
    None
}

/// Returns what follows `operator`, if `text` starts with it in plain or in escaped form.
fn strip_escaped<'a>(text: &'a str, operator: &str) -> Option<&'a str> {
    let mut rest = text;
    for character in operator.chars() {
        let after_escape = match character {
            '<' => rest.strip_prefix("&lt;"),
            '>' => rest.strip_prefix("&gt;"),
            _ => None,
        };
        rest = after_escape.or(rest.strip_prefix(character))?;
    }
    Some(rest)
}
