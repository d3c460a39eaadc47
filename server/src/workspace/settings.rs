//! `express.toml`, and the same keys from an editor.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde_json::Value;

use super::baseline::Baseline;
use super::registry::Registry;
use super::{decode, paths};
use crate::syntax;

pub const SETTINGS_FILE: &str = "express.toml";

const BACKSLASH_ADVICE: &str =
    r#"; write a Windows path as "vendor/smrl", or in single quotes as 'vendor\smrl'"#;

/// What `[severity]` may set a code to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Off,
    Hint,
    Info,
    Warning,
    Error,
}

/// A set of house rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    None,
    Sc4,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// The `express.toml` that they were read from.
    pub source: Option<PathBuf>,
    pub library: Vec<PathBuf>,
    pub(super) exclude: Vec<Exclusion>,
    /// The file that each pinned schema is taken from, by its name in lower case.
    pub pins: BTreeMap<String, PathBuf>,
    pub severity: BTreeMap<String, Level>,
    /// It has only its path until a scan has read it.
    pub baseline: Option<Arc<Baseline>>,
    /// It has only its path until a scan has read it.
    pub registry: Option<Arc<Registry>>,
    /// The schema manifests. A scan adds what they list to the pins.
    pub manifests: Vec<PathBuf>,
    pub profile: Option<Profile>,
}

/// Patterns as in `.gitignore`, from one folder down.
#[derive(Clone, Debug)]
pub(super) struct Exclusion {
    patterns: Vec<String>,
    matcher: Gitignore,
}

impl PartialEq for Exclusion {
    fn eq(&self, other: &Exclusion) -> bool {
        self.patterns == other.patterns && self.matcher.path() == other.matcher.path()
    }
}

/// One mistake in the settings; the other keys still count.
pub type SettingsError = String;

impl Settings {
    pub const KEYS: [&str; 8] =
        ["library", "exclude", "schemas", "manifest", "severity", "baseline", "profile", "registry"];

    pub fn with_library(library: Vec<PathBuf>) -> Settings {
        Settings { library, ..Settings::default() }
    }

    /// Reads the text of the `express.toml` at `path`.
    pub fn from_toml(path: &Path, text: &str) -> (Settings, Vec<SettingsError>) {
        // TOML itself knows no lone CR.
        let text = syntax::without_closing_marks(text).replace("\r\n", "\n").replace('\r', "\n");
        let (settings, errors) = match toml::from_str::<Value>(&text) {
            Ok(value) => Settings::from_json(&value, path.parent().as_slice(), &[]),
            Err(error) => (Settings::default(), vec![describe_syntax_error(&text, &error)]),
        };
        (Settings { source: Some(path.to_owned()), ..settings }, errors)
    }

    /// Reads settings from JSON. A relative path starts in the first of `bases` that has it.
    /// The keys in `foreign` are the editor's own, and are passed over.
    pub fn from_json(value: &Value, bases: &[&Path], foreign: &[&str]) -> (Settings, Vec<SettingsError>) {
        let mut settings = Settings::default();
        let mut errors = Vec::new();

        for (key, value) in value.as_object().into_iter().flatten() {
            let is_foreign = foreign.contains(&key.as_str()) && !Settings::KEYS.contains(&key.as_str());
            if value.is_null() || is_foreign {
                continue;
            }
            match settings.set(key, value, bases, &mut errors) {
                Ok(()) => errors.extend(escape_in_path(key, value)),
                Err(error) => errors.push(error),
            }
        }
        (settings, errors)
    }

    /// Sets one key, or fails if its value is of no use. A mistake in only a part of the value goes to `errors`.
    fn set(
        &mut self,
        key: &str,
        value: &Value,
        bases: &[&Path],
        errors: &mut Vec<SettingsError>,
    ) -> Result<(), SettingsError> {
        let resolve = |text: &str| resolve_path(text, bases);
        match key {
            "library" => self.library = string_list(key, value)?.into_iter().map(resolve).collect(),
            "manifest" => self.manifests = string_list(key, value)?.into_iter().map(resolve).collect(),
            "exclude" => {
                let patterns = string_list(key, value)?;
                for base in bases {
                    let exclusion =
                        Exclusion::new(&patterns, base).map_err(|error| format!("`exclude`: {error}"))?;
                    self.exclude.push(exclusion);
                }
            }
            "schemas" => {
                for (name, file) in string_table(key, value)? {
                    self.pins.insert(name.to_ascii_lowercase(), resolve(file));
                }
            }
            "severity" => {
                for (code, name) in string_table(key, value)? {
                    match parse_level(name) {
                        Ok(level) => {
                            self.severity.insert(code.to_owned(), level);
                        }
                        Err(error) => errors.push(format!("severity of `{code}`: {error}")),
                    }
                }
            }
            "baseline" => {
                let path = optional_string(key, value)?.map(resolve);
                self.baseline = path.map(|path| Arc::new(Baseline::empty(path)));
            }
            "registry" => {
                let path = optional_string(key, value)?.map(resolve);
                self.registry = path.map(|path| Arc::new(Registry { path, ..Registry::default() }));
            }
            "profile" => self.profile = optional_string(key, value)?.map(parse_profile).transpose()?,
            _ => return Err(format!("unknown setting `{key}`; the keys are {}", Settings::KEYS.join(", "))),
        }
        Ok(())
    }

    /// Returns these settings with what `other` adds. Where both have a value, these win.
    pub fn or(mut self, other: &Settings) -> Settings {
        let added: Vec<PathBuf> =
            other.library.iter().filter(|it| !self.library.contains(it)).cloned().collect();
        self.library.extend(added);
        self.exclude.extend(other.exclude.iter().cloned());
        self.manifests.extend(other.manifests.iter().cloned());

        for (name, file) in &other.pins {
            self.pins.entry(name.clone()).or_insert_with(|| file.clone());
        }
        for (code, &level) in &other.severity {
            self.severity.entry(code.clone()).or_insert(level);
        }

        Settings {
            source: self.source.or(other.source.clone()),
            baseline: self.baseline.or(other.baseline.clone()),
            registry: self.registry.or(other.registry.clone()),
            profile: self.profile.or(other.profile),
            ..self
        }
    }

    pub fn excludes(&self, path: &Path) -> bool {
        self.exclude.iter().any(|exclusion| exclusion.matches(path))
    }
}

impl Exclusion {
    fn new(patterns: &[&str], base: &Path) -> Result<Exclusion, ignore::Error> {
        let mut builder = GitignoreBuilder::new(base);
        builder.case_insensitive(cfg!(windows))?;
        for pattern in patterns {
            // A `.gitignore` writes `./old` as `/old`.
            let pattern = with_slashes(pattern);
            let line = if pattern.starts_with("./") { &pattern[1..] } else { &pattern };
            builder.add_line(None, line)?;
        }

        let patterns = patterns.iter().map(|&it| it.to_owned()).collect();
        Ok(Exclusion { patterns, matcher: builder.build()? })
    }

    fn matches(&self, path: &Path) -> bool {
        path.starts_with(self.matcher.path())
            && self.matcher.matched_path_or_any_parents(path, false).is_ignore()
    }
}

fn describe_syntax_error(text: &str, error: &toml::de::Error) -> SettingsError {
    let offset = error.span().map_or(0, |span| span.start);
    let line = text[..offset].matches('\n').count() + 1;

    let has_backslash = text.lines().nth(line - 1).is_some_and(|it| it.contains('\\'));
    let advice =
        if has_backslash { BACKSLASH_ADVICE } else { decode::invisible_character_hint(text, offset) };
    format!("line {line}: {}{advice}", error.message())
}

/// Returns an error if a backslash in a path was taken for an escape. In `"vendor\new"`, TOML reads a line break.
fn escape_in_path(key: &str, value: &Value) -> Option<SettingsError> {
    match value {
        Value::String(text) if Settings::KEYS.contains(&key) && text.contains(char::is_control) => {
            Some(format!("`{key}` has a control character in {value}{BACKSLASH_ADVICE}"))
        }
        Value::Array(items) => items.iter().find_map(|it| escape_in_path(key, it)),
        Value::Object(table) => table.values().find_map(|it| escape_in_path(key, it)),
        _ => None,
    }
}

/// Replaces each `\` in a pattern with `/`, since settings are shared between systems. Except on Windows, a `\` before
/// a special character stays, as the escape that it is in a `.gitignore`.
fn with_slashes(pattern: &str) -> String {
    let mut result = String::new();
    for (offset, character) in pattern.char_indices() {
        if character == '\\' {
            let is_escape =
                !cfg!(windows) && pattern[offset + 1..].starts_with(['*', '?', '[', ']', '#', '!', ' ']);
            result.push(if is_escape { '\\' } else { '/' });
        } else {
            result.push(character);
        }
    }
    result
}

/// Reads a string. An empty one counts as none.
fn optional_string<'a>(key: &str, value: &'a Value) -> Result<Option<&'a str>, SettingsError> {
    match value.as_str() {
        Some("") => Ok(None),
        Some(text) => Ok(Some(text)),
        None => Err(format!("`{key}` must be a string, not {value}")),
    }
}

/// Reads a list of strings, or a single string. Empty ones are left out.
fn string_list<'a>(key: &str, value: &'a Value) -> Result<Vec<&'a str>, SettingsError> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);

    let mut texts = Vec::new();
    for item in items {
        match item.as_str() {
            Some("") => {}
            Some(text) => texts.push(text),
            None => return Err(format!("`{key}` must be a list of strings, not {value}")),
        }
    }
    Ok(texts)
}

/// Reads a table whose values are strings.
fn string_table<'a>(key: &str, value: &'a Value) -> Result<Vec<(&'a str, &'a str)>, SettingsError> {
    match value {
        Value::Object(table) if table.values().all(Value::is_string) => {
            Ok(table.iter().filter_map(|(name, text)| Some((name.as_str(), text.as_str()?))).collect())
        }
        // Lua has one kind of table, and sends an empty one as a list.
        Value::Array(list) if list.is_empty() => Ok(Vec::new()),
        _ => Err(format!("`{key}` must be a table of strings, not {value}")),
    }
}

fn parse_profile(name: &str) -> Result<Profile, SettingsError> {
    match name.to_ascii_lowercase().as_str() {
        "none" => Ok(Profile::None),
        "sc4" => Ok(Profile::Sc4),
        _ => Err(format!("unknown profile `{name}`; the profiles are sc4 and none")),
    }
}

fn parse_level(name: &str) -> Result<Level, SettingsError> {
    match name.to_ascii_lowercase().as_str() {
        "off" => Ok(Level::Off),
        "hint" => Ok(Level::Hint),
        "info" => Ok(Level::Info),
        "warning" => Ok(Level::Warning),
        "error" => Ok(Level::Error),
        _ => Err(format!("unknown level `{name}`; the levels are error, warning, info, hint and off")),
    }
}

/// Makes a path from the settings absolute. A relative one starts in the first of `bases` that has it, or else in
/// the first of all.
pub(super) fn resolve_path(text: &str, bases: &[&Path]) -> PathBuf {
    // A `\` parts folders on every system, unless a file really has one in its name.
    let exists_as_written = !cfg!(windows) && bases.iter().any(|base| base.join(text).exists());
    let is_network_path = text.starts_with(r"\\");
    let text = if exists_as_written || is_network_path { text.to_owned() } else { text.replace('\\', "/") };

    if let Some(rest) = text.strip_prefix("~/")
        && let Some(home) = std::env::home_dir()
    {
        return paths::absolute(&home, Path::new(rest));
    }

    let candidates: Vec<PathBuf> = bases.iter().map(|base| paths::absolute(base, Path::new(&text))).collect();
    match candidates.iter().find(|it| it.exists()).or(candidates.first()) {
        Some(path) => path.clone(),
        None => PathBuf::from(text),
    }
}
