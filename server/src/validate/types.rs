//! Holds each value against the types of its attribute: entities, selects, bounds, widths and domain rules.

use rustc_hash::FxHashSet;

use super::show;
use super::worker::Worker;
use crate::check::Code;
use crate::eval::{AggregateType, Bound, Data, DataType, Definition, Key, Logical, Select, Value};
use crate::exchange::{Parameter, ParameterKind};
use crate::model::{AttrId, DeclId};
use crate::syntax::ast::{AggregateKind, SimpleType};

/// A value that is being checked, and where it is from.
#[derive(Clone, Copy)]
struct Subject<'v> {
    value: &'v Value,
    parameter: &'v Parameter,
    position: u32,
    attribute: AttrId,
}

impl Worker<'_> {
    pub fn check_values(&mut self, position: u32) {
        let dataset = self.dataset;
        let slots = &dataset.layout(position).slots;
        let values = &dataset.population.get(position).values;

        for (index, parameter) in dataset.parameters(position) {
            let slot = &slots[index];
            let earlier_findings = self.findings.len();
            for (&attribute, ty) in slot.field.declarations.iter().zip(&slot.types) {
                self.check(Subject { value: &values[index], parameter, position, attribute }, ty);
            }

            // The first type of a redeclared attribute may have domain rules that the narrower one lacks.
            if self.findings.len() == earlier_findings && slot.field.declarations != [slot.field.origin] {
                let subject =
                    Subject { value: &values[index], parameter, position, attribute: slot.field.origin };
                self.check(subject, &slot.written_type);
            }
        }
    }

    fn check(&mut self, subject: Subject, ty: &DataType) {
        if subject.value.is_indeterminate() {
            return;
        }
        match ty {
            DataType::Any => {}
            &DataType::Simple { simple, width, is_fixed } => {
                self.check_simple(subject, simple, width, is_fixed)
            }
            DataType::Aggregate(aggregate) => self.check_aggregate(subject, aggregate),
            &DataType::Named(decl) if self.is_of_type(subject, decl) => self.check_named(subject, decl),
            &DataType::Named(decl) => {
                self.wrong_type(subject, &format!("`{}`", self.dataset.program().model.decl_name(decl)))
            }
        }
    }

    /// Returns whether a value belongs to a named type, apart from that type's constraints.
    fn is_of_type(&self, subject: Subject, decl: DeclId) -> bool {
        let program = self.dataset.program();
        let model = program.model;
        let layout = self.evaluator.layout_of(subject.value);
        let own_types = || subject.value.defined_type.into_iter().flat_map(|ty| model.with_underlying(ty));

        match program.definition(decl) {
            Definition::Entity => layout.is_some_and(|layout| layout.is_of(model.identity(decl))),
            Definition::Select(select) => match layout {
                Some(layout) => layout.entities().any(|entity| select.leaves.contains(&entity)),
                None => own_types().any(|ty| select.leaves.contains(&model.identity(ty))),
            },
            &Definition::Concrete(DataType::Named(inner)) if model.is_select_or_alias(decl) => {
                self.is_of_type(subject, inner)
            }
            _ if matches!(subject.parameter.kind, ParameterKind::Typed(..)) => {
                own_types().any(|ty| model.is_same_declaration(ty, decl))
            }
            Definition::Enumeration(items) => {
                matches!(subject.value.data, Data::Item(item) if items.contains(&item))
            }
            Definition::Concrete(_) => true,
        }
    }

    /// Checks the constraints of a named type that the value belongs to.
    fn check_named(&mut self, subject: Subject, decl: DeclId) {
        let program = self.dataset.program();
        match program.definition(decl) {
            Definition::Entity => return,
            Definition::Enumeration(_) => {}
            Definition::Concrete(inner) => self.check(subject, inner),
            Definition::Select(select) => self.check_select(subject, select),
        }

        if !program.model.decl(decl).rules.is_empty() {
            self.check_domain_rules(decl, subject.value, subject.position, subject.parameter.span);
        }
    }

    /// A value may be in a select by way of several inner selects. It is enough that it meets the rules of one way.
    fn check_select(&mut self, subject: Subject, select: &Select) {
        let model = self.dataset.program().model;
        let is_inner_select = |member: DeclId| model.is_select_or_alias(member);

        let mut ways = Vec::new();
        if select.has_inner_rules && !self.open_selects.contains(&std::ptr::from_ref(select).addr()) {
            ways.extend(select.members.iter().copied().filter(|&member| self.is_of_type(subject, member)));
        }
        if ways.is_empty() || !ways.iter().all(|&member| is_inner_select(member)) {
            if let Some(own_type) = subject.value.defined_type {
                self.check_named(subject, own_type);
            }
            return;
        }

        self.open_selects.push(std::ptr::from_ref(select).addr());
        let earlier_findings = self.findings.len();
        for way in ways {
            self.findings.truncate(earlier_findings);
            self.check_named(subject, way);
            if self.findings.len() == earlier_findings {
                break;
            }
        }
        self.open_selects.pop();
    }

    fn check_simple(&mut self, subject: Subject, simple: SimpleType, width: Bound, is_fixed: bool) {
        let (length, unit) = match (&subject.value.data, simple) {
            (Data::String(string), SimpleType::String) => (string.text.chars().count(), "characters"),
            (Data::Binary(bits), SimpleType::Binary) => (bits.text.len(), "bits"),
            (Data::Integer(_) | Data::Real(_), SimpleType::Real | SimpleType::Number) => return,
            (_, SimpleType::Integer) if subject.value.as_integer().is_some() => return,
            (Data::Logical(_), SimpleType::Logical) => return,
            (Data::Logical(Logical::True | Logical::False), SimpleType::Boolean) => return,
            _ => return self.wrong_type(subject, simple.text()),
        };

        let Some(width) = self.bound(subject, width) else { return };
        if length as i64 > width || (is_fixed && length as i64 != width) {
            let limit = if is_fixed { "exactly" } else { "at most" };
            self.out_of_bounds(subject, format!("takes {limit} {width} {unit}, but has {length}"));
        }
    }

    fn check_aggregate(&mut self, subject: Subject, ty: &AggregateType) {
        let mut parameter = subject.parameter;
        while let ParameterKind::Typed(_, inner) = &parameter.kind {
            parameter = inner;
        }
        let (Some(aggregate), ParameterKind::List(parameters)) =
            (subject.value.as_aggregate(), &parameter.kind)
        else {
            return self.wrong_type(subject, "of an aggregate");
        };

        self.check_size(subject, aggregate.elements.len() as i64, ty);
        if ty.has_unique_elements {
            let mut seen = FxHashSet::default();
            let is_repeat = |value: &Value| !value.is_indeterminate() && !seen.insert(Key::with_type(value));
            if let Some(index) = aggregate.elements.iter().position(is_repeat) {
                let repeated = show::value(self.dataset, &aggregate.elements[index]);
                let subject = Subject { parameter: &parameters[index], ..subject };
                self.out_of_bounds(
                    subject,
                    format!("needs elements that all differ, but has {repeated} again"),
                );
            }
        }

        for (value, parameter) in aggregate.elements.iter().zip(parameters) {
            self.check(Subject { value, parameter, ..subject }, &ty.element);
        }
    }

    fn check_size(&mut self, subject: Subject, size: i64, ty: &AggregateType) {
        let low = self.bound(subject, ty.low);
        let high = self.bound(subject, ty.high);

        let (limit, count) = match (low, high) {
            (Some(low), Some(high)) if ty.kind == AggregateKind::Array => {
                let count = high.saturating_sub(low).saturating_add(1);
                if size == count {
                    return;
                }
                ("exactly", count)
            }
            _ if ty.kind == AggregateKind::Array => return,
            (Some(low), _) if size < low => ("at least", low),
            (_, Some(high)) if size > high => ("at most", high),
            _ => return,
        };
        let noun = if count == 1 { "element" } else { "elements" };
        self.out_of_bounds(subject, format!("takes {limit} {count} {noun}, but has {size}"));
    }

    fn bound(&mut self, subject: Subject, bound: Bound) -> Option<i64> {
        self.bound_for(subject.position, subject.attribute, bound)
    }

    fn wrong_type(&mut self, subject: Subject, type_name: &str) {
        let found = show::value_with_type(self.dataset, subject.value);
        self.report_on(
            Code::DataWrongType,
            subject,
            format!("needs a value of the type {type_name}, but has {found}"),
        );
    }

    fn out_of_bounds(&mut self, subject: Subject, predicate: String) {
        self.report_on(Code::DataOutOfBounds, subject, predicate);
    }

    fn report_on(&mut self, code: Code, subject: Subject, predicate: String) {
        self.report_on_attribute(
            code,
            subject.position,
            subject.parameter.span,
            subject.attribute,
            predicate,
        );
    }
}
