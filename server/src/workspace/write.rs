//! Writing a file so that nobody ever finds half of it.

use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{fs, io};

/// Writes beside the file and renames. A link stays a link, and the permissions stay as they are.
pub fn atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    static DRAFTS: AtomicU32 = AtomicU32::new(0);
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let existing = path.metadata().ok();
    // A device or a pipe cannot be replaced.
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        return fs::write(path, bytes);
    }
    let permissions = existing.map(|it| it.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let draft = path.with_file_name(format!(
        ".express-lsp-{}-{}",
        std::process::id(),
        DRAFTS.fetch_add(1, Ordering::Relaxed)
    ));
    let written = fs::File::create_new(&draft).and_then(|mut file| {
        file.write_all(bytes)?;
        permissions.map_or(Ok(()), |it| file.set_permissions(it))?;
        drop(file);
        fs::rename(&draft, &path)
    });
    written.inspect_err(|_| _ = fs::remove_file(&draft))
}
