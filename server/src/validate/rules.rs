//! Runs the WHERE rules of entities and types, and the global rules. A rule is violated only if it is FALSE.

use rustc_hash::FxHashMap;

use super::coverage::Rule;
use super::dataset::Dataset;
use super::explanation::Explainer;
use super::worker::Worker;
use super::{DataFinding, place_of_schema_name};
use crate::check::Code;
use crate::eval::{Logical, MAX_DEPTH, MAX_ELEMENTS, MAX_STEPS, Stop, StopCause, Value};
use crate::model::DeclId;
use crate::syntax::Span;

/// A global rule looks at all instances, so it gets this many more steps for each.
const GLOBAL_STEPS_PER_INSTANCE: u64 = 2_000;

/// A rule that has reached the step limit this often in one thread is not tried again there.
const MAX_TIMEOUTS: u32 = 3;

/// The instances for which a rule could not be evaluated.
pub struct Failure {
    /// The position of the first one. A global rule has none.
    first: Option<u32>,
    /// What stopped the rule for that one.
    stop: Stop,
    count: u32,
}

impl Failure {
    pub fn add_to(self, failures: &mut FxHashMap<Rule, Failure>, rule: Rule) {
        let Some(known) = failures.get_mut(&rule) else {
            failures.insert(rule, self);
            return;
        };
        known.count += self.count;
        if self.first < known.first {
            known.first = self.first;
            known.stop = self.stop;
        }
    }
}

impl Worker<'_> {
    /// Runs the WHERE rules of an entity or a type with `own` as SELF. That is, or is in, the instance at `position`.
    pub fn check_domain_rules(&mut self, decl: DeclId, own: &Value, position: u32, span: Span) {
        let mut frame = self.evaluator.frame(decl, own.clone());
        for (index, domain_rule) in self.dataset.program().model.decl(decl).rules.iter().enumerate() {
            let rule = Rule::Where(decl, index);
            if let Some(stop) = self.repeated_timeout(rule) {
                self.record_failure(rule, Some(position), stop);
                continue;
            }

            self.evaluator.allow_steps(MAX_STEPS);
            match self.evaluator.condition(&mut frame, domain_rule.condition) {
                Ok(Logical::False) => {
                    self.coverage.count(rule, Some(Logical::False));
                    self.evaluator.allow_steps(MAX_STEPS);
                    let explanation = Explainer::new(self, &mut frame, decl).explain(domain_rule.condition);
                    self.report_violation(rule, Some(position), span, &explanation.text);
                }
                Ok(result) => self.coverage.count(rule, Some(result)),
                Err(stop) => self.record_failure(rule, Some(position), *stop),
            }
        }
    }

    pub fn check_global_rule(&mut self, decl: DeclId) {
        let dataset = self.dataset;
        let steps = MAX_STEPS + GLOBAL_STEPS_PER_INSTANCE * u64::from(dataset.population.count());
        self.evaluator.allow_steps(steps);
        let mut entered = self.evaluator.enter_rule(decl);

        for (index, domain_rule) in dataset.program().model.decl(decl).rules.iter().enumerate() {
            let rule = Rule::Where(decl, index);
            let frame = match &mut entered {
                Ok(frame) => frame,
                Err(stop) => {
                    self.record_failure(rule, None, Stop::clone(stop));
                    continue;
                }
            };

            self.evaluator.allow_steps(steps);
            match self.evaluator.condition(frame, domain_rule.condition) {
                Ok(Logical::False) => {
                    self.coverage.count(rule, Some(Logical::False));
                    self.evaluator.allow_steps(steps.saturating_mul(4));
                    let explanation = Explainer::new(self, frame, decl).explain(domain_rule.condition);
                    if explanation.offenders.is_empty() {
                        self.report_violation(
                            rule,
                            None,
                            place_of_schema_name(dataset.file),
                            &explanation.text,
                        );
                    }
                    for &offender in &explanation.offenders {
                        self.report_violation(
                            rule,
                            Some(offender),
                            dataset.place(offender),
                            &explanation.text,
                        );
                    }
                }
                Ok(result) => self.coverage.count(rule, Some(result)),
                Err(stop) => self.record_failure(rule, None, *stop),
            }
        }
    }

    pub fn report_violation(&mut self, rule: Rule, position: Option<u32>, span: Span, explanation: &str) {
        let model = self.dataset.program().model;
        let name = rule.name(model);
        let number = position.map(|position| self.dataset.number(position));
        let subject = number.map_or("the file".to_owned(), |number| format!("#{number}"));

        let message = format!("{subject} violates `{name}`: {explanation}");
        let mut finding = DataFinding::new(Code::RuleViolated, span, message, number);
        finding.diagnostic.related.push((rule.location(model), "the rule is here".to_owned()));
        finding.rule = Some(name);
        self.findings.push(finding);
    }

    pub fn record_failure(&mut self, rule: Rule, position: Option<u32>, stop: Stop) {
        self.coverage.count(rule, None);
        Failure { first: position, stop, count: 1 }.add_to(&mut self.failures, rule);
    }

    /// Without this, an endless loop would cost the whole step limit for each of many instances.
    fn repeated_timeout(&self, rule: Rule) -> Option<Stop> {
        let failure = self.failures.get(&rule)?;
        let is_hopeless = failure.stop.cause == StopCause::TooManySteps && failure.count >= MAX_TIMEOUTS;
        is_hopeless.then(|| failure.stop.clone())
    }
}

/// Returns the one warning that a rule gets, however often it could not be evaluated.
pub fn warning(dataset: &Dataset, rule: Rule, failure: &Failure) -> DataFinding {
    let model = dataset.program().model;
    let number = failure.first.map(|position| dataset.number(position));
    let instances = match (number, failure.count) {
        (None, _) => String::new(),
        (Some(number), 1) => format!(" for #{number}"),
        (Some(number), count) => format!(" for #{number} and {} more", count - 1),
    };
    let cause = cause_text(failure.stop.cause);
    let message = format!("`{}` could not be evaluated{instances}: {cause}", rule.name(model));

    let span =
        failure.first.map_or_else(|| place_of_schema_name(dataset.file), |position| dataset.place(position));
    let mut finding = DataFinding::new(Code::RuleNotEvaluated, span, message, number);
    finding.diagnostic.related = vec![
        (model.locate(failure.stop.piece, failure.stop.span), "the evaluation stopped here".to_owned()),
        (rule.location(model), "the rule is here".to_owned()),
    ];
    finding
}

pub fn cause_text(cause: StopCause) -> String {
    match cause {
        StopCause::EndlessRecursion => {
            "the recursion is endless, since a result depends on itself".to_owned()
        }
        StopCause::TooDeep => format!("the recursion is deeper than the limit of {MAX_DEPTH} levels"),
        StopCause::TooManySteps => {
            format!("it reached the step limit ({MAX_STEPS} or more), so a loop may be endless")
        }
        StopCause::TooLarge => format!("it makes a value larger than the limit of {MAX_ELEMENTS} elements"),
        StopCause::UnknownName => "it uses a name that the schema does not have".to_owned(),
        StopCause::SyntaxError => "the schema has a syntax error there".to_owned(),
        StopCause::WrongArgumentCount => "a call has the wrong number of arguments".to_owned(),
        StopCause::WrongOperand => {
            "an operator or a built-in function gets a value of the wrong type".to_owned()
        }
        StopCause::CannotAssign => "it assigns to something that cannot be changed".to_owned(),
    }
}
