//! The one way to write a file. It never loses what a user has written.
//!
//! | Function | Writes |
//! | --- | --- |
//! | [`create`] | a file that is not there yet |
//! | [`rewrite`] | an edit of the very text that was read |
//! | [`replace`] | an output, over an earlier output of its kind |
//!
//! Each error is a sentence that follows the file's name.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::decode::{self, Decoded};
use super::markup::{self, Format};
use super::output::{Output, Permission};
use super::{FileKind, identity};

/// Makes a new file, and fails if there is one already.
pub fn create(path: &Path, text: &str) -> Result<(), String> {
    if let Some(format) = Format::of(path) {
        markup::check_change(format, "", text)?;
    }
    create_new(path, text.as_bytes()).map_err(cannot_write)
}

/// Gives a file that still holds `old` the text `new`, in the encoding that it has.
pub fn rewrite(path: &Path, old: &str, new: &str) -> Result<(), String> {
    let bytes = decode::read_bytes(path)?;
    let original = Decoded::new(bytes.clone());
    if original.text != old {
        return Err("has changed since it was read".to_owned());
    }
    if let Some(format) = Format::of(path) {
        markup::check_change(format, old, new)?;
    }
    store(path, &original.encode(&bytes, new)?).map_err(cannot_write)
}

/// Checks that [`replace`] would not refuse, so that a command can stop before the first of several writes.
pub fn check_replace(path: &Path, output: Output) -> Result<(), String> {
    earlier_file(path, output).map(|_| ())
}

/// Writes an output. If the file that was there had to be kept, it returns the path of the copy.
pub fn replace(path: &Path, output: Output, text: &str) -> Result<Option<PathBuf>, String> {
    let mut copy = None;
    let bytes = match earlier_file(path, output)? {
        Some(earlier) if earlier.permission == Permission::KeepCopyAndReplace => {
            let kept = keep_copy(path, &earlier.bytes);
            copy = Some(kept.map_err(|error| format!("is not replaced, as no copy can be kept: {error}"))?);
            text.as_bytes().to_vec()
        }
        Some(earlier) if output != Output::Cached => earlier.encode_alike(text),
        _ => text.as_bytes().to_vec(),
    };
    store(path, &bytes).map_err(cannot_write)?;
    Ok(copy)
}

/// A file that an output may replace.
struct Earlier {
    bytes: Vec<u8>,
    decoded: Decoded,
    permission: Permission,
}

impl Earlier {
    /// Returns `text` with this file's line ends, and in its encoding if that can hold it.
    fn encode_alike(&self, text: &str) -> Vec<u8> {
        let text = text.replace('\n', super::file::line_end(&self.decoded.text));
        self.decoded.encode(&self.bytes, &text).unwrap_or_else(|_| text.into_bytes())
    }
}

/// Returns the file that is at `path` now, if there is one, or the reason why it must stay.
fn earlier_file(path: &Path, output: Output) -> Result<Option<Earlier>, String> {
    if output != Output::Cached && FileKind::of(path).is_some_and(|kind| kind != FileKind::Express) {
        return Err("has the name of a mapping table, and is not written; name another file".to_owned());
    }
    if path.is_dir() {
        return Err("is a folder; name a file".to_owned());
    }
    if !path.is_file() {
        return Ok(None);
    }

    let bytes = decode::read_bytes(path)?;
    let decoded = Decoded::new(bytes.clone());
    let permission = output.permission(path, &decoded.text);
    if permission == Permission::Refuse {
        return Err(format!(
            "is no {}, and is not replaced; name another file, or remove this one first",
            output.noun()
        ));
    }

    open_for_writing(path).map_err(cannot_write)?;
    Ok(Some(Earlier { bytes, decoded, permission }))
}

/// Keeps the `bytes` of `figure.svg` as `figure.old.svg`, or else as `figure.old2.svg`, and so on.
fn keep_copy(path: &Path, bytes: &[u8]) -> io::Result<PathBuf> {
    let mut copy = path.with_extension("old.svg");
    let mut number = 1;
    loop {
        match create_new(&copy, bytes) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            result => return result.map(|()| copy),
        }
        copy = path.with_extension(format!("old{number}.svg"));
    }
}

fn cannot_write(error: io::Error) -> String {
    format!("cannot be written: {error}")
}

fn create_new(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    let written = file.write_all(bytes).and_then(|()| file.sync_all());
    if written.is_err() {
        drop(file);
        // If this fails too, the first error says more.
        let _ = fs::remove_file(path);
    }
    written
}

/// Renaming a draft would need only the folder's permission, so this asks for the file's own.
fn open_for_writing(path: &Path) -> io::Result<File> {
    if path.metadata()?.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    File::options().write(true).open(path).map_err(held)
}

/// Writes a draft, and renames it where it can be made the file's equal. Else it writes into the file itself,
/// which keeps its owner, permissions, attributes and other names, and holds the draft until that is done.
fn store(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = identity::real_path(&std::path::absolute(path)?);
    let folder = path.parent().unwrap_or(&path);
    let original = match path.metadata() {
        Ok(metadata) if metadata.is_file() => open_for_writing(&path)?,
        // A device or a pipe cannot be replaced.
        Ok(_) => return fs::write(path, bytes),
        Err(_) => return rename(write_draft(folder, bytes)?, &path),
    };

    match write_draft(folder, bytes) {
        Ok(draft) if copy_properties(&original, draft.as_file()).is_ok() => rename(draft, &path),
        Ok(draft) => overwrite(original, bytes, draft),
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            overwrite(original, bytes, write_draft(&std::env::temp_dir(), bytes)?)
        }
        Err(error) => Err(error),
    }
}

fn write_draft(folder: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    // A draft may become the file itself, so it gets the permissions of any new file, not those of a temporary one.
    let mut draft =
        tempfile::Builder::new().prefix(".express-lsp-").make_in(folder, |it| File::create_new(it))?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

fn rename(draft: NamedTempFile, path: &Path) -> io::Result<()> {
    draft.persist(path)?;
    Ok(())
}

fn overwrite(mut original: File, bytes: &[u8], mut draft: NamedTempFile) -> io::Result<()> {
    write_in_place(&mut original, bytes).map_err(|error| {
        draft.disable_cleanup(true);
        io::Error::new(error.kind(), format!("{error}; its whole new text is in {}", draft.path().display()))
    })
}

fn write_in_place(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    let length = file.stream_position()?;
    file.set_len(length)?;
    file.sync_all()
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
