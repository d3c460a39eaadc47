//! Splits a reference path into tokens.

use std::ops::Range;

use super::Operator;

const MAX_INDEX_LENGTH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    /// The `.` between an entity and its attribute.
    Dot,
    /// `[i]`, `[n]`, `[1]`.
    Index,
    /// `<=`, `=>`, `->`, `<-`, `*>`, `<*`, `=`, `!=`, and the comparisons of a value.
    Operator,
    /// `{`, `!{`, `[`, `(`, `<`, and the first `|`.
    Open,
    Close,
    /// The `*` of a repetition.
    Star,
    String,
    Number,
    /// `.TRUE.`, `.ITEM.`.
    Item,
    /// The `/SUBTYPE(` before a name, and the `)/` after it.
    TemplateOpen,
    TemplateClose,
    /// `#1:`.
    Label,
    /// From `--` to the end of the line.
    Remark,
    /// The `\` that continues a line.
    Continuation,
    Invalid,
}

impl Kind {
    /// Returns whether such a token does not change what a path means.
    pub fn is_trivia(self) -> bool {
        matches!(self, Kind::Remark | Kind::Continuation | Kind::Label)
    }

    pub fn is_value(self) -> bool {
        matches!(self, Kind::String | Kind::Number | Kind::Item)
    }
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }
}

/// What comes before a token. Several characters mean different things in different places.
#[derive(Clone, Copy)]
struct Context<'a> {
    /// Whether the token before is a name.
    after_name: bool,
    /// Whether the token before is a name or an index.
    after_term: bool,
    /// Whether there is no space after the token before.
    is_adjacent: bool,
    /// The innermost open bracket.
    opener: Option<&'a str>,
}

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut openers: Vec<&str> = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let previous = tokens.last();
        let context = Context {
            after_name: previous.is_some_and(|it| it.kind == Kind::Name),
            after_term: previous.is_some_and(|it| matches!(it.kind, Kind::Name | Kind::Index)),
            is_adjacent: previous.is_some_and(|it| it.range().end == start),
            opener: openers.last().copied(),
        };

        let (kind, length) = scan(rest, context);
        if matches!(kind, Kind::Open | Kind::TemplateOpen) {
            openers.push(&rest[..length]);
        } else if matches!(kind, Kind::Close | Kind::TemplateClose) {
            openers.pop();
        }

        tokens.push(Token { kind, text: &rest[..length], start });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// Returns the kind and the length of the token that `text` starts with.
fn scan(text: &str, context: Context) -> (Kind, usize) {
    let first = text.chars().next().unwrap_or_default();
    let after = &text[first.len_utf8()..];
    if first.is_alphabetic() || first == '_' {
        return (Kind::Name, word_length(text));
    }
    if text.starts_with("--") {
        return (Kind::Remark, line_length(text));
    }

    if let Some((operator, length)) = Operator::starting(text) {
        // In `a.x < 2` the `<` compares, but in `<a>` it is a bracket.
        let may_be_bracket = matches!(operator, Operator::Less | Operator::Greater);
        if !may_be_bracket || (context.after_name && starts_with_digit(after.trim_start())) {
            return (Kind::Operator, length);
        }
    }

    if first.is_ascii_digit() || (matches!(first, '-' | '+') && starts_with_digit(after)) {
        let rest = after.find(|c: char| !c.is_ascii_alphanumeric() && c != '.').unwrap_or(after.len());
        return (Kind::Number, 1 + rest);
    }
    scan_punctuation(text, first, context)
}

fn scan_punctuation(text: &str, first: char, context: Context) -> (Kind, usize) {
    let after = &text[first.len_utf8()..];
    let (word, after_word) = after.split_at(word_length(after));
    let continues_term = context.after_term && context.is_adjacent;
    let in_template = context.opener.is_some_and(|it| it.starts_with('/'));

    // A token of several parts may have spaces before its last character, which starts `rest`.
    let length_through = |rest: &str| text.len() - rest.trim_start().len() + 1;

    match first {
        '.' if !continues_term && !word.is_empty() && after_word.starts_with('.') => {
            (Kind::Item, word.len() + 2)
        }
        '.' => (Kind::Dot, 1),
        '\'' | '"' => match string_length(text, first) {
            Some(length) => (Kind::String, length),
            None => (Kind::Invalid, line_length(text)),
        },
        '[' => match index_length(text) {
            Some(length) if context.after_term => (Kind::Index, length),
            _ => (Kind::Open, 1),
        },
        '!' if after.trim_start().starts_with('{') => (Kind::Open, length_through(after)),
        '/' if !word.is_empty() && after_word.trim_start().starts_with('(') => {
            (Kind::TemplateOpen, length_through(after_word))
        }
        ')' if in_template && after.trim_start().starts_with('/') => {
            (Kind::TemplateClose, length_through(after))
        }
        '|' if context.opener == Some("|") => (Kind::Close, 1),
        '{' | '(' | '<' | '|' => (Kind::Open, 1),
        '}' | ')' | ']' | '>' => (Kind::Close, 1),
        '*' => (Kind::Star, 1),
        '\\' => (Kind::Continuation, 1),
        '#' => (Kind::Label, 1 + word.len() + usize::from(after_word.starts_with(':'))),
        _ => (Kind::Invalid, first.len_utf8()),
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

/// As in EXPRESS, a doubled quote stands for one.
fn string_length(text: &str, quote: char) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with(quote) {
        length += text[length + 1..].find(quote)? + 2;
    }
    Some(length)
}

/// An index is one letter or a number in brackets. Anything longer is a required part of the path.
fn index_length(text: &str) -> Option<usize> {
    let close = text.bytes().take(MAX_INDEX_LENGTH).position(|byte| byte == b']')?;
    let inside = text[1..close].trim();
    let is_letter = inside.len() == 1 && inside.starts_with(|c: char| c.is_ascii_alphabetic());
    (is_letter || inside.parse::<u32>().is_ok()).then_some(close + 1)
}
