//! Completion in a schema. The tokens before the cursor tell what kind of name the place calls for.
//!
//! In `ENTITY Kit SUBTYPE OF (Item, |`, the last token is `,` and the open bracket follows `SUBTYPE OF`. So the
//! candidates are entities. The tree is of little use here, because the text is unfinished.

use super::candidates::{self, Candidate};
use super::site::Site;
use super::{Completions, keywords, qualifiers, ranking, texts, values};
use crate::ide::cursor;
use crate::model::{Model, Ty, Wanted};
use crate::syntax::{Prefix, Span, Surroundings, surroundings};
use crate::workspace::FileId;

pub fn complete(model: &Model, file: FileId, word: Span) -> Option<Completions> {
    let source = model.file(file);
    let typed = word.of(&source.text);
    let prefix = Prefix::new(&source.text, &source.parsed, word.start);
    let piece = prefix.piece.and_then(|index| model.pieces_in(file).nth(index));
    let context = cursor::enclosing_declaration(model, file, &prefix, word.start);

    let Some(schema) = piece.map(|it| model.schema_of_piece(it)).or(model.schema_near(file, word.start))
    else {
        return Some(Completions::final_list(word, keywords::outside_schema(typed)));
    };
    let site = Site { model, file, schema, piece, context, word, typed, prefix: &prefix };

    Some(match surroundings(&source.text, &source.parsed, word.start) {
        Surroundings::String(before) => {
            ranking::make_list(&site, texts::in_string(&site, before), Vec::new())
        }
        Surroundings::Remark(before) => {
            ranking::make_list(&site, texts::in_remark(&site, before), Vec::new())
        }
        Surroundings::Code if typed.starts_with(|c: char| c.is_ascii_digit()) => return None,
        Surroundings::Code => ranking::make_list(&site, names_in_code(&site), keywords::in_schema(&site)),
    })
}

/// The part of a declaration that the cursor is in, as far as it matters for completion.
#[derive(Clone, Copy, PartialEq)]
enum Section {
    Inverse,
    Unique,
    SubtypeConstraint,
    Other,
}

fn current_section(prefix: &Prefix) -> Section {
    let mut tokens = prefix.backwards().map(|(token, _)| token).peekable();
    while let Some(token) = tokens.next() {
        match token {
            "INVERSE" => return Section::Inverse,
            "SUBTYPE_CONSTRAINT" => return Section::SubtypeConstraint,
            // UNIQUE also stands in `LIST OF UNIQUE`.
            "UNIQUE" if tokens.peek() == Some(&";") => return Section::Unique,
            "DERIVE" | "WHERE" | "ENTITY" | "END_ENTITY" | "END_SUBTYPE_CONSTRAINT" => break,
            _ => {}
        }
    }
    Section::Other
}

fn names_in_code(site: &Site) -> Vec<Candidate> {
    let prefix = site.prefix;
    if !prefix.name_may_follow() {
        return Vec::new();
    }

    let section = current_section(prefix);
    if let Some(names) = names_by_last_token(site, section) {
        return names;
    }

    let last = prefix.token_back(0);
    let brackets = prefix.open_brackets();
    let in_supertype_expression = brackets.last().is_some_and(|&(steps, _)| {
        prefix.token_back(steps + 2) == "SUPERTYPE" && prefix.token_back(steps + 1) == "OF"
    });

    if in_supertype_expression || (section == Section::SubtypeConstraint && last != "SUBTYPE_CONSTRAINT") {
        candidates::subtypes(site)
    } else if section == Section::Inverse && matches!(last, ":" | "OF") && brackets.is_empty() {
        candidates::declarations(site, Wanted::Entity)
    } else if section == Section::Unique {
        qualifiers::attributes_of_entity(site, site.context)
    } else if prefix.may_follow("INTEGER") {
        candidates::declarations(site, Wanted::Type)
    } else if values::expression_may_start(site) || values::statement_may_start(site) || last == "FOR" {
        values::values(site)
    } else {
        Vec::new()
    }
}

/// Returns the candidates for a place that its last token identifies, or `None` for any other place.
fn names_by_last_token(site: &Site, section: Section) -> Option<Vec<Candidate>> {
    let prefix = site.prefix;
    let is_import = matches!(prefix.first(), "USE" | "REFERENCE");
    let entity_before = || site.entity_named(prefix.spelling_back(1));

    Some(match prefix.token_back(0) {
        "FROM" if is_import => candidates::schemas(site),
        "(" | "," if is_import => candidates::import_items(site),
        "(" | "," => return names_in_list(site),
        "." if prefix.token_back(2) == "\\"
            || (section == Section::Inverse && prefix.token_back(2) == "FOR") =>
        {
            qualifiers::attributes_of_entity(site, entity_before())
        }
        "." => qualifiers::after_dot(site),
        "\\" if site.follows_self_of_entity() => {
            qualifiers::groups(site, &site.context.map_or(Ty::Unknown, Ty::Named))
        }
        "\\" => qualifiers::groups(site, &site.type_before(1)),
        ":" if matches!(prefix.token_back(1), "GENERIC" | "GENERIC_ENTITY" | "AGGREGATE") => {
            values::type_labels(site)
        }
        "BASED_ON" => candidates::extensible_types(site),
        "FOR" if section == Section::Inverse => match entity_before() {
            Some(referrer) => qualifiers::inverted_attributes(site, referrer),
            None => Vec::new(),
        },
        "FOR" if section == Section::SubtypeConstraint => candidates::declarations(site, Wanted::Entity),
        _ => return None,
    })
}

/// Returns the candidates for a list that the keywords before its bracket identify.
fn names_in_list(site: &Site) -> Option<Vec<Candidate>> {
    let prefix = site.prefix;
    let (steps_to_bracket, _) = *prefix.open_brackets().first()?;

    match prefix.token_back(steps_to_bracket + 1) {
        "OF" if prefix.token_back(steps_to_bracket + 2) == "SUBTYPE" => Some(candidates::supertypes(site)),
        "SELECT" => Some(candidates::declarations(site, Wanted::Type)),
        "WITH" if prefix.backwards().any(|(token, _)| token == "SELECT") => {
            Some(candidates::declarations(site, Wanted::Type))
        }
        "FOR" => Some(candidates::declarations(site, Wanted::Entity)),
        _ => None,
    }
}
