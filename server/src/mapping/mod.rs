//! Mapping specifications: the two file formats, reference paths, and what they say of the schemas.

mod binding;
mod document;
mod domain;
mod elements;
mod fault;
mod images;
mod lookup;
pub mod need;
pub mod path;
pub mod read;
mod review;
pub mod short_names;
mod stations;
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
pub use walk::{Attribute, Node, Reading, Route, State, Station, Step, Template, Walk, walk};

use crate::model::{LibraryIndex, Model};
use crate::workspace::{File, FileId, FileKind, Origin};

/// The mapping files of one snapshot.
pub struct Mappings {
    /// Ordered by file.
    documents: Vec<(FileId, Arc<Document>)>,
    modules: Arc<LibraryIndex<Module>>,
    short_names: LibraryIndex<(FileId, short_names::Listed)>,
}

impl Mappings {
    /// Keeps what an `earlier` snapshot has read of unchanged files, and the last good state of others.
    pub fn new(model: &Model, earlier: Option<(&Model, &Mappings)>) -> Mappings {
        let mut known =
            earlier.iter().flat_map(|(_, mappings)| &mappings.documents).map(|(_, it)| it).peekable();
        let mut document = |file: &Arc<File>| {
            while known.next_if(|it| !Arc::ptr_eq(&it.file, file) && it.file.path < file.path).is_some() {}
            match known.next_if(|it| Arc::ptr_eq(&it.file, file) || it.file.path == file.path) {
                Some(same) if Arc::ptr_eq(&same.file, file) => Arc::clone(same),
                earlier => Arc::new(Document::new(Arc::clone(file), earlier.map(Arc::as_ref))),
            }
        };
        let files = model.snapshot.iter().filter(|(_, entry)| entry.file.kind != FileKind::Express);
        let documents: Vec<_> = files.map(|(id, entry)| (id, document(&entry.file))).collect();
        let same = earlier.filter(|(earlier, mappings)| {
            earlier.shares_tables(model)
                && mappings.documents.iter().zip(&documents).all(|(a, b)| Arc::ptr_eq(&a.1, &b.1))
        });
        let modules = same.map(|(_, it)| Arc::clone(&it.modules)).unwrap_or_default();
        Mappings { documents, modules, short_names: LibraryIndex::default() }
    }

    pub fn document(&self, file: FileId) -> Option<&Document> {
        self.documents.binary_search_by_key(&file, |(id, _)| *id).ok().map(|index| &*self.documents[index].1)
    }

    /// Reads every file now, on all cores, instead of each when it is first needed.
    pub fn read_all(&self) {
        self.documents.par_iter().for_each(|(_, document)| _ = document.is_ours());
    }
}

/// Orders files so that the user's own come first, and the bundled ones last.
fn precedence(model: &Model, file: FileId) -> impl Ord + use<> {
    let origin = model.snapshot[file].origin;
    (!origin.is_own(), origin == Origin::Bundled)
}

#[cfg(test)]
mod tests;
