//! Which ARM and MIM a mapping file belongs to.

use std::sync::Arc;

use super::{Mappings, Table, document};
use crate::model::{Basis, Level, Location, Model, SchemaId};
use crate::syntax::{Span, Sym};
use crate::workspace::{File, FileId, Origin};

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
        Module { file, name, arm, mim, table, source }.noted(model)
    }

    fn noted(self, model: &Model) -> Module {
        self.note(model);
        self
    }

    /// For work that reads its table.
    pub(super) fn note(&self, model: &Model) {
        Basis::note_text(self.file);
        self.arm.iter().chain(&self.mim).for_each(|&it| Basis::note_scope(model.schema(it).file));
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
        // Whoever takes one of them notes that one.
        self.modules.get_or_init(|| Basis::untraced(|| self.bind_all(model)).0)
    }

    fn bind_all(&self, model: &Model) -> Vec<Module> {
        let mut all: Vec<Module> = self.documents.iter().filter_map(|it| self.module(model, it.0)).collect();
        let origin = |module: &Module| model.snapshot[module.file].origin;
        all.sort_by_key(|module| (!origin(module).is_own(), origin(module) == Origin::Bundled));
        let mut modules: Vec<Module> = Vec::new();
        for mut module in all {
            if !origin(&module).is_own() {
                let current = |id: Option<SchemaId>| model.find_schema(module.file, model.schema(id?).name?);
                (module.arm, module.mim) = (current(module.arm), current(module.mim));
                if modules.iter().any(|known| known.arm == module.arm) {
                    continue;
                }
            }
            modules.push(module);
        }
        modules
    }

    /// The module that `arm` is the ARM of. One beside it is found without reading any other.
    pub fn module_of(&self, model: &Model, arm: SchemaId) -> Option<Module> {
        model.schema(arm).name.into_iter().for_each(Basis::note_sought);
        let path = &model.file(model.schema(arm).file).path;
        let beside = ["mapping.yaml", "module.xml"]
            .into_iter()
            .filter_map(|name| model.snapshot.find(&path.with_file_name(name)));
        let maps_it = |module: &Module| module.arm == Some(arm);
        let elsewhere = model.level(arm) == Some(Level::Arm);
        let others = elsewhere.then_some(()).into_iter().flat_map(|()| self.modules(model));
        let mut all = beside
            .filter_map(|file| self.module(model, file))
            .filter(maps_it)
            .chain(others.filter(|it| maps_it(it)).map(|it| it.clone().noted(model)));
        // A table that is malformed just now gives way to one that is not, as on a fresh start.
        let first = all.next()?;
        Some(if first.is_stale(model) { all.find(|it| !it.is_stale(model)).unwrap_or(first) } else { first })
    }
}
