//! Which subtype trees have a common subtype, in whatever schema.
//!
//! If some schema declares `ENTITY c SUBTYPE OF (a, b)`, the roots above `a` and `b` are joined. A schema that does not
//! import `c` may still be a part of one that does, so a value of `a` may be of `b` there too.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::index::Index;
use super::{Level, Model};
use crate::syntax::Sym;

/// An entity with more roots above it than this has them kept as one set, and not as all their pairs.
const MAX_PAIRED_ROOTS: usize = 16;

/// The entities without supertypes that have a common subtype in whatever schema, by their names.
#[derive(Default, PartialEq, Eq)]
pub struct Joins {
    in_arms: JoinedRoots,
    elsewhere: JoinedRoots,
}

#[derive(Default, PartialEq, Eq)]
struct JoinedRoots {
    pairs: FxHashSet<(Sym, Sym)>,
    /// Any two names in one of these sets are joined.
    large_sets: Vec<FxHashSet<Sym>>,
}

impl Joins {
    /// Returns whether one of `lefts` has a common subtype with one of `rights`, for a schema of this level. The
    /// entities of ARMs are kept apart from all others.
    pub(super) fn connect(&self, level: Option<Level>, lefts: &[Sym], rights: &[Sym]) -> bool {
        let JoinedRoots { pairs, large_sets } =
            if level == Some(Level::Arm) { &self.in_arms } else { &self.elsewhere };
        let meets = |set: &FxHashSet<Sym>, names: &[Sym]| names.iter().any(|it| set.contains(it));

        lefts.iter().any(|&left| rights.iter().any(|&right| pairs.contains(&(left, right))))
            || large_sets.iter().any(|set| meets(set, lefts) && meets(set, rights))
    }
}

impl JoinedRoots {
    fn new(supertypes: &Index<Sym, Sym>) -> JoinedRoots {
        let mut joined = JoinedRoots::default();
        for direct in supertypes.lists() {
            // One supertype joins nothing, even if several schemas repeat the declaration.
            if direct.iter().all(|&name| name == direct[0]) {
                continue;
            }

            let roots = roots_above(direct, supertypes);
            if roots.len() > MAX_PAIRED_ROOTS {
                joined.large_sets.push(roots.into_iter().collect());
                continue;
            }
            for &left in &roots {
                joined.pairs.extend(roots.iter().map(|&right| (left, right)));
            }
        }
        joined
    }
}

impl Model {
    /// Returns the cell that holds [`Model::joins`] once they have been asked for.
    pub fn joins_cell(&self) -> Arc<OnceLock<Joins>> {
        Arc::clone(&self.tables.joins)
    }

    /// Returns the joins of all schemas. They go by names alone, to avoid building the scope of nearly every schema.
    pub fn joins(&self) -> &Joins {
        self.tables.joins.get_or_init(|| Joins {
            in_arms: JoinedRoots::new(&self.supertype_names(|level| level == Some(Level::Arm))),
            elsewhere: JoinedRoots::new(&self.supertype_names(|level| level != Some(Level::Arm))),
        })
    }

    /// Maps the name of each entity to those of its supertypes, in the schemas whose level is accepted.
    fn supertype_names(&self, accepts: impl Fn(Option<Level>) -> bool) -> Index<Sym, Sym> {
        let mut pairs = Vec::new();
        for schema in self.schemas() {
            if !accepts(self.level(schema)) {
                continue;
            }
            for (decl, link) in self.tables.links_in(schema) {
                if decl.is_entity {
                    pairs.push((decl.name, link));
                }
            }
        }
        Index::new(&pairs)
    }
}

/// Returns the names without supertypes among `names` and all their supertypes.
fn roots_above(names: &[Sym], supertypes: &Index<Sym, Sym>) -> Vec<Sym> {
    let mut seen = FxHashSet::with_capacity_and_hasher(16, FxBuildHasher);
    let mut found = Vec::with_capacity(16);
    for &name in names {
        if seen.insert(name) {
            found.push(name);
        }
    }

    let mut done = 0;
    while let Some(&name) = found.get(done) {
        done += 1;
        for &supertype in supertypes.get(name) {
            if seen.insert(supertype) {
                found.push(supertype);
            }
        }
    }

    found.retain(|&it| supertypes.get(it).is_empty());
    found
}
