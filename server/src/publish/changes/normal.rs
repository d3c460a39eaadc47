//! One spelling for all texts that say the same.
//!
//! `(SELF\item.size > 1.) AND ('S.' + 'BOX' IN TYPEOF(SELF))` and `((size > 1.0) and ('S.BOX' in typeof(self)))` both
//! give the words `( ( size > 1.0 ) and ( 'S.BOX' in typeof ( self ) ) )`.

use rustc_hash::FxHashMap;

use crate::model::{DeclId, Model};
use crate::syntax::ast::{ExprId, ExprKind, Name, Operator, Piece, SimpleType, TypeId};
use crate::syntax::{Span, tokens};

/// Tokens in lower case, apart from strings. Every operation has parentheses and nothing else has. Strings that `+`
/// joins are one string, and what is the default is left out.
pub type Words = Vec<String>;

/// A part of a declaration's text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part {
    pub decl: DeclId,
    pub span: Span,
    /// The expression that it is, if it is one. Then the rest of the piece need not be searched.
    expr: Option<ExprId>,
}

impl Part {
    pub fn new(decl: DeclId, span: Span) -> Part {
        Part { decl, span, expr: None }
    }

    pub fn of_expression(model: &Model, decl: DeclId, expr: ExprId) -> Part {
        Part { decl, span: model.piece(model.piece_of(decl))[expr].span, expr: Some(expr) }
    }

    pub fn of_type(model: &Model, decl: DeclId, ty: TypeId) -> Part {
        Part::new(decl, model.piece(model.piece_of(decl))[ty].span)
    }

    pub fn whole(model: &Model, decl: DeclId) -> Part {
        Part::new(decl, model.decl(decl).span)
    }

    pub fn text(self, model: &Model) -> &str {
        self.span.of(model.text(model.piece_of(self.decl)))
    }

    fn expressions(self, piece: &Piece) -> Vec<ExprId> {
        if let Some(expr) = self.expr {
            return piece.subexpressions(expr).collect();
        }
        let is_inside = |span: Span| self.span.start <= span.start && span.end <= self.span.end;
        (0..piece.exprs.len() as u32).map(ExprId).filter(|&expr| is_inside(piece[expr].span)).collect()
    }
}

/// What the normal form changes at one offset of the text.
#[derive(Clone, Copy, Default)]
struct Mark {
    operations_starting: usize,
    operations_ending: usize,
    /// The tokens from here up to this offset are left out.
    skip_until: u32,
}

pub fn words(model: &Model, part: Part) -> Words {
    let text = model.text(model.piece_of(part.decl));
    let marks = marks(model, part);
    let mark_at = |offset: u32| marks.get(&offset).copied().unwrap_or_default();

    let mut words = Words::new();
    let mut skip_until = 0;
    for token in tokens(text, part.span) {
        let mark = mark_at(token.start);
        words.extend(std::iter::repeat_n("(".to_owned(), mark.operations_starting));

        skip_until = skip_until.max(mark.skip_until);
        if token.start >= skip_until {
            push(&mut words, token.of(text));
        }
        words.extend(std::iter::repeat_n(")".to_owned(), mark_at(token.end).operations_ending));
    }
    words
}

fn marks(model: &Model, part: Part) -> FxHashMap<u32, Mark> {
    let piece = model.piece(model.piece_of(part.decl));

    let mut marks: FxHashMap<u32, Mark> = FxHashMap::default();
    for id in part.expressions(piece) {
        let span = piece[id].span;
        match piece[id].kind {
            ExprKind::Parenthesized(_) => {
                marks.entry(span.start).or_default().skip_until = span.start + 1;
                marks.entry(span.end - 1).or_default().skip_until = span.end;
            }
            ExprKind::Binary(..) | ExprKind::Unary(..) if !is_string(piece, id) => {
                marks.entry(span.start).or_default().operations_starting += 1;
                marks.entry(span.end).or_default().operations_ending += 1;
            }
            ExprKind::Attribute(base, name) if is_needless_qualifier(model, part.decl, base, name) => {
                marks.entry(span.start).or_default().skip_until = name.span.start;
            }
            _ => {}
        }
    }
    marks
}

/// Returns whether `base` is `SELF` or `SELF\supertype`, and `name` alone would mean the same attribute.
fn is_needless_qualifier(model: &Model, entity: DeclId, base: ExprId, name: Name) -> bool {
    let piece = model.piece(model.piece_of(entity));
    if !model.is_entity(entity) || piece.variables.iter().any(|variable| variable.name.sym == name.sym) {
        return false;
    }

    let owner = match piece[base].kind {
        ExprKind::SelfValue => Some(entity),
        ExprKind::Group(inner, group) if matches!(piece[inner].kind, ExprKind::SelfValue) => {
            model.find_group(entity, group.sym).filter(|&supertype| model.is_a(entity, supertype))
        }
        _ => None,
    };
    let Some(owner) = owner else { return false };

    match (&model.find_attribute(entity, name.sym)[..], &model.find_attribute(owner, name.sym)[..]) {
        (&[plain], &[qualified]) => model.attribute_identity(plain) == model.attribute_identity(qualified),
        _ => false,
    }
}

/// Returns whether an expression is a string literal, or several that `+` joins.
fn is_string(piece: &Piece, expr: ExprId) -> bool {
    let is_literal = |it: ExprId| {
        matches!(piece[piece.without_parentheses(it)].kind, ExprKind::Literal(SimpleType::String))
    };

    let mut rest = piece.without_parentheses(expr);
    while let ExprKind::Binary(Operator::Plus, left, right) = piece[rest].kind
        && is_literal(right)
    {
        rest = piece.without_parentheses(left);
    }
    is_literal(rest)
}

/// Adds a token, and drops the words before it if they turn out to say nothing.
fn push(words: &mut Words, token: &str) {
    let mut word = normal_token(token);

    let tail: Vec<&str> = words[words.len().saturating_sub(6)..].iter().map(String::as_str).collect();
    let dropped = match tail[..] {
        [.., "set" | "bag" | "list", "[", "0", ":", "?", "]"] => 5,
        [.., "by", "1"] if matches!(word.as_str(), ";" | "while" | "until") => 2,
        [.., first, "+"] if first.starts_with('\'') && word.starts_with('\'') => {
            word = format!("{}{}", first.strip_suffix('\'').unwrap_or(first), &word[1..]);
            2
        }
        _ => 0,
    };

    words.truncate(words.len() - dropped);
    words.push(word);
}

fn normal_token(token: &str) -> String {
    if token.starts_with('\'') {
        // Git may change the line ends of a string that goes over two lines.
        return token.replace("\r\n", "\n");
    }
    match token.parse::<f64>() {
        Ok(real) if token.contains('.') => format!("{real:?}"),
        _ => token.to_ascii_lowercase(),
    }
}
