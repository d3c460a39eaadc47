//! The last resort where no small edit helps: drop tokens, and finish what is open so that parsing can go on.
//!
//! In `wr1 : ABS(n + ] ] ;` it drops `] ]`. It then inserts a name and a `)`, so that the `;` can follow.

use super::edits::Edit;
use super::{Repair, Trial};
use crate::syntax::placeholder::{NAME, Placeholder};
use crate::syntax::recognizer::Recognizer;

/// The tokens that bring a construct nearer to its end. Taking the first one that fits, again and again, ends it.
pub const FINISHERS: [&str; 34] = [
    ")",
    "]",
    "}",
    "THEN",
    "END_IF",
    "END_REPEAT",
    "END_CASE",
    "END_ALIAS",
    "END",
    "END_LOCAL",
    "END_CONSTANT",
    "END_ENTITY",
    "END_TYPE",
    "END_FUNCTION",
    "END_PROCEDURE",
    "END_RULE",
    "END_SUBTYPE_CONSTRAINT",
    "WHERE",
    ";",
    ":",
    NAME,
    ":=",
    "OF",
    "|",
    "<*",
    "TO",
    "FOR",
    "FROM",
    "<",
    "=",
    "(",
    ".",
    "\\",
    "SELECT",
];

/// One edit inserts at most this many tokens.
const MAX_FINISHERS: usize = 40;
/// This many recovery points are tried before the rest of the piece is dropped.
const MAX_RECOVERY_POINTS: usize = 4;

impl Repair<'_> {
    /// Returns the edit that drops the tokens up to the nearest recovery point that works, or else to the end.
    pub(super) fn skip_to_recovery_point(&mut self, stuck: &Recognizer) -> Option<Edit> {
        let at = stuck.position;
        let points = (at..self.tokens.len()).filter(|&index| is_recovery_point(&self.tokens[index]));
        let points: Vec<usize> = points.take(MAX_RECOVERY_POINTS).collect();

        for point in points {
            if let Some(inserted) = self.finishers_before(self.tokens[point].text, at) {
                return Some(Edit { at, removed: point - at, inserted });
            }
        }
        self.skip_to_end(stuck)
    }

    /// Returns the edit that drops the rest of the piece, and finishes the declaration.
    pub(super) fn skip_to_end(&mut self, stuck: &Recognizer) -> Option<Edit> {
        let at = stuck.position;
        let mut inserted = Vec::new();
        while inserted.len() < MAX_FINISHERS {
            let Trial::Stopped(stopped) = self.try_edit(&Edit::insert(at, &inserted), at) else {
                return Some(Edit { at, removed: self.tokens.len() - at, inserted });
            };

            let lookahead = stopped.lookahead();
            inserted.push(FINISHERS.into_iter().find(|it| lookahead.contains(it))?);
        }
        None
    }

    /// Returns the tokens to insert at the index `at` so that the token `goal` can follow.
    fn finishers_before(&mut self, goal: &'static str, at: usize) -> Option<Vec<&'static str>> {
        let mut inserted = Vec::new();
        while inserted.len() < MAX_FINISHERS {
            if self.can_follow(at, &[inserted.as_slice(), &[goal]].concat()) {
                return Some(inserted);
            }

            let Trial::Stopped(stopped) = self.try_edit(&Edit::insert(at, &inserted), at) else {
                return None;
            };
            // Only the end of a block is a reason to finish more than the current clause.
            if inserted.contains(&";") && !goal.starts_with("END") {
                return None;
            }

            let lookahead = stopped.lookahead();
            inserted.push(FINISHERS.into_iter().find(|it| lookahead.contains(it) && !ends_declaration(it))?);
        }
        None
    }

    /// Says whether the tokens `next` can follow the first `at` tokens.
    fn can_follow(&mut self, at: usize, next: &[&'static str]) -> bool {
        match self.try_edit(&Edit::insert(at, next), at) {
            Trial::Complete => true,
            Trial::Stopped(stopped) => stopped.position >= at + next.len(),
        }
    }
}

/// Says whether parsing can start again at this token.
fn is_recovery_point(token: &Placeholder) -> bool {
    token.ends_block() || matches!(token.text, ";" | "THEN" | "DERIVE" | "INVERSE" | "WHERE" | "SUBTYPE")
}

fn ends_declaration(token: &str) -> bool {
    token.starts_with("END_")
        && !matches!(token, "END_IF" | "END_REPEAT" | "END_CASE" | "END_ALIAS" | "END_LOCAL")
}
