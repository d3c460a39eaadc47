//! `express-lsp diagram`.

use std::path::PathBuf;

use super::load::Sources;
use super::{Failure, Outcome, names, print_bytes};
use crate::model::{Model, SchemaId};
use crate::publish::diagram::{self, Extent};
use crate::workspace::write;

/// Draw a schema in EXPRESS-G, as SVG
#[derive(clap::Args)]
pub struct Arguments {
    /// The schema's declared name, such as Effectivity_arm
    schema: String,

    #[command(flatten)]
    sources: Sources,

    /// What to show
    #[arg(long, value_enum, default_value = "entity")]
    level: Level,

    /// Draw only the neighbourhood of this entity or type
    #[arg(long, value_name = "ENTITY")]
    focus: Option<String>,

    /// How many lines away from the focus to go
    #[arg(long, value_name = "N", default_value = "1", requires = "focus")]
    depth: usize,

    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Level {
    /// Its entities and types
    Entity,
    /// The schemas that it imports
    Schema,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (loaded, schema) =
        arguments.sources.load_for(|analysis| names::schema(analysis, &arguments.schema))?;
    let model = &loaded.analysis.model;
    let extent = arguments.extent(model, schema).map_err(Failure)?;
    let advise = |reason| Failure(format!("{reason} (--focus ENTITY, --depth N)"));
    let svg = diagram::diagram(model, schema, extent).map_err(advise)?.svg();
    match arguments.output.as_ref().filter(|path| path.as_os_str() != "-") {
        Some(path) => {
            loaded.may_write()?;
            write::replace(path, svg.as_bytes())
                .map_err(|error| Failure(format!("{}: {error}", path.display())))?;
        }
        None => print_bytes(svg.as_bytes())?,
    }
    loaded.abandon();
    Ok(Outcome::Clean)
}

impl Arguments {
    fn extent(&self, model: &Model, schema: SchemaId) -> Result<Extent, String> {
        match (self.level, &self.focus) {
            (Level::Schema, None) => Ok(Extent::Imports),
            (Level::Schema, Some(_)) => Err("--focus goes with --level entity".to_owned()),
            (Level::Entity, None) => Ok(Extent::Declarations),
            (Level::Entity, Some(name)) => {
                Ok(Extent::Around { focus: diagram::focus(model, schema, name)?, depth: self.depth })
            }
        }
    }
}
