//! The published schemas that the benchmark runs on.

use std::path::{Path, PathBuf};

pub struct Corpus {
    /// The long form of AP242.
    pub ap242: PathBuf,
    /// The whole STEP Module and Resource Library. It has long forms, but no mapping tables.
    pub library: PathBuf,
    /// The modules and resources of AP210, with their mapping tables.
    pub stepmod: PathBuf,
}

impl Corpus {
    pub fn from_environment() -> Result<Corpus, String> {
        let Some(folder) = std::env::var_os("EXPRESS_CORPUS") else {
            return Err("set EXPRESS_CORPUS to the folder of long-forms/, smrl-v11/ and stepmod/".to_owned());
        };

        let folder = Path::new(&folder);
        Ok(Corpus {
            ap242: existing(&folder.join("long-forms/242_n8324_mim_lf.exp"))?,
            library: existing(&folder.join("smrl-v11"))?,
            stepmod: existing(&folder.join("stepmod"))?,
        })
    }
}

fn existing(path: &Path) -> Result<PathBuf, String> {
    path.canonicalize().map_err(|error| format!("{}: {error}", path.display()))
}

/// Returns the file under `root` that has this name.
pub fn file_named(root: &Path, name: &str) -> PathBuf {
    let found = files_under(root).into_iter().find(|it| it.ends_with(name));
    found.unwrap_or_else(|| panic!("{} has no {name}", root.display()))
}

/// Returns thirty ARMs and MIMs under `root`. They are chosen at random, and are the same in each run.
pub fn sample_of_modules(root: &Path) -> Vec<PathBuf> {
    let mut files = files_under(root);
    files.retain(|it| it.ends_with("arm.exp") || it.ends_with("mim.exp"));
    fastrand::Rng::with_seed(11).choose_multiple(files, 30)
}

fn files_under(root: &Path) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = ignore::Walk::new(root).flatten().map(|it| it.into_path()).collect();
    files.sort();
    files
}
