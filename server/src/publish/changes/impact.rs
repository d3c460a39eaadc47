//! The other schemas and the mapping clauses that stop checking, each told with the change that is to blame.

use rayon::prelude::*;

use super::Verdict::{Breaking, Compatible};
use super::pairing::Pair;
use super::{Change, Edition, MAPPING};
use crate::check::{Analysis, Code, Diagnostic, Severity};
use crate::model::SchemaId;
use crate::syntax::Sym;
use crate::workspace::{FileId, Origin};

/// A finding that the old edition did not cause.
struct Victim {
    /// What it is checked against.
    schemas: Vec<SchemaId>,
    is_table: bool,
    who: String,
    message: String,
    /// The names in it, those that it marks first.
    names: Vec<Sym>,
}

pub fn add(pair: &Pair, old: &Analysis, new: &Analysis, editions: &mut [Edition]) {
    let model = pair.new;
    let changed: Vec<SchemaId> = editions.iter().filter_map(|it| it.id).collect();
    let is_lost = editions.iter().any(|it| it.id.is_none());
    let is_reached = |it: &SchemaId| {
        changed.iter().any(|&other| model.imports_at_all(*it, other))
            || (is_lost && model.misses_a_schema(*it))
    };
    let files = model.snapshot.iter().filter(|(_, it)| !editions.is_empty() && it.origin != Origin::Bundled);
    let victims_in = |file: FileId| {
        let module = new.mappings.module(model, file);
        let schemas: Vec<SchemaId> = module.as_ref().map_or_else(
            || model.schemas_in(file).collect(),
            |it| it.arm.into_iter().chain(it.mim).collect(),
        );
        let earlier = pair.old_schema(*schemas.first().filter(|_| schemas.iter().any(is_reached))?)?;
        let earlier = if module.is_some() {
            old.mappings.module_of(pair.old, earlier)?.file
        } else {
            pair.old.schema(earlier).file
        };
        let found =
            new.new_findings(&[file], old, &[earlier]).into_iter().map(|it| it.1).filter(stops_checking);
        Some(
            found
                .filter_map(|it| {
                    victim(new, file, &it, module.as_ref().map(|it| (&it.name[..], &schemas[..])))
                })
                .collect::<Vec<_>>(),
        )
    };
    let victims: Vec<Victim> =
        files.map(|it| it.0).collect::<Vec<_>>().into_par_iter().filter_map(victims_in).flatten().collect();
    for victim in victims {
        let may_cause = |edition: &&mut Edition| match edition.id {
            Some(id) => {
                victim.schemas.iter().any(|&it| model.imports_at_all(it, id) && (victim.is_table || it != id))
            }
            None => true,
        };
        let suspects = editions.iter_mut().filter(may_cause).flat_map(|it| {
            let schema = Sym::new(&it.schema);
            it.changes.iter_mut().map(move |change| (schema, change))
        });
        let ranked = suspects
            .filter(|it| it.1.kind != MAPPING)
            .filter_map(|(schema, it)| Some((blame(&victim, schema, it)?, it)));
        if let Some((_, change)) = ranked
            .min_by_key(|it| it.0)
            .filter(|(_, it)| !it.details.iter().any(|it| it.reason.starts_with(&victim.who)))
        {
            change
                .details
                .push(Breaking.because("", format!("{} stops checking: {}", victim.who, victim.message)));
        }
    }
}

fn stops_checking(diagnostic: &Diagnostic) -> bool {
    let is_of_clause = diagnostic.code.name().starts_with("mapping-")
        && !matches!(
            diagnostic.code,
            Code::MappingMissing | Code::MappingWrongSource | Code::MappingMalformed
        );
    is_of_clause
        || (diagnostic.code.severity() == Severity::Error && diagnostic.code != Code::MappingMalformed)
}

fn victim(
    analysis: &Analysis,
    file: FileId,
    diagnostic: &Diagnostic,
    module: Option<(&str, &[SchemaId])>,
) -> Option<Victim> {
    let model = &analysis.model;
    let (who, schemas) = match module {
        Some((name, schemas)) => (
            format!("the mapping of `{}` in the module `{name}`", analysis.scope_of(file, diagnostic)),
            schemas.to_vec(),
        ),
        None => model
            .schema_near(file, diagnostic.span.start)
            .map(|it| (format!("`{}`", model.schema_name(it)), vec![it]))?,
    };
    let quoted = diagnostic.message.split('`').skip(1).step_by(2);
    let words = [diagnostic.span.of(&model.file(file).text)]
        .into_iter()
        .chain(quoted)
        .flat_map(|it| it.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    Some(Victim {
        schemas,
        is_table: module.is_some(),
        who,
        message: diagnostic.message.clone(),
        names: words.map(Sym::new).collect(),
    })
}

/// The lower, the likelier; `None` if nothing speaks for it.
fn blame(victim: &Victim, schema: Sym, change: &Change) -> Option<(bool, usize, usize)> {
    let place = |name: Sym| victim.names.iter().position(|&it| it == name);
    let (own, members) =
        (place(Sym::new(&change.name)), change.details.iter().filter_map(|it| place(it.subject?)).min());
    let is_harmless = change.verdict() == Compatible;
    match (own, members) {
        (Some(own), Some(member)) => Some((is_harmless, 0, own.min(member))),
        (Some(at), None) | (None, Some(at)) => Some((is_harmless, 1, at)),
        (None, None) if place(schema).is_some() && !is_harmless => Some((true, 2, 0)),
        // A lost import or supertype takes with it names that it does not have itself.
        (None, None) => (!is_harmless).then_some((true, 3, 0)),
    }
}
