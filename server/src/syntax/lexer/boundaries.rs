//! Guesses where a declaration starts or ends, in text that may also be prose.

use super::is_word_character;

/// The keywords that open a declaration or a schema. With `END_` before it, each closes one.
const OPENERS: [&str; 8] =
    ["ENTITY", "TYPE", "FUNCTION", "PROCEDURE", "RULE", "SUBTYPE_CONSTRAINT", "CONSTANT", "SCHEMA"];

const INTERFACE_OPENERS: [&str; 2] = ["USE FROM", "REFERENCE FROM"];

/// What can follow the name in the head of a declaration or an interface.
const AFTER_NAME: [&str; 10] = [";", "=", "(", ":", "'", "SUBTYPE", "SUPERTYPE", "ABSTRACT", "FOR", "--"];

/// Says whether a word closes a declaration or a schema, as `END_ENTITY` does.
pub fn is_closing_keyword(word: &str) -> bool {
    let Some(rest) = strip_keyword(word, "END_") else { return false };
    OPENERS.iter().any(|it| it.eq_ignore_ascii_case(rest))
}

/// Says whether `text` starts with `END_ENTITY;` or the like.
pub fn ends_declaration(text: &str) -> bool {
    let Some(rest) = strip_keyword(text, "END_") else { return false };
    let mut after_keywords = OPENERS.iter().filter_map(|it| strip_keyword(rest, it));
    after_keywords.any(|it| it.trim_start().starts_with(';'))
}

/// Returns the offset of the first `END_ENTITY;` or the like.
pub fn find_declaration_end(text: &str) -> Option<usize> {
    let mut candidates = text.match_indices(['E', 'e']).map(|(at, _)| at);
    candidates.find(|&at| ends_declaration(&text[at..]))
}

/// Says whether `text` starts with a head such as `ENTITY part;`, and not with prose such as "Entity names are".
pub fn starts_declaration(text: &str) -> bool {
    for opener in OPENERS.iter().chain(&INTERFACE_OPENERS) {
        let Some(rest) = strip_keyword(text, opener) else { continue };
        if !rest.starts_with(char::is_whitespace) {
            continue;
        }

        let after_name = rest.trim_start().trim_start_matches(is_word_character).trim_start();
        if AFTER_NAME.iter().any(|it| strip_keyword(after_name, it).is_some()) {
            return true;
        }
    }
    false
}

/// Returns what follows `keyword`, if `text` starts with it in any letter case.
fn strip_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword).then_some(rest)
}
