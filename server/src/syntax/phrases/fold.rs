//! Finds the phrases among the tokens, and replaces each by the shortest tokens of its form.
//!
//! The functions here return `None` if the tokens are not what they seemed to be. Folding is then given up.

use std::{mem, ptr};

use super::forms::{CALL, Form, PARENTHESES, QUERY, STATEMENT};
use super::shapes::ShapeCache;
use super::{Folded, Item, Phrase, span_of_items};
use crate::syntax::ast::{BuiltIn, Operator};
use crate::syntax::placeholder::{NAME, Placeholder};

pub fn fold(tokens: &[Placeholder], cache: &mut ShapeCache) -> Option<Folded> {
    let mut folder = Folder {
        cache,
        folded: Folded {
            items: Vec::with_capacity(tokens.len()),
            phrases: Vec::with_capacity(tokens.len() / 4),
            phrase_items: Vec::with_capacity(tokens.len() * 5 / 4),
        },
        open_parentheses: Vec::new(),
        open_statements: Vec::new(),
        clause_start: 0,
        member_form: None,
    };
    for &token in tokens {
        folder.add_token(token)?;
    }
    Some(folder.folded)
}

/// All positions are indices into `folded.items`.
struct Folder<'a> {
    cache: &'a mut ShapeCache,
    folded: Folded,
    open_parentheses: Vec<usize>,
    /// The position of each IF, REPEAT and RETURN that has not ended yet.
    open_statements: Vec<usize>,
    /// The start of what the next `;` ends.
    clause_start: usize,
    /// What the current section consists of, such as derived attributes after DERIVE.
    member_form: Option<&'static Form>,
}

impl Folder<'_> {
    /// Adds a token, and folds the phrase that it ends, if any.
    fn add_token(&mut self, token: Placeholder) -> Option<()> {
        let at = self.folded.items.len();
        self.folded.items.push(Item { text: token.text, span: token.span, phrase: None });

        match token.text {
            "(" => self.open_parentheses.push(at),
            ")" => self.close_parenthesis()?,
            "IF" | "REPEAT" | "RETURN" => self.open_statements.push(at),
            "THEN" | "ELSE" | "BEGIN" => self.clause_start = at + 1,
            // Inside a clause, as in `LIST OF UNIQUE t`, the keyword starts no section.
            "DERIVE" | "INVERSE" | "UNIQUE" | "WHERE" | "LOCAL" if at == self.clause_start => {
                self.member_form = Form::of_members_after(token.text);
                self.clause_start = at + 1;
            }
            // Inside parentheses, a `;` only separates parameters.
            ";" if self.open_parentheses.is_empty() => {
                self.end_clause(at)?;
                self.clause_start = self.folded.items.len();
            }
            _ => {}
        }
        Some(())
    }

    /// Folds the expression that the last token, a `)`, ends. Other parentheses, such as those of a list, stay.
    fn close_parenthesis(&mut self) -> Option<()> {
        let open = self.open_parentheses.pop()?;
        match self.text_before(open) {
            NAME if precedes_expression(self.text_before(open - 1)) => self.fold_from(open - 1, &CALL),
            // These built-in procedures make statements, and no expressions.
            "INSERT" | "REMOVE" => Some(()),
            "QUERY" => self.fold_from(open - 1, &QUERY),
            token if BuiltIn::from_text(token).is_some() => self.fold_from(open - 1, &CALL),
            token if precedes_expression(token) => self.fold_from(open, &PARENTHESES),
            _ => Some(()),
        }
    }

    /// Folds the statement or the member that the `;` at `semicolon` ends.
    fn end_clause(&mut self, semicolon: usize) -> Option<()> {
        let ends_return = self.open_statements.last().is_some_and(|&start| self.text_at(start) == "RETURN");
        if ends_return || matches!(self.text_before(semicolon), "END_IF" | "END_REPEAT") {
            let start = self.open_statements.pop()?;
            return self.fold_from(start, &STATEMENT);
        }

        let first_word = self.text_at(self.clause_start);
        if matches!(first_word, "ENTITY" | "END_ENTITY" | "END_TYPE" | "END_LOCAL" | "END_RULE") {
            self.member_form = Form::of_members_after(first_word);
        } else if let Some(form) = self.member_form {
            self.fold_from(self.clause_start, form)?;
        } else if first_word == NAME && self.clause_is_assignment() {
            self.fold_from(self.clause_start, &STATEMENT)?;
        }
        Some(())
    }

    /// Tells `x := 1;` from the constant `x : t := 1;` and from the case action `x : y := 1;`.
    fn clause_is_assignment(&self) -> bool {
        let mut words = self.folded.items.iter().skip(self.clause_start).map(|item| item.text);
        words.find(|it| matches!(*it, ":" | ":=")) == Some(":=")
    }

    /// Moves the items from `start` on into a new phrase, and leaves the replacement of its form in their place.
    fn fold_from(&mut self, start: usize, form: &'static Form) -> Option<()> {
        let Folded { items, phrases, phrase_items } = &mut self.folded;
        let own_items = items.get(start..)?;
        let span = span_of_items(own_items)?;
        let shape = self.cache.shape(own_items, form.frame)?;

        let index = phrases.len() as u32;
        let first_item = phrase_items.len();
        phrase_items.extend(items.drain(start..));
        let moved_items = first_item..phrase_items.len();
        phrases.push(Phrase { form, shape, items: moved_items, next_in_run: None, last_in_run: index });

        // Directly after a replacement of the same form, the phrase joins that run and needs no replacement of its own.
        if form.can_repeat
            && let Some(previous_start) = start.checked_sub(form.replacement.len())
            && let Some(run) = items[previous_start].phrase
            && ptr::eq(phrases[run as usize].form, form)
        {
            let last = mem::replace(&mut phrases[run as usize].last_in_run, index);
            phrases[last as usize].next_in_run = Some(index);
            items[start - 1].span.end = span.end;
        } else {
            items.extend(form.replacement.iter().map(|&text| Item { text, span, phrase: None }));
            items[start].phrase = Some(index);
        }
        Some(())
    }

    fn text_at(&self, position: usize) -> &'static str {
        self.folded.items.get(position).map_or("", |item| item.text)
    }

    fn text_before(&self, position: usize) -> &'static str {
        if position == 0 { "" } else { self.text_at(position - 1) }
    }
}

/// Says whether a name or a parenthesis after this token usually starts an expression.
fn precedes_expression(token: &str) -> bool {
    matches!(token, "(" | "," | "|" | ":" | ":=" | "<*" | "IF") || Operator::from_text(token).is_some()
}
