//! `express-lsp suggest`.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::load::Sources;
use super::names::{DottedName, Meaning, unknown_name};
use super::{Failure, Outcome, print, printable, warn};
use crate::check::Analysis;
use crate::ide::{Adviser, Obstacle, Suggestion, check_table_beside};
use crate::mapping::{Module, Subject, Topic};
use crate::model::{DeclId, Model};

/// Suggest reference paths for an ARM attribute, or MIM elements for an ARM entity
#[derive(clap::Args)]
pub struct Arguments {
    /// Such as Dated_effectivity.start_bound; the ARM of the module that is to map it may go before it
    #[arg(value_name = "[SCHEMA.]ENTITY[.ATTRIBUTE]")]
    name: String,

    #[command(flatten)]
    sources: Sources,

    /// The ARM entity or type to lead to [default: the attribute's type]
    #[arg(long, value_name = "TARGET")]
    to: Option<String>,

    #[arg(long, value_enum, default_value = "human")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Human,
    Json,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (loaded, (module, topic)) =
        arguments.sources.load_for(|analysis| find_module_and_topic(analysis, arguments))?;

    let suggestions = match Adviser::new(&loaded.analysis, &module, &|| false)
        .map_err(Failure)?
        .suggest(&topic)
    {
        Ok(suggestions) => {
            if suggestions.is_empty() {
                warn(&format!("nothing in `{}` verifies as a mapping of `{}`", module.name, arguments.name));
            }
            suggestions
        }
        Err(Obstacle::Unmapped(reason)) => {
            warn(&reason);
            Vec::new()
        }
        Err(Obstacle::Name(reason)) => return Err(Failure(reason)),
    };

    print(|out| match arguments.format {
        Format::Human => write_human(out, &suggestions),
        Format::Json => write_json(out, &suggestions),
    })?;
    loaded.abandon();
    Ok(Outcome::Clean)
}

/// Returns the module that is to map the named entity or attribute, and what to suggest a mapping for.
fn find_module_and_topic(analysis: &Analysis, arguments: &Arguments) -> Result<(Module, Topic), Failure> {
    let model = &analysis.model;
    analysis.mappings.read_all();

    // The schema in the name is the module's ARM, which may only import the entity.
    let name = DottedName::parse(model, &arguments.name)?;
    let modules = match name.schema {
        Some(arm) => modules_with_arm(analysis, arm)?,
        None => analysis.mappings.modules(model).iter().collect(),
    };
    let meanings = DottedName { schema: None, ..name }.meanings(model)?;
    if name.schema.is_none() {
        for meaning in &meanings {
            check_table_beside(analysis, model.schema(model.home(meaning.entity)).file).map_err(Failure)?;
        }
    }

    let Some((module, meaning)) = best_module(model, &modules, &meanings, arguments.to.as_deref()) else {
        let entity = name.entity;
        return Err(Failure(match name.schema {
            Some(schema) => format!("`{schema}` does not import `{entity}`"),
            None => format!("no table maps `{entity}`; put `ae: []` in a `mapping.yaml` beside its ARM"),
        }));
    };

    let subject = meaning.attribute.map_or(Subject::Entity(meaning.entity), Subject::Attribute);
    let mut topic = Topic::of(model, subject, None);
    // An attribute may be inherited, but the topic is the entity that the user named.
    topic.entity = model.decl_name(meaning.entity).to_owned();
    if arguments.to.is_some() {
        topic.target = arguments.to.clone();
    }
    Ok((module.clone(), topic))
}

/// Returns the modules whose ARM has this name, and fails if there are none.
fn modules_with_arm<'a>(analysis: &'a Analysis, name: &str) -> Result<Vec<&'a Module>, Failure> {
    let model = &analysis.model;
    let all = analysis.mappings.modules(model);
    let matching: Vec<&Module> =
        all.iter().filter(|it| arm_name(model, it).eq_ignore_ascii_case(name)).collect();
    if !matching.is_empty() {
        return Ok(matching);
    }

    // The ARM may have a table that cannot be read, which makes the better message.
    for arm in model.schemas().filter(|&it| model.schema_name(it).eq_ignore_ascii_case(name)) {
        check_table_beside(analysis, model.schema(arm).file).map_err(Failure)?;
    }
    let known = all.iter().map(|it| arm_name(model, it));
    Err(unknown_name(format!("no mapping table has the ARM `{name}`"), name, known))
}

fn arm_name<'a>(model: &'a Model, module: &Module) -> &'a str {
    module.arm.map_or("", |it| model.schema_name(it))
}

/// Returns the best module among those whose ARM reaches a meaning of the name, with that meaning.
fn best_module<'a>(
    model: &Model,
    modules: &[&'a Module],
    meanings: &[Meaning],
    target: Option<&str>,
) -> Option<(&'a Module, Meaning)> {
    let mut candidates = Vec::new();
    for &module in modules {
        for &meaning in meanings {
            if module.arm.is_some_and(|arm| model.reaches(arm, meaning.entity)) {
                candidates.push((module, meaning));
            }
        }
    }
    candidates
        .into_iter()
        .min_by_key(|(module, meaning)| Drawbacks::of(model, module, meaning.entity, target))
}

/// What speaks against mapping an entity in a module. The fields are compared in order, and the least wins.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Drawbacks {
    /// The ARM does not have what `--to` names.
    lacks_target: bool,
    /// The module is in a library, and its ARM only imports the entity.
    is_importer_in_library: bool,
    /// The ARM only imports the entity.
    is_importer: bool,
    /// The table has no entry for the entity.
    lacks_entry: bool,
    /// The number of schemas that the ARM reaches.
    size: Option<usize>,
}

impl Drawbacks {
    fn of(model: &Model, module: &Module, entity: DeclId, target: Option<&str>) -> Drawbacks {
        let is_importer = module.arm != Some(model.home(entity));
        Drawbacks {
            lacks_target: target.is_some_and(|it| module.arm_item(model, it).is_none()),
            is_importer_in_library: is_importer && !model.snapshot[module.file].origin.is_own(),
            is_importer,
            lacks_entry: module.entries(model, entity).next().is_none(),
            size: module.arm.map(|it| model.closure(it).len()),
        }
    }
}

fn write_json(out: &mut dyn Write, suggestions: &[Suggestion]) -> io::Result<()> {
    let all: Vec<Value> = suggestions.iter().map(to_json).collect();
    writeln!(out, "{}", json!({ "suggestions": all }))
}

fn to_json(suggestion: &Suggestion) -> Value {
    let content = &suggestion.content;
    json!({
        "path": if content.path.is_empty() { &content.element } else { &content.path },
        "aimelt": content.element,
        "source": content.source,
        "imports": suggestion.mim.imports,
        "extensions": suggestion.mim.extensions,
        "precedent": suggestion.precedent,
        "doubts": suggestion.doubts,
    })
}

fn write_human(out: &mut dyn Write, suggestions: &[Suggestion]) -> io::Result<()> {
    for (index, suggestion) in suggestions.iter().enumerate() {
        writeln!(out, "{}. {}", index + 1, printable(&describe(suggestion)))?;
    }
    Ok(())
}

/// Returns a heading, and below it the path, what the MIM needs, and what could not be checked.
fn describe(suggestion: &Suggestion) -> String {
    let content = &suggestion.content;
    let mut text = content.element.clone();
    if let Some(source) = &content.source {
        text += &format!(" ({source})");
    }
    if let Some(module) = &suggestion.precedent {
        text += &format!(", as in {module}");
    }

    if content.path != content.element {
        for line in content.path.lines() {
            text += &format!("\n     {line}");
        }
    }
    for need in suggestion.mim.imports.iter().chain(&suggestion.mim.extensions) {
        text += &format!("\n   the MIM needs: {need}");
    }
    for doubt in &suggestion.doubts {
        text += &format!("\n   not checked in full: {doubt}");
    }
    text
}
