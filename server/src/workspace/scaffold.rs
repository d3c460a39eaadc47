//! The three files of a new module, made like those of its neighbours.

use std::fs;
use std::path::{Path, PathBuf};

use super::write;

const ARM: &str = "arm.exp";
const MIM: &str = "mim.exp";
const YAML_TABLE: &str = "mapping.yaml";
const XML_TABLE: &str = "module.xml";
/// The path from a module's folder to STEPmod's DTD.
const DTD: &str = "../../../dtd/module.dtd";

/// Writes the ARM, the MIM and the table, or else nothing. `near` is a folder of modules, the folder that holds
/// `modules`, or a module's own folder.
pub fn create(near: &Path, name: &str, part: Option<u32>) -> Result<[PathBuf; 3], String> {
    let name = module_name(name)?;
    let modules = folder_of_modules(near);
    let folder = modules.join(&name);
    for file in [ARM, MIM, YAML_TABLE, XML_TABLE] {
        let path = folder.join(file);
        if path.symlink_metadata().is_ok() {
            return Err(format!("{} exists already; nothing is written", path.display()));
        }
    }

    let neighbours = sorted_entries(&modules);
    let table = if count_with_file(&neighbours, XML_TABLE) > count_with_file(&neighbours, YAML_TABLE) {
        // The module's own folder does not exist yet, so the path starts one level higher.
        let has_dtd = modules.join(&DTD["../".len()..]).is_file();
        (XML_TABLE, xml_table(&name, part, has_dtd))
    } else {
        (YAML_TABLE, "ae: []\nsc: []\n".to_owned())
    };

    let line_end = line_end_of_first_arm(&neighbours);
    let files =
        [(ARM, empty_schema(&name, "arm", 1, part)), (MIM, empty_schema(&name, "mim", 2, part)), table];
    let files = files.map(|(file, text)| (folder.join(file), text.replace('\n', line_end)));
    write_all(&folder, &files).map_err(|error| format!("{error}; nothing is written"))?;
    Ok(files.map(|(path, _)| path))
}

/// Returns the folder in which the new module gets its own.
fn folder_of_modules(near: &Path) -> PathBuf {
    let modules = near.join("modules");
    if modules.is_dir() {
        return modules;
    }
    match near.parent() {
        Some(parent) if near.join(ARM).is_file() => parent.to_owned(),
        _ => near.to_owned(),
    }
}

fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };
    let mut paths: Vec<PathBuf> = entries.flatten().map(|it| it.path()).collect();
    paths.sort();
    paths
}

fn count_with_file(folders: &[PathBuf], file: &str) -> usize {
    folders.iter().filter(|it| it.join(file).is_file()).count()
}

fn line_end_of_first_arm(folders: &[PathBuf]) -> &'static str {
    let bytes = folders.iter().find_map(|it| fs::read(it.join(ARM)).ok()).unwrap_or_default();
    if memchr::memmem::find(&bytes, b"\r\n").is_some() { "\r\n" } else { "\n" }
}

/// Returns the name in lower case, with underscores, and without `_arm` or `_mim`.
fn module_name(given: &str) -> Result<String, String> {
    let lower = given.trim().to_ascii_lowercase().replace([' ', '-'], "_");
    let name = lower.strip_suffix("_arm").or(lower.strip_suffix("_mim")).unwrap_or(&lower);

    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_');
    if !is_identifier {
        return Err(format!(
            "`{given}` is no name for a module; use a letter and then letters, digits and underscores"
        ));
    }

    let is_device = matches!(
        name.as_bytes(),
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
    );
    if is_device {
        return Err(format!("Windows allows no folder named `{name}`; choose another name"));
    }
    Ok(name.to_owned())
}

/// Returns the text of an ARM or a MIM. `number` is the schema's number in its object identifier.
fn empty_schema(module: &str, level: &str, number: u32, part: Option<u32>) -> String {
    let name = format!("{}{}_{level}", module[..1].to_ascii_uppercase(), &module[1..]);
    let version = match part {
        Some(part) => {
            let arc = format!("{module}_{level}").replace('_', "-");
            format!(" '{{ iso standard 10303 part({part}) version(1) schema(1) {arc}({number}) }}'")
        }
        None => String::new(),
    };
    format!("SCHEMA {name}{version};\n\nEND_SCHEMA; -- {name}\n")
}

fn xml_table(module: &str, part: Option<u32>, has_dtd: bool) -> String {
    let doctype = if has_dtd { format!("<!DOCTYPE module SYSTEM \"{DTD}\">\n") } else { String::new() };
    let part = part.map(|it| format!(" part=\"{it}\"")).unwrap_or_default();
    let root = format!(
        "<module name=\"{module}\"{part} version=\"1\">\n  <mapping_table>\n  </mapping_table>\n</module>\n"
    );
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{doctype}{root}")
}

/// Writes all the files, or else none.
fn write_all(folder: &Path, files: &[(PathBuf, String)]) -> Result<(), String> {
    fs::create_dir_all(folder).map_err(|error| format!("{}: {error}", folder.display()))?;

    for (index, (path, text)) in files.iter().enumerate() {
        if let Err(cause) = write::create(path, text) {
            for (made, _) in &files[..index] {
                // What cannot be taken back is only a beginning, and the error names its folder.
                let _ = fs::remove_file(made);
            }
            return Err(format!("{}: {cause}", path.display()));
        }
    }
    Ok(())
}
