//! Compiles the grammar and embeds the bundled schemas.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const TABLES: &str = "server/src/syntax/tables.c";

fn main() -> io::Result<()> {
    compile_grammar();
    embed_schemas()
}

/// The parser is compiled here, not taken from the grammar's crate, so that a package of this crate
/// installs on its own. `cargo package` leaves other crates' folders out, but follows the link.
fn compile_grammar() {
    let checkout = Path::new("tree-sitter-express/src");
    let sources = if checkout.is_dir() { checkout } else { Path::new("server/grammar") };

    cc::Build::new()
        .std("c11")
        .include(sources)
        .flag_if_supported("/utf-8")
        .files([sources.join("parser.c"), sources.join("scanner.c"), TABLES.into()])
        .compile("express-grammar");

    println!("cargo::rerun-if-changed={}", sources.display());
    println!("cargo::rerun-if-changed={TABLES}");
}

/// Writes `bundled.rs`, a Rust slice with the path and the text of each bundled file.
fn embed_schemas() -> io::Result<()> {
    let mut files = Vec::new();
    collect_schema_files("modules", &mut files)?;
    collect_schema_files("outlines", &mut files)?;
    files.sort();

    let mut table = String::from("&[");
    for file in files {
        let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/schemas/\", {file:?})");
        writeln!(table, "({file:?}, include_str!({path})),").map_err(io::Error::other)?;
    }
    table.push(']');

    println!("cargo::rerun-if-changed=schemas");
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("bundled.rs"), table)
}

/// Adds the files under `schemas/FOLDER` to `files`, as paths from `schemas` with forward slashes.
fn collect_schema_files(folder: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(Path::new("schemas").join(folder))? {
        let entry = entry?;
        let path = format!("{folder}/{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            collect_schema_files(&path, files)?;
        } else if [".exp", ".yaml", ".xml"].iter().any(|end| path.ends_with(end)) {
            files.push(path);
        }
    }
    Ok(())
}
