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

/// Gives rayon's workers the same room. A thread that only waits for them had better be one of them: then
/// no work is handed over, which leaves a core idle for a while. Only the first call has an effect.
pub fn prepare_pool(with_this_thread: bool) {
    let builder = rayon::ThreadPoolBuilder::new().stack_size(STACK);
    let _ = if with_this_thread { builder.use_current_thread() } else { builder }.build_global();
}

/// For work that nobody waits for. It leaves one core to the work that somebody does.
pub fn background_pool() -> io::Result<rayon::ThreadPool> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let builder = rayon::ThreadPoolBuilder::new().stack_size(STACK).num_threads((cores - 1).max(1));
    builder.build().map_err(io::Error::other)
}
