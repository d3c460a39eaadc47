//! ELF 5006's `mapping.yaml`.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Marker, Parser, ScalarStyle, Tag};

use super::{Key, MAX_DEPTH, Malformed, Node, character_at, too_deep};
use crate::mapping::Text;
use crate::syntax::Span;
use crate::workspace::decode::invisible_character_hint;

/// The bytes that aliases may add to a file, by repeating what their anchors name.
const MAX_ALIASED_BYTES: usize = 16 << 20;

/// What each value counts for beside its text, so that empty values are limited too.
const BYTES_PER_VALUE: usize = 8;

/// The parser gives this id to a value without an anchor.
const NO_ANCHOR: usize = 0;

/// A scalar or a mapping is one node, and a list any number.
#[derive(Clone, Default)]
struct Value {
    nodes: Vec<Arc<Node>>,
    /// What it would take to write out in full.
    bytes: usize,
}

/// A list or a mapping whose end has not come yet.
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

/// Converts the parser's positions, which count characters after the byte-order mark, to offsets in the source.
struct Offsets<'a> {
    body: &'a str,
    skipped: usize,
    /// The offset of each character in the body. This is empty if the body is ASCII.
    characters: Vec<usize>,
}

impl<'a> Offsets<'a> {
    fn new(source: &'a str) -> Offsets<'a> {
        let body = source.trim_start_matches('\u{feff}');
        let characters =
            if body.is_ascii() { Vec::new() } else { body.char_indices().map(|(at, _)| at).collect() };
        Offsets { body, skipped: source.len() - body.len(), characters }
    }

    fn of(&self, marker: &Marker) -> usize {
        if self.characters.is_empty() {
            return self.skipped + marker.index().min(self.body.len());
        }
        self.skipped + self.characters.get(marker.index()).copied().unwrap_or(self.body.len())
    }
}

/// Builds the tree from the parser's events.
#[derive(Default)]
struct Builder {
    open: Vec<Open>,
    anchors: FxHashMap<usize, Value>,
    aliased_bytes: usize,
    /// Where the last scalar or alias ended. A mapping ends there, and not after the comments that follow it.
    last_end: u32,
}

pub fn read(source: &str) -> Result<Node, Malformed> {
    let offsets = Offsets::new(source);
    let mut builder = Builder::default();
    for event in Parser::new_from_str(offsets.body) {
        let (event, place) = event.map_err(|error| {
            let at = offsets.of(error.marker());
            Malformed::new(
                character_at(source, at),
                format!("{}{}", error.info(), invisible_character_hint(source, at)),
            )
        })?;
        let start = offsets.of(&place.start);
        let span = Span::new(start, offsets.of(&place.end).max(start));

        match event {
            Event::SequenceStart(anchor, _) => builder.start(anchor, None, span)?,
            Event::MappingStart(anchor, _) => {
                let mapping = Mapping { node: Node { span, ..Node::default() }, ..Mapping::default() };
                builder.start(anchor, Some(mapping), span)?;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                if let Some(root) = builder.end() {
                    return Ok(root);
                }
            }
            Event::Scalar(value, style, anchor, tag) => {
                let has_properties = anchor != NO_ANCHOR || tag.is_some();
                let span = if has_properties { without_properties(source, span) } else { span };
                let text = if is_null(&value, style, tag.as_deref()) {
                    None
                } else {
                    scalar_text(source, span, &value, style)
                };
                let node = builder.scalar_node(text, span, style);
                builder.add(
                    anchor,
                    &Value { nodes: vec![Arc::new(node)], bytes: value.len() + BYTES_PER_VALUE },
                );
            }
            Event::Alias(anchor) => builder.add_alias(anchor, span)?,
            _ => {}
        }
    }
    Ok(Node::default())
}

impl Builder {
    /// Starts a mapping, or a list if `mapping` is `None`.
    fn start(&mut self, anchor: usize, mapping: Option<Mapping>, span: Span) -> Result<(), Malformed> {
        if self.open.len() > MAX_DEPTH {
            return Err(too_deep(span));
        }
        self.open.push(Open { anchor, value: Value::default(), mapping });
        Ok(())
    }

    /// Ends the innermost list or mapping. Returns it if it is the mapping at the root.
    fn end(&mut self) -> Option<Node> {
        let Open { anchor, mut value, mapping } = self.open.pop()?;
        if let Some(mapping) = mapping {
            let mut node = mapping.finish();
            node.span.end = self.last_end.max(node.span.start);
            if self.open.is_empty() {
                return Some(node);
            }
            value.nodes.push(Arc::new(node));
        }

        self.add(anchor, &value);
        None
    }

    fn scalar_node(&mut self, text: Option<Text>, span: Span, style: ScalarStyle) -> Node {
        let Some(text) = text else { return Node { span, ..Node::default() } };
        self.last_end = text.span.end + u32::from(is_quoted(style));
        Node { span: text.span, text: Some(text), ..Node::default() }
    }

    fn add_alias(&mut self, anchor: usize, span: Span) -> Result<(), Malformed> {
        let value = self.anchors.get(&anchor).cloned().unwrap_or_default();
        self.aliased_bytes += value.bytes;
        if self.aliased_bytes > MAX_ALIASED_BYTES {
            let message = format!("its aliases expand to more than {} MiB", MAX_ALIASED_BYTES >> 20);
            return Err(Malformed::new(span, message));
        }

        self.last_end = span.end;
        self.add(NO_ANCHOR, &value);
        Ok(())
    }

    fn add(&mut self, anchor: usize, value: &Value) {
        if anchor != NO_ANCHOR {
            self.anchors.insert(anchor, value.clone());
        }
        if let Some(parent) = self.open.last_mut() {
            parent.add(value);
        }
    }
}

fn is_null(value: &str, style: ScalarStyle, tag: Option<&Tag>) -> bool {
    style == ScalarStyle::Plain
        && tag.is_none_or(|it| it.suffix != "str")
        && matches!(value, "~" | "null" | "Null" | "NULL")
}

impl Open {
    fn add(&mut self, value: &Value) {
        self.value.bytes += value.bytes + BYTES_PER_VALUE;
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
            let new_entries = other.entries.iter().filter(|(key, _)| !taken.contains(key.as_str()));
            self.node.entries.extend(new_entries.cloned());
            taken.extend(other.entries.iter().map(|(key, _)| key.as_str()));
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
fn scalar_text(source: &str, span: Span, value: &str, style: ScalarStyle) -> Option<Text> {
    let mut text = Text::default();
    let mut at = span.start as usize + usize::from(is_quoted(style));
    if matches!(style, ScalarStyle::Literal | ScalarStyle::Folded) {
        // The first line is the block's header.
        at += source[at..].find(['\n', '\r']).unwrap_or(0);
    }

    for character in value.chars() {
        let place = if !character.is_whitespace() {
            find_character(source, at, character, style)
        } else if source[at..].starts_with(character) {
            Span::new(at, at + character.len_utf8())
        } else {
            Span::new(at, at)
        };
        text.push(character.encode_utf8(&mut [0; 4]), place);
        at = place.end as usize;
    }
    text.finish()
}

/// Returns the span of the next character from `at` on that is not white space. That may be an escape.
fn find_character(source: &str, mut at: usize, wanted: char, style: ScalarStyle) -> Span {
    while let Some(character) = source[at..].chars().next() {
        let (decoded, length) = match (style, character) {
            (ScalarStyle::DoubleQuoted, '\\') => decode_escape(&source[at..]),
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

/// Returns what a `\` escape stands for, as far as it matters whether that is white space, and its length.
fn decode_escape(text: &str) -> (char, usize) {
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
