//! ELF 5006's `mapping.yaml`.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Marker, Parser, ScalarStyle};

use super::{Key, MAX_DEPTH, Malformed, Node, character_at, too_deep};
use crate::mapping::Text;
use crate::syntax::Span;
use crate::workspace::decode::invisible_cause;

/// The bytes that aliases may add to a file, by repeating what their anchors name.
const MAX_ALIASED_BYTES: usize = 16 << 20;

/// A scalar or a mapping is one node, and a list any number.
#[derive(Clone, Default)]
struct Value {
    nodes: Vec<Arc<Node>>,
    /// What it would take to write out in full.
    bytes: usize,
}

struct Open {
    anchor: usize,
    value: Value,
    mapping: Option<Mapping>,
}

#[derive(Default)]
struct Mapping {
    node: Node,
    /// A key that awaits its value.
    key: Option<Key>,
    /// What `<<` brings.
    merged: Vec<Arc<Node>>,
}

pub fn read(source: &str) -> Result<Node, Malformed> {
    let body = source.trim_start_matches('\u{feff}');
    // The parser counts characters.
    let skipped = source.len() - body.len();
    let offsets: Vec<usize> =
        if body.is_ascii() { Vec::new() } else { body.char_indices().map(|it| it.0).collect() };
    let offset = |marker: &Marker| match offsets.is_empty() {
        true => skipped + marker.index().min(body.len()),
        false => skipped + offsets.get(marker.index()).copied().unwrap_or(body.len()),
    };
    let (mut open, mut anchors) = (Vec::<Open>::new(), FxHashMap::<usize, Value>::default());
    let (mut aliased, mut last_end) = (0, 0);
    for event in Parser::new_from_str(body) {
        let (event, place) = event.map_err(|error| {
            let at = offset(error.marker());
            Malformed::new(
                character_at(source, at),
                format!("{}{}", error.info(), invisible_cause(source, at)),
            )
        })?;
        let span = Span::new(offset(&place.start), offset(&place.end).max(offset(&place.start)));
        let (anchor, value) = match event {
            Event::SequenceStart(..) | Event::MappingStart(..) if open.len() > MAX_DEPTH => {
                return Err(too_deep(span));
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                let mapping = matches!(event, Event::MappingStart(..))
                    .then(|| Mapping { node: Node { span, ..Node::default() }, ..Mapping::default() });
                open.push(Open { anchor, value: Value::default(), mapping });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { anchor, mut value, mapping }) = open.pop() else { continue };
                if let Some(mut node) = mapping.map(Mapping::finish) {
                    node.span.end = last_end.max(node.span.start);
                    if open.is_empty() {
                        return Ok(node);
                    }
                    value.nodes.push(Arc::new(node));
                }
                (anchor, value)
            }
            Event::Scalar(value, style, anchor, tag) => {
                let span = if anchor != 0 || tag.is_some() { without_properties(source, span) } else { span };
                let is_null = style == ScalarStyle::Plain
                    && tag.is_none_or(|it| it.suffix != "str")
                    && matches!(&*value, "~" | "null" | "Null" | "NULL");
                let text = if is_null { None } else { scalar(source, span, &value, style) };
                last_end = text.as_ref().map_or(last_end, |text| text.span.end + u32::from(is_quoted(style)));
                let node =
                    Node { span: text.as_ref().map_or(span, |text| text.span), text, ..Node::default() };
                (anchor, Value { nodes: vec![Arc::new(node)], bytes: value.len() + 8 })
            }
            Event::Alias(anchor) => {
                let value = anchors.get(&anchor).cloned().unwrap_or_default();
                (aliased, last_end) = (aliased + value.bytes, span.end);
                if aliased > MAX_ALIASED_BYTES {
                    let message = format!("its aliases expand to more than {} MiB", MAX_ALIASED_BYTES >> 20);
                    return Err(Malformed::new(span, message));
                }
                (0, value)
            }
            _ => continue,
        };
        if anchor != 0 {
            anchors.insert(anchor, value.clone());
        }
        if let Some(parent) = open.last_mut() {
            parent.add(&value);
        }
    }
    Ok(Node::default())
}

impl Open {
    fn add(&mut self, value: &Value) {
        self.value.bytes += value.bytes + 8;
        match &mut self.mapping {
            Some(mapping) => mapping.add(&value.nodes),
            None => self.value.nodes.extend_from_slice(&value.nodes),
        }
    }
}

impl Mapping {
    fn add(&mut self, nodes: &[Arc<Node>]) {
        match self.key.take() {
            None => {
                let text = nodes.iter().find_map(|it| it.text.as_ref());
                let (name, span) = text.map(|it| (it.value.replace('.', "_"), it.span)).unwrap_or_default();
                self.key = Some(Key { name, span, is_element: false });
            }
            Some(key) if key.name == "<<" => self.merged.extend_from_slice(nodes),
            Some(key) => {
                self.node.entries.extend(nodes.iter().map(|it| (key.name.clone(), Arc::clone(it))));
                self.node.keys.push(key);
            }
        }
    }

    /// Its own keys win over merged ones, and an earlier merge over a later.
    fn finish(mut self) -> Node {
        let mut taken: FxHashSet<&str> = self.node.keys.iter().map(|key| key.name.as_str()).collect();
        for other in &self.merged {
            self.node
                .entries
                .extend(other.entries.iter().filter(|it| !taken.contains(it.0.as_str())).cloned());
            taken.extend(other.entries.iter().map(|it| it.0.as_str()));
        }
        self.node
    }
}

/// The parser's span of a scalar starts at its anchor or its tag, as in `&part !!str value`. This returns the rest.
fn without_properties(source: &str, span: Span) -> Span {
    let mut rest = span.of(source);
    while rest.starts_with(['&', '!']) {
        rest = rest.trim_start_matches(|it: char| !it.is_whitespace()).trim_start();
        while rest.starts_with('#') {
            rest = rest.trim_start_matches(|it| it != '\n' && it != '\r').trim_start();
        }
    }
    Span { start: span.end - rest.len() as u32, end: span.end }
}

fn is_quoted(style: ScalarStyle) -> bool {
    matches!(style, ScalarStyle::SingleQuoted | ScalarStyle::DoubleQuoted)
}

/// Finds each character of the decoded `value` again in the source. White space is folded and
/// indented in many ways, so only the rest is matched.
fn scalar(source: &str, span: Span, value: &str, style: ScalarStyle) -> Option<Text> {
    let mut text = Text::default();
    let mut at = span.start as usize + usize::from(is_quoted(style));
    if matches!(style, ScalarStyle::Literal | ScalarStyle::Folded) {
        // The first line is the block's header.
        at += source[at..].find(['\n', '\r']).unwrap_or(0);
    }
    for character in value.chars() {
        let mut place = Span::new(at, at);
        if character.is_whitespace() {
            place.end += if source[at..].starts_with(character) { character.len_utf8() as u32 } else { 0 };
        } else {
            place = next_written(source, at, character, style);
        }
        text.push(character.encode_utf8(&mut [0; 4]), place);
        at = place.end as usize;
    }
    text.finish()
}

fn next_written(source: &str, mut at: usize, wanted: char, style: ScalarStyle) -> Span {
    while let Some(character) = source[at..].chars().next() {
        let (decoded, length) = match (style, character) {
            (ScalarStyle::DoubleQuoted, '\\') => escape(&source[at..]),
            (ScalarStyle::SingleQuoted, '\'') if source[at..].starts_with("''") => ('\'', 2),
            _ => (character, character.len_utf8()),
        };
        if decoded == wanted || !decoded.is_whitespace() {
            return Span::new(at, at + length);
        }
        at += length;
    }
    Span::new(at, at)
}

/// What a `\` escape stands for, as far as it matters whether that is white space, and its length.
fn escape(text: &str) -> (char, usize) {
    let letter = text[1..].chars().next().unwrap_or_default();
    let digits = match letter {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        'n' | 't' | 'r' | 'v' | 'f' | 'N' | '_' | 'L' | 'P' => return (' ', 2),
        _ => return (letter, text.len().min(1 + letter.len_utf8())),
    };
    let code =
        text.get(2..2 + digits).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
    code.map_or((letter, 2), |character| (character, 2 + digits))
}
