//! The command that accepts all present findings: see `docs/usage.md`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use lsp_types::Url;
use serde::Deserialize;
use serde_json::{Value, json};

use super::uri;
use super::view::View;
use crate::check::Analysis;
use crate::workspace::{FileId, SETTINGS_FILE, Settings, Workspace, bundled, decode, write};

pub const COMMAND: &str = "express.writeBaseline";

const DEFAULT_NAME: &str = "express-baseline.json";

#[derive(Deserialize)]
pub struct Params {
    /// A folder.
    uri: Url,
}

/// It reads the folder anew, as `check` would: the server leaves generated files unread.
pub fn write(view: &View, Params { uri }: Params) -> Result<Value, String> {
    let folder =
        Some(uri::to_path(&uri)).filter(|it| it.is_dir()).ok_or_else(|| format!("{uri} is no folder"))?;
    let mut workspace =
        Workspace::new(vec![folder.clone()], Settings::clone(&view.given), bundled::cache_root());
    for (_, entry) in view.analysis.model.snapshot.iter().filter(|(_, it)| it.is_under(&folder)) {
        if let Some(opened) = &entry.opened {
            workspace.edit(&opened.path, entry.file.kind, entry.file.text.to_string(), opened.version);
        }
    }
    let analysis = Analysis::once(workspace.snapshot(&|_, _| ()));
    let snapshot = &analysis.model.snapshot;
    let doubt = snapshot.doubt_about_settings().map(|it| format!("{}: {}", it.path.display(), it.message));
    if let Some(doubt) = doubt.or(view.settings_error.as_deref().map(str::to_owned)) {
        return Err(format!("nothing is written until the settings are mended; {doubt}"));
    }
    let files = analysis.all_diagnostics(&|_, _| ());
    let settings_of =
        |file: FileId| snapshot[file].settings.source.clone().unwrap_or_else(|| folder.join(SETTINGS_FILE));
    let baselines = analysis.baselines(&files, |file| Some(settings_of(file).with_file_name(DEFAULT_NAME)));
    let counts = baselines.iter().map(|it| it.write()).collect::<Result<Vec<usize>, _>>()?;
    let unnamed = files.iter().map(|it| it.0).filter(|&it| snapshot[it].settings.baseline.is_none());
    for path in unnamed.map(settings_of).collect::<BTreeSet<PathBuf>>() {
        name_in(&path).map_err(|cause| format!("{}: {cause}", path.display()))?;
    }
    let names: Vec<String> = baselines.iter().map(|it| it.path.display().to_string()).collect();
    match counts.iter().sum::<usize>() {
        _ if names.is_empty() => Err(format!("{} holds no schema", folder.display())),
        count => Ok(
            json!({ "count": count, "message": format!("Findings accepted in {}: {count}", names.join(", ")) }),
        ),
    }
}

/// The key goes first, since all after a `[table]` belongs to that.
fn name_in(settings: &Path) -> Result<(), String> {
    let line = format!("baseline = \"{DEFAULT_NAME}\"");
    if !settings.exists() {
        return write::create(settings, &format!("{line}\n"));
    }
    let old = decode::read(settings)?;
    let new = format!("{line}{}{old}", if old.contains("\r\n") { "\r\n" } else { "\n" });
    match Settings::from_toml(settings, &new).1.first() {
        Some(_) => Err(format!("cannot take `{line}`; put that there by hand")),
        None => write::rewrite(settings, &old, &new),
    }
}
