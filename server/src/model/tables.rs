//! Numbers every schema, piece, import and declaration, and holds what is computed about each.
//!
//! Ids count through all files in order, so what a schema contains is a range of ids. The numbering is done at once.
//! All that is in a `OnceLock` is computed when it is first asked for, by the module that owns its type.

use std::ops::Range;
use std::sync::{Arc, OnceLock, Weak};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::attribute_owners::IndexedOwners;
use super::chains::Chain;
use super::closure::Closure;
use super::dependencies::Dependency;
use super::index::Index;
use super::inheritance::Ancestry;
use super::names::Names;
use super::scope::Scope;
use super::summary::{DeclSummary, SchemaSummary, Summary};
use super::{DeclId, Identity, ImportId, ImportedItem, Model, PieceId, SchemaId};
use crate::syntax::ast::InterfaceKind;
use crate::syntax::{Dictionary, Sym};
use crate::workspace::{Catalog, File, FileId, Snapshot};

#[derive(Default)]
pub struct Tables {
    pub files: Vec<FileEntry>,
    pub schemas: Vec<Schema>,
    pub pieces: Vec<PieceEntry>,
    pub imports: Vec<Import>,
    pub decls: Vec<DeclEntry>,
    pub identities: Vec<Identity>,
    pub catalog: Arc<Catalog<SchemaId>>,
    pub(super) importers: Arc<OnceLock<Index<SchemaId, ImportId>>>,
    pub(super) names: OnceLock<Names>,
    pub(super) dictionary: OnceLock<Dictionary<()>>,
    pub(super) indexed_owners: IndexedOwners,
    pub(super) joins: Arc<OnceLock<super::Joins>>,
    pub popularity: Arc<OnceLock<FxHashMap<Sym, u32>>>,
}

pub struct FileEntry {
    pub schemas: Range<usize>,
    pub pieces: Range<usize>,
    first_decl: usize,
    pub summary: Arc<Summary>,
    /// The version of the file that the summary was made of. The tables outlive edits of its bodies.
    summarized: Weak<File>,
}

impl FileEntry {
    /// Returns the id of the declaration that has this number in the summary.
    pub fn decl(&self, number: u32) -> DeclId {
        DeclId::new(self.first_decl + number as usize)
    }
}

pub struct Schema {
    pub file: FileId,
    /// This is `None` for text outside a schema.
    pub name: Option<Sym>,
    /// Whether it has only some of the declarations of the real schema.
    pub outline: bool,
    pieces: Range<usize>,
    pub(super) imports: Range<usize>,
    pub(super) decls: Range<usize>,
    /// Names that a syntax error may have kept it from declaring or importing.
    lost_names: FxHashSet<Sym>,
    /// Whether a syntax error may have cost it a whole import.
    pub(super) may_have_lost_import: bool,
    pub(super) own: OnceLock<FxHashMap<Sym, DeclId>>,
    pub(super) type_dictionary: OnceLock<Dictionary<DeclId>>,
    pub(super) scope: OnceLock<Scope>,
    pub(super) closure: OnceLock<Closure>,
    pub(super) subtype_graphs: OnceLock<FxHashMap<Identity, Identity>>,
    pub(super) reached_by_signatures: OnceLock<FxHashSet<DeclId>>,
}

impl Schema {
    /// Returns the first piece, which has the name of the schema.
    pub fn head(&self) -> PieceId {
        PieceId::new(self.pieces.start)
    }

    pub fn pieces(&self) -> impl DoubleEndedIterator<Item = PieceId> + use<> {
        PieceId::range(self.pieces.clone())
    }

    pub fn imports(&self) -> impl DoubleEndedIterator<Item = ImportId> + Clone + use<> {
        ImportId::range(self.imports.clone())
    }

    /// Returns all declarations of the schema, including those nested in algorithms.
    pub fn decls(&self) -> impl Iterator<Item = DeclId> + use<> {
        Dependency::Text(self.file).record();
        DeclId::range(self.decls.clone())
    }

    /// Returns whether a syntax error may have kept the schema from declaring or importing this name.
    pub(super) fn may_have_lost(&self, name: Sym) -> bool {
        self.may_have_lost_import || self.lost_names.contains(&name)
    }
}

pub struct PieceEntry {
    pub file: FileId,
    /// The position of the piece in its file.
    pub index: u32,
    pub schema: SchemaId,
    pub first_decl: DeclId,
}

/// A USE or a REFERENCE.
pub struct Import {
    pub importer: SchemaId,
    pub piece: PieceId,
    pub kind: InterfaceKind,
    /// Whether it has no list of items.
    pub whole: bool,
    /// The imported schema, if it was found.
    pub target: Option<SchemaId>,
    /// Other schemas that had as good a claim as `target`.
    pub tied: Vec<SchemaId>,
    /// Whether it has no `target` because the chain of USE from there is too long.
    pub is_chain_too_long: bool,
    pub(super) items: OnceLock<Box<[ImportedItem]>>,
}

pub struct DeclEntry {
    pub piece: PieceId,
    /// The position of the declaration in its piece.
    pub index: u32,
    pub name: Sym,
    pub is_entity: bool,
    pub is_named_type: bool,
    pub ancestry: OnceLock<Ancestry>,
    pub chain: OnceLock<Chain>,
}

impl Tables {
    /// Takes over from an `earlier` model what does not depend on the edits since.
    pub fn new(snapshot: &Snapshot, earlier: Option<&Model>) -> Tables {
        let mut tables = Tables::default();
        let summaries = summaries(snapshot, earlier);
        tables.reserve(&summaries);
        for ((file, entry), summary) in snapshot.iter().zip(summaries) {
            tables.add_file(file, &entry.file, summary);
        }

        match earlier {
            Some(earlier) if tables.has_same_imports(earlier, snapshot) => {
                tables.copy_import_targets(&earlier.tables)
            }
            _ => tables.find_import_targets(snapshot),
        }
        tables.identities = tables.find_identities();

        // The counts are rough, so they are made again only when files come or go.
        if let Some(earlier) = earlier
            && earlier.snapshot.iter().len() == snapshot.iter().len()
        {
            tables.popularity = Arc::clone(&earlier.tables.popularity);
        }
        tables
    }

    /// Returns the declarations of a schema, including the nested ones.
    pub fn decls_in(&self, schema: SchemaId) -> impl Iterator<Item = (DeclId, &DeclSummary)> {
        let schema = &self.schemas[schema.index()];
        let file = &self.files[schema.file.0 as usize];
        DeclId::range(schema.decls.clone()).zip(&file.summary.decls[schema.decls.start - file.first_decl..])
    }

    /// Returns each name by which a chain goes on from a declaration of the schema, with that declaration.
    pub fn links_in(&self, schema: SchemaId) -> impl Iterator<Item = (&DeclSummary, Sym)> {
        let schema = &self.schemas[schema.index()];
        let file = &self.files[schema.file.0 as usize];
        let links = &file.summary.links;
        let start = links.partition_point(|it| file.decl(it.decl).index() < schema.decls.start);
        let end = links.partition_point(|it| file.decl(it.decl).index() < schema.decls.end);
        links[start..end].iter().map(|it| (&file.summary.decls[it.decl as usize], it.name))
    }

    fn reserve(&mut self, summaries: &[Arc<Summary>]) {
        self.files.reserve(summaries.len());
        self.schemas.reserve(summaries.iter().map(|it| it.schemas.len()).sum());
        self.pieces.reserve(summaries.iter().map(|it| it.first_decls.len()).sum());
        self.imports.reserve(summaries.iter().map(|it| it.imports.len()).sum());
        self.decls.reserve(summaries.iter().map(|it| it.decls.len()).sum());
    }

    fn add_file(&mut self, id: FileId, file: &Arc<File>, summary: Arc<Summary>) {
        let entry = FileEntry {
            schemas: self.schemas.len()..self.schemas.len() + summary.schemas.len(),
            pieces: self.pieces.len()..self.pieces.len() + summary.first_decls.len(),
            first_decl: self.decls.len(),
            summary,
            summarized: Arc::downgrade(file),
        };
        for schema in &entry.summary.schemas {
            self.add_schema(id, file.is_outline, &entry, schema);
        }
        self.files.push(entry);
    }

    fn add_schema(&mut self, file: FileId, outline: bool, entry: &FileEntry, schema: &SchemaSummary) {
        let id = SchemaId::new(self.schemas.len());
        self.schemas.push(Schema {
            file,
            name: schema.name,
            outline,
            pieces: self.pieces.len()..self.pieces.len() + schema.pieces.len(),
            imports: self.imports.len()..self.imports.len() + schema.imports.len(),
            decls: self.decls.len()..self.decls.len() + schema.decls.len(),
            lost_names: schema.lost_names.clone(),
            may_have_lost_import: schema.may_have_lost_import,
            own: OnceLock::new(),
            type_dictionary: OnceLock::new(),
            scope: OnceLock::new(),
            closure: OnceLock::new(),
            reached_by_signatures: OnceLock::new(),
            subtype_graphs: OnceLock::new(),
        });

        self.add_contents(id, file, entry, schema);
    }

    /// Numbers the pieces, imports and declarations of a schema.
    fn add_contents(&mut self, id: SchemaId, file: FileId, entry: &FileEntry, schema: &SchemaSummary) {
        let summary = &entry.summary;
        let piece_id = |number: u32| PieceId::new(entry.pieces.start + number as usize);

        self.pieces.extend(schema.pieces.clone().map(|number| PieceEntry {
            file,
            index: number as u32,
            schema: id,
            first_decl: entry.decl(summary.first_decls[number]),
        }));

        self.imports.extend(summary.imports[schema.imports.clone()].iter().map(|import| Import {
            importer: id,
            piece: piece_id(import.piece),
            kind: import.kind,
            whole: import.whole,
            target: None,
            tied: Vec::new(),
            is_chain_too_long: false,
            items: OnceLock::new(),
        }));

        self.decls.extend(schema.decls.clone().map(|number| {
            let decl = &summary.decls[number];
            DeclEntry {
                piece: piece_id(decl.piece),
                index: number as u32 - summary.first_decls[decl.piece as usize],
                name: decl.name,
                is_entity: decl.is_entity,
                is_named_type: decl.is_named_type,
                ancestry: OnceLock::new(),
                chain: OnceLock::new(),
            }
        }));
    }

    /// Returns the identity of each declaration, by id. In the editions of a schema, that is the first of its name.
    fn find_identities(&self) -> Vec<Identity> {
        let mut identities: Vec<Identity> = DeclId::range(0..self.decls.len()).map(Identity).collect();
        let mut first_editions = FxHashMap::default();

        for schema in SchemaId::range(0..self.schemas.len()) {
            let Some(name) = self.schemas[schema.index()].name else { continue };
            let has_other_edition = self.catalog.files(name).nth(1).is_some();
            if !has_other_edition {
                continue;
            }

            for (id, decl) in self.decls_in(schema) {
                if decl.is_top_level {
                    let key = (name, decl.name, decl.is_entity);
                    identities[id.index()] = *first_editions.entry(key).or_insert(Identity(id));
                }
            }
        }
        identities
    }
}

/// Returns the summary of each file. Those of unchanged files come from the `earlier` model.
fn summaries(snapshot: &Snapshot, earlier: Option<&Model>) -> Vec<Arc<Summary>> {
    let summarize = |file: FileId| Arc::new(Summary::new(&snapshot[file].file.parsed));
    let Some(earlier) = earlier else {
        return (0..snapshot.iter().len() as u32).into_par_iter().map(FileId).map(summarize).collect();
    };

    let mut summaries = Vec::with_capacity(snapshot.iter().len());
    for (file, entry) in snapshot.iter() {
        let FileId(index) = file;
        summaries.push(match earlier.tables.files.get(index as usize) {
            Some(old) if old.summarized.as_ptr() == Arc::as_ptr(&entry.file) => Arc::clone(&old.summary),
            _ => summarize(file),
        });
    }
    summaries
}
