//! A schema manifest, as Metanorma's documents have: under `schemas`, each name with its `path`.

use std::path::{Path, PathBuf};

use saphyr_parser::{Event, Parser};

use super::{decode, settings};

/// Each schema's name in lower case, and its file.
pub fn read(path: &Path) -> Result<Vec<(String, PathBuf)>, String> {
    let text = decode::read(path)?;
    // For each open mapping the key whose value is being read; a list never has one.
    let (mut keys, mut is_list) = (Vec::<Option<String>>::new(), Vec::new());
    let mut found = Vec::new();
    for event in Parser::new_from_str(text.trim_start_matches('\u{feff}')) {
        let (event, _) = event.map_err(|error| format!("is no manifest: {error}"))?;
        let awaits_key = keys.last() == Some(&None) && is_list.last() == Some(&false);
        match event {
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                is_list.push(matches!(event, Event::SequenceStart(..)));
                keys.push(None);
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => _ = (keys.pop(), is_list.pop()),
            Event::Scalar(key, ..) if awaits_key => {
                keys.pop();
                keys.push(Some(key.into_owned()));
                continue;
            }
            Event::Scalar(value, ..) => {
                if let [Some(top), Some(name), Some(key)] = &keys[..]
                    && (top.as_str(), key.as_str()) == ("schemas", "path")
                {
                    found.push((name.to_ascii_lowercase(), settings::path(&value, path.parent().as_slice())));
                }
            }
            _ => {}
        }
        if let Some(key) = keys.last_mut() {
            *key = None;
        }
    }
    if found.is_empty() {
        Err("is no manifest: it gives no `path` under `schemas`".to_owned())
    } else {
        Ok(found)
    }
}
