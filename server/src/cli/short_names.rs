//! `express-lsp short-names`.

use std::path::PathBuf;

use super::load::Sources;
use super::{Failure, Outcome, names, print, printable, warn};
use crate::publish::short_names::short_names;
use crate::workspace::registry::Registry;

/// Print the short names of a schema's entities, and propose those that are not known
#[derive(clap::Args)]
pub struct Arguments {
    /// The schema's declared name, such as Property_space_mim
    schema: String,

    #[command(flatten)]
    sources: Sources,

    /// A file of the names that are assigned, as ENTITY_NAME,SHORT
    #[arg(long, value_name = "FILE")]
    registry: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let read = |path: &PathBuf| {
        Registry::read(path).map_err(|cause| Failure(format!("{}: {cause}", path.display())))
    };
    let registry = arguments.registry.as_ref().map(read).transpose()?;
    let (loaded, schema) =
        arguments.sources.load_for(|analysis| names::schema(analysis, &arguments.schema))?;
    let all = short_names(&loaded.analysis, schema, registry.as_ref());
    print(|out| all.iter().try_for_each(|it| writeln!(out, "{},{}", it.entity, printable(&it.short))))?;
    for it in all.iter().filter(|it| it.is_proposal) {
        warn(&format!(
            "{},{} is a proposal: it clashes with no name known here, but only the registry can assign it",
            it.entity, it.short
        ));
    }
    loaded.abandon();
    Ok(Outcome::Clean)
}
