//! `express-lsp diagram`.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::load::{Loaded, Sources};
use super::{Failure, Outcome, names, print_bytes, warn};
use crate::model::{Model, SchemaId};
use crate::publish::diagram::pages::{self, Figure, Figures};
use crate::publish::diagram::{self, Extent};
use crate::workspace::output::Output;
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

    /// Write the figures of a standard into DIR, of both levels, and print their __expressg remarks
    #[arg(long, value_name = "DIR", conflicts_with_all = ["level", "focus", "output"])]
    pages: Option<PathBuf>,

    /// In pages, leave out simple types, identifier, label and text
    #[arg(long, requires = "pages")]
    omit_simple: bool,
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
        arguments.sources.load_for(|analysis| names::find_schema(analysis, &arguments.schema))?;

    if let Some(folder) = &arguments.pages {
        loaded.check_may_write()?;
        write_pages(folder, &pages::figures(&loaded.analysis.model, schema, arguments.omit_simple))?;
    } else {
        draw_single_diagram(arguments, &loaded, schema)?;
    }

    loaded.abandon();
    Ok(Outcome::Clean)
}

fn draw_single_diagram(arguments: &Arguments, loaded: &Loaded, schema: SchemaId) -> Result<(), Failure> {
    let model = &loaded.analysis.model;
    let extent = arguments.extent(model, schema).map_err(Failure)?;
    let svg = match diagram::diagram(model, schema, extent) {
        Ok(drawing) => drawing.svg(),
        Err(reason) => return Err(Failure(format!("{reason} (--pages DIR, --focus ENTITY, --depth N)"))),
    };

    match &arguments.output {
        Some(path) if path.as_os_str() != "-" => {
            loaded.check_may_write()?;
            write_figure(path, &svg)
        }
        _ => print_bytes(svg.as_bytes()),
    }
}

fn write_figure(path: &Path, svg: &str) -> Result<(), Failure> {
    let copy = write::replace(path, Output::Figure, svg).map_err(|cause| Failure::of_file(path, &cause))?;
    if let Some(copy) = copy {
        warn(&format!(
            "{} is not marked as made by express-lsp, so it is kept as {}",
            path.display(),
            copy.display()
        ));
    }
    Ok(())
}

fn write_pages(folder: &Path, figures: &Figures) -> Result<(), Failure> {
    std::fs::create_dir_all(folder).map_err(|error| Failure::of_file(folder, &error.to_string()))?;

    // One file that must stay stops the run before any is written.
    let mut outdated = Vec::new();
    for Figure { name, svg, .. } in &figures.all {
        let path = folder.join(name);
        let is_current = std::fs::read(&path).is_ok_and(|it| it == svg.as_bytes());
        if !is_current {
            write::check_replace(&path, Output::Figure).map_err(|cause| Failure::of_file(&path, &cause))?;
            outdated.push((path, svg));
        }
    }
    outdated.par_iter().try_for_each(|(path, svg)| write_figure(path, svg))?;

    for figure in figures.all.iter().filter(|it| !it.fits_page()) {
        warn(&format!("{} is larger than a page, and has smaller text when it is printed", figure.name));
    }
    warn_of_leftover_figures(folder, figures);
    print_bytes(figures.remarks.as_bytes())
}

/// Warns of the files from an earlier run that had more pages.
fn warn_of_leftover_figures(folder: &Path, figures: &Figures) {
    for number in figures.all.len() + 1.. {
        let path = folder.join(format!("{}{number}.svg", figures.stem));
        if !path.exists() {
            break;
        }
        warn(&format!("{} is no figure of this schema any more", path.display()));
    }
}

impl Arguments {
    fn extent(&self, model: &Model, schema: SchemaId) -> Result<Extent, String> {
        match (self.level, &self.focus) {
            (Level::Schema, None) => Ok(Extent::Imports),
            (Level::Schema, Some(_)) => Err("--focus goes with --level entity".to_owned()),
            (Level::Entity, None) => Ok(Extent::Declarations),
            (Level::Entity, Some(name)) => {
                Ok(Extent::Around { focus: diagram::find_focus(model, schema, name)?, depth: self.depth })
            }
        }
    }
}
