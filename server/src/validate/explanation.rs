//! Says why a rule is FALSE.
//!
//! For `EXISTS(name) AND (size > limit)`, the first operand of the AND that is FALSE is the cause. The text is then
//! "`size > limit` is FALSE, where `size` is 3 and `limit` is 5".

use super::show;
use super::worker::Worker;
use crate::eval::{Data, Frame, Logical, Value};
use crate::model::DeclId;
use crate::syntax::ast::{BuiltIn, ExprId, ExprKind, Operator, Piece};

/// An explanation shows at most this many values.
const MAX_VALUES: usize = 5;

pub struct Explanation {
    pub text: String,
    /// The positions of the instances that a QUERY found although it should find none.
    pub offenders: Vec<u32>,
}

pub struct Explainer<'w, 'a> {
    worker: &'w mut Worker<'a>,
    frame: &'w mut Frame<'a>,
    piece: &'a Piece,
    text: &'a str,
    /// The sentences so far, such as "`size` is 3".
    values: Vec<String>,
}

impl<'w, 'a> Explainer<'w, 'a> {
    pub fn new(worker: &'w mut Worker<'a>, frame: &'w mut Frame<'a>, decl: DeclId) -> Explainer<'w, 'a> {
        let model = worker.dataset.program().model;
        let piece = model.piece_of(decl);
        Explainer { worker, frame, piece: model.piece(piece), text: model.text(piece), values: Vec::new() }
    }

    pub fn explain(mut self, condition: ExprId) -> Explanation {
        let operands = self.piece.operands(condition, Operator::And);
        let false_parts: Vec<ExprId> = operands.into_iter().filter(|&it| self.is_false(it)).collect();
        let part = self.piece.without_parentheses(false_parts.first().copied().unwrap_or(condition));

        let mut text = format!("`{}` is FALSE", self.excerpt(part, show::LONG));
        if !matches!(self.piece[part].kind, ExprKind::Name(_) | ExprKind::Attribute(..)) {
            self.add_values_in(part);
        }
        match &self.values[..] {
            [] => {}
            [only] => text.push_str(&format!(", where {only}")),
            [others @ .., last] => text.push_str(&format!(", where {} and {last}", others.join(", "))),
        }
        if let Some(stale) = self.stale_string(part) {
            text.push_str(&format!(
                ". The schema may be at fault: '{stale}' has a stale prefix, so it never matches"
            ));
        }

        let mut offenders: Vec<u32> = false_parts.into_iter().flat_map(|part| self.offenders(part)).collect();
        offenders.sort_unstable();
        offenders.dedup();
        Explanation { text, offenders }
    }

    fn add_values_in(&mut self, expr: ExprId) {
        let piece = self.piece;
        match &piece[piece.without_parentheses(expr)].kind {
            ExprKind::Literal(_) | ExprKind::Indeterminate => {}
            &ExprKind::Unary(_, operand) => self.add_values_in(operand),
            &ExprKind::Binary(_, left, right) => {
                self.add_values_in(left);
                self.add_values_in(right);
            }
            ExprKind::Interval(operands, _) => {
                operands.iter().for_each(|&operand| self.add_values_in(operand))
            }
            ExprKind::Aggregate(elements) => {
                elements.iter().for_each(|&(element, _)| self.add_values_in(element))
            }
            // What these give is plain from their arguments. The same holds for a call that is the whole FALSE part.
            ExprKind::BuiltIn(BuiltIn::TypeOf | BuiltIn::Exists | BuiltIn::SizeOf, arguments) => {
                arguments.iter().for_each(|&argument| self.add_values_in(argument));
            }
            ExprKind::Call(_, arguments) | ExprKind::BuiltIn(_, arguments) if self.is_false(expr) => {
                arguments.iter().for_each(|&argument| self.add_values_in(argument));
            }
            _ => self.add_value_of(piece.without_parentheses(expr)),
        }
    }

    fn add_value_of(&mut self, expr: ExprId) {
        if self.values.len() >= MAX_VALUES {
            return;
        }
        let Some(value) = self.value_of(expr) else { return };
        let shown = show::value_with_type(self.worker.dataset, &value);
        let written = self.excerpt(expr, show::SHORT);

        let sentence = match (&self.piece[expr].kind, &value.data) {
            (ExprKind::Query { .. }, _) if shown == "()" => "the QUERY finds nothing".to_owned(),
            (ExprKind::Query { .. }, _) => format!("the QUERY finds {shown}"),
            (_, Data::Item(item)) if written.to_ascii_lowercase().ends_with(item.as_str()) => return,
            _ => format!("`{written}` is {shown}"),
        };
        if !self.values.contains(&sentence) {
            self.values.push(sentence);
        }
    }

    /// Returns the instances in `x`, if the part is `SIZEOF(x) = 0` or limits the size of `x` in another way.
    fn offenders(&mut self, part: ExprId) -> Vec<u32> {
        let piece = self.piece;
        let (size, limit) = match piece[piece.without_parentheses(part)].kind {
            ExprKind::Binary(Operator::Equal, left, right)
                if matches!(piece[left].kind, ExprKind::Literal(_)) =>
            {
                (right, left)
            }
            ExprKind::Binary(Operator::Equal | Operator::Less | Operator::LessOrEqual, left, right) => {
                (left, right)
            }
            _ => return Vec::new(),
        };
        let ExprKind::BuiltIn(BuiltIn::SizeOf, arguments) = &piece[piece.without_parentheses(size)].kind
        else {
            return Vec::new();
        };
        let Some(found) = arguments.first().and_then(|&argument| self.value_of(argument)) else {
            return Vec::new();
        };

        // Where the rule wants more than there are, those that it found are not to blame.
        let count = found.as_aggregate().map_or(0, |aggregate| aggregate.elements.len() as i64);
        let is_too_many =
            self.value_of(limit).and_then(|limit| limit.as_integer()).is_some_and(|limit| count >= limit);
        let mut positions = Vec::new();
        if is_too_many {
            found.each_instance(&mut |position| positions.push(position));
        }
        positions
    }

    fn stale_string(&mut self, expr: ExprId) -> Option<String> {
        let frame = &mut *self.frame;
        let (_, stale) =
            self.worker.evaluator.collecting_stale_strings(|evaluator| evaluator.evaluate(frame, expr));
        stale.into_iter().min()
    }

    fn is_false(&mut self, expr: ExprId) -> bool {
        self.value_of(expr).and_then(|value| value.as_logical()) == Some(Logical::False)
    }

    fn value_of(&mut self, expr: ExprId) -> Option<Value> {
        self.worker.evaluator.evaluate(self.frame, expr).ok()
    }

    fn excerpt(&self, expr: ExprId, limit: usize) -> String {
        show::excerpt(self.piece[expr].span.of(self.text), limit)
    }
}
