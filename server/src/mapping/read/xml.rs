//! STEPmod's `module.xml`. No DTD is ever loaded, and no entity of one expanded.

use std::sync::Arc;

use quick_xml::Reader;
use quick_xml::escape::{resolve_xml_entity, unescape_with};
use quick_xml::events::{BytesStart, Event};

use super::{Key, MAX_DEPTH, Malformed, Node, character_at, linkend_target, too_deep};
use crate::mapping::Text;
use crate::syntax::Span;

/// Elements whose children are markup within a text.
const PROSE: [&str; 7] =
    ["alt", "description", "express_ref", "aimelt", "source", "refpath", "refpath_extend"];

/// Markup that parts words.
const BLOCKS: [&str; 7] = ["p", "li", "dt", "dd", "td", "note", "example"];

struct Open {
    name: String,
    node: Node,
    text: Text,
    is_link: bool,
}

pub fn read(source: &str) -> Result<Node, Malformed> {
    // The reader skips a byte-order mark without counting it.
    let body = source.trim_start_matches('\u{feff}');
    let skipped = source.len() - body.len();
    let mut reader = Reader::from_str(body);
    let (mut root, mut open) = (Node::default(), Vec::<Open>::new());
    loop {
        let start = skipped + reader.buffer_position() as usize;
        let event = reader.read_event();
        if let Some(raw) = raw_bracket(source, start, &open) {
            return Err(raw);
        }
        let event = event.map_err(|error| {
            Malformed::new(
                character_at(source, skipped + reader.error_position() as usize),
                error.to_string(),
            )
        })?;
        let span = Span::new(start, skipped + reader.buffer_position() as usize);
        match (&event, current_text(&mut open)) {
            (Event::Start(element) | Event::Empty(element), _) => {
                open.push(start_of(element, source, span)?);
                start_markup(&mut open, span);
            }
            (Event::Text(_) | Event::GeneralRef(_), Some(text)) => unescape(source, span, text),
            (Event::CData(_), Some(text)) => {
                let inside = Span { start: span.start + "<![CDATA[".len() as u32, end: span.end - 3 };
                text.push(inside.of(source), inside);
            }
            (Event::Comment(_), Some(text)) => text.push(" ", span),
            (Event::Eof, _) => {
                let Some(last) = open.pop() else { return Ok(root) };
                return Err(Malformed::new(last.node.span, format!("`<{}>` is not closed", last.name)));
            }
            _ => {}
        }
        if open.len() > MAX_DEPTH {
            return Err(too_deep(span));
        }
        if matches!(event, Event::End(_) | Event::Empty(_)) {
            end_markup(&mut open, span);
            let Some(Open { name, node, text, .. }) = open.pop() else { continue };
            let parent = open.last_mut().map_or(&mut root, |parent| &mut parent.node);
            let key = Span::new(0, name.len()).shifted(node.span.start + 1);
            parent.keys.push(Key { name: name.clone(), span: key, is_element: true });
            parent
                .entries
                .push((name, Arc::new(Node { span: node.span.to(span), text: text.finish(), ..node })));
        }
    }
}

/// A `<` at `start` that begins no markup: it has no name, or lies in a path and is never closed there.
fn raw_bracket(source: &str, start: usize, open: &[Open]) -> Option<Malformed> {
    let in_path = open.last().is_some_and(|it| it.name.starts_with("refpath"));
    let is_raw = |at: usize| {
        let rest = &source[at + 1..];
        let name =
            rest.split(|c: char| !c.is_alphanumeric() && !"_:.-".contains(c)).next().unwrap_or_default();
        let is_closed = || {
            let path = rest.split("</refpath").next().unwrap_or_default();
            path.contains(&format!("</{name}"))
                || path.split('>').next().is_some_and(|tag| tag.ends_with('/') && !tag.ends_with(")/"))
        };
        let has_name = rest.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == ':');
        !rest.starts_with(['/', '!', '?']) && (!has_name || (in_path && !is_closed()))
    };
    let brackets = source[start..].starts_with('<').then(|| source[start..].match_indices('<'))?;
    let last = brackets.map(|(at, _)| start + at).take_while(|&at| is_raw(at)).last()?;
    let all = Span::new(start, last + 1);
    Some(Malformed {
        fix: Some((all, all.of(source).replace('<', "&lt;"))),
        ..Malformed::new(Span::new(start, start + 1), "a `<` in text must be written `&lt;`".to_owned())
    })
}

/// The text that characters belong to: the outermost prose's, or else the innermost element's.
fn current_text(open: &mut [Open]) -> Option<&mut Text> {
    let index = open.iter().position(|it| PROSE.contains(&it.name.as_str())).or(open.len().checked_sub(1))?;
    Some(&mut open[index].text)
}

/// An `<express_ref>` goes into the text as the `<<express:target,content>>` of the other format.
fn start_markup(open: &mut [Open], tag: Span) {
    let Some(element) = open.last() else { return };
    let is_block = BLOCKS.contains(&element.name.as_str());
    let linkend = element.node.text("linkend").filter(|_| element.name == "express_ref");
    let Some(text) = current_text(open) else { return };
    if is_block {
        text.push(" ", Span::empty(tag.start));
    } else if let Some((target, linkend)) = linkend.and_then(|it| Some((linkend_target(&it)?, it))) {
        text.push("<<express:", Span::empty(tag.start));
        linkend.copy(target, text);
        text.push(",", Span::empty(tag.end));
        open[open.len() - 1].is_link = true;
    }
}

fn end_markup(open: &mut [Open], tag: Span) {
    let is_link = open.last().is_some_and(|it| it.is_link);
    if let (Some(text), true) = (current_text(open), is_link) {
        text.push(">>", Span::empty(tag.end));
    }
}

fn start_of(element: &BytesStart, source: &str, span: Span) -> Result<Open, Malformed> {
    let mut node = Node { span, ..Node::default() };
    for attribute in element.attributes() {
        let attribute = attribute.map_err(|error| {
            let message = error.to_string();
            // Its position counts within the tag, which the span shows already.
            Malformed::new(span, message.split_once(": ").map_or(&*message, |it| it.1).to_owned())
        })?;
        // The reader lends values as slices of the source, still escaped.
        let start = (attribute.value.as_ptr() as usize).wrapping_sub(source.as_ptr() as usize);
        if span.range().contains(&start) {
            let (span, mut text) = (Span::new(start, start + attribute.value.len()), Text::default());
            unescape(source, span, &mut text);
            let (key, name) = (attribute.key.0, attribute.key.0.replace('.', "_"));
            let at = (key.as_ptr() as usize).wrapping_sub(source.as_ptr() as usize);
            node.keys.push(Key {
                name: name.clone(),
                span: Span::new(at, at + key.len()),
                is_element: false,
            });
            node.entries.push((name, Arc::new(Node { span, text: text.finish(), ..Node::default() })));
        }
    }
    Ok(Open { name: element.name().0.to_owned(), node, text: Text::default(), is_link: false })
}

/// An entity that only a DTD defines stays as it is written, but for STEPmod's no-break space.
fn unescape(source: &str, span: Span, text: &mut Text) {
    let mut at = span.start as usize;
    for (index, chunk) in span.of(source).split('&').enumerate() {
        let end = at + usize::from(index > 0) + chunk.len();
        if index > 0
            && let Some(length) = chunk.find(';').map(|semicolon| semicolon + 2)
            && let Ok(character) = unescape_with(&source[at..at + length], |name| {
                resolve_xml_entity(name).or((name == "nbsp").then_some("\u{a0}"))
            })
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
