//! Reads the AsciiDoc of published remarks. It knows paragraphs, list items, links and bold words. All else stays as
//! it is written.

use crate::ide::doc::{Inline, strong, text};
use crate::model::{Location, Model};
use crate::syntax::{Remark, Span};
use crate::workspace::FileId;

#[derive(Default)]
pub struct Paragraph {
    pub is_list_item: bool,
    /// The lines, without the white space around them and without the `* ` of a list item.
    pub lines: Vec<Span>,
}

/// Splits the contents of remarks into paragraphs. A line without letters or digits, such as `-----`, ends one.
pub fn paragraphs(source: &str, contents: &[Span]) -> Vec<Paragraph> {
    let mut paragraphs = Vec::new();
    let mut current = Paragraph::default();
    for content in contents {
        let line_end = if content.of(source).contains('\n') { '\n' } else { '\r' };
        let mut offset = content.start as usize;

        for whole_line in content.of(source).split_inclusive(line_end) {
            offset += whole_line.len();
            let after_bullet = whole_line.trim_start().strip_prefix("* ");
            let line = after_bullet.unwrap_or(whole_line).trim_start();
            let is_blank = !line.contains(char::is_alphanumeric);

            if is_blank || after_bullet.is_some() {
                paragraphs.push(current);
                current = Paragraph { is_list_item: after_bullet.is_some(), lines: Vec::new() };
            }
            if !is_blank {
                let start = offset - line.len();
                current.lines.push(Span::new(start, start + line.trim_end().len()));
            }
        }
    }
    paragraphs.push(current);

    paragraphs.retain(|paragraph| !paragraph.lines.is_empty());
    paragraphs
}

/// Returns the lines of a paragraph as one line of text, links and bold words.
pub fn inlines(model: &Model, file: FileId, lines: &[Span]) -> Vec<Inline> {
    let source = &*model.file(file).text;

    let mut parts = Vec::new();
    let mut prose = String::new();
    for &line in lines {
        let mut start = line.start;
        for link in Remark::links_in(source, line) {
            prose.push_str(Span { start, end: link.span.start }.of(source));
            add_prose(&mut parts, &prose);
            prose.clear();

            let label = link.label.unwrap_or(link.target).of(source).to_owned();
            parts.push(match model.resolve_tag(Location { file, span: link.target }).subject() {
                Some(target) => Inline::Link(label, model.location(target)),
                None => text(label),
            });
            start = link.span.end;
        }
        prose.push_str(Span { start, end: line.end }.of(source));
        prose.push(' ');
    }

    add_prose(&mut parts, prose.trim_end());
    parts
}

/// Adds text in which `*word*` and `**word**` are bold.
fn add_prose(parts: &mut Vec<Inline>, prose: &str) {
    let mut rest = prose;
    while let Some(position) = rest.find('*') {
        let before = &rest[..position];
        let stars = if rest[position..].starts_with("**") { "**" } else { "*" };
        rest = &rest[position + stars.len()..];

        if let Some((word, after)) = rest.split_once(stars)
            && is_word(word)
            && !before.ends_with(char::is_alphanumeric)
        {
            parts.extend([text(before), strong(word)]);
            rest = after;
        } else {
            parts.push(text(format!("{before}{stars}")));
        }
    }
    parts.push(text(rest));
}

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}
