//! `express-lsp fmt`.

use std::io::Read;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::load::{Needs, Sources};
use super::progress::Progress;
use super::{Failure, Outcome, counted, print, print_bytes, printable, warn};
use crate::syntax::{Span, format};
use crate::workspace::decode::{self, Decoded};
use crate::workspace::{File, FileKind, write};

/// Format schemas in place, changing only white space and the case of keywords
#[derive(clap::Args)]
pub struct Arguments {
    /// Files and folders [default: .]; `-` formats standard input to standard output
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Change nothing, but list the files that would change and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    if arguments.paths == [Path::new("-")] {
        return standard_input(arguments.check);
    }
    let progress = Progress::new();
    let loaded = Sources::of(arguments.paths.clone()).load(Needs::OwnSchemas, &progress);
    progress.clear();
    let loaded = loaded?;
    if !arguments.check {
        loaded.may_write()?;
    }
    let snapshot = &loaded.analysis.model.snapshot;
    let files =
        snapshot.iter().filter(|(_, entry)| entry.origin.is_own() && entry.file.kind == FileKind::Express);
    let files: Vec<&File> = files.map(|(_, entry)| &*entry.file).collect();
    let results: Vec<Result<bool, String>> =
        files.par_iter().map(|file| format_file(file, arguments.check)).collect();
    let (mut changed, mut failed) = (Vec::new(), 0);
    for (file, result) in files.iter().zip(results) {
        let path = loaded.shown(&file.path);
        if file.parsed.pieces.iter().any(|placed| !placed.piece.errors.is_empty()) {
            warn(&format!("{path}: what has a syntax error is left as it is"));
        }
        match result {
            Ok(changes) => changed.extend(changes.then_some(path)),
            Err(cause) => {
                failed += 1;
                warn(&format!("{path}: {cause}"));
            }
        }
    }
    print(|out| {
        changed
            .iter()
            .filter(|_| arguments.check)
            .try_for_each(|path| writeln!(out, "{}", printable(path)))?;
        let verb = if arguments.check { "Would format" } else { "Formatted" };
        writeln!(out, "{verb} {} of {}", changed.len(), counted(files.len(), "file"))
    })?;
    match failed {
        0 if arguments.check && !changed.is_empty() => Ok(Outcome::Faults),
        0 => Ok(Outcome::Clean),
        _ => Err(Failure(format!("{} could not be formatted", counted(failed, "file")))),
    }
}

/// `None` if nothing changes.
fn formatted(file: &File) -> Option<String> {
    let (mut text, mut at) = (String::new(), 0);
    for (span, new) in format(&file.text, &file.parsed, file.line_end(), Span { start: 0, end: u32::MAX }) {
        text.extend([&file.text[at..span.start as usize], &new]);
        at = span.end as usize;
    }
    (!text.is_empty() || at > 0).then(|| text + &file.text[at..])
}

/// Whether it changes.
fn format_file(file: &File, check: bool) -> Result<bool, String> {
    let Some(text) = formatted(file) else { return Ok(false) };
    if !check {
        write::rewrite(&file.path, &file.text, &text)?;
    }
    Ok(true)
}

fn standard_input(check: bool) -> Result<Outcome, Failure> {
    let failure = |cause: String| Failure(format!("standard input {cause}"));
    let bytes = decode::read_limited(std::io::stdin().by_ref()).map_err(failure)?;
    let original = Decoded::new(bytes.clone());
    let text = formatted(&File::new("-".into(), FileKind::Express, original.text.clone(), None));
    if check {
        return Ok(if text.is_some() { Outcome::Faults } else { Outcome::Clean });
    }
    let bytes = text.map_or(Ok(bytes.clone()), |text| original.encode(&bytes, &text)).map_err(failure)?;
    print_bytes(&bytes)?;
    Ok(Outcome::Clean)
}
