//! Whether old exchange files keep their meaning under a changed mapping clause.

use std::collections::BTreeSet;

use super::reason::Reason;
use crate::mapping::path::{self, Kind};
use crate::publish::changes::clauses::Way;

/// A clause that is new has no old ways, and one that is gone has no new ways.
pub fn judge(old: &[Way], new: &[Way]) -> Option<Reason> {
    let old = meanings(old);
    let new = meanings(new);
    if old.is_empty() || old == new {
        return None;
    }
    if new.is_empty() {
        return Some(Reason::ClauseRemoved);
    }

    let is_breaking = old.iter().any(|before| new.iter().all(|after| reads_other_data(before, after)));
    let old = shown(&old);
    let new = shown(&new);
    Some(if is_breaking {
        Reason::ClauseMeansOtherData { old, new }
    } else {
        Reason::ClauseChanged { old, new }
    })
}

/// A way without its source, which only says where the element is defined.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Meaning<'a> {
    element: &'a str,
    path: &'a str,
    rules: &'a str,
}

fn meanings(ways: &[Way]) -> BTreeSet<Meaning<'_>> {
    let said =
        ways.iter().filter(|way| !(way.element.is_empty() && way.path.is_empty() && way.rules.is_empty()));
    said.map(|way| Meaning { element: &way.element, path: &way.path, rules: &way.rules }).collect()
}

fn shown(meanings: &BTreeSet<Meaning>) -> String {
    let mut ways = Vec::new();
    for meaning in meanings {
        let parts =
            [meaning.element, meaning.path, meaning.rules].into_iter().filter(|part| !part.is_empty());
        ways.push(parts.collect::<Vec<_>>().join(": "));
    }
    ways.join(" | ")
}

/// Returns whether data that was written by the old way cannot be read by the new one. Anything else, such as a path
/// that names further supertypes, may or may not keep the meaning.
fn reads_other_data(old: &Meaning, new: &Meaning) -> bool {
    let before = Footprint::of(old);
    let after = Footprint::of(new);

    let has_other_entity = before.attributes.is_empty()
        && !old.element.is_empty()
        && !new.element.is_empty()
        && before.names.is_disjoint(&after.names);
    let misses_an_attribute = !after.attributes.is_subset(&before.attributes);
    let demands_other_value = !after.values.is_subset(&before.values);
    has_other_entity || misses_an_attribute || demands_other_value
}

/// What a way reads in an exchange file.
#[derive(Default)]
struct Footprint<'a> {
    /// The entities and types.
    names: BTreeSet<&'a str>,
    attributes: BTreeSet<&'a str>,
    /// The strings, numbers and items that its constraints demand.
    values: BTreeSet<&'a str>,
}

impl<'a> Footprint<'a> {
    fn of(meaning: &Meaning<'a>) -> Footprint<'a> {
        let mut footprint = Footprint::default();
        let mut is_after_dot = false;
        for token in path::tokens(meaning.element).into_iter().chain(path::tokens(meaning.path)) {
            match token.kind {
                Kind::Name if is_after_dot => _ = footprint.attributes.insert(token.text),
                Kind::Name => _ = footprint.names.insert(token.text),
                Kind::String | Kind::Number | Kind::Item => _ = footprint.values.insert(token.text),
                _ => {}
            }
            is_after_dot = token.kind == Kind::Dot;
        }
        footprint
    }
}
