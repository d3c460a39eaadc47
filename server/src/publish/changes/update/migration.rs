//! Makes an older list valid by ELF 5005. Such a list may have a `mappings` key, which belongs in
//! `mapping.changes.yaml`, and single strings where the format wants lists of strings.

use super::document::{self, Document, Edit, Layout};
use crate::mapping::read::Node;
use crate::publish::changes::Action;
use crate::publish::changes::yaml::{self, MAPPINGS};
use crate::syntax::Span;
use crate::workspace::markup::yaml_scalar;

/// The entries that one version had under `mappings`.
pub struct ClauseEntries {
    version: u32,
    entries: Vec<ClauseEntry>,
}

struct ClauseEntry {
    /// Its lines as they were written, with the comments around them, and without a dash or a margin.
    lines: String,
    data: String,
}

/// Returns the text of a schema's list in today's form, and the entries that it no longer has.
pub fn migrate(text: &str) -> Result<(String, Vec<ClauseEntries>), String> {
    let before = Document::parse(text.to_owned())?;

    let mut edits = Vec::new();
    for version in before.root.all("versions") {
        for entry in Action::LISTS.iter().flat_map(|(_, list)| version.all(list)) {
            edits.extend(as_list(&before, entry, "description", document::strings(entry, "description")));
            edits.extend(as_list(&before, entry, "interfaced_items", document::interfaced_items(entry)));
        }
    }
    let with_lists = before.edited(edits)?;
    if document::data(&with_lists.root) != document::data(&before.root) {
        return Err("has a description that cannot be turned into a list. Put a `- ` before it".to_owned());
    }

    let mut edits = Vec::new();
    let mut taken = Vec::new();
    for version in with_lists.root.all("versions") {
        if let Some(place) = document::key_place(version, MAPPINGS) {
            taken.push(clause_entries(&with_lists, version, place)?);
            edits.push(Edit { span: with_lists.whole_lines(place), text: String::new() });
        }
    }
    Ok((with_lists.edited(edits)?.text, taken))
}

fn as_list(document: &Document, entry: &Node, key: &str, values: Vec<String>) -> Option<Edit> {
    let field = document.field(entry, key)?;
    if field.layout != Layout::Scalar || values.is_empty() {
        return None;
    }

    // Brackets do where a block list cannot stand, as inside braces.
    document.value_edit(entry, key, &yaml::block_list(key, &values)).or_else(|| {
        let quoted: Vec<String> = values.iter().map(|value| flow_scalar(value)).collect();
        Some(Edit { span: field.span, text: format!("{key}: [{}]", quoted.join(", ")) })
    })
}

/// Inside brackets, a comma or a bracket ends a scalar that has no quotes.
fn flow_scalar(text: &str) -> String {
    let scalar = yaml_scalar(text);
    if scalar.starts_with(['"', '\'']) { scalar } else { serde_json::Value::from(text).to_string() }
}

fn clause_entries(document: &Document, version: &Node, place: Span) -> Result<ClauseEntries, String> {
    let refusal = || {
        format!("has `{MAPPINGS}` in a layout that cannot be moved. Move it to mapping.changes.yaml yourself")
    };
    let number = document::version_number(version).ok_or_else(refusal)?;

    let nodes: Vec<&Node> = version.all(MAPPINGS).filter(|node| !node.entries.is_empty()).collect();
    let has_own_lines =
        |node: &&Node| node.span.start > place.start && document.line_before(node.span.start).trim() == "-";
    if !document.line_before(place.start).trim().is_empty() || !nodes.iter().all(has_own_lines) {
        return Err(refusal());
    }

    let mut entries = Vec::new();
    let mut previous_end = place.start + MAPPINGS.len() as u32 + 1;
    for node in nodes {
        let lines = Span { start: node.span.start, end: document.line_end(node.span.end) };
        let margin = " ".repeat(document.line_before(node.span.start).len());
        let mut own: Vec<&str> =
            lines.of(&document.text).lines().map(|it| it.strip_prefix(&margin).unwrap_or(it)).collect();

        let before = Span { start: previous_end, end: node.span.start }.of(&document.text);
        own.extend(before.lines().map(str::trim).filter(|line| line.starts_with('#')));

        entries.push(ClauseEntry { lines: own.join("\n"), data: document::data(node) });
        previous_end = lines.end;
    }
    Ok(ClauseEntries { version: number, entries })
}

impl ClauseEntries {
    /// Adds those entries to the list of a table's changes that it does not have yet.
    pub(super) fn add_to(&self, document: Document) -> Result<Document, String> {
        let lacking = self.lacking_in(&document);
        let document = document.with_entries(self.version, MAPPINGS, &lacking)?;
        if !self.lacking_in(&document).is_empty() {
            return Err(format!(
                "cannot take the `{MAPPINGS}` of version {} unchanged. Move them yourself",
                self.version
            ));
        }
        Ok(document)
    }

    fn lacking_in(&self, document: &Document) -> Vec<String> {
        let stored: Vec<String> = document.entries(self.version, MAPPINGS).map(document::data).collect();
        self.entries
            .iter()
            .filter(|entry| !stored.contains(&entry.data))
            .map(|entry| entry.lines.clone())
            .collect()
    }
}
