//! STEPmod's `module.xml`. No DTD is ever loaded, and no entity of one expanded.

use std::sync::Arc;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{MAX_DEPTH, Malformed, Node, character_at, too_deep};
use crate::mapping::Text;
use crate::syntax::Span;

/// Elements whose children are markup within a text.
const PROSE: [&str; 6] = ["alt", "description", "aimelt", "source", "refpath", "refpath_extend"];

struct Open {
    name: String,
    node: Node,
    text: Text,
}

pub fn read(source: &str) -> Result<Node, Malformed> {
    // The reader skips a byte-order mark without counting it.
    let body = source.trim_start_matches('\u{feff}');
    let skipped = source.len() - body.len();
    let mut reader = Reader::from_str(body);
    let (mut root, mut open) = (Node::default(), Vec::<Open>::new());
    loop {
        let start = skipped + reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| Malformed {
            span: character_at(source, skipped + reader.error_position() as usize),
            message: error.to_string(),
        })?;
        let span = Span::new(start, skipped + reader.buffer_position() as usize);
        let prose =
            open.iter().position(|it| PROSE.contains(&it.name.as_str())).or(open.len().checked_sub(1));
        let text = prose.map(|index| &mut open[index].text);
        match (&event, text) {
            (Event::Start(element) | Event::Empty(element), _) => open.push(start_of(element, source, span)?),
            (Event::Text(_) | Event::GeneralRef(_), Some(text)) => unescape(source, span, text),
            (Event::CData(_), Some(text)) => {
                let inside = Span { start: span.start + "<![CDATA[".len() as u32, end: span.end - 3 };
                text.push(inside.of(source), inside);
            }
            (Event::Comment(_), Some(text)) => text.push(" ", span),
            (Event::Eof, _) => {
                let Some(last) = open.pop() else { return Ok(root) };
                return Err(Malformed {
                    span: last.node.span,
                    message: format!("`<{}>` is not closed", last.name),
                });
            }
            _ => {}
        }
        if open.len() > MAX_DEPTH {
            return Err(too_deep(span));
        }
        if matches!(event, Event::End(_) | Event::Empty(_))
            && let Some(Open { name, node, text }) = open.pop()
        {
            let node = Node { span: node.span.to(span), text: text.finish(), ..node };
            open.last_mut().map_or(&mut root, |parent| &mut parent.node).entries.push((name, Arc::new(node)));
        }
    }
}

fn start_of(element: &BytesStart, source: &str, span: Span) -> Result<Open, Malformed> {
    let mut node = Node { span, ..Node::default() };
    for attribute in element.attributes() {
        let attribute = attribute.map_err(|error| {
            let message = error.to_string();
            // Its position counts within the tag, which the span shows already.
            Malformed { span, message: message.split_once(": ").map_or(&*message, |it| it.1).to_owned() }
        })?;
        // The reader lends values as slices of the source, still escaped.
        let start = (attribute.value.as_ptr() as usize).wrapping_sub(source.as_ptr() as usize);
        if span.range().contains(&start) {
            let (span, mut text) = (Span::new(start, start + attribute.value.len()), Text::default());
            unescape(source, span, &mut text);
            let value = Node { span, text: text.finish(), entries: Vec::new() };
            node.entries.push((attribute.key.0.replace('.', "_"), Arc::new(value)));
        }
    }
    Ok(Open { name: element.name().0.to_owned(), node, text: Text::default() })
}

/// An entity that only a DTD defines stays as it is written.
fn unescape(source: &str, span: Span, text: &mut Text) {
    let mut at = span.start as usize;
    for (index, chunk) in span.of(source).split('&').enumerate() {
        let end = at + usize::from(index > 0) + chunk.len();
        if index > 0
            && let Some(length) = chunk.find(';').map(|semicolon| semicolon + 2)
            && let Ok(character) = quick_xml::escape::unescape(&source[at..at + length])
        {
            text.push(&character, Span::new(at, at + length));
            at += length;
        }
        if at < end {
            text.push(&source[at..end], Span::new(at, end));
        }
        at = end;
    }
}
