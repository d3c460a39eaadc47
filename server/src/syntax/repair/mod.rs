//! Makes a broken piece parse by small edits to its tokens, and reports each edit as a syntax error.
//!
//! ```text
//! ENTITY part;
//!   id : STRING
//!   size : REAL REAL ( ];
//! END_ENTITY;
//! ```
//!
//! 1. The recognizer gets *stuck* at `size`, the first token that the grammar cannot take. Single edits are tried
//!    there, such as inserting `;` or deleting `size`. Inserting `;` gets furthest, and the message is "expected `;`
//!    after `STRING`". At the end of a line this edit is *certain*, so the error comes with a fix.
//! 2. Then it gets stuck at the second `REAL`, where no single edit gets past the next `;`. So the tokens up to that `;`,
//!    a *recovery point*, are dropped, and whatever is open would be closed. This edit is a *guess*: the attribute is
//!    recorded as damaged, and the checks stay silent about it.
//!
//! The result is a tree without errors, so lowering needs no special cases.

mod edits;
mod fault_messages;
mod messages;
mod skip;
mod tokens;

use self::edits::Edit;
pub use self::tokens::names_in;
use super::piece_kind::PieceKind;
use super::placeholder::{self, Placeholder};
use super::recognizer::Recognizer;
use super::tree::{FlatTree, ParseFailure};
use super::{LineIndex, Span, SyntaxError, SyntaxErrorKind, phrases};

/// What was wrong with a piece.
#[derive(Default)]
pub struct Report {
    pub errors: Vec<SyntaxError>,
    /// The attributes, rules and statements in which an edit was a guess.
    pub damaged: Vec<Span>,
    /// Text that is not in the tree.
    pub dropped: Vec<Span>,
    /// Whether an unclosed remark hides some of the code, which explains any other error.
    has_unclosed_remark: bool,
}

/// After this many repairs, the rest of the piece is dropped.
const MAX_REPAIRS: usize = 16;
/// All trials on one piece may read this many tokens, which bounds their time.
const BUDGET: usize = 1_500_000;
/// Completion runs at each keystroke, so it gets less.
const COMPLETION_BUDGET: usize = BUDGET / 20;
/// Starting a trial costs as much as reading this many tokens.
const TRIAL_COST: usize = 50;

/// Returns the tree of the repaired piece, and what was wrong with it.
pub fn repair(kind: PieceKind, text: &str) -> (Result<FlatTree, ParseFailure>, Report) {
    let mut repair = Repair::new(text, BUDGET);
    if kind == PieceKind::SchemaHead {
        repair.tokens.extend(placeholder::schema_end(text.len() as u32));
    }

    let tree = if kind == PieceKind::Stray {
        repair.report_stray_text();
        Err(ParseFailure::Invalid)
    } else {
        repair.repair_and_parse()
    };

    // One mistake often breaks the rest of its line, so each line keeps only one error.
    let mut report = repair.report;
    let lines = LineIndex::new(text);
    report.errors.sort_by_key(|error| lines.line(error.span.start));
    report.errors.dedup_by_key(|error| lines.line(error.span.start));
    (tree, report)
}

/// The start of a piece, repaired so that the grammar takes all of its tokens.
pub struct RepairedPrefix {
    pub tokens: Vec<Placeholder>,
    /// The tokens that may come next. It is empty if there were too many errors.
    pub lookahead: Vec<&'static str>,
}

/// Repairs the text of a piece before a cursor. Whatever is open at the cursor stays open.
pub fn repair_prefix(text: &str) -> RepairedPrefix {
    let mut repair = Repair::new(text, COMPLETION_BUDGET);
    for _ in 0..MAX_REPAIRS {
        let stuck = repair.read_until_stuck();
        if stuck.position == repair.tokens.len() {
            return RepairedPrefix { tokens: repair.tokens, lookahead: stuck.lookahead() };
        }

        let edit = repair.edit_before_cursor(&stuck).unwrap_or(Edit::delete(stuck.position, 1));
        repair.apply_guess(&edit);
    }
    RepairedPrefix { tokens: repair.tokens, lookahead: Vec::new() }
}

struct Repair<'a> {
    text: &'a str,
    tokens: Vec<Placeholder>,
    report: Report,
    /// How many more tokens the trials may read.
    budget: usize,
    /// The state after the tokens that no edit will touch, so that the trials need not read those again.
    checkpoint: Recognizer,
}

/// The outcome of reading the tokens as an edit would leave them.
enum Trial {
    /// The grammar took them all, and they are complete.
    Complete,
    /// The grammar stopped in this state, at a token that it cannot take or for lack of tokens.
    Stopped(Recognizer),
}

impl<'a> Repair<'a> {
    fn new(text: &'a str, budget: usize) -> Repair<'a> {
        let mut report = Report::default();
        let tokens = tokens::read(text, &mut report);
        Repair { text, tokens, report, budget, checkpoint: Recognizer::default() }
    }

    /// Leaves one error for text outside all declarations, at its start.
    fn report_stray_text(&mut self) {
        self.report.errors.truncate(1);
        let Some(&first) = self.tokens.first() else { return };

        let starts_with_fault =
            self.report.errors.first().is_some_and(|it| it.span.start <= first.span.start);
        if !starts_with_fault {
            self.report.errors = vec![messages::stray_text_error(self.text, first)];
        }
    }

    fn repair_and_parse(&mut self) -> Result<FlatTree, ParseFailure> {
        let mut last_guess: Option<usize> = None;
        // The two extra rounds drop the rest of the piece, and then find it complete.
        for repair_count in 0..MAX_REPAIRS + 2 {
            let stuck = self.read_until_stuck();
            if stuck.position == self.tokens.len() && stuck.may_end() {
                return phrases::parse(&self.tokens);
            }

            let gives_up = repair_count >= MAX_REPAIRS;
            let single_edit = if gives_up { None } else { self.best_single_edit(&stuck) };
            let error = self.explain(&stuck, single_edit.as_ref());
            let is_certain = is_certain(&error);
            self.report_error(error, stuck.position, last_guess);

            let edit = match single_edit {
                Some(edit) => Some(edit),
                None if gives_up => self.skip_to_end(&stuck),
                None => self.skip_to_recovery_point(&stuck),
            };
            let Some(edit) = edit else { break };

            if is_certain {
                self.apply_certain(&edit);
            } else {
                last_guess = Some(edit.at);
                self.apply_guess(&edit);
            }
        }
        Err(ParseFailure::Invalid)
    }

    /// Records the error at the token `position`, unless an earlier error may be its cause.
    fn report_error(&mut self, error: SyntaxError, position: usize, last_guess: Option<usize>) {
        if error.kind == SyntaxErrorKind::ReservedWord {
            self.report.damaged.push(error.span);
        }

        let follows_from_guess =
            last_guess.is_some_and(|guess| self.may_follow_from(guess, &error, position));
        if !follows_from_guess && !self.report.has_unclosed_remark {
            self.report.errors.push(error);
        }
    }

    /// Says whether a wrong guess at the token `guess` may have caused the error at the token `position`.
    fn may_follow_from(&self, guess: usize, error: &SyntaxError, position: usize) -> bool {
        // A guess may have opened or closed a block, which shows only at the end of a block.
        if self.tokens.get(position).is_none_or(Placeholder::ends_block) {
            return true;
        }

        let between = &self.tokens[guess.min(position)..position];
        let is_near = between.iter().filter(|token| token.text == ";").count() < 2;
        is_near && !is_certain(error)
    }

    /// Returns an edit for an error in a finished clause. The edit leaves the last token before the cursor alone.
    fn edit_before_cursor(&mut self, stuck: &Recognizer) -> Option<Edit> {
        let is_clause_finished = self.tokens[stuck.position..].iter().any(|token| token.text == ";");
        if !is_clause_finished {
            return None;
        }

        let edit = self.best_single_edit(stuck).or_else(|| self.skip_to_recovery_point(stuck))?;
        (edit.end() < self.tokens.len()).then_some(edit)
    }

    /// Reads up to the first token that the grammar cannot take, or to the end.
    fn read_until_stuck(&mut self) -> Recognizer {
        let mut stuck = self.checkpoint.clone();
        stuck.take_all(self.tokens[stuck.position..].iter().map(|token| token.text));

        self.checkpoint = self.state_after(stuck.position.saturating_sub(edits::MAX_STEPS_BACK));
        stuck
    }

    /// Returns the state after the first `count` tokens, which are known to be valid.
    fn state_after(&self, count: usize) -> Recognizer {
        let mut recognizer =
            if self.checkpoint.position <= count { self.checkpoint.clone() } else { Recognizer::default() };
        recognizer.take_all(self.tokens[recognizer.position..count].iter().map(|token| token.text));
        recognizer
    }

    /// Reads the tokens before the index `until` as `edit` would leave them. Without budget, it gets nowhere.
    fn try_edit(&mut self, edit: &Edit, until: usize) -> Trial {
        if self.budget == 0 {
            return Trial::Stopped(Recognizer::default());
        }

        let mut recognizer = self.state_after(edit.at);
        let rest = self.tokens[edit.end()..until].iter().map(|token| token.text);
        let took_all = recognizer.take_all(edit.inserted.iter().copied().chain(rest));

        let tokens_read = recognizer.position.saturating_sub(edit.at);
        self.budget = self.budget.saturating_sub(tokens_read + TRIAL_COST);
        if took_all && recognizer.may_end() { Trial::Complete } else { Trial::Stopped(recognizer) }
    }

    fn apply_certain(&mut self, edit: &Edit) {
        self.move_checkpoint_before(edit);
        if let (1, &[text]) = (edit.removed, edit.inserted.as_slice()) {
            // The token keeps its span, so that a name keeps its spelling.
            self.tokens[edit.at].text = text;
        } else {
            self.splice(edit);
        }
    }

    /// Applies an edit that may be wrong. All between the `;` before it and the `;` after it counts as damaged.
    fn apply_guess(&mut self, edit: &Edit) {
        self.move_checkpoint_before(edit);

        let semicolon_before = self.tokens[..edit.at].iter().rfind(|token| token.text == ";");
        let semicolon_after = self.tokens[edit.end()..].iter().find(|token| token.text == ";");
        self.report.damaged.push(Span {
            start: semicolon_before.map_or(0, |token| token.span.end),
            end: semicolon_after.map_or(self.text.len() as u32, |token| token.span.end),
        });
        self.report.dropped.push(Span { start: self.end_before(edit.at), end: self.end_before(edit.end()) });

        self.splice(edit);
    }

    fn move_checkpoint_before(&mut self, edit: &Edit) {
        self.checkpoint = self.state_after(self.checkpoint.position.min(edit.at));
    }

    fn splice(&mut self, edit: &Edit) {
        let offset = self.end_before(edit.at);
        let invented = edit.inserted.iter().map(|text| Placeholder::invented(text, offset));
        self.tokens.splice(edit.at..edit.end(), invented);
    }

    /// Returns the offset where the token before the one at `index` ends.
    fn end_before(&self, index: usize) -> u32 {
        if index == 0 { 0 } else { self.tokens[index - 1].span.end }
    }

    /// Returns the token at `index`, if there is one and the user wrote it.
    fn written_token(&self, index: usize) -> Option<Placeholder> {
        self.tokens.get(index).copied().filter(|token| !token.is_invented())
    }

    /// Says whether the token at `index` is the first of its line. The end of the piece counts as such.
    fn starts_line(&self, index: usize) -> bool {
        let Some(token) = self.tokens.get(index) else { return true };
        let gap = Span { start: self.end_before(index), end: token.span.start };
        gap.of(self.text).contains(['\n', '\r'])
    }
}

/// Says whether the edit that goes with this error is beyond doubt what the user meant.
fn is_certain(error: &SyntaxError) -> bool {
    error.fix.is_some() || error.kind == SyntaxErrorKind::ReservedWord
}
