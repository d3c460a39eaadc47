//! The command line: one file a command.

mod check;
mod compare;
mod diagram;
mod explain;
mod fmt;
mod load;
mod long_form;
mod mapping;
mod names;
mod new;
mod progress;
mod report;
mod short_names;
mod suggest;
mod validate;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// A language server and checker for EXPRESS (ISO 10303-11) and the mapping tables of STEP modules.
#[derive(Parser)]
#[command(name = "express-lsp", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    /// Run the language server on standard input and output (the default, unless that is a terminal)
    #[arg(long)]
    stdio: bool,

    /// A folder of schemas for the server to import from; may be repeated
    #[arg(long, value_name = "DIR")]
    library: Vec<std::path::PathBuf>,

    /// Passed by some editors; the server ends when that process or its input does
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<u32>,

    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Arguments),
    Validate(validate::Arguments),
    Mapping(mapping::Arguments),
    Suggest(suggest::Arguments),
    New(new::Arguments),
    Explain(explain::Arguments),
    Fmt(fmt::Arguments),
    Diagram(diagram::Arguments),
    LongForm(long_form::Arguments),
    Compare(compare::Arguments),
    ShortNames(short_names::Arguments),
}

/// Why a command could not run.
pub struct Failure(String);

impl Failure {
    fn of_file(path: &Path, cause: &str) -> Failure {
        Failure(format!("{}: {cause}", path.display()))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure(error.to_string())
    }
}

/// How a command that did run ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Clean = 0,
    Faults = 1,
}

pub fn run() -> ExitCode {
    // On Windows, no shell expands `*.exp`.
    let arguments = Arguments::parse_from(wild::args_os());
    crate::threads::prepare_pool(arguments.command.is_some());
    let result = match arguments.command {
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Validate(arguments)) => validate::run(&arguments),
        Some(Command::Mapping(arguments)) => mapping::run(&arguments),
        Some(Command::Suggest(arguments)) => suggest::run(&arguments),
        Some(Command::New(arguments)) => new::run(&arguments),
        Some(Command::Fmt(arguments)) => fmt::run(&arguments),
        Some(Command::Diagram(arguments)) => diagram::run(&arguments),
        Some(Command::LongForm(arguments)) => long_form::run(&arguments),
        Some(Command::Compare(arguments)) => compare::run(&arguments),
        Some(Command::ShortNames(arguments)) => short_names::run(&arguments),
        Some(Command::Explain(arguments)) => explain::run(&arguments),
        None if !arguments.stdio && io::stdin().is_terminal() => {
            Arguments::command().print_help().map(|()| Outcome::Clean).map_err(Failure::from)
        }
        None => serve(&arguments),
    };
    match result {
        Ok(outcome) => ExitCode::from(outcome as u8),
        Err(Failure(message)) => {
            warn(&message);
            ExitCode::from(2)
        }
    }
}

fn serve(arguments: &Arguments) -> Result<Outcome, Failure> {
    let library = load::existing_paths(&std::env::current_dir()?, &arguments.library)?;
    Ok(if crate::lsp::serve(library, arguments.client_process_id)? {
        Outcome::Clean
    } else {
        Outcome::Faults
    })
}

fn warn(message: &str) {
    // With standard error closed there is nobody left to tell.
    let _ =
        io::Write::write_all(&mut io::stderr(), format!("express-lsp: {}\n", one_line(message)).as_bytes());
}

/// Writes to standard output, in colour if that is a terminal. A reader that has had enough is no failure.
fn print(write: impl FnOnce(&mut dyn io::Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = io::BufWriter::new(anstream::stdout().lock());
    written(write(&mut out).and_then(|()| io::Write::flush(&mut out)))
}

/// The same for a file's content, which must pass as it is.
fn print_bytes(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    written(io::Write::write_all(&mut out, bytes).and_then(|()| io::Write::flush(&mut out)))
}

fn written(result: io::Result<()>) -> Result<(), Failure> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure(format!("cannot write: {error}")))
        }
        _ => Ok(()),
    }
}

/// Text from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

/// Returns printable text with `\n` for each line break. In a build log, a new line could start a command.
fn one_line(text: &str) -> String {
    printable(&text.replace("\r\n", "\n")).replace('\n', "\\n")
}

/// `1 file`, `2 files`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
