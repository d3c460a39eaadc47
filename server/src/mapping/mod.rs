//! Mapping specifications: the two file formats, reference paths, and what they say of the schemas.

mod binding;
mod lookup;
mod names;
pub mod path;
mod read;
mod table;
mod text;

use std::sync::{Arc, OnceLock};

pub use binding::Module;
pub use lookup::{Found, Subject};
pub use names::Mention;
pub use read::Malformed;
pub use table::{Alternative, AttributeMapping, Clause, EntityMapping, Table};
pub use text::Text;

use crate::model::Model;
use crate::workspace::{File, FileId, FileKind};

/// A file that is named like a mapping file, read when it is first needed.
pub struct Document {
    file: Arc<File>,
    read: OnceLock<Result<Option<Arc<Table>>, read::Malformed>>,
}

impl Document {
    /// `None` if it is malformed, or is some other XML or YAML.
    pub fn table(&self) -> Option<&Table> {
        self.read().as_ref().ok()?.as_deref()
    }

    pub fn malformed(&self) -> Option<&Malformed> {
        self.read().as_ref().err()
    }

    fn read(&self) -> &Result<Option<Arc<Table>>, Malformed> {
        self.read.get_or_init(|| Ok(read::read(&self.file)?.map(Arc::new)))
    }
}

/// False for other XML and YAML that happens to have a mapping file's name.
pub fn is_table(file: &File) -> bool {
    file.kind != FileKind::Express && !matches!(read::read(file), Ok(None))
}

/// The mapping files of one snapshot.
pub struct Mappings {
    /// Ordered by file.
    documents: Vec<(FileId, Arc<Document>)>,
    modules: OnceLock<Vec<Module>>,
}

impl Mappings {
    /// Keeps what an `earlier` snapshot has read of unchanged files.
    pub fn new(model: &Model, earlier: Option<(&Model, &Mappings)>) -> Mappings {
        let document = |file: &Arc<File>| {
            let known =
                earlier.and_then(|(model, mappings)| mappings.shared(model.snapshot.find(&file.path)?));
            match known {
                Some(known) if Arc::ptr_eq(&known.file, file) => Arc::clone(known),
                _ => Arc::new(Document { file: Arc::clone(file), read: OnceLock::new() }),
            }
        };
        let files = model.snapshot.iter().filter(|(_, entry)| entry.file.kind != FileKind::Express);
        Mappings {
            documents: files.map(|(id, entry)| (id, document(&entry.file))).collect(),
            modules: OnceLock::new(),
        }
    }

    fn shared(&self, file: FileId) -> Option<&Arc<Document>> {
        self.documents.binary_search_by_key(&file, |(id, _)| *id).ok().map(|index| &self.documents[index].1)
    }

    pub fn document(&self, file: FileId) -> Option<&Document> {
        self.shared(file).map(Arc::as_ref)
    }
}

#[cfg(test)]
mod tests;
