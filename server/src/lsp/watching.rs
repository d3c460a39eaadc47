//! Which files the client is asked to watch.

use std::path::PathBuf;

use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::*;
use tokio::sync::mpsc;
use tower_lsp::Client;

use super::uri;

const OUTSIDE: &str = "express-libraries";

/// A plain pattern covers the workspace's folders, whichever they are at the time.
pub fn workspace() -> Registration {
    registration("express-files", watchers(|glob| GlobPattern::String(glob.to_owned())))
}

/// Keeps the client watching the latest of these lists of folders, and no earlier one.
pub async fn outside(client: Client, mut lists: mpsc::UnboundedReceiver<Vec<PathBuf>>) {
    let mut registered = false;
    while let Some(folders) = lists.recv().await {
        if registered {
            let old =
                Unregistration { id: OUTSIDE.to_owned(), method: DidChangeWatchedFiles::METHOD.to_owned() };
            let _ = client.unregister_capability(vec![old]).await;
        }
        let within = |base: Url| {
            watchers(move |glob| {
                let base_uri = OneOf::Right(base.clone());
                GlobPattern::Relative(RelativePattern { base_uri, pattern: glob.to_owned() })
            })
        };
        let all = folders.iter().filter_map(|it| uri::from_path(it)).flat_map(within);
        registered =
            !folders.is_empty() && client.register_capability(vec![registration(OUTSIDE, all)]).await.is_ok();
    }
}

fn watchers(pattern: impl Fn(&str) -> GlobPattern) -> impl Iterator<Item = FileSystemWatcher> {
    let files = ["**/*.[eE][xX][pP]", "**/module.xml", "**/express.toml", "**/.gitignore"];
    // Baselines, manifests and registries have any name.
    let files = files.into_iter().chain(["**/*.{json,yaml,yml,csv,tsv,txt}"]);
    // A folder that is moved or removed is reported alone, without its files.
    let folders = ("**/*", Some(WatchKind::Create | WatchKind::Delete));
    let globs = files.map(|glob| (glob, None)).chain([folders]);
    globs.map(move |(glob, kind)| FileSystemWatcher { glob_pattern: pattern(glob), kind })
}

fn registration(id: &str, watchers: impl Iterator<Item = FileSystemWatcher>) -> Registration {
    let options = DidChangeWatchedFilesRegistrationOptions { watchers: watchers.collect() };
    Registration {
        id: id.to_owned(),
        method: DidChangeWatchedFiles::METHOD.to_owned(),
        register_options: serde_json::to_value(options).ok(),
    }
}
