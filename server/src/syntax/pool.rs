//! Shares parsed pieces between files. Long forms and concatenated files repeat the short forms, and one another.

use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ast::Piece;
use super::piece;
use super::piece_kind::PieceKind;

#[derive(Default)]
pub struct Pool<'t> {
    /// There are many tables, so that threads seldom wait for one another.
    shards: [Mutex<Shard<'t>>; 32],
}

/// The entries by the hash of their text.
type Shard<'t> = FxHashMap<u64, Entry<'t>>;

struct Entry<'t> {
    kind: PieceKind,
    text: &'t str,
    piece: Arc<Piece>,
}

impl<'t> Pool<'t> {
    /// Returns the piece with this text, and parses it only if the pool does not have it yet.
    pub(super) fn parse(&self, kind: PieceKind, text: &'t str) -> Arc<Piece> {
        let hash = FxBuildHasher.hash_one(text);
        if let Some(known) = self.lock_shard(hash).get(&hash)
            && known.kind == kind
            && known.text == text
        {
            return Arc::clone(&known.piece);
        }

        let piece = Arc::new(piece::parse(kind, text));
        self.lock_shard(hash).insert(hash, Entry { kind, text, piece: Arc::clone(&piece) });
        piece
    }

    fn lock_shard(&self, hash: u64) -> MutexGuard<'_, Shard<'t>> {
        self.shards[hash as usize % self.shards.len()].lock().unwrap_or_else(PoisonError::into_inner)
    }
}
