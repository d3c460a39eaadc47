//! Converts URIs to the workspace's paths, and back.

use std::path::{Path, PathBuf};

use lsp_types::Url;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::workspace::paths;

/// Returns the path of a URI. For a document that is no file, such as an untitled one, the path is the
/// URI itself, and so is never absolute.
pub fn to_path(uri: &Url) -> PathBuf {
    let path = match uri.scheme() {
        "file" if cfg!(windows) => windows_path(uri).map(PathBuf::from),
        "file" => uri.to_file_path().ok(),
        _ => None,
    };
    match path {
        Some(path) => paths::absolute(Path::new(""), &path),
        None => uri.as_str().into(),
    }
}

pub fn from_path(path: &Path) -> Option<Url> {
    if cfg!(windows) { windows_uri(path.to_str()?) } else { Url::from_file_path(path).ok() }
}

/// VS Code sends `file:///c%3A/…` and Neovim `file:///C:/…`. The drive gets one letter case, so that both
/// name the file that listing its folder finds. This works on plain text, so it is tested on every system.
fn windows_path(uri: &Url) -> Option<String> {
    let path = percent_decode_str(uri.path()).decode_utf8().ok()?.replace('/', "\\");
    if let Some(host) = uri.host_str().filter(|host| !host.is_empty()) {
        return Some(format!(r"\\{host}{path}"));
    }

    match path.as_bytes() {
        [b'\\', drive, b':', ..] if drive.is_ascii_alphabetic() => {
            let rest = path[3..].trim_start_matches('\\');
            Some(format!("{}:\\{rest}", char::from(drive.to_ascii_uppercase())))
        }
        // A network path may have its host in the path.
        [b'\\', b'\\', ..] => Some(format!(r"\\{}", path.trim_start_matches('\\'))),
        _ => None,
    }
}

fn windows_uri(path: &str) -> Option<Url> {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'_').remove(b'-');

    // A URI cannot have the prefixes that Windows puts before long paths.
    let path = path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/");
    let slashes = if path.starts_with("//") { "" } else { "///" };
    Url::parse(&format!("file:{slashes}{}", utf8_percent_encode(&path, ESCAPED))).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_windows_file_is_one_path() {
        for uri in [
            "file:///c%3A/My%20Modules/%D1%8F/arm.exp",
            "file:///C:/My Modules/я/arm.exp",
            "file://localhost/c%3a/My%20Modules/я/arm.exp",
        ] {
            assert_eq!(windows_path(&uri.parse().unwrap()).unwrap(), r"C:\My Modules\я\arm.exp");
        }
        assert_eq!(windows_path(&"file:///d%3A".parse().unwrap()).unwrap(), r"D:\");
        assert_eq!(windows_path(&"file:///no/drive".parse().unwrap()), None);
    }

    #[test]
    fn windows_paths_come_back_from_their_uris() {
        for path in [r"C:\My Modules\#1 (100%)\я.exp", r"\\server\share\a b.exp"] {
            assert_eq!(windows_path(&windows_uri(path).unwrap()).unwrap(), path);
        }
        assert_eq!(windows_uri(r"\\?\C:\a b\arm.exp").unwrap().as_str(), "file:///C:/a%20b/arm.exp");
    }
}
