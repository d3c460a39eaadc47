//! A module's list of short names, against its MIM and against all the names that are known.

use super::{Analysis, Code, Diagnostic};
use crate::mapping::short_names::{List, Listed};
use crate::model::{DeclId, Location, SchemaId, Target};
use crate::syntax::spelling;
use crate::workspace::FileId;
use crate::workspace::registry::is_short_name;

pub fn check(analysis: &Analysis, file: FileId) -> Vec<Diagnostic> {
    let Some(list) = analysis.mappings.document(file).and_then(|it| it.short_names()) else {
        return Vec::new();
    };

    let mut diagnostics = Vec::new();
    for entry in &list.entries {
        diagnostics.extend(check_short_name(analysis, file, entry));
    }
    if let Some(mim) = analysis.mappings.mim_of_list(&analysis.model, file) {
        diagnostics.extend(check_against_mim(analysis, file, list, mim));
    }
    diagnostics
}

/// Checks that the list has each entity of the MIM once, and nothing else.
fn check_against_mim(analysis: &Analysis, file: FileId, list: &List, mim: SchemaId) -> Vec<Diagnostic> {
    let model = &analysis.model;
    let mim_name = model.schema_name(mim);
    let mut unlisted: Vec<DeclId> =
        model.schema(mim).decls().filter(|&it| model.is_entity(it) && model.parent(it).is_none()).collect();
    unlisted.retain(|&entity| list.entries.iter().all(|it| it.entity != model.decl(entity).name.sym));

    let mut diagnostics = Vec::new();
    for (index, entry) in list.entries.iter().enumerate() {
        let written = entry.entity_span.of(&model.file(file).text);
        if list.entries[..index].iter().any(|it| it.entity == entry.entity) {
            let message = format!("`{written}` has a short name above already");
            diagnostics.push(Diagnostic::new(Code::ShortNameSurplus, entry.entity_span, message));
        } else if !may_declare(analysis, mim, entry) {
            // A misspelt entity is not also reported as missing.
            let near = spelling::nearest(written, unlisted.iter().map(|&it| model.decl_name(it)));
            unlisted.retain(|&it| Some(model.decl_name(it)) != near);

            let message = format!("`{mim_name}` declares no entity `{written}`");
            diagnostics
                .push(Diagnostic::new(Code::ShortNameSurplus, entry.entity_span, message).suggest(near));
        }
    }

    for entity in unlisted {
        let name = model.decl_name(entity);
        let message =
            format!("`{name}` has no short name; `express-lsp short-names {mim_name}` proposes one");
        let diagnostic = Diagnostic::new(Code::ShortNameMissing, list.span, message);
        diagnostics.push(diagnostic.see(model.location(Target::Decl(entity)), "declared here"));
    }
    diagnostics
}

/// Whether the MIM declares the listed entity, or a syntax error may hide its declaration.
fn may_declare(analysis: &Analysis, mim: SchemaId, listed: &Listed) -> bool {
    let model = &analysis.model;
    model.own_declaration(mim, listed.entity).is_some_and(|it| model.is_entity(it))
        || model.schema(mim).pieces().any(|it| model.piece(it).lost_names.contains(&listed.entity))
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

/// Checks that a short name is well formed, is given to no other entity, and agrees with the registry.
fn check_short_name(analysis: &Analysis, file: FileId, own: &Listed) -> Option<Diagnostic> {
    let short = &own.short;
    let clash = |message: String| Diagnostic::new(Code::ShortNameClash, own.short_span, message);
    if !is_short_name(short) {
        let rule = "that is a letter, and at most five more letters or digits";
        return Some(clash(format!("`{short}` cannot be a short name: {rule}")));
    }

    if let Some((other_file, other)) = other_use(analysis, file, own) {
        let message = format!("`{short}` is the short name of `{}` too", other.entity.as_str());
        return Some(
            clash(message).see(Location { file: other_file, span: other.short_span }, "listed here"),
        );
    }

    let registry = analysis.model.snapshot[file].settings.registry.as_ref()?;
    match registry.names.get(&own.entity.as_str().to_ascii_uppercase()) {
        Some(registered) if registered == short => None,
        Some(registered) => {
            Some(clash(format!("the registry has `{registered}` for this entity")).replace(registered))
        }
        None => {
            let (entity, _) = registry.names.iter().find(|&(_, registered)| registered == short)?;
            Some(clash(format!("the registry has `{short}` for `{}`", entity.to_ascii_lowercase())))
        }
    }
}
