//! `express-lsp new`.

use super::{Failure, Outcome, print};
use crate::workspace::{paths, scaffold};

/// Start a module: its ARM, its MIM and its mapping table, beside the other modules
#[derive(clap::Args)]
pub struct Arguments {
    /// Such as spare_part_kit
    name: String,

    /// Its number in ISO 10303, for the version ids
    #[arg(long, value_name = "NUMBER", value_parser = clap::value_parser!(u32).range(1..))]
    part: Option<u32>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let here = std::env::current_dir()?;
    let files = scaffold::create(&here, &arguments.name, arguments.part).map_err(Failure)?;

    print(|out| {
        for file in &files {
            writeln!(out, "{}", paths::relative(&here, file).display())?;
        }
        Ok(())
    })?;
    Ok(Outcome::Clean)
}
