//! What a result depends on, so that it is kept until an edit changes that.
//!
//! ```text
//! a.exp:  SCHEMA a; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; END_SCHEMA;
//! b.exp:  SCHEMA b; USE FROM a; ENTITY kit; p : part; END_ENTITY; END_SCHEMA;
//! ```
//!
//! The check of `kit` runs inside [`Tracked::new`]. It asks the model what `part` means, and that accessor records
//! the name `part`. An edit of `tool` changes the name `tool` alone (see [`super::edits`]), so the findings of `kit`
//! are kept. An edit of `part` has `kit` checked again.
//!
//! Only the model can record. Every accessor that leads from one declaration to another, or to another file, records
//! that step. Other layers keep a result in a [`Tracked`], a [`super::Memo`] or a [`super::LibraryIndex`], and whoever
//! reads it from there takes on its dependencies.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

use super::{Model, add};
use crate::syntax::Sym;
use crate::workspace::FileId;

/// A question that was put to all files, and not only to an import closure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Search {
    /// Which declarations have this name, or are based on it?
    Name(Sym),
    /// Which mapping tables are for the ARM of this name?
    Table(Sym),
    /// Which entities have this short name?
    ShortName(Sym),
    /// What do the schemas import?
    Imports,
    /// Which subtype trees have a common subtype?
    Joins,
    /// Any edit may change the answer.
    Everything,
}

/// One thing that an accessor has read, other than a name, for which there is [`record_name`].
#[derive(Clone, Copy)]
pub(super) enum Dependency {
    /// Anything in this file.
    Text(FileId),
    /// Any declaration in the import closure of this file.
    Closure(FileId),
    /// The imports in the closure of this file, and what the recorded names mean there.
    Scope(FileId),
    /// The entities with several supertypes, in the recorded scopes.
    MultipleInheritance,
    /// The remarks that say which standard a schema is a part of. They lie outside all pieces.
    PartRemarks,
    Search(Search),
    /// The names that are spelt nearly like this one.
    NearSpelling(Sym),
    /// A schema was looked for by its name, and not found.
    MissingSchema,
}

/// All that some work has read. Each field gathers one kind of [`Dependency`].
#[derive(Clone, Debug, Default)]
pub struct Dependencies {
    pub texts: Vec<FileId>,
    pub closures: Vec<FileId>,
    pub scopes: Vec<FileId>,
    /// This is `None` if names were not tracked, and so may be any.
    names: Option<Box<[Sym]>>,
    reads_multiple_inheritance: bool,
    pub reads_part_remarks: bool,
    pub searches: Vec<Search>,
    pub near_spellings: Vec<Sym>,
    pub misses_schema: bool,
}

/// A result with its dependencies.
#[derive(Clone, Debug)]
pub struct Tracked<T> {
    value: T,
    dependencies: Dependencies,
}

/// The dependencies of the work that is under way. Its names are gathered apart, in a set.
#[derive(Clone, Default)]
struct Recording {
    dependencies: Dependencies,
    names: FxHashSet<Sym>,
}

/// Tells apart the recordings of one thread.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RecordingId(u64);

thread_local! {
    static RECORDING: RefCell<Option<Recording>> = const { RefCell::new(None) };
    /// The id of the recording, if it takes names. It has a cell of its own, since nothing is asked more often.
    static TAKES_NAMES: Cell<Option<RecordingId>> = const { Cell::new(None) };
    static NEXT_ID: Cell<u64> = const { Cell::new(0) };
}

/// Gives the thread its outer recording back, even after a panic.
struct Suspended {
    recording: Option<Recording>,
    id: Option<RecordingId>,
}

impl Drop for Suspended {
    fn drop(&mut self) {
        RECORDING.set(self.recording.take());
        TAKES_NAMES.set(self.id);
    }
}

impl<T> Tracked<T> {
    /// Runs `work` and tracks what it reads on this thread. The work around this call depends on none of that until
    /// it calls [`Tracked::get`].
    pub fn new(work: impl FnOnce() -> T) -> Tracked<T> {
        let id = RecordingId(NEXT_ID.replace(NEXT_ID.get() + 1));
        Tracked::run(Some(id), work)
    }

    /// Runs `work` and records its dependencies, except single names. That is quicker, but the result then depends
    /// on every name.
    pub fn without_names(work: impl FnOnce() -> T) -> Tracked<T> {
        Tracked::run(None, work)
    }

    /// Tracks work that goes on from where `start` was taken, and so may use all that had been read by then.
    pub fn continuing(start: &Dependencies, work: impl FnOnce() -> T) -> Tracked<T> {
        Tracked::new(|| {
            start.record();
            work()
        })
    }

    fn run(id: Option<RecordingId>, work: impl FnOnce() -> T) -> Tracked<T> {
        let _outer = Suspended {
            recording: RECORDING.replace(Some(Recording::default())),
            id: TAKES_NAMES.replace(id),
        };
        let value = work();
        let recording = RECORDING.take().unwrap_or_default();
        Tracked { value, dependencies: recording.finish() }
    }

    /// Returns the result. The work that is under way takes on its dependencies.
    pub fn get(&self) -> &T {
        self.dependencies.record();
        &self.value
    }

    /// Returns the result and its dependencies. The work that is under way takes them on.
    pub fn into_parts(self) -> (T, Dependencies) {
        self.dependencies.record();
        (self.value, self.dependencies)
    }

    pub fn dependencies(&self) -> &Dependencies {
        &self.dependencies
    }

    /// Takes it apart for a container, which must record the dependencies whenever it gives out the result.
    pub(super) fn split(self) -> (T, Dependencies) {
        (self.value, self.dependencies)
    }
}

impl Model {
    /// Returns the results for the parts of a file, as [`Tracked::get`] would.
    pub fn get_parts<'a, T>(&self, file: FileId, parts: impl Iterator<Item = &'a Tracked<T>>) -> Vec<&'a T> {
        Dependency::Text(file).record();
        let has_imports = self.schemas_in(file).any(|it| self.schema(it).imports().next().is_some());

        let mut values = Vec::new();
        for part in parts {
            // A long form has very many names, and no other file can change what they mean.
            if has_imports || !part.dependencies.lie_in(file) {
                part.dependencies.record();
            } else if part.dependencies.misses_schema {
                Dependency::MissingSchema.record();
            }
            values.push(&part.value);
        }
        values
    }
}

impl Dependency {
    pub(super) fn record(self) {
        with_recording(|Recording { dependencies, .. }| match self {
            Dependency::Text(file) => add(&mut dependencies.texts, [file]),
            Dependency::Closure(file) => add(&mut dependencies.closures, [file]),
            Dependency::Scope(file) => add(&mut dependencies.scopes, [file]),
            Dependency::MultipleInheritance => dependencies.reads_multiple_inheritance = true,
            Dependency::PartRemarks => dependencies.reads_part_remarks = true,
            Dependency::Search(search) => add(&mut dependencies.searches, [search]),
            Dependency::NearSpelling(name) => add(&mut dependencies.near_spellings, [name]),
            Dependency::MissingSchema => dependencies.misses_schema = true,
        });
    }
}

/// Records that a name was looked up. `name` is called only if names are tracked.
pub(super) fn record_name(name: impl FnOnce() -> Sym) {
    if TAKES_NAMES.get().is_some() {
        with_recording(|recording| {
            recording.names.insert(name());
        });
    }
}

/// Returns the id of the recording that is under way, if that takes names.
pub(super) fn current_recording() -> Option<RecordingId> {
    TAKES_NAMES.get()
}

/// Runs work for which the caller records a simpler dependency than all that it reads.
pub(super) fn untracked<T>(work: impl FnOnce() -> T) -> T {
    Tracked::without_names(work).value
}

impl Dependencies {
    /// Returns what the work that is under way has read up to now, or `None` if its names are not tracked.
    pub fn so_far() -> Option<Dependencies> {
        current_recording()?;
        RECORDING.with_borrow(Clone::clone).map(Recording::finish)
    }

    /// Returns whether none of them leads out of this file's import closure.
    pub fn lie_in(&self, file: FileId) -> bool {
        self.searches.is_empty()
            && self.near_spellings.is_empty()
            && self.texts.iter().chain(&self.closures).chain(&self.scopes).all(|&it| it == file)
    }

    /// Returns whether the work has looked up something that this edit may have given another meaning.
    pub fn include_any(&self, edit: &super::DeclarationEdit) -> bool {
        let Some(names) = &self.names else { return true };
        (self.reads_multiple_inheritance && edit.changes_multiple_inheritance)
            || names.iter().any(|it| edit.changed_names.contains(it))
    }

    /// Adds all of them to the recording that is under way.
    pub(super) fn record(&self) {
        with_recording(|Recording { dependencies: outer, names }| {
            add(&mut outer.texts, self.texts.iter().copied());
            add(&mut outer.closures, self.closures.iter().copied());
            add(&mut outer.scopes, self.scopes.iter().copied());
            add(&mut outer.searches, self.searches.iter().copied());
            add(&mut outer.near_spellings, self.near_spellings.iter().copied());
            outer.reads_multiple_inheritance |= self.reads_multiple_inheritance;
            outer.reads_part_remarks |= self.reads_part_remarks;
            outer.misses_schema |= self.misses_schema;

            // If this result may depend on any name, so may the work that reads it.
            match &self.names {
                Some(more) if TAKES_NAMES.get().is_some() => names.extend(more),
                _ => TAKES_NAMES.set(None),
            }
        });
    }
}

impl Recording {
    fn finish(self) -> Dependencies {
        let mut dependencies = self.dependencies;
        if TAKES_NAMES.get().is_some() {
            dependencies.names = Some(self.names.into_iter().collect());
        }
        dependencies
    }
}

fn with_recording(change: impl FnOnce(&mut Recording)) {
    RECORDING.with_borrow_mut(|recording| {
        if let Some(recording) = recording {
            change(recording);
        }
    });
}
