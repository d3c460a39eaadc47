//! The changes in the interfaces of a schema, an item at a time.

use rustc_hash::FxHashSet;

use super::pairing::{Pair, SchemaPair};
use super::{Action, Change, Kind, Subject, schema_head};
use crate::model::{ImportId, Location, Model, SchemaId};
use crate::syntax::Sym;
use crate::syntax::ast::{InterfaceItem, InterfaceKind};

/// One listed item, or all of a schema.
#[derive(Clone, Copy)]
struct Imported {
    import: ImportId,
    item: Option<InterfaceItem>,
    key: Key,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    kind: Kind,
    schema: Sym,
    item: Option<Sym>,
    visible_name: Option<Sym>,
}

pub fn compare(pair: &Pair, ids: SchemaPair) -> Vec<Change> {
    let old = imported(pair.old, ids.old);
    let new = imported(pair.new, ids.new);
    let old_keys: FxHashSet<Key> = old.iter().map(|it| it.key).collect();
    let new_keys: FxHashSet<Key> = new.iter().map(|it| it.key).collect();

    let mut changes = Vec::new();
    for added in new.iter().filter(|it| !old_keys.contains(&it.key)) {
        let name = added.item.map_or(pair.new.interface(added.import).schema, |item| item.name);
        let place = pair.new.locate(pair.new.import(added.import).piece, name.span);
        changes.push(added.change(pair.new, Action::Added, Some(place)));
    }
    for removed in old.iter().filter(|it| !new_keys.contains(&it.key)) {
        changes.push(removed.change(pair.old, Action::Removed, schema_head(pair.new, ids.new)));
    }
    changes
}

/// Returns what a schema imports, each thing once.
fn imported(model: &Model, schema: Option<SchemaId>) -> Vec<Imported> {
    let mut all = Vec::new();
    for import in schema.into_iter().flat_map(|it| model.schema(it).imports()) {
        let interface = model.interface(import);
        let kind = if interface.kind == InterfaceKind::Use { Kind::UseFrom } else { Kind::ReferenceFrom };
        let whole = Key { kind, schema: interface.schema.sym, item: None, visible_name: None };

        if interface.items.is_empty() {
            all.push(Imported { import, item: None, key: whole });
        }
        for &item in &interface.items {
            let key = Key { item: Some(item.name.sym), visible_name: Some(item.visible().sym), ..whole };
            all.push(Imported { import, item: Some(item), key });
        }
    }

    let mut seen = FxHashSet::default();
    all.retain(|it| seen.insert(it.key));
    all
}

impl Imported {
    fn change(self, model: &Model, action: Action, place: Option<Location>) -> Change {
        let text = model.text(model.import(self.import).piece);
        let item = self.item.map(|item| match item.alias {
            Some(alias) => format!("{} AS {}", item.name.span.of(text), alias.span.of(text)),
            None => item.name.span.of(text).to_owned(),
        });

        Change {
            action,
            kind: self.key.kind,
            name: model.imported_name(self.import).to_owned(),
            item,
            details: Vec::new(),
            place,
            subject: Subject::Import { import: self.import, item: self.key.visible_name },
        }
    }
}
