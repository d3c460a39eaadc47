//! The file of accepted changes: findings that are known, and must not fail a run.
//!
//! An entry matches one finding of one change. So a further change to the same entity is not accepted with it.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Finding, JudgedChange};

const VERSION: u32 = 1;

#[derive(Default, Deserialize, Serialize)]
pub struct Accepted {
    version: u32,
    #[serde(rename = "accepted")]
    entries: Vec<Entry>,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Entry {
    pub schema: String,
    /// The title of the change. It is there for the reader, and is not matched.
    pub change: String,
    finding: Value,
    /// Why the change is accepted. It starts as the text of the finding, and is for people to rewrite.
    reason: String,
}

impl Entry {
    fn new(judged: &JudgedChange, finding: &Finding) -> Entry {
        Entry {
            schema: judged.schema.clone(),
            change: judged.change.title(),
            finding: serde_json::to_value(&finding.reason).expect("a reason is plain data"),
            reason: finding.reason.to_string(),
        }
    }

    /// The clause's name is not in its finding, so it counts for a clause.
    fn key(&self) -> String {
        let clause = self.change.split_once(" MAPPING ").map_or("", |(_, name)| name);
        format!("{} {} {}", self.schema.to_ascii_lowercase(), clause.to_ascii_lowercase(), self.finding)
    }
}

impl Accepted {
    pub fn parse(text: &str) -> Result<Accepted, String> {
        let not_ours = |cause: serde_json::Error| format!("is not a file of accepted changes: {cause}");

        let data: Value = serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(not_ours)?;
        if let Some(version) = data["version"].as_u64().filter(|&version| version != u64::from(VERSION)) {
            return Err(format!("has version {version}, but this release reads version {VERSION}"));
        }

        let accepted: Accepted = serde_json::from_value(data).map_err(not_ours)?;
        match accepted.entries.iter().find(|entry| entry.reason.trim().is_empty()) {
            Some(entry) => Err(format!("gives no reason for `{}` in `{}`", entry.change, entry.schema)),
            None => Ok(accepted),
        }
    }

    /// Marks the findings that it has. Returns the entries that match none.
    pub fn apply(&self, changes: &mut [JudgedChange]) -> Vec<&Entry> {
        let mut is_matched: FxHashMap<String, bool> =
            self.entries.iter().map(|entry| (entry.key(), false)).collect();

        for judged in changes {
            for position in 0..judged.findings.len() {
                let key = Entry::new(judged, &judged.findings[position]).key();
                if let Some(matched) = is_matched.get_mut(&key) {
                    *matched = true;
                    judged.findings[position].is_accepted = true;
                }
            }
        }
        self.entries.iter().filter(|entry| !is_matched[&entry.key()]).collect()
    }

    /// Returns a file with an entry for each finding. The entries that this one has keep their reasons.
    pub fn rewritten_for(&self, changes: &[JudgedChange]) -> Accepted {
        let known: FxHashMap<String, &Entry> =
            self.entries.iter().map(|entry| (entry.key(), entry)).collect();

        let mut entries = Vec::new();
        for judged in changes {
            for finding in &judged.findings {
                let mut entry = Entry::new(judged, finding);
                if let Some(earlier) = known.get(&entry.key()) {
                    entry.reason.clone_from(&earlier.reason);
                }
                entries.push(entry);
            }
        }
        Accepted { version: VERSION, entries }
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("the entries are plain data") + "\n"
    }
}
