use std::process::ExitCode;

use express_lsp::{cli, threads};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    threads::prepare_pool();
    match threads::spawn("main", cli::run) {
        // A panic has printed its message already.
        Ok(command) => command.join().unwrap_or(ExitCode::from(2)),
        Err(error) => {
            eprintln!("express-lsp: cannot start a thread: {error}");
            ExitCode::from(2)
        }
    }
}
