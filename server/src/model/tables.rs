//! Numbers every schema, piece, import and declaration, and holds what is computed about each.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::{self, Chain};
use super::closure::Closure;
use super::inheritance::Ancestry;
use super::scope::Scope;
use super::{AttrId, Basis, DeclId, Identity, ImportId, Model, PieceId, SchemaId, Supply};
use crate::syntax::Sym;
use crate::syntax::ast::{DeclKind, InterfaceKind, Piece};
use crate::syntax::spelling::Letters;
use crate::workspace::{Catalog, FileId, Snapshot};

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
    pub catalog: Catalog<SchemaId>,
    names: OnceLock<Names>,
    letters: OnceLock<Vec<(Letters, Sym)>>,
    pub(super) joins: Arc<OnceLock<super::Joins>>,
    pub popularity: Arc<OnceLock<FxHashMap<Sym, u32>>>,
}

pub struct FileEntry {
    pub schemas: Range<usize>,
    pub pieces: Range<usize>,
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
    pub(super) type_letters: OnceLock<Vec<(Letters, DeclId)>>,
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
        Basis::note_text(self.file);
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
    pub is_entity: bool,
    pub is_named_type: bool,
    pub ancestry: OnceLock<Ancestry>,
    pub chain: OnceLock<Chain>,
}

/// Where each name is declared, whoever can see it.
#[derive(Default)]
pub struct Names {
    pub decls: FxHashMap<Sym, Vec<DeclId>>,
    pub attributes: FxHashMap<Sym, Vec<AttrId>>,
    pub items: FxHashMap<Sym, Vec<(DeclId, u32)>>,
    /// Entities with several supertypes.
    pub mixtures: Vec<DeclId>,
    /// Subtype constraints, by the name after their FOR.
    pub constraints: FxHashMap<Sym, Vec<DeclId>>,
    /// Selects and enumerations, by the name after their BASED_ON.
    pub based_on: FxHashMap<Sym, Vec<DeclId>>,
    /// The keys of `based_on` that stand after an AS somewhere, and so may mean a type of another name.
    pub aliases: FxHashSet<Sym>,
}

impl Tables {
    pub fn new(snapshot: &Snapshot) -> Tables {
        let mut tables = Tables::default();
        let (mut wanted, files) = (Vec::new(), snapshot.iter().map(|(_, entry)| &entry.file.parsed));
        let pieces = files.clone().map(|it| it.pieces.len()).sum();
        tables.schemas.reserve(files.map(|it| it.schemas.len()).sum());
        tables.pieces.reserve(pieces);
        tables.decls.reserve(pieces);
        for (file, entry) in snapshot.iter() {
            let (schemas, pieces) = (tables.schemas.len(), tables.pieces.len());
            let parsed = &entry.file.parsed;
            for range in &parsed.schemas {
                let pieces = range.clone().map(|index| (index, &*parsed.pieces[index].piece));
                let pieces = pieces
                    .inspect(|(_, it)| wanted.extend(it.interface.as_ref().map(|it| (file, it.schema.sym))));
                tables.add_schema(snapshot, file, pieces);
            }
            tables.files.push(FileEntry {
                schemas: schemas..tables.schemas.len(),
                pieces: pieces..tables.pieces.len(),
            });
        }
        let imports = tables.imports.par_iter_mut().zip(wanted).with_min_len(PARALLEL_IMPORTS);
        imports.for_each(|(import, (file, name))| {
            if let Some(choice) = tables.catalog.choose(snapshot, file, name) {
                (import.target, import.tied) = (Some(choice.chosen), choice.tied);
            }
        });
        (0..tables.imports.len()).for_each(|import| tables.pair_editions(import));
        tables.cut_long_chains();
        tables.identities = tables.identities(snapshot);
        tables
    }

    /// For each declaration, by id.
    fn identities(&self, snapshot: &Snapshot) -> Vec<Identity> {
        let mut identities: Vec<Identity> = DeclId::range(0..self.decls.len()).map(Identity).collect();
        let mut firsts = FxHashMap::default();
        for schema in &self.schemas {
            let Some(name) = schema.name.filter(|&it| self.catalog.files(it).nth(1).is_some()) else {
                continue;
            };
            let pieces = &snapshot[schema.file].file.parsed.pieces;
            let decls =
                schema.pieces().flat_map(|it| &pieces[self.pieces[it.index()].index as usize].piece.decls);
            for (id, decl) in schema.decls().zip(decls).filter(|(_, decl)| decl.parent.is_none()) {
                let key = (name, decl.name.sym, decl.entity().is_some());
                identities[id.index()] = *firsts.entry(key).or_insert(Identity(id));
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

    fn add_schema<'a>(
        &mut self,
        snapshot: &Snapshot,
        file: FileId,
        pieces: impl Iterator<Item = (usize, &'a Piece)>,
    ) {
        let schema = SchemaId::new(self.schemas.len());
        let starts = (self.pieces.len(), self.imports.len(), self.decls.len());
        let (mut name, mut lost, mut opaque) = (None, FxHashSet::default(), false);
        for (index, piece) in pieces {
            let id = PieceId::new(self.pieces.len());
            self.pieces.push(PieceEntry {
                file,
                index: index as u32,
                schema,
                first_decl: DeclId::new(self.decls.len()),
            });
            name =
                name.or(piece.head.as_ref().filter(|head| !head.name.is_missing()).map(|head| head.name.sym));
            self.imports.extend(piece.interface.as_ref().map(|interface| Import {
                importer: schema,
                piece: id,
                kind: interface.kind,
                whole: interface.items.is_empty(),
                target: None,
                tied: Vec::new(),
                cut: false,
                items: OnceLock::new(),
            }));
            self.decls.extend(piece.decls.iter().zip(0..).map(|(decl, index)| DeclEntry {
                piece: id,
                index,
                is_entity: decl.entity().is_some(),
                is_named_type: decl.is_named_type(),
                ancestry: OnceLock::new(),
                chain: OnceLock::new(),
            }));
            if piece.lossy {
                lost.extend(piece.lost.iter().copied());
                opaque |= piece.decls.is_empty() && piece.lost.contains(&Sym::new("from"));
            }
        }
        if let Some(name) = name {
            self.catalog.add(snapshot, name, file, schema);
        }
        self.schemas.push(Schema {
            file,
            name,
            outline: snapshot[file].file.outline,
            pieces: starts.0..self.pieces.len(),
            imports: starts.1..self.imports.len(),
            decls: starts.2..self.decls.len(),
            lost,
            opaque,
            own: OnceLock::new(),
            type_letters: OnceLock::new(),
            scope: OnceLock::new(),
            closure: OnceLock::new(),
            interfaced: OnceLock::new(),
            graphs: OnceLock::new(),
        });
    }
}

impl Model {
    /// Roughly how often a name is used in all known schemas: counted again when files come or go.
    pub fn popularity(&self, name: Sym) -> u32 {
        let counts = self.tables.popularity.get_or_init(|| {
            let mut counts = FxHashMap::default();
            let mentions =
                PieceId::range(0..self.tables.pieces.len()).flat_map(|piece| self.piece(piece).mentions());
            mentions.for_each(|&(name, count)| *counts.entry(name).or_default() += count);
            counts
        });
        counts.get(&name).copied().unwrap_or(0)
    }

    /// The names declared in whatever schema that `name` may be a misspelling of.
    pub fn declared_like(&self, name: &str) -> impl Iterator<Item = Sym> {
        Basis::note_misspelt(Sym::new(name));
        let count = || self.names().decls.keys().map(|&it| (Letters::of(it.as_str()), it)).collect();
        let own = Letters::of(name);
        self.tables.letters.get_or_init(count).iter().filter(move |it| own.may_misspell(&it.0)).map(|it| it.1)
    }

    /// Indexes all names now, which nearly every check will want.
    pub fn prepare(&self) {
        self.names();
    }

    pub(super) fn names(&self) -> &Names {
        self.tables.names.get_or_init(|| {
            let mut names = Names::default();
            names.decls.reserve(self.tables.decls.len().min(1 << 14));
            for id in DeclId::range(0..self.tables.decls.len()) {
                let decl = self.decl(id);
                if decl.parent.is_none() {
                    names.decls.entry(decl.name.sym).or_default().push(id);
                }
                names.mixtures.extend(decl.is_mixture().then_some(id));
                for attribute in self.own_attributes(id) {
                    names.attributes.entry(self.attribute(attribute).name.sym).or_default().push(attribute);
                }
                for (index, item) in decl.enumeration().iter().flat_map(|it| it.items.iter().enumerate()) {
                    names.items.entry(item.sym).or_default().push((id, index as u32));
                }
                if let DeclKind::SubtypeConstraint(constraint) = &decl.kind {
                    names.constraints.entry(constraint.entity.sym).or_default().push(id);
                }
                if let Some(base) = decl.constructed().and_then(|it| it.base) {
                    names.based_on.entry(base.sym).or_default().push(id);
                }
            }
            let items =
                ImportId::range(0..self.tables.imports.len()).flat_map(|id| &self.interface(id).items);
            names.aliases = items.filter_map(|item| Some(item.alias?.sym)).collect();
            names.aliases.retain(|alias| names.based_on.contains_key(alias));
            names
        })
    }
}
