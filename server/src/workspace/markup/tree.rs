//! The data of a YAML or XML file, with the place of each part in the text.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::escape::is_unwritable;
use crate::syntax::Span;

/// Real files nest about ten levels.
pub const MAX_DEPTH: usize = 256;

pub struct Document {
    pub root: Node,
    /// Counts the things that an edit must not bring into a file, by their descriptions.
    hazards: BTreeMap<String, usize>,
}

/// A YAML value, or an XML element, attribute or text.
#[derive(Clone, Debug)]
pub struct Node {
    /// Its key or its name. It is empty for an item of a list, and for the text in an element.
    pub key: String,
    /// The place of its key or name, or else of its first child's. If that is edited, the node is another one.
    pub head: Span,
    pub span: Span,
    pub value: Value,
    pub children: Vec<Node>,
    /// A hash of its value and its children, with all aliases expanded.
    pub digest: u64,
}

#[derive(Clone, Debug, Hash)]
pub enum Value {
    /// A YAML key with nothing after it.
    Empty,
    /// `is_plain` means that it has neither quotes nor a tag, so that a YAML reader guesses its type.
    Text { text: String, is_plain: bool },
    /// A YAML alias, or an entry that a merge key brings.
    Alias,
    /// A list, a mapping or an element.
    Parent,
}

impl Document {
    pub fn new(text: &str) -> Document {
        let mut document =
            Document { root: Node::new(Span::default(), Value::Parent), hazards: BTreeMap::new() };
        for character in text.chars().filter(|&it| is_unwritable(it)) {
            document.add_hazard(format!(
                "the character U+{:04X}, which its format does not allow",
                u32::from(character)
            ));
        }
        document
    }

    pub fn add_hazard(&mut self, description: String) {
        *self.hazards.entry(description).or_default() += 1;
    }

    /// Returns a hazard that it has more often than `earlier` has.
    pub fn hazard_beyond(&self, earlier: &Document) -> Option<&str> {
        let mut hazards = self.hazards.iter();
        let (description, _) = hazards.find(|&(it, count)| earlier.hazards.get(it) < Some(count))?;
        Some(description)
    }
}

impl Node {
    pub fn new(span: Span, value: Value) -> Node {
        let digest = FxBuildHasher.hash_one(&value);
        Node { key: String::new(), head: Span::default(), span, value, children: Vec::new(), digest }
    }

    pub fn push(&mut self, child: Node) {
        self.digest = FxBuildHasher.hash_one((self.digest, &child.key, child.digest));
        self.children.push(child);
    }

    pub fn plain_text(&self) -> Option<&str> {
        match &self.value {
            Value::Text { text, is_plain: true } => Some(text),
            _ => None,
        }
    }

    /// Returns this node and all nodes inside it.
    pub fn descendants(&self) -> Vec<&Node> {
        let mut all = vec![self];
        let mut next = 0;
        while let Some(&node) = all.get(next) {
            all.extend(&node.children);
            next += 1;
        }
        all
    }
}
