//! `express-lsp suggest`.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::load::Sources;
use super::names::{Dotted, unknown};
use super::{Failure, Outcome, print, printable, warn};
use crate::check::Analysis;
use crate::ide::{Adviser, Obstacle, Suggestion, check_table_beside};
use crate::mapping::{Module, Subject, Topic};
use crate::model::Model;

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
    let (loaded, (module, topic)) = arguments.sources.load_for(|analysis| find(analysis, arguments))?;
    let found = match Adviser::new(&loaded.analysis, &module, &|| false).map_err(Failure)?.suggest(&topic) {
        Err(Obstacle::Name(reason)) => return Err(Failure(reason)),
        Err(Obstacle::Unmapped(reason)) => {
            warn(&reason);
            Vec::new()
        }
        Ok(found) if found.is_empty() => {
            warn(&format!("nothing in `{}` verifies as a mapping of `{}`", module.name, arguments.name));
            found
        }
        Ok(found) => found,
    };
    print(|out| match arguments.format {
        Format::Json => {
            writeln!(out, "{}", json!({ "suggestions": found.iter().map(as_json).collect::<Vec<_>>() }))
        }
        Format::Human => found.iter().zip(1..).try_for_each(|(it, number)| describe(out, number, it)),
    })?;
    loaded.abandon();
    Ok(Outcome::Clean)
}

/// The named module; or else the entity's own, or else the smallest that has the target too.
fn find(analysis: &Analysis, arguments: &Arguments) -> Result<(Module, Topic), Failure> {
    let model = &analysis.model;
    analysis.mappings.read_all();
    let (name, modules) = (Dotted::new(model, &arguments.name)?, analysis.mappings.modules(model));
    let named = modules
        .iter()
        .filter(|it| name.schema.is_none_or(|name| arm_name(model, it).eq_ignore_ascii_case(name)));
    if let (Some(schema), None) = (name.schema, named.clone().next()) {
        for arm in model.schemas().filter(|&it| model.schema_name(it).eq_ignore_ascii_case(schema)) {
            check_table_beside(analysis, model.schema(arm).file).map_err(Failure)?;
        }
        let known = modules.iter().map(|it| arm_name(model, it));
        return Err(unknown(format!("no mapping table has the ARM `{schema}`"), schema, known));
    }
    let meanings = Dotted { schema: None, ..name }.meanings(model)?;
    if name.schema.is_none() {
        for &(entity, _) in &meanings {
            check_table_beside(analysis, model.schema(model.home(entity)).file).map_err(Failure)?;
        }
    }
    let candidates =
        named.flat_map(|module| meanings.iter().map(move |&(entity, attribute)| (module, entity, attribute)));
    let seeing =
        candidates.filter(|&(module, entity, _)| module.arm.is_some_and(|arm| model.reaches(arm, entity)));
    let best = seeing.min_by_key(|&(module, entity, _)| {
        let lacks_target = arguments.to.as_ref().is_some_and(|it| module.arm_item(model, it).is_none());
        let is_foreign = module.arm != Some(model.home(entity));
        let size = module.arm.map(|it| model.closure(it).len());
        (
            lacks_target,
            !model.snapshot[module.file].origin.is_own() && is_foreign,
            is_foreign,
            module.entries(model, entity).next().is_none(),
            size,
        )
    });
    let (module, entity, attribute) = best.ok_or_else(|| match name.schema {
        Some(schema) => Failure(format!("`{schema}` does not import `{}`", name.entity)),
        None => Failure(format!(
            "no table maps `{}`; put `ae: []` in a `mapping.yaml` beside its ARM",
            name.entity
        )),
    })?;
    let topic = Topic::of(model, attribute.map_or(Subject::Entity(entity), Subject::Attribute), None);
    let topic = Topic {
        entity: model.decl_name(entity).to_owned(),
        target: arguments.to.clone().or(topic.target),
        ..topic
    };
    Ok((module.clone(), topic))
}

fn arm_name<'a>(model: &'a Model, module: &Module) -> &'a str {
    module.arm.map_or("", |it| model.schema_name(it))
}

fn as_json(it: &Suggestion) -> Value {
    json!({
        "path": if it.content.path.is_empty() { &it.content.element } else { &it.content.path },
        "aimelt": it.content.element,
        "source": it.content.source,
        "imports": it.mim.imports,
        "extensions": it.mim.extensions,
        "precedent": it.precedent,
        "doubts": it.doubts,
    })
}

fn describe(out: &mut dyn Write, number: usize, it: &Suggestion) -> io::Result<()> {
    let precedent = it.precedent.as_ref().map(|module| format!(", as in {module}")).unwrap_or_default();
    let source = it.content.source.as_ref().map(|it| format!(" ({it})")).unwrap_or_default();
    let mut lines = vec![format!("{number}. {}{source}{precedent}", it.content.element)];
    let path = it.content.path.lines().filter(|_| it.content.path != it.content.element);
    lines.extend(path.map(|line| format!("     {line}")));
    lines.extend(it.mim.imports.iter().chain(&it.mim.extensions).map(|it| format!("   the MIM needs: {it}")));
    lines.extend(it.doubts.iter().map(|it| format!("   not checked in full: {it}")));
    writeln!(out, "{}", printable(&lines.join("\n")))
}
