//! The binary: it sets the allocator, and runs the command line on a thread with a large stack.

use std::process::ExitCode;

use express_lsp::{cli, threads};
use libmimalloc_sys::{mi_calloc, mi_free, mi_malloc, mi_realloc};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit code of a command that could not run.
const FAILURE: u8 = 2;

fn main() -> ExitCode {
    let allocator =
        tree_sitter::Allocator { malloc: mi_malloc, calloc: mi_calloc, realloc: mi_realloc, free: mi_free };
    // SAFETY: the four are mimalloc's, and there is neither another thread nor a tree yet.
    unsafe { tree_sitter::set_allocator(Some(allocator)) };

    match threads::spawn("main", cli::run) {
        // A panic has printed its message already.
        Ok(command) => command.join().unwrap_or(ExitCode::from(FAILURE)),
        Err(error) => {
            eprintln!("express-lsp: cannot start a thread: {error}");
            ExitCode::from(FAILURE)
        }
    }
}
