//! Finds and reads the exchange files that the command line names.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::check::Code;
use crate::cli::report::Source;
use crate::cli::{Failure, load};
use crate::exchange::ExchangeFile;
use crate::model::SchemaId;
use crate::syntax::{LineIndex, Span};
use crate::validate::{self, DataFinding};
use crate::workspace::decode::{self, Decoded};

pub struct Input {
    /// It is absolute.
    pub path: PathBuf,
    pub file: ExchangeFile,
    lines: LineIndex,
    pub schema: Option<SchemaId>,
    pub findings: Vec<DataFinding>,
}

impl Input {
    fn read(path: PathBuf) -> Result<Input, Failure> {
        let bytes = decode::read_bytes(&path).map_err(|cause| Failure::of_file(&path, &cause))?;
        let decoded = Decoded::new(bytes);

        let mut findings = Vec::new();
        if let Some(encoding) = decoded.unless_plain_utf8() {
            let message =
                format!("an exchange file is in UTF-8 without a byte order mark, but this one is {encoding}");
            findings.push(DataFinding::new(Code::DataIrregular, Span::default(), message, None));
        }

        let lines = LineIndex::new(&decoded.text);
        Ok(Input { path, file: ExchangeFile::parse(decoded.text), lines, schema: None, findings })
    }

    pub fn source(&self) -> Source<'_> {
        Source { path: &self.path, text: &self.file.text, lines: &self.lines }
    }
}

/// Returns the files in the order of their paths, each once.
pub fn read_all(named: &[PathBuf]) -> Result<Vec<Input>, Failure> {
    let mut paths = Vec::new();
    for (path, name) in load::existing_paths(&std::env::current_dir()?, named)?.into_iter().zip(named) {
        if path.is_dir() {
            paths.extend(files_in(&path, name)?);
        } else {
            paths.push(path);
        }
    }

    paths.sort();
    paths.dedup();
    paths.into_par_iter().map(Input::read).collect()
}

fn files_in(folder: &Path, name: &Path) -> Result<Vec<PathBuf>, Failure> {
    let mut paths = Vec::new();
    for entry in ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true).build() {
        let path = entry.map_err(|error| Failure::of_file(name, &error.to_string()))?.into_path();
        if validate::is_exchange_file(&path) && path.is_file() {
            paths.push(path);
        }
    }

    if paths.is_empty() {
        return Err(Failure::of_file(name, "holds no exchange file (*.stp, *.step, *.p21 or *.ifc)"));
    }
    Ok(paths)
}
