//! The search for an edit that lets the parser go on.

use super::Repair;
use crate::syntax::ast::BuiltIn;
use crate::syntax::recognizer::Recognizer;
use crate::syntax::stand_in::{NAME, Tok};
use crate::syntax::{parser, spelling};

#[derive(Clone, Debug)]
pub struct Edit {
    pub at: usize,
    pub removed: usize,
    pub inserted: Vec<&'static str>,
}

/// Tokens that people leave out or mistake for one another, the likeliest first.
const FORGOTTEN: [&str; 17] =
    [";", ")", "]", "}", ",", ":", ":=", "=", "THEN", "OF", "FROM", "FOR", "TO", "(", "|", "<*", NAME];

/// What finishes a construct, in an order that always leads to its end.
const FINISHERS: [&str; 34] = [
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

const MAX_FINISHERS: usize = 40;

/// How many tokens before the one that cannot be taken an edit may start.
pub const REACH_BACK: usize = 2;

fn ends_declaration(token: &str) -> bool {
    token.starts_with("END_")
        && !matches!(token, "END_IF" | "END_REPEAT" | "END_CASE" | "END_ALIAS" | "END_LOCAL")
}

/// Where parsing can pick up again.
fn is_landmark(token: &Tok) -> bool {
    token.ends_block() || matches!(token.text, ";" | "THEN" | "DERIVE" | "INVERSE" | "WHERE" | "SUBTYPE")
}

impl Repair<'_> {
    /// The small edit that gets furthest, if one gets past the next `;`.
    pub(super) fn single_edit(&mut self, stuck: &Recognizer) -> Option<Edit> {
        let end = self.tokens.len();
        let next_end = (stuck.at..end).find(|&at| self.tokens[at].text == ";").unwrap_or(end);
        let mut best: Option<(usize, Edit)> = None;
        for edit in self.candidates(stuck, next_end) {
            let Some(again) = self.try_edit(&edit, end) else { return Some(edit) };
            let reached = (again.at + edit.removed).saturating_sub(edit.inserted.len());
            // Several lines in a row may lack their `;`.
            let ends_line = edit.removed == 0 && edit.inserted == [";"] && self.starts_line(stuck.at);
            let enough = reached > next_end.max(edit.at + edit.removed)
                || (ends_line && (reached > stuck.at + 2 || reached == end && stuck.at < end));
            if enough && best.as_ref().is_none_or(|(furthest, _)| reached > *furthest) {
                best = Some((reached, edit));
            }
        }
        best.map(|(_, edit)| edit)
    }

    pub(super) fn starts_line(&self, at: usize) -> bool {
        let start = self.end_before(at) as usize;
        self.tokens
            .get(at)
            .is_none_or(|token| self.text[start..token.span.start as usize].contains(['\n', '\r']))
    }

    fn candidates(&self, stuck: &Recognizer, next_end: usize) -> Vec<Edit> {
        let (at, lookahead) = (stuck.at, stuck.lookahead());
        let edit = |at: usize, removed: usize, inserted: &[&'static str]| Edit {
            at,
            removed,
            inserted: inserted.to_vec(),
        };
        let found = self.tokens.get(at).filter(|token| !token.span.is_empty());
        let forgotten = FORGOTTEN.into_iter().filter(|token| lookahead.contains(token));
        let closers =
            FINISHERS.into_iter().filter(|token| token.starts_with("END") && lookahead.contains(token));
        let mut edits = Vec::new();

        // A misspelt keyword passes for a name, and a reserved name for a keyword, until the next token.
        let text = |at: usize| self.tokens.get(at).filter(|it| !it.span.is_empty()).map_or("", |it| it.text);
        let back = |steps: usize| at.checked_sub(steps);
        // `END_ENTTY;` even passes for a whole rule.
        let before_end = back(2).filter(|&it| text(it + 1) == ";");
        for at in [Some(at), back(1), before_end].into_iter().flatten().filter(|&at| text(at) == NAME) {
            let word = self.tokens[at].span.of(self.text);
            let keywords =
                parser::KINDS.iter().filter(|it| parser::is_keyword(it) && spelling::is_typo(word, it));
            let keywords = keywords.filter(|it| Some(at) != before_end || it.starts_with("END_"));
            edits.extend(keywords.map(|keyword| edit(at, 1, &[keyword])));
        }
        let used_as_name =
            back(1).filter(|&it| matches!(text(at), ":" | ",") || BuiltIn::from_text(text(it)).is_some());
        let reserved = [Some(at), used_as_name].into_iter().flatten();
        let reserved = reserved.filter(|&at| {
            let is_declared = text(at) == "END" && matches!(text(at + 1), ":" | ",");
            parser::is_keyword(text(at))
                && (is_declared || !self.tokens[at].ends_block())
                && text(at + 1) != "("
        });
        let declared = (at == 1 && parser::is_keyword(text(at)) && text(at + 1) == "(").then_some(at);
        let renamed = reserved.chain(declared).map(|at| edit(at, 1, &[NAME]));

        edits.extend(closers.clone().map(|closer| edit(at, 0, &[closer, ";"])));
        if self.starts_line(at) && lookahead.contains(&";") {
            edits.push(edit(at, 0, &[";"]));
        }
        edits.extend(renamed);
        edits.extend(forgotten.clone().map(|token| edit(at, 0, &[token])));
        if let Some(found) = found {
            edits.push(edit(at, 1, &[]));
            if found.ends_block() {
                edits.extend(closers.map(|closer| edit(at, 1, &[closer])));
            } else if !found.is_word() {
                edits.extend(forgotten.filter(|token| *token != NAME).map(|token| edit(at, 1, &[token])));
            }
            if next_end == at + 1 && next_end < self.tokens.len() {
                edits.push(edit(at, 2, &[]));
            }
        }
        edits
    }

    /// Drops the tokens up to a landmark, and finishes what is open so that the landmark can follow.
    pub(super) fn skip(&mut self, stuck: &Recognizer, to_end: bool) -> Option<Edit> {
        let end = self.tokens.len();
        let landmarks = (stuck.at..end).filter(|&at| !to_end && is_landmark(&self.tokens[at])).take(4);
        let landmarks: Vec<usize> = landmarks.chain([end]).collect();
        landmarks.into_iter().find_map(|landmark| {
            let inserted = self.finish(stuck, self.tokens.get(landmark).map(|token| token.text))?;
            Some(Edit { at: stuck.at, removed: landmark - stuck.at, inserted })
        })
    }

    /// The tokens to insert at `stuck` so that `landmark`, or else the end of the piece, can follow.
    fn finish(&mut self, stuck: &Recognizer, landmark: Option<&'static str>) -> Option<Vec<&'static str>> {
        let mut edit = Edit { at: stuck.at, removed: 0, inserted: Vec::new() };
        let closes_blocks = landmark.is_none_or(|token| token.starts_with("END"));
        while edit.inserted.len() < MAX_FINISHERS {
            let with = |token: &'static str| [edit.inserted.as_slice(), &[token]].concat();
            if landmark.is_some_and(|token| self.accepts(stuck.at, &with(token))) {
                return Some(edit.inserted);
            }
            let Some(wanting) = self.try_edit(&edit, stuck.at) else {
                return landmark.is_none().then_some(edit.inserted);
            };
            if !closes_blocks && edit.inserted.contains(&";") {
                return None;
            }
            let lookahead = wanting.lookahead();
            let next = FINISHERS.into_iter().find(|token| {
                lookahead.contains(token) && (landmark.is_none() || !ends_declaration(token))
            })?;
            edit.inserted.push(next);
        }
        None
    }
}
