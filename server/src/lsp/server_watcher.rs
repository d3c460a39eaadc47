//! The server's own watch on the disk, for the folders that the client does not watch.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::SystemTime;

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};
use rustc_hash::FxHashMap;

use super::client_capabilities::ClientCapabilities;
use crate::threads;
use crate::workspace::Places;
use crate::workspace::identity::{Identity, Stamp};

type Folders = BTreeMap<PathBuf, RecursiveMode>;

pub enum WatchReport {
    Changed(Vec<PathBuf>),
    MayHaveMissedChanges,
    Failed(String),
}

pub struct ServerWatcher {
    folder_lists: mpsc::Sender<Folders>,
}

impl ServerWatcher {
    /// Starts the thread that sets the watches, since thousands of them take a while.
    pub fn start(report: impl Fn(WatchReport) + Clone + Send + 'static) -> io::Result<ServerWatcher> {
        let (folder_lists, queue) = mpsc::channel::<Folders>();
        threads::spawn("watches", move || {
            let mut watches = Watches { watcher: None, active: FxHashMap::default(), report };
            while let Ok(list) = queue.recv() {
                let newest = queue.try_iter().last().unwrap_or(list);
                if let Err(error) = watches.update(&newest) {
                    (watches.report)(WatchReport::Failed(error.to_string()));
                }
            }
        })?;
        Ok(ServerWatcher { folder_lists })
    }

    /// Watches these places from now on, as far as the client does not.
    pub fn watch(&self, places: &Places, client: ClientCapabilities) {
        // The thread ends only when this watcher is dropped.
        let _ = self.folder_lists.send(folders_to_watch(places, client));
    }
}

fn folders_to_watch(places: &Places, client: ClientCapabilities) -> Folders {
    let mut covered_trees: Vec<&PathBuf> = Vec::new();
    if client.watches_workspace {
        covered_trees.extend(&places.roots);
    }
    // A client may not follow links, so what they lead to is among `outside`.
    if client.watches_outside_workspace {
        covered_trees.extend(&places.outside);
    }

    // Linux watches one folder at a time anyway, so `.git` and the like can be left out there. On Windows, a
    // watched folder keeps those around it from being renamed, so each tree gets a single watch.
    let mut folders = Folders::new();
    if !cfg!(target_os = "linux") {
        for tree in places.roots.iter().chain(&places.outside) {
            if !covered_trees.contains(&tree) {
                folders.insert(tree.clone(), RecursiveMode::Recursive);
                covered_trees.push(tree);
            }
        }
    }

    for folder in &places.folders {
        if !covered_trees.iter().any(|tree| folder.starts_with(tree)) {
            folders.insert(folder.clone(), RecursiveMode::NonRecursive);
        }
    }
    folders
}

/// The state of the thread that sets the watches.
struct Watches<R> {
    /// It is made when the first folder needs it.
    watcher: Option<RecommendedWatcher>,
    active: FxHashMap<PathBuf, Watch>,
    report: R,
}

/// A watch on one folder. A folder that was removed and made again is another folder, and has lost its watch.
#[derive(PartialEq)]
struct Watch {
    mode: RecursiveMode,
    identity: Identity,
    /// This is needed too, since a file system may give a new folder the number of one that was just removed.
    created: Option<SystemTime>,
}

impl Watch {
    fn of(path: &Path, mode: RecursiveMode) -> Watch {
        let identity = Stamp::of(path).identity;
        let created = path.metadata().and_then(|it| it.created()).ok();
        Watch { mode, identity, created }
    }

    fn is_still_wanted(&self, path: &Path, wanted: &Folders) -> bool {
        wanted.get(path).is_some_and(|&mode| Watch::of(path, mode) == *self)
    }
}

impl<R: Fn(WatchReport) + Clone + Send + 'static> Watches<R> {
    /// Sets and removes watches until they are the `wanted` ones. It goes on after an error, and returns the last.
    fn update(&mut self, wanted: &Folders) -> notify::Result<()> {
        let watcher = match &mut self.watcher {
            Some(watcher) => watcher,
            None if wanted.is_empty() => return Ok(()),
            None => {
                let report = self.report.clone();
                self.watcher.insert(notify::recommended_watcher(move |event| report_event(event, &report))?)
            }
        };

        for (path, _) in self.active.extract_if(|path, watch| !watch.is_still_wanted(path, wanted)) {
            let _ = watcher.unwatch(&path);
        }

        let count_before = self.active.len();
        let mut outcome = Ok(());
        for (path, &mode) in wanted {
            if self.active.contains_key(path) {
                continue;
            }
            match watcher.watch(path, mode) {
                Ok(()) => {
                    self.active.insert(path.clone(), Watch::of(path, mode));
                }
                Err(_) if !path.exists() => {}
                Err(error) => outcome = Err(error),
            }
        }

        // A folder may have changed after it was read and before it was watched.
        if self.active.len() > count_before {
            (self.report)(WatchReport::MayHaveMissedChanges);
        }
        outcome
    }
}

fn report_event(event: notify::Result<notify::Event>, report: &impl Fn(WatchReport)) {
    let event = match event {
        Ok(event) if !event.need_rescan() => event,
        _ => return report(WatchReport::MayHaveMissedChanges),
    };

    let is_change = match event.kind {
        EventKind::Access(access) => access == AccessKind::Close(AccessMode::Write),
        _ => true,
    };
    if is_change {
        report(WatchReport::Changed(event.paths));
    }
}
