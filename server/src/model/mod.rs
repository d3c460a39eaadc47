//! Scopes, imports, inheritance and types: what each name means. Knows no presentation.
//!
//! [`Tables`] hold ids and names but no offsets, and fill on demand. So they outlive every edit that
//! leaves the signatures alone, and after any other edit only what is asked for is computed again.

mod attribute_owners;
mod chains;
mod closure;
mod compatibility;
mod constants;
mod dependencies;
mod editions;
mod edits;
pub mod effective;
mod extensions;
mod ids;
mod implicit;
mod import_targets;
mod index;
mod inheritance;
mod instances;
mod interface;
mod joins;
mod library_index;
mod long_forms;
mod memo;
mod modules;
mod names;
mod parts;
mod readings;
mod resolve;
mod scope;
mod summary;
mod tables;
mod tags;
mod target;
mod types;

use std::path::Path;
use std::sync::Arc;

pub use chains::MAX_CHAIN;
pub use constants::Extent;
use dependencies::Dependency;
pub use dependencies::{Dependencies, Search, Tracked};
pub use edits::DeclarationEdit;
pub use ids::{AttrId, DeclId, Identity, ImportId, PieceId, SchemaId};
pub use instances::Exclusion;
pub use interface::{ImportStep, ImportedItem, SilenceReason};
pub use joins::Joins;
pub use library_index::{IndexEntry, LibraryIndex};
pub use memo::Memo;
pub use modules::Level;
pub use parts::part_numbers;
pub use resolve::{Problem, ProblemKind, Reference, Resolution, Wanted};
pub use scope::{Binding, Clash};
use tables::Tables;
pub use tables::{Import, Schema};
pub use tags::Tag;
pub use target::{Location, Target};
pub use types::Ty;

use crate::syntax::ast::{Attribute, Decl, Interface, Name, Piece};
use crate::syntax::{PlacedPiece, Sym};
use crate::workspace::{File, FileId, Origin, Snapshot};

/// What the names in one snapshot of the workspace mean.
pub struct Model {
    pub snapshot: Arc<Snapshot>,
    tables: Arc<Tables>,
    /// The pieces by id. Nothing is asked for more often, and the way through the snapshot takes twice as long.
    pieces: Vec<Arc<Piece>>,
    needs: effective::NeedsByPiece,
}

impl Model {
    /// Makes the model of a snapshot. It takes from an `earlier` model what the edits since have left valid.
    pub fn new(snapshot: Arc<Snapshot>, earlier: Option<&Model>) -> Model {
        let tables = match earlier {
            Some(earlier) if earlier.snapshot.same_signatures(&snapshot) => Arc::clone(&earlier.tables),
            _ => Arc::new(Tables::new(&snapshot, earlier)),
        };

        let placed = snapshot.iter().flat_map(|(_, entry)| &entry.file.parsed.pieces);
        let pieces = placed.map(|it| Arc::clone(&it.piece)).collect();
        Model { pieces, needs: effective::NeedsByPiece::default(), snapshot, tables }
    }

    /// Returns whether ids, and the meaning of every name, are the same in both.
    pub fn shares_tables(&self, other: &Model) -> bool {
        Arc::ptr_eq(&self.tables, &other.tables)
    }

    /// Returns a file. The caller then depends on all of its text.
    pub fn file(&self, id: FileId) -> &File {
        Dependency::Text(id).record();
        self.unrecorded_file(id)
    }

    /// Returns a file to an accessor that reads only what a narrower dependency covers.
    fn unrecorded_file(&self, id: FileId) -> &File {
        &self.snapshot[id].file
    }

    /// Returns the path of a file, which no edit of its text can change.
    pub fn path(&self, id: FileId) -> &Path {
        &self.unrecorded_file(id).path
    }

    pub fn schemas(&self) -> impl Iterator<Item = SchemaId> + Clone + use<> {
        SchemaId::range(0..self.tables.schemas.len())
    }

    pub fn schemas_in(&self, file: FileId) -> impl Iterator<Item = SchemaId> + use<> {
        Dependency::Scope(file).record();
        SchemaId::range(self.tables.files[file.0 as usize].schemas.clone())
    }

    /// Returns the first schema of a file, to a caller that reads its own declarations and follows no import.
    pub fn first_schema_in_text(&self, file: FileId) -> Option<SchemaId> {
        Dependency::Text(file).record();
        SchemaId::range(self.tables.files[file.0 as usize].schemas.clone()).next()
    }

    pub fn schema(&self, id: SchemaId) -> &Schema {
        &self.tables.schemas[id.index()]
    }

    /// Returns the name of a schema as it is spelt. It is empty for text outside a schema.
    pub fn schema_name(&self, id: SchemaId) -> &str {
        self.name_of(Target::Schema(id))
    }

    /// Returns the schema that a name means to the file `from`.
    pub fn find_schema(&self, from: FileId, name: Sym) -> Option<SchemaId> {
        let Some(choice) = self.tables.catalog.choose(&self.snapshot, from, name) else {
            Dependency::MissingSchema.record();
            return None;
        };

        Dependency::Scope(self.schema(choice.chosen).file).record();
        Some(choice.chosen)
    }

    /// Returns whether a schema is bundled or an outline, and the user has a better one of its name.
    pub fn is_replaced(&self, id: SchemaId) -> bool {
        let schema = self.schema(id);
        let Some(name) = schema.name else { return false };
        if !self.is_fallback(schema.file) {
            return false;
        }

        // A real schema replaces any fallback, and the user's own outline replaces one from elsewhere.
        let is_own = |file: FileId| self.snapshot[file].origin.is_own();
        let mut other_files = self.tables.catalog.files(name).filter(|&file| file != schema.file);
        other_files.any(|other| !self.is_fallback(other) || (is_own(other) && !is_own(schema.file)))
    }

    /// Returns whether a file is bundled or an outline, and so serves only where there is no real one.
    fn is_fallback(&self, file: FileId) -> bool {
        self.snapshot[file].origin == Origin::Bundled || self.unrecorded_file(file).is_outline
    }

    pub fn has_syntax_error(&self, schema: SchemaId) -> bool {
        self.schema(schema).pieces().any(|piece| !self.piece(piece).errors.is_empty())
    }

    pub fn import(&self, id: ImportId) -> &Import {
        &self.tables.imports[id.index()]
    }

    /// Returns the import that a piece is, if it is one.
    pub fn import_of(&self, piece: PieceId) -> Option<ImportId> {
        self.piece(piece).interface.as_ref()?;
        Some(ImportId::new(self.tables.imports.partition_point(|import| import.piece < piece)))
    }

    /// Returns the syntax tree of an import.
    pub fn interface(&self, id: ImportId) -> &Interface {
        self.piece(self.import(id).piece).interface.as_ref().expect("an import is made from an interface")
    }

    /// Returns the name after an import's FROM, as it is spelt.
    pub fn imported_name(&self, id: ImportId) -> &str {
        self.interface(id).schema.span.of(self.text(self.import(id).piece))
    }

    pub fn pieces_in(&self, file: FileId) -> impl Iterator<Item = PieceId> + use<> {
        PieceId::range(self.tables.files[file.0 as usize].pieces.clone())
    }

    pub fn piece_count(&self) -> usize {
        self.tables.pieces.len()
    }

    pub fn piece_at(&self, file: FileId, offset: u32) -> Option<PieceId> {
        let index = self.unrecorded_file(file).parsed.piece_at(offset)?;
        Some(PieceId::new(self.tables.files[file.0 as usize].pieces.start + index))
    }

    /// Returns a piece with its place in its file.
    pub fn placed(&self, id: PieceId) -> &PlacedPiece {
        let entry = &self.tables.pieces[id.index()];
        &self.unrecorded_file(entry.file).parsed.pieces[entry.index as usize]
    }

    pub fn piece(&self, id: PieceId) -> &Piece {
        &self.pieces[id.index()]
    }

    /// Returns the text that the piece's spans count in.
    pub fn text(&self, id: PieceId) -> &str {
        self.placed(id).span.of(&self.unrecorded_file(self.file_of(id)).text)
    }

    pub fn file_of(&self, piece: PieceId) -> FileId {
        self.tables.pieces[piece.index()].file
    }

    pub fn schema_of_piece(&self, piece: PieceId) -> SchemaId {
        self.tables.pieces[piece.index()].schema
    }

    /// Returns the declarations of a piece, including the nested ones, in the order of [`Piece::decls`].
    pub fn decls_in(&self, piece: PieceId) -> impl Iterator<Item = DeclId> + Clone + use<> {
        let first = self.tables.pieces[piece.index()].first_decl.index();
        DeclId::range(first..first + self.piece(piece).decls.len())
    }

    pub fn decl(&self, id: DeclId) -> &Decl {
        let entry = &self.tables.decls[id.index()];
        &self.piece(entry.piece).decls[entry.index as usize]
    }

    /// Returns the name of a declaration as it is spelt.
    pub fn decl_name(&self, id: DeclId) -> &str {
        self.decl(id).name.span.of(self.text(self.piece_of(id)))
    }

    /// Returns how a name in the declaration `context` is spelt.
    pub fn name_text(&self, context: DeclId, name: Name) -> &str {
        name.span.of(self.text(self.piece_of(context)))
    }

    pub fn piece_of(&self, decl: DeclId) -> PieceId {
        self.tables.decls[decl.index()].piece
    }

    /// Returns the schema that has the declaration in its text.
    pub fn home(&self, decl: DeclId) -> SchemaId {
        self.schema_of_piece(self.piece_of(decl))
    }

    /// Returns the algorithm that a declaration is nested in.
    pub fn parent(&self, decl: DeclId) -> Option<DeclId> {
        self.decl(decl).parent.map(|parent| self.in_same_piece(decl, parent))
    }

    /// Returns the declaration at `index` in the piece of `decl`.
    fn in_same_piece(&self, decl: DeclId, index: u32) -> DeclId {
        let first = self.tables.pieces[self.piece_of(decl).index()].first_decl;
        DeclId::new(first.index() + index as usize)
    }

    /// Returns the declarations that are nested directly in an algorithm.
    pub fn children(&self, decl: DeclId) -> impl Iterator<Item = DeclId> {
        // What nests in a declaration, at whatever depth, follows it directly. Each of those has as its parent
        // that declaration or a later one.
        let later = DeclId::range(decl.index() + 1..self.tables.decls.len());
        let inside = later.take_while(move |&other| self.parent(other) >= Some(decl));
        inside.filter(move |&other| self.parent(other) == Some(decl))
    }

    pub fn is_entity(&self, decl: DeclId) -> bool {
        self.tables.decls[decl.index()].is_entity
    }

    pub fn attribute(&self, id: AttrId) -> &Attribute {
        &self.decl(id.entity).attributes()[id.index as usize]
    }

    /// Returns every schema-level declaration of this name, in whatever schema.
    pub fn declared_anywhere(&self, name: Sym) -> &[DeclId] {
        Dependency::Search(Search::Name(name)).record();
        self.names().decls.get(name)
    }
}

/// Adds items to a list that serves as a small set.
pub fn add<T: PartialEq>(set: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    for item in items {
        if !set.contains(&item) {
            set.push(item);
        }
    }
}
