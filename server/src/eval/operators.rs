//! The unary and binary operators (12.1 to 12.6).

use super::evaluator::{Evaluator, Frame, MAX_ELEMENTS, Outcome, StopCause};
use super::text;
use super::value::{Data, Logical, Value};
use crate::syntax::ast::{ExprId, Operator};

impl<'a> Evaluator<'a> {
    pub(super) fn unary(&mut self, frame: &mut Frame<'a>, operator: Operator, operand: ExprId) -> Outcome {
        if operator == Operator::Not {
            return Ok(self.condition(frame, operand)?.negated().into());
        }

        let value = self.evaluate(frame, operand)?;
        match (operator, &value.data) {
            (_, Data::Indeterminate) | (Operator::Plus, Data::Integer(_) | Data::Real(_)) => Ok(value),
            (_, &Data::Integer(integer)) => {
                Ok(integer.checked_neg().map_or(Value::INDETERMINATE, Value::from))
            }
            (_, &Data::Real(real)) => Ok(Value::real(-real)),
            _ => Err(frame.stop_at(StopCause::WrongOperand, operand)),
        }
    }

    pub(super) fn binary(
        &mut self,
        frame: &mut Frame<'a>,
        whole: ExprId,
        operator: Operator,
        operands: [ExprId; 2],
    ) -> Outcome {
        match operator {
            Operator::And => return self.junction(frame, operands, Logical::False),
            Operator::Or => return self.junction(frame, operands, Logical::True),
            Operator::Xor => return self.exclusive_or(frame, operands),
            Operator::Combine => return self.combine(frame, operands),
            _ => {}
        }

        let left = self.evaluate(frame, operands[0])?;
        let right = self.evaluate(frame, operands[1])?;
        match (operator, &left.data, &right.data) {
            (Operator::In, _, Data::Aggregate(aggregate)) => Ok(self.membership(&left, aggregate).into()),
            (Operator::Like, Data::String(subject), Data::String(pattern)) => {
                Ok(text::is_like(&subject.text, &pattern.text).into())
            }
            (Operator::In | Operator::Like, ..) => Ok(Logical::Unknown.into()),
            _ if operator.is_comparison() => Ok(self.compare(operator, &left, &right).into()),
            _ => self.arithmetic(frame, whole, operator, left, right),
        }
    }

    /// Evaluates AND or OR. One operand with the `deciding` value is enough, even if the other has a fault.
    fn junction(&mut self, frame: &mut Frame<'a>, [left, right]: [ExprId; 2], deciding: Logical) -> Outcome {
        let first = self.condition(frame, left);
        match &first {
            Ok(value) if *value == deciding => return Ok(deciding.into()),
            Err(stop) if matches!(stop.cause, StopCause::TooManySteps | StopCause::TooDeep) => {
                return Err(stop.clone());
            }
            _ => {}
        }

        let second = self.condition(frame, right);
        if second == Ok(deciding) {
            return Ok(deciding.into());
        }
        let is_unknown = [first?, second?].contains(&Logical::Unknown);
        Ok(if is_unknown { Logical::Unknown } else { deciding.negated() }.into())
    }

    fn exclusive_or(&mut self, frame: &mut Frame<'a>, [left, right]: [ExprId; 2]) -> Outcome {
        let left = self.condition(frame, left)?;
        let right = self.condition(frame, right)?;
        Ok(if left == Logical::Unknown || right == Logical::Unknown {
            Logical::Unknown.into()
        } else {
            (left != right).into()
        })
    }

    /// Evaluates `+`, `-`, `*`, `/`, `**`, DIV and MOD, on numbers, strings, binaries and aggregates.
    pub(super) fn arithmetic(
        &mut self,
        frame: &Frame<'a>,
        whole: ExprId,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Outcome {
        if left.is_indeterminate() || right.is_indeterminate() {
            return Ok(Value::INDETERMINATE);
        }

        let span = frame.code.piece[whole].span;
        let size = size_of_operand(&left) + size_of_operand(&right);
        if size > MAX_ELEMENTS {
            return Err(frame.stop(StopCause::TooLarge, span));
        }
        // Copying or comparing one element is far less work than a call.
        self.count_steps(size / 32, frame, span)?;

        let result = match (operator, &left.data, &right.data) {
            (_, Data::Aggregate(_), _) | (_, _, Data::Aggregate(_)) => {
                self.aggregate_operation(operator, left, right)
            }
            (Operator::Plus, Data::String(a), Data::String(b)) => {
                Some(Value::string(a.text.clone() + &b.text))
            }
            (Operator::Plus, Data::Binary(a), Data::Binary(b)) => {
                Some(Value::binary(a.text.clone() + &b.text))
            }
            (_, &Data::Integer(a), &Data::Integer(b)) => Some(integer_operation(operator, a, b)),
            _ => left.as_number().zip(right.as_number()).map(|(a, b)| real_operation(operator, a, b)),
        };
        result.ok_or_else(|| frame.stop(StopCause::WrongOperand, span))
    }
}

fn size_of_operand(value: &Value) -> usize {
    match &value.data {
        Data::Aggregate(aggregate) => aggregate.elements.len(),
        Data::String(text) | Data::Binary(text) => text.text.len(),
        _ => 0,
    }
}

/// A result that no integer can hold is a REAL, and a division by zero gives `?`.
fn integer_operation(operator: Operator, a: i64, b: i64) -> Value {
    let exact = match operator {
        Operator::Plus => a.checked_add(b),
        Operator::Minus => a.checked_sub(b),
        Operator::Times => a.checked_mul(b),
        Operator::Power => u32::try_from(b).ok().and_then(|exponent| a.checked_pow(exponent)),
        Operator::Div | Operator::Mod => {
            return division(operator, a, b).map_or(Value::INDETERMINATE, Value::from);
        }
        _ => None,
    };
    exact.map_or_else(|| real_operation(operator, a as f64, b as f64), Value::from)
}

/// The remainder has the sign of the divisor, and `(a DIV b) * b + a MOD b = a` (12.1).
fn division(operator: Operator, a: i64, b: i64) -> Option<i64> {
    let mut quotient = a.checked_div(b)?;
    let mut remainder = a.checked_rem(b)?;
    if remainder != 0 && (remainder < 0) != (b < 0) {
        quotient -= 1;
        remainder += b;
    }
    Some(if operator == Operator::Div { quotient } else { remainder })
}

fn real_operation(operator: Operator, a: f64, b: f64) -> Value {
    match operator {
        Operator::Plus => Value::real(a + b),
        Operator::Minus => Value::real(a - b),
        Operator::Times => Value::real(a * b),
        Operator::Divide => Value::real(a / b),
        Operator::Power => Value::real(a.powf(b)),
        // DIV and MOD cut off the fractions first.
        _ => division(operator, a as i64, b as i64).map_or(Value::INDETERMINATE, Value::from),
    }
}
