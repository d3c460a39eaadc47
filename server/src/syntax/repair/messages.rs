//! The errors for places where the parser gets stuck.

use super::Repair;
use super::edits::Edit;
use super::fault_messages::{fault_error, quoted};
use crate::syntax::ast::Operator;
use crate::syntax::lexer::{self, Fault};
use crate::syntax::placeholder::{NAME, Placeholder, STRAY, STRING, UNCLOSED_STRING};
use crate::syntax::recognizer::Recognizer;
use crate::syntax::{Span, SyntaxError, SyntaxErrorKind, parser};

/// The tokens that the user wrote around the place where the parser is stuck.
#[derive(Clone, Copy)]
struct Neighbours {
    previous: Option<Placeholder>,
    /// The token that the grammar cannot take. It is `None` at the end of the piece.
    found: Option<Placeholder>,
}

impl Repair<'_> {
    /// Returns the error at `stuck`. It has a fix only if `edit` is beyond doubt what was meant.
    pub(super) fn explain(&self, stuck: &Recognizer, edit: Option<&Edit>) -> SyntaxError {
        let neighbours = Neighbours {
            previous: self.tokens[..stuck.position].iter().rfind(|token| !token.is_invented()).copied(),
            found: self.written_token(stuck.position),
        };
        if let Some(error) = self.explain_known_mistake(stuck, neighbours) {
            return error;
        }
        if let Some(edit) = edit
            && let Some(error) = self.explain_edit(edit, neighbours)
        {
            return error;
        }

        let expected = match edit.map(|edit| edit.inserted.as_slice()) {
            Some(&[token]) if token != NAME => format!("`{token}`"),
            _ => describe_lookahead(&stuck.lookahead()),
        };
        if let Some(found) = neighbours.found {
            SyntaxError::grammar(found.span, format!("expected {expected}, found {}", self.quoted(found)))
        } else if let Some(last) = neighbours.previous {
            SyntaxError::grammar(last.span, format!("expected {expected} after {}", self.quoted(last)))
        } else {
            SyntaxError::grammar(Span::default(), format!("expected {expected}"))
        }
    }

    /// Returns the error for a mistake that has a message of its own, whichever edit repairs it.
    fn explain_known_mistake(&self, stuck: &Recognizer, neighbours: Neighbours) -> Option<SyntaxError> {
        let found = neighbours.found?;
        if found.text == STRAY {
            return Some(fault_error(Fault::Character, self.text, found.span));
        }
        if let Some(quotes) = neighbours.previous
            && quotes.span.of(self.text) == STRING
            && quotes.span.end == found.span.start
        {
            let message = format!(
                "doubled quote: `''` is an empty string; expected one `'` before {}",
                self.quoted(found)
            );
            return Some(SyntaxError::grammar(quotes.span, message));
        }
        if found.text == UNCLOSED_STRING {
            return Some(fault_error(Fault::UnclosedString, self.text, found.span));
        }
        self.explain_chained_operator(stuck, found)
    }

    /// Returns the error for `a < b < c` or `a ** b ** c`, which the syntax does not allow.
    fn explain_chained_operator(&self, stuck: &Recognizer, found: Placeholder) -> Option<SyntaxError> {
        let follows_operand = stuck.lookahead().contains(&"*");
        if !follows_operand {
            return None;
        }

        let mut clause = self.tokens[..stuck.position].iter().rev().take_while(|token| token.text != ";");
        let message = if is_comparison(&found) && clause.any(is_comparison) {
            format!(
                "comparisons do not chain: expected parentheses around the one before `{}`, \
                 or an interval such as `{{0 < n < 9}}`",
                found.text
            )
        } else if found.text == "**" {
            "`**` does not chain: expected parentheses around one of the powers".to_owned()
        } else {
            return None;
        };
        Some(SyntaxError::grammar(found.span, message))
    }

    /// Returns the error for an edit that shows what the user meant.
    fn explain_edit(&self, edit: &Edit, neighbours: Neighbours) -> Option<SyntaxError> {
        if edit.only_inserts_semicolon() {
            return self.explain_missing_semicolon(edit, neighbours);
        }
        match edit.inserted[..] {
            [replacement] if edit.removed == 1 => {
                self.explain_replacement(*self.tokens.get(edit.at)?, replacement)
            }
            [closer, ";"] => self.explain_missing_closer(edit, closer, neighbours),
            _ => None,
        }
    }

    fn explain_replacement(&self, token: Placeholder, replacement: &str) -> Option<SyntaxError> {
        if replacement == NAME {
            let message = format!("{} is a reserved word; expected a name of your own", self.quoted(token));
            return Some(SyntaxError::new(SyntaxErrorKind::ReservedWord, token.span, message));
        }
        if !token.is_word() {
            return None;
        }

        let message = format!("expected `{replacement}`, found {}", self.quoted(token));
        Some(SyntaxError::grammar(token.span, message).fixed_by(token.span, replacement))
    }

    fn explain_missing_semicolon(&self, edit: &Edit, neighbours: Neighbours) -> Option<SyntaxError> {
        let previous = neighbours.previous?;

        // After these tokens, the inserted `;` is a whole null statement.
        if matches!(previous.text, ";" | "THEN" | "ELSE" | "BEGIN" | ":") {
            let place = neighbours.found.unwrap_or(previous);
            let message = format!("expected a statement before {}", self.quoted(place));
            return Some(SyntaxError::grammar(place.span, message));
        }

        let error =
            SyntaxError::grammar(previous.span, format!("expected `;` after {}", self.quoted(previous)));
        // Inside a line, an operator or a comma may be what is missing.
        let is_certain = self.starts_line(edit.at)
            || previous.ends_block()
            || neighbours.found.is_none_or(|it| it.ends_block());
        if !is_certain {
            return Some(error);
        }
        Some(error.fixed_by(Span::empty(self.end_before(edit.at)), ";"))
    }

    /// Returns the error for a missing `END_IF;` or the like.
    fn explain_missing_closer(
        &self,
        edit: &Edit,
        closer: &str,
        neighbours: Neighbours,
    ) -> Option<SyntaxError> {
        let insertion_point = Span::empty(self.end_before(edit.at));
        let error = match neighbours.found {
            Some(found) => SyntaxError::grammar(
                found.span,
                format!("expected `{closer};` before {}", self.quoted(found)),
            ),
            None => {
                let last_two_tokens = self.tokens[edit.at.checked_sub(2)?].span.to(insertion_point);
                // A block of constants has no name, so the message quotes its keyword.
                let name = if closer == "END_CONSTANT" { self.tokens[0] } else { self.tokens[1] };
                let message = format!("expected `{closer};` after this, to close {}", self.quoted(name));
                SyntaxError::grammar(last_two_tokens, message)
            }
        };
        Some(error.fixed_by(insertion_point, format!("\n{closer};")))
    }

    fn quoted(&self, token: Placeholder) -> String {
        quoted(token.span.of(self.text))
    }
}

/// Returns the error for text outside all declarations that starts with the token `first`.
pub fn stray_text_error(text: &str, first: Placeholder) -> SyntaxError {
    if first.text == STRAY {
        return fault_error(Fault::Character, text, first.span);
    }
    SyntaxError::grammar(first.span, format!("expected a declaration, found {}", quoted(first.span.of(text))))
}

fn is_comparison(token: &Placeholder) -> bool {
    Operator::from_text(token.text).is_some_and(Operator::is_comparison)
}

/// A large group of tokens that a message names as one.
struct Family {
    name: &'static str,
    /// If this token can follow, the whole family can.
    sample: &'static str,
    /// Says which other tokens the message lists beside the family.
    is_listed: fn(&str) -> bool,
}

/// A message names the first of these that can follow.
const FAMILIES: [Family; 5] = [
    Family { name: "a statement", sample: "RETURN", is_listed: |token| token.starts_with("END") },
    Family { name: "an expression", sample: "?", is_listed: ends_construct },
    Family { name: "a type", sample: "INTEGER", is_listed: ends_construct },
    Family { name: "an operator", sample: "*", is_listed: ends_construct },
    Family { name: "a name", sample: NAME, is_listed: is_keyword_or_punctuation },
];

/// Describes the tokens that can follow, as in "an operator, `)` or `,`".
fn describe_lookahead(lookahead: &[&'static str]) -> String {
    let mut choices = Vec::new();
    let mut listed = lookahead.to_vec();
    match FAMILIES.iter().find(|family| lookahead.contains(&family.sample)) {
        Some(family) => {
            choices.push(family.name.to_owned());
            listed.retain(|token| (family.is_listed)(token));
        }
        None => listed.retain(|token| is_keyword_or_punctuation(token)),
    }

    listed.sort_unstable();
    choices.extend(listed.iter().map(|token| format!("`{token}`")));

    match choices.pop() {
        None => "the end of the declaration".to_owned(),
        Some(only) if choices.is_empty() => only,
        Some(last) => format!("{} or {last}", choices.join(", ")),
    }
}

fn ends_construct(token: &str) -> bool {
    token.starts_with("END")
        || matches!(token, ";" | "," | ")" | "]" | "}" | "THEN" | "OF" | "TO" | "|" | "ELSE")
}

fn is_keyword_or_punctuation(token: &str) -> bool {
    parser::is_keyword(token) || lexer::PUNCTUATION.contains(&token)
}
