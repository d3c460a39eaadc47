//! Which ARM and MIM a mapping file belongs to.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Mappings, Table, document, precedence};
use crate::model::{IndexEntry, Level, Location, Model, SchemaId, Search, Tracked};
use crate::syntax::{Span, Sym};
use crate::workspace::{File, FileId};

#[derive(Clone, Debug)]
pub struct Module {
    /// The mapping file.
    pub file: FileId,
    /// The name as the file or its folder spells it.
    pub name: String,
    pub arm: Option<SchemaId>,
    pub mim: Option<SchemaId>,
    pub table: Arc<Table>,
    /// The version of the file that the table's spans count in: while it is malformed, an earlier one.
    pub source: Arc<File>,
}

impl Module {
    /// Binds a table to the schemas beside its file, or else to those that its name, its folder or its links give.
    pub fn new(model: &Model, file: FileId, source: Arc<File>, table: Arc<Table>) -> Module {
        let path = &model.file(file).path;
        let folder = path.parent().and_then(|it| it.file_name()).unwrap_or_default().to_string_lossy();
        let mut name = table.name.as_ref().map_or(&*folder, |it| &it.value);
        let mut arm = find_schema(model, file, "arm", [name, &folder]);
        let mut mim = find_schema(model, file, "mim", [name, &folder]);

        if arm.is_none() {
            arm = linked_arm(&table).and_then(|it| model.find_schema(file, it));
            name = arm.and_then(|it| module_name(model, it)).unwrap_or(name);
        }
        if mim.is_none()
            && let Some(stem) = arm.and_then(|it| module_name(model, it))
        {
            mim = model.find_schema(file, Sym::new(&format!("{stem}_mim")));
        }

        let name = name.to_owned();
        Module { file, name, arm, mim, table, source }
    }

    /// Binds the table of a library to the schemas that replace its own, if there are any.
    fn for_replacements(self, model: &Model) -> Module {
        let current = |id: Option<SchemaId>| model.find_schema(self.file, model.schema(id?).name?);
        Module { arm: current(self.arm), mim: current(self.mim), ..self }
    }

    /// Returns where a span of the table is in the file as it is now.
    pub fn locate(&self, model: &Model, span: Span) -> Option<Location> {
        Some(Location { file: self.file, span: self.span_translator(model)(span)? })
    }

    /// Returns whether the file is malformed just now, and the table an earlier one.
    pub fn is_stale(&self, model: &Model) -> bool {
        !std::ptr::eq(&*self.source, model.file(self.file))
    }

    /// Returns a function that finds a span of the table in the file as it is now.
    pub fn span_translator(&self, model: &Model) -> impl Fn(Span) -> Option<Span> + use<> {
        document::span_translator(&self.source.text, &model.file(self.file).text)
    }

    /// Returns where an offset of the file as it is now is in the table.
    pub fn offset_in_table(&self, model: &Model, offset: u32) -> Option<u32> {
        let translate = document::span_translator(&model.file(self.file).text, &self.source.text);
        Some(translate(Span::empty(offset))?.start)
    }
}

/// Returns the schema in `{suffix}.exp` beside a mapping file, or else the first that is called `{name}_{suffix}`.
fn find_schema(model: &Model, file: FileId, suffix: &str, names: [&str; 2]) -> Option<SchemaId> {
    let path = model.file(file).path.with_file_name(format!("{suffix}.exp"));
    if let Some(beside) = model.snapshot.find(&path) {
        let has_suffix =
            |&id: &SchemaId| model.schema(id).name.is_some_and(|it| it.as_str().ends_with(suffix));
        if let Some(schema) = model.schemas_in(beside).find(has_suffix).or(model.schemas_in(beside).next()) {
            return Some(schema);
        }
    }
    names.into_iter().find_map(|name| model.find_schema(file, Sym::new(&format!("{name}_{suffix}"))))
}

fn module_name(model: &Model, arm: SchemaId) -> Option<&str> {
    model.schema(arm).name?.as_str().strip_suffix("_arm")
}

/// Returns the search that finds the tables of an ARM.
fn table_search(model: &Model, arm: Option<SchemaId>) -> Search {
    Search::Table(arm.and_then(|it| model.schema(it).name).unwrap_or_else(|| Sym::new("")))
}

/// Returns the schema that the links of a table's own entities lead to most often.
fn linked_arm(table: &Table) -> Option<Sym> {
    let own = table.entities.iter().filter(|it| it.original_module.is_none());
    let mut names: Vec<&str> = own.filter_map(|it| Some(it.entity.links.first()?.schema.as_str())).collect();
    names.sort_unstable();
    names.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map(|same| Sym::new(same[0]))
}

impl Mappings {
    pub fn module(&self, model: &Model, file: FileId) -> Option<Module> {
        let (source, table) = self.document(file)?.table()?;
        Some(Module::new(model, file, source, table))
    }

    /// Returns every module whose table counts. A table of a library, or a bundled one, also serves the schemas
    /// that replace its own, unless they have a table themselves.
    pub fn modules(&self, model: &Model) -> &[Module] {
        self.modules.all(|| self.index_modules(model))
    }

    fn index_modules(&self, model: &Model) -> Vec<IndexEntry<Module>> {
        let mut files: Vec<FileId> = self.documents.iter().map(|&(file, _)| file).collect();
        files.sort_by_key(|&file| precedence(model, file));

        let mut entries = Vec::new();
        let mut mapped_arms = FxHashSet::default();
        for file in files {
            let Some((source, table)) = self.document(file).and_then(|it| it.table()) else { continue };
            let is_own = model.snapshot[file].origin.is_own();
            let module = Tracked::new(|| {
                let module = Module::new(model, file, source, table);
                if is_own { module } else { module.for_replacements(model) }
            });

            let arm = module.get().arm;
            if mapped_arms.insert(arm) || is_own {
                entries.push(IndexEntry { search: table_search(model, arm), value: module });
            }
        }
        entries
    }

    /// Returns the module of an ARM. A table beside the ARM is found without reading any other.
    pub fn module_of(&self, model: &Model, arm: SchemaId) -> Option<Module> {
        let path = model.path(model.schema(arm).file);
        let beside = ["mapping.yaml", "module.xml"]
            .into_iter()
            .filter_map(|name| model.snapshot.find(&path.with_file_name(name)))
            .filter_map(|file| self.module(model, file));
        let indexed = self.modules.find(table_search(model, Some(arm)), || self.index_modules(model));
        let elsewhere = if model.level(arm) == Some(Level::Arm) { Some(indexed) } else { None };

        // A table that is malformed just now gives way to one that is not, as on a fresh start.
        let mut first_stale = None;
        for module in beside.chain(elsewhere.into_iter().flatten().cloned()) {
            if module.arm != Some(arm) {
                continue;
            }
            if !module.is_stale(model) {
                return Some(module);
            }
            first_stale.get_or_insert(module);
        }
        first_stale
    }
}
