//! The language server, and the only user of tower-lsp.
//!
//! A message passes through `frames` and `guard` to `backend`, which puts it in one queue as an event.
//! The `engine` thread takes the events in order and makes analyses. The `publisher` checks the newest
//! analysis on other threads, and `session` runs `features` and `commands` on workers.
//! Open exchange files are kept apart, in `examples`.
//! Diagnostics and reports leave through `outbox`, and every edit must pass the `gate`.

mod backend;
mod client_capabilities;
mod client_watcher;
mod commands;
mod diagnostics;
mod disk_changes;
mod documents;
mod engine;
mod examples;
mod features;
mod frames;
mod gate;
mod guard;
mod outbox;
mod parent;
mod progress;
mod published;
mod publisher;
mod server_capabilities;
mod server_watcher;
mod session;
mod uri;
mod view;
mod warnings;

use std::io;
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use tower_lsp::{LspService, Server};

use self::backend::Backend;
use self::guard::Guard;
use crate::threads;

/// tower-lsp runs four handlers at once by default, and a cancellation needs a free place among them.
const CONCURRENCY: usize = 1 << 16;

/// Serves until the client leaves. Returns false if it sent `exit` without `shutdown`.
pub fn serve(library: Vec<PathBuf>, client_process: Option<u32>) -> io::Result<bool> {
    if let Some(process) = client_process {
        parent::exit_when_gone(process);
    }

    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(threads::STACK)
        .build()?;
    let (service, socket) = LspService::new(|client| Backend::new(client, library));
    let guard = Guard::new(service);
    let is_clean_exit = guard.clean_exit_flag();

    runtime.block_on(async {
        let input = frames::well_formed(io::BufReader::new(io::stdin()))?;
        Server::new(input, tokio::io::stdout(), socket).concurrency_level(CONCURRENCY).serve(guard).await;
        io::Result::Ok(())
    })?;

    runtime.shutdown_background();
    Ok(is_clean_exit.load(Ordering::Relaxed))
}
