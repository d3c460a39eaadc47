//! Our own watch on the disk, for what the client does not watch.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::SystemTime;

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecursiveMode, Watcher as _};
use rustc_hash::FxHashMap;

use super::abilities::Abilities;
use crate::threads;
use crate::workspace::Places;
use crate::workspace::identity::{Identity, Stamp};

type Folders = BTreeMap<PathBuf, RecursiveMode>;

/// With what tells one folder of a name from the next.
type Watched = FxHashMap<PathBuf, (RecursiveMode, Identity, Option<SystemTime>)>;

pub enum Report {
    Changed(Vec<PathBuf>),
    /// Something may have changed unseen.
    Unsure,
    Failed(String),
}

pub struct Watcher(mpsc::Sender<Folders>);

impl Watcher {
    /// Watches are set on a thread of their own, since thousands take a while.
    pub fn start(report: impl Fn(Report) + Clone + Send + 'static) -> io::Result<Watcher> {
        let (sender, lists) = mpsc::channel::<Folders>();
        threads::spawn("watches", move || {
            let (mut watched, mut watcher) = (Watched::default(), None);
            while let Ok(list) = lists.recv() {
                let wanted = lists.try_iter().last().unwrap_or(list);
                if let Err(error) = update(&mut watcher, &mut watched, &wanted, &report) {
                    report(Report::Failed(error.to_string()));
                }
            }
        })?;
        Ok(Watcher(sender))
    }

    pub fn watch(&self, places: &Places, client: Abilities) {
        let trees =
            |is_watched: bool, trees: &'_ [PathBuf]| if is_watched { trees.to_vec() } else { Vec::new() };
        // A client may not follow links, so what they lead to is among `outside`.
        let theirs =
            [trees(client.watches_files, &places.roots), trees(client.watches_anywhere, &places.outside)]
                .concat();
        // Linux watches one folder at a time anyway, so `.git` and the like can be left out. On Windows, a
        // watched folder keeps those around it from being renamed.
        let whole = places
            .roots
            .iter()
            .chain(&places.outside)
            .filter(|it| !cfg!(target_os = "linux") && !theirs.contains(it));
        let mut folders: Folders = whole.map(|it| (it.clone(), RecursiveMode::Recursive)).collect();
        let covered: Vec<PathBuf> = theirs.iter().chain(folders.keys()).cloned().collect();
        let single = places.folders.iter().filter(|it| !covered.iter().any(|tree| it.starts_with(tree)));
        folders.extend(single.map(|it| (it.clone(), RecursiveMode::NonRecursive)));
        // The thread ends only when this is dropped.
        let _ = self.0.send(folders);
    }
}

fn update(
    watcher: &mut Option<notify::RecommendedWatcher>,
    watched: &mut Watched,
    wanted: &Folders,
    report: &(impl Fn(Report) + Clone + Send + 'static),
) -> notify::Result<()> {
    let watcher = match watcher {
        Some(watcher) => watcher,
        None if wanted.is_empty() => return Ok(()),
        None => watcher.insert(notify::recommended_watcher(handler(report.clone()))?),
    };
    // A folder that was removed and made again is another, and has lost its watch.
    let current =
        |path: &PathBuf| wanted.get(path).map(|&mode| (mode, Stamp::of(path).identity, created(path)));
    for (path, _) in watched.extract_if(|path, known| current(path).as_ref() != Some(known)) {
        let _ = watcher.unwatch(&path);
    }
    let (before, mut outcome) = (watched.len(), Ok(()));
    for (path, &mode) in wanted.iter().filter(|(path, _)| !watched.contains_key(*path)).collect::<Vec<_>>() {
        match watcher.watch(path, mode) {
            Ok(()) => watched.extend(current(path).map(|it| (path.clone(), it))),
            Err(_) if !path.exists() => {}
            Err(error) => outcome = Err(error),
        }
    }
    if watched.len() > before {
        report(Report::Unsure);
    }
    outcome
}

/// A file system may give a new folder the number of one that was just removed.
fn created(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|it| it.created()).ok()
}

fn handler(report: impl Fn(Report)) -> impl Fn(notify::Result<notify::Event>) {
    move |event| match event {
        Ok(event) if !event.need_rescan() => match event.kind {
            EventKind::Access(access) if access != AccessKind::Close(AccessMode::Write) => {}
            _ => report(Report::Changed(event.paths)),
        },
        _ => report(Report::Unsure),
    }
}
