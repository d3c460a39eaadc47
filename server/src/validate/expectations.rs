//! Comments that say which rules an instance is meant to violate.
//!
//! ```text
//! /* violates: box.WR1, box.UR1 */
//! #1 = BOX(0);
//! #2 = BOX(-1); /* violates: box.WR1 */
//! ```

use rustc_hash::FxHashSet;

use super::DataFinding;
use crate::check::Code;
use crate::exchange::ExchangeFile;
use crate::syntax::Span;

const KEYWORD: &str = "violates:";

/// An instance's number, and the name of a rule in lower case. A global rule may be violated without an instance.
type Violation = (Option<u64>, String);

/// Takes out the violations that are meant, and reports each that is meant but was not found.
pub fn apply(file: &ExchangeFile, findings: &mut Vec<DataFinding>) {
    let found: FxHashSet<Violation> = findings.iter().filter_map(violation).collect();

    let mut meant = FxHashSet::default();
    for &comment in &file.comments {
        let Some(rules) = listed_rules(file.text_of(comment)) else { continue };
        let instance = instance_of_comment(file, comment);

        for rule in rules.split(',').map(str::trim) {
            let candidates = [instance, None].map(|instance| (instance, rule.to_ascii_lowercase()));
            if let Some(violation) = candidates.into_iter().find(|candidate| found.contains(candidate)) {
                meant.insert(violation);
            } else {
                let subject = instance.map_or("the file".to_owned(), |number| format!("#{number}"));
                let message = format!("{subject} is meant to violate `{rule}`, but does not");
                findings.push(DataFinding::new(Code::RuleNotViolated, comment, message, instance));
            }
        }
    }
    findings.retain(|finding| violation(finding).is_none_or(|it| !meant.contains(&it)));
}

fn violation(finding: &DataFinding) -> Option<Violation> {
    Some((finding.instance, finding.rule.as_ref()?.to_ascii_lowercase()))
}

fn listed_rules(comment: &str) -> Option<&str> {
    let (start, rest) = comment.trim().split_at_checked(KEYWORD.len())?;
    start.eq_ignore_ascii_case(KEYWORD).then_some(rest)
}

/// A comment belongs to the instance that it is in, or that ends before it on its line, or else to the next one.
fn instance_of_comment(file: &ExchangeFile, comment: Span) -> Option<u64> {
    let next = file.instances.partition_point(|instance| instance.span.start < comment.start);
    if let Some(previous) = file.instances[..next].last() {
        let between = file.text.get(previous.span.end as usize..comment.start as usize).unwrap_or_default();
        if !between.contains(['\n', '\r']) {
            return Some(previous.number);
        }
    }
    file.instances.get(next).map(|instance| instance.number)
}
