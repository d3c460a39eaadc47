//! Threads with room for the deepest tree that the syntax layer lets through.

use std::{io, thread};

/// The size of each stack. It takes only address space, since a page counts as memory once it is touched.
pub const STACK: usize = if cfg!(debug_assertions) { 64 << 20 } else { 16 << 20 };

pub fn spawn<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<thread::JoinHandle<T>> {
    thread::Builder::new().name(name.to_owned()).stack_size(STACK).spawn(work)
}

/// Gives rayon's workers the same room. Only the first call has an effect.
///
/// A thread that only waits for the workers should be one of them. Then no work is handed over, which
/// would leave a core idle for a while.
pub fn prepare_pool(with_this_thread: bool) {
    let mut builder = rayon::ThreadPoolBuilder::new().stack_size(STACK);
    if with_this_thread {
        builder = builder.use_current_thread();
    }
    let _ = builder.build_global();
}

/// Returns a pool for work that nobody waits for. It leaves one core free for other work.
pub fn background_pool() -> io::Result<rayon::ThreadPool> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let builder = rayon::ThreadPoolBuilder::new().stack_size(STACK).num_threads((cores - 1).max(1));
    builder.build().map_err(io::Error::other)
}
