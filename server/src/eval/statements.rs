//! Runs statements (clause 13).

use std::sync::Arc;

use super::code::{AttributeName, Meaning};
use super::data_type::DataType;
use super::evaluator::{Evaluator, Frame, MAX_DEPTH, MAX_ELEMENTS, Outcome, StopCause};
use super::layout::Access;
use super::value::{Aggregate, Built, Data, Logical, Value};
use crate::syntax::ast::{
    AggregateKind, BuiltIn, ExprId, ExprKind, Operator, Statement, StatementKind, VariableId,
};

/// How a statement ends.
pub enum Flow {
    Next,
    Escape,
    Skip,
    Return(Value),
}

/// One step from a variable to the part of it that is assigned.
enum Qualifier<'a> {
    Index(Option<i64>),
    Attribute(&'a AttributeName),
}

/// The counter of a REPEAT.
struct Counter {
    variable: VariableId,
    next: f64,
    last: f64,
    increment: f64,
}

impl<'a> Evaluator<'a> {
    pub(super) fn execute_all(
        &mut self,
        frame: &mut Frame<'a>,
        statements: &'a [Statement],
    ) -> Outcome<Flow> {
        for statement in statements {
            if self.depth >= MAX_DEPTH {
                return Err(frame.stop(StopCause::TooDeep, statement.span));
            }
            self.depth += 1;
            let flow = self.execute(frame, statement);
            self.depth -= 1;

            if !matches!(flow, Ok(Flow::Next)) {
                return flow;
            }
        }
        Ok(Flow::Next)
    }

    fn execute(&mut self, frame: &mut Frame<'a>, statement: &'a Statement) -> Outcome<Flow> {
        match &statement.kind {
            StatementKind::Null => {}
            StatementKind::Escape => return Ok(Flow::Escape),
            StatementKind::Skip => return Ok(Flow::Skip),
            StatementKind::Return(None) => return Ok(Flow::Return(Value::INDETERMINATE)),
            &StatementKind::Return(Some(value)) => return Ok(Flow::Return(self.evaluate(frame, value)?)),
            StatementKind::Alias { body, .. } | StatementKind::Compound(body) => {
                return self.execute_all(frame, body);
            }
            StatementKind::If { condition, consequence, alternative } => {
                let holds = self.condition(frame, *condition)? == Logical::True;
                return self.execute_all(frame, if holds { consequence } else { alternative });
            }
            StatementKind::Case { selector, actions } => return self.case(frame, *selector, actions),
            StatementKind::Repeat { .. } => return self.repeat(frame, statement),
            &StatementKind::Assignment { target, value } => {
                let value = self.assigned_value(frame, target, value)?;
                self.assign(frame, target, value)?;
            }
            &StatementKind::Call(call) => match &frame.code.piece[call].kind {
                ExprKind::BuiltIn(procedure, arguments) => {
                    self.change_list(frame, call, *procedure, arguments)?
                }
                _ => _ = self.evaluate(frame, call)?,
            },
        }
        Ok(Flow::Next)
    }

    /// In `x := x + y`, the old value leaves its variable, so that an aggregate grows without being copied.
    fn assigned_value(&mut self, frame: &mut Frame<'a>, target: ExprId, value: ExprId) -> Outcome {
        let code = frame.code;
        if let ExprKind::Binary(Operator::Plus, left, right) = code.piece[value].kind
            && let Meaning::Variable(variable) = code.meanings[target.0 as usize]
            && matches!(code.meanings[left.0 as usize], Meaning::Variable(other) if other == variable)
        {
            let right = self.evaluate(frame, right)?;
            let left = std::mem::take(&mut frame.variables[variable.0 as usize]);
            return self.arithmetic(frame, value, Operator::Plus, left, right);
        }
        self.evaluate(frame, value)
    }

    /// A selector that is `?` goes to OTHERWISE (13.4).
    fn case(
        &mut self,
        frame: &mut Frame<'a>,
        selector: ExprId,
        actions: &'a [(Vec<ExprId>, Statement)],
    ) -> Outcome<Flow> {
        let selected = self.evaluate(frame, selector)?;
        for (labels, action) in actions {
            let mut is_chosen = labels.is_empty();
            for &label in labels {
                let label = self.evaluate(frame, label)?;
                is_chosen |= self.compare(Operator::Equal, &selected, &label) == Logical::True;
            }
            if is_chosen {
                return self.execute_all(frame, std::slice::from_ref(action));
            }
        }
        Ok(Flow::Next)
    }

    fn repeat(&mut self, frame: &mut Frame<'a>, statement: &'a Statement) -> Outcome<Flow> {
        let StatementKind::Repeat { variable, range, conditions, has_until, body } = &statement.kind else {
            return Ok(Flow::Next);
        };
        let (whiles, untils) = conditions.split_at(conditions.len() - usize::from(*has_until));

        let mut counter = None;
        if let Some(variable) = *variable {
            // A loop with a bound that is `?` does not run (13.9.1).
            let Some(started) = self.counter(frame, variable, range)? else { return Ok(Flow::Next) };
            counter = Some(started);
        }

        while counter.as_mut().is_none_or(|counter| counter.advance(frame)) {
            self.count_steps(1, frame, statement.span)?;
            if let Some(&condition) = whiles.first()
                && self.condition(frame, condition)? != Logical::True
            {
                break;
            }

            match self.execute_all(frame, body)? {
                Flow::Next | Flow::Skip => {}
                Flow::Escape => break,
                returned => return Ok(returned),
            }

            if let Some(&condition) = untils.first()
                && self.condition(frame, condition)? == Logical::True
            {
                break;
            }
        }
        Ok(Flow::Next)
    }

    fn counter(
        &mut self,
        frame: &mut Frame<'a>,
        variable: VariableId,
        range: &[ExprId],
    ) -> Outcome<Option<Counter>> {
        let mut numbers = [1.0; 3];
        for (number, &expr) in numbers.iter_mut().zip(range) {
            let Some(value) = self.evaluate(frame, expr)?.as_number() else { return Ok(None) };
            *number = value;
        }
        let [next, last, increment] = numbers;
        Ok((increment != 0.0).then_some(Counter { variable, next, last, increment }))
    }

    /// Runs INSERT or REMOVE (clause 16).
    fn change_list(
        &mut self,
        frame: &mut Frame<'a>,
        call: ExprId,
        procedure: BuiltIn,
        arguments: &[ExprId],
    ) -> Outcome<()> {
        let (target, element, position) = match (procedure, arguments) {
            (BuiltIn::Insert, &[list, element, position]) => {
                (list, Some(self.evaluate(frame, element)?), position)
            }
            (BuiltIn::Remove, &[list, position]) => (list, None, position),
            _ => return Err(frame.stop_at(StopCause::WrongArgumentCount, call)),
        };

        let mut list = self.evaluate(frame, target)?;
        let position = self.evaluate(frame, position)?.as_integer().and_then(|it| usize::try_from(it).ok());
        if let (Data::Aggregate(shared), Some(position)) = (&mut list.data, position) {
            self.count_steps(shared.elements.len(), frame, frame.code.piece[call].span)?;
            let elements = Arc::make_mut(shared).elements_mut();
            match element {
                Some(element) if position <= elements.len() => elements.insert(position, element),
                None if (1..=elements.len()).contains(&position) => _ = elements.remove(position - 1),
                _ => return Err(frame.stop_at(StopCause::CannotAssign, call)),
            }
        }
        self.assign(frame, target, list)
    }

    /// An instance of the population is copied before a part of it is assigned, so the population never changes.
    pub(super) fn assign(&mut self, frame: &mut Frame<'a>, target: ExprId, value: Value) -> Outcome<()> {
        let code = frame.code;
        let mut qualifiers = Vec::new();
        let variable = self.assigned_variable(frame, target, &mut qualifiers)?;
        let ty = &code.variable_types[variable.0 as usize];

        if qualifiers.is_empty() {
            let value = self.converted(frame, value, ty)?;
            frame.set_variable(variable, value);
            return Ok(());
        }

        let mut whole = std::mem::take(&mut frame.variables[variable.0 as usize]);
        if whole.is_indeterminate() && matches!(ty, DataType::Aggregate(_)) {
            whole = self.converted(frame, Aggregate::new(AggregateKind::Any, Vec::new()).into(), ty)?;
        }
        let result = self.assign_part(frame, &mut whole, ty, &qualifiers, value);
        frame.set_variable(variable, whole);
        result?.ok_or_else(|| frame.stop_at(StopCause::CannotAssign, target))
    }

    /// Returns the variable at the start of a target, and collects the qualifiers after it.
    fn assigned_variable(
        &mut self,
        frame: &mut Frame<'a>,
        target: ExprId,
        qualifiers: &mut Vec<Qualifier<'a>>,
    ) -> Outcome<VariableId> {
        let code = frame.code;
        match (&code.piece[target].kind, &code.meanings[target.0 as usize]) {
            (_, &Meaning::Variable(variable)) => Ok(variable),
            (_, &Meaning::Alias(base)) | (&ExprKind::Group(base, _), _) => {
                self.assigned_variable(frame, base, qualifiers)
            }
            (&ExprKind::Attribute(base, _), Meaning::Attribute(name)) => {
                let variable = self.assigned_variable(frame, base, qualifiers)?;
                qualifiers.push(Qualifier::Attribute(name));
                Ok(variable)
            }
            (&ExprKind::Index { base, index, end: None }, _) => {
                let variable = self.assigned_variable(frame, base, qualifiers)?;
                qualifiers.push(Qualifier::Index(self.evaluate(frame, index)?.as_integer()));
                Ok(variable)
            }
            _ => Err(frame.stop_at(StopCause::CannotAssign, target)),
        }
    }

    /// Returns `None` if the whole has no such part. A part of `?` takes any value, and stays `?`.
    fn assign_part(
        &mut self,
        frame: &mut Frame<'a>,
        whole: &mut Value,
        ty: &'a DataType,
        qualifiers: &[Qualifier],
        value: Value,
    ) -> Outcome<Option<()>> {
        let Some((qualifier, rest)) = qualifiers.split_first() else {
            *whole = self.converted(frame, value, ty)?;
            return Ok(Some(()));
        };

        if let Data::Instance(position) = whole.data {
            let stored = self.population.get(position);
            whole.data =
                Data::Built(Arc::new(Built { layout: stored.layout, values: stored.values.to_vec() }));
        }

        match (qualifier, &mut whole.data) {
            (_, Data::Indeterminate) | (Qualifier::Index(None), _) => Ok(Some(())),
            (&Qualifier::Index(Some(index)), Data::Aggregate(shared)) => {
                let Some(element) = element_mut(Arc::make_mut(shared), index) else { return Ok(None) };
                let element_type = match ty {
                    DataType::Aggregate(ty) => &ty.element,
                    _ => &DataType::Any,
                };
                self.assign_part(frame, element, element_type, rest, value)
            }
            (Qualifier::Attribute(name), Data::Built(shared)) => {
                let layout = self.program.layout(shared.layout);
                let Some(Access::Stored(slot)) = layout.access(name) else { return Ok(None) };
                let part = &mut Arc::make_mut(shared).values[slot];
                self.assign_part(frame, part, &layout.slots[slot].written_type, rest, value)
            }
            _ => Ok(None),
        }
    }
}

/// An array has all elements up to its bound. Published functions also fill a list by assigning just past its end.
fn element_mut(aggregate: &mut Aggregate, index: i64) -> Option<&mut Value> {
    let position = aggregate.position_of(index)?;
    let is_in_array =
        aggregate.kind == AggregateKind::Array && aggregate.high.is_some_and(|high| index <= high);

    let elements = aggregate.elements_mut();
    if position >= elements.len() && position < MAX_ELEMENTS && (is_in_array || position == elements.len()) {
        elements.resize(position + 1, Value::INDETERMINATE);
    }
    elements.get_mut(position)
}

impl Counter {
    /// Gives the variable its next value, and returns false if the loop is over.
    fn advance(&mut self, frame: &mut Frame) -> bool {
        let current = self.next;
        if (current - self.last) * self.increment > 0.0 {
            return false;
        }

        self.next += self.increment;
        frame.set_variable(
            self.variable,
            if current.fract() == 0.0 { (current as i64).into() } else { Value::real(current) },
        );
        true
    }
}
