//! An exchange file together with the population that it describes. An instance has the same position in both.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::shapes::Shape;
use super::values::ValueReader;
use super::{DataFinding, Validator};
use crate::check::Code;
use crate::eval::{Layout, Population, Program, Stored, Value};
use crate::exchange::{ExchangeFile, Parameter};
use crate::model::DeclId;
use crate::syntax::Span;

pub struct Dataset<'a> {
    pub validator: &'a Validator<'a>,
    pub file: &'a ExchangeFile,
    pub population: Population,
    shapes: Vec<Shape>,
    /// For each instance, the position of its shape.
    shape_positions: Vec<u32>,
    /// For each instance, whether its values are known well enough to judge it.
    can_be_judged: Vec<bool>,
    positions: FxHashMap<u64, u32>,
}

/// What reading one instance gives.
struct Read {
    stored: Stored,
    can_be_judged: bool,
    findings: Vec<DataFinding>,
}

impl<'a> Dataset<'a> {
    /// Adds to `findings` what is wrong with the way in which the instances are written.
    pub fn new(
        validator: &'a Validator<'a>,
        file: &'a ExchangeFile,
        findings: &mut Vec<DataFinding>,
    ) -> Dataset<'a> {
        let mut dataset = Dataset {
            validator,
            file,
            population: Population::default(),
            shapes: Vec::new(),
            shape_positions: Vec::new(),
            can_be_judged: Vec::new(),
            positions: FxHashMap::default(),
        };
        dataset.find_shapes();

        let all: Vec<Read> =
            (0..file.instances.len() as u32).into_par_iter().map(|it| dataset.read(it)).collect();
        let mut instances = Vec::with_capacity(all.len());
        for read in all {
            instances.push(read.stored);
            dataset.can_be_judged.push(read.can_be_judged);
            findings.extend(read.findings);
        }
        dataset.population = Population::new(instances);
        dataset
    }

    fn find_shapes(&mut self) {
        let mut known: FxHashMap<(Vec<&str>, bool), u32> = FxHashMap::default();
        for (instance, position) in self.file.instances.iter().zip(0..) {
            self.positions.entry(instance.number).or_insert(position);

            let names = instance.records.iter().map(|record| self.file.text_of(record.name)).collect();
            let shape =
                known.entry((names, instance.is_complex)).or_insert_with_key(|(names, is_complex)| {
                    self.shapes.push(Shape::new(self.validator, names, *is_complex));
                    self.shapes.len() as u32 - 1
                });
            self.shape_positions.push(*shape);
        }
    }

    fn read(&self, position: u32) -> Read {
        let instance = &self.file.instances[position as usize];
        let shape = self.shape(position);
        let layout = self.layout(position);

        let mut values = vec![Value::INDETERMINATE; layout.slots.len()].into_boxed_slice();
        let mut reader = ValueReader::new(self, position);
        for (slot, parameter) in self.parameters(position) {
            values[slot] = reader.read_attribute(&layout.slots[slot], parameter);
        }

        // With a wrong count, the values are in the wrong places, and all other faults would follow from that.
        let count_faults = self.count_faults(position);
        let can_be_judged = shape.is_known() && count_faults.is_empty() && !reader.lacks_a_value;
        let mut findings = if count_faults.is_empty() { reader.findings } else { count_faults };
        if let Some(fault) = &shape.fault {
            findings.push(self.finding(
                fault.code,
                position,
                instance.records[fault.record].name,
                fault.message.clone(),
            ));
        }
        Read { stored: Stored { layout: shape.layout, values }, can_be_judged, findings }
    }

    fn count_faults(&self, position: u32) -> Vec<DataFinding> {
        let model = self.program().model;
        let slots = &self.layout(position).slots;

        let mut findings = Vec::new();
        for (record, shape) in
            self.file.instances[position as usize].records.iter().zip(&self.shape(position).records)
        {
            if record.parameters.len() == shape.slots.len() {
                continue;
            }
            let names: Vec<&str> = shape.slots.iter().map(|&slot| slots[slot].name(model)).collect();
            let expected = match names.len() {
                0 => "no value".to_owned(),
                1 => format!("1 value ({})", names[0]),
                count => format!("{count} values ({})", names.join(", ")),
            };
            let entity = model.decl_name(shape.entity);
            let message = format!("`{entity}` takes {expected}, but has {} here", record.parameters.len());
            findings.push(self.finding(Code::DataAttributeCount, position, record.name, message));
        }
        findings
    }

    pub fn program(&self) -> &'a Program<'a> {
        &self.validator.program
    }

    pub fn position_of(&self, number: u64) -> Option<u32> {
        self.positions.get(&number).copied()
    }

    pub fn number(&self, position: u32) -> u64 {
        self.file.instances[position as usize].number
    }

    pub fn layout(&self, position: u32) -> &'a Layout {
        self.program().layout(self.shape(position).layout)
    }

    /// Returns the entity that each record of an instance names.
    pub fn entities(&self, position: u32) -> impl Iterator<Item = DeclId> {
        self.shape(position).records.iter().map(|record| record.entity)
    }

    /// Returns the parameters of an instance, each with the position of its slot.
    pub fn parameters(&self, position: u32) -> impl Iterator<Item = (usize, &'a Parameter)> {
        let records =
            self.shape(position).records.iter().zip(&self.file.instances[position as usize].records);
        records.flat_map(|(shape, record)| shape.slots.iter().copied().zip(&record.parameters))
    }

    pub(super) fn shape(&self, position: u32) -> &Shape {
        &self.shapes[self.shape_positions[position as usize] as usize]
    }

    pub(super) fn can_be_judged(&self, position: u32) -> bool {
        self.can_be_judged[position as usize]
    }

    /// Returns whether every instance has been read, so that all references between them are known.
    pub(super) fn is_complete(&self) -> bool {
        self.shapes.iter().all(Shape::is_known)
    }

    /// Returns the place of an instance's `#7`.
    pub(super) fn place(&self, position: u32) -> Span {
        self.file.instances[position as usize].name
    }

    pub(super) fn finding(&self, code: Code, position: u32, span: Span, message: String) -> DataFinding {
        DataFinding::new(code, span, message, Some(self.number(position)))
    }
}
