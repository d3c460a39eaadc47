//! `express-lsp short-names`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::load::Sources;
use super::{Failure, Outcome, names, one_line, print, warn};
use crate::publish::short_names::{ShortName, short_names};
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
    let registry = arguments.registry.as_deref().map(read_registry).transpose()?;
    let (loaded, schema) =
        arguments.sources.load_for(|analysis| names::find_schema(analysis, &arguments.schema))?;

    let all = short_names(&loaded.analysis, schema, registry.as_ref());
    print(|out| write_csv(out, &all))?;

    for name in all.iter().filter(|it| it.is_proposal) {
        warn(&format!(
            "{},{} is a proposal: it clashes with no name known here, but only the registry can assign it",
            name.entity, name.short
        ));
    }

    loaded.abandon();
    Ok(Outcome::Clean)
}

fn read_registry(path: &Path) -> Result<Registry, Failure> {
    let registry = Registry::read(path).map_err(|cause| Failure::of_file(path, &cause))?;
    for warning in &registry.warnings {
        warn(&format!("{}: {warning}", path.display()));
    }
    Ok(registry)
}

fn write_csv(out: &mut dyn Write, names: &[ShortName]) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(Vec::new());
    for name in names {
        // A `module.xml` may give any text as a short name, and a spreadsheet must not take that for a formula.
        let mut short = one_line(&name.short);
        if short.starts_with(['=', '+', '-', '@']) {
            short.insert(0, '\'');
        }
        table.write_record([&name.entity, &short])?;
    }
    out.write_all(&table.into_inner().map_err(|error| error.into_error())?)
}
