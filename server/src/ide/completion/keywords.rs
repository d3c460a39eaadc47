//! Keywords, built-ins and snippets, where the grammar lets them stand.

use super::site::Site;
use super::{Completion, CompletionKind};
use crate::ide::{SymbolKind, built_ins};

const SCHEMA: &str = "SCHEMA ${1:name};\n\n$0\n\nEND_SCHEMA;";

/// These keywords may stand only before the declarations of a schema.
const OPENING_KEYWORDS: [&str; 3] = ["USE", "REFERENCE", "CONSTANT"];
const DECLARATION_KEYWORDS: [&str; 7] =
    ["ENTITY", "TYPE", "SUBTYPE_CONSTRAINT", "FUNCTION", "PROCEDURE", "RULE", "END_SCHEMA"];

/// Each of these snippets is offered together with its first word.
const SNIPPETS: [&str; 15] = [
    "USE FROM ${1:schema};",
    "REFERENCE FROM ${1:schema} (${2:item});",
    "CONSTANT\n\t${1:name} : ${2:type} := ${3:value};\nEND_CONSTANT;",
    "TYPE ${1:name} = ${2:type};\nEND_TYPE;",
    "ENTITY ${1:name};\n\t$0\nEND_ENTITY;",
    "SUBTYPE_CONSTRAINT ${1:name} FOR ${2:entity};\n\t$0\nEND_SUBTYPE_CONSTRAINT;",
    "FUNCTION ${1:name}(${2:parameter} : ${3:type}) : ${4:type};\n\t$0\nEND_FUNCTION;",
    "PROCEDURE ${1:name}(${2:parameter} : ${3:type});\n\t$0\nEND_PROCEDURE;",
    "RULE ${1:name} FOR (${2:entity});\nWHERE\n\tWR1: $0;\nEND_RULE;",
    "LOCAL\n\t${1:name} : ${2:type};\nEND_LOCAL;",
    "IF ${1:condition} THEN\n\t$0\nEND_IF;",
    "REPEAT ${1:i} := 1 TO ${2:last};\n\t$0\nEND_REPEAT;",
    "CASE ${1:selector} OF\n\t${2:label} : $0;\nEND_CASE;",
    "QUERY(${1:item} <* ${2:aggregate} | ${3:condition})",
    "SUBTYPE OF (${1:supertype})",
];

/// These snippets are offered between declarations, each under the word that is given with it.
const DECLARATION_SNIPPETS: [(&str, &str); 6] = [
    ("SUBTYPE", "ENTITY ${1:name}\n\tSUBTYPE OF (${2:supertype});$0\nEND_ENTITY;"),
    ("SELECT", "TYPE ${1:name} = SELECT\n\t(${2:member});\nEND_TYPE;"),
    ("EXTENSIBLE", "TYPE ${1:name} = EXTENSIBLE GENERIC_ENTITY SELECT;\nEND_TYPE;"),
    ("BASED_ON", "TYPE ${1:name} = SELECT BASED_ON ${2:base} WITH\n\t(${3:member});\nEND_TYPE;"),
    ("ENUMERATION", "TYPE ${1:name} = ENUMERATION OF\n\t(${2:item});\nEND_TYPE;"),
    ("remark", "(*\"${1:schema.item}\" $0 *)"),
];

/// Returns the completions for a place that is in no schema.
pub fn outside_schema(typed: &str) -> Vec<Completion> {
    if !starts_with("SCHEMA", typed) {
        return Vec::new();
    }
    vec![Completion::keyword("SCHEMA"), snippet("SCHEMA", SCHEMA)]
}

pub fn in_schema(site: &Site) -> Vec<Completion> {
    let model = site.model;
    let keywords = match site.piece {
        Some(_) => site.prefix.keywords(|keyword| starts_with(keyword, site.typed)),
        None => match keywords_between_pieces(site) {
            Some(keywords) => keywords,
            None => return outside_schema(site.typed),
        },
    };
    let has_self = site.context.is_some_and(|context| model.decl(context).is_named_type());

    let mut items = Vec::new();
    for keyword in keywords {
        if keyword == "SELF" && !has_self {
            continue;
        }
        items.push(keyword_or_built_in(keyword));
        for body in SNIPPETS {
            if body.split([' ', '\n', '(']).next() == Some(keyword) {
                items.push(snippet(keyword, body));
            }
        }
    }

    // A word that is typed between declarations makes a piece of its own.
    let is_between_declarations =
        site.piece.is_none_or(|piece| model.placed(piece).span.start == site.word.start);
    if is_between_declarations {
        for (word, body) in DECLARATION_SNIPPETS {
            if starts_with(word, site.typed) {
                items.push(snippet(word, body));
            }
        }
    }
    items
}

/// Returns the keywords that may start the next piece, or `None` if the cursor is before or after the schema.
fn keywords_between_pieces(site: &Site) -> Option<Vec<&'static str>> {
    let model = site.model;
    let pieces = model.schema(site.schema).pieces();

    let mut follows_declaration = false;
    let mut is_outside = true;
    for piece in pieces.take_while(|&it| model.placed(it).span.end <= site.word.start) {
        follows_declaration |= !model.piece(piece).decls.is_empty();
        is_outside = starts_with(model.text(piece), "END_SCHEMA");
    }
    if is_outside {
        return None;
    }

    let mut keywords = if follows_declaration { Vec::new() } else { OPENING_KEYWORDS.to_vec() };
    keywords.extend(DECLARATION_KEYWORDS);
    keywords.retain(|keyword| starts_with(keyword, site.typed));
    Some(keywords)
}

fn keyword_or_built_in(keyword: &str) -> Completion {
    let Some(entry) = built_ins::entry(keyword) else { return Completion::keyword(keyword) };
    let kind = if entry.parameters.is_empty() { SymbolKind::Constant } else { SymbolKind::Algorithm };
    Completion {
        documentation: Some(entry.text.to_owned()),
        ..Completion::new(keyword, CompletionKind::Symbol(kind), entry.signature())
    }
}

fn snippet(word: &str, body: &str) -> Completion {
    Completion {
        text: Some(body.to_owned()),
        ..Completion::new(format!("{word} …"), CompletionKind::Snippet, "")
    }
}

/// Returns whether a text has this start, in any letter case.
fn starts_with(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|it| it.eq_ignore_ascii_case(start))
}
