//! Decides which schema each import means, while the tables are made.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::index::Index;
use super::tables::Tables;
use super::{ImportId, Model, SchemaId, chains};
use crate::syntax::Sym;
use crate::syntax::ast::InterfaceKind;
use crate::workspace::{Catalog, FileId, Snapshot};

/// Fewer imports than this are not worth a thread.
const PARALLEL_IMPORTS: usize = 4096;

impl Tables {
    /// Returns the imports that mean this schema, and those for which it had as good a claim as their target.
    pub fn imports_of(&self, schema: SchemaId) -> &[ImportId] {
        let index = self.importers.get_or_init(|| {
            let mut pairs = Vec::with_capacity(self.imports.len());
            for (id, import) in ImportId::range(0..self.imports.len()).zip(&self.imports) {
                pairs.extend(import.target.iter().chain(&import.tied).map(|&target| (target, id)));
            }
            Index::new(&pairs)
        });
        index.get(schema)
    }

    /// Returns whether each schema and each import has the id that it has in `earlier`, and each import its target.
    pub(super) fn has_same_imports(&self, earlier: &Model, snapshot: &Snapshot) -> bool {
        let Some(changed) = snapshot.texts_changed_since(&earlier.snapshot) else { return false };
        changed.into_iter().all(|FileId(file)| {
            let old = &earlier.tables.files[file as usize].summary;
            self.files[file as usize].summary.has_same_imports(old)
        })
    }

    pub(super) fn copy_import_targets(&mut self, earlier: &Tables) {
        self.catalog = Arc::clone(&earlier.catalog);
        self.importers = Arc::clone(&earlier.importers);

        for (import, old) in self.imports.iter_mut().zip(&earlier.imports) {
            import.target = old.target;
            import.tied.clone_from(&old.tied);
            import.is_chain_too_long = old.is_chain_too_long;
        }
    }

    pub(super) fn find_import_targets(&mut self, snapshot: &Snapshot) {
        let mut catalog = Catalog::default();
        for (id, schema) in SchemaId::range(0..self.schemas.len()).zip(&self.schemas) {
            if let Some(name) = schema.name {
                catalog.add(snapshot, name, schema.file, id);
            }
        }

        let names: Vec<Sym> =
            self.files.iter().flat_map(|it| &it.summary.imports).map(|it| it.schema).collect();
        let imports = self.imports.par_iter_mut().zip(names).with_min_len(PARALLEL_IMPORTS);
        imports.for_each(|(import, name)| {
            let from = self.schemas[import.importer.index()].file;
            if let Some(choice) = catalog.choose(snapshot, from, name) {
                import.target = Some(choice.chosen);
                import.tied = choice.tied;
            }
        });
        self.catalog = Arc::new(catalog);

        for import in ImportId::range(0..self.imports.len()) {
            self.prefer_own_copy(import);
        }
        self.cut_long_chains();
    }

    /// Where one file holds a set of schemas several times over, lets each copy import from its own set.
    fn prefer_own_copy(&mut self, id: ImportId) {
        let import = &mut self.imports[id.index()];
        let Some(target) = import.target else { return };
        let importer = &self.schemas[import.importer.index()];
        if import.tied.is_empty() || self.schemas[target.index()].file != importer.file {
            return;
        }

        let in_file = SchemaId::range(self.files[importer.file.0 as usize].schemas.clone());
        let copies: Vec<SchemaId> =
            in_file.filter(|it| self.schemas[it.index()].name == importer.name).collect();
        if copies.len() != import.tied.len() + 1 {
            return;
        }

        // The first copy of the importer takes the first tied schema, and so on. The last copy keeps its target.
        if let Some(position) = copies.iter().position(|&copy| copy == import.importer)
            && position < import.tied.len()
        {
            import.target = Some(import.tied[position]);
            import.tied[position] = target;
        }
    }

    /// Takes the target from each import that leads into too long a chain of USE.
    fn cut_long_chains(&mut self) {
        // All chains are measured before any is cut.
        let cells = vec![OnceLock::new(); self.schemas.len()];
        let mut too_long = Vec::new();
        for (index, import) in self.imports.iter().enumerate() {
            let Some(target) = import.target else { continue };
            if chains::measure(target, |it| self.used_schemas(it), |it| &cells[it.index()]).is_too_long() {
                too_long.push(index);
            }
        }

        for index in too_long {
            self.imports[index].target = None;
            self.imports[index].is_chain_too_long = true;
        }
    }

    /// Returns the targets of a schema's USE imports.
    fn used_schemas(&self, schema: SchemaId) -> Vec<SchemaId> {
        let imports = &self.imports[self.schemas[schema.index()].imports.clone()];
        imports.iter().filter(|it| it.kind == InterfaceKind::Use).filter_map(|it| it.target).collect()
    }
}
