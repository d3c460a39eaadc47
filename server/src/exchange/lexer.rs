//! The tokens of an exchange file.

use crate::syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A keyword or the name of an entity. `ISO-10303-21` is one word.
    Word,
    /// `#12`.
    InstanceName,
    /// `@12`, `#NAME` or `@NAME`.
    ExternalName,
    Integer,
    Real,
    String,
    Binary,
    Item,
    /// One of `( ) , ; = $ *`.
    Punctuation(u8),
    Comment,
    UnclosedString,
    UnclosedComment,
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

pub struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, position: usize) -> Lexer<'a> {
        Lexer { text, position }
    }

    pub fn next_token(&mut self) -> Token {
        // Old tools end a file with a NUL or a Ctrl-Z.
        self.skip_while(|byte| byte.is_ascii_whitespace() || matches!(byte, 0 | 0x1a));

        let start = self.position;
        let kind = self.read_kind();
        Token { kind, span: Span::new(start, self.position) }
    }

    fn read_kind(&mut self) -> Kind {
        let Some(first) = self.peek() else { return Kind::End };
        self.position += 1;

        match first {
            b'(' | b')' | b',' | b';' | b'=' | b'$' | b'*' => Kind::Punctuation(first),
            b'#' if self.skip_while(|byte| byte.is_ascii_digit()) => Kind::InstanceName,
            b'#' | b'@' if self.skip_while(is_name_byte) => Kind::ExternalName,
            b'0'..=b'9' => self.number(),
            b'+' | b'-' if self.peek().is_some_and(|byte| byte.is_ascii_digit()) => self.number(),
            b'\'' => self.string(),
            b'"' => self.closed_by(b'"', Kind::Binary),
            b'.' => self.closed_by(b'.', Kind::Item),
            b'/' if self.peek() == Some(b'*') => self.comment(),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!' => {
                self.skip_while(|byte| is_name_byte(byte) || byte == b'-');
                Kind::Word
            }
            _ => {
                while !self.text.is_char_boundary(self.position) {
                    self.position += 1;
                }
                Kind::Stray
            }
        }
    }

    fn number(&mut self) -> Kind {
        self.skip_while(|byte| byte.is_ascii_digit());

        let mut kind = Kind::Integer;
        if self.skip(b".") {
            self.skip_while(|byte| byte.is_ascii_digit());
            kind = Kind::Real;
        }
        if self.skip(b"Ee") {
            self.skip(b"+-");
            self.skip_while(|byte| byte.is_ascii_digit());
            kind = Kind::Real;
        }
        kind
    }

    fn string(&mut self) -> Kind {
        let bytes = self.text.as_bytes();
        while let Some(offset) = memchr::memchr2(b'\'', b'\\', &bytes[self.position..]) {
            self.position += offset;
            match bytes[self.position..] {
                [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => self.position += 2,
                [b'\'', ..] => {
                    self.position += 1;
                    return Kind::String;
                }
                // `\S\` takes any next character, even an apostrophe.
                [b'\\', b'S', b'\\', b'\'' | b'\\', ..] => self.position += 4,
                // The last backslash of these directives must not pair with the first of the next one.
                [b'\\', b'X', b'0' | b'2' | b'4', b'\\', ..] | [b'\\', b'P', b'A'..=b'I', b'\\', ..] => {
                    self.position += 4
                }
                _ => self.position += 1,
            }
        }
        self.position = bytes.len();
        Kind::UnclosedString
    }

    fn comment(&mut self) -> Kind {
        match self.text[self.position + 1..].find("*/") {
            Some(offset) => {
                self.position += offset + 3;
                Kind::Comment
            }
            None => {
                self.position = self.text.len();
                Kind::UnclosedComment
            }
        }
    }

    fn closed_by(&mut self, closer: u8, kind: Kind) -> Kind {
        let has_content = self.skip_while(is_name_byte);
        if has_content && self.skip(&[closer]) { kind } else { Kind::Stray }
    }

    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.position).copied()
    }

    /// Passes the next byte if it is one of these.
    fn skip(&mut self, bytes: &[u8]) -> bool {
        let is_there = self.peek().is_some_and(|byte| bytes.contains(&byte));
        self.position += usize::from(is_there);
        is_there
    }

    /// Returns whether it passed anything.
    fn skip_while(&mut self, test: impl Fn(u8) -> bool) -> bool {
        let start = self.position;
        while self.peek().is_some_and(&test) {
            self.position += 1;
        }
        self.position > start
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}
