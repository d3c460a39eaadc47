//! Ends the server when its client's process is gone, even if another process keeps the input open.

/// Starts to watch the process. One that cannot be seen from here, as from a container, is not watched.
#[cfg(unix)]
pub fn exit_when_gone(process: u32) {
    let Ok(process) = libc::pid_t::try_from(process) else { return };
    if process == 0 || !is_running(process) {
        return;
    }

    // Without the thread, the end of the input still ends the server.
    let _ = crate::threads::spawn("parent", move || {
        while is_running(process) {
            std::thread::sleep(std::time::Duration::from_secs(1));
        }
        std::process::exit(1)
    });
}

#[cfg(unix)]
fn is_running(process: libc::pid_t) -> bool {
    // SAFETY: signal 0 sends nothing; it only asks whether the process is there.
    let found = unsafe { libc::kill(process, 0) } == 0;
    found || std::io::Error::last_os_error().raw_os_error() != Some(libc::ESRCH)
}

/// On other systems, only the end of the input ends the server.
#[cfg(not(unix))]
pub fn exit_when_gone(_process: u32) {}
