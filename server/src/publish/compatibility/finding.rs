//! A change with the findings that it has caused, and how they are worded.

use super::reason::{Reason, Verdict};
use crate::publish::changes::Change;

pub struct JudgedChange {
    pub schema: String,
    pub change: Change,
    pub findings: Vec<Finding>,
}

pub struct Finding {
    pub reason: Reason,
    /// The schemas whose data it is about.
    pub roots: Vec<String>,
    /// The subtypes that inherit the change.
    pub heirs: Vec<String>,
    /// Whether a file of accepted changes has it. That changes no verdict.
    pub is_accepted: bool,
}

impl JudgedChange {
    pub fn verdict(&self) -> Verdict {
        self.findings.iter().map(|finding| finding.reason.verdict()).max().unwrap_or(Verdict::Compatible)
    }

    pub fn is_accepted(&self) -> bool {
        !self.findings.is_empty() && self.findings.iter().all(|finding| finding.is_accepted)
    }

    /// Returns what has changed, and then the findings, the worst first.
    pub fn explanations(&self) -> Vec<String> {
        let mut findings: Vec<&Finding> = self.findings.iter().collect();
        findings.sort_by_key(|finding| std::cmp::Reverse(finding.reason.verdict()));

        let mut lines = self.change.details.clone();
        lines.extend(findings.iter().map(|finding| finding.text(&self.schema)));
        lines
    }
}

impl Finding {
    /// `schema` is the one whose text has changed. The roots are named only if it is not among them.
    fn text(&self, schema: &str) -> String {
        let mut text = self.reason.to_string();
        if !self.heirs.is_empty() {
            text += &format!("; that holds for {} too", some_names(&self.heirs));
        }
        if !self.roots.is_empty() && !self.roots.iter().any(|root| root == schema) {
            text = format!("in {}: {text}", some_names(&self.roots));
        }
        if self.is_accepted {
            text = format!("accepted: {text}");
        }
        text
    }
}

fn some_names(names: &[String]) -> String {
    const MOST: usize = 8;
    let shown: Vec<String> = names.iter().take(MOST).map(|name| format!("`{name}`")).collect();
    match names.len().saturating_sub(MOST) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
