//! `express-lsp long-form`.

use std::path::{Path, PathBuf};

use super::load::{Loaded, Sources};
use super::{Failure, Outcome, counted, names, one_line, print, print_bytes, warn};
use crate::model::SchemaId;
use crate::publish::long_form::{self, EmptySelects, LongForm};
use crate::workspace::output::Output;
use crate::workspace::{decode, paths, write};

/// Make the long form of a schema, and exit with 1 if it cannot be made
#[derive(clap::Args)]
pub struct Arguments {
    /// The schema's declared name, such as Effectivity_mim
    schema: String,

    #[command(flatten)]
    sources: Sources,

    /// Make the file of all the schemas that it reaches instead
    #[arg(long)]
    concatenated: bool,

    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write nothing, but name the declarations in which FILE differs, and exit with 1 if there are any
    #[arg(long, requires = "output")]
    check: bool,

    /// Keep a select that has no member as an EXTENSIBLE SELECT, with a warning in place of an error
    #[arg(long)]
    allow_empty_selects: bool,

    /// Print the chain that brings this item into the long form instead
    #[arg(long, value_name = "ITEM", conflicts_with_all = ["concatenated", "output"])]
    why: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (loaded, root) =
        arguments.sources.load_for(|analysis| names::find_schema(analysis, &arguments.schema))?;
    let outcome = match &arguments.why {
        Some(item) => print_why(&loaded, root, item)?,
        None => make(arguments, &loaded, root)?,
    };

    loaded.abandon();
    Ok(outcome)
}

fn print_why(loaded: &Loaded, root: SchemaId, item: &str) -> Result<Outcome, Failure> {
    let chain = long_form::why(&loaded.analysis, root, item).map_err(Failure)?;
    print(|out| {
        for step in &chain {
            writeln!(out, "{}", one_line(&loaded.format_entry(step)))?;
        }
        Ok(())
    })?;
    Ok(Outcome::Clean)
}

/// Makes the long form or the concatenated file, and then writes, prints or checks it.
fn make(arguments: &Arguments, loaded: &Loaded, root: SchemaId) -> Result<Outcome, Failure> {
    let empty_selects =
        if arguments.allow_empty_selects { EmptySelects::Allow } else { EmptySelects::Refuse };
    let made = if arguments.concatenated {
        long_form::concatenated(&loaded.analysis, root)
    } else {
        long_form::long_form(&loaded.analysis, root, empty_selects)
    };

    let LongForm { text, warnings } = match made {
        Ok(made) => made,
        Err(errors) => {
            for error in &errors {
                warn(&loaded.format_entry(error));
            }
            let kind_of_file = if arguments.concatenated { "concatenated file" } else { "long form" };
            let name = loaded.analysis.model.schema_name(root);
            warn(&format!("cannot make the {kind_of_file} of `{name}`: {}", counted(errors.len(), "error")));
            return Ok(Outcome::Faults);
        }
    };

    let output = arguments.output.as_deref().filter(|it| it.as_os_str() != "-");
    if arguments.check {
        return compare_with_stored(output.unwrap_or(Path::new("-")), &text);
    }

    for mut warning in warnings {
        warning.text.insert_str(0, "warning: ");
        warn(&loaded.format_entry(&warning));
    }
    match output {
        Some(path) => {
            loaded.check_may_write()?;
            store(loaded, root, path, &text).map_err(|cause| Failure::of_file(path, &cause))?;
        }
        None => print_bytes(text.as_bytes())?,
    }
    Ok(Outcome::Clean)
}

fn compare_with_stored(path: &Path, fresh: &str) -> Result<Outcome, Failure> {
    let stored = decode::read(path).map_err(|cause| Failure::of_file(path, &cause))?;
    let differences = long_form::differences(&stored, fresh);

    print(|out| {
        for difference in &differences {
            writeln!(out, "{}", one_line(&difference.title))?;
            for detail in &difference.details {
                writeln!(out, "  {}", one_line(detail))?;
            }
        }

        let path = path.display();
        if differences.is_empty() {
            writeln!(out, "{path} is what its short forms give")
        } else {
            let count = counted(differences.len(), "difference");
            writeln!(out, "{path} has {count} from what its short forms give")
        }
    })?;
    Ok(if differences.is_empty() { Outcome::Clean } else { Outcome::Faults })
}

/// Writes the result, unless the file is one that it was made from.
fn store(loaded: &Loaded, root: SchemaId, path: &Path, text: &str) -> Result<(), String> {
    let model = &loaded.analysis.model;
    let file = model.snapshot.identify(&paths::absolute(&loaded.working_folder, path));
    if model.closure(root).iter().any(|&it| Some(model.schema(it).file) == file) {
        return Err("is a source, and is not overwritten; name another file".to_owned());
    }

    write::replace(path, Output::LongForm, text)?;
    Ok(())
}
