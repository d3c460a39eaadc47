//! STEPmod's `module.xml`. No DTD is ever loaded, and no entity of one expanded.

use std::sync::Arc;

use quick_xml::Reader;
use quick_xml::escape::{resolve_xml_entity, unescape_with};
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::QName;

use super::{Key, MAX_DEPTH, Malformed, Node, character_at, linkend_target, too_deep};
use crate::mapping::Text;
use crate::syntax::Span;

/// Elements whose children are markup within a text.
const PROSE: [&str; 7] =
    ["alt", "description", "express_ref", "aimelt", "source", "refpath", "refpath_extend"];

/// Markup that separates words.
const BLOCKS: [&str; 7] = ["p", "li", "dt", "dd", "td", "note", "example"];

/// An element whose end tag has not come yet.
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

    let mut root = Node::default();
    let mut open: Vec<Open> = Vec::new();
    loop {
        let start = skipped + reader.buffer_position() as usize;
        if let Some(error) = check_unescaped_bracket(source, start, &open) {
            return Err(error);
        }
        let event = reader.read_event().map_err(|error| {
            let span = character_at(source, skipped + reader.error_position() as usize);
            Malformed::new(span, error.to_string())
        })?;
        let span = Span::new(start, skipped + reader.buffer_position() as usize);

        match &event {
            Event::Start(element) | Event::Empty(element) => {
                open.push(open_element(element, source, span)?);
                start_markup(&mut open, span);
            }
            Event::Eof => {
                let Some(last) = open.pop() else { return Ok(root) };
                return Err(Malformed::new(last.node.span, format!("`<{}>` is not closed", last.name)));
            }
            _ => add_characters(&mut open, &event, source, span),
        }

        if open.len() > MAX_DEPTH {
            return Err(too_deep(span));
        }
        if matches!(event, Event::End(_) | Event::Empty(_)) {
            close_element(&mut open, &mut root, span);
        }
    }
}

fn add_characters(open: &mut [Open], event: &Event, source: &str, span: Span) {
    let Some(text) = current_text(open) else { return };
    match event {
        Event::Text(_) | Event::GeneralRef(_) => unescape(source, span, text),
        Event::CData(_) => {
            let inside =
                Span { start: span.start + "<![CDATA[".len() as u32, end: span.end - "]]>".len() as u32 };
            text.push(inside.of(source), inside);
        }
        Event::Comment(_) => text.push(" ", span),
        _ => {}
    }
}

fn close_element(open: &mut Vec<Open>, root: &mut Node, end_tag: Span) {
    end_markup(open, end_tag);
    let Some(Open { name, mut node, text, .. }) = open.pop() else { return };
    let name_span = Span::new(0, name.len()).shifted(node.span.start + 1);
    node.span = node.span.to(end_tag);
    node.text = text.finish();

    let parent = open.last_mut().map_or(root, |parent| &mut parent.node);
    parent.keys.push(Key { name: name.clone(), span: name_span, is_element: true });
    parent.entries.push((name, Arc::new(node)));
}

/// Returns an error if a `<` at `start` begins no markup. Its fix also escapes each such `<` that comes next.
fn check_unescaped_bracket(source: &str, start: usize, open: &[Open]) -> Option<Malformed> {
    if !source[start..].starts_with('<') {
        return None;
    }

    let in_path = open.last().is_some_and(|it| it.name.starts_with("refpath"));
    let brackets = source[start..].match_indices('<').map(|(at, _)| start + at);
    let last = brackets.take_while(|&at| !begins_markup(&source[at + 1..], in_path)).last()?;

    let all = Span::new(start, last + 1);
    Some(Malformed {
        span: Span::new(start, start + 1),
        message: "a `<` in text must be written `&lt;`".to_owned(),
        fix: Some((all, all.of(source).replace('<', "&lt;"))),
    })
}

/// Returns whether the text after a `<` is markup.
fn begins_markup(rest: &str, in_path: bool) -> bool {
    if rest.starts_with(['/', '!', '?']) {
        return true;
    }
    if !rest.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == ':') {
        return false;
    }
    if !in_path {
        return true;
    }

    // In a path, `<a>` is also notation. It is an element only if it is closed within the path.
    let name = rest.split(|c: char| !c.is_alphanumeric() && !"_:.-".contains(c)).next().unwrap_or_default();
    let path = rest.split("</refpath").next().unwrap_or_default();
    let tag = path.split('>').next().unwrap_or_default();
    let is_empty_element = tag.ends_with('/') && !tag.ends_with(")/");
    is_empty_element || path.contains(&format!("</{name}"))
}

/// Returns the text that characters belong to: that of the outermost prose, or else of the innermost element.
fn current_text(open: &mut [Open]) -> Option<&mut Text> {
    let index = open.iter().position(|it| PROSE.contains(&it.name.as_str())).or(open.len().checked_sub(1))?;
    Some(&mut open[index].text)
}

/// An `<express_ref>` goes into the text as the `<<express:target,content>>` of the other format.
fn start_markup(open: &mut [Open], tag: Span) {
    let Some(element) = open.last() else { return };
    let is_block = BLOCKS.contains(&element.name.as_str());
    let linkend = if element.name == "express_ref" { element.node.text("linkend") } else { None };
    let Some(text) = current_text(open) else { return };

    if is_block {
        text.push(" ", Span::empty(tag.start));
    } else if let Some(linkend) = linkend
        && let Some(target) = linkend_target(&linkend)
    {
        text.push("<<express:", Span::empty(tag.start));
        linkend.copy(target, text);
        text.push(",", Span::empty(tag.end));
        open[open.len() - 1].is_link = true;
    }
}

fn end_markup(open: &mut [Open], tag: Span) {
    if open.last().is_some_and(|it| it.is_link)
        && let Some(text) = current_text(open)
    {
        text.push(">>", Span::empty(tag.end));
    }
}

fn open_element(element: &BytesStart, source: &str, tag: Span) -> Result<Open, Malformed> {
    let mut node = Node { span: tag, ..Node::default() };
    for attribute in element.attributes() {
        let attribute = attribute.map_err(|error| {
            // The message starts with a position within the tag, which the span shows already.
            let message = error.to_string();
            Malformed::new(tag, message.split_once(": ").map_or(&*message, |(_, rest)| rest).to_owned())
        })?;

        // The reader lends keys and values as slices of the source, still escaped.
        let value_start = offset_in(source, attribute.value.as_ptr());
        if !tag.range().contains(&value_start) {
            continue;
        }
        let span = Span::new(value_start, value_start + attribute.value.len());
        let mut text = Text::default();
        unescape(source, span, &mut text);

        let QName(key) = attribute.key;
        let key_start = offset_in(source, key.as_ptr());
        let name = key.replace('.', "_");
        node.keys.push(Key {
            name: name.clone(),
            span: Span::new(key_start, key_start + key.len()),
            is_element: false,
        });
        node.entries.push((name, Arc::new(Node { span, text: text.finish(), ..Node::default() })));
    }

    let QName(name) = element.name();
    Ok(Open { name: name.to_owned(), node, text: Text::default(), is_link: false })
}

fn offset_in(source: &str, pointer: *const u8) -> usize {
    (pointer as usize).wrapping_sub(source.as_ptr() as usize)
}

/// Adds decoded characters to `text`. An entity that only a DTD defines stays as it is written, except for
///  STEPmod's no-break space.
fn unescape(source: &str, span: Span, text: &mut Text) {
    let mut at = span.start as usize;
    for (index, chunk) in span.of(source).split('&').enumerate() {
        let follows_ampersand = index > 0;
        let end = at + usize::from(follows_ampersand) + chunk.len();
        if follows_ampersand
            && let Some((name, _)) = chunk.split_once(';')
            && let reference = Span::new(at, at + "&;".len() + name.len())
            && let Ok(character) = unescape_with(reference.of(source), resolve_entity)
        {
            text.push(&character, reference);
            at = reference.end as usize;
        }

        if at < end {
            text.push(&source[at..end], Span::new(at, end));
        }
        at = end;
    }
}

fn resolve_entity(name: &str) -> Option<&'static str> {
    if name == "nbsp" { Some("\u{a0}") } else { resolve_xml_entity(name) }
}
