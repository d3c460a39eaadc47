//! The changes in a defined type, a select or an enumeration, apart from its domain rules.

use rustc_hash::FxHashSet;

use super::normal::Part;
use super::pairing::Pair;
use crate::model::DeclId;
use crate::syntax::Sym;
use crate::syntax::ast::{Constructed, DeclKind, Underlying};

pub fn compare(pair: &Pair, before: DeclId, after: DeclId) -> Vec<String> {
    let old = pair.old.decl(before);
    let new = pair.new.decl(after);
    let (DeclKind::Type(old_type), DeclKind::Type(new_type)) = (&old.kind, &new.kind) else {
        return Vec::new();
    };

    match (old_type, new_type) {
        (&Underlying::Concrete(old_type), &Underlying::Concrete(new_type)) => {
            if pair.same_words(
                Part::of_type(pair.old, before, old_type),
                Part::of_type(pair.new, after, new_type),
            ) {
                return Vec::new();
            }
            let old_text = pair.old.written_text(before, old_type);
            let new_text = pair.new.written_text(after, new_type);
            vec![format!("changed from `{old_text}` to `{new_text}`")]
        }
        (Underlying::Select(old_list), Underlying::Select(new_list))
        | (Underlying::Enumeration(old_list), Underlying::Enumeration(new_list)) => {
            let lists = Lists { pair, before, after, old: old_list, new: new_list };
            [lists.changed_keywords(), lists.changed_items()].concat()
        }
        _ => vec![format!("changed from {} to {}", old.noun(), new.noun())],
    }
}

/// Two editions of a select, or of an enumeration.
struct Lists<'a> {
    pair: &'a Pair<'a>,
    before: DeclId,
    after: DeclId,
    old: &'a Constructed,
    new: &'a Constructed,
}

impl Lists<'_> {
    fn new_name(&self, name: Sym) -> Sym {
        self.pair.new_name(self.pair.old.home(self.before), name)
    }

    fn changed_keywords(&self) -> Vec<String> {
        let mut details = Vec::new();
        if self.old.extensible != self.new.extensible {
            details.push(if self.new.extensible { "made EXTENSIBLE" } else { "no longer EXTENSIBLE" });
        }
        if self.old.generic_entity != self.new.generic_entity {
            details.push(if self.new.generic_entity {
                "GENERIC_ENTITY added"
            } else {
                "GENERIC_ENTITY removed"
            });
        }

        let old_base = self.old.base.map(|name| self.new_name(name.sym));
        if old_base != self.new.base.map(|name| name.sym) {
            details.push(if old_base.is_none() { "BASED_ON added" } else { "BASED_ON changed" });
        }
        details.into_iter().map(str::to_owned).collect()
    }

    fn changed_items(&self) -> Vec<String> {
        let is_select = self.pair.new.decl(self.after).select().is_some();
        let noun = if is_select { "member" } else { "item" };

        let old_names =
            self.old.items.iter().map(|name| if is_select { self.new_name(name.sym) } else { name.sym });
        let old_names: Vec<Sym> = old_names.collect();
        let old_set: FxHashSet<Sym> = old_names.iter().copied().collect();
        let new_set: FxHashSet<Sym> = self.new.items.iter().map(|name| name.sym).collect();

        let mut details = Vec::new();
        for &name in self.new.items.iter().filter(|name| !old_set.contains(&name.sym)) {
            details.push(format!("{noun} `{}` added", self.pair.new.name_text(self.after, name)));
        }
        for (&name, followed) in self.old.items.iter().zip(&old_names) {
            if !new_set.contains(followed) {
                details.push(format!("{noun} `{}` removed", self.pair.old.name_text(self.before, name)));
            }
        }

        // Only the items of an enumeration that has no part in an extension have an order (8.4.1).
        let old_order = old_names.iter().copied().filter(|name| new_set.contains(name));
        let new_order = self.new.items.iter().map(|name| name.sym).filter(|name| old_set.contains(name));
        if !is_select && !self.new.extensible && self.new.base.is_none() && !old_order.eq(new_order) {
            details.push("items reordered".to_owned());
        }
        details
    }
}
