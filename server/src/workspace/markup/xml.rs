//! Parses XML into a tree. No DTD is loaded, and no entity of one is expanded.

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::tree::{Document, MAX_DEPTH, Node, Value};
use crate::syntax::Span;

pub fn parse(text: &str) -> Result<Document, String> {
    // The reader skips a byte-order mark without counting it.
    let body = text.trim_start_matches('\u{feff}');
    let skipped = text.len() - body.len();

    let mut reader = Reader::from_str(body);
    let mut document = Document::new(body);
    let mut open: Vec<Node> = Vec::new();
    loop {
        let start = skipped + reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| error.to_string())?;
        let span = Span::new(start, skipped + reader.buffer_position() as usize);

        let finished = match &event {
            Event::Start(_) if open.len() > MAX_DEPTH => {
                return Err(format!("it nests more than {MAX_DEPTH} levels deep"));
            }
            Event::Start(tag) => {
                open.push(element(tag, text, span)?);
                None
            }
            Event::Empty(tag) => Some(element(tag, text, span)?),
            Event::End(_) => open.pop(),
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) => text_node(text, span),
            Event::Eof => break,
            _ => None,
        };
        if matches!(event, Event::Start(_) | Event::Empty(_) | Event::GeneralRef(_)) {
            add_entities(&mut document, text, span);
        }
        if let Some(node) = finished {
            open.last_mut().unwrap_or(&mut document.root).push(node);
        }
    }

    match open.last() {
        Some(unclosed) => Err(format!("`<{}>` is not closed", unclosed.key)),
        None => Ok(document),
    }
}

/// Returns the node for a start tag, with its attributes as its first children.
fn element(tag: &BytesStart, text: &str, span: Span) -> Result<Node, String> {
    let name = tag.name().0;
    let head = Span::new(0, 1 + name.len()).shifted(span.start);
    let mut node = Node { key: name.to_owned(), head, ..Node::new(head, Value::Parent) };

    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|error| error.to_string())?;
        let value = Value::Text { text: attribute.value.to_string(), is_plain: false };
        node.push(Node {
            key: format!("@{}", attribute.key.0),
            head: span_of(attribute.key.0, text).unwrap_or(span),
            ..Node::new(span_of(&attribute.value, text).unwrap_or(span), value)
        });
    }
    Ok(node)
}

/// Returns the place of a slice that the reader has lent from `text`.
fn span_of(slice: &str, text: &str) -> Option<Span> {
    let start = (slice.as_ptr() as usize).checked_sub(text.as_ptr() as usize)?;
    (start + slice.len() <= text.len()).then(|| Span::new(start, start + slice.len()))
}

/// Returns the node for a run of text, as it is written. White space around it is only layout.
fn text_node(text: &str, span: Span) -> Option<Node> {
    let span = span.trimmed(text);
    if span.is_empty() {
        return None;
    }
    Some(Node::new(span, Value::Text { text: span.of(text).to_owned(), is_plain: false }))
}

/// Notes the references in `span` whose meaning depends on the file that they stand in.
fn add_entities(document: &mut Document, text: &str, span: Span) {
    for reference in span.of(text).split('&').skip(1) {
        let name = reference.split(';').next().unwrap_or_default();

        // STEPmod's DTD defines the no-break space for all modules.
        let is_from_stepmod = name == "nbsp" && text.contains("module.dtd");
        if !name.starts_with('#') && resolve_xml_entity(name).is_none() && !is_from_stepmod {
            document.add_hazard(format!(
                "the entity `&{name};`, which it may not define, or may define otherwise"
            ));
        }
    }
}
