//! What a result rests on, so that it is kept until an edit reaches that.
//!
//! Every way from one declaration to another notes its step: a lookup by name, a kept ancestry or chain, a pass
//! over a schema or a closure, a schema found by name, and the binding of mapping tables.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashSet;

use crate::syntax::Sym;
use crate::workspace::FileId;

#[derive(Clone, Debug, Default)]
pub struct Basis<Names = Box<[Sym]>> {
    /// Files in which anything may count.
    pub texts: Vec<FileId>,
    /// Files in whose import closure any declaration may count.
    pub closures: Vec<FileId>,
    /// Files in whose import closure the imports count, and what goes by one of the `names`.
    pub scopes: Vec<FileId>,
    /// `None` if they were not traced, and so may be any.
    pub names: Option<Names>,
    /// The names that were looked for in all files.
    pub sought: Vec<Sym>,
    /// The names for which a near spelling was looked for.
    pub misspelt: Vec<Sym>,
    /// Whether a schema was looked for by its name, and not found.
    pub misses_schema: bool,
}

type Notes = Basis<FxHashSet<Sym>>;

thread_local! {
    static NOTES: RefCell<Option<Notes>> = const { RefCell::new(None) };
    /// The number of the notes, if they take names; nothing is asked more often.
    static TRACE: Cell<Option<u64>> = const { Cell::new(None) };
    static TRACES: Cell<u64> = const { Cell::new(0) };
}

/// Gives the thread its outer notes back, even after a panic.
struct Outer(Option<Notes>, Option<u64>);

impl Drop for Outer {
    fn drop(&mut self) {
        NOTES.set(self.0.take());
        TRACE.set(self.1);
    }
}

impl Basis {
    /// What `work` notes on this thread. It does not count for any work around this call.
    pub fn of<T>(work: impl FnOnce() -> T) -> (T, Basis) {
        Basis::taken(Some(FxHashSet::default()), work)
    }

    /// The same without its names, which is quicker.
    pub fn untraced<T>(work: impl FnOnce() -> T) -> (T, Basis) {
        Basis::taken(None, work)
    }

    fn taken<T>(names: Option<FxHashSet<Sym>>, work: impl FnOnce() -> T) -> (T, Basis) {
        let outer_trace = TRACE.replace(names.is_some().then(|| TRACES.replace(TRACES.get() + 1)));
        let _outer = Outer(NOTES.replace(Some(Notes { names, ..Notes::default() })), outer_trace);
        let (result, Notes { texts, closures, scopes, names, sought, misspelt, misses_schema }) =
            (work(), NOTES.take().unwrap_or_default());
        let names = names.map(|it| it.into_iter().collect());
        (result, Basis { texts, closures, scopes, names, sought, misspelt, misses_schema })
    }

    /// Tells apart the calls of [`Basis::of`] on this thread; `None` outside them.
    pub fn trace() -> Option<u64> {
        TRACE.get()
    }

    pub fn note_text(file: FileId) {
        noting(|notes| add(&mut notes.texts, [file]));
    }

    pub fn note_closure(file: FileId) {
        noting(|notes| add(&mut notes.closures, [file]));
    }

    pub fn note_scope(file: FileId) {
        noting(|notes| add(&mut notes.scopes, [file]));
    }

    pub fn note_name(name: impl FnOnce() -> Sym) {
        if TRACE.get().is_some() {
            noting(|notes| notes.names.get_or_insert_default().extend([name()]));
        }
    }

    pub fn note_sought(name: Sym) {
        noting(|notes| add(&mut notes.sought, [name]));
    }

    pub fn note_misspelt(name: Sym) {
        noting(|notes| add(&mut notes.misspelt, [name]));
    }

    pub fn note_missing_schema() {
        noting(|notes| notes.misses_schema = true);
    }

    /// Sought by a pass over all imports.
    pub fn any_import() -> Sym {
        Sym::new("*")
    }

    /// The name that every entity with several supertypes also goes by.
    pub fn any_mixture() -> Sym {
        Sym::new("&")
    }

    /// Sought by a look at [`super::Joins`].
    pub fn any_join() -> Sym {
        Sym::new("+")
    }

    /// For work that uses a kept result.
    pub fn note(&self) {
        noting(|notes| {
            add(&mut notes.texts, self.texts.iter().copied());
            add(&mut notes.closures, self.closures.iter().copied());
            add(&mut notes.scopes, self.scopes.iter().copied());
            add(&mut notes.sought, self.sought.iter().copied());
            add(&mut notes.misspelt, self.misspelt.iter().copied());
            notes.misses_schema |= self.misses_schema;
            match (&mut notes.names, &self.names) {
                (Some(names), Some(more)) => names.extend(more),
                (names, _) => {
                    *names = None;
                    TRACE.set(None);
                }
            }
        });
    }

    /// Whether it has no step out of this file's import closure.
    pub fn lies_in(&self, file: FileId) -> bool {
        self.sought.is_empty()
            && self.misspelt.is_empty()
            && self.texts.iter().chain(&self.closures).chain(&self.scopes).all(|&it| it == file)
    }

    pub fn meets(&self, names: &FxHashSet<Sym>) -> bool {
        self.names.as_ref().is_none_or(|own| own.iter().any(|it| names.contains(it)))
    }
}

fn noting(note: impl FnOnce(&mut Notes)) {
    NOTES.with_borrow_mut(|notes| notes.as_mut().map(note));
}

/// For a list that serves as a small set.
pub fn add<T: PartialEq>(set: &mut Vec<T>, items: impl IntoIterator<Item = T>) {
    for item in items {
        if !set.contains(&item) {
            set.push(item);
        }
    }
}
