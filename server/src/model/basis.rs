//! What a result rests on, so that it is kept until an edit reaches that.
//!
//! A result for a file may read that file's import closure freely. Every other way to a declaration or a
//! table notes its step here: [`Model::find_schema`], [`Model::declared_anywhere`],
//! [`Model::family_anywhere`] and the binding of mapping tables.

use std::cell::RefCell;

use super::{ImportId, Model};
use crate::syntax::Sym;
use crate::workspace::FileId;

#[derive(Clone, Debug, Default)]
pub struct Basis {
    /// Each stands for its whole import closure.
    pub files: Vec<FileId>,
    /// Those that were looked for in all files.
    pub names: Vec<Sym>,
}

thread_local! {
    static NOTED: RefCell<Option<Basis>> = const { RefCell::new(None) };
}

/// Gives the thread its outer basis back, even after a panic.
struct Outer(Option<Basis>);

impl Drop for Outer {
    fn drop(&mut self) {
        NOTED.set(self.0.take());
    }
}

impl Basis {
    /// What `work` notes on this thread. It does not count for any work around this call.
    pub fn of<T>(work: impl FnOnce() -> T) -> (T, Basis) {
        let _outer = Outer(NOTED.replace(Some(Basis::default())));
        (work(), NOTED.take().unwrap_or_default())
    }

    pub fn note_file(file: FileId) {
        NOTED.with_borrow_mut(|noted| noted.iter_mut().for_each(|it| add(&mut it.files, file)));
    }

    pub fn note_name(name: Sym) {
        NOTED.with_borrow_mut(|noted| noted.iter_mut().for_each(|it| add(&mut it.names, name)));
    }

    pub fn lies_in(&self, file: FileId) -> bool {
        self.names.is_empty() && self.files.iter().all(|&it| it == file)
    }

    /// For work that uses a kept result.
    pub fn note(&self) {
        self.files.iter().copied().for_each(Basis::note_file);
        self.names.iter().copied().for_each(Basis::note_name);
    }
}

fn add<T: PartialEq>(set: &mut Vec<T>, item: T) {
    if !set.contains(&item) {
        set.push(item);
    }
}

impl Model {
    /// By file: whether its import closure has one of the `changed` ones.
    pub fn reached_by(&self, changed: &[FileId]) -> Vec<bool> {
        let mut importers = vec![Vec::new(); self.tables.files.len()];
        let mut pending = changed.to_vec();
        for import in ImportId::range(0..self.tables.imports.len()).map(|it| self.import(it)) {
            let file = self.schema(import.importer).file;
            // An import that was cut rests on a chain that no closure holds.
            pending.extend(import.cut.then_some(file));
            for &target in import.target.iter().chain(&import.tied) {
                importers[self.schema(target).file.0 as usize].push(file);
            }
        }
        let mut reached = vec![false; importers.len()];
        while let Some(FileId(file)) = pending.pop() {
            if !std::mem::replace(&mut reached[file as usize], true) {
                pending.extend(&importers[file as usize]);
            }
        }
        reached
    }
}
