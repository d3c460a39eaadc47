//! Pieces by their text. Long forms and concatenated files repeat the short forms, and one another.

use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ast::Piece;
use super::part::Part;
use super::piece;

type Shard<'t> = FxHashMap<u64, (Part, &'t str, Arc<Piece>)>;

#[derive(Default)]
pub struct Pool<'t> {
    /// Many, so that threads seldom wait for one another.
    shards: [Mutex<Shard<'t>>; 32],
}

impl<'t> Pool<'t> {
    pub(super) fn parse(&self, part: Part, text: &'t str) -> Arc<Piece> {
        let hash = FxBuildHasher.hash_one(text);
        if let Some((.., piece)) = self.shard(hash).get(&hash).filter(|it| (it.0, it.1) == (part, text)) {
            return Arc::clone(piece);
        }
        let piece = Arc::new(piece::parse(part, text));
        self.shard(hash).insert(hash, (part, text, Arc::clone(&piece)));
        piece
    }

    fn shard(&self, hash: u64) -> MutexGuard<'_, Shard<'t>> {
        self.shards[hash as usize % self.shards.len()].lock().unwrap_or_else(PoisonError::into_inner)
    }
}
