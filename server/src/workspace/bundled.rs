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

/// Stands for the folder where no file has to be opened.
pub const VIRTUAL_ROOT: &str = "<bundled>";

pub(super) fn files(root: &Path) -> Vec<Arc<File>> {
    let file = |&(name, text): &(&str, &str)| {
        let path = name.split('/').fold(root.to_owned(), |path, part| path.join(part));
        Some(Arc::new(File::new(path.clone(), FileKind::of(&path)?, text.to_owned(), None)))
    };
    FILES.par_iter().filter_map(file).collect()
}

/// A folder for this build's schemas: in the user's cache, or else among the temporary files.
pub fn cache_root() -> PathBuf {
    let own = Path::new("express-lsp").join(format!("schemas-{:016x}", FxBuildHasher.hash_one(FILES)));
    let cache = etcetera::choose_base_strategy().ok().map(|folders| folders.cache_dir().join(&own));
    cache.filter(|root| fs::create_dir_all(root).is_ok()).unwrap_or_else(|| std::env::temp_dir().join(own))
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
