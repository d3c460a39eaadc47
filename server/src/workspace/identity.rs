//! Whether two paths are one file: through links of either kind, letter case, drive letters and network shares.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A value that is equal for all paths of one file or folder, until that is replaced.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    /// The number that its file system gives it.
    Number { volume: u64, number: u128 },
    /// The real path of what does not exist, or lies on a file system that numbers nothing.
    Path(PathBuf),
}

/// A file as the disk lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub identity: Identity,
    /// `None` if the file is not there.
    pub written: Option<Written>,
    /// When its entry last changed, which a tool that restores the time of writing cannot set back.
    changed: ChangeTime,
}

/// When a file was last written, and how large it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Written {
    pub time: SystemTime,
    pub size: u64,
}

/// The `ctime` of Unix. It is zero on other systems.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct ChangeTime {
    seconds: i64,
    nanoseconds: i64,
}

impl Stamp {
    /// Makes a stamp without looking at the disk, for a file that is known without it.
    pub fn unseen(path: &Path) -> Stamp {
        Stamp { identity: Identity::Path(path.to_owned()), written: None, changed: ChangeTime::default() }
    }

    pub fn of(path: &Path) -> Stamp {
        // An untitled document has its URI for a path.
        let metadata = if path.is_absolute() { path.metadata().ok() } else { None };
        let Some(metadata) = metadata else {
            return Stamp { identity: identity_by_path(path), written: None, changed: ChangeTime::default() };
        };

        let identity = match identity_by_number(path, &metadata) {
            None | Some(Identity::Number { number: 0, .. }) => identity_by_path(path),
            Some(identity) => identity,
        };
        let written = metadata.modified().ok().map(|time| Written { time, size: metadata.len() });
        Stamp { identity, written, changed: change_time(&metadata) }
    }
}

/// Tells whether two paths lead to one file. Some network drives give many files one number, so their times and
/// sizes must agree too.
pub fn is_same(a: &Path, b: &Path) -> bool {
    a == b || Stamp::of(a) == Stamp::of(b)
}

/// Tells whether `path` is `folder` or lies in it, as it is written or where its links lead.
pub fn lies_in(path: &Path, folder: &Path) -> bool {
    if path.starts_with(folder) {
        return true;
    }
    if !path.is_absolute() {
        return false;
    }

    let folder = Stamp::of(folder).identity;
    has_ancestor(path, &folder) || has_ancestor(&real_path(path), &folder)
}

fn has_ancestor(path: &Path, ancestor: &Identity) -> bool {
    path.ancestors().any(|it| Stamp::of(it).identity == *ancestor)
}

/// Returns the path without links. The part of it that does not exist stays as it is.
pub fn real_path(path: &Path) -> PathBuf {
    for ancestor in path.ancestors().filter(|it| it.is_absolute()) {
        if let Ok(resolved) = dunce::canonicalize(ancestor)
            && let Ok(rest) = path.strip_prefix(ancestor)
        {
            return resolved.components().chain(rest.components()).collect();
        }
    }
    path.to_owned()
}

fn identity_by_path(path: &Path) -> Identity {
    let real = real_path(path);
    Identity::Path(if cfg!(windows) { real.to_string_lossy().to_lowercase().into() } else { real })
}

#[cfg(unix)]
fn identity_by_number(_: &Path, metadata: &Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    Some(Identity::Number { volume: metadata.dev(), number: metadata.ino().into() })
}

#[cfg(not(unix))]
fn identity_by_number(path: &Path, _: &Metadata) -> Option<Identity> {
    use file_id::FileId;
    Some(match file_id::get_file_id(path).ok()? {
        FileId::Inode { device_id, inode_number } => {
            Identity::Number { volume: device_id, number: inode_number.into() }
        }
        FileId::LowRes { volume_serial_number, file_index } => {
            Identity::Number { volume: volume_serial_number.into(), number: file_index.into() }
        }
        FileId::HighRes { volume_serial_number, file_id } => {
            Identity::Number { volume: volume_serial_number, number: file_id }
        }
    })
}

#[cfg(unix)]
fn change_time(metadata: &Metadata) -> ChangeTime {
    use std::os::unix::fs::MetadataExt;
    ChangeTime { seconds: metadata.ctime(), nanoseconds: metadata.ctime_nsec() }
}

#[cfg(not(unix))]
fn change_time(_: &Metadata) -> ChangeTime {
    ChangeTime::default()
}
