//! Names inside TYPEOF and USEDIN strings, remark tags and links.

use super::candidates::{self, Candidate, FITTING, NEAR, NEAREST, Site};
use crate::model::{Location, Target, Ty};
use crate::syntax::{Span, Sym};

/// `before` runs from the string's quote to the word.
pub fn in_string(site: &Site, before: Span) -> Vec<Candidate> {
    let (model, text) = (site.model, &site.model.file(site.file).text);
    // Earlier pieces of `'S.' + 'KIT.' + '…` count too.
    let (mut known, mut rest) = (before.of(text)[1..].to_owned(), &text[..before.start as usize]);
    while let Some(earlier) = rest
        .trim_end()
        .strip_suffix('+')
        .and_then(|it| it.trim_end().strip_suffix('\''))
        .and_then(|it| it.rsplit_once('\''))
    {
        known.insert_str(0, earlier.1);
        rest = earlier.0;
    }
    let mut parts: Vec<&str> = known.split('.').collect();
    // In `prefix + 'KIT.…'`, the first part is an entity.
    if parts.len() == 2 && rest.trim_end().ends_with('+') && site.entity_named(parts[0]).is_some() {
        parts.insert(0, "");
    }
    let schema = |name: &str| model.find_schema(site.file, Sym::new(name)).unwrap_or(site.schema);
    let statement = text[site.word.end as usize..].split(';').next().unwrap_or_default();
    let mut around = rest.rsplit(';').next().into_iter().chain([statement]).map(str::to_ascii_uppercase);
    let names_something =
        around.any(|it| ["TYPEOF", "USEDIN", "ROLESOF"].iter().any(|built_in| it.contains(built_in)));
    // Such strings are also passed to functions and kept in variables; only their upper case tells.
    let shouts = !site.typed.is_empty() && !site.typed.contains(char::is_lowercase);
    let visible = || {
        let decls = model.closure(site.schema).iter().flat_map(|&it| model.schema(it).decls());
        decls.filter(|&it| model.decl(it).is_named_type()).filter_map(|it| site.of(Target::Decl(it), 0.0))
    };
    let found: Vec<Candidate> = match parts[..] {
        [""] if names_something || shouts => {
            let imported = |it| if model.imports_at_all(site.schema, it) { FITTING } else { 0.0 };
            let next = Sym::new(
                statement
                    .trim_start_matches(['.', '\'', '+', ' ', '\t', '\r', '\n'])
                    .split(['.', '\''])
                    .next()
                    .unwrap_or_default(),
            );
            let score = |it| {
                imported(it)
                    + if it == site.schema || model.own(it).contains_key(&next) { NEAREST } else { 0.0 }
            };
            let schemas =
                model.schemas().filter(|&it| !site.typed.is_empty() || model.imports_at_all(site.schema, it));
            let mut found: Vec<Candidate> =
                schemas.filter_map(|it| site.of(Target::Schema(it), score(it))).collect();
            // The prefix may be left out, or be in a variable.
            if shouts {
                found.extend(visible());
            }
            found
        }
        [prefix, ""] if !prefix.contains(' ') => {
            let home = schema(prefix);
            let role = statement
                .strip_prefix('.')
                .map(|it| it.trim_start_matches(['\'', '+', ' ', '\t', '\r', '\n']));
            let attribute = role.map(|it| Sym::new(it.split('\'').next().unwrap_or_default()));
            let mut schemas = [model.closure(home), model.closure(site.schema)].concat();
            schemas.sort_unstable();
            schemas.dedup();
            let decls = schemas
                .into_iter()
                .flat_map(|it| model.schema(it).decls())
                .filter(|&it| model.decl(it).is_named_type());
            let score = |decl| {
                let has_it = attribute.is_some_and(|name| !model.find_attribute(decl, name).is_empty());
                (if has_it { NEAREST } else { 0.0 })
                    + if model.home(decl) != home {
                        0.0
                    } else if home == site.schema {
                        NEAR
                    } else {
                        FITTING
                    }
            };
            decls
                .filter(|&it| site.matches(model.decl_name(it)))
                .filter_map(|decl| site.of(Target::Decl(decl), score(decl)))
                .collect()
        }
        [prefix, entity, ""] => {
            let entity = model.reachable(schema(prefix), Sym::new(entity)).or(site.entity_named(entity));
            entity.map_or(Vec::new(), |entity| candidates::attributes(site, &Ty::Named(entity), true))
        }
        _ => Vec::new(),
    };
    found.into_iter().map(|it| Candidate { name: it.name.to_ascii_uppercase(), ..it }).collect()
}

/// `before` runs from the remark's opening mark to the word.
pub fn in_remark(site: &Site, before: Span) -> Vec<Candidate> {
    let (model, written) = (site.model, before.of(&site.model.file(site.file).text));
    let start = written
        .trim_end_matches(|c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | ':' | '\\'))
        .len();
    let start = match &written[..start] {
        "(*\"" | "--\"" => start,
        opener if opener.ends_with("<<") && written[start..].starts_with("express:") => {
            start + "express:".len()
        }
        _ => return Vec::new(),
    };
    let Some(dot) = written[start..].rfind('.') else {
        let mut schemas = candidates::schemas(site);
        schemas.extend(site.of(Target::Schema(site.schema), NEAREST));
        return schemas;
    };
    let owner = model
        .resolve_tag(Location { file: site.file, span: Span::new(start, start + dot).shifted(before.start) });
    let kind = &written[start + dot + 1..];
    let members: Vec<(Target, f32)> = match owner.subject() {
        Some(Target::Schema(schema)) => model
            .all_visible(schema)
            .map(|(_, it)| (Target::Decl(it), if model.home(it) == schema { NEAREST } else { 0.0 }))
            .collect(),
        Some(Target::Decl(decl)) => model.members(decl).into_iter().map(|member| (member, 0.0)).collect(),
        _ => Vec::new(),
    };
    let fits = |target: &Target| match kind {
        "wr:" => matches!(target, Target::DomainRule(..)),
        "ur:" => matches!(target, Target::UniqueRule(..)),
        _ => true,
    };
    members
        .into_iter()
        .filter(|(target, _)| fits(target))
        .filter_map(|(target, score)| site.of(target, score))
        .collect()
}
