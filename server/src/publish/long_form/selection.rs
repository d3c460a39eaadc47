//! Which declarations a long form takes, and why.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::model::{DeclId, Identity, Model, PieceId, Reference, Resolution, SchemaId, Target};
use crate::syntax::ast::{DeclKind, ExprKind, Name, SimpleType};
use crate::syntax::{Span, Sym};

#[derive(Clone, Copy)]
pub enum Reason {
    /// The root declares it.
    Own,
    /// The root has it by USE, under this name.
    Used(Sym),
    /// Another declaration names it, or an item or attribute that only it can supply, at this span of its piece.
    Named(DeclId, Span),
    /// A global rule, all of whose entities are there.
    Rule,
}

/// A piece with what its names mean.
pub struct Resolved {
    pub resolution: Resolution,
    /// Its string literals, in order.
    pub strings: Vec<Span>,
}

impl Resolved {
    fn new(model: &Model, piece: PieceId) -> Resolved {
        let literals = model
            .piece(piece)
            .exprs
            .iter()
            .filter(|it| matches!(it.kind, ExprKind::Literal(SimpleType::String)));
        let (mut strings, mut resolution): (Vec<Span>, _) =
            (literals.map(|it| it.span).collect(), model.resolve(piece));
        strings.sort();
        resolution.references.sort_by_key(|it| it.span);
        Resolved { resolution, strings }
    }

    pub fn is_in_string(&self, span: Span) -> bool {
        self.strings
            .get(self.strings.partition_point(|it| it.end <= span.start))
            .is_some_and(|it| it.start < span.start)
    }

    /// In the order of the text.
    pub fn references(&self, within: Span) -> &[Reference] {
        let all = &self.resolution.references;
        &all[all.partition_point(|it| it.span.start < within.start)
            ..all.partition_point(|it| it.span.start < within.end)]
    }
}

pub struct Selection<'a> {
    pub model: &'a Model,
    pub root: SchemaId,
    /// In the order in which they came in, so that each reason leads to an earlier one.
    kept: Vec<(DeclId, Reason)>,
    places: FxHashMap<Identity, usize>,
    resolved: FxHashMap<PieceId, Resolved>,
}

/// A name that means an attribute of any of these entities.
type Need = (Vec<DeclId>, Reason);

impl<'a> Selection<'a> {
    pub fn new(model: &'a Model, root: SchemaId) -> Selection<'a> {
        let mut selection = Selection {
            model,
            root,
            kept: Vec::new(),
            places: FxHashMap::default(),
            resolved: FxHashMap::default(),
        };
        let own = model.schema(root).decls().filter(|&it| model.parent(it).is_none());
        for decl in own.filter(|&it| !matches!(model.decl(it).kind, DeclKind::SubtypeConstraint(_))) {
            selection.add(decl, Reason::Own);
        }
        let mut used = model.decls_used(root);
        used.sort_by_key(|&(name, decl)| (decl, name.as_str()));
        for (name, decl) in used {
            selection.add(decl, Reason::Used(name));
        }
        selection.complete();
        selection
    }

    fn add(&mut self, decl: DeclId, reason: Reason) {
        if self.model.parent(decl).is_none() && !self.has(decl) {
            self.places.insert(self.model.identity(decl), self.kept.len());
            self.kept.push((decl, reason));
        }
    }

    fn complete(&mut self) {
        let model = self.model;
        let is_rule = |it: &DeclId| matches!(model.decl(*it).kind, DeclKind::Rule(_));
        let mut rules: Vec<DeclId> = model.decls_in_closure(self.root).filter(is_rule).collect();
        let (mut done, mut needs) = (0, Vec::<Need>::new());
        while done < self.kept.len() {
            let fresh: Vec<DeclId> =
                self.decls().skip(std::mem::replace(&mut done, self.kept.len())).collect();
            self.resolve(&fresh);
            for decl in fresh {
                self.add_named_by(decl, &mut needs);
            }
            if done == self.kept.len() {
                for rule in rules.extract_if(.., |it| self.has_population(*it)).collect::<Vec<_>>() {
                    self.add(rule, Reason::Rule);
                }
            }
            // Last and one at a time, since all else may yet supply it.
            if done == self.kept.len() {
                needs.retain(|(owners, _)| !owners.iter().any(|&it| self.has(it)));
                if let Some((owners, reason)) = needs.first() {
                    self.add(owners[0], *reason);
                }
            }
        }
    }

    fn resolve(&mut self, decls: &[DeclId]) {
        let mut pieces: Vec<PieceId> = decls
            .iter()
            .map(|&it| self.model.piece_of(it))
            .filter(|it| !self.resolved.contains_key(it))
            .collect();
        pieces.dedup();
        let model = self.model;
        self.resolved.par_extend(pieces.into_par_iter().map(|it| (it, Resolved::new(model, it))));
    }

    fn add_named_by(&mut self, id: DeclId, needs: &mut Vec<Need>) {
        let (decl, resolved) = (self.model.decl(id), self.resolved(id));
        // These lists only say how what is there anyway goes together.
        let idle = match &decl.kind {
            DeclKind::Entity(entity) => &entity.subtypes[..],
            _ => decl.select().map_or(&[][..], |it| &it.items),
        };
        let idle = idle.first().zip(idle.last()).map(|(first, last)| first.span.to(last.span));
        let mut named = Vec::new();
        for meanings in resolved.references(decl.span).chunk_by(|a, b| a.span == b.span) {
            let (span, reason) = (meanings[0].span, Reason::Named(id, meanings[0].span));
            if resolved.is_in_string(span) || idle.is_some_and(|it| it.overlaps(span)) {
                continue;
            }
            let owners = || {
                meanings.iter().filter_map(|it| {
                    if let Target::Attribute(it) = it.target { Some(it.entity) } else { None }
                })
            };
            match meanings[0].target {
                Target::Decl(other) | Target::Item(other, _) => named.push((other, reason)),
                Target::Attribute(_)
                    if !owners().any(|it| self.has(it) || self.model.parent(it).is_some()) =>
                {
                    needs.push((owners().collect(), reason))
                }
                _ => {}
            }
        }
        for (other, reason) in named {
            self.add(other, reason);
        }
    }

    fn has_population(&self, rule: DeclId) -> bool {
        let mut names = self.model.decl(rule).algorithm().into_iter().flat_map(|it| &it.populations);
        names.all(|name| self.model.lookup(rule, name.sym).is_some_and(|it| self.has(it)))
    }

    pub fn has(&self, decl: DeclId) -> bool {
        self.places.contains_key(&self.model.identity(decl))
    }

    /// The edition of it that was taken, and why.
    pub fn get(&self, decl: DeclId) -> Option<(DeclId, Reason)> {
        self.places.get(&self.model.identity(decl)).map(|&at| self.kept[at])
    }

    pub fn decls(&self) -> impl Iterator<Item = DeclId> + Clone {
        self.kept.iter().map(|it| it.0)
    }

    /// For one that was taken.
    pub fn resolved(&self, decl: DeclId) -> &Resolved {
        &self.resolved[&self.model.piece_of(decl)]
    }

    /// What these names in a declaration mean, as far as that was taken.
    pub fn among(&self, context: DeclId, names: &[Name]) -> Vec<DeclId> {
        names.iter().filter_map(|it| Some(self.get(self.model.lookup(context, it.sym)?)?.0)).collect()
    }

    /// The subtype constraints of an entity, of each schema's one edition, in an order that no path decides.
    pub fn constraints(&self, entity: DeclId) -> Vec<DeclId> {
        let model = self.model;
        let mut constraints: Vec<DeclId> =
            model.constraints_on(self.root, entity).filter(|&it| model.parent(it).is_none()).collect();
        constraints.sort_by_key(|&it| (model.decl(it).name.sym.as_str(), model.schema_name(model.home(it))));
        constraints.dedup_by(|a, b| model.same(*a, *b));
        constraints
    }
}
