//! Mistakes in `[severity]`, whose codes the workspace does not know.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Code;
use crate::workspace::{Note, Settings, Snapshot};

/// Returns a note for each code in the settings that does not exist.
pub fn unknown_codes(snapshot: &Snapshot) -> Vec<Note> {
    let mut all: Vec<&Arc<Settings>> = snapshot.iter().map(|(_, entry)| &entry.settings).collect();
    all.dedup_by(|a, b| Arc::ptr_eq(a, b));

    let mut notes = BTreeSet::new();
    for settings in all {
        for code in settings.severity.keys().filter(|code| Code::from_name(code).is_none()) {
            let near = Code::nearest_name(code);
            let advice = near.map_or(String::new(), |near| format!("; did you mean `{near}`?"));
            let path = settings.source.clone().unwrap_or_else(|| "editor settings".into());
            notes.insert(Note::new(&path, format!("`severity` names the unknown code `{code}`{advice}")));
        }
    }
    notes.into_iter().collect()
}
