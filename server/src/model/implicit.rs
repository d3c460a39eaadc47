//! Implicit interfaces (11.4): what an imported item needs comes along, but without its name.

use std::collections::{BTreeSet, VecDeque};
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Basis, DeclId, Identity, Model, SchemaId, add};
use crate::syntax::ast::{DeclKind, ExprKind, TypeKind};

pub struct Interfaced {
    schema: SchemaId,
    /// For each, the declaration that needs it, unless the schema sees it.
    causes: FxHashMap<Identity, Option<DeclId>>,
}

impl Interfaced {
    /// A yes rests on the declarations that bring it in, and a no on all.
    pub fn has_any(&self, model: &Model, decls: impl IntoIterator<Item = DeclId>) -> bool {
        let file = model.schema(self.schema).file;
        let Some(found) = decls.into_iter().find(|&it| self.causes.contains_key(&model.identity(it))) else {
            Basis::note_closure(file);
            return false;
        };
        Basis::note_scope(file);
        let (mut chain, mut done) = (vec![found], 0);
        while let Some(&next) = chain.get(done) {
            Basis::note_name(|| model.decl(next).name.sym);
            let cause = self.causes.get(&model.identity(next)).copied().flatten();
            add(&mut chain, cause.into_iter().chain(model.populations(next).flatten()));
            done += 1;
        }
        true
    }
}

impl Model {
    /// Whether `decl` is interfaced into `schema`, by name or not.
    pub fn is_implicit(&self, schema: SchemaId, decl: DeclId) -> bool {
        Basis::note_closure(self.schema(schema).file);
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
    pub fn interfaced(&self, schema: SchemaId) -> Interfaced {
        // Each answer notes its own basis.
        Interfaced { schema, causes: Basis::untraced(|| self.causes(schema)).0 }
    }

    fn causes(&self, schema: SchemaId) -> FxHashMap<Identity, Option<DeclId>> {
        let mut pending: VecDeque<DeclId> = self.all_visible(schema).map(|(_, decl)| decl).collect();
        let mut found: FxHashMap<_, _> = pending.iter().map(|&it| (self.identity(it), None)).collect();
        let is_rule = |&it: &DeclId| matches!(self.decl(it).kind, DeclKind::Rule(_));
        let mut rules: Vec<DeclId> = self.decls_in_closure(schema).filter(is_rule).collect();
        let known = self.needs.get_or_init(|| vec![OnceLock::new(); self.tables.decls.len()]);
        while !pending.is_empty() {
            while let Some(next) = pending.pop_front() {
                let needs = known[next.index()]
                    .get_or_init(|| self.needs_in_full(next).collect::<BTreeSet<_>>().into_iter().collect());
                for &needed in needs {
                    found.entry(self.identity(needed)).or_insert_with(|| {
                        pending.push_back(needed);
                        Some(next)
                    });
                }
            }
            // A global rule comes along once all its entities have.
            let is_found = |it: Option<DeclId>| it.is_some_and(|it| found.contains_key(&self.identity(it)));
            pending.extend(rules.extract_if(.., |&mut rule| self.populations(rule).all(is_found)));
        }
        found
    }

    /// The entities after a rule's FOR; `None` for one that is unknown.
    fn populations(&self, rule: DeclId) -> impl Iterator<Item = Option<DeclId>> {
        let names = self.decl(rule).algorithm().into_iter().flat_map(|it| &it.populations);
        names.map(move |name| self.lookup(rule, name.sym))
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
