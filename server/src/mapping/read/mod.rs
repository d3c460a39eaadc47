//! Reads either format into one tree of keyed values, and the table from that.

pub(super) mod entries;
mod keys;
mod xml;
mod yaml;

use std::ops::Range;
use std::sync::Arc;

pub use keys::faults as key_faults;
pub use xml::read as xml;
pub use yaml::read as yaml;

use super::{Table, Text};
use crate::syntax::{self, RemarkLink, Span};
use crate::workspace::{File, FileKind};

/// Real files nest about ten levels.
const MAX_DEPTH: usize = 128;

/// An XML element or attribute, or a YAML value. A YAML list is its key, repeated.
#[derive(Debug, Default)]
pub struct Node {
    pub span: Span,
    pub text: Option<Text>,
    pub entries: Vec<(String, Arc<Node>)>,
    /// The keys as they are written. That of a list is here once, and those that a merge brings are not here.
    keys: Vec<Key>,
}

#[derive(Debug)]
struct Key {
    /// The name, with `_` for `.`.
    name: String,
    span: Span,
    /// An XML element may stand twice in a well-formed file, and its name stands in two tags.
    is_element: bool,
}

impl Node {
    pub fn all(&self, key: &'static str) -> impl Iterator<Item = &Node> {
        self.entries.iter().filter(move |(name, _)| name == key).map(|(_, node)| &**node)
    }

    /// Returns its text, which is written as a scalar or as `{content: …}`.
    pub fn content(&self) -> Option<&Text> {
        self.text.as_ref().or_else(|| self.all("content").find_map(|node| node.text.as_ref()))
    }

    pub fn text(&self, key: &'static str) -> Option<Text> {
        self.all(key).find_map(Node::content).cloned()
    }

    /// Returns each of its own keys in order, with the span of the key and its value.
    pub fn places(&self) -> Vec<(String, Span)> {
        self.keys.iter().filter_map(|key| Some((key.name.clone(), self.span_with_value(key)?))).collect()
    }

    fn span_with_value(&self, key: &Key) -> Option<Span> {
        let mut values = self.entries.iter().filter(|(name, _)| *name == key.name).map(|(_, node)| node.span);
        if key.is_element {
            // The name of an element stands after its `<`.
            return values.find(|it| it.start + 1 == key.span.start);
        }

        // An alias has the span of its anchor, which comes earlier.
        let end = values.map(|it| it.end).fold(key.span.end, u32::max);
        Some(Span { start: key.span.start, end })
    }

    /// Collects the links in its descriptions, at any depth. If `is_prose` is true, the whole node is a description.
    pub fn links(&self, is_prose: bool, found: &mut Vec<RemarkLink>) {
        if is_prose && let Some(text) = &self.text {
            found.extend(text.links.iter().map(|link| link.written));
        }

        for (key, node) in &self.entries {
            if key == "linkend"
                && let Some(text) = &node.text
                && let Some(target) = linkend_target(text)
            {
                found.push(RemarkLink { span: text.span, target: text.locate(target), label: None });
            }
            node.links(is_prose || ["description", "alt", "express_ref"].contains(&key.as_str()), found);
        }
    }
}

/// Returns the range of the dotted name in `module:arm:Schema.item`.
/// Other kinds of `linkend` lead to clauses and figures.
fn linkend_target(linkend: &Text) -> Option<Range<usize>> {
    let mut parts = linkend.value.splitn(3, ':');
    let kind = parts.nth(1)?.trim();
    let target = parts.next()?.trim_start();

    let is_express = ["arm", "mim", "ir", "aic"].iter().any(|it| kind.starts_with(it));
    is_express.then(|| linkend.value.len() - target.len()..linkend.value.len())
}

/// Why a file is not well-formed XML or YAML.
#[derive(Clone, Debug)]
pub struct Malformed {
    pub span: Span,
    pub message: String,
    pub fix: Option<(Span, String)>,
}

impl Malformed {
    fn new(span: Span, message: String) -> Malformed {
        Malformed { span, message, fix: None }
    }
}

/// Reads the table of a file. Returns `None` for XML or YAML that is no mapping file.
pub fn read(file: &File) -> Result<Option<Table>, Malformed> {
    let text = syntax::without_closing_marks(&file.text);
    if file.kind == FileKind::ModuleXml { read_xml_table(text) } else { read_yaml_table(text) }
}

fn read_xml_table(text: &str) -> Result<Option<Table>, Malformed> {
    if !text.contains("<mapping_table") {
        return Ok(None);
    }

    let root = xml::read(text)?;
    let Some(module) = root.all("module").next() else { return Ok(None) };
    Ok(module.all("mapping_table").next().map(|table| Table::new(module, table)))
}

fn read_yaml_table(text: &str) -> Result<Option<Table>, Malformed> {
    if !has_yaml_key(text, "ae") && !has_yaml_key(text, "sc") {
        return Ok(None);
    }

    let root = yaml::read(text)?;
    Ok(Some(Table::new(&root, &root)))
}

/// Looks for a key without parsing, so that a malformed table is still recognized.
fn has_yaml_key(text: &str, key: &str) -> bool {
    text.match_indices(key).any(|(at, _)| {
        let starts_word = !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
        starts_word && text[at + key.len()..].trim_start_matches(['"', '\'', ' ']).starts_with(':')
    })
}

/// Returns the span of the character at `offset`, or of the last one.
fn character_at(text: &str, offset: usize) -> Span {
    let last = text.trim_end().char_indices().next_back().map_or(0, |(at, _)| at);
    let start = (0..=offset.min(last)).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
    Span::new(start, start + text[start..].chars().next().map_or(0, char::len_utf8))
}

fn too_deep(span: Span) -> Malformed {
    Malformed::new(span, format!("it nests more than {MAX_DEPTH} levels deep"))
}
