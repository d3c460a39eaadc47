//! Files with the same text that import nothing from outside, as concatenated files are. What is sound in
//! one is sound in the others.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{Model, PieceId};
use crate::workspace::{FileId, Origin};

/// By file: the first of its twins, unless it is that itself.
#[derive(Default)]
pub struct Twins(FxHashMap<FileId, FileId>);

impl Twins {
    pub fn new(model: &Model) -> Twins {
        let is_closed = |file: FileId| {
            let mut imports = model.schemas_in(file).flat_map(|it| model.schema(it).imports());
            imports.all(|it| model.import(it).target.is_some_and(|it| model.schema(it).file == file))
        };
        let (mut firsts, mut twins) = (FxHashMap::default(), FxHashMap::default());
        for (file, entry) in model.snapshot.iter().filter(|(_, it)| Arc::strong_count(&it.file.parsed) > 1) {
            if entry.origin == Origin::Workspace && is_closed(file) {
                let first = *firsts
                    .entry((Arc::as_ptr(&entry.file.parsed), Arc::as_ptr(&entry.settings)))
                    .or_insert(file);
                twins.extend((first != file).then_some((file, first)));
            }
        }
        Twins(twins)
    }

    /// The same piece in the first twin.
    pub fn original(&self, model: &Model, piece: PieceId) -> Option<PieceId> {
        let first = *self.0.get(&model.file_of(piece))?;
        model.piece_at(first, model.placed(piece).span.start)
    }
}
