//! Which subtype trees have a common subtype, in whatever schema.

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
    /// Whether one of `lefts` has a common subtype with one of `rights`, either in the ARMs or in the other schemas.
    pub(super) fn connect(&self, is_arm: bool, lefts: &[Sym], rights: &[Sym]) -> bool {
        let JoinedRoots { pairs, large_sets } = if is_arm { &self.in_arms } else { &self.elsewhere };
        let meets = |set: &FxHashSet<Sym>, names: &[Sym]| names.iter().any(|it| set.contains(it));
        lefts.iter().any(|&left| rights.iter().any(|&right| pairs.contains(&(left, right))))
            || large_sets.iter().any(|set| meets(set, lefts) && meets(set, rights))
    }
}

impl JoinedRoots {
    fn new(supertypes: &Index<Sym, Sym>) -> JoinedRoots {
        let mut joined = JoinedRoots::default();
        for direct in supertypes.lists().filter(|it| it.iter().any(|&name| name != it[0])) {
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
    /// The place of [`Model::joins`], which is filled once they are asked for.
    pub fn kept_joins(&self) -> Arc<OnceLock<Joins>> {
        Arc::clone(&self.tables.joins)
    }

    /// It goes by names alone, since it would else need the scope of nearly every schema.
    pub fn joins(&self) -> &Joins {
        self.tables.joins.get_or_init(|| Joins {
            in_arms: JoinedRoots::new(&self.supertype_names(true)),
            elsewhere: JoinedRoots::new(&self.supertype_names(false)),
        })
    }

    /// Maps the name of each entity to those of its supertypes, either in all ARMs or in all other schemas.
    fn supertype_names(&self, is_arm: bool) -> Index<Sym, Sym> {
        let mut pairs = Vec::new();
        for schema in self.schemas() {
            if (self.level(schema) == Some(Level::Arm)) != is_arm {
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
    found.extend(names.iter().filter(|&&it| seen.insert(it)));

    let mut done = 0;
    while let Some(&name) = found.get(done) {
        found.extend(supertypes.get(name).iter().filter(|&&it| seen.insert(it)));
        done += 1;
    }

    found.retain(|&it| supertypes.get(it).is_empty());
    found
}
