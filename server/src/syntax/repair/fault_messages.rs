//! The errors for text that is no token.

use crate::syntax::lexer::{self, Fault};
use crate::syntax::{Span, SyntaxError, SyntaxErrorKind, spelling};

/// A message quotes at most this many characters.
const MAX_QUOTED: usize = 60;

pub fn fault_error(fault: Fault, text: &str, span: Span) -> SyntaxError {
    let written = span.of(text);
    match fault {
        Fault::Word => word_error(written, span),
        Fault::TypographicString => {
            let quote = describe_character(offending_character(written));
            let fixed = format!("'{}'", without_quotes(written));
            stray_error(span, format!("{quote} is a typographic quote; write a plain `'`"))
                .fixed_by(span, fixed)
        }
        Fault::EncodedString => encoded_string_error(written, span),
        Fault::UnclosedString => SyntaxError::grammar(span, "expected `'` to close this string"),
        Fault::UnclosedRemark => {
            let opener = Span::new(0, "(*".len()).shifted(span.start);
            SyntaxError::grammar(opener, "expected `*)` to close this remark; remarks nest")
        }
        Fault::Escaped => {
            let operator = lexer::unescaped_operator(written).map_or("", |(operator, _)| operator);
            let message = format!("`{written}` is escaped for HTML; write `{operator}`");
            stray_error(span, message).fixed_by(span, operator)
        }
        Fault::Space => space_error(written, span),
        Fault::Character => character_error(offending_character(written), span),
    }
}

fn word_error(word: &str, span: Span) -> SyntaxError {
    if word.is_ascii() {
        return stray_error(span, format!("{} begins with `_`; a name begins with a letter", quoted(word)));
    }

    let letter = offending_character(word);
    let noun = match letter {
        '\u{400}'..='\u{52f}' => "Cyrillic letter",
        '\u{370}'..='\u{3ff}' => "Greek letter",
        _ => "letter",
    };
    let finding = format!("{} has the {noun} {}", quoted(word), describe_character(letter));

    let latinized = spelling::latinized(word);
    if let Some(latin) = spelling::look_alike(letter)
        && latinized.is_ascii()
    {
        let message = format!("{finding}, which only looks like the Latin `{latin}`");
        return stray_error(span, message).fixed_by(span, latinized);
    }
    stray_error(span, format!("{finding}; outside strings and remarks, EXPRESS has the letters a to z only"))
}

fn encoded_string_error(string: &str, span: Span) -> SyntaxError {
    let content = without_quotes(string);
    let looks_encoded =
        content.contains(char::is_numeric) && content.bytes().all(|it| it.is_ascii_hexdigit());
    if looks_encoded {
        let message = format!("expected eight hexadecimal digits a character in {}", quoted(string));
        return SyntaxError::grammar(span, message);
    }

    let message = format!("expected `'` around {}; `\"` is for encoded strings", quoted(content));
    SyntaxError::grammar(span, message).fixed_by(span, format!("'{}'", content.replace('\'', "''")))
}

fn space_error(spaces: &str, span: Span) -> SyntaxError {
    let space = offending_character(spaces);
    let name = match space {
        '\u{a0}' | '\u{202f}' => "no-break space",
        '\u{feff}' => "byte-order mark",
        _ => "special space",
    };
    let message = format!("stray {name} (U+{:04X}); write a plain space", u32::from(space));
    stray_error(span, message).fixed_by(span, " ".repeat(spaces.chars().count()))
}

fn character_error(character: char, span: Span) -> SyntaxError {
    let advice = match character {
        '!' => "; inequality is `<>`",
        '–' | '—' | '−' => "; a minus is `-`, and a tail remark begins with `--`",
        '‘' | '’' | '“' | '”' => "; this is a typographic quote, write a plain `'`",
        _ => "",
    };
    stray_error(span, format!("stray character {}{advice}", describe_character(character)))
}

fn stray_error(span: Span, message: String) -> SyntaxError {
    SyntaxError::new(SyntaxErrorKind::StrayCharacter, span, message)
}

/// Returns the first character that is a backtick or outside ASCII, or else the first of all.
fn offending_character(text: &str) -> char {
    let foreign = text.chars().find(|&it| !it.is_ascii() || it == '`');
    foreign.or(text.chars().next()).unwrap_or_default()
}

/// Returns a string without its first and its last character.
fn without_quotes(string: &str) -> &str {
    let mut characters = string.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

fn describe_character(character: char) -> String {
    let code = format!("U+{:04X}", u32::from(character));
    let is_invisible = character.is_control() || character.is_whitespace();
    if is_invisible { code } else { format!("`{character}` ({code})") }
}

/// Returns the start of the first line of `text` in backticks.
pub fn quoted(text: &str) -> String {
    let start: String = text.chars().take_while(|it| !matches!(it, '\n' | '\r')).take(MAX_QUOTED).collect();
    let ellipsis = if start.len() < text.len() { "…" } else { "" };
    format!("`{start}{ellipsis}`")
}
