//! The schemas embedded in the binary, and their copies on the disk for editors to open.

use std::fs;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use etcetera::BaseStrategy;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::output::Output;
use super::{File, FileKind, write};

/// Each file of `schemas/`, by its path there.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/bundled.rs"));

/// The folder of the bundled schemas where no editor has to open them. It is not on the disk.
pub const VIRTUAL_ROOT: &str = "<bundled>";

/// Parses the bundled files, and gives them paths under `root`.
pub(super) fn files(root: &Path) -> Vec<Arc<File>> {
    FILES.par_iter().filter_map(|(name, text)| parse(root, name, text)).collect()
}

fn parse(root: &Path, name: &str, text: &str) -> Option<Arc<File>> {
    let mut path = root.to_owned();
    path.extend(name.split('/'));

    let kind = FileKind::of(&path)?;
    Some(Arc::new(File::new(path, kind, text.to_owned(), None)))
}

/// Returns a folder for this build's schemas: in the user's cache, or else among the temporary files.
pub fn cache_root() -> PathBuf {
    let subfolder = Path::new("express-lsp").join(format!("schemas-{:016x}", FxBuildHasher.hash_one(FILES)));

    if let Ok(folders) = etcetera::choose_base_strategy() {
        let root = folders.cache_dir().join(&subfolder);
        if fs::create_dir_all(&root).is_ok() {
            return root;
        }
    }
    std::env::temp_dir().join(subfolder)
}

/// Makes sure that a bundled file is on the disk as it is in the binary.
pub fn write_out(file: &File) -> Result<(), String> {
    if fs::read(&file.path).is_ok_and(|bytes| bytes == file.text.as_bytes()) {
        return Ok(());
    }
    fs::create_dir_all(file.path.parent().unwrap_or(&file.path)).map_err(|error| error.to_string())?;
    write::replace(&file.path, Output::Cached, &file.text)?;
    Ok(())
}
