//! Parses YAML into a tree that keeps aliases apart from the values that they repeat.

use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::escape::is_yaml_keyword;
use super::tree::{Document, MAX_DEPTH, Node, Value};
use crate::syntax::Span;

/// The keys of ELF 5005 and ELF 5006 whose values are true or false.
const BOOLEAN_KEYS: [&str; 1] = ["extensible"];

/// The entries that merge keys may bring into one file.
const MAX_MERGED_ENTRIES: usize = 1 << 20;

/// A list or a mapping that has not ended yet.
struct Open {
    node: Node,
    anchor: usize,
    is_mapping: bool,
    /// The key that waits for its value.
    key: Option<Node>,
    /// The entries that `<<` brings.
    merged: Vec<Node>,
}

/// What an alias needs of the node that its anchor names.
#[derive(Clone, Default)]
struct Anchored {
    digest: u64,
    /// The key and the digest of each entry, if it is a mapping.
    entries: Vec<(String, u64)>,
}

struct Builder {
    document: Document,
    open: Vec<Open>,
    anchors: FxHashMap<usize, Anchored>,
    merged_entries: usize,
}

pub fn parse(text: &str) -> Result<Document, String> {
    let body = text.trim_start_matches('\u{feff}');
    let skipped = text.len() - body.len();

    // The parser counts characters, and spans count bytes.
    let offsets: Vec<u32> = body.char_indices().map(|(offset, _)| (skipped + offset) as u32).collect();
    let offset = |index: usize| offsets.get(index).copied().unwrap_or(text.len() as u32);

    let mut builder = Builder {
        document: Document::new(body),
        open: Vec::new(),
        anchors: FxHashMap::default(),
        merged_entries: 0,
    };
    for event in Parser::new_from_str(body) {
        let (event, place) = event.map_err(|error| error.info().to_owned())?;
        let start = offset(place.start.index());
        builder.take(event, Span { start, end: offset(place.end.index()).max(start) })?;
    }
    Ok(builder.document)
}

impl Builder {
    fn take(&mut self, event: Event, span: Span) -> Result<(), String> {
        match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                if self.open.len() > MAX_DEPTH {
                    return Err(format!("it nests more than {MAX_DEPTH} levels deep"));
                }
                let is_mapping = matches!(event, Event::MappingStart(..));
                let node = Node::new(span, Value::Parent);
                self.open.push(Open { node, anchor, is_mapping, key: None, merged: Vec::new() });
            }
            Event::SequenceEnd | Event::MappingEnd => self.close(),
            Event::Scalar(text, style, anchor, tag) => {
                let is_plain = style == ScalarStyle::Plain && tag.is_none();

                // The parser gives a missing value as `~`, at the place of some other token.
                let node = if is_plain && matches!(&*text, "" | "~") {
                    Node::new(Span::empty(span.start), Value::Empty)
                } else {
                    // A block at the end of a file gets its line break when something is added after it.
                    Node::new(span, Value::Text { text: text.trim_end_matches('\n').to_owned(), is_plain })
                };
                self.add(node, anchor);
            }
            Event::Alias(anchor) => self.add_alias(anchor, span)?,
            _ => {}
        }
        Ok(())
    }

    fn add_alias(&mut self, anchor: usize, span: Span) -> Result<(), String> {
        self.document.add_hazard("an alias, which may stand for other data there".to_owned());
        let anchored = self.anchors.get(&anchor);
        let alias = |digest: u64| Node { digest, ..Node::new(span, Value::Alias) };

        // A merge key has one alias, or a list of them.
        let mapping = self.open.iter_mut().rev().take(2).find(|it| it.is_mapping);
        if let Some(mapping) = mapping
            && let Some(anchored) = anchored
            && mapping.key.as_ref().and_then(Node::plain_text) == Some("<<")
        {
            self.merged_entries += anchored.entries.len();
            if self.merged_entries > MAX_MERGED_ENTRIES {
                return Err(format!("its merge keys bring more than {MAX_MERGED_ENTRIES} entries"));
            }
            for (key, digest) in &anchored.entries {
                mapping.merged.push(Node { key: key.clone(), ..alias(*digest) });
            }
        }

        self.add(alias(anchored.map_or(0, |it| it.digest)), 0);
        Ok(())
    }

    fn close(&mut self) {
        let Some(Open { mut node, anchor, is_mapping, merged, .. }) = self.open.pop() else { return };

        if is_mapping {
            let mut keys = FxHashSet::default();
            for child in &node.children {
                if !keys.insert(child.key.clone()) {
                    self.document.add_hazard(format!("the key `{}` twice in one mapping", child.key));
                }
            }

            // A mapping's own keys win over merged ones.
            for entry in merged {
                if keys.insert(entry.key.clone()) {
                    node.push(entry);
                }
            }

            // An item of a list is known by its first key.
            if !self.open.is_empty() {
                node.head = node.children.first().map_or(node.head, |it| it.head);
            }
        }
        self.add(node, anchor);
    }

    /// Adds a finished node to its parent, as an item, a key or a value.
    fn add(&mut self, mut node: Node, anchor: usize) {
        if anchor != 0 {
            let entries = node.children.iter().map(|it| (it.key.clone(), it.digest)).collect();
            self.anchors.insert(anchor, Anchored { digest: node.digest, entries });
        }
        let Some(parent) = self.open.last_mut() else { return self.document.root.push(node) };

        if parent.is_mapping {
            let Some(key) = parent.key.take() else {
                parent.key = Some(node);
                return;
            };
            node.head = key.span;
            node.key = match key.value {
                Value::Text { text, .. } => text,
                _ => key.digest.to_string(),
            };
        }

        if let Some(word) = node.plain_text()
            && is_yaml_keyword(word)
            && !BOOLEAN_KEYS.contains(&node.key.as_str())
        {
            self.document.add_hazard(format!("`{word}` without quotes, which YAML does not read as text"));
        }
        parent.node.push(node);
    }
}
