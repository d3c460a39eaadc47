//! The names that the check of one piece went by. A long form is one file of thousands of pieces, of which
//! a changed signature concerns few.
//!
//! Every way from a piece to another declaration notes its step: a lookup by name, a kept ancestry or chain,
//! or a pass over all declarations.

use std::cell::{Cell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::Sym;
use crate::syntax::ast::{DeclKind, Piece};

pub struct Footprint(Box<[Sym]>);

thread_local! {
    /// Whether a footprint is being taken, and is not yet everywhere.
    static TAKING: Cell<bool> = const { Cell::new(false) };
    static NAMES: RefCell<FxHashSet<Sym>> = RefCell::default();
}

impl Footprint {
    /// `None` if the work passed over all declarations. It must not nest, nor use other threads.
    pub fn of<T>(work: impl FnOnce() -> T) -> (T, Option<Footprint>) {
        NAMES.with_borrow_mut(FxHashSet::clear);
        TAKING.set(true);
        let result = work();
        (
            result,
            TAKING.replace(false).then(|| NAMES.with_borrow(|it| Footprint(it.iter().copied().collect()))),
        )
    }

    pub fn note(name: impl FnOnce() -> Sym) {
        if TAKING.get() {
            NAMES.with_borrow_mut(|names| names.insert(name()));
        }
    }

    pub(super) fn note_everything() {
        TAKING.set(false);
    }

    pub fn meets(&self, names: &FxHashSet<Sym>) -> bool {
        self.0.iter().any(|it| names.contains(it))
    }

    /// The names that may mean something else once the `changed` pieces have come or gone, beside the `kept` ones.
    pub fn stirred<'a>(
        changed: impl Iterator<Item = &'a Piece>,
        kept: impl Iterator<Item = &'a Piece>,
    ) -> FxHashSet<Sym> {
        let (mut names, mut pending) = (FxHashSet::default(), Vec::new());
        for piece in changed {
            names.extend(piece.lost.iter().copied());
            for decl in &piece.decls {
                pending.push(decl.name.sym);
                names.extend(decl.attributes().iter().map(|it| it.name.sym));
                names.extend(decl.enumeration().iter().flat_map(|it| &it.items).map(|it| it.sym));
                names.extend(decl.constructed().and_then(|it| it.base).map(|it| it.sym));
                if let DeclKind::SubtypeConstraint(constraint) = &decl.kind {
                    names.insert(constraint.entity.sym);
                }
            }
        }
        let mut defined: FxHashMap<Sym, Vec<Sym>> = FxHashMap::default();
        for (piece, decl) in kept.flat_map(|piece| piece.decls.iter().map(move |decl| (piece, decl))) {
            for link in super::chains::links(piece, decl) {
                defined.entry(link.sym).or_default().push(decl.name.sym);
            }
        }
        while let Some(name) = pending.pop() {
            names.insert(name);
            pending.extend(defined.remove(&name).into_iter().flatten());
        }
        names
    }
}
