//! A registry of short names: `ENTITY_NAME,SHORT`, a line each.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::decode;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Registry {
    pub path: PathBuf,
    /// By entity; both in upper case.
    pub names: BTreeMap<String, String>,
}

impl Registry {
    /// A line may also have a schema before or after the two, and tabs or spaces for commas.
    pub fn read(path: &Path) -> Result<Registry, String> {
        let mut names = BTreeMap::new();
        for (line, number) in
            decode::read(path)?.split(['\n']).flat_map(|it| it.trim_end_matches('\r').split('\r')).zip(1..)
        {
            let fields: Vec<&str> = line
                .split([',', ';', '\t', ' '])
                .map(|it| it.trim_matches(['"', '\u{feff}', '\x1a']))
                .filter(|it| !it.is_empty())
                .collect();
            let (entity, short) = match fields[..] {
                [] => continue,
                [first, ..] if first.starts_with('#') || first.starts_with("--") => continue,
                [_, entity, short] if is_short_name(short) && !short.contains(char::is_lowercase) => {
                    (entity, short)
                }
                [entity, short] | [entity, short, _] if is_short_name(short) => (entity, short),
                _ => return Err(format!("line {number} is not of the form ENTITY_NAME,SHORT")),
            };
            names.entry(entity.to_ascii_uppercase()).or_insert_with(|| short.to_ascii_uppercase());
        }
        Ok(Registry { path: path.to_owned(), names })
    }
}

pub fn is_short_name(text: &str) -> bool {
    text.len() <= 6
        && text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
}
