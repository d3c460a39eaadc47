//! Paths as they are written, links and all, which is how users know them. `identity` tells which are one file.

use std::path::{Component, Path, PathBuf};

/// `path` taken from `base`, without `.` and `..`.
pub fn absolute(base: &Path, path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in dunce::simplified(&base.join(path)).components() {
        match component {
            Component::CurDir => {}
            // Up from a link is not where its name suggests.
            Component::ParentDir if normal.is_symlink() => {
                normal = dunce::canonicalize(&normal).unwrap_or(normal);
                normal.pop();
            }
            Component::ParentDir => _ = normal.pop(),
            other => normal.push(other),
        }
    }
    normal
}

/// How many components two paths begin with in common.
pub fn shared_depth(a: &Path, b: &Path) -> usize {
    a.components().zip(b.components()).take_while(|(a, b)| a == b).count()
}

/// The way from the folder `base` to `path`; `path` itself if they share no more than the root.
pub fn relative(base: &Path, path: &Path) -> PathBuf {
    let shared = shared_depth(base, path);
    let ups = base.components().count() - shared;
    if shared == 0 || (ups > 0 && (shared < 2 || base.ancestors().take(ups).any(Path::is_symlink))) {
        return path.to_owned();
    }
    between(base, path)
}

/// The way from the folder `base` to `path`, however far up it leads.
pub fn between(base: &Path, path: &Path) -> PathBuf {
    let shared = shared_depth(base, path);
    let ups = std::iter::repeat_n(Component::ParentDir, base.components().count() - shared);
    ups.chain(path.components().skip(shared)).collect()
}
