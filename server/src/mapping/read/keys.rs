//! The keys that a table may have, as STEPmod's DTD and ELF 5006 give them, and the faults in those that it has.

use rustc_hash::FxHashSet;

use super::{Key, Node};
use crate::mapping::{Fault, FaultKind};
use crate::syntax::spelling;

const CLAUSE: [&str; 8] =
    ["alt", "description", "aimelt", "source", "rules", "express_ref", "refpath", "refpath_extend"];

/// Of two XML elements with one of these names, only the first would be read.
const SINGLE: [&str; 3] = ["aimelt", "refpath", "refpath_extend"];

/// A key that differs from every known one by more edits may belong to a later format, and is not reported.
const MAX_TYPO_DISTANCE: usize = 2;

/// Returns the keys that the value of `key` may have.
fn known_keys(key: &str) -> Option<Vec<&'static str>> {
    let with_clause = |own: &[&'static str]| [own, &CLAUSE].concat();
    Some(match key {
        "mapping_table" => vec!["name", "ae", "sc"],
        "ae" => with_clause(&["entity", "extensible", "original_module", "alt_map", "aa"]),
        "aa" => with_clause(&[
            "attribute",
            "assertion_to",
            "inherited_from_module",
            "inherited_from_entity",
            "alt_map",
        ]),
        "alt_map" => with_clause(&["id", "alt_map_inc"]),
        "sc" => with_clause(&["constraint", "entity", "original_module", "alt_scmap"]),
        "alt_scmap" => with_clause(&["constraint", "id", "alt_scmap_inc"]),
        "aimelt" | "source" | "rules" | "refpath" => vec!["content"],
        "refpath_extend" => vec!["content", "extended_select"],
        _ => return None,
    })
}

/// Returns the key that the value of `key` must have.
fn required_key(key: &str) -> Option<&'static str> {
    match key {
        "ae" => Some("entity"),
        "aa" => Some("attribute"),
        _ => None,
    }
}

/// Returns the faults in the keys of a table, ordered by place.
pub fn faults(table: &Node) -> Vec<Fault> {
    let mut faults = Vec::new();
    check_keys("mapping_table", table, &mut faults);

    // An alias repeats what its anchor names.
    faults.sort_by_key(|fault| fault.span);
    faults.dedup_by_key(|fault| fault.span);
    faults
}

fn check_keys(name: &str, node: &Node, faults: &mut Vec<Fault>) {
    let Some(known) = known_keys(name) else { return };

    let faults_before = faults.len();
    let mut seen = FxHashSet::default();
    for key in &node.keys {
        let may_repeat = key.is_element && !SINGLE.contains(&key.name.as_str());
        if !seen.insert(&key.name) && !may_repeat {
            let message =
                format!("`{}` stands twice in this entry; keep one, or start a new entry", key.name);
            faults.push(Fault::new(FaultKind::DuplicateKey, key.span, message));
        } else if !known.contains(&key.name.as_str()) {
            faults.extend(typo_fault(key, &known));
        }
    }

    // If a key is misspelt, it is probably the missing one.
    if faults.len() == faults_before
        && let Some(required) = required_key(name)
        && node.all(required).all(|it| it.content().is_none())
        && let Some(first) = node.keys.first()
    {
        let message = format!("this entry names no `{required}`, so it is passed over");
        faults.push(Fault::new(FaultKind::UnknownKey, first.span, message));
    }

    for (key, child) in node.entries.iter().filter(|(key, _)| known.contains(&key.as_str())) {
        check_keys(key, child, faults);
    }
}

fn typo_fault(key: &Key, known: &[&'static str]) -> Option<Fault> {
    let lower = key.name.to_ascii_lowercase();
    let same = known.iter().copied().find(|it| *it == lower);
    let nearest = same.or_else(|| spelling::nearest(&lower, known.iter().copied()))?;
    if strsim::osa_distance(&lower, nearest) > MAX_TYPO_DISTANCE {
        return None;
    }

    let message = format!("the key `{}` is unknown, and passed over; did you mean `{nearest}`?", key.name);
    let fault = Fault::new(FaultKind::UnknownKey, key.span, message);

    // The name of an element stands in two tags, and `_inc` is spelt `.inc` in XML. So these get no fix.
    if key.is_element || nearest.ends_with("_inc") {
        Some(fault)
    } else {
        Some(fault.fixed_by(key.span, nearest))
    }
}
