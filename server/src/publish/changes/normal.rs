//! One spelling for the texts that mean the same.

use rustc_hash::FxHashMap;

use crate::model::{DeclId, Model};
use crate::syntax::ast::{ExprId, ExprKind, Operator, Piece, SimpleType};
use crate::syntax::{Span, tokens};

/// Tokens in lower case, but for strings. Every operation has parentheses and nothing else has, strings that `+` joins
/// are one, and what is the default is left out.
pub type Words = Vec<String>;

/// Of a part of a declaration.
pub fn words(model: &Model, decl: DeclId, span: Span) -> Words {
    let (piece, text) = (model.piece(model.piece_of(decl)), model.text(model.piece_of(decl)));
    // By offset: how many operations start there, how many end there, and whether a written parenthesis starts there.
    let mut marks: FxHashMap<u32, (usize, usize, bool)> = FxHashMap::default();
    for (expr, id) in piece
        .exprs
        .iter()
        .zip((0..).map(ExprId))
        .filter(|it| span.start <= it.0.span.start && it.0.span.end <= span.end)
    {
        match expr.kind {
            ExprKind::Parenthesized(_) => {
                marks.entry(expr.span.start).or_default().2 = true;
                marks.entry(expr.span.end - 1).or_default().2 = true;
            }
            ExprKind::Binary(..) | ExprKind::Unary(..) if !is_string(piece, id) => {
                marks.entry(expr.span.start).or_default().0 += 1;
                marks.entry(expr.span.end).or_default().1 += 1;
            }
            _ => {}
        }
    }
    let mut words = Words::new();
    for token in tokens(text, span) {
        let [(opened, _, is_spare), (_, closed, _)] =
            [token.start, token.end].map(|it| marks.get(&it).copied().unwrap_or_default());
        words.extend(std::iter::repeat_n("(".to_owned(), opened));
        if !is_spare {
            push(&mut words, token.of(text));
        }
        words.extend(std::iter::repeat_n(")".to_owned(), closed));
    }
    words
}

fn is_string(piece: &Piece, expr: ExprId) -> bool {
    let mut expr = piece.bare(expr);
    let is_literal = |it: ExprId| matches!(piece[piece.bare(it)].kind, ExprKind::Literal(SimpleType::String));
    while let ExprKind::Binary(Operator::Plus, left, right) = piece[expr].kind
        && is_literal(right)
    {
        expr = piece.bare(left);
    }
    is_literal(expr)
}

fn push(words: &mut Words, token: &str) {
    let number = token.parse::<f64>().ok().filter(|_| token.contains('.'));
    let word = if token.starts_with('\'') {
        token.to_owned()
    } else {
        number.map_or_else(|| token.to_ascii_lowercase(), |it| format!("{it:?}"))
    };
    let tail: Vec<&str> = words[words.len().saturating_sub(6)..].iter().map(String::as_str).collect();
    let (dropped, word) = match (&tail[..], word.as_str()) {
        ([.., "set" | "bag" | "list", "[", "0", ":", "?", "]"], _) => (5, word),
        ([.., "by", "1"], ";" | "while" | "until") => (2, word),
        ([.., first, "+"], second) if first.starts_with('\'') && second.starts_with('\'') => {
            (2, format!("{}{}", first.strip_suffix('\'').unwrap_or(first), &second[1..]))
        }
        _ => (0, word),
    };
    words.truncate(words.len() - dropped);
    words.push(word);
}
