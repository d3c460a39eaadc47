//! Threads with room for the deepest tree that the syntax layer lets through.

use std::{io, thread};

/// Address space only: a page counts as memory once it is touched.
pub const STACK: usize = if cfg!(debug_assertions) { 64 << 20 } else { 16 << 20 };

pub fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<thread::JoinHandle<T>> {
    thread::Builder::new().name(name.to_owned()).stack_size(STACK).spawn(work)
}

/// Gives rayon's workers the same room. Only the first call has an effect.
pub fn prepare_pool() {
    let _ = rayon::ThreadPoolBuilder::new().stack_size(STACK).build_global();
}
