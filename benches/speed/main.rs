//! Measures the release binary against a peer that runs next to each row: see `docs/performance.md`.
//!
//! `cargo bench -- [PATH_OF_CHECK_EXPRESS] [PART]...`, with `EXPRESS_CORPUS` set.

#[expect(dead_code, reason = "shared with the tests")]
#[path = "../../tests/suite/client.rs"]
mod client;
mod commands;
mod corpus;
mod editing;
mod figures;
mod parts;
#[expect(dead_code, reason = "shared with the tests")]
#[path = "../../tests/suite/project.rs"]
mod project;
mod report;
mod shapes;
mod unit;
mod validating;

use std::path::PathBuf;
use std::process::ExitCode;

use corpus::Corpus;
use parts::{PARTS, Part};
use report::Report;
use unit::Peer;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    if let [flag, file] = &arguments[..]
        && flag == unit::BARE_PARSE
    {
        return unit::bare_parse(file.as_ref());
    }

    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}

fn run(arguments: &[String]) -> Result<(), String> {
    let choice = Choice::parse(arguments)?;
    let corpus = Corpus::from_environment()?;
    let report = Report::new(Peer::new(choice.check_express, corpus.ap242.clone()));

    for part in choice.parts {
        println!("\n{}", part.name);
        (part.run)(&report, &corpus);
    }
    Ok(())
}

/// What the command line asks for.
struct Choice {
    check_express: Option<PathBuf>,
    parts: Vec<&'static Part>,
}

impl Choice {
    /// All parts are chosen if the arguments name none.
    fn parse(arguments: &[String]) -> Result<Choice, String> {
        let mut choice = Choice { check_express: None, parts: Vec::new() };
        for argument in arguments {
            let path = PathBuf::from(argument);
            if let Some(part) = PARTS.iter().find(|it| it.name == argument) {
                choice.parts.push(part);
            } else if path.is_file() && choice.check_express.is_none() {
                choice.check_express = Some(path);
            } else {
                let names = PARTS.map(|it| it.name).join(", ");
                return Err(format!("`{argument}` is not the peer's path, nor one of the parts: {names}"));
            }
        }

        if choice.parts.is_empty() {
            choice.parts.extend(&PARTS);
        }
        Ok(choice)
    }
}
