//! Writes any text so that a YAML or XML reader takes it as text.

/// The words that YAML 1.1 or 1.2 reads as a boolean or as null.
const YAML_KEYWORDS: [&str; 9] = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"];

/// Returns `text` as a YAML scalar on one line, for use in block style. It has quotes only if it needs them.
pub fn yaml_scalar(text: &str) -> String {
    if can_be_plain(text) {
        return text.to_owned();
    }

    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' => quoted += "\\\"",
            '\\' => quoted += "\\\\",
            '\n' => quoted += "\\n",
            '\t' => quoted += "\\t",
            // YAML 1.1 breaks lines at the two separators.
            _ if character.is_control()
                || matches!(character, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}') =>
            {
                quoted += &format!("\\u{:04X}", u32::from(character));
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// Returns `text` for use in an XML element, or in an attribute with double quotes.
/// A character that XML cannot hold in any spelling becomes U+FFFD.
pub fn xml_text(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            // An attribute would turn the first three into spaces.
            '\t' | '\n' | '\r' | '\u{7f}'..='\u{9f}' => escaped += &format!("&#{};", u32::from(character)),
            _ if is_unwritable(character) => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub(super) fn is_yaml_keyword(text: &str) -> bool {
    YAML_KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(text))
}

/// Says whether a character must not stand unescaped in a YAML or XML file.
pub(super) fn is_unwritable(character: char) -> bool {
    let is_white_space = matches!(character, '\t' | '\n' | '\r');
    (character.is_control() && !is_white_space) || matches!(character, '\u{fffe}' | '\u{ffff}')
}

fn can_be_plain(text: &str) -> bool {
    // Numbers, dates and YAML's indicators all start otherwise.
    let starts_as_text =
        text.starts_with(|it: char| it.is_ascii_alphabetic()) || text.starts_with("<<express:");
    let ends_early = text.contains(": ") || text.contains(" #") || text.ends_with([':', ' ']);
    let is_printable = text.bytes().all(|it| it.is_ascii_graphic() || it == b' ');
    starts_as_text && is_printable && !ends_early && !is_yaml_keyword(text)
}
