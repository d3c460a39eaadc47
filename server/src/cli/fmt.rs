//! `express-lsp fmt`.

use std::io::Read;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::load::{Loaded, Needs, Sources};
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
        return format_standard_input(arguments);
    }

    let sources = Sources::of(arguments.paths.clone());
    let loaded = Progress::show_during(|progress| sources.load(Needs::OwnSchemas, progress))?;
    if !arguments.check {
        loaded.check_may_write()?;
    }

    let files = own_express_files(&loaded);
    let results: Vec<_> = files.par_iter().map(|file| format_file(file, arguments)).collect();

    let mut changed = Vec::new();
    let mut failed = 0;
    for (file, result) in files.iter().zip(results) {
        let path = loaded.display_path(&file.path);
        if file.parsed.pieces.iter().any(|placed| !placed.piece.errors.is_empty()) {
            warn(&format!("{path}: what has a syntax error is left as it is"));
        }
        match result {
            Ok(Formatted::Changed) => changed.push(path),
            Ok(Formatted::Unchanged) => {}
            Err(cause) => {
                failed += 1;
                warn(&format!("{path}: {cause}"));
            }
        }
    }

    print_summary(arguments, &changed, files.len())?;
    if failed > 0 {
        return Err(Failure(format!("{} could not be formatted", counted(failed, "file"))));
    }
    Ok(if arguments.check && !changed.is_empty() { Outcome::Faults } else { Outcome::Clean })
}

fn own_express_files(loaded: &Loaded) -> Vec<&File> {
    let mut files = Vec::new();
    for (_, entry) in loaded.analysis.model.snapshot.iter() {
        if entry.origin.is_own() && entry.file.kind == FileKind::Express {
            files.push(&*entry.file);
        }
    }
    files
}

fn print_summary(arguments: &Arguments, changed: &[String], file_count: usize) -> Result<(), Failure> {
    print(|out| {
        if arguments.check {
            for path in changed {
                writeln!(out, "{}", printable(path))?;
            }
        }
        let verb = if arguments.check { "Would format" } else { "Formatted" };
        writeln!(out, "{verb} {} of {}", changed.len(), counted(file_count, "file"))
    })
}

/// What formatting does to a file, or would do without `--check`.
enum Formatted {
    Changed,
    Unchanged,
}

fn format_file(file: &File, arguments: &Arguments) -> Result<Formatted, String> {
    let Some(text) = formatted_text(file) else { return Ok(Formatted::Unchanged) };
    if !arguments.check {
        write::rewrite(&file.path, &file.text, &text)?;
    }
    Ok(Formatted::Changed)
}

/// Returns the formatted text, or `None` if nothing changes.
fn formatted_text(file: &File) -> Option<String> {
    let whole_file = Span { start: 0, end: u32::MAX };

    let mut text = String::new();
    let mut copied_up_to = 0;
    for (span, replacement) in format(&file.text, &file.parsed, file.line_end(), whole_file) {
        text += &file.text[copied_up_to..span.start as usize];
        text += &replacement;
        copied_up_to = span.end as usize;
    }

    if text.is_empty() && copied_up_to == 0 {
        return None;
    }
    Some(text + &file.text[copied_up_to..])
}

fn format_standard_input(arguments: &Arguments) -> Result<Outcome, Failure> {
    let failure = |cause: String| Failure(format!("standard input {cause}"));
    let bytes = decode::read_limited(std::io::stdin().by_ref()).map_err(failure)?;
    let original = Decoded::new(bytes.clone());

    let new_text = formatted_text(&File::new("-".into(), FileKind::Express, original.text.clone(), None));
    if arguments.check {
        return Ok(if new_text.is_some() { Outcome::Faults } else { Outcome::Clean });
    }

    match new_text {
        Some(text) => print_bytes(&original.encode(&bytes, &text).map_err(failure)?)?,
        None => print_bytes(&bytes)?,
    }
    Ok(Outcome::Clean)
}
