//! The command that accepts all present findings: see `docs/usage.md`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use lsp_types::Url;
use serde::Deserialize;
use serde_json::json;

use super::Answer;
use crate::check::Analysis;
use crate::lsp::uri;
use crate::lsp::view::View;
use crate::workspace::{Entry, SETTINGS_FILE, Settings, Workspace, bundled, decode, write};

const DEFAULT_NAME: &str = "express-baseline.json";

#[derive(Deserialize)]
pub struct Params {
    /// The folder whose findings are accepted.
    uri: Url,
}

/// Writes the baselines of a folder. Where the settings name no baseline, it adds one to them.
pub fn write(view: &View, Params { uri }: Params) -> Answer {
    let folder = uri::to_path(&uri);
    if !folder.is_dir() {
        return Err(format!("{uri} is no folder"));
    }

    let analysis = analyze_folder(view, &folder);
    let snapshot = &analysis.model.snapshot;
    if let Some(problem) = view.settings_problem(snapshot) {
        return Err(format!("nothing is written until the settings are mended; {problem}"));
    }

    let files = analysis.all_diagnostics(&|_, _| ());
    let default_path = |file| Some(settings_file(&snapshot[file], &folder).with_file_name(DEFAULT_NAME));
    let baselines = analysis.baselines(&files, default_path);
    let mut count = 0;
    for baseline in &baselines {
        count += baseline.write()?;
    }

    let mut settings_without_baseline = BTreeSet::new();
    for (file, _) in &files {
        let entry = &snapshot[*file];
        if entry.settings.baseline.is_none() {
            settings_without_baseline.insert(settings_file(entry, &folder));
        }
    }
    for path in settings_without_baseline {
        add_baseline_setting(&path).map_err(|cause| format!("{}: {cause}", path.display()))?;
    }

    if baselines.is_empty() {
        return Err(format!("{} holds no schema", folder.display()));
    }
    let names: Vec<String> = baselines.iter().map(|it| it.path.display().to_string()).collect();
    let message = format!("Findings accepted in {}: {count}", names.join(", "));
    Ok(json!({ "count": count, "message": message }))
}

/// Reads the folder again as `check` would, but with the open documents as they are in the editor.
/// The view's analysis is not enough, since the server leaves generated files unread.
fn analyze_folder(view: &View, folder: &Path) -> Analysis {
    let settings = Settings::clone(&view.given_settings);
    let mut workspace = Workspace::new(vec![folder.to_owned()], settings, bundled::cache_root());

    for (_, entry) in view.analysis.model.snapshot.iter() {
        if let Some(opened) = &entry.opened
            && entry.is_under(folder)
        {
            workspace.edit(&opened.path, entry.file.kind, entry.file.text.to_string(), opened.version);
        }
    }
    Analysis::once(workspace.snapshot(&|_, _| ()))
}

/// Returns the settings file that applies to a file, or else the place for a new one in `folder`.
fn settings_file(entry: &Entry, folder: &Path) -> PathBuf {
    entry.settings.source.clone().unwrap_or_else(|| folder.join(SETTINGS_FILE))
}

/// Names the default baseline in a settings file, which is made if it does not exist.
fn add_baseline_setting(settings_file: &Path) -> Result<(), String> {
    let line = format!("baseline = \"{DEFAULT_NAME}\"");
    if !settings_file.exists() {
        return write::create(settings_file, &format!("{line}\n"));
    }

    // The key goes first, since everything after a `[table]` belongs to that table.
    let old = decode::read(settings_file)?;
    let line_end = if old.contains("\r\n") { "\r\n" } else { "\n" };
    let new = format!("{line}{line_end}{old}");

    let (_, errors) = Settings::from_toml(settings_file, &new);
    if !errors.is_empty() {
        return Err(format!("cannot take `{line}`; put that there by hand"));
    }
    write::rewrite(settings_file, &old, &new)
}
