//! The declarations that a schema has gained, lost or changed.

use rustc_hash::FxHashSet;

use super::normal::{self, Part};
use super::pairing::{Pair, SchemaPair, declarations};
use super::{
    Action, Change, Kind, Move, Subject, algorithms, attributes, rules, schema_head, subtypes, types,
};
use crate::model::{DeclId, Model, Target};
use crate::syntax::ast::DeclKind;
use crate::syntax::{Sym, tokens};

/// A declaration that was renamed or moved gives a removal and an addition, as the published formats need.
pub fn compare(pair: &Pair, ids: SchemaPair) -> Vec<Change> {
    let added_or_modified =
        declarations(pair.new, ids.new).filter_map(|after| addition_or_modification(pair, after));
    let removed = declarations(pair.old, ids.old).filter_map(|before| removal(pair, ids, before));
    added_or_modified.chain(removed).collect()
}

pub fn moves(pair: &Pair, ids: SchemaPair) -> Vec<Move> {
    let mut moves = Vec::new();
    for before in declarations(pair.old, ids.old) {
        if let Some(after) = pair.relocated(before)
            && !is_renamed(pair, before, after)
        {
            let to_schema = pair.new.schema_name(pair.new.home(after)).to_owned();
            moves.push(Move { name: pair.old.decl_name(before).to_owned(), to_schema });
        }
    }
    moves
}

fn addition_or_modification(pair: &Pair, after: DeclId) -> Option<Change> {
    let predecessor = pair.predecessor(after);
    let mut change = Change {
        action: Action::Added,
        kind: Kind::of(pair.new, after),
        name: pair.new.decl_name(after).to_owned(),
        item: None,
        details: Vec::new(),
        place: Some(pair.new.location(Target::Decl(after))),
        subject: Subject::Declaration { old: predecessor, new: Some(after) },
    };
    let Some(before) = predecessor else { return Some(change) };

    if pair.relocated(before) == Some(after) {
        change.details.push(if is_renamed(pair, before, after) {
            format!("renamed from `{}`", pair.old.decl_name(before))
        } else {
            format!("moved from `{}`", pair.old.schema_name(pair.old.home(before)))
        });
        change.details.extend(changed_parts(pair, before, after));
        return Some(change);
    }

    if has_same_tokens(pair, before, after) {
        return None;
    }
    change.action = Action::Modified;
    change.details = changed_parts(pair, before, after);
    if change.details.is_empty() {
        change
            .details
            .push(followed_names(pair, before, after).or_else(|| changed_self(pair, before, after))?);
    }
    Some(change)
}

/// The normal form depends on what names mean, so it may differ although only the layout does.
fn has_same_tokens(pair: &Pair, before: DeclId, after: DeclId) -> bool {
    Part::whole(pair.old, before).text(pair.old) == Part::whole(pair.new, after).text(pair.new)
        || token_texts(pair.old, before) == token_texts(pair.new, after)
}

fn token_texts(model: &Model, decl: DeclId) -> Vec<&str> {
    let text = model.text(model.piece_of(decl));
    tokens(text, model.decl(decl).span).map(|token| token.of(text)).collect()
}

fn removal(pair: &Pair, ids: SchemaPair, before: DeclId) -> Option<Change> {
    let relocated = pair.relocated(before);
    if relocated.is_none() && pair.successor(before).is_some() {
        return None;
    }

    let mut change = Change {
        action: Action::Removed,
        kind: Kind::of(pair.old, before),
        name: pair.old.decl_name(before).to_owned(),
        item: None,
        details: Vec::new(),
        place: schema_head(pair.new, ids.new),
        subject: Subject::Declaration { old: Some(before), new: relocated },
    };
    if let Some(after) = relocated {
        change.place = Some(pair.new.location(Target::Decl(after)));
        change.details.push(if is_renamed(pair, before, after) {
            format!("renamed to `{}`", pair.new.decl_name(after))
        } else {
            format!("moved to `{}`", pair.new.schema_name(pair.new.home(after)))
        });
    }
    Some(change)
}

fn is_renamed(pair: &Pair, before: DeclId, after: DeclId) -> bool {
    pair.old.decl(before).name.sym != pair.new.decl(after).name.sym
}

fn changed_parts(pair: &Pair, before: DeclId, after: DeclId) -> Vec<String> {
    let mut details = Vec::new();
    match pair.new.decl(after).kind {
        DeclKind::Entity(_) => {
            details.extend(attributes::compare(pair, before, after));
            details.extend(subtypes::compare(pair, before, after));
        }
        DeclKind::SubtypeConstraint(_) => details.extend(subtypes::compare(pair, before, after)),
        DeclKind::Type(_) => details.extend(types::compare(pair, before, after)),
        _ => details.extend(algorithms::compare(pair, before, after)),
    }
    details.extend(rules::compare(pair, before, after));
    details
}

/// Describes a declaration that has only followed the renames and moves of others.
fn followed_names(pair: &Pair, before: DeclId, after: DeclId) -> Option<String> {
    let old_words = normal::words(pair.old, Part::whole(pair.old, before));
    let new_words: FxHashSet<String> =
        normal::words(pair.new, Part::whole(pair.new, after)).into_iter().collect();

    let mut followed = Vec::new();
    for word in old_words.iter().filter(|&word| !new_words.contains(word)) {
        for name in word.split(['.', '\'']) {
            followed.extend(pair.relocated_named(pair.old.home(before), Sym::new(name)));
        }
    }
    followed.sort();
    followed.dedup();
    if followed.is_empty() {
        return None;
    }

    let names: Vec<String> = followed.iter().map(|&decl| format!("`{}`", pair.old.decl_name(decl))).collect();
    Some(format!("follows the new name or schema of {}", names.join(", ")))
}

/// Describes a declaration that has gained or lost a needless `SELF.`. That changes no meaning, but published lists
/// name it. They do not name a group qualifier that takes its place, which the house rules ask for.
fn changed_self(pair: &Pair, before: DeclId, after: DeclId) -> Option<String> {
    let differs =
        |next: &str| count_self_before(pair.old, before, next) != count_self_before(pair.new, after, next);
    (differs(".") && !differs("\\")).then(|| "a needless `SELF.` was added or removed".to_owned())
}

fn count_self_before(model: &Model, decl: DeclId, next: &str) -> usize {
    let words = token_texts(model, decl);
    words.windows(2).filter(|two| two[0].eq_ignore_ascii_case("SELF") && two[1] == next).count()
}
