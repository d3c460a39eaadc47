//! Paths as they are written, links and all, which is how users know them. `identity` tells which are one file.

use std::path::{Component, Path, PathBuf};

/// Returns `path` taken from `base`, without `.` and `..`.
pub fn absolute(base: &Path, path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in dunce::simplified(&base.join(path)).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => {
                // Up from a link is not where its name suggests.
                if normal.is_symlink() {
                    normal = dunce::canonicalize(&normal).unwrap_or(normal);
                }
                normal.pop();
            }
            other => normal.push(other),
        }
    }
    normal
}

/// Returns how many components two paths begin with in common.
pub fn shared_depth(a: &Path, b: &Path) -> usize {
    a.components().zip(b.components()).take_while(|(a, b)| a == b).count()
}

/// Returns the way from the folder `base` to `path`. It returns `path` itself if that way would lead up to the root,
/// or up through a link.
pub fn relative(base: &Path, path: &Path) -> PathBuf {
    let shared = shared_depth(base, path);
    let levels_up = base.components().count() - shared;
    let leads_up_to_root = shared == 0 || (shared == 1 && levels_up > 0);

    if leads_up_to_root || base.ancestors().take(levels_up).any(Path::is_symlink) {
        return path.to_owned();
    }
    between(base, path)
}

/// Returns the way from the folder `base` to `path`, however far up it leads.
pub fn between(base: &Path, path: &Path) -> PathBuf {
    let shared = shared_depth(base, path);
    let ups = std::iter::repeat_n(Component::ParentDir, base.components().count() - shared);
    ups.chain(path.components().skip(shared)).collect()
}
