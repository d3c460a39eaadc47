//! Has tree-sitter parse each distinct phrase once.
//!
//! Schemas say the same things over and over: AP242 has 21,000 calls and parenthesized expressions, of 900
//! shapes. So each such phrase, and each statement, is parsed alone and folded to one token, innermost
//! first. The trees are then grafted together. Where a phrase was taken for what it is not, the tokens are
//! parsed as they stand, so the tree is always the grammar's.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::ast::{BuiltIn, Operator};
use super::stand_in::{self, INTEGER, NAME, Tok};
use super::tree::{FlatTree, Open, Placing};
use super::{Span, parser};

/// Trees of up to this many tokens are kept, and this many of them a thread.
const SHORT: usize = 64;
const KEPT: usize = 4096;

type Shapes = FxHashMap<Box<str>, Rc<FlatTree>>;

thread_local! {
    static SHAPES: RefCell<Shapes> = RefCell::default();
}

/// What any thread has parsed. Each takes copies, since counting shared references would slow them all.
static SHARED: LazyLock<Mutex<FxHashMap<Box<str>, FlatTree>>> = LazyLock::new(Mutex::default);

/// A kind of phrase.
struct Form {
    /// What makes it a whole declaration, and the number of tokens before it.
    around: (&'static str, &'static str, u32),
    /// A token that can stand exactly where it can, and the node that this token makes there.
    folded: (&'static str, &'static str),
}

const IN_RULE: (&str, &str, u32) = ("TYPE x=x;WHERE ", ";END_TYPE;", 6);
const CALL: Form = Form { around: IN_RULE, folded: ("?", "built_in_constant") };
const PARENTHESES: Form = Form { around: IN_RULE, folded: (INTEGER, "integer_literal") };
const STATEMENT: Form =
    Form { around: ("PROCEDURE x;", "END_PROCEDURE;", 3), folded: (";", "null_statement") };

/// A token, or a folded phrase by its index.
type Item = (Tok, Option<u32>);

struct Phrase {
    form: &'static Form,
    shape: Rc<FlatTree>,
    items: Range<usize>,
}

struct Folder<'a> {
    shapes: &'a mut Shapes,
    text: String,
    items: Vec<Item>,
    phrases: Vec<Phrase>,
    /// The items of the phrases.
    inside: Vec<Item>,
}

/// `None` if the grammar refuses the tokens, and an error with a token that lies too deep.
pub fn parse(tokens: &[Tok]) -> Option<Result<FlatTree, Span>> {
    folded(tokens).map(Ok).or_else(|| plain(tokens))
}

pub(super) fn plain(tokens: &[Tok]) -> Option<Result<FlatTree, Span>> {
    let mut text = String::new();
    stand_in::write(&mut text, tokens.iter().map(|token| token.text));
    let span = |within: Span| {
        tokens
            .get(within.range())
            .and_then(|it| Some(it.first()?.span.to(it.last()?.span)))
            .unwrap_or_default()
    };
    Some(FlatTree::of_tokens(&parser::parse(&text)?).map(|tree| tree.with_spans(span)).map_err(span))
}

fn folded(tokens: &[Tok]) -> Option<FlatTree> {
    SHAPES.with_borrow_mut(|shapes| {
        let items = Vec::with_capacity(tokens.len());
        let mut folder = Folder {
            shapes,
            text: String::with_capacity(256),
            items,
            phrases: Vec::new(),
            inside: Vec::new(),
        };
        folder.read(tokens)?;
        let shape = folder.shape(0, ("", "", 0))?;
        let (mut tree, mut grafted) = (FlatTree::with_capacity(tokens.len() * 9 / 8), 0);
        folder.graft(&mut tree, (&shape, &folder.items), "", &mut Open::new(), &mut grafted)?;
        (grafted == folder.phrases.len()).then_some(tree)
    })
}

fn keep<T>(shapes: &mut FxHashMap<Box<str>, T>, text: &str, shape: T) {
    if shapes.len() == KEPT {
        shapes.clear();
    }
    shapes.insert(text.into(), shape);
}

fn precedes_expression(token: &str) -> bool {
    matches!(token, "(" | "," | "|" | ":" | ":=" | "<*" | "IF") || Operator::from_text(token).is_some()
}

impl Folder<'_> {
    fn read(&mut self, tokens: &[Tok]) -> Option<()> {
        // Where the open brackets and statements start, and the clause that the next `;` ends.
        let (mut brackets, mut statements, mut clause) = (Vec::new(), Vec::new(), 0);
        for &token in tokens {
            let at = self.items.len();
            self.items.push((token, None));
            match token.text {
                "(" => brackets.push(at),
                ")" => self.close_bracket(brackets.pop()?)?,
                "IF" | "REPEAT" | "RETURN" => statements.push(at),
                "THEN" | "ELSE" | "BEGIN" => clause = at + 1,
                ";" if brackets.is_empty() => {
                    let words = || self.items.iter().skip(clause).map(|(token, _)| token.text);
                    let returns = statements.last().is_some_and(|&start| self.before(start + 1) == "RETURN");
                    if returns || matches!(self.before(at), "END_IF" | "END_REPEAT") {
                        self.fold(statements.pop()?, &STATEMENT)?;
                    } else if words().next() == Some(NAME)
                        && words().find(|it| matches!(*it, ":" | ":=")) == Some(":=")
                    {
                        self.fold(clause, &STATEMENT)?;
                    }
                    clause = self.items.len();
                }
                _ => {}
            }
        }
        Some(())
    }

    fn before(&self, at: usize) -> &'static str {
        at.checked_sub(1).and_then(|index| self.items.get(index)).map_or("", |(token, _)| token.text)
    }

    fn close_bracket(&mut self, open: usize) -> Option<()> {
        match self.before(open) {
            NAME if precedes_expression(self.before(open - 1)) => self.fold(open - 1, &CALL),
            "INSERT" | "REMOVE" => Some(()),
            token if BuiltIn::from_text(token).is_some() => self.fold(open - 1, &CALL),
            token if precedes_expression(token) => self.fold(open, &PARENTHESES),
            _ => Some(()),
        }
    }

    /// Replaces the items from `start` on by one.
    fn fold(&mut self, start: usize, form: &'static Form) -> Option<()> {
        let span = self.items.get(start)?.0.span.to(self.items.last()?.0.span);
        let (shape, first) = (self.shape(start, form.around)?, self.inside.len());
        self.inside.extend(self.items.drain(start..));
        self.items.push((Tok { text: form.folded.0, span }, Some(self.phrases.len() as u32)));
        self.phrases.push(Phrase { form, shape, items: first..self.inside.len() });
        Some(())
    }

    /// The tree of the items from `start` on, whose spans count those.
    fn shape(&mut self, start: usize, (before, after, skipped): (&str, &str, u32)) -> Option<Rc<FlatTree>> {
        let items = &self.items[start..];
        self.text.replace_range(.., before);
        stand_in::write(&mut self.text, items.iter().map(|(token, _)| token.text));
        if let Some(known) = self.shapes.get(self.text.as_str()) {
            return Some(Rc::clone(known));
        }
        let shared = || SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        let (is_short, known) = (items.len() <= SHORT, shared().get(self.text.as_str()).cloned());
        let shape = Rc::new(known.or_else(|| {
            let whole = FlatTree::of_tokens(&parser::parse(&[&self.text, after].concat())?).ok()?;
            let shape =
                if skipped == 0 { whole } else { whole.part(Span::new(0, items.len()).shifted(skipped))? };
            if is_short {
                keep(&mut shared(), &self.text, shape.clone());
            }
            Some(shape)
        })?);
        if is_short {
            keep(self.shapes, &self.text, Rc::clone(&shape));
        }
        Some(shape)
    }

    /// Copies the shape of `items` into `tree`, with each folded phrase unfolded and counted.
    fn graft(
        &self,
        tree: &mut FlatTree,
        (shape, items): (&FlatTree, &[Item]),
        field: &'static str,
        open: &mut Open,
        grafted: &mut usize,
    ) -> Option<()> {
        tree.graft(shape, field, open, |tree, node, field, open| {
            let own = items.get(node.span().range())?;
            if let [(_, Some(index))] = *own
                && let phrase = &self.phrases[index as usize]
                && node.kind() == phrase.form.folded.1
            {
                *grafted += 1;
                self.graft(tree, (&phrase.shape, &self.inside[phrase.items.clone()]), field, open, grafted)?;
                return Some(Placing::Replaced);
            }
            Some(Placing::At(own.first()?.0.span.to(own.last()?.0.span)))
        })
    }
}
