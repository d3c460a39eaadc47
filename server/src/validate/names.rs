//! What the names in an exchange file mean.

use std::path::Path;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::check::Analysis;
use crate::exchange::ExchangeFile;
use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, SchemaId};
use crate::syntax::{Sym, spelling};

const EXTENSIONS: [&str; 4] = ["stp", "step", "p21", "ifc"];

pub fn is_exchange_file(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Returns the schema that the FILE_SCHEMA of the file at `path` names. `KIT_MIM_LF` means `Kit_mim`, unless a
/// schema has the full name. Of several editions, one in the file's own folder comes first.
pub fn find_schema(analysis: &Analysis, path: &Path, file: &ExchangeFile) -> Option<SchemaId> {
    let model = &analysis.model;
    let name = file.schema_name()?.0.to_ascii_lowercase();

    let neighbour = analysis.own_files().find(|&it| model.path(it).parent() == path.parent());
    let all_files = model.snapshot.iter().map(|(id, _)| id);
    let viewpoint = neighbour.into_iter().chain(analysis.own_files()).chain(all_files).next()?;

    let find = |name: &str| model.find_schema(viewpoint, Sym::new(name));
    find(&name).or_else(|| find(name.strip_suffix("_lf")?))
}

/// The entities and types of an effective schema, by their names in upper case.
pub struct Names<'a> {
    analysis: &'a Analysis,
    declarations: FxHashMap<String, DeclId>,
    /// Few files use short names, and listing them reads every module's list.
    short_names: OnceLock<FxHashMap<String, DeclId>>,
}

impl<'a> Names<'a> {
    pub fn new(analysis: &'a Analysis, schema: &EffectiveSchema) -> Names<'a> {
        let model = schema.model;

        let mut declarations = FxHashMap::default();
        for decl in schema.declarations().filter(|&decl| model.decl(decl).is_named_type()) {
            declarations.entry(model.decl_name(decl).to_ascii_uppercase()).or_insert(decl);
        }

        // The root's own names go first. They include those that an import gives with AS.
        for (name, decl) in model.all_visible(schema.root) {
            if let Some(decl) = schema.edition_of(decl).filter(|&decl| model.decl(decl).is_named_type()) {
                declarations.insert(name.as_str().to_ascii_uppercase(), decl);
            }
        }
        Names { analysis, declarations, short_names: OnceLock::new() }
    }

    pub fn get(&self, written: &str) -> Option<DeclId> {
        if let Some(&decl) = self.declarations.get(written) {
            return Some(decl);
        }
        let name = written.to_ascii_uppercase();
        self.declarations.get(&name).or_else(|| self.short_names().get(&name)).copied()
    }

    /// Returns the end of a message about an unknown name, which is empty if no name is like it.
    pub fn suggestion(&self, written: &str) -> String {
        let mut known: Vec<&str> = self.declarations.keys().map(String::as_str).collect();
        known.sort_unstable();
        spelling::nearest(written, known).map_or(String::new(), |near| format!("; did you mean `{near}`?"))
    }

    fn short_names(&self) -> &FxHashMap<String, DeclId> {
        self.short_names.get_or_init(|| {
            let mut short_names = FxHashMap::default();
            for &decl in self.declarations.values() {
                if let Some(short) = self.analysis.mappings.short_name(&self.analysis.model, decl) {
                    short_names.insert(short.to_ascii_uppercase(), decl);
                }
            }
            short_names
        })
    }
}
