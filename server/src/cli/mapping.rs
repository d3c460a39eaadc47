//! `express-lsp mapping`.

use super::load::Sources;
use super::names::DottedName;
use super::{Failure, Outcome, print, printable, warn};
use crate::check::Analysis;
use crate::ide::{self, Reach};
use crate::model::Target;

/// Print an ARM entity or attribute with its mapping to the MIM, as its hover shows it
#[derive(clap::Args)]
pub struct Arguments {
    /// Such as Dated_effectivity.start_bound; a schema's name may go before it
    #[arg(value_name = "ENTITY[.ATTRIBUTE]")]
    name: String,

    #[command(flatten)]
    sources: Sources,
}

/// The entity or attribute that the name means.
struct Found {
    target: Target,
    is_mapped: bool,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (loaded, found) = arguments.sources.load_for(|analysis| find_target(analysis, &arguments.name))?;
    let analysis = &loaded.analysis;

    let text = ide::describe(analysis, found.target, None, Reach::Everything).plain();
    print(|out| writeln!(out, "{}", printable(&text)))?;

    if !found.is_mapped {
        match ide::check_table_beside(analysis, analysis.model.location(found.target).file) {
            Ok(()) => warn(&format!("no mapping table maps `{}`", arguments.name)),
            Err(problem_with_table) => warn(&problem_with_table),
        }
    }

    loaded.abandon();
    Ok(Outcome::Clean)
}

/// Returns the first meaning of the name that has a mapping, or else its first meaning.
/// An ARM and a MIM often share a name, apart from letter case.
fn find_target(analysis: &Analysis, name: &str) -> Result<Found, Failure> {
    let model = &analysis.model;
    analysis.mappings.read_all();

    let meanings = DottedName::parse(model, name)?.meanings(model)?;
    for meaning in &meanings {
        if analysis.mappings.clauses_or_inherited(model, meaning.target()).is_some() {
            return Ok(Found { target: meaning.target(), is_mapped: true });
        }
    }
    Ok(Found { target: meanings[0].target(), is_mapped: false })
}
