//! Loads the schemas, and finds the one for each exchange file.

use std::path::{Path, PathBuf};

use super::Arguments;
use super::inputs::Input;
use crate::cli::load::{Loaded, Needs, Sources};
use crate::cli::progress::Progress;
use crate::cli::{Failure, names};
use crate::model::{Model, SchemaId};
use crate::validate;
use crate::workspace::{FileKind, paths};

/// Sets the `schema` of each input for which there is one.
pub fn load(arguments: &Arguments, inputs: &mut [Input], progress: &Progress) -> Result<Loaded, Failure> {
    let sources = Sources { paths: Vec::new(), library: arguments.library.clone() };
    let (loaded, schema) = match &arguments.schema {
        None => return load_named_in_headers(sources, inputs, progress),
        Some(given) if FileKind::of(Path::new(given)).is_some() || Path::new(given).is_file() => {
            load_file(sources, Path::new(given), progress)?
        }
        Some(name) => sources.load_for(|analysis| names::find_schema(analysis, name))?,
    };

    for input in inputs {
        input.schema = Some(schema);
    }
    Ok(loaded)
}

/// The working folder is read only if the file's imports need it.
fn load_file(mut sources: Sources, path: &Path, progress: &Progress) -> Result<(Loaded, SchemaId), Failure> {
    sources.paths.push(path.to_owned());
    let alone = sources.load(Needs::AnySchemas, progress)?;
    let schema = first_schema(&alone, path)?;
    if has_all_imports(&alone.analysis.model, schema) {
        return Ok((alone, schema));
    }

    sources.library.push(PathBuf::from("."));
    match sources.load(Needs::AnySchemas, progress) {
        Ok(loaded) => first_schema(&loaded, path).map(|schema| (loaded, schema)),
        Err(_) => Ok((alone, schema)),
    }
}

fn first_schema(loaded: &Loaded, path: &Path) -> Result<SchemaId, Failure> {
    let model = &loaded.analysis.model;
    let file = model.snapshot.find(&paths::absolute(&loaded.working_folder, path));
    file.and_then(|file| model.first_schema_in_text(file))
        .ok_or_else(|| Failure::of_file(path, "holds no EXPRESS schema"))
}

fn has_all_imports(model: &Model, root: SchemaId) -> bool {
    let mut imports = model.closure(root).iter().flat_map(|&schema| model.schema(schema).imports());
    imports.all(|import| model.import(import).target.is_some())
}

fn load_named_in_headers(
    sources: Sources,
    inputs: &mut [Input],
    progress: &Progress,
) -> Result<Loaded, Failure> {
    let mut loaded = sources.load(Needs::AnySchemas, progress)?;
    assign_schemas(&loaded, inputs);

    // A stored long form is a generated file, which is not read at first.
    if !inputs.iter().all(|input| has_schema_of_full_name(&loaded.analysis.model, input)) {
        loaded.read_generated_files();
        assign_schemas(&loaded, inputs);
    }
    Ok(loaded)
}

fn assign_schemas(loaded: &Loaded, inputs: &mut [Input]) {
    for input in inputs {
        input.schema = validate::find_schema(&loaded.analysis, &input.path, &input.file);
    }
}

fn has_schema_of_full_name(model: &Model, input: &Input) -> bool {
    match (input.schema, input.file.schema_name()) {
        (Some(schema), Some((name, _))) => model.schema_name(schema).eq_ignore_ascii_case(&name),
        _ => false,
    }
}
