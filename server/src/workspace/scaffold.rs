//! The three files of a new module, made like those of its neighbours.

use std::fs;
use std::path::{Path, PathBuf};

use super::write;

const FILES: [&str; 4] = ["arm.exp", "mim.exp", "mapping.yaml", "module.xml"];
/// STEPmod's, from a module's folder.
const DTD: &str = "../../../dtd/module.dtd";

/// Writes the ARM, the MIM and the table, or else nothing. `near` is a folder of modules, the folder that holds
/// `modules`, or a module's own.
pub fn create(near: &Path, name: &str, part: Option<u32>) -> Result<[PathBuf; 3], String> {
    let name = module_name(name)?;
    let parent =
        match near.parent().filter(|_| near.join(FILES[0]).is_file() && !near.join("modules").is_dir()) {
            Some(parent) => parent.to_owned(),
            None => Some(near.join("modules")).filter(|it| it.is_dir()).unwrap_or(near.to_owned()),
        };
    let folder = parent.join(&name);
    if let Some(existing) = FILES.iter().map(|it| folder.join(it)).find(|it| it.symlink_metadata().is_ok()) {
        return Err(format!("{} exists already; nothing is written", existing.display()));
    }
    let mut neighbours: Vec<PathBuf> =
        fs::read_dir(&parent).into_iter().flatten().flatten().map(|it| it.path()).collect();
    neighbours.sort();
    let having = |file: &str| neighbours.iter().filter(|it| it.join(file).is_file()).count();
    let example = neighbours.iter().find_map(|it| fs::read(it.join(FILES[0])).ok()).unwrap_or_default();
    let line_end = if memchr::memmem::find(&example, b"\r\n").is_some() { "\r\n" } else { "\n" };
    let table = match having(FILES[3]) > having(FILES[2]) {
        true => (FILES[3], xml_table(&name, part, parent.join(&DTD["../".len()..]).is_file())),
        false => (FILES[2], "ae: []\nsc: []\n".to_owned()),
    };
    let files = [(FILES[0], schema(&name, "arm", part)), (FILES[1], schema(&name, "mim", part)), table];
    let files = files.map(|(file, text)| (folder.join(file), text.replace('\n', line_end)));
    write_all(&folder, &files).map_err(|error| format!("{error}; nothing is written"))?;
    Ok(files.map(|(path, _)| path))
}

/// In lower case, with underscores.
fn module_name(given: &str) -> Result<String, String> {
    let lower = given.trim().to_ascii_lowercase().replace([' ', '-'], "_");
    let name = lower.strip_suffix("_arm").or(lower.strip_suffix("_mim")).unwrap_or(&lower);
    let is_device = matches!(
        name.as_bytes(),
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
    );
    if !name.starts_with(|c: char| c.is_ascii_alphabetic())
        || !name.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
    {
        Err(format!(
            "`{given}` is no name for a module; use a letter and then letters, digits and underscores"
        ))
    } else if is_device {
        Err(format!("Windows allows no folder named `{name}`; choose another name"))
    } else {
        Ok(name.to_owned())
    }
}

fn schema(module: &str, level: &str, part: Option<u32>) -> String {
    let name = format!("{}{}_{level}", module[..1].to_ascii_uppercase(), &module[1..]);
    let version = part.map(|part| {
        let (arc, number) =
            (format!("{module}_{level}").replace('_', "-"), if level == "arm" { 1 } else { 2 });
        format!(" '{{ iso standard 10303 part({part}) version(1) schema(1) {arc}({number}) }}'")
    });
    format!("SCHEMA {name}{};\n\nEND_SCHEMA; -- {name}\n", version.unwrap_or_default())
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
