//! The search for one small edit that lets the parser go on.

use super::skip::FINISHERS;
use super::{Repair, Trial};
use crate::syntax::ast::BuiltIn;
use crate::syntax::placeholder::NAME;
use crate::syntax::recognizer::Recognizer;
use crate::syntax::{parser, spelling};

/// Replaces `removed` tokens, from the index `at` on, by the `inserted` ones.
#[derive(Clone, Debug)]
pub struct Edit {
    pub at: usize,
    pub removed: usize,
    pub inserted: Vec<&'static str>,
}

impl Edit {
    pub fn insert(at: usize, tokens: &[&'static str]) -> Edit {
        Edit { at, removed: 0, inserted: tokens.to_vec() }
    }

    pub fn replace(at: usize, token: &'static str) -> Edit {
        Edit { at, removed: 1, inserted: vec![token] }
    }

    pub fn delete(at: usize, count: usize) -> Edit {
        Edit { at, removed: count, inserted: Vec::new() }
    }

    /// Returns the index after the last removed token.
    pub fn end(&self) -> usize {
        self.at + self.removed
    }

    pub fn only_inserts_semicolon(&self) -> bool {
        self.removed == 0 && self.inserted == [";"]
    }
}

/// Tokens that people leave out or mistake for one another, the likeliest first.
const OFTEN_FORGOTTEN: [&str; 17] =
    [";", ")", "]", "}", ",", ":", ":=", "=", "THEN", "OF", "FROM", "FOR", "TO", "(", "|", "<*", NAME];

/// An edit starts at most this many tokens before the one that the grammar cannot take.
pub const MAX_STEPS_BACK: usize = 2;

impl Repair<'_> {
    /// Returns the small edit that gets furthest, if one gets past the next `;`. Of equal ones, the first wins.
    pub(super) fn best_single_edit(&mut self, stuck: &Recognizer) -> Option<Edit> {
        let at = stuck.position;
        let end = self.tokens.len();
        let next_semicolon = (at..end).find(|&index| self.tokens[index].text == ";").unwrap_or(end);

        let mut best = None;
        let mut furthest = 0;
        for edit in self.candidate_edits(stuck, next_semicolon) {
            let Trial::Stopped(stopped) = self.try_edit(&edit, end) else { return Some(edit) };
            // This is an index into the tokens as they are without the edit.
            let reached = (stopped.position + edit.removed).saturating_sub(edit.inserted.len());

            let passes_semicolon = reached > next_semicolon.max(edit.end());
            // Several lines in a row may lack their `;`. So for a `;` that ends a line, a little progress is enough.
            let ends_line = edit.only_inserts_semicolon() && self.starts_line(at);
            let makes_progress = reached > at + 2 || (reached == end && at < end);

            let is_good_enough = passes_semicolon || (ends_line && makes_progress);
            if is_good_enough && reached > furthest {
                furthest = reached;
                best = Some(edit);
            }
        }
        best
    }

    /// Returns the edits to try, the likeliest first.
    fn candidate_edits(&self, stuck: &Recognizer, next_semicolon: usize) -> Vec<Edit> {
        let at = stuck.position;
        let lookahead = stuck.lookahead();
        let forgotten = OFTEN_FORGOTTEN.into_iter().filter(|it| lookahead.contains(it));
        let closers = FINISHERS.into_iter().filter(|it| it.starts_with("END") && lookahead.contains(it));

        let mut edits = self.keyword_corrections(at);
        edits.extend(closers.clone().map(|closer| Edit::insert(at, &[closer, ";"])));
        if self.starts_line(at) && lookahead.contains(&";") {
            edits.push(Edit::insert(at, &[";"]));
        }
        edits.extend(self.keywords_meant_as_names(at).into_iter().map(|index| Edit::replace(index, NAME)));
        edits.extend(forgotten.clone().map(|token| Edit::insert(at, &[token])));

        // The other edits remove the token that was found.
        let Some(found) = self.written_token(at) else { return edits };
        edits.push(Edit::delete(at, 1));
        if found.ends_block() {
            edits.extend(closers.map(|closer| Edit::replace(at, closer)));
        } else if !found.is_word() {
            edits.extend(forgotten.filter(|token| *token != NAME).map(|token| Edit::replace(at, token)));
        }

        let semicolon_follows = next_semicolon == at + 1 && next_semicolon < self.tokens.len();
        if semicolon_follows {
            edits.push(Edit::delete(at, 2));
        }
        edits
    }

    /// Returns the edits that correct a misspelt keyword at the token `at` or shortly before it.
    fn keyword_corrections(&self, at: usize) -> Vec<Edit> {
        let corrections = |index: usize| self.similar_keywords(index).map(move |it| Edit::replace(index, it));
        let mut edits: Vec<Edit> = corrections(at).collect();

        // A misspelt keyword passes for a name, so the parser may get stuck only at the next token.
        if at >= 1 {
            edits.extend(corrections(at - 1));
        }
        // `END_ENTTY;` even passes for a whole domain rule.
        if at >= 2 && self.written_text(at - 1) == ";" {
            edits.extend(corrections(at - 2).filter(|edit| edit.inserted[0].starts_with("END_")));
        }
        edits
    }

    /// Returns the keywords that the token at `index` may be a typo of. There are none unless it is a name.
    fn similar_keywords(&self, index: usize) -> impl Iterator<Item = &'static str> {
        let mut similar = Vec::new();
        if self.written_text(index) == NAME {
            let word = self.tokens[index].span.of(self.text);
            let keywords = parser::KINDS.iter().copied().filter(|it| parser::is_keyword(it));
            similar.extend(keywords.filter(|keyword| spelling::is_typo(word, keyword)));
        }
        similar.into_iter()
    }

    /// Returns the indices of the keywords, at the token `at` or before it, that the user may have meant as names.
    fn keywords_meant_as_names(&self, at: usize) -> Vec<usize> {
        let mut indices = Vec::new();
        if self.may_be_meant_as_name(at) {
            indices.push(at);
        }

        // In `length : REAL` or `length > 0`, the parser takes the keyword and gets stuck at the next token.
        if let Some(previous) = at.checked_sub(1) {
            let is_declared = matches!(self.written_text(at), ":" | ",");
            let is_built_in = BuiltIn::from_text(self.written_text(previous)).is_some();
            if (is_declared || is_built_in) && self.may_be_meant_as_name(previous) {
                indices.push(previous);
            }
        }

        // A keyword before `(` is a name only in a head such as `FUNCTION length(`.
        if at == 1 && parser::is_keyword(self.written_text(at)) && self.written_text(at + 1) == "(" {
            indices.push(at);
        }
        indices
    }

    fn may_be_meant_as_name(&self, index: usize) -> bool {
        let word = self.written_text(index);
        let next = self.written_text(index + 1);
        if !parser::is_keyword(word) || next == "(" {
            return false;
        }

        let declares_end = word == "END" && matches!(next, ":" | ",");
        declares_end || !self.tokens[index].ends_block()
    }

    /// Returns the placeholder at `index`, or the empty string if the user wrote no token there.
    fn written_text(&self, index: usize) -> &'static str {
        self.written_token(index).map_or("", |token| token.text)
    }
}
