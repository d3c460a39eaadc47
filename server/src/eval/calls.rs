//! Calls of functions and procedures, constants, and the conversion of a value to a declared type.
//!
//! A function cannot change the population, so its result depends on its arguments alone. The results of costly calls
//! are remembered. A call that is made again while it runs, with the same arguments, would never end.

use std::sync::Arc;

use super::aggregates;
use super::comparison::Key;
use super::data_type::{AggregateType, Bound, DataType, Definition};
use super::evaluator::{Evaluator, Frame, Outcome, Question, Remembered, Stop, StopCause};
use super::statements::Flow;
use super::value::{Data, Value};
use crate::model::{DeclId, PieceId};
use crate::syntax::Span;
use crate::syntax::ast::{AggregateKind, Algorithm, DeclKind, ExprId, VariableKind};

/// A result that took fewer steps is quicker to work out again than to keep.
const STEPS_WORTH_KEEPING: u64 = 6;

/// A thread forgets its results when it has this many.
const MAX_REMEMBERED: usize = 200_000;

impl<'a> Evaluator<'a> {
    pub(super) fn call(
        &mut self,
        frame: &mut Frame<'a>,
        call: ExprId,
        callee: DeclId,
        written: &[ExprId],
    ) -> Outcome {
        let model = self.program.model;
        let span = frame.code.piece[call].span;
        self.count_steps(1, frame, span)?;

        let mut arguments = Vec::with_capacity(written.len());
        for &argument in written {
            arguments.push(self.evaluate(frame, argument)?);
        }

        let algorithm = match &model.decl(callee).kind {
            DeclKind::Entity(_) => return self.construct(frame, call, callee, arguments),
            DeclKind::Function(algorithm) | DeclKind::Procedure(algorithm) => algorithm,
            _ => return Err(frame.stop_at(StopCause::UnknownName, call)),
        };
        if algorithm.parameters.len() != arguments.len() {
            return Err(frame.stop_at(StopCause::WrongArgumentCount, call));
        }

        if model.parent(callee).is_some() || algorithm.result.is_none() {
            return self.call_with_effects(frame, callee, algorithm, written, arguments);
        }

        let keys: Option<Vec<Key>> = arguments.iter().map(Key::of_small_value).collect();
        self.remembering(keys.map(|keys| Question::Call(callee, keys)), frame.code.id, span, |evaluator| {
            let mut inner = evaluator.frame(callee, Value::INDETERMINATE);
            evaluator.run(&mut inner, callee, algorithm, arguments)
        })
    }

    /// Calls a procedure, which may change its VAR parameters, or an algorithm inside another, which may change the
    /// variables of that one.
    fn call_with_effects(
        &mut self,
        frame: &mut Frame<'a>,
        callee: DeclId,
        algorithm: &'a Algorithm,
        written: &[ExprId],
        arguments: Vec<Value>,
    ) -> Outcome {
        let piece = self.program.model.piece(self.program.model.piece_of(callee));
        let is_nested = self.program.model.parent(callee).is_some();

        let mut inner = self.frame(callee, frame.own.clone());
        if is_nested {
            inner.variables.clone_from(&frame.variables);
        }
        let result = self.run(&mut inner, callee, algorithm, arguments)?;

        if is_nested {
            let own_span = self.program.model.decl(callee).span;
            for (position, variable) in piece.variables.iter().enumerate() {
                if !own_span.overlaps(variable.name.span) {
                    frame.variables[position] = inner.variables[position].clone();
                }
            }
        }
        for (&parameter, &target) in algorithm.parameters.iter().zip(written) {
            if piece[parameter].kind == VariableKind::VarParameter {
                self.assign(frame, target, inner.variables[parameter.0 as usize].clone())?;
            }
        }
        Ok(result)
    }

    /// Gives the parameters and the local variables their values, and runs the statements.
    fn run(
        &mut self,
        frame: &mut Frame<'a>,
        decl: DeclId,
        algorithm: &'a Algorithm,
        arguments: Vec<Value>,
    ) -> Outcome {
        let code = frame.code;
        if code.piece.is_incomplete || !code.piece.errors.is_empty() {
            return Err(frame.stop(StopCause::SyntaxError, self.program.model.decl(decl).name.span));
        }

        // The bounds of one parameter may name another, so all are set before any is converted.
        for (&parameter, argument) in algorithm.parameters.iter().zip(arguments) {
            frame.set_variable(parameter, argument);
        }
        for &parameter in &algorithm.parameters {
            let value = frame.variables[parameter.0 as usize].clone();
            let value = self.converted(frame, value, &code.variable_types[parameter.0 as usize])?;
            frame.set_variable(parameter, value);
        }

        for &local in &algorithm.locals {
            let mut value = Value::INDETERMINATE;
            if let Some(initial) = code.piece[local].value {
                value = self.evaluate(frame, initial)?;
            }
            let value = self.converted(frame, value, &code.variable_types[local.0 as usize])?;
            frame.set_variable(local, value);
        }

        match self.execute_all(frame, &algorithm.body)? {
            Flow::Return(value) => self.converted(frame, value, code.result_type(self.program.model, decl)),
            _ => Ok(Value::INDETERMINATE),
        }
    }

    /// Runs the statements of a global rule, and returns the frame in which its conditions are evaluated.
    pub fn enter_rule(&mut self, rule: DeclId) -> Outcome<Frame<'a>> {
        let mut frame = self.frame(rule, Value::INDETERMINATE);
        if let Some(algorithm) = self.program.model.decl(rule).algorithm() {
            self.run(&mut frame, rule, algorithm, Vec::new())?;
        }
        Ok(frame)
    }

    pub(super) fn constant(
        &mut self,
        frame: &Frame<'a>,
        name: ExprId,
        constant: DeclId,
        expr: ExprId,
    ) -> Outcome {
        let model = self.program.model;
        self.remembering(
            Some(Question::Constant(constant)),
            frame.code.id,
            frame.code.piece[name].span,
            |evaluator| {
                let mut inner = evaluator.frame(constant, Value::INDETERMINATE);
                let value = evaluator.evaluate(&mut inner, expr)?;
                let ty = inner.code.result_type(model, constant);
                evaluator.converted(&mut inner, value, ty)
            },
        )
    }

    /// Returns the remembered answer to a question, or else the result of `work`.
    pub(super) fn remembering(
        &mut self,
        question: Option<Question>,
        piece: PieceId,
        span: Span,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        // A result that is reused would hide the stale strings behind it.
        let is_reusable = self.stale_strings.is_none();
        let Some(question) = question.filter(|it| is_reusable || matches!(it, Question::Constant(_))) else {
            return work(self);
        };

        match self.remembered.get(&question) {
            Some(Remembered::Known(value)) => return Ok(value.clone()),
            Some(Remembered::Pending) => {
                return Err(Box::new(Stop { cause: StopCause::EndlessRecursion, piece, span }));
            }
            None => {}
        }
        if self.remembered.len() >= MAX_REMEMBERED {
            self.remembered.retain(|question, kept| {
                matches!(question, Question::Constant(_)) || matches!(kept, Remembered::Pending)
            });
        }

        self.remembered.insert(question.clone(), Remembered::Pending);
        let steps_before = self.steps;
        let result = work(self);

        let is_worth_keeping =
            self.steps - steps_before >= STEPS_WORTH_KEEPING || matches!(question, Question::Constant(_));
        match &result {
            Ok(value) if is_worth_keeping => {
                self.remembered.insert(question, Remembered::Known(value.clone()))
            }
            _ => self.remembered.remove(&question),
        };
        result
    }

    /// Gives a value what its declared type says of it: the name of that type, or the kind and bounds of an aggregate.
    pub(super) fn converted(&mut self, frame: &mut Frame<'a>, mut value: Value, ty: &'a DataType) -> Outcome {
        if value.is_indeterminate() || value.is_entity() {
            return Ok(value);
        }

        match ty {
            &DataType::Named(decl) => match self.program.definition(decl) {
                Definition::Concrete(inner) => {
                    let given_type = value.defined_type;
                    value = self.converted(frame, value, inner)?;
                    if given_type.is_none() && !self.program.model.is_select_or_alias(decl) {
                        value.defined_type = Some(decl);
                    }
                }
                Definition::Enumeration(_) => value.defined_type = value.defined_type.or(Some(decl)),
                Definition::Entity | Definition::Select(_) => {}
            },
            DataType::Aggregate(ty) => self.convert_aggregate(frame, &mut value, ty)?,
            DataType::Simple { .. } | DataType::Any => {}
        }
        Ok(value)
    }

    fn convert_aggregate(
        &mut self,
        frame: &mut Frame<'a>,
        value: &mut Value,
        ty: &'a AggregateType,
    ) -> Outcome<()> {
        let Data::Aggregate(shared) = &mut value.data else { return Ok(()) };
        let has_declared_indices = ty.kind == AggregateKind::Array && !matches!(ty.low, Bound::Open);
        if ty.kind == AggregateKind::Any || (shared.kind == ty.kind && !has_declared_indices) {
            return Ok(());
        }

        let low = self.bound(frame, ty.low)?.unwrap_or(i64::from(ty.kind == AggregateKind::Array));
        let high = self.bound(frame, ty.high)?;
        if shared.kind == ty.kind && (shared.low == low || shared.high.is_some()) {
            return Ok(());
        }

        let aggregate = Arc::make_mut(shared);
        let was_initializer = aggregate.kind == AggregateKind::Any;
        aggregate.kind = ty.kind;
        aggregate.low = low;
        aggregate.high = high;

        if was_initializer {
            for element in aggregate.elements_mut() {
                *element = self.converted(frame, std::mem::take(element), &ty.element)?;
            }
        }
        if ty.kind == AggregateKind::Set {
            aggregates::remove_repeats(aggregate.elements_mut());
        }
        Ok(())
    }

    /// Returns the value of a bound or a width, unless that is `?`.
    pub fn bound(&mut self, frame: &mut Frame<'a>, bound: Bound) -> Outcome<Option<i64>> {
        let value = match bound {
            Bound::Known(number) => return Ok(Some(number)),
            Bound::Open => return Ok(None),
            Bound::Computed(context, expr) if self.program.model.piece_of(context) == frame.code.id => {
                self.evaluate(frame, expr)?
            }
            Bound::Computed(context, expr) => {
                self.evaluate(&mut self.frame(context, frame.own.clone()), expr)?
            }
        };
        Ok(value.as_integer())
    }
}
