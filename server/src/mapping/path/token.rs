use std::ops::Range;

use super::Operator;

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

pub fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut open: Vec<&str> = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        let previous = tokens.last();
        let touches_name =
            previous.is_some_and(|it| matches!(it.kind, Kind::Name | Kind::Index) && it.range().end == start);
        let (kind, length) = scan(rest, previous.map(|it| it.kind), touches_name, open.last().copied());
        match kind {
            Kind::Open | Kind::TemplateOpen => open.push(&rest[..length]),
            Kind::Close | Kind::TemplateClose => _ = open.pop(),
            _ => {}
        }
        tokens.push(Token { kind, text: &rest[..length], start });
        rest = rest[length..].trim_start();
    }
    tokens
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())
}

fn scan(rest: &str, previous: Option<Kind>, touches_name: bool, open: Option<&str>) -> (Kind, usize) {
    let first = rest.chars().next().unwrap_or_default();
    let after = &rest[first.len_utf8()..];
    let line = |text: &str| text.find(['\n', '\r']).unwrap_or(text.len());
    if first.is_alphabetic() || first == '_' {
        return (Kind::Name, word_length(rest));
    }
    if rest.starts_with("--") {
        return (Kind::Remark, line(rest));
    }
    let starts_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    // `a.x < 2` compares, where `<a>` requires a path.
    let orders = previous == Some(Kind::Name) && starts_number(after.trim_start());
    if let Some((operator, length)) = Operator::starting(rest)
        && (orders || !matches!(operator, Operator::Less | Operator::Greater))
    {
        return (Kind::Operator, length);
    }
    match first {
        _ if starts_number(rest) || (matches!(first, '-' | '+') && starts_number(after)) => (
            Kind::Number,
            1 + after.find(|c: char| !c.is_ascii_alphanumeric() && c != '.').unwrap_or(after.len()),
        ),
        '.' if !touches_name && word_length(after) > 0 && after[word_length(after)..].starts_with('.') => {
            (Kind::Item, word_length(after) + 2)
        }
        '.' => (Kind::Dot, 1),
        '\'' | '"' => string_length(rest, first).map_or((Kind::Invalid, line(rest)), |it| (Kind::String, it)),
        '[' => match index_length(rest).filter(|_| matches!(previous, Some(Kind::Name | Kind::Index))) {
            Some(length) => (Kind::Index, length),
            None => (Kind::Open, 1),
        },
        '!' if after.trim_start().starts_with('{') => (Kind::Open, rest.len() - after.trim_start().len() + 1),
        '/' if after[word_length(after)..].trim_start().starts_with('(') && word_length(after) > 0 => {
            (Kind::TemplateOpen, rest.find('(').map_or(1, |at| at + 1))
        }
        ')' if open.is_some_and(|it| it.starts_with('/')) && after.trim_start().starts_with('/') => {
            (Kind::TemplateClose, rest.len() - after.trim_start().len() + 1)
        }
        '|' if open == Some("|") => (Kind::Close, 1),
        '{' | '(' | '<' | '|' => (Kind::Open, 1),
        '}' | ')' | ']' | '>' => (Kind::Close, 1),
        '*' => (Kind::Star, 1),
        '\\' => (Kind::Continuation, 1),
        '#' => {
            let end = 1 + word_length(after);
            (Kind::Label, end + usize::from(rest[end..].starts_with(':')))
        }
        _ => (Kind::Invalid, first.len_utf8()),
    }
}

/// As in EXPRESS, a doubled quote stands for one.
fn string_length(text: &str, quote: char) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with(quote) {
        length += text[length + 1..].find(quote)? + 2;
    }
    Some(length)
}

/// One letter or a number in brackets; anything longer is a required part of the path.
fn index_length(text: &str) -> Option<usize> {
    let close = text.bytes().take(16).position(|byte| byte == b']')?;
    let inside = text[1..close].trim();
    let is_letter = inside.len() == 1 && inside.starts_with(|c: char| c.is_ascii_alphabetic());
    (is_letter || inside.parse::<u32>().is_ok()).then_some(close + 1)
}
