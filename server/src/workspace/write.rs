//! Replacing a file's content and nothing else about it, so that no failure loses text.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

use super::decode::{self, Decoded};
use super::identity;

/// Gives a file that still holds `old` the text `new`, in the encoding that it has.
pub fn rewrite(path: &Path, old: &str, new: &str) -> Result<(), String> {
    let bytes = decode::read_bytes(path)?;
    let original = Decoded::new(bytes.clone());
    if original.text != old {
        return Err("has changed since it was read".to_owned());
    }
    replace(path, &original.encode(&bytes, new)?).map_err(|error| format!("cannot be written: {error}"))
}

/// Writes a draft, and renames it where it can be made the file's equal. Else it writes into the file itself,
/// which keeps its owner, permissions, attributes and other names, and holds the draft until that is done.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = identity::real(&std::path::absolute(path)?);
    let existing = path.metadata().ok();
    // A device or a pipe cannot be replaced.
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        return fs::write(path, bytes);
    }
    if existing.as_ref().is_some_and(|it| it.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    // Renaming would need only the folder's permission.
    let original = existing.map(|_| File::options().write(true).open(&path).map_err(held)).transpose()?;
    let beside = Draft::new(path.parent().unwrap_or(&path), bytes);
    match (beside, original) {
        (draft, None) => draft?.rename(&path),
        (Ok(draft), Some(original)) if copy_properties(&original, &draft.file).is_ok() => draft.rename(&path),
        (Ok(draft), Some(original)) => overwrite(original, bytes, draft),
        (Err(error), Some(original)) if error.kind() == io::ErrorKind::PermissionDenied => {
            overwrite(original, bytes, Draft::new(&std::env::temp_dir(), bytes)?)
        }
        (Err(error), Some(_)) => Err(error),
    }
}

/// It is removed when it is dropped.
struct Draft {
    file: File,
    path: PathBuf,
}

impl Draft {
    fn new(folder: &Path, bytes: &[u8]) -> io::Result<Draft> {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let path = folder.join(format!(
            ".express-lsp-{}-{}",
            std::process::id(),
            COUNT.fetch_add(1, Ordering::Relaxed)
        ));
        let mut draft = Draft { file: File::create_new(&path)?, path };
        draft.file.write_all(bytes)?;
        draft.file.sync_all()?;
        Ok(draft)
    }

    fn rename(self, to: &Path) -> io::Result<()> {
        fs::rename(&self.path, to)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // After a rename it is gone already.
        let _ = fs::remove_file(&self.path);
    }
}

fn overwrite(mut original: File, bytes: &[u8], draft: Draft) -> io::Result<()> {
    let mut write = || {
        original.write_all(bytes)?;
        let length = original.stream_position()?;
        original.set_len(length)?;
        original.sync_all()
    };
    write().map_err(|error: io::Error| {
        let message = format!("{error}; its whole new text is in {}", draft.path.display());
        std::mem::forget(draft);
        io::Error::new(error.kind(), message)
    })
}

fn held(error: io::Error) -> io::Error {
    const SHARING_VIOLATION: i32 = 32;
    match error.raw_os_error() {
        Some(SHARING_VIOLATION) if cfg!(windows) => {
            io::Error::other("another program holds it open; close it there")
        }
        _ => error,
    }
}

/// Fails if `to` cannot stand in for `from`.
#[cfg(unix)]
fn copy_properties(from: &File, to: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    let metadata = from.metadata()?;
    // A Mac keeps access lists apart from the attributes.
    if metadata.nlink() > 1 || cfg!(target_os = "macos") {
        return Err(io::ErrorKind::Unsupported.into());
    }
    fchown(to, Some(metadata.uid()), Some(metadata.gid()))?;
    let names = |file: &File| match file.list_xattr() {
        Err(error) if error.kind() == io::ErrorKind::Unsupported => Ok(Vec::new()),
        names => names.map(Iterator::collect),
    };
    let wanted = names(from)?;
    // The folder may have given it an access list.
    names(to)?.iter().filter(|name| !wanted.contains(name)).try_for_each(|name| to.remove_xattr(name))?;
    wanted.iter().try_for_each(|name| to.set_xattr(name, &from.get_xattr(name)?.unwrap_or_default()))?;
    to.set_permissions(metadata.permissions())
}

/// Windows has no way to give one file all that another has, its hard links included.
#[cfg(not(unix))]
fn copy_properties(_: &File, _: &File) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
