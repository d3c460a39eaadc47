//! What must hold between instances: INVERSE attributes, UNIQUE rules, and entities that may not stand alone.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::coverage::Rule;
use super::dataset::Dataset;
use super::worker::Worker;
use super::{DataFinding, show};
use crate::check::Code;
use crate::eval::{DataType, Key, Logical, MAX_STEPS, Stop, StopCause, Value};
use crate::model::{AttrId, DeclId, Target};
use crate::syntax::ast::{AttributeKind, AttributeRef};

impl Worker<'_> {
    pub fn check_inverses(&mut self, position: u32, inverses: &[AttrId]) {
        let dataset = self.dataset;
        let model = dataset.program().model;

        for &inverse in inverses {
            let (low, high) = match dataset.program().attribute_type(inverse) {
                DataType::Aggregate(ty) => {
                    (self.bound_for(position, inverse, ty.low), self.bound_for(position, inverse, ty.high))
                }
                _ => (Some(1), Some(1)),
            };
            if low.is_none_or(|low| low == 0) && high.is_none() {
                continue;
            }

            let users = self.evaluator.inverse_users(position, inverse);
            let count = users.len() as i64;
            // An instance that could not be read may be the user that is missing.
            let is_too_few = low.is_some_and(|low| count < low) && dataset.is_complete();
            let needed = match (low, high) {
                (Some(low), Some(high)) if low == high && (is_too_few || count > high) => {
                    format!("exactly {low}")
                }
                (Some(low), _) if is_too_few => format!("at least {low}"),
                (_, Some(high)) if count > high => format!("at most {high}"),
                _ => continue,
            };

            let AttributeKind::Inverse(target) = model.attribute(inverse).kind else { continue };
            let Some(entity) = model.attribute_type(inverse).named() else { continue };
            let role =
                format!("{}.{}", model.decl_name(entity), model.name_text(inverse.entity, target.attribute));
            let found = match count {
                0 => "none".to_owned(),
                _ => format!(
                    "{count} ({})",
                    show::some_of(users.iter().map(|&user| format!("#{}", dataset.number(user))))
                ),
            };
            let predicate =
                format!("is INVERSE: it takes {needed} of the references by `{role}`, but has {found}");
            self.report_on_attribute(
                Code::DataInverse,
                position,
                dataset.place(position),
                inverse,
                predicate,
            );
        }
    }

    /// The first instance with a combination of values is fine, and each later one violates the rule.
    pub fn check_unique_rules(&mut self, entity: DeclId) {
        let dataset = self.dataset;
        let model = dataset.program().model;
        let mut positions = dataset.population.instances_of(dataset.program(), model.identity(entity));
        positions.retain(|&position| dataset.can_be_judged(position));

        for (index, unique) in model.decl(entity).unique_rules().iter().enumerate() {
            let rule = Rule::Unique(entity, index);
            let attributes: Option<Vec<AttrId>> =
                unique.attributes.iter().map(|&it| self.resolve(entity, it)).collect();
            let Some(attributes) = attributes else {
                let stop =
                    Stop { cause: StopCause::UnknownName, piece: model.piece_of(entity), span: unique.span };
                self.record_failure(rule, positions.first().copied(), stop);
                continue;
            };

            let mut firsts = FxHashMap::default();
            for &position in &positions {
                self.check_unique(rule, &attributes, position, &mut firsts);
            }
        }
    }

    fn check_unique(
        &mut self,
        rule: Rule,
        attributes: &[AttrId],
        position: u32,
        firsts: &mut FxHashMap<Vec<Key>, u32>,
    ) {
        let dataset = self.dataset;
        let instance = Value::instance(position);

        self.evaluator.allow_steps(MAX_STEPS);
        let values: Result<Vec<Value>, _> =
            attributes.iter().map(|&it| self.evaluator.attribute_of(&instance, it)).collect();
        let values = match values {
            Ok(values) if values.iter().any(Value::is_indeterminate) => {
                return self.coverage.count(rule, Some(Logical::Unknown));
            }
            Ok(values) => values,
            Err(stop) => return self.record_failure(rule, Some(position), *stop),
        };

        match firsts.entry(values.iter().map(Key::with_type).collect()) {
            Entry::Vacant(entry) => {
                entry.insert(position);
                self.coverage.count(rule, Some(Logical::True));
            }
            Entry::Occupied(first) => {
                let name = |attribute: AttrId| dataset.program().model.name_of(Target::Attribute(attribute));
                let shown = attributes
                    .iter()
                    .zip(&values)
                    .map(|(&it, value)| format!("`{}` ({})", name(it), show::value(dataset, value)));
                let explanation = format!(
                    "#{} has the same {}",
                    dataset.number(*first.get()),
                    shown.collect::<Vec<_>>().join(" and ")
                );
                self.coverage.count(rule, Some(Logical::False));
                self.report_violation(rule, Some(position), dataset.place(position), &explanation);
            }
        }
    }

    fn resolve(&self, entity: DeclId, reference: AttributeRef) -> Option<AttrId> {
        let model = self.dataset.program().model;
        let owner = match reference.entity {
            Some(name) => model.lookup(entity, name.sym)?,
            None => entity,
        };
        model.find_attribute(owner, reference.attribute.sym).first().copied()
    }
}

/// An entity that the schema has only by REFERENCE or implicitly has instances only as the values of other
/// instances (11.1). So a chain of references must lead to each from an instance that may stand alone.
pub fn unused_dependent_instances(dataset: &Dataset) -> Vec<DataFinding> {
    if !dataset.is_complete() {
        return Vec::new();
    }

    let all = 0..dataset.population.count();
    let mut is_reached: Vec<bool> =
        all.clone().map(|it| dataset.shape(it).dependent_entity.is_none()).collect();
    let mut pending: Vec<u32> = all.clone().filter(|&it| is_reached[it as usize]).collect();
    while let Some(user) = pending.pop() {
        for value in &dataset.population.get(user).values {
            value.each_instance(&mut |used| {
                if !std::mem::replace(&mut is_reached[used as usize], true) {
                    pending.push(used);
                }
            });
        }
    }

    let model = dataset.program().model;
    let root = model.schema_name(dataset.program().schema.root);
    let mut findings = Vec::new();
    for position in all.filter(|&it| !is_reached[it as usize]) {
        let Some(entity) = dataset.shape(position).dependent_entity else { continue };
        let message = format!(
            "`{}` may not stand alone, because `{root}` does not USE it, and no instance that may stand alone leads to #{}",
            model.decl_name(entity),
            dataset.number(position)
        );
        findings.push(dataset.finding(Code::DataStandsAlone, position, dataset.place(position), message));
    }
    findings
}
