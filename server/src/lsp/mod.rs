//! The language server, and the only user of tower-lsp.
//!
//! Messages pass through `frames` and `guard` to `backend`, which puts them in one queue. The `engine`
//! thread works that off and makes analyses; `publisher` checks the newest on other threads, and
//! requests are answered on workers. Everything for the client leaves through `outbox`.

mod abilities;
mod actions;
mod backend;
mod baseline;
mod capabilities;
mod completion;
mod diagnostics;
mod diagram;
mod disk;
mod documents;
mod engine;
mod frames;
mod gate;
mod guard;
mod hierarchy;
mod indexing;
mod modules;
mod navigation;
mod outbox;
mod parent;
mod publisher;
mod publishing;
mod reading;
mod refactoring;
mod tokens;
mod uri;
mod view;
mod watcher;
mod watching;

use std::io;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use tower_lsp::{LspService, Server};

use self::backend::Backend;
use self::guard::Guard;
use crate::threads;

/// tower-lsp runs four handlers at once by default, and a cancellation needs a free place among them.
const CONCURRENCY: usize = 1 << 16;

/// Serves until the client leaves. True unless it sent `exit` without `shutdown`.
pub fn serve(library: Vec<PathBuf>, client_process: Option<u32>) -> io::Result<bool> {
    client_process.into_iter().for_each(parent::watch);
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(threads::STACK)
        .build()?;
    let (service, socket) = LspService::new(|client| Backend::new(client, library));
    let guard = Guard::new(service);
    let orderly = guard.orderly();
    runtime.block_on(async {
        let input = frames::checked(io::BufReader::new(io::stdin()))?;
        Server::new(input, tokio::io::stdout(), socket).concurrency_level(CONCURRENCY).serve(guard).await;
        io::Result::Ok(())
    })?;
    runtime.shutdown_background();
    Ok(orderly.load(Ordering::Relaxed))
}
