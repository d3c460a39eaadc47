//! The interfaces of a schema, an item at a time.

use super::Verdict::{Breaking, Compatible, Maybe};
use super::pairing::Pair;
use super::{Action, Change, Detail, names};
use crate::model::{DeclId, ImportId, Location, Model, SchemaId, Target};
use crate::syntax::Sym;
use crate::syntax::ast::{InterfaceItem, InterfaceKind};

/// One listed item, or all of a schema.
#[derive(Clone, Copy)]
struct Imported {
    import: ImportId,
    item: Option<InterfaceItem>,
    key: (InterfaceKind, Sym, Option<[Sym; 2]>),
}

fn imported(model: &Model, schema: Option<SchemaId>) -> Vec<Imported> {
    let mut all: Vec<Imported> = Vec::new();
    for import in schema.into_iter().flat_map(|it| model.schema(it).imports()) {
        let interface = model.interface(import);
        for item in
            interface.items.iter().copied().map(Some).chain(interface.items.is_empty().then_some(None))
        {
            let key = (interface.kind, interface.schema.sym, item.map(|it| [it.name.sym, it.visible().sym]));
            all.extend(all.iter().all(|it| it.key != key).then_some(Imported { import, item, key }));
        }
    }
    all
}

impl Imported {
    fn change(self, model: &Model, action: Action, detail: Detail, place: Option<Location>) -> Change {
        let text = model.text(model.import(self.import).piece);
        let item = self.item.map(|it| {
            it.name.span.of(text).to_owned()
                + &it.alias.map(|it| format!(" AS {}", it.span.of(text))).unwrap_or_default()
        });
        let kind = if self.key.0 == InterfaceKind::Use { "USE_FROM" } else { "REFERENCE_FROM" };
        let details = vec![Detail { subject: self.item.map(|it| it.visible().sym), ..detail }];
        Change { action, kind, name: model.imported_name(self.import).to_owned(), item, details, place }
    }
}

pub fn compare(pair: &Pair, before: Option<SchemaId>, after: Option<SchemaId>) -> Vec<Change> {
    let (old, new) = (pair.old, pair.new);
    let (then, now) = (imported(old, before), imported(new, after));
    let added = now.iter().filter(|it| then.iter().all(|old| old.key != it.key)).map(|it| {
        let name = it.item.map_or(new.interface(it.import).schema, |it| it.name);
        let place = new.locate(new.import(it.import).piece, name.span);
        it.change(new, Action::Added, Compatible.because("", "it only brings more"), Some(place))
    });
    let removed = then.iter().filter(|it| now.iter().all(|new| new.key != it.key));
    added
        .chain(removed.map(|&it| {
            it.change(
                old,
                Action::Removed,
                loss(pair, it, after),
                after.map(|it| new.location(Target::Schema(it))),
            )
        }))
        .collect()
}

fn loss(pair: &Pair, gone: Imported, after: Option<SchemaId>) -> Detail {
    let (old, new, import) = (pair.old, pair.new, pair.old.import(gone.import));
    if import.kind == InterfaceKind::Reference {
        return Compatible.because("", "what is only referenced could not stand alone");
    }
    let brought: Option<Vec<DeclId>> = match gone.item {
        Some(item) => old.visible(import.importer, item.visible().sym).map(|it| vec![it]),
        None => import.target.map(|it| {
            old.decls_used(it).into_iter().map(|it| it.1).chain(old.own(it).values().copied()).collect()
        }),
    };
    let Some(brought) = brought else { return Maybe.because("", "what it brought is not found") };
    let kept: Vec<DeclId> = after
        .into_iter()
        .flat_map(|it| new.decls_used(it).into_iter().map(|it| it.1).chain(new.own(it).values().copied()))
        .collect();
    let is_lost =
        |it: &DeclId| old.is_entity(*it) && !pair.successor(*it).is_some_and(|it| new.is_among(it, &kept));
    let mut lost: Vec<&str> = brought.into_iter().filter(is_lost).map(|it| old.decl_name(it)).collect();
    lost.sort_unstable();
    lost.dedup();
    match lost.len() {
        0 => Compatible.because("", "no entity is lost with it"),
        1..=8 => {
            Breaking.because("", format!("{} can no longer stand alone in an exchange file", names(lost)))
        }
        count => Breaking.because(
            "",
            format!(
                "{count} entities can no longer stand alone in an exchange file, such as {}",
                names(lost.into_iter().take(8))
            ),
        ),
    }
}
