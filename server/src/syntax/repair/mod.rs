//! Makes a broken piece parse, by small edits to its tokens, and says what each edit mended.
//!
//! At the first token that the grammar cannot take, it tries single edits and keeps the one that
//! gets furthest. If none helps, it skips to a landmark such as `;` and closes what is open. The
//! result is always a tree without errors, so that lowering needs no special cases.

mod edits;
mod messages;
mod tokens;

use self::edits::Edit;
pub use self::tokens::names_in;
use super::part::Part;
use super::recognizer::Recognizer;
use super::stand_in::Tok;
use super::tree::FlatTree;
use super::{LineIndex, Span, SyntaxError, SyntaxErrorKind, phrases};

#[derive(Default)]
pub struct Repaired {
    pub errors: Vec<SyntaxError>,
    /// The attributes, rules and statements in which an edit was a guess.
    pub damaged: Vec<Span>,
    /// Text that is not in the tree.
    pub dropped: Vec<Span>,
    /// Whether an unclosed remark took some of it, which explains any other error.
    swallowed: bool,
}

/// After this many repairs, the rest of the piece is dropped.
const MAX_REPAIRS: usize = 16;
/// The tokens that all trials on one piece may parse, which bounds their time.
const BUDGET: usize = 1_500_000;

/// The tree is missing if nothing made the piece parse, and an error if it nests too deep.
pub fn repair(part: Part, text: &str) -> (Option<Result<FlatTree, Span>>, Repaired) {
    let (tokens, found) = tokens::read(text);
    let mut repair = Repair { text, tokens, found, budget: BUDGET, sound: Recognizer::default() };
    if part == Part::SchemaHead {
        repair.tokens.extend(["END_SCHEMA", ";"].map(|it| Tok::invented(it, text.len() as u32)));
    }
    let mended = if part == Part::Stray { repair.stray() } else { repair.run() };
    let tree = mended.and_then(|()| phrases::parse(&repair.tokens));

    // One slip often breaks the rest of its line.
    let lines = LineIndex::new(text);
    repair.found.errors.sort_by_key(|error| lines.line(error.span.start));
    repair.found.errors.dedup_by_key(|error| lines.line(error.span.start));
    (tree, repair.found)
}

/// The tokens of the start of a piece, repaired up to its end, and the kinds that may come next.
pub fn until_the_end(text: &str) -> (Vec<Tok>, Vec<&'static str>) {
    let (tokens, found) = tokens::read(text);
    let mut repair = Repair { text, tokens, found, budget: BUDGET / 20, sound: Recognizer::default() };
    for _ in 0..MAX_REPAIRS {
        let stuck = &repair.read_on();
        if stuck.at == repair.tokens.len() {
            return (repair.tokens, stuck.lookahead());
        }
        let has_landmark = repair.tokens[stuck.at..].iter().any(|token| token.text == ";");
        let edit =
            has_landmark.then(|| repair.single_edit(stuck).or_else(|| repair.skip(stuck, false))).flatten();
        let edit = edit.filter(|edit| edit.at + edit.removed < repair.tokens.len());
        repair.apply(&edit.unwrap_or(Edit { at: stuck.at, removed: 1, inserted: Vec::new() }), false);
    }
    (repair.tokens, Vec::new())
}

struct Repair<'a> {
    text: &'a str,
    tokens: Vec<Tok>,
    found: Repaired,
    budget: usize,
    /// After the tokens that no edit will touch, so that trials need not read those again.
    sound: Recognizer,
}

impl Repair<'_> {
    fn stray(&mut self) -> Option<()> {
        self.found.errors.truncate(1);
        if let Some(first) = self.tokens.first()
            && self.found.errors.first().is_none_or(|fault| fault.span.start > first.span.start)
        {
            self.found.errors = vec![messages::stray(self.text, *first)];
        }
        None
    }

    /// `None` if nothing made the tokens parse.
    fn run(&mut self) -> Option<()> {
        // Where the last guess was made: errors that follow it closely may be its fault.
        let mut guessed: Option<usize> = None;
        for repairs in 0..=MAX_REPAIRS + 1 {
            let stuck = &self.read_on();
            if stuck.at == self.tokens.len() && stuck.may_end() {
                return Some(());
            }
            let single = (repairs < MAX_REPAIRS).then(|| self.single_edit(stuck)).flatten();
            let error = self.explain(stuck, single.as_ref());
            let certain = error.fix.is_some() || error.kind == SyntaxErrorKind::ReservedWord;
            let echo = guessed.is_some_and(|guess| {
                let ends =
                    self.tokens[guess.min(stuck.at)..stuck.at].iter().filter(|it| it.text == ";").count();
                self.tokens.get(stuck.at).is_none_or(Tok::ends_block) || (ends < 2 && !certain)
            });
            if error.kind == SyntaxErrorKind::ReservedWord {
                self.found.damaged.push(error.span);
            }
            if !echo && !self.found.swallowed {
                self.found.errors.push(error);
            }
            let edit = single.or_else(|| self.skip(stuck, repairs >= MAX_REPAIRS))?;
            if !certain {
                guessed = Some(edit.at);
            }
            self.apply(&edit, certain);
        }
        None
    }

    /// Reads up to the first token that the grammar cannot take, or to the end.
    fn read_on(&mut self) -> Recognizer {
        let mut stuck = self.sound.clone();
        stuck.take_all(self.tokens[stuck.at..].iter().map(|token| token.text));
        self.sound = self.after(stuck.at.saturating_sub(edits::REACH_BACK));
        stuck
    }

    /// After the first `count` tokens, which are known to be right.
    fn after(&self, count: usize) -> Recognizer {
        let mut reader = if self.sound.at <= count { self.sound.clone() } else { Recognizer::default() };
        reader.take_all(self.tokens[reader.at..count].iter().map(|token| token.text));
        reader
    }

    /// Where the parser gets stuck after `edit`, reading only up to `until` of the present tokens.
    fn try_edit(&mut self, edit: &Edit, until: usize) -> Option<Recognizer> {
        if self.budget == 0 {
            return Some(Recognizer::default());
        }
        let (mut reader, rest) = (self.after(edit.at), &self.tokens[edit.at + edit.removed..until]);
        let took_all =
            reader.take_all(edit.inserted.iter().copied().chain(rest.iter().map(|token| token.text)));
        self.budget = self.budget.saturating_sub(reader.at.saturating_sub(edit.at) + 50);
        (!took_all || !reader.may_end()).then_some(reader)
    }

    /// Whether `next` can follow the first `at` tokens.
    fn accepts(&mut self, at: usize, next: &[&'static str]) -> bool {
        let edit = Edit { at, removed: 0, inserted: next.to_vec() };
        self.try_edit(&edit, at).is_none_or(|stuck| stuck.at >= at + next.len())
    }

    fn end_before(&self, at: usize) -> u32 {
        at.checked_sub(1).map_or(0, |previous| self.tokens[previous].span.end)
    }

    fn apply(&mut self, edit: &Edit, certain: bool) {
        let removed = edit.at..edit.at + edit.removed;
        let start = self.end_before(edit.at);
        self.sound = self.after(self.sound.at.min(edit.at));
        if !certain {
            let before = self.tokens[..edit.at].iter().rfind(|token| token.text == ";");
            let after = self.tokens[removed.end..].iter().find(|token| token.text == ";");
            let end = after.map_or(self.text.len() as u32, |token| token.span.end);
            self.found.damaged.push(Span { start: before.map_or(0, |token| token.span.end), end });
        }
        if let ([token], &[text]) = (&mut self.tokens[removed.clone()], edit.inserted.as_slice())
            && certain
        {
            // It keeps its place, and so a name keeps its spelling.
            token.text = text;
            return;
        }
        if !certain {
            self.found.dropped.push(Span { start, end: self.end_before(removed.end) });
        }
        self.tokens.splice(removed, edit.inserted.iter().map(|text| Tok::invented(text, start)));
    }
}
