//! Shares the judging of a population among all cores.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::coverage::{Coverage, Rule};
use super::dataset::Dataset;
use super::rules::{self, Failure};
use super::{DataFinding, Validation};
use crate::check::Code;
use crate::eval::{Bound, Evaluator, MAX_STEPS, Value};
use crate::model::{AttrId, DeclId, Target};
use crate::syntax::Span;

/// A thread takes this many instances at a time.
const BATCH: u32 = 256;

/// What one thread has while it judges. Its evaluator remembers results from one task to the next.
pub struct Worker<'a> {
    pub dataset: &'a Dataset<'a>,
    pub evaluator: Evaluator<'a>,
    pub findings: Vec<DataFinding>,
    pub coverage: Coverage,
    /// The rules that could not be evaluated.
    pub failures: FxHashMap<Rule, Failure>,
    /// The selects that a value is being checked against just now. Selects may contain one another.
    pub open_selects: Vec<usize>,
}

enum Task {
    GlobalRule(DeclId),
    UniqueRules(DeclId),
    /// The batch of instances that starts at this position.
    Instances(u32),
}

pub fn judge(dataset: &Dataset, is_cancelled: &(dyn Fn() -> bool + Sync)) -> Validation {
    let tasks = tasks(dataset);
    let next = AtomicUsize::new(0);
    let work = |_| {
        let mut worker = Worker::new(dataset);
        while let Some(task) = tasks.get(next.fetch_add(1, Ordering::Relaxed)) {
            worker.run(task, is_cancelled);
        }
        (worker.findings, worker.coverage, worker.failures)
    };
    let results: Vec<_> = (0..rayon::current_num_threads()).into_par_iter().map(work).collect();

    let mut validation = Validation::default();
    let mut all_failures: FxHashMap<Rule, Failure> = FxHashMap::default();
    for (findings, coverage, failures) in results {
        validation.findings.extend(findings);
        validation.coverage.add_all(&coverage);
        for (rule, failure) in failures {
            failure.add_to(&mut all_failures, rule);
        }
    }

    // Two values of one instance may violate the same rule of their type.
    let mut seen = FxHashSet::default();
    validation.findings.retain(|it| it.rule.is_none() || seen.insert((it.instance, it.rule.clone())));
    validation
        .findings
        .extend(all_failures.iter().map(|(&rule, failure)| rules::warning(dataset, rule, failure)));
    validation
}

/// The global rules come first, since one of them may take longer than any batch.
fn tasks(dataset: &Dataset) -> Vec<Task> {
    let program = dataset.program();
    let mut tasks: Vec<Task> = program.schema.global_rules().map(Task::GlobalRule).collect();

    let entities: FxHashSet<DeclId> =
        dataset.population.layouts().flat_map(|it| &program.layout(it).parts).copied().collect();
    let with_unique_rules =
        entities.into_iter().filter(|&it| !program.model.decl(it).unique_rules().is_empty());
    tasks.extend(with_unique_rules.map(Task::UniqueRules));

    tasks.extend((0..dataset.population.count()).step_by(BATCH as usize).map(Task::Instances));
    tasks
}

impl<'a> Worker<'a> {
    fn new(dataset: &'a Dataset<'a>) -> Worker<'a> {
        Worker {
            dataset,
            evaluator: Evaluator::new(dataset.program(), &dataset.population),
            findings: Vec::new(),
            coverage: Coverage::default(),
            failures: FxHashMap::default(),
            open_selects: Vec::new(),
        }
    }

    fn run(&mut self, task: &Task, is_cancelled: &dyn Fn() -> bool) {
        match *task {
            _ if is_cancelled() => {}
            Task::GlobalRule(rule) => self.check_global_rule(rule),
            Task::UniqueRules(entity) => self.check_unique_rules(entity),
            Task::Instances(first) => {
                for position in first..self.dataset.population.count().min(first + BATCH) {
                    if self.dataset.can_be_judged(position) && !is_cancelled() {
                        self.check_instance(position);
                    }
                }
            }
        }
    }

    fn check_instance(&mut self, position: u32) {
        let shape = self.dataset.shape(position);
        self.check_values(position);
        self.check_inverses(position, &shape.inverses);
        for &entity in &shape.entities_with_rules {
            self.check_domain_rules(
                entity,
                &Value::instance(position),
                position,
                self.dataset.place(position),
            );
        }
    }

    /// Returns a bound or a width in the type of an instance's attribute, unless it is `?`.
    pub fn bound_for(&mut self, position: u32, attribute: AttrId, bound: Bound) -> Option<i64> {
        match bound {
            Bound::Known(number) => return Some(number),
            Bound::Open => return None,
            Bound::Computed(..) => {}
        }

        self.evaluator.allow_steps(MAX_STEPS);
        let mut frame = self.evaluator.frame(attribute.entity, Value::instance(position));
        self.evaluator.bound(&mut frame, bound).unwrap_or_else(|stop| {
            let predicate =
                format!("has a bound that could not be evaluated: {}", rules::cause_text(stop.cause));
            self.report_on_attribute(
                Code::DataNotChecked,
                position,
                self.dataset.place(position),
                attribute,
                predicate,
            );
            None
        })
    }

    /// Reports a sentence that has the attribute as its subject.
    pub fn report_on_attribute(
        &mut self,
        code: Code,
        position: u32,
        span: Span,
        attribute: AttrId,
        predicate: String,
    ) {
        let model = self.dataset.program().model;
        let target = Target::Attribute(attribute);

        let mut finding =
            self.dataset.finding(code, position, span, format!("`{}` {predicate}", model.name_of(target)));
        finding
            .diagnostic
            .related
            .push((model.location(target), "the attribute is declared here".to_owned()));
        self.findings.push(finding);
    }
}
