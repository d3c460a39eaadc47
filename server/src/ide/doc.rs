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

pub(super) fn strong(text: impl Into<String>) -> Inline {
    Inline::Strong(text.into())
}

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub indent: usize,
    pub parts: Vec<Inline>,
}

impl Line {
    /// Returns the text of the line, without its indent.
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

/// Gives the URI of a place, or `None` to leave a link as text.
type Address<'a> = &'a dyn Fn(Location) -> Option<String>;

impl Doc {
    pub(super) fn push(&mut self, block: Block) {
        self.0.push(block);
    }

    pub fn paragraph(&mut self, parts: Vec<Inline>) {
        self.push(Block::Lines(vec![parts.into()]));
    }

    pub fn markdown(&self, address: Address) -> String {
        let mut blocks = Vec::new();
        for block in &self.0 {
            // Two spaces at the end of a line make a hard line break.
            blocks.push(match block {
                Block::Code(code) => format!("{0}express\n{code}\n{0}", fence(code, 3)),
                Block::Lines(lines) => markdown_lines(lines, "", address).join("  \n"),
                Block::List(lines) => markdown_lines(lines, "- ", address).join("\n"),
                Block::Path(lines) => markdown_lines(lines, "> ", address).join("  \n"),
                Block::Rule => "---".to_owned(),
            });
        }
        blocks.join("\n\n")
    }

    pub fn plain(&self) -> String {
        let mut blocks = Vec::new();
        for block in &self.0 {
            match block {
                Block::Code(code) => blocks.push(code.clone()),
                Block::Lines(lines) => blocks.push(plain_lines(lines, "")),
                Block::List(lines) => blocks.push(plain_lines(lines, "- ")),
                Block::Path(lines) => blocks.push(plain_lines(lines, "    ")),
                Block::Rule => {}
            }
        }
        blocks.join("\n\n")
    }
}

fn plain_lines(lines: &[Line], marker: &str) -> String {
    let lines = lines.iter().map(|line| format!("{marker}{}{}", "  ".repeat(line.indent), line.plain()));
    lines.collect::<Vec<_>>().join("\n")
}

fn markdown_lines(lines: &[Line], marker: &str, address: Address) -> Vec<String> {
    let mut rendered = Vec::new();
    for line in lines {
        // Markdown drops leading spaces, but not no-break spaces.
        let mut text = format!("{marker}{}", "\u{a0}".repeat(2 * line.indent));
        for (index, part) in line.parts.iter().enumerate() {
            text += &markdown_inline(part, index == 0, address);
        }
        rendered.push(text);
    }
    rendered
}

fn markdown_inline(part: &Inline, starts_line: bool, address: Address) -> String {
    match part {
        Inline::Text(text) => escape(text, starts_line),
        Inline::Strong(text) => format!("**{}**", escape(text, false)),
        Inline::Code(code) => {
            let fence = fence(code, 1);
            let padding = if code.contains('`') { " " } else { "" };
            format!("{fence}{padding}{}{padding}{fence}", code.replace(['\n', '\r'], " "))
        }
        Inline::Link(text, place) => match address(*place) {
            Some(uri) => {
                format!("[{}]({})", escape(text, false), uri.replace('(', "%28").replace(')', "%29"))
            }
            None => escape(text, starts_line),
        },
    }
}

/// Returns more backticks than `code` has in a row, and at least `least`.
fn fence(code: &str, least: usize) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// Escapes no more than it must, since some editors show the backslashes.
fn escape(text: &str, starts_line: bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let before = &text[..at];
        let after = &text[at + character.len_utf8()..];
        let is_first = starts_line && before.trim().is_empty();

        let is_special = match character {
            '\\' | '`' | '*' | '[' | ']' | '~' => true,
            '_' => !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)),
            '<' => !after.starts_with([' ', '=', '-', '*']),
            '&' => !after.starts_with(' '),
            // Before a link, it would make an image.
            '!' => after.is_empty(),
            '#' | '>' | '|' => is_first,
            '-' | '+' | '=' => is_first && !after.starts_with('>'),
            // After a number, it would make a numbered list.
            '.' | ')' => {
                starts_line && !before.is_empty() && before.bytes().all(|byte| byte.is_ascii_digit())
            }
            _ => false,
        };

        if is_special {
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
