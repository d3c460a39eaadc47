//! Evaluates expressions (clause 12).

use rustc_hash::FxHashMap;

use super::code::{Code, Meaning};
use super::comparison::Key;
use super::layout::LayoutId;
use super::population::Population;
use super::program::Program;
use super::value::{Aggregate, Data, Logical, Value};
use crate::model::{AttrId, DeclId, PieceId};
use crate::syntax::Span;
use crate::syntax::ast::{AggregateKind, DeclKind, ExprId, ExprKind, Operator, VariableId};

/// Expressions, statements and calls may lie this deep in one another. The stack has room for that.
pub const MAX_DEPTH: u32 = 2_500;

/// One rule may take this many steps for one instance. A step is a call, a round of a loop, or an element.
pub const MAX_STEPS: u64 = 20_000_000;

/// An aggregate that is computed may have this many elements, and a string this many bytes.
pub const MAX_ELEMENTS: usize = 10_000_000;

/// Why an expression has no value, not even `?`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stop {
    pub cause: StopCause,
    pub piece: PieceId,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StopCause {
    /// A function or an attribute needs its own result.
    EndlessRecursion,
    TooDeep,
    TooManySteps,
    TooLarge,
    UnknownName,
    SyntaxError,
    WrongArgumentCount,
    WrongOperand,
    CannotAssign,
}

/// Stops are rare, and the box keeps every result small.
pub type Outcome<T = Value> = Result<T, Box<Stop>>;

/// The variables of one run of a declaration.
pub struct Frame<'a> {
    pub(super) code: &'a Code,
    pub(super) variables: Vec<Value>,
    /// The value of SELF.
    pub(super) own: Value,
}

/// A result that is kept, or is being worked out just now.
pub(super) enum Remembered {
    Pending,
    Known(Value),
}

/// What a result is kept under.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Question {
    Constant(DeclId),
    Call(DeclId, Vec<Key>),
    Derived(u32, AttrId),
}

pub struct Evaluator<'a> {
    pub program: &'a Program<'a>,
    pub population: &'a Population,
    pub(super) steps: u64,
    pub(super) step_limit: u64,
    pub(super) depth: u32,
    pub(super) remembered: FxHashMap<Question, Remembered>,
    /// These spare a thread the lock or the work of [`Program`].
    pub(super) partial_layouts: FxHashMap<Vec<DeclId>, LayoutId>,
    pub(super) type_names: FxHashMap<(Option<DeclId>, &'static [&'static str]), Value>,
    pub(super) extents: FxHashMap<DeclId, Value>,
    /// The strings that failed a test only because their prefix is stale, if those are being collected.
    pub(super) stale_strings: Option<Vec<String>>,
}

impl Frame<'_> {
    pub(super) fn stop(&self, cause: StopCause, span: Span) -> Box<Stop> {
        Box::new(Stop { cause, piece: self.code.id, span })
    }

    pub(super) fn stop_at(&self, cause: StopCause, expr: ExprId) -> Box<Stop> {
        self.stop(cause, self.code.piece[expr].span)
    }

    pub fn set_variable(&mut self, variable: VariableId, value: Value) {
        self.variables[variable.0 as usize] = value;
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program<'a>, population: &'a Population) -> Evaluator<'a> {
        Evaluator {
            program,
            population,
            steps: 0,
            step_limit: MAX_STEPS,
            depth: 0,
            remembered: FxHashMap::default(),
            partial_layouts: FxHashMap::default(),
            type_names: FxHashMap::default(),
            extents: FxHashMap::default(),
            stale_strings: None,
        }
    }

    /// Starts a new count of steps.
    pub fn allow_steps(&mut self, limit: u64) {
        self.steps = 0;
        self.step_limit = limit;
    }

    /// Runs `work`, and also returns the strings that failed a test only because their prefix is stale.
    pub fn collecting_stale_strings<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Vec<String>) {
        self.stale_strings = Some(Vec::new());
        let result = work(self);
        (result, self.stale_strings.take().unwrap_or_default())
    }

    /// Returns a frame for the expressions of a declaration, with `own` as SELF.
    pub fn frame(&self, decl: DeclId, own: Value) -> Frame<'a> {
        let code = self.program.code(self.program.model.piece_of(decl));
        Frame { code, variables: vec![Value::INDETERMINATE; code.piece.variables.len()], own }
    }

    pub fn condition(&mut self, frame: &mut Frame<'a>, expr: ExprId) -> Outcome<Logical> {
        let value = self.evaluate(frame, expr)?;
        value.as_logical().ok_or_else(|| frame.stop_at(StopCause::WrongOperand, expr))
    }

    pub fn evaluate(&mut self, frame: &mut Frame<'a>, expr: ExprId) -> Outcome {
        let code = frame.code;
        match &code.meanings[expr.0 as usize] {
            Meaning::Literal(value) => return Ok(value.clone()),
            Meaning::Variable(variable) => return Ok(frame.variables[variable.0 as usize].clone()),
            Meaning::Constant(kept) => {
                if let Some(value) = kept.get() {
                    return Ok(value.clone());
                }
            }
            _ => {}
        }

        if self.depth >= MAX_DEPTH {
            return Err(frame.stop_at(StopCause::TooDeep, expr));
        }
        self.depth += 1;
        let result = self.compute(frame, expr);
        self.depth -= 1;

        if let (Meaning::Constant(kept), Ok(value)) = (&code.meanings[expr.0 as usize], &result) {
            kept.get_or_init(|| value.clone());
        }
        result
    }

    fn compute(&mut self, frame: &mut Frame<'a>, expr: ExprId) -> Outcome {
        let code = frame.code;
        match (&code.piece[expr].kind, &code.meanings[expr.0 as usize]) {
            (_, Meaning::Unknown) if code.piece.errors.is_empty() => {
                Err(frame.stop_at(StopCause::UnknownName, expr))
            }
            (_, Meaning::Unknown) => Err(frame.stop_at(StopCause::SyntaxError, expr)),
            (_, &Meaning::Alias(target)) | (&ExprKind::Parenthesized(target), _) => {
                self.evaluate(frame, target)
            }
            (ExprKind::SelfValue, _) => Ok(frame.own.clone()),
            (ExprKind::Name(_), Meaning::Attribute(name)) => self.attribute(&frame.own, name),
            (ExprKind::Name(_), &Meaning::Declaration(decl)) => self.declaration_as_value(frame, expr, decl),
            (&ExprKind::Attribute(base, _), Meaning::Attribute(name)) => {
                let base = self.evaluate(frame, base)?;
                self.attribute(&base, name)
            }
            (&ExprKind::Group(base, _), &Meaning::Declaration(entity)) => {
                let base = self.evaluate(frame, base)?;
                let is_of_it = self
                    .layout_of(&base)
                    .is_some_and(|layout| layout.is_of(self.program.model.identity(entity)));
                Ok(if is_of_it { base } else { Value::INDETERMINATE })
            }
            (ExprKind::Call(_, arguments), &Meaning::Declaration(callee)) => {
                self.call(frame, expr, callee, arguments)
            }
            (ExprKind::BuiltIn(built_in, arguments), _) => self.built_in(frame, expr, *built_in, arguments),
            (&ExprKind::Index { base, index, end }, _) => self.index(frame, base, index, end),
            (&ExprKind::Unary(operator, operand), _) => self.unary(frame, operator, operand),
            (&ExprKind::Binary(operator, left, right), _) => {
                self.binary(frame, expr, operator, [left, right])
            }
            (&ExprKind::Interval(operands, operators), _) => self.interval(frame, operands, operators),
            (ExprKind::Aggregate(elements), _) => self.initializer(frame, elements),
            (&ExprKind::Query { variable, source, condition }, _) => {
                self.query(frame, variable, source, condition)
            }
            (ExprKind::Indeterminate, _) => Ok(Value::INDETERMINATE),
            _ => Err(frame.stop_at(StopCause::UnknownName, expr)),
        }
    }

    pub(super) fn count_steps(&mut self, count: usize, frame: &Frame, span: Span) -> Outcome<()> {
        self.steps += count as u64;
        if self.steps > self.step_limit { Err(frame.stop(StopCause::TooManySteps, span)) } else { Ok(()) }
    }

    /// A name alone may be a constant, a function without parameters, or in a rule all instances of an entity.
    fn declaration_as_value(&mut self, frame: &mut Frame<'a>, expr: ExprId, decl: DeclId) -> Outcome {
        let model = self.program.model;
        match model.decl(decl).kind {
            DeclKind::Constant { value, .. } => self.constant(frame, expr, decl, value),
            DeclKind::Function(_) => self.call(frame, expr, decl, &[]),
            DeclKind::Entity(_) => {
                let extent = self.extents.entry(decl).or_insert_with(|| {
                    let positions = self.population.instances_of(self.program, model.identity(decl));
                    Aggregate::new(AggregateKind::Set, positions.into_iter().map(Value::instance).collect())
                        .into()
                });
                Ok(extent.clone())
            }
            _ => Err(frame.stop_at(StopCause::UnknownName, expr)),
        }
    }

    /// An index that is out of range gives `?` (12.6.1).
    fn index(&mut self, frame: &mut Frame<'a>, base: ExprId, index: ExprId, end: Option<ExprId>) -> Outcome {
        let value = self.evaluate(frame, base)?;
        let first = self.evaluate(frame, index)?.as_integer();
        let last = match end {
            Some(end) => self.evaluate(frame, end)?.as_integer(),
            None => first,
        };
        let (Some(first), Some(last)) = (first, last) else { return Ok(Value::INDETERMINATE) };

        let found = match &value.data {
            Data::Aggregate(aggregate) => {
                aggregate.position_of(first).and_then(|it| aggregate.elements.get(it)).cloned()
            }
            Data::String(string) => super::text::substring(&string.text, first, last).map(Value::string),
            Data::Binary(bits) => super::text::substring(&bits.text, first, last).map(Value::binary),
            _ => None,
        };
        Ok(found.unwrap_or_default())
    }

    fn interval(
        &mut self,
        frame: &mut Frame<'a>,
        operands: [ExprId; 3],
        operators: [Operator; 2],
    ) -> Outcome {
        let low = self.evaluate(frame, operands[0])?;
        let item = self.evaluate(frame, operands[1])?;
        let high = self.evaluate(frame, operands[2])?;
        if low.is_indeterminate() || item.is_indeterminate() || high.is_indeterminate() {
            return Ok(Logical::Unknown.into());
        }
        Ok(self.compare(operators[0], &low, &item).min(self.compare(operators[1], &item, &high)).into())
    }

    fn initializer(&mut self, frame: &mut Frame<'a>, written: &[(ExprId, Option<ExprId>)]) -> Outcome {
        let mut elements = Vec::with_capacity(written.len());
        for &(element, repetition) in written {
            let value = self.evaluate(frame, element)?;
            let Some(repetition) = repetition else {
                elements.push(value);
                continue;
            };

            let Some(count) = self.evaluate(frame, repetition)?.as_integer() else {
                return Ok(Value::INDETERMINATE);
            };
            let count = usize::try_from(count).unwrap_or(0);
            if count > MAX_ELEMENTS - elements.len().min(MAX_ELEMENTS) {
                return Err(frame.stop_at(StopCause::TooLarge, repetition));
            }
            self.count_steps(count, frame, frame.code.piece[repetition].span)?;
            elements.extend(std::iter::repeat_n(value, count));
        }
        Ok(Aggregate::new(AggregateKind::Any, elements).into())
    }

    /// An array keeps its bounds, and gets `?` for each element that fails (12.6.7).
    fn query(
        &mut self,
        frame: &mut Frame<'a>,
        variable: VariableId,
        source: ExprId,
        condition: ExprId,
    ) -> Outcome {
        let source_value = self.evaluate(frame, source)?;
        let Some(all) = source_value.as_aggregate() else { return Ok(Value::INDETERMINATE) };
        self.count_steps(all.elements.len(), frame, frame.code.piece[source].span)?;

        let mut kept = Aggregate::new(all.kind, Vec::new());
        for element in &all.elements {
            frame.set_variable(variable, element.clone());
            if !element.is_indeterminate() && self.condition(frame, condition)? == Logical::True {
                kept.elements.push(element.clone());
            } else if all.kind == AggregateKind::Array {
                kept.elements.push(Value::INDETERMINATE);
            }
        }

        if all.kind == AggregateKind::Array {
            kept.low = all.low;
        }
        kept.high = all.high;
        Ok(kept.into())
    }
}
