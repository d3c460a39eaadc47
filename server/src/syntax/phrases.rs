//! Has tree-sitter parse each distinct phrase once.
//!
//! Schemas say the same things over and over: AP242 has 21,000 calls and parenthesized expressions, of 900
//! shapes. So each such phrase, and each statement, attribute, local variable and domain rule, is parsed alone
//! and folded to the shortest of its kind, innermost first. The trees are then grafted together. Where a
//! phrase was taken for what it is not, the tokens are parsed as they stand, so the tree is always the grammar's.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::{iter, mem, ptr};

use rustc_hash::FxHashMap;

use super::ast::{BuiltIn, Operator};
use super::forms::{CALL, Form, Frame, PARENTHESES, QUERY, STATEMENT};
use super::stand_in::{self, NAME, Tok};
use super::tree::{Field, FlatTree, Open, Placing};
use super::{Span, parser};

/// Trees of up to this many tokens are kept, and this many of them a thread.
const SHORT: usize = 64;
const KEPT: usize = 4096;

type Shapes = FxHashMap<Box<[u8]>, Rc<FlatTree>>;

thread_local! {
    static SHAPES: RefCell<Shapes> = RefCell::default();
}

/// What any thread has parsed. Each takes copies, since counting shared references would slow them all.
static SHARED: LazyLock<Mutex<FxHashMap<Box<[u8]>, FlatTree>>> = LazyLock::new(Mutex::default);

/// A token. The first of those that stand for a folded phrase has its index.
type Item = (Tok, Option<u32>);

struct Phrase {
    form: &'static Form,
    shape: Rc<FlatTree>,
    items: Range<usize>,
    /// In a run of phrases that were folded together: the one after this, and in the first one, the last.
    next: Option<u32>,
    last: u32,
}

struct Folder<'a> {
    shapes: &'a mut Shapes,
    /// The key of the shape that was last looked up.
    key: Vec<u8>,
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
            key: Vec::with_capacity(256),
            items,
            phrases: Vec::with_capacity(tokens.len() / 4),
            inside: Vec::with_capacity(tokens.len() * 5 / 4),
        };
        folder.read(tokens)?;
        let shape = folder.shape(0, Frame::NONE)?;
        let (mut tree, mut grafted) = (FlatTree::with_capacity(tokens.len() * 9 / 8), 0);
        folder.graft(&mut tree, (&shape, &folder.items), Field::NONE, &mut Open::new(), &mut grafted)?;
        (grafted == folder.phrases.len()).then_some(tree)
    })
}

fn keep<T>(shapes: &mut FxHashMap<Box<[u8]>, T>, key: &[u8], shape: T) {
    if shapes.len() == KEPT {
        shapes.clear();
    }
    shapes.insert(key.into(), shape);
}

/// Writes bytes that tell these items in this frame from all others.
fn write_key(key: &mut Vec<u8>, items: &[Item], frame: Frame) {
    key.clear();
    key.extend_from_slice(frame.before.as_bytes());
    key.push(b'\n');
    for (token, _) in items {
        match token.text.as_bytes() {
            &[single] => key.push(single),
            longer => {
                key.push(b' ');
                key.extend_from_slice(longer);
                key.push(b' ');
            }
        }
    }
}

/// Has tree-sitter parse the items in their frame, and returns their part of the tree.
fn parse_in_frame(items: &[Item], frame: Frame) -> Option<FlatTree> {
    let mut text = frame.before.to_owned();
    stand_in::write(&mut text, items.iter().map(|(token, _)| token.text));
    text.push_str(frame.after);

    let whole = FlatTree::of_tokens(&parser::parse(&text)?).ok()?;
    if frame.tokens_before == 0 {
        return Some(whole);
    }
    whole.part(Span::new(0, items.len()).shifted(frame.tokens_before))
}

fn precedes_expression(token: &str) -> bool {
    matches!(token, "(" | "," | "|" | ":" | ":=" | "<*" | "IF") || Operator::from_text(token).is_some()
}

impl Folder<'_> {
    fn read(&mut self, tokens: &[Tok]) -> Option<()> {
        // Where the open brackets and statements start, and the clause that the next `;` ends.
        let (mut brackets, mut statements, mut clause) = (Vec::new(), Vec::new(), 0);
        let mut member = None;
        for &token in tokens {
            let at = self.items.len();
            self.items.push((token, None));
            match token.text {
                "(" => brackets.push(at),
                ")" => self.close_bracket(brackets.pop()?)?,
                "IF" | "REPEAT" | "RETURN" => statements.push(at),
                "THEN" | "ELSE" | "BEGIN" => clause = at + 1,
                "DERIVE" | "INVERSE" | "UNIQUE" | "WHERE" | "LOCAL" if at == clause => {
                    (member, clause) = (Form::after(token.text), at + 1);
                }
                ";" if brackets.is_empty() => {
                    let words = || self.items.iter().skip(clause).map(|(token, _)| token.text);
                    let returns = statements.last().is_some_and(|&start| self.before(start + 1) == "RETURN");
                    if returns || matches!(self.before(at), "END_IF" | "END_REPEAT") {
                        self.fold(statements.pop()?, &STATEMENT)?;
                    } else if let Some(
                        word @ ("ENTITY" | "END_ENTITY" | "END_TYPE" | "END_LOCAL" | "END_RULE"),
                    ) = words().next()
                    {
                        member = Form::after(word);
                    } else if let Some(form) = member {
                        self.fold(clause, form)?;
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
            "QUERY" => self.fold(open - 1, &QUERY),
            token if BuiltIn::from_text(token).is_some() => self.fold(open - 1, &CALL),
            token if precedes_expression(token) => self.fold(open, &PARENTHESES),
            _ => Some(()),
        }
    }

    /// Replaces the items from `start` on by the shortest phrase of the form, or adds them to the run before.
    fn fold(&mut self, start: usize, form: &'static Form) -> Option<()> {
        let span = self.items.get(start)?.0.span.to(self.items.last()?.0.span);
        let (shape, first) = (self.shape(start, form.frame)?, self.inside.len());
        let index = self.phrases.len() as u32;
        self.inside.extend(self.items.drain(start..));
        self.phrases.push(Phrase { form, shape, items: first..self.inside.len(), next: None, last: index });
        let before = start.checked_sub(form.shortest.len()).and_then(|at| self.items[at].1);
        match before.filter(|&it| form.runs && ptr::eq(self.phrases[it as usize].form, form)) {
            Some(run) => {
                let last = mem::replace(&mut self.phrases[run as usize].last, index);
                self.phrases[last as usize].next = Some(index);
                self.items[start - 1].0.span.end = span.end;
            }
            None => {
                self.items.extend(form.shortest.iter().map(|text| (Tok { text, span }, None)));
                self.items[start].1 = Some(index);
            }
        }
        Some(())
    }

    /// Returns the tree of the items from `start` on, whose spans count those.
    fn shape(&mut self, start: usize, frame: Frame) -> Option<Rc<FlatTree>> {
        let items = &self.items[start..];
        if items.len() > SHORT {
            return parse_in_frame(items, frame).map(Rc::new);
        }

        write_key(&mut self.key, items, frame);
        if let Some(known) = self.shapes.get(&self.key[..]) {
            return Some(Rc::clone(known));
        }

        let shared = || SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        let known = shared().get(&self.key[..]).cloned();
        let shape = Rc::new(match known {
            Some(shape) => shape,
            None => {
                let shape = parse_in_frame(items, frame)?;
                keep(&mut shared(), &self.key, shape.clone());
                shape
            }
        });
        keep(self.shapes, &self.key, Rc::clone(&shape));
        Some(shape)
    }

    /// Copies the shape of `items` into `tree`, with each folded phrase unfolded and counted.
    fn graft(
        &self,
        tree: &mut FlatTree,
        (shape, items): (&FlatTree, &[Item]),
        field: Field,
        open: &mut Open,
        grafted: &mut usize,
    ) -> Option<()> {
        tree.graft(shape, field, open, |tree, node, field, open| {
            let own = items.get(node.span().range())?;
            if let [(_, Some(first)), ..] = *own
                && let Phrase { form, next, .. } = self.phrases[first as usize]
                && own.len() == form.shortest.len()
                && node.kind() == form.node
                // A field, such as the body of a case, has room for one.
                && (next.is_none() || field == Field::NONE)
            {
                for index in iter::successors(Some(first), |&it| self.phrases[it as usize].next) {
                    let Phrase { shape, items, .. } = &self.phrases[index as usize];
                    *grafted += 1;
                    self.graft(tree, (shape, &self.inside[items.clone()]), field, open, grafted)?;
                }
                return Some(Placing::Replaced);
            }
            Some(Placing::At(own.first()?.0.span.to(own.last()?.0.span)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_folds_to_the_tree_of_the_grammar() {
        for text in [
            "ENTITY e SUBTYPE OF (f); a, b : LIST OF UNIQUE t; SELF\\f.c : t; DERIVE d : t := g(a); h : t := (1);
             INVERSE i : f FOR a; j : SET OF f FOR f.b; UNIQUE u : a; b; WHERE w : a > 1; b; END_ENTITY;",
            "RULE r FOR (e); TYPE t = REAL; WHERE SELF > 0; END_TYPE; LOCAL a : t := 1; b : t; END_LOCAL;
             a := 1; ; b := 2; IF a THEN b := 3; RETURN; END_IF; CASE a OF 1 : RETURN; 2 : RETURN; END_CASE;
             WHERE SIZEOF(QUERY(q <* e | q.a)) = 0; w : TRUE; END_RULE;",
        ] {
            let tokens = stand_in::read(text).unwrap();
            assert_eq!(Ok(folded(&tokens).expect(text)), plain(&tokens).unwrap());
        }
    }

    #[test]
    fn folding_makes_nothing_valid() {
        for text in [
            "PROCEDURE p; CASE a OF 1 : RETURN; RETURN; END_CASE; END_PROCEDURE;",
            "ENTITY e; a : t;",
            "ENTITY e; WHERE 1;",
            "ENTITY e; WHERE a; DERIVE b : t := 1; END_ENTITY;",
            "ENTITY e; WHERE NOT QUERY(q <* a | q); END_ENTITY;",
        ] {
            assert_eq!(parse(&stand_in::read(text).unwrap()), None, "{text}");
        }
    }
}
