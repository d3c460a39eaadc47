//! `express-lsp mapping`.

use super::load::Sources;
use super::{Failure, Outcome, print, printable, warn};
use crate::check::Analysis;
use crate::ide::{self, Reach};
use crate::model::{DeclId, Model, Target};
use crate::syntax::{Sym, spelling};
use crate::workspace::Origin;

/// Print an ARM entity or attribute with its mapping to the MIM, as its hover shows it
#[derive(clap::Args)]
pub struct Arguments {
    /// Such as Dated_effectivity.start_bound; a schema's name may go before it
    #[arg(value_name = "ENTITY[.ATTRIBUTE]")]
    name: String,

    #[command(flatten)]
    sources: Sources,
}

pub fn run(arguments: &Arguments) -> Result<Outcome, Failure> {
    let (loaded, (target, mapped)) =
        arguments.sources.load_for(|analysis| find(analysis, &arguments.name))?;
    let text = ide::describe(&loaded.analysis, target, None, Reach::Everything).plain();
    print(|out| writeln!(out, "{}", printable(&text)))?;
    if !mapped {
        warn(&format!("no mapping table maps `{}`", arguments.name));
    }
    loaded.abandon();
    Ok(Outcome::Clean)
}

/// An ARM and a MIM often share a name, letter case aside. The one that has a mapping is meant.
fn find(analysis: &Analysis, name: &str) -> Result<(Target, bool), Failure> {
    let model = &analysis.model;
    analysis.mappings.read_all();
    let parts: Vec<&str> = name.split('.').collect();
    let (entities, entity, attribute) = match parts[..] {
        [entity] => (entities(model, None, entity), entity, None),
        [schema, entity] if !entities(model, Some(schema), entity).is_empty() => {
            (entities(model, Some(schema), entity), entity, None)
        }
        [entity, attribute] => (entities(model, None, entity), entity, Some(attribute)),
        [schema, entity, attribute] => (entities(model, Some(schema), entity), entity, Some(attribute)),
        _ => return Err(Failure(format!("`{name}` is not of the form ENTITY or ENTITY.ATTRIBUTE"))),
    };
    let Some(&first) = entities.first() else {
        let known =
            model.schemas().flat_map(|schema| model.schema(schema).decls()).filter(|&it| model.is_entity(it));
        return Err(unknown(
            format!("unknown entity `{entity}`"),
            entity,
            known.map(|it| model.decl_name(it)),
        ));
    };
    let candidate = |&entity: &DeclId| {
        let target = match attribute {
            None => Target::Decl(entity),
            Some(name) => Target::Attribute(*model.find_attribute(entity, Sym::new(name)).first()?),
        };
        Some((target, analysis.mappings.clauses_or_inherited(model, target).is_some()))
    };
    entities.iter().filter_map(candidate).min_by_key(|&(_, mapped)| !mapped).ok_or_else(|| {
        let attribute = attribute.unwrap_or_default();
        let known = model.attributes(first).into_iter().map(|it| model.name_of(Target::Attribute(it)));
        unknown(format!("`{}` has no attribute `{attribute}`", model.decl_name(first)), attribute, known)
    })
}

/// The user's own come first, and an ARM's before a MIM's.
fn entities(model: &Model, schema: Option<&str>, name: &str) -> Vec<DeclId> {
    let mut found = model.declared_anywhere(Sym::new(name)).to_vec();
    let home = |decl: DeclId| model.schema_name(model.home(decl)).to_ascii_lowercase();
    found.retain(|&decl| {
        model.is_entity(decl) && schema.is_none_or(|schema| schema.eq_ignore_ascii_case(&home(decl)))
    });
    found.sort_by_key(|&decl| {
        let schema = model.schema(model.home(decl));
        let origin = model.snapshot[schema.file].origin;
        (!home(decl).ends_with("_arm"), schema.outline, !origin.is_own(), origin == Origin::Bundled)
    });
    found
}

fn unknown<'a>(message: String, name: &str, known: impl Iterator<Item = &'a str>) -> Failure {
    Failure(
        spelling::nearest(name, known)
            .map_or(message.clone(), |near| format!("{message}; did you mean `{near}`?")),
    )
}
