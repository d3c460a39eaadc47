//! Parses single phrases, and caches their shapes. A *shape* is a tree whose spans count tokens.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::Item;
use super::forms::Frame;
use crate::syntax::tree::FlatTree;
use crate::syntax::{Span, parser, placeholder};

/// A phrase with more tokens than this is not cached.
const MAX_CACHED_TOKENS: usize = 64;
/// A table is emptied when it has this many shapes.
const MAX_CACHED_SHAPES: usize = 4096;

type Table<T> = FxHashMap<Box<[u8]>, T>;

/// The shapes that any thread has parsed. Each thread takes copies, since counting shared references would slow all.
static SHARED_SHAPES: LazyLock<Mutex<Table<FlatTree>>> = LazyLock::new(Mutex::default);

thread_local! {
    static CACHE: RefCell<ShapeCache> = RefCell::default();
}

/// The shapes that one thread has used.
#[derive(Default)]
pub struct ShapeCache {
    shapes: Table<Rc<FlatTree>>,
    /// The key of the current lookup. It is kept so that a lookup allocates nothing.
    key: Vec<u8>,
}

/// Runs `work` with the cache of this thread.
pub fn with_cache<T>(work: impl FnOnce(&mut ShapeCache) -> T) -> T {
    CACHE.with_borrow_mut(work)
}

impl ShapeCache {
    /// Returns the shape of the items, or `None` if the grammar refuses them in this frame.
    pub fn shape(&mut self, items: &[Item], frame: Frame) -> Option<Rc<FlatTree>> {
        if items.len() > MAX_CACHED_TOKENS {
            return parse_in_frame(items, frame).map(Rc::new);
        }

        write_key(&mut self.key, items, frame);
        if let Some(known) = self.shapes.get(&self.key[..]) {
            return Some(Rc::clone(known));
        }

        let shape = Rc::new(shared_shape(&self.key, items, frame)?);
        insert_bounded(&mut self.shapes, &self.key, Rc::clone(&shape));
        Some(shape)
    }
}

/// Returns a copy of the shape that some thread has parsed, or else parses it for all threads.
fn shared_shape(key: &[u8], items: &[Item], frame: Frame) -> Option<FlatTree> {
    if let Some(known) = lock_shared_shapes().get(key) {
        return Some(known.clone());
    }

    let shape = parse_in_frame(items, frame)?;
    insert_bounded(&mut lock_shared_shapes(), key, shape.clone());
    Some(shape)
}

fn lock_shared_shapes() -> MutexGuard<'static, Table<FlatTree>> {
    SHARED_SHAPES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn insert_bounded<T>(table: &mut Table<T>, key: &[u8], shape: T) {
    if table.len() == MAX_CACHED_SHAPES {
        table.clear();
    }
    table.insert(key.into(), shape);
}

/// Writes bytes that tell these items in this frame from all others.
fn write_key(key: &mut Vec<u8>, items: &[Item], frame: Frame) {
    key.clear();
    key.extend_from_slice(frame.before.as_bytes());
    key.push(b'\n');

    for item in items {
        match item.text.as_bytes() {
            &[single] => key.push(single),
            longer => {
                key.push(b' ');
                key.extend_from_slice(longer);
                key.push(b' ');
            }
        }
    }
}

/// Has tree-sitter parse the items in their frame, and returns their part of the tree.
fn parse_in_frame(items: &[Item], frame: Frame) -> Option<FlatTree> {
    let mut text = frame.before.to_owned();
    placeholder::write(&mut text, items.iter().map(|item| item.text));
    text.push_str(frame.after);

    let whole = FlatTree::with_token_spans(&parser::parse(&text)?).ok()?;
    if frame.tokens_before == 0 {
        return Some(whole);
    }
    whole.subtree(Span::new(0, items.len()).shifted(frame.tokens_before))
}
