//! The declarations that a schema has gained, lost or changed.

use super::Verdict::{Breaking, Compatible, Maybe};
use super::pairing::{Pair, declarations, kind};
use super::{Action, Change, Detail, algorithms, attributes, names, normal, rules, subtypes, types};
use crate::model::{DeclId, SchemaId, Target};
use crate::syntax::ast::DeclKind;

pub fn compare(pair: &Pair, before: Option<SchemaId>, after: Option<SchemaId>) -> Vec<Change> {
    let (old, new, mut changes) = (pair.old, pair.new, Vec::new());
    for decl in declarations(new, after) {
        let (action, details) = match pair.predecessor(decl) {
            Some(earlier) if pair.shifted.contains(&(earlier, decl)) => {
                (Action::Added, arrived(pair, earlier, decl))
            }
            Some(earlier) => (Action::Modified, modified(pair, earlier, decl)),
            None => (Action::Added, added(pair, decl)),
        };
        let place = Some(new.location(Target::Decl(decl)));
        changes.extend((!details.is_empty()).then(|| Change {
            action,
            kind: kind(new, decl),
            name: new.decl_name(decl).to_owned(),
            item: None,
            details,
            place,
        }));
    }
    for decl in declarations(old, before) {
        let (detail, place) = match pair.successor(decl) {
            Some(later) if pair.shifted.contains(&(decl, later)) => {
                (left(pair, decl, later), Some(Target::Decl(later)))
            }
            Some(_) => continue,
            None => (removed(pair, decl), after.map(Target::Schema)),
        };
        let (name, place) = (old.decl_name(decl).to_owned(), place.map(|it| new.location(it)));
        changes.push(Change {
            action: Action::Removed,
            kind: kind(old, decl),
            name,
            item: None,
            details: vec![detail],
            place,
        });
    }
    changes
}

fn modified(pair: &Pair, before: DeclId, after: DeclId) -> Vec<Detail> {
    let (old, new) = (pair.old, pair.new);
    let spans = (old.decl(before).span, new.decl(after).span);
    if spans.0.of(old.text(old.piece_of(before))) == spans.1.of(new.text(new.piece_of(after))) {
        return Vec::new();
    }
    let details = inside(pair, before, after);
    if !details.is_empty() || pair.shifted.is_empty() {
        return details;
    }
    let (then, now) = (normal::words(old, before, spans.0), normal::words(new, after, spans.1));
    let is_named = |word: &String, decl: DeclId| {
        word.split(['.', '\'']).any(|it| it.eq_ignore_ascii_case(old.decl_name(decl)))
    };
    let followed = pair
        .shifted
        .iter()
        .map(|it| it.0)
        .filter(|&decl| then.iter().any(|it| is_named(it, decl) && !now.contains(it)));
    let followed = Some(names(followed.map(|it| old.decl_name(it)))).filter(|it| !it.is_empty());
    followed
        .map(|it| {
            Compatible.because(format!("follows the new name or schema of {it}"), "it means what it meant")
        })
        .into_iter()
        .collect()
}

fn inside(pair: &Pair, before: DeclId, after: DeclId) -> Vec<Detail> {
    let mut details = match pair.new.decl(after).kind {
        DeclKind::Entity(_) => {
            [attributes::compare(pair, before, after), subtypes::compare(pair, Some(before), after)].concat()
        }
        DeclKind::SubtypeConstraint(_) => subtypes::compare(pair, Some(before), after),
        DeclKind::Type(_) => types::compare(pair, before, after),
        _ => algorithms::compare(pair, before, after),
    };
    details.extend(rules::compare(pair, before, after));
    details
}

fn added(pair: &Pair, decl: DeclId) -> Vec<Detail> {
    let new = pair.new;
    let is_old = |it: &DeclId| pair.predecessor(*it).is_some();
    let details = match &new.decl(decl).kind {
        DeclKind::Rule(rule) => {
            let entities: Vec<Option<DeclId>> =
                rule.populations.iter().map(|it| new.lookup(decl, it.sym)).collect();
            // One that is not found lies outside what is compared.
            let old_names =
                rule.populations.iter().zip(entities).filter(|it| it.1.is_none_or(|it| is_old(&it)));
            let old_names =
                Some(names(old_names.map(|it| new.name_text(decl, *it.0)))).filter(|it| !it.is_empty());
            old_names
                .map(|it| Breaking.because("", format!("old instances of {it} may break it")))
                .into_iter()
                .collect()
        }
        DeclKind::SubtypeConstraint(_) => {
            let details =
                subtypes::compare(pair, None, decl).into_iter().filter(|it| it.verdict != Compatible);
            details.collect()
        }
        _ => Vec::new(),
    };
    if details.is_empty() {
        vec![Compatible.because("", "it asks nothing new of what existed")]
    } else {
        details
    }
}

fn removed(pair: &Pair, id: DeclId) -> Detail {
    let decl = pair.old.decl(id);
    match decl.kind {
        DeclKind::Entity(_) => Breaking.because("", "exchange files with its instances no longer conform"),
        DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_) => Compatible.because("", "it only forbade"),
        _ if decl.constructed().is_some_and(|it| it.base.is_some() && !it.items.is_empty()) => {
            types::lost_by_extension(pair, id)
                .unwrap_or_else(|| Maybe.because("", "a schema that imports it no longer checks"))
        }
        _ => Maybe.because("", "a schema that imports it no longer checks"),
    }
}

/// The verdict on a rename or a move stands with the old name.
fn left(pair: &Pair, before: DeclId, after: DeclId) -> Detail {
    let (old, new, name) = (pair.old, pair.new, pair.old.decl(before).name.sym);
    let is_rename = name != new.decl(after).name.sym;
    let what = match is_rename {
        true => format!("renamed to `{}`", new.decl_name(after)),
        false => format!("moved to `{}`", new.schema_name(new.home(after))),
    };
    let former = pair.new_schema(old.home(before));
    let is_offered = |schema: SchemaId| match old.decl(before).is_named_type() {
        true => new.offers(schema, after),
        false => !old.can_be_imported(before) && new.reaches(schema, after),
    };
    let is_written =
        old.is_entity(before) || (old.decl(before).select().is_none() && types::is_member(old, before));
    match is_rename {
        true if is_written => Breaking.because(what, "exchange files have the old name"),
        true if !old.can_be_imported(before) => Compatible.because(what, "nothing can name it"),
        false if former.is_some_and(is_offered) => Compatible.because(what, "its old schema still brings it"),
        _ => Maybe.because(what, "a schema that imports it as before no longer gets it"),
    }
}

fn arrived(pair: &Pair, before: DeclId, after: DeclId) -> Vec<Detail> {
    let (old, name) = (pair.old, pair.old.decl_name(before));
    let what = match name.eq_ignore_ascii_case(pair.new.decl_name(after)) {
        true => format!("moved from `{}`", old.schema_name(old.home(before))),
        false => format!("renamed from `{name}`"),
    };
    [vec![Compatible.because(what, "see its removal")], inside(pair, before, after)].concat()
}
