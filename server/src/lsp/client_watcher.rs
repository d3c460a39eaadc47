//! Asks the client to watch files for the server.

use std::path::PathBuf;

use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::*;
use tokio::sync::mpsc;
use tower_lsp::Client;

use super::uri;

const WORKSPACE_ID: &str = "express-files";
const OUTSIDE_ID: &str = "express-libraries";

const FILE_GLOBS: [&str; 5] = [
    "**/*.[eE][xX][pP]",
    "**/module.xml",
    "**/express.toml",
    "**/.gitignore",
    // Baselines, manifests and registries can have any name.
    "**/*.{json,yaml,yml,csv,tsv,txt}",
];

/// Has the client watch the workspace. A plain pattern covers its folders, whichever they are at the time.
pub async fn watch_workspace(client: Client) {
    let _ = client.register_capability(vec![registration(WORKSPACE_ID, watchers(None))]).await;
}

/// Keeps the client watching the latest of these lists of folders, and no earlier one.
pub async fn watch_outside_workspace(client: Client, mut lists: mpsc::UnboundedReceiver<Vec<PathBuf>>) {
    let mut is_registered = false;
    while let Some(folders) = lists.recv().await {
        if is_registered {
            let method = DidChangeWatchedFiles::METHOD.to_owned();
            let _ = client
                .unregister_capability(vec![Unregistration { id: OUTSIDE_ID.to_owned(), method }])
                .await;
            is_registered = false;
        }
        if folders.is_empty() {
            continue;
        }

        let bases = folders.iter().filter_map(|it| uri::from_path(it));
        let all = bases.flat_map(|base| watchers(Some(&base))).collect();
        is_registered = client.register_capability(vec![registration(OUTSIDE_ID, all)]).await.is_ok();
    }
}

/// Returns the watchers for the folder `base`, or else for the workspace.
fn watchers(base: Option<&Url>) -> Vec<FileSystemWatcher> {
    let mut watchers = Vec::new();
    for glob in FILE_GLOBS {
        watchers.push(FileSystemWatcher { glob_pattern: pattern(base, glob), kind: None });
    }

    // A folder that is moved or removed is reported alone, without its files.
    let kind = Some(WatchKind::Create | WatchKind::Delete);
    watchers.push(FileSystemWatcher { glob_pattern: pattern(base, "**/*"), kind });
    watchers
}

fn pattern(base: Option<&Url>, glob: &str) -> GlobPattern {
    let pattern = glob.to_owned();
    match base {
        Some(base) => {
            GlobPattern::Relative(RelativePattern { base_uri: OneOf::Right(base.clone()), pattern })
        }
        None => GlobPattern::String(pattern),
    }
}

fn registration(id: &str, watchers: Vec<FileSystemWatcher>) -> Registration {
    let options = DidChangeWatchedFilesRegistrationOptions { watchers };
    Registration {
        id: id.to_owned(),
        method: DidChangeWatchedFiles::METHOD.to_owned(),
        register_options: serde_json::to_value(options).ok(),
    }
}
