//! Formatted text, and its two renderings. What comes from a user's file is always [`Inline::Text`]
//! or code, and stays text in Markdown.

use crate::model::Location;

#[derive(Clone, Debug)]
pub enum Inline {
    Text(String),
    Strong(String),
    Code(String),
    Link(String, Location),
}

pub fn text(text: impl Into<String>) -> Inline {
    Inline::Text(text.into())
}

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub indent: usize,
    pub parts: Vec<Inline>,
}

impl Line {
    /// Without its indent.
    pub fn plain(&self) -> String {
        let parts = self.parts.iter().map(|part| match part {
            Inline::Text(text) | Inline::Strong(text) | Inline::Code(text) | Inline::Link(text, _) => {
                text.as_str()
            }
        });
        parts.collect()
    }
}

impl From<Vec<Inline>> for Line {
    fn from(parts: Vec<Inline>) -> Line {
        Line { indent: 0, parts }
    }
}

#[derive(Clone, Debug)]
pub enum Block {
    /// EXPRESS source.
    Code(String),
    /// Each line stays a line.
    Lines(Vec<Line>),
    List(Vec<Line>),
    /// The steps of a reference path.
    Path(Vec<Line>),
    Rule,
}

#[derive(Clone, Debug, Default)]
pub struct Doc(pub Vec<Block>);

impl Doc {
    pub fn paragraph(&mut self, parts: Vec<Inline>) {
        self.0.push(Block::Lines(vec![parts.into()]));
    }

    /// `address` gives the URI of a place, or `None` to leave a link as text.
    pub fn markdown(&self, address: &dyn Fn(Location) -> Option<String>) -> String {
        let line = |line: &Line| {
            let parts = line.parts.iter().enumerate().map(|(index, part)| match part {
                Inline::Text(text) => escape(text, index == 0),
                Inline::Strong(text) => format!("**{}**", escape(text, false)),
                Inline::Code(code) => {
                    let (fence, pad) = (fence(code, 1), if code.contains('`') { " " } else { "" });
                    format!("{fence}{pad}{}{pad}{fence}", code.replace(['\n', '\r'], " "))
                }
                Inline::Link(text, place) => match address(*place) {
                    Some(uri) => {
                        format!("[{}]({})", escape(text, false), uri.replace('(', "%28").replace(')', "%29"))
                    }
                    None => escape(text, index == 0),
                },
            });
            // Markdown drops leading spaces, but not no-break spaces.
            "\u{a0}".repeat(2 * line.indent) + &parts.collect::<String>()
        };
        let lines = |lines: &[Line], mark: &str, end: &str| {
            lines.iter().map(|it| format!("{mark}{}", line(it))).collect::<Vec<_>>().join(end)
        };
        let block = |block: &Block| match block {
            Block::Code(code) => format!("{0}express\n{code}\n{0}", fence(code, 3)),
            Block::Lines(it) => lines(it, "", "  \n"),
            Block::List(it) => lines(it, "- ", "\n"),
            Block::Path(it) => lines(it, "> ", "  \n"),
            Block::Rule => "---".to_owned(),
        };
        self.0.iter().map(block).collect::<Vec<_>>().join("\n\n")
    }

    pub fn plain(&self) -> String {
        let lines = |lines: &[Line], mark: &str| {
            let line = |line: &Line| format!("{mark}{}{}", "  ".repeat(line.indent), line.plain());
            lines.iter().map(line).collect::<Vec<_>>().join("\n")
        };
        let block = |block: &Block| match block {
            Block::Code(code) => Some(code.clone()),
            Block::Lines(it) => Some(lines(it, "")),
            Block::List(it) => Some(lines(it, "- ")),
            Block::Path(it) => Some(lines(it, "    ")),
            Block::Rule => None,
        };
        self.0.iter().filter_map(block).collect::<Vec<_>>().join("\n\n")
    }
}

/// More backticks than `code` has in a row.
fn fence(code: &str, least: usize) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// Escapes no more than it must, since some editors show the backslashes.
fn escape(text: &str, starts_line: bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + character.len_utf8()..]);
        let first = starts_line && before.trim().is_empty();
        let special = match character {
            '\\' | '`' | '*' | '[' | ']' | '~' => true,
            '_' => !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)),
            '<' => !after.starts_with([' ', '=', '-', '*']),
            '&' => !after.starts_with(' '),
            // Before a link, it would make an image.
            '!' => after.is_empty(),
            '#' | '>' | '|' => first,
            '-' | '+' | '=' => first && !after.starts_with('>'),
            '.' | ')' => {
                starts_line && !before.is_empty() && before.bytes().all(|byte| byte.is_ascii_digit())
            }
            _ => false,
        };
        if special {
            escaped.push('\\');
        }
        escaped.push(if character.is_control() { ' ' } else { character });
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_text_stays_text() {
        let mut doc = Doc(vec![Block::Code("'```'".to_owned())]);
        doc.paragraph(vec![
            text("# <img src=x> ![a](command:b) *c* a_b <= d!"),
            Inline::Code("`e".to_owned()),
        ]);
        let expected =
            "````express\n'```'\n````\n\n\\# \\<img src=x> !\\[a\\](command:b) \\*c\\* a_b <= d\\!`` `e ``";
        assert_eq!(doc.markdown(&|_| None), expected);
    }
}
