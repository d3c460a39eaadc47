//! Which ARM and MIM a mapping file belongs to.

use super::{Mappings, Table};
use crate::model::{Model, SchemaId};
use crate::syntax::Sym;
use crate::workspace::{FileId, Origin};

#[derive(Clone, Debug)]
pub struct Module {
    /// The mapping file.
    pub file: FileId,
    /// As the file or its folder spells it.
    pub name: String,
    pub arm: Option<SchemaId>,
    pub mim: Option<SchemaId>,
}

impl Mappings {
    /// The schemas beside a mapping file, or else those that its module's name gives.
    pub fn module(&self, model: &Model, file: FileId) -> Option<(Module, &Table)> {
        let table = self.document(file)?.table()?;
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
        Some((Module { file, arm: schema("arm"), mim: schema("mim"), name }, table))
    }

    /// Every module whose table counts. A table of a library, or a bundled one, also serves the schemas
    /// that replace its own, unless they have a table themselves.
    pub fn modules(&self, model: &Model) -> &[Module] {
        self.modules.get_or_init(|| {
            let mut all: Vec<Module> =
                self.documents.iter().filter_map(|it| Some(self.module(model, it.0)?.0)).collect();
            let origin = |module: &Module| model.snapshot[module.file].origin;
            all.sort_by_key(|module| (!origin(module).is_own(), origin(module) == Origin::Bundled));
            let mut modules: Vec<Module> = Vec::new();
            for mut module in all {
                if !origin(&module).is_own() {
                    let current =
                        |id: Option<SchemaId>| model.find_schema(module.file, model.schema(id?).name?);
                    (module.arm, module.mim) = (current(module.arm), current(module.mim));
                    if modules.iter().any(|known| known.arm == module.arm) {
                        continue;
                    }
                }
                modules.push(module);
            }
            modules
        })
    }

    pub fn table(&self, module: &Module) -> &Table {
        self.document(module.file).and_then(|it| it.table()).expect("a module is made from a table")
    }
}
