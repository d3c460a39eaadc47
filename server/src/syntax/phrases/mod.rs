//! Parses tokens so that tree-sitter sees each distinct phrase only once.
//!
//! Schemas repeat themselves: AP242 has 21,000 calls and parenthesized expressions, but only 900 different ones once
//! all names are `x`. A *phrase* is such an expression, or a statement, an attribute, a local variable or a domain
//! rule. Take this declaration and its placeholder tokens:
//!
//! ```text
//! ENTITY e; WHERE wr1 : SIZEOF(a) > SIZEOF(b); END_ENTITY;
//! ENTITY x; WHERE x   : SIZEOF(x) > SIZEOF(x); END_ENTITY;
//! ```
//!
//! 1. *Fold* each phrase, the innermost first: look up its tree, its *shape*, in a cache or parse it alone, and replace
//!    it by the shortest tokens that can stand in its place. Both calls have the same shape, and each becomes `?`. Then
//!    the rule `x : ? > ?;` becomes `1;`.
//! 2. Get the shape of what is left in the same way: `ENTITY x; WHERE 1; END_ENTITY;`.
//! 3. *Unfold*: copy that shape, with the shape of the rule in place of the node for `1;`, and with the shape of a call
//!    in place of each `?`. Every node gets the span of its real tokens.
//!
//! Folding only guesses where the phrases are. After a wrong guess one of the steps fails, and the tokens are parsed
//! as they stand. So the result is always the tree that the grammar gives.

mod fold;
mod forms;
mod shapes;
mod unfold;

use std::ops::Range;
use std::rc::Rc;

use self::forms::Form;
use super::placeholder::{self, Placeholder};
use super::tree::{FlatTree, ParseFailure};
use super::{Span, parser};

/// A token of the piece, or one of those that replace a folded phrase.
#[derive(Clone, Copy)]
struct Item {
    text: &'static str,
    span: Span,
    /// The first token of a replacement has the index of its phrase.
    phrase: Option<u32>,
}

struct Phrase {
    form: &'static Form,
    shape: Rc<FlatTree>,
    /// Its tokens, as a range of [`Folded::phrase_items`].
    items: Range<usize>,
    /// Phrases in a row, such as statements, share one replacement. This is the next phrase of such a *run*.
    next_in_run: Option<u32>,
    /// The last phrase of the run. Only the first phrase keeps this up to date.
    last_in_run: u32,
}

/// The tokens of a piece after folding.
struct Folded {
    /// The tokens that are left.
    items: Vec<Item>,
    phrases: Vec<Phrase>,
    /// The tokens that were moved into phrases.
    phrase_items: Vec<Item>,
}

/// Returns the tree of the tokens. It has no nodes for punctuation other than operators.
pub fn parse(tokens: &[Placeholder]) -> Result<FlatTree, ParseFailure> {
    match parse_with_folding(tokens) {
        Some(tree) => Ok(tree),
        None => parse_without_folding(tokens),
    }
}

fn parse_with_folding(tokens: &[Placeholder]) -> Option<FlatTree> {
    shapes::with_cache(|cache| {
        let folded = fold::fold(tokens, cache)?;
        let shape = cache.shape(&folded.items, forms::Frame::NONE)?;
        unfold::unfold(&folded, &shape, tokens.len())
    })
}

pub(super) fn parse_without_folding(tokens: &[Placeholder]) -> Result<FlatTree, ParseFailure> {
    let mut text = String::new();
    placeholder::write(&mut text, tokens.iter().map(|token| token.text));
    let tree = parser::parse(&text).ok_or(ParseFailure::Invalid)?;

    match FlatTree::with_token_spans(&tree) {
        Ok(tree) => Ok(tree.map_spans(|indices| span_in_text(tokens, indices))),
        Err(indices) => Err(ParseFailure::TooDeep(span_in_text(tokens, indices))),
    }
}

/// Turns a span that counts tokens into one that counts bytes.
fn span_in_text(tokens: &[Placeholder], indices: Span) -> Span {
    let covered = tokens.get(indices.range()).unwrap_or_default();
    match (covered.first(), covered.last()) {
        (Some(first), Some(last)) => first.span.to(last.span),
        _ => Span::default(),
    }
}

/// Returns the span from the first item to the last, or `None` if there is no item.
fn span_of_items(items: &[Item]) -> Option<Span> {
    Some(items.first()?.span.to(items.last()?.span))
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
            let tokens = placeholder::read(text).unwrap();
            assert_eq!(Ok(parse_with_folding(&tokens).expect(text)), parse_without_folding(&tokens));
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
            assert_eq!(parse(&placeholder::read(text).unwrap()), Err(ParseFailure::Invalid), "{text}");
        }
    }
}
