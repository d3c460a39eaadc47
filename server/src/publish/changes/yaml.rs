//! The lists of changes of ELF 5005. A schema's changes go into one document, and those of a mapping table into
//! another. Their JSON schemas are `schema_changes.yaml` and `mapping_changes.yaml` in expresslang/schemas.

use super::{Action, Change, Edition, Kind};
use crate::workspace::markup::yaml_scalar;

/// The key of the one list in a mapping table's document.
pub(super) const MAPPINGS: &str = "mappings";

/// One item of a list.
pub(super) struct Entry {
    /// The key of its list, such as `additions`.
    pub list: &'static str,
    pub kind: Kind,
    pub name: String,
    pub item: Option<String>,
    pub descriptions: Vec<String>,
}

/// Returns a document for each changed schema, and one for each changed table.
pub fn write(editions: &[Edition]) -> String {
    let mut yaml = String::new();
    for edition in editions {
        yaml += &document(&edition.schema, edition.version, &schema_entries(edition));
        yaml += &document(&edition.schema, edition.version, &mapping_entries(edition));
    }
    yaml
}

fn document(schema: &str, number: u32, entries: &[Entry]) -> String {
    if entries.is_empty() {
        return String::new();
    }

    let mut version = format!("version: {number}");
    for list in entries.chunk_by(|a, b| a.list == b.list) {
        version += &format!("\n{}:", list[0].list);
        version.extend(list.iter().map(|entry| list_item("- ", &entry.lines())));
    }
    format!("{}{}\n", head(schema), list_item("- ", &version))
}

/// Returns the start of a document, up to its list of versions.
pub(super) fn head(schema: &str) -> String {
    format!("---\nschema: {}\nversions:", yaml_scalar(schema))
}

pub(super) fn schema_entries(edition: &Edition) -> Vec<Entry> {
    let mut entries = Vec::new();
    for (action, list) in Action::LISTS {
        entries.extend(edition.listed(action).map(|change| Entry::new(list, change)));
    }
    entries
}

pub(super) fn mapping_entries(edition: &Edition) -> Vec<Entry> {
    edition.clause_changes().map(|change| Entry::new(MAPPINGS, change)).collect()
}

impl Entry {
    fn new(list: &'static str, change: &Change) -> Entry {
        let mut descriptions = change.descriptions();
        if change.kind == Kind::Mapping {
            // The format has one string for a clause.
            descriptions = vec![descriptions.join("; ")];
        }
        Entry { list, kind: change.kind, name: change.name.clone(), item: change.item.clone(), descriptions }
    }

    /// Returns its keys and values, without a dash and without a margin.
    pub fn lines(&self) -> String {
        let mut lines = Vec::new();
        if self.kind != Kind::Mapping {
            lines.push(format!("type: {}", self.kind.name()));
        }
        lines.push(format!("name: {}", yaml_scalar(&self.name)));
        if let Some(item) = &self.item {
            lines.push(block_list("interfaced_items", std::slice::from_ref(item)));
        }
        if !self.descriptions.is_empty() {
            lines.push(self.description_lines(&self.descriptions));
        }
        lines.join("\n")
    }

    pub fn description_lines(&self, descriptions: &[String]) -> String {
        match self.kind {
            Kind::Mapping => format!("description: {}", yaml_scalar(&descriptions.join("; "))),
            _ => block_list("description", descriptions),
        }
    }
}

pub(super) fn block_list(key: &str, values: &[String]) -> String {
    format!("{key}:{}", values.iter().map(|value| list_item("- ", &yaml_scalar(value))).collect::<String>())
}

/// Returns `lines` as an item on a new line. `lead` is the margin, a dash and a space.
pub(super) fn list_item(lead: &str, lines: &str) -> String {
    let margin = lead.replace('-', " ");
    format!("\n{lead}{}", lines.replace('\n', &format!("\n{margin}")))
}
