//! Whether two paths are one file: through links of either kind, letter case, drive letters and network shares.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Equal for all paths of one file or folder, until it is replaced.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    /// Its volume, and its number there.
    Number(u64, u128),
    /// For what does not exist, or lies on a file system that numbers nothing.
    Path(PathBuf),
}

/// A file as the disk lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub identity: Identity,
    /// `None` if it is not there.
    pub written: Option<(SystemTime, u64)>,
    /// When its entry last changed, which a tool that restores the time of writing cannot set back.
    changed: (i64, i64),
}

impl Stamp {
    /// For a file that is known without the disk.
    pub fn unseen(path: &Path) -> Stamp {
        Stamp { identity: Identity::Path(path.to_owned()), written: None, changed: (0, 0) }
    }

    pub fn of(path: &Path) -> Stamp {
        // An untitled document has its URI for a path.
        let metadata = path.is_absolute().then(|| path.metadata().ok()).flatten();
        let number = metadata.as_ref().and_then(|it| number(path, it)).filter(|&(_, number)| number != 0);
        let by_path = || {
            let real = real(path);
            Identity::Path(if cfg!(windows) { real.to_string_lossy().to_lowercase().into() } else { real })
        };
        Stamp {
            identity: number.map_or_else(by_path, |(volume, number)| Identity::Number(volume, number)),
            written: metadata.as_ref().and_then(|it| Some((it.modified().ok()?, it.len()))),
            changed: metadata.as_ref().map(changed).unwrap_or_default(),
        }
    }
}

/// Some network drives give many files one number, so their times and sizes must agree too.
pub fn is_same(a: &Path, b: &Path) -> bool {
    a == b || Stamp::of(a) == Stamp::of(b)
}

/// Whether `path` is `folder` or lies in it, as it is written or where its links lead.
pub fn lies_in(path: &Path, folder: &Path) -> bool {
    let wanted = || Stamp::of(folder).identity;
    let is_above = |path: &Path| path.ancestors().map(Stamp::of).any(|it| it.identity == wanted());
    path.starts_with(folder) || (path.is_absolute() && (is_above(path) || is_above(&real(path))))
}

/// Without links, as far as it exists.
pub fn real(path: &Path) -> PathBuf {
    let resolved = path.ancestors().filter(|it| it.is_absolute()).find_map(|known| {
        let (real, rest) = (dunce::canonicalize(known).ok()?, path.strip_prefix(known).ok()?);
        Some(real.components().chain(rest.components()).collect())
    });
    resolved.unwrap_or_else(|| path.to_owned())
}

#[cfg(unix)]
fn number(_: &Path, metadata: &Metadata) -> Option<(u64, u128)> {
    use std::os::unix::fs::MetadataExt;
    Some((metadata.dev(), metadata.ino().into()))
}

#[cfg(not(unix))]
fn number(path: &Path, _: &Metadata) -> Option<(u64, u128)> {
    use file_id::FileId;
    Some(match file_id::get_file_id(path).ok()? {
        FileId::Inode { device_id, inode_number } => (device_id, inode_number.into()),
        FileId::LowRes { volume_serial_number, file_index } => {
            (volume_serial_number.into(), file_index.into())
        }
        FileId::HighRes { volume_serial_number, file_id } => (volume_serial_number, file_id),
    })
}

#[cfg(unix)]
fn changed(metadata: &Metadata) -> (i64, i64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.ctime(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
fn changed(_: &Metadata) -> (i64, i64) {
    (0, 0)
}
