//! Numbers every schema, piece, import and declaration, and holds what is computed about each.

use std::ops::Range;
use std::sync::{Arc, OnceLock, Weak};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::attribute_owners::IndexedOwners;
use super::chains::{self, Chain};
use super::closure::Closure;
use super::dependencies::Dependency;
use super::index::Index;
use super::inheritance::Ancestry;
use super::names::Names;
use super::scope::Scope;
use super::summary::{DeclSummary, SchemaSummary, Summary};
use super::{DeclId, Identity, ImportId, Model, PieceId, SchemaId, Supply};
use crate::syntax::ast::InterfaceKind;
use crate::syntax::{Dictionary, Sym};
use crate::workspace::{Catalog, File, FileId, Snapshot};

/// Fewer than this are not worth a thread.
const PARALLEL_IMPORTS: usize = 4096;

#[derive(Default)]
pub struct Tables {
    pub files: Vec<FileEntry>,
    pub schemas: Vec<Schema>,
    pub pieces: Vec<PieceEntry>,
    pub imports: Vec<Import>,
    pub decls: Vec<DeclEntry>,
    pub identities: Vec<Identity>,
    pub catalog: Arc<Catalog<SchemaId>>,
    importers: Arc<OnceLock<Index<SchemaId, ImportId>>>,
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
    /// `None` for text outside a schema.
    pub name: Option<Sym>,
    pub outline: bool,
    pieces: Range<usize>,
    imports: Range<usize>,
    pub(super) decls: Range<usize>,
    /// Names that a syntax error may have kept it from declaring or importing.
    pub(super) lost: FxHashSet<Sym>,
    /// Whether a syntax error may have cost it a whole import.
    pub(super) opaque: bool,
    pub(super) own: OnceLock<FxHashMap<Sym, DeclId>>,
    pub(super) type_dictionary: OnceLock<Dictionary<DeclId>>,
    pub(super) scope: OnceLock<Scope>,
    pub(super) closure: OnceLock<Closure>,
    pub(super) graphs: OnceLock<FxHashMap<Identity, Identity>>,
    pub(super) interfaced: OnceLock<FxHashSet<DeclId>>,
}

impl Schema {
    pub fn head(&self) -> PieceId {
        PieceId::new(self.pieces.start)
    }

    pub fn pieces(&self) -> impl DoubleEndedIterator<Item = PieceId> + use<> {
        PieceId::range(self.pieces.clone())
    }

    pub fn imports(&self) -> impl DoubleEndedIterator<Item = ImportId> + Clone + use<> {
        ImportId::range(self.imports.clone())
    }

    /// With the nested ones.
    pub fn decls(&self) -> impl Iterator<Item = DeclId> + use<> {
        Dependency::Text(self.file).record();
        DeclId::range(self.decls.clone())
    }
}

pub struct PieceEntry {
    pub file: FileId,
    pub index: u32,
    pub schema: SchemaId,
    pub first_decl: DeclId,
}

pub struct Import {
    pub importer: SchemaId,
    pub piece: PieceId,
    pub kind: InterfaceKind,
    /// Whether it has no list of items.
    pub whole: bool,
    pub target: Option<SchemaId>,
    /// Other schemas that had as good a claim as `target`.
    pub tied: Vec<SchemaId>,
    /// Whether it has no `target` because the chain of USE from there is too long.
    pub cut: bool,
    pub(super) items: OnceLock<Box<[Supply]>>,
}

pub struct DeclEntry {
    pub piece: PieceId,
    /// In its piece.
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

        match earlier.filter(|it| tables.imports_as_in(it, snapshot)) {
            Some(earlier) => tables.copy_import_targets(&earlier.tables),
            None => tables.find_import_targets(snapshot),
        }
        tables.identities = tables.identities();

        if let Some(earlier) = earlier.filter(|it| it.snapshot.iter().len() == snapshot.iter().len()) {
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
            self.add_schema(id, file.outline, &entry, schema);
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
            lost: schema.lost.clone(),
            opaque: schema.opaque,
            own: OnceLock::new(),
            type_dictionary: OnceLock::new(),
            scope: OnceLock::new(),
            closure: OnceLock::new(),
            interfaced: OnceLock::new(),
            graphs: OnceLock::new(),
        });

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
            cut: false,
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

    /// Whether each schema and each import has the id that it has in `earlier`, and each import its target.
    fn imports_as_in(&self, earlier: &Model, snapshot: &Snapshot) -> bool {
        let Some(changed) = snapshot.texts_changed_since(&earlier.snapshot) else { return false };
        changed.into_iter().all(|FileId(file)| {
            self.files[file as usize].summary.has_same_imports(&earlier.tables.files[file as usize].summary)
        })
    }

    fn copy_import_targets(&mut self, earlier: &Tables) {
        self.catalog = Arc::clone(&earlier.catalog);
        self.importers = Arc::clone(&earlier.importers);
        for (import, old) in self.imports.iter_mut().zip(&earlier.imports) {
            import.target = old.target;
            import.tied.clone_from(&old.tied);
            import.cut = old.cut;
        }
    }

    fn find_import_targets(&mut self, snapshot: &Snapshot) {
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
            if let Some(choice) = catalog.choose(snapshot, self.schemas[import.importer.index()].file, name) {
                import.target = Some(choice.chosen);
                import.tied = choice.tied;
            }
        });
        self.catalog = Arc::new(catalog);

        for import in 0..self.imports.len() {
            self.pair_editions(import);
        }
        self.cut_long_chains();
    }

    /// Returns the identity of each declaration, by id.
    fn identities(&self) -> Vec<Identity> {
        let mut identities: Vec<Identity> = DeclId::range(0..self.decls.len()).map(Identity).collect();
        let mut firsts = FxHashMap::default();
        for schema in SchemaId::range(0..self.schemas.len()) {
            let Some(name) = self.schemas[schema.index()].name else { continue };
            if self.catalog.files(name).nth(1).is_none() {
                continue;
            }
            for (id, decl) in self.decls_in(schema).filter(|(_, decl)| decl.is_top_level) {
                identities[id.index()] =
                    *firsts.entry((name, decl.name, decl.is_entity)).or_insert(Identity(id));
            }
        }
        identities
    }

    fn cut_long_chains(&mut self) {
        let cells = vec![OnceLock::new(); self.schemas.len()];
        let uses = |schema: SchemaId| {
            let imports = self.imports[self.schemas[schema.index()].imports.clone()].iter();
            imports.filter(|it| it.kind == InterfaceKind::Use).filter_map(|it| it.target).collect()
        };
        let is_too_long = |schema| chains::measure(schema, uses, |it| &cells[it.index()]).is_too_long();
        let cuts: Vec<bool> = self.imports.iter().map(|it| it.target.is_some_and(is_too_long)).collect();
        for (import, _) in self.imports.iter_mut().zip(cuts).filter(|(_, cut)| *cut) {
            (import.target, import.cut) = (None, true);
        }
    }

    /// Where one file holds a set of schemas several times over, each copy imports from its own set.
    fn pair_editions(&mut self, import: usize) {
        let Import { importer, target: Some(target), ref tied, .. } = self.imports[import] else { return };
        let own = &self.schemas[importer.index()];
        if tied.is_empty() || self.schemas[target.index()].file != own.file {
            return;
        }
        let in_file = SchemaId::range(self.files[own.file.0 as usize].schemas.clone());
        let copies: Vec<SchemaId> = in_file.filter(|it| self.schemas[it.index()].name == own.name).collect();
        if copies.len() == tied.len() + 1
            && let Some(position) = copies.iter().position(|&it| it == importer).filter(|&it| it < tied.len())
        {
            let import = &mut self.imports[import];
            import.target = Some(std::mem::replace(&mut import.tied[position], target));
        }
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
