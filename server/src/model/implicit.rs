//! Implicit interfaces (11.4): what an imported item needs comes along, but without its name.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::{DeclId, Footprint, Identity, Model, SchemaId};
use crate::syntax::ast::{DeclKind, ExprKind, TypeKind};

impl Model {
    /// Whether `decl` is interfaced into `schema`, by name or not.
    pub fn is_implicit(&self, schema: SchemaId, decl: DeclId) -> bool {
        Footprint::note_everything();
        let interfaced = self.schema(schema).interfaced.get_or_init(|| {
            let mut pending: Vec<DeclId> = self.all_visible(schema).map(|(_, decl)| decl).collect();
            let mut found: FxHashSet<DeclId> = pending.iter().copied().collect();
            while let Some(next) = pending.pop() {
                pending.extend(self.needs(next).filter(|&needed| found.insert(needed)));
            }
            found
        });
        interfaced.contains(&decl)
    }

    /// All that `schema` can hold an instance or a value of: what it sees, and what that needs in its types,
    /// rules and algorithms. A select's list brings no entity (11.4.2).
    pub fn interfaced(&self, schema: SchemaId) -> FxHashSet<Identity> {
        let mut pending: Vec<DeclId> = self.all_visible(schema).map(|(_, decl)| decl).collect();
        let mut found: FxHashSet<Identity> = pending.iter().map(|&it| self.identity(it)).collect();
        let decls = self.closure(schema).iter().flat_map(|&it| self.own(it).values().copied());
        let mut rules: Vec<DeclId> =
            decls.filter(|&it| matches!(self.decl(it).kind, DeclKind::Rule(_))).collect();
        let known = self.needs.get_or_init(|| vec![OnceLock::new(); self.tables.decls.len()]);
        while !pending.is_empty() {
            while let Some(next) = pending.pop() {
                let needs = known[next.index()]
                    .get_or_init(|| self.needs_in_full(next).collect::<BTreeSet<_>>().into_iter().collect());
                pending.extend(needs.iter().copied().filter(|&it| found.insert(self.identity(it))));
            }
            // A global rule comes along once all its entities have.
            let is_found =
                |rule, name| self.lookup(rule, name).is_some_and(|it| found.contains(&self.identity(it)));
            let applies =
                |rule: &mut DeclId| self.decl(*rule).name_lists()[0].iter().all(|it| is_found(*rule, it.sym));
            pending.extend(rules.extract_if(.., applies));
        }
        found
    }

    fn needs_in_full(&self, id: DeclId) -> impl Iterator<Item = DeclId> {
        let (span, piece) = (self.decl(id).span, self.piece(self.piece_of(id)));
        let types = piece.types.iter().filter_map(|ty| match ty.kind {
            TypeKind::Named(name) => Some((name, true)),
            _ => None,
        });
        // A bare name that is also an entity's means an attribute or a variable.
        let used = piece.exprs.iter().filter_map(|expr| match expr.kind {
            ExprKind::Call(name, _) | ExprKind::Group(_, name) => Some((name, true)),
            ExprKind::Name(name) => Some((name, false)),
            _ => None,
        });
        let named = types.chain(used).filter(move |(name, _)| span.overlaps(name.span)).filter_map(
            move |(name, may_be_entity)| {
                self.lookup(id, name.sym).filter(|&it| may_be_entity || !self.is_entity(it))
            },
        );
        let nested_types = self.own_members(id).flatten().filter(|&it| !self.is_entity(it));
        named.chain(self.supertypes(id)).chain(self.base(id)).chain(nested_types)
    }

    /// The supertypes, bases, members and types in the signature of a declaration.
    fn needs(&self, id: DeclId) -> impl Iterator<Item = DeclId> {
        let (decl, piece) = (self.decl(id), self.piece(self.piece_of(id)));
        let signature = decl.algorithm().map_or(decl.span, |algorithm| algorithm.header);
        let types = piece.types.iter().filter(move |ty| signature.overlaps(ty.span));
        let named = types.filter_map(move |ty| match ty.kind {
            TypeKind::Named(name) => self.lookup(id, name.sym),
            _ => None,
        });
        named.chain(self.supertypes(id)).chain(self.base(id)).chain(self.own_members(id).flatten())
    }
}
