//! What a repair tells the user.

use super::Repair;
use super::edits::Edit;
use crate::syntax::ast::Operator;
use crate::syntax::lexer::{self, Fault};
use crate::syntax::parser;
use crate::syntax::recognizer::Recognizer;
use crate::syntax::stand_in::{NAME, STRAY, STRING, Tok, UNCLOSED_STRING};
use crate::syntax::{Span, SyntaxError, SyntaxErrorKind, spelling};

impl Repair<'_> {
    /// The error at `stuck`. It carries a fix only if `edit` is beyond doubt what was meant.
    pub(super) fn explain(&mut self, stuck: &Recognizer, edit: Option<&Edit>) -> SyntaxError {
        let found = self.tokens.get(stuck.at).copied().filter(|token| !token.span.is_empty());
        let previous = self.tokens[..stuck.at].iter().rfind(|token| !token.span.is_empty()).copied();
        if let Some(error) = found.and_then(|found| self.known_mistake(stuck, previous, found)) {
            return error;
        }
        if let Some(error) = edit.and_then(|edit| self.explain_edit(edit, previous, found)) {
            return error;
        }
        let expected = match edit.map(|edit| (edit.removed, edit.inserted.as_slice())) {
            Some((_, &[token])) if token != NAME => format!("`{token}`"),
            _ => self.expected(stuck),
        };
        match (found, previous) {
            (Some(found), _) => {
                SyntaxError::grammar(found.span, format!("expected {expected}, found {}", self.quoted(found)))
            }
            (None, Some(last)) => {
                SyntaxError::grammar(last.span, format!("expected {expected} after {}", self.quoted(last)))
            }
            (None, None) => SyntaxError::grammar(Span::default(), format!("expected {expected}")),
        }
    }

    fn quoted(&self, token: Tok) -> String {
        quoted(token.span.of(self.text))
    }

    fn known_mistake(&self, stuck: &Recognizer, previous: Option<Tok>, found: Tok) -> Option<SyntaxError> {
        let after_operand = stuck.lookahead().contains(&"*");
        let compares = |token: &Tok| Operator::from_text(token.text).is_some_and(Operator::is_comparison);
        let mut statement = self.tokens[..stuck.at].iter().rev().take_while(|token| token.text != ";");
        let message = match (previous, found.text) {
            (_, STRAY) => return Some(fault(Fault::Character, self.text, found.span)),
            (Some(quotes), _)
                if quotes.span.of(self.text) == STRING && quotes.span.end == found.span.start =>
            {
                let message = format!(
                    "doubled quote: `''` is an empty string; expected one `'` before {}",
                    self.quoted(found)
                );
                return Some(SyntaxError::grammar(quotes.span, message));
            }
            (_, UNCLOSED_STRING) => return Some(fault(Fault::UnclosedString, self.text, found.span)),
            _ if after_operand && compares(&found) && statement.any(compares) => format!(
                "comparisons do not chain: expected parentheses around the one before `{}`, \
                 or an interval such as `{{0 < n < 9}}`",
                found.text
            ),
            (_, "**") if after_operand => {
                "`**` does not chain: expected parentheses around one of the powers".to_owned()
            }
            _ => return None,
        };
        Some(SyntaxError::grammar(found.span, message))
    }

    fn explain_edit(
        &mut self,
        edit: &Edit,
        previous: Option<Tok>,
        found: Option<Tok>,
    ) -> Option<SyntaxError> {
        let after = Span::empty(self.end_before(edit.at));
        match (self.tokens.get(edit.at).copied().filter(|_| edit.removed == 1), edit.inserted.as_slice()) {
            (Some(word), [NAME]) => {
                let message =
                    format!("{} is a reserved word; expected a name of your own", self.quoted(word));
                Some(SyntaxError::new(SyntaxErrorKind::ReservedWord, word.span, message))
            }
            (Some(word), &[keyword]) if word.is_word() => {
                let message = format!("expected `{keyword}`, found {}", self.quoted(word));
                Some(SyntaxError::grammar(word.span, message).fixed_by(word.span, keyword))
            }
            (_, [";"]) if edit.removed == 0 => {
                let previous = previous?;
                if matches!(previous.text, ";" | "THEN" | "ELSE" | "BEGIN" | ":") {
                    let place = found.unwrap_or(previous);
                    let message = format!("expected a statement before {}", self.quoted(place));
                    return Some(SyntaxError::grammar(place.span, message));
                }
                let error = SyntaxError::grammar(
                    previous.span,
                    format!("expected `;` after {}", self.quoted(previous)),
                );
                // Inside a line, an operator or a comma may be what is missing.
                let certain = self.starts_line(edit.at)
                    || previous.ends_block()
                    || found.is_none_or(|it| it.ends_block());
                Some(if certain { error.fixed_by(after, ";") } else { error })
            }
            (_, &[closer, ";"]) => Some(match found {
                Some(found) => {
                    let message = format!("expected `{closer};` before {}", self.quoted(found));
                    SyntaxError::grammar(found.span, message).fixed_by(after, format!("\n{closer};"))
                }
                None => {
                    let last = self.tokens[..edit.at].iter().rev().nth(1)?.span.to(after);
                    let name =
                        self.tokens.get(1).filter(|_| closer != "END_CONSTANT").unwrap_or(&self.tokens[0]);
                    let message = format!("expected `{closer};` after this, to close {}", self.quoted(*name));
                    SyntaxError::grammar(last, message).fixed_by(after, format!("\n{closer};"))
                }
            }),
            _ => None,
        }
    }

    /// What may stand at `stuck`, with whole families of tokens named as one.
    fn expected(&self, stuck: &Recognizer) -> String {
        let lookahead = stuck.lookahead();
        let can = |token: &'static str| lookahead.contains(&token);
        let family =
            [("RETURN", "a statement"), ("?", "an expression"), ("INTEGER", "a type"), ("*", "an operator")];
        let family = family.into_iter().find(|(token, _)| can(token)).map(|(_, name)| name);
        let mut parts: Vec<String> = family.into_iter().map(str::to_owned).collect();
        if family.is_none() && can(NAME) {
            parts.push("a name".to_owned());
        }
        let closes = |token: &str| {
            token.starts_with("END")
                || matches!(token, ";" | "," | ")" | "]" | "}" | "THEN" | "OF" | "TO" | "|" | "ELSE")
        };
        let is_token = |kind: &str| parser::is_keyword(kind) || lexer::PUNCTUATION.contains(&kind);
        let listed = lookahead.iter().filter(|token| match family {
            Some("a statement") => token.starts_with("END"),
            Some(_) => closes(token),
            None => is_token(token),
        });
        let mut listed: Vec<&str> = listed.copied().collect();
        listed.sort_unstable();
        parts.extend(listed.iter().map(|token| format!("`{token}`")));
        match parts.pop() {
            None => "the end of the declaration".to_owned(),
            Some(only) if parts.is_empty() => only,
            Some(last) => format!("{} or {last}", parts.join(", ")),
        }
    }
}

fn quoted(text: &str) -> String {
    let start: String = text.chars().take_while(|c| !matches!(c, '\n' | '\r')).take(60).collect();
    format!("`{start}{}`", if start.len() < text.len() { "…" } else { "" })
}

pub fn stray(text: &str, first: Tok) -> SyntaxError {
    match first.text {
        STRAY => fault(Fault::Character, text, first.span),
        _ => SyntaxError::grammar(
            first.span,
            format!("expected a declaration, found {}", quoted(first.span.of(text))),
        ),
    }
}

fn character(character: char) -> String {
    let code = format!("U+{:04X}", u32::from(character));
    if character.is_control() || character.is_whitespace() { code } else { format!("`{character}` ({code})") }
}

pub fn fault(fault: Fault, text: &str, span: Span) -> SyntaxError {
    let spelt = span.of(text);
    let odd = spelt.chars().find(|c| !c.is_ascii() || *c == '`').or(spelt.chars().next()).unwrap_or_default();
    let stray = |message: String| SyntaxError::new(SyntaxErrorKind::StrayCharacter, span, message);
    let opener = |length: usize| Span::new(0, length).shifted(span.start);
    let mut inside = spelt.chars();
    let (_, _, inside) = (inside.next(), inside.next_back(), inside.as_str());
    match fault {
        Fault::Word if spelt.is_ascii() => {
            stray(format!("{} begins with `_`; a name begins with a letter", quoted(spelt)))
        }
        Fault::Word => {
            let script = match odd {
                '\u{400}'..='\u{52f}' => "Cyrillic letter",
                '\u{370}'..='\u{3ff}' => "Greek letter",
                _ => "letter",
            };
            let has = format!("{} has the {script} {}", quoted(spelt), character(odd));
            match (spelling::look_alike(odd), spelling::latinized(spelt)) {
                (Some(latin), plain) if plain.is_ascii() => {
                    stray(format!("{has}, which only looks like the Latin `{latin}`")).fixed_by(span, plain)
                }
                _ => {
                    stray(format!("{has}; outside strings and remarks, EXPRESS has the letters a to z only"))
                }
            }
        }
        Fault::TypographicString => {
            stray(format!("{} is a typographic quote; write a plain `'`", character(odd)))
                .fixed_by(span, format!("'{inside}'"))
        }
        Fault::EncodedString
            if inside.contains(char::is_numeric) && inside.bytes().all(|byte| byte.is_ascii_hexdigit()) =>
        {
            let message = format!("expected eight hexadecimal digits a character in {}", quoted(spelt));
            SyntaxError::grammar(span, message)
        }
        Fault::EncodedString => {
            let message = format!("expected `'` around {}; `\"` is for encoded strings", quoted(inside));
            SyntaxError::grammar(span, message).fixed_by(span, format!("'{}'", inside.replace('\'', "''")))
        }
        Fault::UnclosedString => SyntaxError::grammar(span, "expected `'` to close this string"),
        Fault::UnclosedRemark => {
            SyntaxError::grammar(opener(2), "expected `*)` to close this remark; remarks nest")
        }
        Fault::Escaped => {
            let operator = lexer::unescaped(spelt).map_or("", |(operator, _)| operator);
            stray(format!("`{spelt}` is escaped for HTML; write `{operator}`")).fixed_by(span, operator)
        }
        Fault::Space => {
            let name = match odd {
                '\u{a0}' | '\u{202f}' => "no-break space",
                '\u{feff}' => "byte-order mark",
                _ => "special space",
            };
            let message = format!("stray {name} (U+{:04X}); write a plain space", u32::from(odd));
            stray(message).fixed_by(span, " ".repeat(spelt.chars().count()))
        }
        Fault::Character => {
            let advice = match odd {
                '!' => "; inequality is `<>`",
                '–' | '—' | '−' => "; a minus is `-`, and a tail remark begins with `--`",
                '‘' | '’' | '“' | '”' => "; this is a typographic quote, write a plain `'`",
                _ => "",
            };
            stray(format!("stray character {}{advice}", character(odd)))
        }
    }
}
