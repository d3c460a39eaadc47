//! The place in a schema where a completion is asked for.

use super::candidates::Candidate;
use crate::ide::search::fuzzy_match;
use crate::model::{DeclId, Model, PieceId, SchemaId, Target, Ty};
use crate::syntax::ast::{Expr, ExprId, ExprKind};
use crate::syntax::{Prefix, Span, Sym};
use crate::workspace::FileId;

pub struct Site<'a> {
    pub model: &'a Model,
    pub file: FileId,
    pub schema: SchemaId,
    pub piece: Option<PieceId>,
    /// The innermost declaration around the cursor.
    pub context: Option<DeclId>,
    /// The part of a name that stands before the cursor. It may be empty.
    pub word: Span,
    /// The text of `word`.
    pub typed: &'a str,
    /// The tokens before `word`.
    pub prefix: &'a Prefix<'a>,
}

impl Site<'_> {
    /// Returns whether the user may be typing this name.
    pub fn matches(&self, name: &str) -> bool {
        if name.is_empty() {
            return false;
        }

        let typed = self.typed.as_bytes();
        if typed.len() > 2 && typed[0].eq_ignore_ascii_case(&name.as_bytes()[0]) {
            return fuzzy_match(self.typed, name).is_some();
        }

        // Otherwise one of the words of the name must start with the typed letters.
        let name = name.as_bytes();
        let starts_at = |at| name.get(at..at + typed.len()).is_some_and(|it| it.eq_ignore_ascii_case(typed));
        starts_at(0) || memchr::memchr_iter(b'_', name).any(|underscore| starts_at(underscore + 1))
    }

    /// Returns the candidate for a target, if its name matches what is typed.
    pub fn candidate(&self, target: Target, score: f32) -> Option<Candidate> {
        self.matches(self.model.name_of(target)).then(|| Candidate::new(self.model, target, score))
    }

    pub fn entity_named(&self, name: &str) -> Option<DeclId> {
        let name = Sym::new(name);
        let in_scope = self.context.and_then(|context| self.model.lookup(context, name));
        let decl = in_scope.or_else(|| self.model.reachable(self.schema, name))?;
        self.model.is_entity(decl).then_some(decl)
    }

    /// Returns whether the cursor follows the `SELF\` of an entity.
    pub fn follows_self_of_entity(&self) -> bool {
        self.prefix.token_back(1) == "SELF" && self.context.is_some_and(|it| self.model.is_entity(it))
    }

    /// Returns the type of the value that ends with the token `steps` before the cursor.
    pub fn type_before(&self, steps: usize) -> Ty {
        let Some(piece) = self.piece else { return Ty::Unknown };
        let Some((_, token)) = self.prefix.backwards().nth(steps) else { return Ty::Unknown };

        // An expression that a repair has finished with a placeholder ends there too, but comes later.
        match self.model.piece(piece).exprs.iter().position(|it| is_operand_ending_at(it, token.end)) {
            Some(index) => self.model.resolve(piece).type_of(ExprId(index as u32)).clone(),
            None => Ty::Unknown,
        }
    }

    /// Returns the start of the word, counted from the start of its piece.
    pub fn offset_in_piece(&self) -> u32 {
        self.word.start - self.prefix.start
    }

    /// Returns the text of the file after the cursor.
    pub fn text_after(&self) -> &str {
        &self.model.file(self.file).text[self.word.end as usize..]
    }
}

fn is_operand_ending_at(expr: &Expr, end: u32) -> bool {
    expr.span.end == end
        && !expr.span.is_empty()
        && !matches!(expr.kind, ExprKind::Binary(..) | ExprKind::Unary(..))
}
