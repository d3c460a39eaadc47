//! Names inside TYPEOF and USEDIN strings, remark tags and links.

use super::candidates::{self, Candidate, LIKELY, PLAUSIBLE, VERY_LIKELY, score_if};
use super::qualifiers;
use super::site::Site;
use crate::ide::is_name_char;
use crate::model::{Location, SchemaId, Target};
use crate::syntax::{Span, Sym};

/// These characters stand between the parts of a string such as `'S.' + 'KIT'`.
const CONCATENATION: [char; 6] = ['\'', '+', ' ', '\t', '\r', '\n'];

/// Returns the candidates for a part of `'SCHEMA.ENTITY.ATTRIBUTE'`. `before` runs from the quote to the word.
pub fn in_string(site: &Site, before: Span) -> Vec<Candidate> {
    let model = site.model;
    let text = &model.file(site.file).text;

    // The earlier literals of `'S.' + 'KIT.' + '…` count too.
    let mut value = before.of(text)[1..].to_owned();
    let mut code_before = &text[..before.start as usize];
    while let Some((code, literal)) = split_off_concatenated_literal(code_before) {
        value.insert_str(0, literal);
        code_before = code;
    }

    // In `prefix + 'KIT.…'`, a variable holds the schema, and the first part is an entity.
    let mut parts: Vec<&str> = value.split('.').collect();
    if parts.len() == 2 && code_before.trim_end().ends_with('+') && site.entity_named(parts[0]).is_some() {
        parts.insert(0, "");
    }

    let schema_named = |name: &str| model.find_schema(site.file, Sym::new(name)).unwrap_or(site.schema);
    let mut found = match parts[..] {
        [""] => first_part(site, code_before),
        [schema, ""] if !schema.contains(' ') => types_after_schema(site, schema_named(schema)),
        [schema, entity, ""] => {
            let entity =
                model.reachable(schema_named(schema), Sym::new(entity)).or(site.entity_named(entity));
            qualifiers::attributes_of_entity(site, entity)
        }
        _ => Vec::new(),
    };

    for candidate in &mut found {
        candidate.name.make_ascii_uppercase();
    }
    found
}

/// Splits `code 'literal' +` into the code and the content of the literal.
fn split_off_concatenated_literal(code: &str) -> Option<(&str, &str)> {
    code.trim_end().strip_suffix('+')?.trim_end().strip_suffix('\'')?.rsplit_once('\'')
}

fn rest_of_statement<'a>(site: &'a Site) -> &'a str {
    site.text_after().split(';').next().unwrap_or_default()
}

fn mentions_built_in_that_takes_names(code: &str) -> bool {
    let code = code.to_ascii_uppercase();
    ["TYPEOF", "USEDIN", "ROLESOF"].iter().any(|built_in| code.contains(built_in))
}

/// Returns the candidates for the start of a string, if the string seems to hold a name.
fn first_part(site: &Site, code_before: &str) -> Vec<Candidate> {
    let model = site.model;
    let statement_start = code_before.rsplit(';').next().unwrap_or_default();
    let statement_end = rest_of_statement(site);

    // Such strings are also passed to functions and kept in variables. Then only their upper case tells.
    let is_upper_case = !site.typed.is_empty() && !site.typed.contains(char::is_lowercase);
    if !is_upper_case && ![statement_start, statement_end].into_iter().any(mentions_built_in_that_takes_names)
    {
        return Vec::new();
    }

    let following = statement_end.trim_start_matches(|c| c == '.' || CONCATENATION.contains(&c));
    let next_part = Sym::new(following.split(['.', '\'']).next().unwrap_or_default());

    let mut found = Vec::new();
    for schema in model.schemas() {
        let is_imported = model.closure_contains(site.schema, schema);
        if is_imported || !site.typed.is_empty() {
            let fits = schema == site.schema || model.own(schema).contains_key(&next_part);
            let score = score_if(is_imported, LIKELY) + score_if(fits, VERY_LIKELY);
            found.extend(site.candidate(Target::Schema(schema), score));
        }
    }

    // The name of the schema may be left out, or be in a variable.
    if is_upper_case {
        let decls = model.closure(site.schema).iter().flat_map(|&schema| model.schema(schema).decls());
        let types = decls.filter(|&decl| model.decl(decl).is_named_type());
        found.extend(types.filter_map(|decl| site.candidate(Target::Decl(decl), 0.0)));
    }
    found
}

/// Returns the entities and types that may follow `'SCHEMA.`.
fn types_after_schema(site: &Site, named_schema: SchemaId) -> Vec<Candidate> {
    let model = site.model;
    let attribute = attribute_after_cursor(site);
    let home_score = if named_schema == site.schema { PLAUSIBLE } else { LIKELY };

    let mut schemas = [model.closure(named_schema), model.closure(site.schema)].concat();
    schemas.sort_unstable();
    schemas.dedup();

    let mut found = Vec::new();
    for decl in schemas.into_iter().flat_map(|schema| model.schema(schema).decls()) {
        if model.decl(decl).is_named_type() && site.matches(model.decl_name(decl)) {
            let has_attribute = attribute.is_some_and(|name| !model.find_attribute(decl, name).is_empty());
            let score =
                score_if(has_attribute, VERY_LIKELY) + score_if(model.home(decl) == named_schema, home_score);
            found.push(Candidate::new(model, Target::Decl(decl), score));
        }
    }
    found
}

fn attribute_after_cursor(site: &Site) -> Option<Sym> {
    let after_dot = rest_of_statement(site).strip_prefix('.')?.trim_start_matches(CONCATENATION);
    after_dot.split('\'').next().map(Sym::new)
}

/// Returns the candidates for a part of a tag or link. `before` runs from the start of the remark to the word.
pub fn in_remark(site: &Site, before: Span) -> Vec<Candidate> {
    let model = site.model;
    let written = before.of(&model.file(site.file).text);
    let Some(start) = start_of_qualified_name(written) else { return Vec::new() };

    let Some(dot) = written[start..].rfind('.') else {
        let mut schemas = candidates::schemas(site);
        schemas.extend(site.candidate(Target::Schema(site.schema), VERY_LIKELY));
        return schemas;
    };
    let owner = Location { file: site.file, span: Span::new(start, start + dot).shifted(before.start) };
    let rule_marker = &written[start + dot + 1..];

    let mut found = Vec::new();
    match model.resolve_tag(owner).subject() {
        Some(Target::Schema(schema)) => {
            for (_, decl) in model.all_visible(schema) {
                found.extend(
                    site.candidate(Target::Decl(decl), score_if(model.home(decl) == schema, VERY_LIKELY)),
                );
            }
        }
        Some(Target::Decl(decl)) => {
            found.extend(
                model.taggable_members(decl).into_iter().filter_map(|member| site.candidate(member, 0.0)),
            );
        }
        _ => {}
    }

    match rule_marker {
        "wr:" => found.retain(|it| matches!(it.target, Target::DomainRule(..))),
        "ur:" => found.retain(|it| matches!(it.target, Target::UniqueRule(..))),
        _ => {}
    }
    found
}

/// Returns where the name starts, if a remark so far ends inside a tag or an `<<express:…` link.
fn start_of_qualified_name(remark: &str) -> Option<usize> {
    let opener = remark.trim_end_matches(|c| is_name_char(c) || matches!(c, '.' | ':' | '\\'));
    if matches!(opener, "(*\"" | "--\"") {
        Some(opener.len())
    } else if opener.ends_with("<<") && remark[opener.len()..].starts_with("express:") {
        Some(opener.len() + "express:".len())
    } else {
        None
    }
}
