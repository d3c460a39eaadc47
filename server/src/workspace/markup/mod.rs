//! Writing YAML and XML: how text is escaped, and the check that every edit to such a file passes.
//!
//! Edits are made to the text, so that a file keeps its layout and its comments. But an edit in one place can
//! change the data in another. Here, a new item in the first list also lands in the second:
//!
//! ```yaml
//! first: &items
//! - nut
//! second: *items
//! ```
//!
//! So [`check_edits`] parses the text before and after. All data that no edit touches must still be there, in the
//! same order and under the same parents, and what the edits bring must be read as the text that it is.

mod escape;
mod tree;
mod xml;
mod yaml;

use std::path::Path;

pub use escape::{xml_text, yaml_scalar};
use similar::{Algorithm, DiffTag};
use tree::{Document, Node, Value};

use crate::syntax::{Span, without_closing_marks};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Yaml,
    Xml,
}

impl Format {
    /// Returns the format that a file's extension stands for, if it is one of these.
    pub fn of(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "yaml" | "yml" => Some(Format::Yaml),
            "xml" => Some(Format::Xml),
            _ => None,
        }
    }

    fn parse(self, text: &str) -> Result<Document, String> {
        let text = without_closing_marks(text);
        match self {
            Format::Yaml => yaml::parse(text),
            Format::Xml => xml::parse(text),
        }
    }
}

/// Says whether an edit to a value is also meant for the YAML aliases that repeat it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aliases {
    MustStay,
    /// A rename means every mention of the name.
    MayFollow,
}

/// New text for a span of the old text.
#[derive(Clone, Debug)]
pub struct Replacement {
    pub span: Span,
    pub text: String,
}

/// Returns the replacements of whole lines that make `new` of `old`, in the order of their places.
pub fn changed_lines(old: &str, new: &str) -> Vec<Replacement> {
    let old_lines: Vec<&str> = old.split_inclusive('\n').collect();
    let new_lines: Vec<&str> = new.split_inclusive('\n').collect();

    let mut line_starts = vec![0];
    for line in &old_lines {
        line_starts.push(line_starts[line_starts.len() - 1] + line.len());
    }

    let mut replacements = Vec::new();
    for change in similar::capture_diff_slices(Algorithm::Myers, &old_lines, &new_lines) {
        let (tag, from, to) = change.as_tag_tuple();
        if tag != DiffTag::Equal {
            let span = Span::new(line_starts[from.start], line_starts[from.end]);
            replacements.push(Replacement { span, text: new_lines[to].concat() });
        }
    }
    replacements
}

/// Checks a change for which only the two texts are known. The lines that differ count as the edits.
pub fn check_change(format: Format, old: &str, new: &str) -> Result<(), String> {
    check_edits(format, old, &changed_lines(old, new), Aliases::MustStay)
}

/// Checks that `edits`, in the order of their places, change no other data than what they touch.
/// The error is a sentence that follows the file's name.
pub fn check_edits(format: Format, old: &str, edits: &[Replacement], aliases: Aliases) -> Result<(), String> {
    // A malformed file has no data to compare, and an edit may be what fixes it.
    let Ok(before) = format.parse(old) else { return Ok(()) };

    let new = apply(old, edits);
    let checked = match format.parse(&new) {
        Ok(after) => Comparison { old, edits, aliases }.check(&before, &after),
        Err(cause) => Err(format!("would no longer be well-formed ({cause})")),
    };
    checked.map_err(|harm| format!("{harm}; make this change by hand"))
}

/// Returns `name` as it must be written in place of `span`: in quotes if it would be a whole YAML value that is not
/// read as text, such as `no`.
pub fn spell_name(format: Format, text: &str, span: Span, name: &str) -> String {
    if format == Format::Yaml
        && escape::is_yaml_keyword(name)
        && let Ok(document) = format.parse(text)
        && document.root.descendants().iter().any(|node| node.span == span && node.plain_text().is_some())
    {
        return yaml_scalar(name);
    }
    name.to_owned()
}

fn apply(old: &str, edits: &[Replacement]) -> String {
    let mut new = String::with_capacity(old.len());
    let mut copied = 0;
    for edit in edits {
        new += &old[copied..edit.span.start as usize];
        new += &edit.text;
        copied = edit.span.end as usize;
    }
    new + &old[copied..]
}

struct Comparison<'a> {
    old: &'a str,
    edits: &'a [Replacement],
    aliases: Aliases,
}

impl Comparison<'_> {
    fn check(&self, before: &Document, after: &Document) -> Result<(), String> {
        if let Some(hazard) = after.hazard_beyond(before) {
            return Err(format!("would get {hazard}"));
        }

        let Some(lost) = self.first_lost(&before.root, &after.root) else { return Ok(()) };
        let line = self.old[..lost.span.start as usize].matches('\n').count() + 1;
        Err(match lost.value {
            Value::Alias => {
                format!("has an alias on line {line}, whose data would change too, or would be replaced")
            }
            _ => format!("would not keep the data on line {line} as it is meant"),
        })
    }

    /// Returns the first part of `old` that should be in `new` and is not.
    fn first_lost<'n>(&self, old: &'n Node, new: &Node) -> Option<&'n Node> {
        let is_kept = old.key == new.key
            && match (&old.value, &new.value) {
                (Value::Empty, _) => true,
                (Value::Alias, Value::Alias) => {
                    old.digest == new.digest || self.aliases == Aliases::MayFollow
                }
                (Value::Text { text, .. }, Value::Text { text: new_text, .. }) => {
                    match self.edit_within(old.span) {
                        Some(edit) => new_text.contains(edit.text.trim().trim_matches('"')),
                        None => text == new_text,
                    }
                }
                // It is empty if all its children have been taken out.
                (Value::Parent, Value::Parent | Value::Empty) => return self.first_lost_child(old, new),
                _ => false,
            };
        if is_kept { None } else { Some(old) }
    }

    /// Looks for the children of `old` among those of `new`, in order. Others may have been added between them.
    fn first_lost_child<'n>(&self, old: &'n Node, new: &Node) -> Option<&'n Node> {
        let mut candidates = new.children.iter();
        for child in old.children.iter().filter(|child| !self.replaces(child)) {
            // The candidate that matches furthest says best what is lost.
            let mut lost = child;
            loop {
                let Some(candidate) = candidates.next() else { return Some(lost) };
                match self.first_lost(child, candidate) {
                    None => break,
                    Some(part) if part.span.start >= lost.span.start => lost = part,
                    Some(_) => {}
                }
            }
        }
        None
    }

    /// Says whether the edits replace or remove a node, so that nothing of it needs to stay.
    fn replaces(&self, node: &Node) -> bool {
        if self.edit_within(node.span).is_some() && matches!(node.value, Value::Text { .. }) {
            return false;
        }
        let is_leaf = node.children.is_empty();
        self.first_edit_in(node.head).is_some() || (is_leaf && self.first_edit_in(node.span).is_some())
    }

    fn first_edit_in(&self, span: Span) -> Option<&Replacement> {
        let index = self.edits.partition_point(|edit| edit.span.end <= span.start);
        self.edits.get(index).filter(|edit| edit.span.overlaps(span))
    }

    /// Returns the edit that puts some words into the value at `span`. They must be part of that value afterwards.
    fn edit_within(&self, span: Span) -> Option<&Replacement> {
        let edit = self.first_edit_in(span)?;
        let is_inside = span.start <= edit.span.start && edit.span.end <= span.end;
        let is_words = !edit.text.trim().is_empty() && !edit.text.contains(['\n', '\r', '<', '&']);
        (is_inside && is_words).then_some(edit)
    }
}

#[cfg(test)]
mod tests;
