//! A schema manifest, as Metanorma's documents have. Its JSON schema is `manifest/v1` in expresslang/schemas.
//!
//! ```yaml
//! path: ../library      # the root; without it, the manifest's folder
//! schemas:
//!   parts:
//!     path: old/p.exp   # ../library/old/p.exp
//!   tools:              # ../library/tools.exp
//! ```

use std::path::{Path, PathBuf};

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::{decode, settings};

/// Returns each schema's name in lower case, and its file.
pub fn read(path: &Path) -> Result<Vec<(String, PathBuf)>, String> {
    let text = decode::read(path)?;
    let manifest = Manifest::parse(text.trim_start_matches('\u{feff}'))
        .map_err(|cause| format!("is no manifest: {cause}"))?;

    let folder = path.parent().unwrap_or(path);
    let root = match &manifest.root {
        // With the slash, a lone `~` is the home folder too.
        Some(root) => settings::resolve_path(&format!("{root}/"), &[folder]),
        None => folder.to_owned(),
    };

    let mut files = Vec::new();
    for schema in manifest.schemas {
        let written = schema.path.unwrap_or_else(|| format!("{}.exp", schema.name));
        files.push((schema.name.to_ascii_lowercase(), settings::resolve_path(&written, &[&root])));
    }
    Ok(files)
}

#[derive(Default)]
struct Manifest {
    root: Option<String>,
    has_schemas: bool,
    schemas: Vec<ListedSchema>,
}

struct ListedSchema {
    name: String,
    path: Option<String>,
}

/// A YAML value, as far as a manifest cares.
enum Value {
    Null,
    Text(String),
    Mapping,
    ListOrAlias,
}

/// A mapping or a list that has begun and has not ended.
enum Open {
    AwaitsKey,
    AwaitsValueOf(String),
    List,
}

impl Manifest {
    fn parse(text: &str) -> Result<Manifest, String> {
        let mut manifest = Manifest::default();
        let mut open = Vec::new();

        for event in Parser::new_from_str(text) {
            let (event, _) = event.map_err(|error| error.to_string())?;
            match event {
                Event::MappingStart(..) => {
                    manifest.take(&open, Value::Mapping)?;
                    open.push(Open::AwaitsKey);
                }
                Event::SequenceStart(..) => {
                    manifest.take(&open, Value::ListOrAlias)?;
                    open.push(Open::List);
                }
                Event::MappingEnd | Event::SequenceEnd => {
                    open.pop();
                    end_value(&mut open);
                }
                Event::Scalar(text, style, ..) => {
                    if let Some(last @ Open::AwaitsKey) = open.last_mut() {
                        *last = Open::AwaitsValueOf(text.into_owned());
                    } else {
                        manifest.take(&open, scalar(&text, style))?;
                        end_value(&mut open);
                    }
                }
                Event::Alias(..) => {
                    manifest.take(&open, Value::ListOrAlias)?;
                    end_value(&mut open);
                }
                _ => {}
            }
        }

        if !manifest.has_schemas {
            return Err("it has no mapping `schemas`".to_owned());
        }
        Ok(manifest)
    }

    /// Takes the value that stands inside `open`. Unknown keys are ignored, since documents add their own.
    fn take(&mut self, open: &[Open], value: Value) -> Result<(), String> {
        let mut keys = Vec::new();
        for level in open {
            let Open::AwaitsValueOf(key) = level else { return Ok(()) };
            keys.push(key.as_str());
        }

        match (&keys[..], value) {
            (["path"] | ["schemas", _, "path"], Value::Null) => {}
            (["path"], Value::Text(root)) => self.root = Some(root),
            (["schemas"], Value::Mapping) => self.has_schemas = true,
            (["schemas", name], Value::Null | Value::Mapping) => {
                self.schemas.push(ListedSchema { name: (*name).to_owned(), path: None });
            }
            (["schemas", _, "path"], Value::Text(path)) => {
                if let Some(schema) = self.schemas.last_mut() {
                    schema.path = Some(path);
                }
            }
            (["path"], _) => return Err("its `path` must be a text".to_owned()),
            (["schemas", name], _) => return Err(format!("`{name}` must be empty, or have a key `path`")),
            (["schemas", name, "path"], _) => return Err(format!("the `path` of `{name}` must be a text")),
            _ => {}
        }
        Ok(())
    }
}

fn scalar(text: &str, style: ScalarStyle) -> Value {
    let is_null_word = style == ScalarStyle::Plain && matches!(text, "~" | "null" | "Null" | "NULL");
    if text.is_empty() || is_null_word { Value::Null } else { Value::Text(text.to_owned()) }
}

/// After a value, the mapping around it awaits its next key.
fn end_value(open: &mut [Open]) {
    if let Some(last @ Open::AwaitsValueOf(_)) = open.last_mut() {
        *last = Open::AwaitsKey;
    }
}
