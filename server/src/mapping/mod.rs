//! Mapping specifications: the two file formats, reference paths, and what they say of the schemas.

mod binding;
mod document;
mod domain;
mod elements;
mod fault;
mod lookup;
mod mim_elements;
pub mod need;
pub mod path;
mod path_nodes;
pub mod read;
mod review;
pub mod short_names;
pub mod suggest;
mod table;
mod text;
mod walk;

use std::sync::Arc;

pub use binding::Module;
pub use document::{Document, is_table};
pub use domain::Domains;
pub use fault::{Fault, FaultKind, listed, one_of};
pub use lookup::{Found, Subject};
pub use need::Need;
use rayon::prelude::*;
pub use read::Malformed;
pub use review::{Base, Content, Judge, Mention, Review, Topic, ValidEntries, Verdict};
pub use table::{Alternative, AttributeMapping, Clause, EntityMapping, Heading, Keyword, Role, Table};
pub use text::Text;
pub use walk::{
    Attribute, PathNode, Reading, ResolvedTerm, Route, State, Step, Template, TemplateUse, Walk, walk,
};

use crate::model::{LibraryIndex, Model};
use crate::workspace::{FileId, FileKind, Origin};

/// The mapping files of one snapshot.
pub struct Mappings {
    /// Ordered by file.
    documents: Vec<(FileId, Arc<Document>)>,
    modules: Arc<LibraryIndex<Module>>,
    short_names: LibraryIndex<(FileId, short_names::Listed)>,
}

impl Mappings {
    /// Keeps what an `earlier` snapshot has read of unchanged files, and the last good state of changed ones.
    pub fn new(model: &Model, earlier: Option<(&Model, &Mappings)>) -> Mappings {
        let earlier_documents = earlier.map_or(&[][..], |(_, mappings)| &mappings.documents);
        let documents = update_documents(model, earlier_documents);

        let modules = match earlier {
            Some((earlier_model, mappings))
                if earlier_model.shares_tables(model) && are_same(earlier_documents, &documents) =>
            {
                Arc::clone(&mappings.modules)
            }
            _ => Arc::default(),
        };
        Mappings { documents, modules, short_names: LibraryIndex::default() }
    }

    pub fn document(&self, file: FileId) -> Option<&Document> {
        let index = self.documents.binary_search_by_key(&file, |(id, _)| *id).ok()?;
        let (_, document) = &self.documents[index];
        Some(document)
    }

    /// Reads every file now, on all cores, instead of each when it is first needed.
    pub fn read_all(&self) {
        self.documents.par_iter().for_each(|(_, document)| {
            document.is_ours();
        });
    }
}

/// Returns a document for each mapping file of the model. Both lists are ordered by path, so one pass pairs them.
fn update_documents(model: &Model, earlier: &[(FileId, Arc<Document>)]) -> Vec<(FileId, Arc<Document>)> {
    let mut earlier = earlier.iter().map(|(_, document)| document).peekable();
    let mut documents = Vec::new();
    for (id, entry) in model.snapshot.iter() {
        let file = &entry.file;
        if file.kind == FileKind::Express {
            continue;
        }

        // Skip the files that are gone. Comparing pointers first spares most comparisons of paths.
        while earlier.next_if(|it| !Arc::ptr_eq(&it.file, file) && it.file.path < file.path).is_some() {}

        let document = match earlier.next_if(|it| Arc::ptr_eq(&it.file, file) || it.file.path == file.path) {
            Some(unchanged) if Arc::ptr_eq(&unchanged.file, file) => Arc::clone(unchanged),
            previous => Arc::new(Document::new(Arc::clone(file), previous.map(Arc::as_ref))),
        };
        documents.push((id, document));
    }
    documents
}

fn are_same(earlier: &[(FileId, Arc<Document>)], current: &[(FileId, Arc<Document>)]) -> bool {
    earlier.iter().zip(current).all(|((_, a), (_, b))| Arc::ptr_eq(a, b))
}

/// Orders files so that the user's own come first, and the bundled ones last.
fn precedence(model: &Model, file: FileId) -> impl Ord + use<> {
    let origin = model.snapshot[file].origin;
    (!origin.is_own(), origin == Origin::Bundled)
}

#[cfg(test)]
mod tests;
