//! Second copies: schemas that lie in an edition beside the one that their name means, such as `mimprev.exp`
//! beside `mim.exp`. They are no part of the edition, so their coming and going is no change.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Model, SchemaId};
use crate::syntax::{self, Sym};
use crate::workspace::is_home;

/// What is known of the schemas of one edition that share their name with another.
pub struct Copies {
    /// The schemas that count beyond doubt: those without a copy, those in their home, and all that they import.
    certain: FxHashSet<SchemaId>,
    /// Those, and every copy of a name of which no copy is certain, with their imports.
    counted: FxHashSet<SchemaId>,
}

impl Copies {
    pub fn new(model: &Model) -> Copies {
        let mut certain = FxHashSet::default();
        let mut own_by_name: FxHashMap<Sym, Vec<SchemaId>> = FxHashMap::default();
        for schema in model.schemas() {
            let entry = &model.snapshot[model.schema(schema).file];
            let Some(name) = model.schema(schema).name else { continue };
            if entry.origin.is_own() {
                own_by_name.entry(name).or_default().push(schema);
            }
            if !entry.origin.is_own() || is_home(&entry.file.path, name) {
                add_with_imports(model, schema, &mut certain);
            }
        }
        for copies in own_by_name.values() {
            if let [only] = copies[..] {
                add_with_imports(model, only, &mut certain);
            }
        }

        let mut counted = certain.clone();
        for copies in own_by_name.values() {
            if !copies.iter().any(|it| certain.contains(it)) {
                for &copy in copies {
                    add_with_imports(model, copy, &mut counted);
                }
            }
        }
        Copies { certain, counted }
    }

    pub fn is_certain(&self, schema: SchemaId) -> bool {
        self.certain.contains(&schema)
    }

    pub fn is_second(&self, schema: SchemaId) -> bool {
        !self.counted.contains(&schema)
    }
}

fn add_with_imports(model: &Model, schema: SchemaId, found: &mut FxHashSet<SchemaId>) {
    let mut pending = vec![schema];
    while let Some(next) = pending.pop() {
        if found.insert(next) {
            pending.extend(model.schema(next).imports().filter_map(|it| model.import(it).target));
        }
    }
}

/// Returns a text that is equal for two schemas that differ only in layout, remarks and letter case.
pub fn normal_text(model: &Model, schema: SchemaId) -> Vec<String> {
    model.schema(schema).pieces().map(|it| syntax::normalized(model.text(it))).collect()
}
