//! A forgiving scan for tokens, by which files are cut and broken pieces repaired. The grammar, not
//! this scan, decides what is valid.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Integer,
    Real,
    Binary,
    String,
    Punctuation,
    Remark,
    Fault(Fault),
}

/// Text that is no token, by what it was probably meant to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A word with a letter outside ASCII, or a leading underscore.
    Word,
    TypographicString,
    /// Double quotes around something else than whole encoded characters.
    EncodedString,
    UnclosedString,
    UnclosedRemark,
    /// `&lt;` and `&gt;`, with the operator that they are part of.
    Escaped,
    Space,
    Character,
}

impl Fault {
    /// Whether text far beyond the token had a say in what it is.
    pub fn looks_ahead(self) -> bool {
        !matches!(self, Fault::Word | Fault::Escaped | Fault::Space)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// Longest first.
pub const PUNCTUATION: [&str; 29] = [
    ":<>:", ":=:", ":=", "<=", ">=", "<>", "<*", "**", "||", ";", ",", "(", ")", ":", ".", "\\", "[", "]",
    "=", "+", "-", "*", "/", "<", ">", "|", "{", "}", "?",
];

const IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
        byte += 1;
    }
    table
};

const TYPOGRAPHIC_QUOTES: [char; 10] = ['‘', '’', '‚', '“', '”', '„', '«', '»', '`', '´'];

/// The keywords that open a declaration or a schema. With `END_` before it, each closes one.
const OPENERS: [&str; 8] =
    ["ENTITY", "TYPE", "FUNCTION", "PROCEDURE", "RULE", "SUBTYPE_CONSTRAINT", "CONSTANT", "SCHEMA"];

pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Openers known to have no `*)`, so that many of them do not each scan to the end.
    unclosed: Vec<usize>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, from: u32) -> Lexer<'a> {
        Lexer { text, at: from as usize, unclosed: Vec::new() }
    }

    pub fn code(self) -> impl Iterator<Item = Token> + 'a {
        self.filter(|token| token.kind != Kind::Remark)
    }

    fn scan(&mut self, rest: &str) -> (Kind, usize) {
        let bytes = rest.as_bytes();
        match (bytes[0], bytes.get(1)) {
            (b'a'..=b'z' | b'A'..=b'Z', _) => word(rest),
            (b'0'..=b'9', _) => number(bytes),
            (b'(', Some(b'*')) => self.embedded_remark(rest),
            (b'-', Some(b'-')) => (Kind::Remark, line_length(rest)),
            (b';' | b',' | b'(' | b')' | b'.' | b'\\' | b'[' | b']', _) => (Kind::Punctuation, 1),
            (b'=' | b'+' | b'?', _) | (b':' | b'|', Some(b' ')) => (Kind::Punctuation, 1),
            (b':', Some(b'=')) if bytes.get(2) != Some(&b':') => (Kind::Punctuation, 2),
            (b'<', Some(b'*')) => (Kind::Punctuation, 2),
            (b'\'', _) => string(rest),
            (b'"', _) => encoded_string(rest),
            (b'%', Some(b'0' | b'1')) => (Kind::Binary, 1 + run(&bytes[1..], |b| matches!(b, b'0' | b'1'))),
            _ => {
                escaped(rest).unwrap_or_else(|| match PUNCTUATION.iter().find(|it| rest.starts_with(**it)) {
                    Some(punctuation) => (Kind::Punctuation, punctuation.len()),
                    None => foreign(rest),
                })
            }
        }
    }

    fn embedded_remark(&mut self, rest: &str) -> (Kind, usize) {
        if self.unclosed.binary_search(&self.at).is_err() {
            let (bytes, mut at, mut open) = (rest.as_bytes(), 2, vec![self.at]);
            while let Some(pair) = bytes.get(at..at + 2) {
                if pair == b"(*" {
                    open.push(self.at + at);
                    at += 1;
                } else if pair == b"*)" {
                    open.pop();
                    if open.is_empty() {
                        return (Kind::Remark, at + 2);
                    }
                    at += 1;
                }
                at += 1;
            }
            self.unclosed = open;
        }
        // It spoils no more than its declaration: it ends before the next one starts or ends.
        let words = rest.split_inclusive(|c: char| !is_word_character(c));
        let (mut at, mut starts_line) = (0, false);
        for chunk in words {
            if (starts_line && starts_declaration(&rest[at..])) || ends_declaration(&rest[at..]) {
                break;
            }
            starts_line = chunk.ends_with(['\n', '\r']) || (starts_line && chunk.trim().is_empty());
            at += chunk.len();
        }
        (Kind::Fault(Fault::UnclosedRemark), rest[..at].trim_end().len())
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        self.at += run(&self.text.as_bytes()[self.at..], |byte| matches!(byte, b' ' | b'\t'..=b'\r'));
        let rest = &self.text[self.at..];
        if rest.is_empty() {
            return None;
        }
        let (kind, length) = self.scan(rest);
        self.at += length;
        Some(Token { kind, span: Span::new(self.at - length, self.at) })
    }
}

fn run(bytes: &[u8], accept: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !accept(byte)).unwrap_or(bytes.len())
}

fn line_length(rest: &str) -> usize {
    memchr::memchr2(b'\n', b'\r', rest.as_bytes()).unwrap_or(rest.len())
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn word(rest: &str) -> (Kind, usize) {
    let plain = run(rest.as_bytes(), |byte| IN_WORD[usize::from(byte)]);
    if rest.as_bytes().get(plain).is_none_or(u8::is_ascii) || !rest[plain..].starts_with(is_word_character) {
        return (Kind::Word, plain);
    }
    foreign(rest)
}

fn number(bytes: &[u8]) -> (Kind, usize) {
    let digits = |from: usize| from + run(&bytes[from..], |byte| byte.is_ascii_digit());
    let whole = digits(0);
    if bytes.get(whole) != Some(&b'.') {
        return (Kind::Integer, whole);
    }
    let fraction = digits(whole + 1);
    match bytes[fraction..] {
        [b'e' | b'E', b'0'..=b'9', ..] => (Kind::Real, digits(fraction + 1)),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => (Kind::Real, digits(fraction + 2)),
        _ => (Kind::Real, fraction),
    }
}

/// A string may span lines, but one that seems to have swallowed code has lost its closing quote.
fn string(rest: &str) -> (Kind, usize) {
    let mut end = 0;
    while rest[end..].starts_with('\'') {
        match rest[end + 1..].find('\'') {
            Some(quote) => end += quote + 2,
            None => return unclosed_string(rest),
        }
    }
    let inside = &rest[..end];
    let swallowed_code = line_length(inside) < end
        && (rest[end..].starts_with(|c: char| c.is_alphanumeric() || c == '{')
            || inside.match_indices(['E', 'e']).any(|(at, _)| ends_declaration(&inside[at..])));
    if swallowed_code { unclosed_string(rest) } else { (Kind::String, end) }
}

/// Leaves the `;` that ends the line, and an `END_…;` on it, to the declaration.
fn unclosed_string(rest: &str) -> (Kind, usize) {
    let line = &rest[..line_length(rest)];
    let end = line.match_indices(['E', 'e']).map(|(at, _)| at).find(|&at| ends_declaration(&line[at..]));
    let line = line[..end.unwrap_or(line.len())].trim_end();
    if line[1..].contains(['‘', '’']) {
        return foreign(line);
    }
    (Kind::Fault(Fault::UnclosedString), line.rfind(';').unwrap_or(line.len()))
}

fn encoded_string(rest: &str) -> (Kind, usize) {
    let Some(end) = closing(rest, |c| c == '"') else { return (Kind::Fault(Fault::Character), 1) };
    let digits = &rest[1..end - 1];
    let valid =
        !digits.is_empty() && digits.len().is_multiple_of(8) && digits.bytes().all(|b| b.is_ascii_hexdigit());
    (if valid { Kind::String } else { Kind::Fault(Fault::EncodedString) }, end)
}

/// The offset after the next quote on this line, if it is near.
fn closing(rest: &str, is_quote: impl Fn(char) -> bool) -> Option<usize> {
    let mut line = rest.char_indices().skip(1).take(1 << 16).take_while(|(_, c)| !matches!(c, '\n' | '\r'));
    line.find(|&(_, c)| is_quote(c)).map(|(at, c)| at + c.len_utf8())
}

fn escaped(rest: &str) -> Option<(Kind, usize)> {
    let (operator, length) = unescaped(rest)?;
    (length > operator.len()).then_some((Kind::Fault(Fault::Escaped), length))
}

/// The operator at the start of `text`, read with `&lt;` as `<` and `&gt;` as `>`, and its length there.
pub fn unescaped(text: &str) -> Option<(&'static str, usize)> {
    if !text.bytes().take(3).any(|byte| byte == b'&') {
        return None;
    }
    PUNCTUATION.iter().find_map(|operator| {
        let rest = operator.chars().try_fold(text, |rest, character| match character {
            '<' if rest.starts_with("&lt;") => Some(&rest[4..]),
            '>' if rest.starts_with("&gt;") => Some(&rest[4..]),
            _ => rest.strip_prefix(character),
        })?;
        Some((*operator, text.len() - rest.len()))
    })
}

fn foreign(rest: &str) -> (Kind, usize) {
    let until = |accept: fn(char) -> bool| rest.find(|c| !accept(c)).unwrap_or(rest.len());
    let is_quote = |c: char| c == '\'' || TYPOGRAPHIC_QUOTES.contains(&c);
    let is_space: fn(char) -> bool =
        |c| c.is_whitespace() && !c.is_ascii() || matches!(c, '\u{200b}' | '\u{feff}');
    let (fault, length) = if rest.starts_with(is_word_character) {
        (Fault::Word, until(is_word_character))
    } else if rest.starts_with(is_space) {
        (Fault::Space, until(is_space))
    } else if rest.starts_with(is_quote)
        && let Some(end) = closing(rest, is_quote)
    {
        (Fault::TypographicString, end)
    } else {
        (Fault::Character, rest.chars().next().map_or(1, char::len_utf8))
    };
    (Kind::Fault(fault), length)
}

fn after_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    text.get(..keyword.len()).filter(|it| it.eq_ignore_ascii_case(keyword)).map(|_| &text[keyword.len()..])
}

/// Whether a word is `END_ENTITY` or the like.
pub fn closes_declaration(word: &str) -> bool {
    after_keyword(word, "END_").is_some_and(|rest| OPENERS.iter().any(|it| it.eq_ignore_ascii_case(rest)))
}

fn ends_declaration(text: &str) -> bool {
    after_keyword(text, "END_").is_some_and(|rest| {
        OPENERS.iter().filter_map(|it| after_keyword(rest, it)).any(|rest| rest.trim_start().starts_with(';'))
    })
}

/// Tells `ENTITY part;` from prose that begins with the word.
fn starts_declaration(text: &str) -> bool {
    let opener = OPENERS.iter().chain(&["USE FROM", "REFERENCE FROM"]);
    opener.filter_map(|it| after_keyword(text, it)).filter(|it| it.starts_with(char::is_whitespace)).any(
        |rest| {
            let rest = rest.trim_start().trim_start_matches(is_word_character).trim_start();
            rest.starts_with([';', '=', '(', ':', '\''])
                || ["SUBTYPE", "SUPERTYPE", "ABSTRACT", "FOR", "--"]
                    .iter()
                    .any(|it| after_keyword(rest, it).is_some())
        },
    )
}
