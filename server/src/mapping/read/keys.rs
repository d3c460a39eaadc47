//! The keys that a table may have, as STEPmod's DTD and ELF 5006 give them, and slips in those it has.

use rustc_hash::FxHashSet;

use super::{Key, Node};
use crate::mapping::{Fault, FaultKind};
use crate::syntax::spelling;

const CLAUSE: [&str; 8] =
    ["alt", "description", "aimelt", "source", "rules", "express_ref", "refpath", "refpath_extend"];

/// Of two XML elements with one of these names, only the first would be read.
const SINGLE: [&str; 3] = ["aimelt", "refpath", "refpath_extend"];

/// The keys in the value of `key`, and the one among them that it must have.
fn keys_in(key: &str) -> Option<(Vec<&'static str>, Option<&'static str>)> {
    let with_clause = |own: &[&'static str]| [own, &CLAUSE].concat();
    Some(match key {
        "mapping_table" => (vec!["name", "ae", "sc"], None),
        "ae" => (with_clause(&["entity", "extensible", "original_module", "alt_map", "aa"]), Some("entity")),
        "aa" => {
            let own =
                ["attribute", "assertion_to", "inherited_from_module", "inherited_from_entity", "alt_map"];
            (with_clause(&own), Some("attribute"))
        }
        "alt_map" => (with_clause(&["id", "alt_map_inc"]), None),
        "sc" => (with_clause(&["constraint", "entity", "original_module", "alt_scmap"]), None),
        "alt_scmap" => (with_clause(&["constraint", "id", "alt_scmap_inc"]), None),
        "aimelt" | "source" | "rules" | "refpath" => (vec!["content"], None),
        "refpath_extend" => (vec!["content", "extended_select"], None),
        _ => return None,
    })
}

/// Ordered by place. A key that is unlike any known one may be a later format's, and is passed over.
pub fn faults(table: &Node) -> Vec<Fault> {
    let mut faults = Vec::new();
    visit("mapping_table", table, &mut faults);
    // An alias repeats what its anchor names.
    faults.sort_by_key(|fault| fault.span);
    faults.dedup_by_key(|fault| fault.span);
    faults
}

fn visit(name: &str, node: &Node, faults: &mut Vec<Fault>) {
    let Some((known, required)) = keys_in(name) else { return };
    let (before, mut seen) = (faults.len(), FxHashSet::default());
    for key in &node.keys {
        if !seen.insert(&key.name) && (!key.is_element || SINGLE.contains(&key.name.as_str())) {
            let message =
                format!("`{}` stands twice in this entry; keep one, or start a new entry", key.name);
            faults.push(Fault::new(FaultKind::DuplicateKey, key.span, message));
        } else if !known.contains(&key.name.as_str()) {
            faults.extend(misspelt(key, &known));
        }
    }
    if let Some(required) = required.filter(|it| node.all(it).all(|it| it.content().is_none()))
        && let (Some(first), true) = (node.keys.first(), faults.len() == before)
    {
        let message = format!("this entry names no `{required}`, so it is passed over");
        faults.push(Fault::new(FaultKind::UnknownKey, first.span, message));
    }
    for (key, child) in node.entries.iter().filter(|(key, _)| known.contains(&key.as_str())) {
        visit(key, child, faults);
    }
}

fn misspelt(key: &Key, known: &[&'static str]) -> Option<Fault> {
    let lower = key.name.to_ascii_lowercase();
    let near = known.iter().copied().find(|it| *it == lower);
    let near = near.or_else(|| spelling::nearest(&lower, known.iter().copied()))?;
    let message = format!("the key `{}` is unknown, and passed over; did you mean `{near}`?", key.name);
    let fault = Fault::new(FaultKind::UnknownKey, key.span, message);
    let can_fix = !key.is_element && !near.ends_with("_inc");
    (strsim::osa_distance(&lower, near) <= 2)
        .then(|| if can_fix { fault.fixed_by(key.span, near) } else { fault })
}
