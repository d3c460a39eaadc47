//! Reads either format into one tree of keyed values, and the table from that.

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
    /// As they are written in it: a list's once, and none that a merge brings.
    keys: Vec<Key>,
}

#[derive(Debug)]
struct Key {
    /// With `_` for `.`.
    name: String,
    span: Span,
    /// An XML element may stand twice in a well-formed file, and its name stands in two tags.
    is_element: bool,
}

impl Node {
    pub fn all(&self, key: &'static str) -> impl Iterator<Item = &Node> {
        self.entries.iter().filter(move |(name, _)| name == key).map(|(_, node)| &**node)
    }

    /// Written as a scalar, or as `{content: …}`.
    pub fn content(&self) -> Option<&Text> {
        self.text.as_ref().or_else(|| self.all("content").find_map(|node| node.text.as_ref()))
    }

    pub fn text(&self, key: &'static str) -> Option<Text> {
        self.all(key).find_map(Node::content).cloned()
    }

    /// Where its own keys stand with their values, in order; in XML, its child elements.
    pub fn places(&self) -> Vec<(String, Span)> {
        let place = |key: &Key| {
            let values = self.entries.iter().filter(|it| it.0 == key.name).map(|it| it.1.span);
            let span = match key.is_element {
                true => values.into_iter().find(|it| it.start + 1 == key.span.start)?,
                // An alias has the span of its anchor, which comes earlier.
                false => {
                    Span { start: key.span.start, end: values.map(|it| it.end).fold(key.span.end, u32::max) }
                }
            };
            Some((key.name.clone(), span))
        };
        self.keys.iter().filter_map(place).collect()
    }

    /// The links in its descriptions, at any depth. All of a node that `is_prose` is one.
    pub fn links(&self, is_prose: bool, found: &mut Vec<RemarkLink>) {
        let own = self.text.iter().filter(|_| is_prose).flat_map(|text| &text.links);
        found.extend(own.map(|link| link.written));
        for (key, node) in &self.entries {
            if let (Some(text), "linkend") = (&node.text, key.as_str())
                && let Some(target) = linkend_target(text)
            {
                found.push(RemarkLink { span: text.span, target: text.locate(target), label: None });
            }
            node.links(is_prose || ["description", "alt", "express_ref"].contains(&key.as_str()), found);
        }
    }
}

/// The dotted name in `module:arm:Schema.item`. Other kinds of `linkend` lead to clauses and figures.
fn linkend_target(linkend: &Text) -> Option<Range<usize>> {
    let mut parts = linkend.value.splitn(3, ':');
    let (kind, target) = (parts.nth(1)?.trim(), parts.next()?.trim_start());
    let is_express = ["arm", "mim", "ir", "aic"].iter().any(|it| kind.starts_with(it));
    is_express.then(|| linkend.value.len() - target.len()..linkend.value.len())
}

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

/// `None` for XML or YAML that is no mapping file.
pub fn read(file: &File) -> Result<Option<Table>, Malformed> {
    let text = syntax::without_closing_marks(&file.text);
    if file.kind == FileKind::ModuleXml {
        if !text.contains("<mapping_table") {
            return Ok(None);
        }
        let root = xml::read(text)?;
        let module = root.all("module").next();
        Ok(module.and_then(|module| Some(Table::new(module, module.all("mapping_table").next()?))))
    } else {
        let has_key = |key: &str| {
            let starts_word = |at: usize| !text[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_');
            text.match_indices(key).any(|(at, _)| {
                starts_word(at) && text[at + 2..].trim_start_matches(['"', '\'', ' ']).starts_with(':')
            })
        };
        if !has_key("ae") && !has_key("sc") {
            return Ok(None);
        }
        let root = yaml::read(text)?;
        Ok(Some(Table::new(&root, &root)))
    }
}

/// The character at `offset`, or the last one.
fn character_at(text: &str, offset: usize) -> Span {
    let last = text.trim_end().char_indices().next_back().map_or(0, |(at, _)| at);
    let start = (0..=offset.min(last)).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
    Span::new(start, start + text[start..].chars().next().map_or(0, char::len_utf8))
}

fn too_deep(span: Span) -> Malformed {
    Malformed::new(span, format!("it nests more than {MAX_DEPTH} levels deep"))
}
