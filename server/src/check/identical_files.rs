//! Files with the same text and settings that import nothing from outside, as concatenated files often are.
//! A piece that is valid in one of them is valid in the others, and need not be checked again.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{Model, PieceId};
use crate::workspace::{FileId, Origin};

#[derive(Default)]
pub struct IdenticalFiles {
    /// For each later copy, the first file that is identical to it.
    originals: FxHashMap<FileId, FileId>,
}

impl IdenticalFiles {
    pub fn new(model: &Model) -> IdenticalFiles {
        let mut first_by_content = FxHashMap::default();
        let mut originals = FxHashMap::default();
        for (file, entry) in model.snapshot.iter() {
            // Files with the same text share one tree.
            let shares_tree = Arc::strong_count(&entry.file.parsed) > 1;
            if !shares_tree || entry.origin != Origin::Workspace || !is_self_contained(model, file) {
                continue;
            }

            let content = (Arc::as_ptr(&entry.file.parsed), Arc::as_ptr(&entry.settings));
            let first = *first_by_content.entry(content).or_insert(file);
            if first != file {
                originals.insert(file, first);
            }
        }
        IdenticalFiles { originals }
    }

    /// Returns the same piece in the first identical file, if this one is in a copy.
    pub fn original(&self, model: &Model, piece: PieceId) -> Option<PieceId> {
        let first = *self.originals.get(&model.file_of(piece))?;
        model.piece_at(first, model.placed(piece).span.start)
    }
}

fn is_self_contained(model: &Model, file: FileId) -> bool {
    let mut imports = model.schemas_in(file).flat_map(|it| model.schema(it).imports());
    imports.all(|it| model.import(it).target.is_some_and(|target| model.schema(target).file == file))
}
