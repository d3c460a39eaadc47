//! A module's list of short names, against its MIM and against all the names that are known.

use super::{Analysis, Code, Diagnostic};
use crate::mapping::short_names::Listed;
use crate::model::{Location, SchemaId, Target};
use crate::syntax::spelling;
use crate::workspace::FileId;
use crate::workspace::registry::is_short_name;

pub fn check(analysis: &Analysis, file: FileId) -> Vec<Diagnostic> {
    let (model, mappings) = (&analysis.model, &analysis.mappings);
    let Some(list) = mappings.document(file).and_then(|it| it.short_names()) else { return Vec::new() };
    let mut diagnostics: Vec<Diagnostic> =
        list.entries.iter().filter_map(|it| clash(analysis, file, it)).collect();
    let Some(mim) = mappings.mim_of_list(model, file) else { return diagnostics };
    let entities =
        || model.schema(mim).decls().filter(|&it| model.is_entity(it) && model.parent(it).is_none());
    let mut unlisted: Vec<_> = entities()
        .filter(|&entity| list.entries.iter().all(|it| it.entity != model.decl(entity).name.sym))
        .collect();
    for (at, listed) in list.entries.iter().enumerate() {
        let written = listed.entity_span.of(&model.file(file).text);
        let surplus = |message: String| Diagnostic::new(Code::ShortNameSurplus, listed.entity_span, message);
        if list.entries[..at].iter().any(|it| it.entity == listed.entity) {
            diagnostics.push(surplus(format!("`{written}` has a short name above already")));
        } else if !declares(analysis, mim, listed) {
            // A misspelt entity is one finding.
            let near = spelling::nearest(written, unlisted.iter().map(|&it| model.decl_name(it)));
            unlisted.retain(|&it| Some(model.decl_name(it)) != near);
            diagnostics.push(
                surplus(format!("`{}` declares no entity `{written}`", model.schema_name(mim))).suggest(near),
            );
        }
    }
    diagnostics.extend(unlisted.into_iter().map(|entity| {
        let message = format!(
            "`{}` has no short name; `express-lsp short-names {}` proposes one",
            model.decl_name(entity),
            model.schema_name(mim)
        );
        let related = vec![(model.location(Target::Decl(entity)), "declared here".to_owned())];
        Diagnostic { related, ..Diagnostic::new(Code::ShortNameMissing, list.span, message) }
    }));
    diagnostics
}

/// Or may, where a syntax error hides it.
fn declares(analysis: &Analysis, mim: SchemaId, listed: &Listed) -> bool {
    let model = &analysis.model;
    model.own_named(mim, listed.entity).is_some_and(|it| model.is_entity(it))
        || model.schema(mim).pieces().any(|it| model.piece(it).lost.contains(&listed.entity))
}

/// Returns an entry that gives the same short name to another entity, with its file.
fn other_use<'a>(analysis: &'a Analysis, file: FileId, own: &Listed) -> Option<(FileId, &'a Listed)> {
    let model = &analysis.model;
    let mim_name = |file: FileId| model.schema(analysis.mappings.mim_of_list(model, file)?).name;
    for (other, listed) in analysis.mappings.with_same_short_name(model, own) {
        if listed.entity == own.entity {
            continue;
        }

        let clashes = if other == file {
            // Within one list, the later of two is the one to change.
            listed.short_span < own.short_span
        } else {
            // Another edition of this module may have had a name for an entity that is now called otherwise.
            mim_name(other).is_none() || mim_name(other) != mim_name(file)
        };
        if clashes {
            return Some((other, listed));
        }
    }
    None
}

fn clash(analysis: &Analysis, file: FileId, own: &Listed) -> Option<Diagnostic> {
    let (model, short) = (&analysis.model, &own.short);
    let found = |message: String| Diagnostic::new(Code::ShortNameClash, own.short_span, message);
    if !is_short_name(short) {
        return Some(found(format!(
            "`{short}` cannot be a short name: that is a letter, and at most five more letters or digits"
        )));
    }
    if let Some((other, rival)) = other_use(analysis, file, own) {
        let related = vec![(Location { file: other, span: rival.short_span }, "listed here".to_owned())];
        return Some(Diagnostic {
            related,
            ..found(format!("`{short}` is the short name of `{}` too", rival.entity.as_str()))
        });
    }
    let (registry, name) =
        (model.snapshot[file].settings.registry.as_ref()?, own.entity.as_str().to_ascii_uppercase());
    match registry.names.get(&name) {
        Some(registered) => (registered != short)
            .then(|| found(format!("the registry has `{registered}` for this entity")).replace(registered)),
        None => registry
            .names
            .iter()
            .find(|it| it.1 == short)
            .map(|it| found(format!("the registry has `{short}` for `{}`", it.0.to_ascii_lowercase()))),
    }
}
