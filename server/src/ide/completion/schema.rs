//! Completion in a schema: what kind of thing the place calls for, by the tokens before it.

use super::candidates::{self, Candidate, Site};
use super::{Completion, Completions, keywords, ranking, texts, values};
use crate::ide::cursor;
use crate::model::{DeclId, Model, Target, Ty, Wanted};
use crate::syntax::{Prefix, Span, Surroundings, Sym, surroundings};
use crate::workspace::FileId;

pub fn complete(model: &Model, file: FileId, word: Span) -> Option<Completions> {
    let source = model.file(file);
    let prefix = Prefix::new(&source.text, &source.parsed, word.start);
    let piece = prefix.piece.and_then(|index| model.pieces_in(file).nth(index));
    let context = cursor::declaration(model, file, &prefix, word.start);
    let schema = piece.map(|it| model.schema_of_piece(it)).or(model.schema_near(file, word.start));
    let Some(schema) = schema else {
        return Some(Completions {
            span: word,
            items: keywords::outside(word.of(&source.text)),
            incomplete: false,
        });
    };
    let site =
        Site { model, file, schema, piece, context, word, typed: word.of(&source.text), prefix: &prefix };
    let (names, more): (Vec<Candidate>, Vec<Completion>) =
        match surroundings(&source.text, &source.parsed, word.start) {
            Surroundings::String(before) => (texts::in_string(&site, before), Vec::new()),
            Surroundings::Remark(before) => (texts::in_remark(&site, before), Vec::new()),
            Surroundings::Code if site.typed.starts_with(|c: char| c.is_ascii_digit()) => return None,
            Surroundings::Code => (in_code(&site), keywords::at(&site)),
        };
    Some(ranking::finish(&site, names, more))
}

fn in_code(site: &Site) -> Vec<Candidate> {
    let (model, prefix) = (site.model, site.prefix);
    if !prefix.name_may_follow() {
        return Vec::new();
    }
    let brackets = prefix.open_brackets();
    // The keywords before the brackets that are open, innermost first.
    let heads: Vec<[&str; 2]> =
        brackets.iter().map(|&(steps, _)| [prefix.back(steps + 1), prefix.back(steps + 2)]).collect();
    let is_clause = |token: &&str| {
        matches!(
            *token,
            "DERIVE"
                | "INVERSE"
                | "WHERE"
                | "ENTITY"
                | "END_ENTITY"
                | "SUBTYPE_CONSTRAINT"
                | "END_SUBTYPE_CONSTRAINT"
        )
    };
    let tokens = prefix.backwards().map(|(token, _)| token);
    let after_end = tokens
        .clone()
        .zip(tokens.skip(1).chain([""]))
        .find(|(token, before)| is_clause(token) || (*token == "UNIQUE" && *before == ";"));
    let clause = after_end.map_or("", |(token, _)| token);
    let entity_named = |steps: usize| site.entity_named(prefix.spelling(steps));
    match (prefix.first(), prefix.back(0), heads.first()) {
        ("USE" | "REFERENCE", "FROM", _) => candidates::schemas(site),
        ("USE" | "REFERENCE", "(" | ",", _) => candidates::offered(site),
        (_, ".", _) if prefix.back(2) == "\\" || (clause == "INVERSE" && prefix.back(2) == "FOR") => {
            entity_named(1)
                .map_or(Vec::new(), |entity| candidates::attributes(site, &Ty::Named(entity), true))
        }
        (_, ".", _) => after_dot(site),
        (_, "\\", _) if prefix.back(1) == "SELF" && site.context.is_some_and(|it| model.is_entity(it)) => {
            candidates::groups(site, &site.context.map_or(Ty::Unknown, Ty::Named))
        }
        (_, "\\", _) => candidates::groups(site, &site.type_before(1)),
        (_, ":", _) if matches!(prefix.back(1), "GENERIC" | "GENERIC_ENTITY" | "AGGREGATE") => {
            values::type_labels(site)
        }
        (_, "BASED_ON", _) => candidates::bases(site),
        (_, "FOR", _) if clause == "INVERSE" => {
            entity_named(1).map_or(Vec::new(), |user| candidates::inverses(site, user))
        }
        (_, "(" | ",", Some(["OF", "SUBTYPE"])) => candidates::supertypes(site),
        (_, "(" | ",", Some(["SELECT", _])) => candidates::declarations(site, Wanted::Type),
        (_, "(" | ",", Some(["WITH", _])) if prefix.backwards().any(|(token, _)| token == "SELECT") => {
            candidates::declarations(site, Wanted::Type)
        }
        (_, "(" | ",", Some(["FOR", _])) => candidates::declarations(site, Wanted::Entity),
        (_, "FOR", _) if clause == "SUBTYPE_CONSTRAINT" => candidates::declarations(site, Wanted::Entity),
        _ if heads.last() == Some(&["OF", "SUPERTYPE"])
            || (clause == "SUBTYPE_CONSTRAINT" && prefix.back(0) != clause) =>
        {
            candidates::subtypes(site)
        }
        (_, ":" | "OF", _) if clause == "INVERSE" && brackets.is_empty() => {
            candidates::declarations(site, Wanted::Entity)
        }
        _ if clause == "UNIQUE" => {
            site.context.map_or(Vec::new(), |entity| candidates::attributes(site, &Ty::Named(entity), true))
        }
        _ if prefix.may_follow("INTEGER") => candidates::declarations(site, Wanted::Type),
        _ if prefix.may_follow("?") || prefix.may_follow("RETURN") => values::values(site),
        (_, "FOR", _) => values::values(site),
        _ => Vec::new(),
    }
}

/// The attributes of a value, or the items of an enumeration.
fn after_dot(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let named = site
        .context
        .filter(|_| site.prefix.back(2) != ".")
        .and_then(|it| model.lookup(it, Sym::new(site.prefix.spelling(1))));
    let is_enumeration =
        |it: &Ty| if let Ty::Named(decl) = *it { model.decl(decl).enumeration().map(|_| decl) } else { None };
    let enumerations: Vec<DeclId> = named
        .iter()
        .flat_map(|&ty| model.readings(site.schema, &Ty::Named(ty)))
        .filter_map(|it| is_enumeration(&it))
        .collect();
    let items = enumerations.into_iter().flat_map(|it| model.items(site.schema, it));
    let items = items.map(|(ty, index)| Candidate::new(model, Target::Item(ty, index), candidates::NEAREST));
    items.chain(candidates::attributes(site, &site.type_before(1), false)).collect()
}
