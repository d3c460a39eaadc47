//! The designation of a part of ISO 10303, such as `ISO/TS 10303-1010:2019`.

/// The words that may stand before the number: the publisher, the kind of document, and its stage.
const PREFIXES: [&str; 10] = ["ISO", "TS", "DTS", "PAS", "NP", "WD", "CD", "DIS", "FDIS", "IS"];

/// Says whether `text` is only one designation. In other text, the number may be of any part that it speaks of.
pub fn is_part_designation(text: &str) -> bool {
    let Some((before, after)) = text.split_once("10303-") else { return false };

    let mut words = before.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty());
    let has_only_prefixes = words.all(|word| PREFIXES.iter().any(|it| it.eq_ignore_ascii_case(word)));

    let after = after.trim_end_matches(|it: char| it.is_whitespace() || matches!(it, '.' | ';' | ')'));
    has_only_prefixes && after.chars().all(|it| it.is_ascii_digit() || it == ':')
}
