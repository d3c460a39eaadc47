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

const BACKSLASH: &str = r#"; write a Windows path as "vendor/smrl", or in single quotes as 'vendor\smrl'"#;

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
    /// By lower-case schema name.
    pub pins: BTreeMap<String, PathBuf>,
    pub severity: BTreeMap<String, Level>,
    /// Empty until a scan has read it.
    pub baseline: Option<Arc<Baseline>>,
    /// Likewise.
    pub registry: Option<Arc<Registry>>,
    /// A scan adds what they list to the pins.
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

    pub fn from_toml(path: &Path, text: &str) -> (Settings, Vec<SettingsError>) {
        // TOML itself knows no lone CR.
        let text = syntax::without_closing_marks(text).replace("\r\n", "\n").replace('\r', "\n");
        let (settings, errors) = match toml::from_str::<Value>(&text) {
            Ok(value) => Settings::from_json(&value, path.parent().as_slice(), &[]),
            Err(error) => {
                let at = error.span().map_or(0, |span| span.start);
                let line = text[..at].matches('\n').count() + 1;
                let has_backslash = text.lines().nth(line - 1).is_some_and(|it| it.contains('\\'));
                let cause = if has_backslash { BACKSLASH } else { decode::invisible_cause(&text, at) };
                let message = format!("line {line}: {}{cause}", error.message());
                (Settings::default(), vec![message])
            }
        };
        (Settings { source: Some(path.to_owned()), ..settings }, errors)
    }

    /// A relative path starts in the first of `bases` that has it. Keys in `foreign` are the editor's own.
    pub fn from_json(value: &Value, bases: &[&Path], foreign: &[&str]) -> (Settings, Vec<SettingsError>) {
        let (mut settings, mut errors) = (Settings::default(), Vec::new());
        for (key, value) in value.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null()) {
            let read = match key.as_str() {
                "library" => texts(key, value)
                    .map(|it| settings.library = it.iter().map(|it| path(it, bases)).collect()),
                "exclude" => texts(key, value).and_then(|patterns| settings.exclude(patterns, bases)),
                "schemas" => table(key, value).map(|pins| {
                    settings.pins =
                        pins.map(|(name, file)| (name.to_ascii_lowercase(), path(file, bases))).collect();
                }),
                "severity" => table(key, value).map(|levels| {
                    for (code, name) in levels {
                        match level(name) {
                            Ok(level) => _ = settings.severity.insert(code.to_owned(), level),
                            Err(error) => errors.push(format!("severity of `{code}`: {error}")),
                        }
                    }
                }),
                "manifest" => texts(key, value)
                    .map(|it| settings.manifests = it.iter().map(|it| path(it, bases)).collect()),
                "baseline" => text(key, value)
                    .map(|it| settings.baseline = it.map(|it| Arc::new(Baseline::empty(path(it, bases))))),
                "registry" => text(key, value).map(|it| {
                    settings.registry =
                        it.map(|it| Arc::new(Registry { path: path(it, bases), ..Registry::default() }))
                }),
                "profile" => text(key, value)
                    .and_then(|it| it.map(profile).transpose())
                    .map(|it| settings.profile = it),
                _ if foreign.contains(&key.as_str()) => Ok(()),
                _ => Err(format!("unknown setting `{key}`; the keys are {}", Settings::KEYS.join(", "))),
            };
            errors.extend(read.err().or_else(|| escape_in_path(key, value)));
        }
        (settings, errors)
    }

    /// These settings, and after them what `other` adds.
    pub fn or(mut self, other: &Settings) -> Settings {
        let added: Vec<PathBuf> =
            other.library.iter().filter(|it| !self.library.contains(it)).cloned().collect();
        self.library.extend(added);
        self.exclude.extend(other.exclude.iter().cloned());
        self.pins = other.pins.clone().into_iter().chain(self.pins).collect();
        self.severity = other.severity.clone().into_iter().chain(self.severity).collect();
        self.manifests.extend(other.manifests.iter().cloned());
        Settings {
            source: self.source.or(other.source.clone()),
            baseline: self.baseline.or(other.baseline.clone()),
            registry: self.registry.or(other.registry.clone()),
            profile: self.profile.or(other.profile),
            ..self
        }
    }

    pub fn excludes(&self, path: &Path) -> bool {
        let mut matchers = self.exclude.iter().map(|it| &it.matcher).filter(|it| path.starts_with(it.path()));
        matchers.any(|matcher| matcher.matched_path_or_any_parents(path, false).is_ignore())
    }

    fn exclude(&mut self, patterns: Vec<String>, bases: &[&Path]) -> Result<(), SettingsError> {
        for base in bases {
            let mut builder = GitignoreBuilder::new(base);
            builder.case_insensitive(cfg!(windows)).map_err(|error| format!("`exclude`: {error}"))?;
            for pattern in patterns.iter().map(|it| with_slashes(it)) {
                let line = pattern.strip_prefix('.').filter(|rest| rest.starts_with('/')).unwrap_or(&pattern);
                builder.add_line(None, line).map_err(|error| format!("`exclude`: {error}"))?;
            }
            let matcher = builder.build().map_err(|error| format!("`exclude`: {error}"))?;
            self.exclude.push(Exclusion { patterns: patterns.clone(), matcher });
        }
        Ok(())
    }
}

/// In `"vendor\new"`, TOML reads a line break.
fn escape_in_path(key: &str, value: &Value) -> Option<SettingsError> {
    match value {
        Value::String(text) if Settings::KEYS.contains(&key) && text.contains(char::is_control) => {
            Some(format!("`{key}` has a control character in {value}{BACKSLASH}"))
        }
        Value::Array(items) => items.iter().find_map(|it| escape_in_path(key, it)),
        Value::Object(table) => table.values().find_map(|it| escape_in_path(key, it)),
        _ => None,
    }
}

/// Settings are shared between systems, so `\` parts folders everywhere. Except on Windows, it also still
/// takes the meaning from a pattern's special character.
fn with_slashes(pattern: &str) -> String {
    let escapes =
        |at: usize| !cfg!(windows) && pattern[at + 1..].starts_with(['*', '?', '[', ']', '#', '!', ' ']);
    pattern.char_indices().map(|(at, it)| if it == '\\' && !escapes(at) { '/' } else { it }).collect()
}

/// An empty one is none.
fn text<'a>(key: &str, value: &'a Value) -> Result<Option<&'a str>, SettingsError> {
    let text = value.as_str().ok_or_else(|| format!("`{key}` must be a string, not {value}"))?;
    Ok(Some(text).filter(|it| !it.is_empty()))
}

fn profile(name: &str) -> Result<Profile, SettingsError> {
    match name.to_ascii_lowercase().as_str() {
        "none" => Ok(Profile::None),
        "sc4" => Ok(Profile::Sc4),
        _ => Err(format!("unknown profile `{name}`; the profiles are sc4 and none")),
    }
}

fn texts(key: &str, value: &Value) -> Result<Vec<String>, SettingsError> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let texts: Option<Vec<String>> = items.iter().map(|item| item.as_str().map(str::to_owned)).collect();
    let texts = texts.ok_or_else(|| format!("`{key}` must be a list of strings, not {value}"))?;
    Ok(texts.into_iter().filter(|text| !text.is_empty()).collect())
}

fn table<'a>(key: &str, value: &'a Value) -> Result<impl Iterator<Item = (&'a str, &'a str)>, SettingsError> {
    // Lua has one kind of table, and sends an empty one as a list.
    if value.as_array().is_none_or(|list| !list.is_empty())
        && !value.as_object().is_some_and(|table| table.values().all(Value::is_string))
    {
        return Err(format!("`{key}` must be a table of strings, not {value}"));
    }
    Ok(value
        .as_object()
        .into_iter()
        .flatten()
        .filter_map(|(key, value)| Some((key.as_str(), value.as_str()?))))
}

fn level(name: &str) -> Result<Level, SettingsError> {
    match name.to_ascii_lowercase().as_str() {
        "off" => Ok(Level::Off),
        "hint" => Ok(Level::Hint),
        "info" => Ok(Level::Info),
        "warning" => Ok(Level::Warning),
        "error" => Ok(Level::Error),
        _ => Err(format!("unknown level `{name}`; the levels are error, warning, info, hint and off")),
    }
}

pub(super) fn path(text: &str, bases: &[&Path]) -> PathBuf {
    let is_a_name = !cfg!(windows) && bases.iter().any(|base| base.join(text).exists());
    let text = &if is_a_name || text.starts_with(r"\\") { text.to_owned() } else { text.replace('\\', "/") };
    if let Some((rest, home)) = text.strip_prefix("~/").zip(std::env::home_dir()) {
        return paths::absolute(&home, Path::new(rest));
    }
    let places: Vec<PathBuf> = bases.iter().map(|base| paths::absolute(base, Path::new(text))).collect();
    places.iter().find(|place| place.exists()).or(places.first()).cloned().unwrap_or_else(|| text.into())
}
