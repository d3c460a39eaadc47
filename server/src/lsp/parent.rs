//! Ends the server when its client's process is gone, even if another process keeps the input open.

/// A process that cannot be seen from here, as from a container, is not watched.
#[cfg(unix)]
pub fn watch(process: u32) {
    use std::time::Duration;

    let Some(process) = libc::pid_t::try_from(process).ok().filter(|&it| it > 0) else { return };
    let lives = move || {
        // SAFETY: signal 0 sends nothing; it only asks whether the process is there.
        let found = unsafe { libc::kill(process, 0) } == 0;
        found || std::io::Error::last_os_error().raw_os_error() != Some(libc::ESRCH)
    };
    if lives() {
        // Without the thread, the end of the input still ends the server.
        let _ = crate::threads::spawn("parent", move || {
            while lives() {
                std::thread::sleep(Duration::from_secs(1));
            }
            std::process::exit(1)
        });
    }
}

/// Here only the end of the input ends the server.
#[cfg(not(unix))]
pub fn watch(_process: u32) {}
