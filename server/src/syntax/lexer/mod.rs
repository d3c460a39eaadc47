//! Splits text into tokens, and accepts any text. Text that is no token becomes a [`Fault`].
//!
//! These tokens are used to cut a file into pieces, to feed the parser and to repair broken pieces. The grammar, and
//! not the lexer, decides what is valid.

mod boundaries;
mod faults;

pub use self::boundaries::is_closing_keyword;
pub use self::faults::{Fault, unescaped_operator};
use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name or a keyword.
    Word,
    Integer,
    Real,
    Binary,
    String,
    Punctuation,
    Remark,
    Fault(Fault),
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// The token at the start of some text, with its length in bytes.
struct Lexeme {
    kind: TokenKind,
    length: usize,
}

impl Lexeme {
    fn new(kind: TokenKind, length: usize) -> Lexeme {
        Lexeme { kind, length }
    }

    fn fault(fault: Fault, length: usize) -> Lexeme {
        Lexeme { kind: TokenKind::Fault(fault), length }
    }
}

/// The longer ones come first, so that the first match is the longest.
pub const PUNCTUATION: [&str; 29] = [
    ":<>:", ":=:", ":=", "<=", ">=", "<>", "<*", "**", "||", ";", ",", "(", ")", ":", ".", "\\", "[", "]",
    "=", "+", "-", "*", "/", "<", ">", "|", "{", "}", "?",
];

/// Says for each byte whether it is an ASCII letter, a digit or an underscore.
const IS_WORD_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0_u8;
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

/// An encoded string has this many hexadecimal digits for each character.
const DIGITS_PER_CHARACTER: usize = 8;

/// The search for a closing quote gives up after this many characters.
const MAX_QUOTED_CHARACTERS: usize = 1 << 16;

pub struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    /// The offsets of the `(*` that are known to have no `*)`. Without this, each would scan to the end of the text.
    unclosed_remarks: Vec<usize>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, from: u32) -> Lexer<'a> {
        Lexer { text, offset: from as usize, unclosed_remarks: Vec::new() }
    }

    pub fn without_remarks(self) -> impl Iterator<Item = Token> + 'a {
        self.filter(|token| token.kind != TokenKind::Remark)
    }

    /// Reads the token at the start of `rest`, which is the text from the current offset on.
    fn scan(&mut self, rest: &str) -> Lexeme {
        let bytes = rest.as_bytes();
        let punctuation = |length| Lexeme::new(TokenKind::Punctuation, length);

        match (bytes[0], bytes.get(1)) {
            (b'a'..=b'z' | b'A'..=b'Z', _) => scan_word(rest),
            (b'0'..=b'9', _) => scan_number(bytes),
            (b'(', Some(b'*')) => self.scan_embedded_remark(rest),
            (b'-', Some(b'-')) => Lexeme::new(TokenKind::Remark, line_length(rest)),

            // These arms only spare the most frequent punctuation the search in `scan_other`.
            (b';' | b',' | b'(' | b')' | b'.' | b'\\' | b'[' | b']', _) => punctuation(1),
            (b'=' | b'+' | b'?', _) | (b':' | b'|', Some(b' ')) => punctuation(1),
            (b':', Some(b'=')) if bytes.get(2) != Some(&b':') => punctuation(2),
            (b'<', Some(b'*')) => punctuation(2),

            (b'\'', _) => scan_string(rest),
            (b'"', _) => scan_encoded_string(rest),
            (b'%', Some(b'0' | b'1')) => {
                let bits = count_while(&bytes[1..], |byte| matches!(byte, b'0' | b'1'));
                Lexeme::new(TokenKind::Binary, 1 + bits)
            }
            _ => scan_other(rest),
        }
    }

    fn scan_embedded_remark(&mut self, rest: &str) -> Lexeme {
        if self.unclosed_remarks.binary_search(&self.offset).is_ok() {
            return faults::scan_unclosed_remark(rest);
        }

        // Embedded remarks nest.
        let bytes = rest.as_bytes();
        let mut open_remarks = vec![self.offset];
        let mut at = 2;
        while let Some(pair) = bytes.get(at..at + 2) {
            if pair == b"(*" {
                open_remarks.push(self.offset + at);
                at += 2;
            } else if pair == b"*)" {
                open_remarks.pop();
                at += 2;
                if open_remarks.is_empty() {
                    return Lexeme::new(TokenKind::Remark, at);
                }
            } else {
                at += 1;
            }
        }

        self.unclosed_remarks = open_remarks;
        faults::scan_unclosed_remark(rest)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        let is_space = |byte| matches!(byte, b' ' | b'\t'..=b'\r');
        self.offset += count_while(&self.text.as_bytes()[self.offset..], is_space);

        let start = self.offset;
        let rest = &self.text[start..];
        if rest.is_empty() {
            return None;
        }

        let lexeme = self.scan(rest);
        self.offset += lexeme.length;
        Some(Token { kind: lexeme.kind, span: Span::new(start, self.offset) })
    }
}

fn scan_word(rest: &str) -> Lexeme {
    let length = count_while(rest.as_bytes(), |byte| IS_WORD_BYTE[usize::from(byte)]);

    let ascii_follows = rest.as_bytes().get(length).is_none_or(u8::is_ascii);
    if ascii_follows || !rest[length..].starts_with(is_word_character) {
        return Lexeme::new(TokenKind::Word, length);
    }
    faults::scan_foreign_text(rest)
}

fn scan_number(bytes: &[u8]) -> Lexeme {
    let skip_digits = |from: usize| from + count_while(&bytes[from..], |byte| byte.is_ascii_digit());

    let integer_end = skip_digits(0);
    if bytes.get(integer_end) != Some(&b'.') {
        return Lexeme::new(TokenKind::Integer, integer_end);
    }

    let fraction_end = skip_digits(integer_end + 1);
    let end = match bytes[fraction_end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => skip_digits(fraction_end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => skip_digits(fraction_end + 2),
        _ => fraction_end,
    };
    Lexeme::new(TokenKind::Real, end)
}

fn scan_string(rest: &str) -> Lexeme {
    // A doubled quote stands for one quote, so the string goes on after it.
    let mut end = 0;
    while rest[end..].starts_with('\'') {
        match rest[end + 1..].find('\'') {
            Some(length) => end += length + 2,
            None => return faults::scan_unclosed_string(rest),
        }
    }

    // A string may span lines. But if it seems to contain code, its "closing" quote opens a later string.
    let (string, after) = rest.split_at(end);
    let spans_lines = line_length(string) < end;
    if spans_lines {
        let prose_follows = after.starts_with(|it: char| it.is_alphanumeric() || it == '{');
        if prose_follows || boundaries::find_declaration_end(string).is_some() {
            return faults::scan_unclosed_string(rest);
        }
    }
    Lexeme::new(TokenKind::String, end)
}

fn scan_encoded_string(rest: &str) -> Lexeme {
    let Some(length) = quoted_length(rest, |it| it == '"') else {
        return Lexeme::fault(Fault::Character, 1);
    };

    let digits = &rest[1..length - 1];
    let is_valid = !digits.is_empty()
        && digits.len().is_multiple_of(DIGITS_PER_CHARACTER)
        && digits.bytes().all(|it| it.is_ascii_hexdigit());
    if is_valid {
        Lexeme::new(TokenKind::String, length)
    } else {
        Lexeme::fault(Fault::EncodedString, length)
    }
}

/// Reads the less frequent punctuation, or else a fault.
fn scan_other(rest: &str) -> Lexeme {
    if let Some((operator, length)) = unescaped_operator(rest)
        && length > operator.len()
    {
        return Lexeme::fault(Fault::Escaped, length);
    }

    match PUNCTUATION.iter().find(|it| rest.starts_with(**it)) {
        Some(punctuation) => Lexeme::new(TokenKind::Punctuation, punctuation.len()),
        None => faults::scan_foreign_text(rest),
    }
}

/// Returns the length from the quote that starts `rest` to the end of the next quote, if that is on the same line.
fn quoted_length(rest: &str, is_quote: impl Fn(char) -> bool) -> Option<usize> {
    for (at, character) in rest.char_indices().skip(1).take(MAX_QUOTED_CHARACTERS) {
        if matches!(character, '\n' | '\r') {
            return None;
        }
        if is_quote(character) {
            return Some(at + character.len_utf8());
        }
    }
    None
}

fn count_while(bytes: &[u8], accept: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !accept(byte)).unwrap_or(bytes.len())
}

fn line_length(rest: &str) -> usize {
    memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())
}

/// Says whether a character can be part of a word, in any script.
pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}
