//! Keywords, built-ins and snippets, where the grammar lets them stand.

use super::candidates::Site;
use super::{Completion, CompletionKind};
use crate::ide::{SymbolKind, built_ins};

const SCHEMA: &str = "SCHEMA ${1:name};\n\n$0\n\nEND_SCHEMA;";

/// What a keyword begins, in the snippet syntax that editors share.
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

/// Other forms of a declaration, each by the word that calls for it.
const FORMS: [(&str, &str); 6] = [
    ("SUBTYPE", "ENTITY ${1:name}\n\tSUBTYPE OF (${2:supertype});$0\nEND_ENTITY;"),
    ("SELECT", "TYPE ${1:name} = SELECT\n\t(${2:member});\nEND_TYPE;"),
    ("EXTENSIBLE", "TYPE ${1:name} = EXTENSIBLE GENERIC_ENTITY SELECT;\nEND_TYPE;"),
    ("BASED_ON", "TYPE ${1:name} = SELECT BASED_ON ${2:base} WITH\n\t(${3:member});\nEND_TYPE;"),
    ("ENUMERATION", "TYPE ${1:name} = ENUMERATION OF\n\t(${2:item});\nEND_TYPE;"),
    ("remark", "(*\"${1:schema.item}\" $0 *)"),
];

fn snippet(body: &str) -> Completion {
    named_snippet(body.split([' ', '\n', '(']).next().unwrap_or_default(), body)
}

fn named_snippet(keyword: &str, body: &str) -> Completion {
    Completion {
        text: Some(body.to_owned()),
        ..Completion::new(format!("{keyword} …"), CompletionKind::Snippet, "")
    }
}

fn starts(keyword: &str, typed: &str) -> bool {
    keyword.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(typed))
}

pub fn outside(typed: &str) -> Vec<Completion> {
    let schema = [Completion::new("SCHEMA", CompletionKind::Keyword, ""), snippet(SCHEMA)];
    schema.into_iter().filter(|_| starts("SCHEMA", typed)).collect()
}

pub fn at(site: &Site) -> Vec<Completion> {
    let (model, wanted) = (site.model, |keyword: &str| starts(keyword, site.typed));
    let keywords = match site.piece {
        Some(_) => site.prefix.keywords(wanted),
        None => {
            let before = model
                .schema(site.schema)
                .pieces()
                .take_while(|&it| model.placed(it).span.end <= site.word.start);
            let (mut declared, mut ended) = (false, true);
            for piece in before {
                declared |= !model.piece(piece).decls.is_empty();
                ended = model.text(piece).get(..10).is_some_and(|it| it.eq_ignore_ascii_case("END_SCHEMA"));
            }
            if ended {
                return outside(site.typed);
            }
            let all = [
                "USE",
                "REFERENCE",
                "CONSTANT",
                "ENTITY",
                "TYPE",
                "SUBTYPE_CONSTRAINT",
                "FUNCTION",
                "PROCEDURE",
                "RULE",
                "END_SCHEMA",
            ];
            all.into_iter().skip(if declared { 3 } else { 0 }).filter(|it| wanted(it)).collect()
        }
    };
    let has_self = site.context.is_some_and(|it| model.decl(it).is_named_type());
    let mut items = Vec::new();
    for keyword in keywords.into_iter().filter(|&it| it != "SELF" || has_self) {
        items.push(match built_ins::entry(keyword) {
            Some(entry) => {
                let kind =
                    if entry.parameters.is_empty() { SymbolKind::Constant } else { SymbolKind::Algorithm };
                Completion {
                    documentation: Some(entry.text.to_owned()),
                    ..Completion::new(keyword, CompletionKind::Symbol(kind), entry.signature())
                }
            }
            None => Completion::new(keyword, CompletionKind::Keyword, ""),
        });
        items.extend(
            SNIPPETS.into_iter().filter(|it| it.split([' ', '\n', '(']).next() == Some(keyword)).map(snippet),
        );
    }
    // A word between declarations makes a piece of its own, which has none.
    if site.piece.is_none_or(|it| model.placed(it).span.start == site.word.start) {
        items.extend(
            FORMS.into_iter().filter(|it| wanted(it.0)).map(|(word, body)| named_snippet(word, body)),
        );
    }
    items
}
