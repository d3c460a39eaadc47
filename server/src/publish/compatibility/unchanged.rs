//! What is the same in both editions, whichever root is compared. Most of a library is, and needs no closer look.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use crate::model::effective::all_needs;
use crate::model::{DeclId, Extent, Model, SchemaId};
use crate::publish::changes::Pair;
use crate::publish::changes::normal::Part;
use crate::syntax::ast::TypeKind;

pub struct Unchanged<'a> {
    pair: &'a Pair<'a>,
    /// The old schemas that have changed, or that import such a schema at any depth.
    reached: FxHashSet<SchemaId>,
    /// By old declaration.
    declarations: Vec<OnceLock<Known>>,
}

#[derive(Clone, Copy)]
pub struct Known {
    pub successor: Option<DeclId>,
    /// Whether the successor has the same text, in which each name means the successor of what it meant.
    pub is_unchanged: bool,
}

impl<'a> Unchanged<'a> {
    pub fn new(pair: &'a Pair<'a>) -> Unchanged<'a> {
        let old = pair.old;
        let changed_files: Vec<_> = old
            .schemas()
            .filter(|&schema| !is_same_schema(pair, schema))
            .map(|it| old.schema(it).file)
            .collect();
        let reached_files = old.dependents(&changed_files);
        let reached =
            old.schemas().filter(|&schema| reached_files[old.schema(schema).file.0 as usize]).collect();

        let count = old.schemas().map(|schema| old.schema(schema).decls().count()).sum();
        Unchanged { pair, reached, declarations: vec![OnceLock::new(); count] }
    }

    /// Returns whether an old schema and all that it imports have the texts that they had.
    pub fn has_same_closure(&self, schema: SchemaId) -> bool {
        !self.reached.contains(&schema)
    }

    pub fn declaration(&self, old: DeclId) -> Known {
        *self.declarations[old.index()].get_or_init(|| {
            let successor = self.pair.successor(old);
            Known { successor, is_unchanged: successor.is_some_and(|new| self.is_same_declaration(old, new)) }
        })
    }

    fn is_same_declaration(&self, before: DeclId, after: DeclId) -> bool {
        let Pair { old, new, .. } = *self.pair;
        if self.has_same_closure(old.home(before)) {
            return true;
        }
        if Part::whole(old, before).text(old) != Part::whole(new, after).text(new) {
            return false;
        }

        let is_successor = |a: Option<DeclId>, b: Option<DeclId>| match (a, b) {
            (Some(a), Some(b)) => old.parent(a).is_some() || self.pair.successor(a) == Some(b),
            (a, b) => a.is_none() && b.is_none(),
        };

        // The lists of a select and of a supertype expression are not among the needs.
        let mut listed = old.decl(before).name_lists().into_iter().flatten().map(|name| name.sym);
        if !listed.all(|name| is_successor(old.lookup(before, name), new.lookup(after, name))) {
            return false;
        }

        let old_needs = all_needs(old, before);
        let new_needs = all_needs(new, after);
        if old.decl(before).is_named_type() && limits(old, before) != limits(new, after) {
            return false;
        }
        old_needs.len() == new_needs.len()
            && old_needs.iter().zip(new_needs).all(|(a, b)| is_successor(Some(a.decl), Some(b.decl)))
    }
}

/// Returns the values of a declaration's bounds and widths, which change with the constants that they name.
fn limits(model: &Model, decl: DeclId) -> Vec<Extent> {
    let mut exprs = Vec::new();
    for ty in &model.piece(model.piece_of(decl)).types {
        match &ty.kind {
            TypeKind::Simple(_, width) => exprs.extend(*width),
            TypeKind::Aggregation(aggregate) => exprs.extend(aggregate.bounds.into_iter().flatten()),
            _ => {}
        }
    }
    exprs.into_iter().map(|expr| model.extent(decl, expr)).collect()
}

/// Returns whether the new edition has an old schema with the same text, and imports the same schemas into it.
fn is_same_schema(pair: &Pair, before: SchemaId) -> bool {
    let Pair { old, new, .. } = *pair;
    let Some(after) = pair.new_schema(before) else { return false };

    let old_texts = old.schema(before).pieces().map(|piece| old.text(piece));
    let new_texts = new.schema(after).pieces().map(|piece| new.text(piece));
    let old_targets =
        old.schema(before).imports().map(|it| old.import(it).target.map(|it| pair.new_schema(it)));
    let new_targets = new.schema(after).imports().map(|it| new.import(it).target.map(Some));
    old_texts.eq(new_texts) && old_targets.eq(new_targets)
}
