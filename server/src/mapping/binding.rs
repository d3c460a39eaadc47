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
    /// As the file or its folder spells it.
    pub name: String,
    pub arm: Option<SchemaId>,
    pub mim: Option<SchemaId>,
    pub table: Arc<Table>,
    /// The version of the file that the table's spans count in: while it is malformed, an earlier one.
    pub source: Arc<File>,
}

impl Module {
    /// It has the schemas beside its file, or else those that its name, its folder or its links give.
    pub fn new(model: &Model, file: FileId, source: Arc<File>, table: Arc<Table>) -> Module {
        let path = &model.file(file).path;
        let folder =
            path.parent().and_then(|folder| folder.file_name()).unwrap_or_default().to_string_lossy();
        let name = table.name.as_ref().map_or(&*folder, |name| &name.value).to_owned();
        let schema = |suffix: &str| {
            let by_name = |name: &str| model.find_schema(file, Sym::new(&format!("{name}_{suffix}")));
            let has_suffix =
                |id: &SchemaId| model.schema(*id).name.is_some_and(|it| it.as_str().ends_with(suffix));
            let beside = model.snapshot.find(&path.with_file_name(format!("{suffix}.exp")));
            let beside = beside
                .and_then(|file| model.schemas_in(file).find(has_suffix).or(model.schemas_in(file).next()));
            beside.or_else(|| by_name(&name)).or_else(|| by_name(&folder))
        };
        let [arm, mim] = ["arm", "mim"].map(schema);
        let linked = arm.is_none().then(|| model.find_schema(file, linked_arm(&table)?)).flatten();
        let stem = |arm: SchemaId| model.schema(arm).name?.as_str().strip_suffix("_arm");
        let name = linked.and_then(stem).map_or(name, str::to_owned);
        let arm = arm.or(linked);
        let mim = mim.or_else(|| model.find_schema(file, Sym::new(&format!("{}_mim", stem(arm?)?))));
        Module { file, name, arm, mim, table, source }
    }

    /// Binds the table of a library to the schemas that replace its own, if there are any.
    fn for_replacements(self, model: &Model) -> Module {
        let current = |id: Option<SchemaId>| model.find_schema(self.file, model.schema(id?).name?);
        Module { arm: current(self.arm), mim: current(self.mim), ..self }
    }

    /// A span of the table, in the file as it is now.
    pub fn locate(&self, model: &Model, span: Span) -> Option<Location> {
        Some(Location { file: self.file, span: self.carrier(model)(span)? })
    }

    /// Whether the file is malformed just now, and the table an earlier one.
    pub fn is_stale(&self, model: &Model) -> bool {
        !std::ptr::eq(&*self.source, model.file(self.file))
    }

    /// The same for many spans.
    pub fn carrier(&self, model: &Model) -> impl Fn(Span) -> Option<Span> + use<> {
        document::carrier(&self.source.text, &model.file(self.file).text)
    }

    /// An offset of the file as it is now, in the table.
    pub fn offset_in_table(&self, model: &Model, offset: u32) -> Option<u32> {
        Some(document::carrier(&model.file(self.file).text, &self.source.text)(Span::empty(offset))?.start)
    }
}

/// Returns the search that finds the tables of an ARM.
fn table_search(model: &Model, arm: Option<SchemaId>) -> Search {
    Search::Table(arm.and_then(|it| model.schema(it).name).unwrap_or_else(|| Sym::new("")))
}

/// The schema that the links of a table's own entities lead to most often.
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

    /// Every module whose table counts. A table of a library, or a bundled one, also serves the schemas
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

    /// The module that `arm` is the ARM of. One beside it is found without reading any other.
    pub fn module_of(&self, model: &Model, arm: SchemaId) -> Option<Module> {
        let path = model.path(model.schema(arm).file);
        let beside = ["mapping.yaml", "module.xml"]
            .into_iter()
            .filter_map(|name| model.snapshot.find(&path.with_file_name(name)));
        let maps_it = |module: &Module| module.arm == Some(arm);
        let indexed = self.modules.find(table_search(model, Some(arm)), || self.index_modules(model));
        let elsewhere = (model.level(arm) == Some(Level::Arm)).then_some(indexed).into_iter().flatten();
        let mut all =
            beside.filter_map(|file| self.module(model, file)).chain(elsewhere.cloned()).filter(maps_it);

        // A table that is malformed just now gives way to one that is not, as on a fresh start.
        let first = all.next()?;
        Some(if first.is_stale(model) { all.find(|it| !it.is_stale(model)).unwrap_or(first) } else { first })
    }
}
