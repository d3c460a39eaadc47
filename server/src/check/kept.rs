//! The checks of pieces that one analysis takes over from the one before it.

use std::sync::{Arc, OnceLock};

use super::{Analysis, Checked};
use crate::model::{Footprint, Model, PieceId};
use crate::syntax::Placed;
use crate::workspace::FileId;

/// By piece.
pub type Kept = Vec<OnceLock<Arc<Checked>>>;

pub fn from(earlier: &Analysis, model: &Model) -> Kept {
    if earlier.model.shares_tables(model) {
        return of_unedited_pieces(earlier, model);
    }
    let mut kept = vec![OnceLock::new(); model.piece_count()];
    for file in model.snapshot.texts_changed_since(&earlier.model.snapshot).into_iter().flatten() {
        of_unstirred_pieces(earlier, model, file, &mut kept);
    }
    kept
}

/// Where no signature has changed.
fn of_unedited_pieces(earlier: &Analysis, model: &Model) -> Kept {
    let mut kept = earlier.findings.clone();
    let changed =
        model.snapshot.iter().filter(|(id, it)| !Arc::ptr_eq(&it.file, &earlier.model.snapshot[*id].file));
    for piece in changed.flat_map(|(file, _)| model.pieces_in(file)) {
        if !Arc::ptr_eq(&model.placed(piece).piece, &earlier.model.placed(piece).piece) {
            kept[piece.index()].take();
        }
    }
    kept
}

/// Whether the pieces of a file leave footprints: it is open, and is one schema that imports nothing.
pub fn is_traced(model: &Model, file: FileId) -> bool {
    let stands_alone = |schema| model.schema(schema).imports().next().is_none();
    model.snapshot[file].opened.is_some()
        && model.file(file).parsed.schemas.len() == 1
        && model.schemas_in(file).all(|it| stands_alone(it) && model.closure_is_complete(it))
}

/// A sound piece stays sound unless the edit has stirred a name in its footprint.
fn of_unstirred_pieces(earlier: &Analysis, model: &Model, file: FileId, kept: &mut Kept) {
    let [old, new] = [&earlier.model, model].map(|it| &it.file(file).parsed.pieces[..]);
    let same = |(a, b): &(&Placed, &Placed)| Arc::ptr_eq(&a.piece, &b.piece);
    let before = old.iter().zip(new).take_while(same).count();
    let after = old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(same).count();
    if before == 0 || !is_traced(&earlier.model, file) || !is_traced(model, file) {
        return;
    }
    let changed = [old, new].into_iter().flat_map(|it| &it[before..it.len() - after]);
    let stirred = Footprint::stirred(changed.map(|it| &*it.piece), new.iter().map(|it| &*it.piece));
    let [old, new] = [&earlier.model, model].map(|it| it.pieces_in(file).collect::<Vec<PieceId>>());
    for (old, new) in
        old.iter().zip(&new).take(before).chain(old.iter().rev().zip(new.iter().rev()).take(after))
    {
        let holds = |it: &&Arc<Checked>| it.footprint.as_ref().is_some_and(|it| !it.meets(&stirred));
        if let Some(checked) = earlier.findings[old.index()].get().filter(holds) {
            kept[new.index()] = Arc::clone(checked).into();
        }
    }
}
