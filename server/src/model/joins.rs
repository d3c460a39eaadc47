//! Which subtype trees have a common subtype, in whatever schema.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::index::Index;
use super::{Level, Model, add};
use crate::syntax::Sym;

/// The pairs of entities without supertypes that have a common subtype in whatever schema: by their names, and
/// whether they are an ARM's.
pub type Joins = FxHashSet<(bool, Sym, Sym)>;

impl Model {
    /// The place of [`Model::joins`], which is filled once they are asked for.
    pub fn kept_joins(&self) -> Arc<OnceLock<Joins>> {
        Arc::clone(&self.tables.joins)
    }

    /// It goes by names alone, since it would else need the scope of nearly every schema.
    pub fn joins(&self) -> &Joins {
        self.tables.joins.get_or_init(|| {
            let mut joins = Joins::default();
            for is_arm in [true, false] {
                let supertypes = self.supertype_names(is_arm);
                for direct in supertypes.lists().filter(|it| it.iter().any(|&name| name != it[0])) {
                    let roots = roots_above(direct, &supertypes);
                    for &left in &roots {
                        joins.extend(roots.iter().map(|&right| (is_arm, left, right)));
                    }
                }
            }
            joins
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
    let mut found = Vec::with_capacity(16);
    add(&mut found, names.iter().copied());

    let mut done = 0;
    while let Some(&name) = found.get(done) {
        add(&mut found, supertypes.get(name).iter().copied());
        done += 1;
    }

    found.retain(|&it| supertypes.get(it).is_empty());
    found
}
