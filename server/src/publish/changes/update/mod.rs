//! Brings a stored list of changes up to date with a comparison, and keeps all that people have written in it.
//!
//! Say that version 2 has the entry `crate`, with the descriptions "attribute 'mass' is now OPTIONAL" and
//! "See ballot comment 7". The next draft takes that change back, and adds an attribute. The first description is in
//! our [wording](super::wording), so "attribute 'owner' added" replaces it. The second stays.

mod document;
mod migration;

use document::{Document, Edit};
pub use migration::{ClauseEntries, migrate};

use super::yaml::{self, Entry, MAPPINGS};
use super::{Action, Edition, wording};
use crate::mapping::read::Node;

pub struct Updated {
    pub text: String,
    /// What is not up to date, because someone else may have written it.
    pub notes: Vec<String>,
}

/// Updates the list of a schema's own changes. `text` is empty if there is no list yet.
pub fn schema_list(text: &str, edition: &Edition) -> Result<Updated, String> {
    let lists = Action::LISTS.map(|(_, list)| list);
    update(open(text, edition)?, edition, &lists, &yaml::schema_entries(edition))
}

/// Updates the list of a table's changes, after putting in the entries that [`migrate`] has taken out of another list.
pub fn mapping_list(text: &str, edition: &Edition, migrated: &[ClauseEntries]) -> Result<Updated, String> {
    let mut document = open(text, edition)?;
    for entries in migrated {
        document = entries.add_to(document)?;
    }
    update(document, edition, &[MAPPINGS], &yaml::mapping_entries(edition))
}

fn open(text: &str, edition: &Edition) -> Result<Document, String> {
    if text.trim().is_empty() {
        return Document::parse(yaml::head(&edition.schema) + "\n");
    }

    let document = Document::parse(text.to_owned())?;
    let owner = document.root.text("schema").map(|name| name.value.to_ascii_lowercase());
    if owner.is_none() || (owner != Some(edition.schema.to_ascii_lowercase()) && owner != edition.module()) {
        return Err(format!("is not the list of changes of `{}`", edition.schema));
    }
    Ok(document)
}

fn update(
    before: Document,
    edition: &Edition,
    lists: &[&'static str],
    entries: &[Entry],
) -> Result<Updated, String> {
    let version = edition.version;
    let mut notes = Vec::new();

    let mut edits = Vec::new();
    for &list in lists {
        let stored = StoredList { document: &before, edition, key: list };
        edits.extend(stored.revise(entries, &mut notes));
    }
    let mut document = before.edited(edits)?;

    for &list in lists {
        let lacking = lacking_entries(&document, version, list, entries);
        document = document.with_entries(version, list, &lacking)?;
    }

    // An alias, or a layout that we misread, could make an edit land in another place.
    let is_complete = lists.iter().all(|list| lacking_entries(&document, version, list, entries).is_empty());
    if !is_complete || document.data_besides(version) != before.data_besides(version) {
        return Err(format!(
            "cannot be updated safely, since version {version} shares a part with another one or has an unusual \
             layout. Write that version out in full, without aliases"
        ));
    }
    Ok(Updated { text: document.text, notes })
}

/// Returns the highest version that a list has.
pub fn last_version(text: &str) -> Option<u32> {
    Document::parse(text.to_owned()).ok()?.root.all("versions").filter_map(document::version_number).max()
}

fn lacking_entries(document: &Document, version: u32, list: &'static str, entries: &[Entry]) -> Vec<String> {
    let stored: Vec<Key> = document.entries(version, list).flat_map(Key::all_of).collect();
    let lacking = entries.iter().filter(|entry| entry.list == list && !stored.contains(&Key::of(entry)));
    lacking.map(Entry::lines).collect()
}

/// What tells an entry from the others in its list, in lower case.
#[derive(PartialEq)]
struct Key {
    kind: Option<String>,
    name: String,
    item: Option<String>,
}

impl Key {
    fn of(entry: &Entry) -> Key {
        let kind = (entry.list != MAPPINGS).then(|| entry.kind.name().to_ascii_lowercase());
        Key { kind, name: entry.name.to_ascii_lowercase(), item: entry.item.as_deref().map(normal_item) }
    }

    /// A stored entry has a key for each of its interfaced items.
    fn all_of(node: &Node) -> Vec<Key> {
        let kind = node.text("type").map(|it| it.value.to_ascii_lowercase());
        let name = node.text("name").map(|it| it.value.to_ascii_lowercase()).unwrap_or_default();

        let items = document::interfaced_items(node);
        if items.is_empty() {
            return vec![Key { kind, name, item: None }];
        }
        items
            .iter()
            .map(|item| Key { kind: kind.clone(), name: name.clone(), item: Some(normal_item(item)) })
            .collect()
    }
}

fn normal_item(item: &str) -> String {
    item.split_whitespace().collect::<Vec<_>>().join(" ").to_ascii_lowercase()
}

/// One list of the version that is being drafted, as it is stored.
struct StoredList<'a> {
    document: &'a Document,
    edition: &'a Edition,
    key: &'static str,
}

impl StoredList<'_> {
    /// Returns the edits for the entries that are there. What cannot be edited safely gets a note.
    fn revise(&self, entries: &[Entry], notes: &mut Vec<String>) -> Vec<Edit> {
        let version = self.edition.version;
        let wanted: Vec<(Key, &Entry)> = entries
            .iter()
            .filter(|entry| entry.list == self.key)
            .map(|entry| (Key::of(entry), entry))
            .collect();

        let mut edits = Vec::new();
        let mut withdrawn = Vec::new();
        for node in self.document.entries(version, self.key) {
            let keys = Key::all_of(node);
            let name = node.text("name").map(|it| it.value).unwrap_or_default();

            match wanted.iter().find(|(key, _)| keys.contains(key)) {
                Some((_, entry)) => edits.extend(self.revise_descriptions(node, entry, notes)),
                None if self.may_remove(node) => withdrawn.push(node),
                None => notes.push(format!(
                    "version {version} lists `{name}` under `{}`, but this comparison does not. Remove the entry if \
                     that change was withdrawn",
                    self.key
                )),
            }

            // One stored entry may list several imported items. If only some are withdrawn, it stays, with a note.
            let is_wanted = |key: &&Key| wanted.iter().any(|(other, _)| other == *key);
            if keys.iter().any(|key| is_wanted(&key)) {
                for item in keys.iter().filter(|key| !is_wanted(key)).filter_map(|key| key.item.as_ref()) {
                    notes.push(format!(
                        "version {version} lists the item `{item}` of `{name}`, but this comparison does not"
                    ));
                }
            }
        }

        edits.extend(self.document.removals(version, self.key, &withdrawn));
        edits
    }

    /// Only an entry whose descriptions show that we wrote it may go. If the number of the version is a guess, that
    /// version may have been published already, and nothing goes.
    fn may_remove(&self, node: &Node) -> bool {
        let descriptions = document::strings(node, "description");
        !self.edition.is_version_guessed
            && !descriptions.is_empty()
            && descriptions.iter().all(|text| wording::is_ours(text))
            && self.document.is_plain_entry(node)
    }

    fn revise_descriptions(&self, node: &Node, entry: &Entry, notes: &mut Vec<String>) -> Option<Edit> {
        let stored = document::strings(node, "description");
        let (ours, mut revised): (Vec<String>, Vec<String>) =
            stored.iter().cloned().partition(|text| wording::is_ours(text));
        if ours == entry.descriptions {
            return None;
        }

        let is_all_by_others = ours.is_empty() && !stored.is_empty();
        let loses_text = ours.iter().any(|text| !entry.descriptions.contains(text));
        revised.splice(0..0, entry.descriptions.iter().cloned());

        let mut edit = None;
        let is_too_risky = loses_text && self.edition.is_version_guessed;
        if !is_all_by_others && !is_too_risky && !revised.is_empty() {
            edit = self.document.value_edit(node, "description", &entry.description_lines(&revised));
        }
        if edit.is_none() && !(is_all_by_others && entry.descriptions.is_empty()) {
            notes.push(format!(
                "the description of `{}` in version {} stays as it is, and may be out of date. The changes are now: {}",
                entry.name,
                self.edition.version,
                entry.descriptions.join("; ")
            ));
        }
        edit
    }
}

#[cfg(test)]
mod tests;
