//! URIs to the workspace's paths, and back.

use std::path::{Path, PathBuf};

use lsp_types::Url;

use crate::workspace::paths;

/// A document that is no file, such as an untitled one, has its URI for a path. That is never absolute.
pub fn to_path(uri: &Url) -> PathBuf {
    match uri.to_file_path() {
        Ok(path) if uri.scheme() == "file" => paths::absolute(Path::new(""), &path),
        _ => PathBuf::from(uri.as_str()),
    }
}

pub fn from_path(path: &Path) -> Option<Url> {
    Url::from_file_path(path).ok()
}
