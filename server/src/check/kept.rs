//! The checks of pieces that one analysis takes over from the one before it.

use std::sync::{Arc, OnceLock};

use super::{Analysis, Checked, Finding};
use crate::model::{Model, PieceId, Stir};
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

/// Whether it is one schema that imports nothing.
pub fn stands_alone(model: &Model, file: FileId) -> bool {
    model.file(file).parsed.schemas.len() == 1
        && model.schemas_in(file).all(|it| model.schema(it).imports().next().is_none())
}

/// A long form is one file of thousands of pieces. One keeps its findings unless the edit has stirred one of its names.
fn of_unstirred_pieces(earlier: &Analysis, model: &Model, file: FileId, kept: &mut Kept) -> Option<()> {
    let old = Some(earlier.model.file(file)).filter(|_| stands_alone(model, file))?;
    let Stir { unchanged: [before, after], names, .. } = model.stir(file, old, |it| it == file)?;
    let holds = |Checked { findings, basis, .. }: &Checked| {
        let has_no_pass = basis.texts.is_empty() && basis.closures.is_empty();
        findings.iter().all(Finding::is_portable)
            && has_no_pass
            && basis.lies_in(file)
            && !basis.meets(&names)
    };
    let [old, new] = [&earlier.model, model].map(|it| it.pieces_in(file).collect::<Vec<PieceId>>());
    for (old, new) in
        old.iter().zip(&new).take(before).chain(old.iter().rev().zip(new.iter().rev()).take(after))
    {
        if let Some(checked) = earlier.findings[old.index()].get().filter(|it| holds(it)) {
            kept[new.index()] = Arc::clone(checked).into();
        }
    }
    Some(())
}
