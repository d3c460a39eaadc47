//! The files of one scan, each once, by however many paths it is reached.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::workspace::identity::{self, Identity, Stamp};
use crate::workspace::{Origin, Settings};

pub struct Listed {
    pub origin: Origin,
    pub settings: Arc<Settings>,
    pub stamp: Stamp,
    pub aliases: Vec<PathBuf>,
    /// The path by which the editor has it open.
    pub opened_as: Option<PathBuf>,
}

#[derive(Default)]
pub struct Listing {
    /// By the first path to each.
    pub files: BTreeMap<PathBuf, Listed>,
    firsts: FxHashMap<Identity, Vec<PathBuf>>,
}

impl Listing {
    /// The first path to a file that is listed.
    pub fn first_path(&self, path: &Path, stamp: &Stamp) -> Option<PathBuf> {
        let mut alike = self.firsts.get(&stamp.identity).into_iter().flatten();
        let known = self.files.get_key_value(path).map(|(first, _)| first);
        known.or_else(|| alike.find(|first| identity::is_same(first, path))).cloned()
    }

    /// The first reason to list a file stands, and so does its first path.
    pub fn add(
        &mut self,
        path: &Path,
        stamp: &Stamp,
        origin: Origin,
        settings: &Arc<Settings>,
    ) -> &mut Listed {
        let Some(first) = self.first_path(path, stamp) else {
            self.firsts.entry(stamp.identity.clone()).or_default().push(path.to_owned());
            return self.add_apart(path, stamp, origin, settings);
        };
        let listed = self.add_apart(&first, stamp, origin, settings);
        if first != path && listed.aliases.iter().all(|it| it != path) {
            listed.aliases.push(path.to_owned());
        }
        listed
    }

    /// As a file of its own, even if another path to it is listed.
    pub fn add_apart(
        &mut self,
        path: &Path,
        stamp: &Stamp,
        origin: Origin,
        settings: &Arc<Settings>,
    ) -> &mut Listed {
        let (settings, stamp) = (Arc::clone(settings), stamp.clone());
        self.files.entry(path.to_owned()).or_insert(Listed {
            origin,
            settings,
            stamp,
            aliases: Vec::new(),
            opened_as: None,
        })
    }
}
