//! Navigation and hover in an exchange file.

use rustc_hash::FxHashSet;

use super::doc::{self, Block, Doc, Inline, Line};
use super::hover::Hover;
use crate::check::Analysis;
use crate::eval::{Evaluator, MAX_STEPS, Value};
use crate::exchange::{ExchangeFile, Instance};
use crate::model::{AttrId, Location, SchemaId, Target};
use crate::publish::long_form;
use crate::syntax::Span;
use crate::syntax::ast::AttributeKind;
use crate::validate::{Dataset, Validator, show};

/// One `#12` in the text.
#[derive(Clone, Copy)]
pub struct Mention {
    pub number: u64,
    pub span: Span,
    /// Whether it stands before the `=` of its instance.
    pub declares: bool,
}

pub fn mention_at(file: &ExchangeFile, offset: u32) -> Option<Mention> {
    // In `…;#2=`, the offset of `#` is also the end of the instance before.
    let started = file.instances.partition_point(|instance| instance.span.start <= offset);
    let instance = file.instances[..started].last()?;
    mentions_in(instance).into_iter().find(|mention| mention.span.touches(offset))
}

/// Returns all mentions of an instance, in the order of the text.
pub fn mentions_of(file: &ExchangeFile, number: u64) -> Vec<Mention> {
    file.instances.iter().flat_map(mentions_in).filter(|mention| mention.number == number).collect()
}

fn mentions_in(instance: &Instance) -> Vec<Mention> {
    let mut mentions = vec![Mention { number: instance.number, span: instance.name, declares: true }];
    for parameter in instance.records.iter().flat_map(|record| &record.parameters) {
        parameter
            .each_reference(&mut |number, span| mentions.push(Mention { number, span, declares: false }));
    }
    mentions
}

/// Returns where the entity whose name is at an offset is declared. From a long form, it leads to the short form.
pub fn entity_definition(
    analysis: &Analysis,
    schema: SchemaId,
    file: &ExchangeFile,
    offset: u32,
) -> Option<Location> {
    let position = file.instance_at(offset)?;
    let record = file.instances[position].records.iter().position(|record| record.name.touches(offset))?;

    let validator = Validator::new(analysis, schema);
    let dataset = Dataset::new(&validator, file, &mut Vec::new());
    let entity = Target::Decl(dataset.entities(position as u32).nth(record)?);

    let model = &analysis.model;
    Some(model.location(long_form::origin(model, entity).unwrap_or(entity)))
}

/// Describes the instance that the `#12` at an offset means, or else the one whose name or value is there.
pub fn hover(
    analysis: &Analysis,
    schema: SchemaId,
    file: &ExchangeFile,
    offset: u32,
    is_cancelled: &dyn Fn() -> bool,
) -> Option<Hover> {
    let (number, span) = match mention_at(file, offset) {
        Some(mention) => (mention.number, mention.span),
        None => {
            let instance = &file.instances[file.instance_at(offset)?];
            (instance.number, part_at(instance, offset)?)
        }
    };

    let validator = Validator::new(analysis, schema);
    let dataset = Dataset::new(&validator, file, &mut Vec::new());
    let position = dataset.position_of(number)?;

    let mut doc = Doc::default();
    doc.paragraph(heading(&dataset, position)?);

    let mut lines = written_attributes(&dataset, position, offset);
    lines.extend(computed_attributes(&dataset, position, is_cancelled));
    if !lines.is_empty() {
        doc.push(Block::List(lines));
    }
    Some(Hover { span, doc })
}

/// Returns the span of the entity's name or the parameter at an offset.
fn part_at(instance: &Instance, offset: u32) -> Option<Span> {
    let names = instance.records.iter().map(|record| record.name);
    let parameters = instance.records.iter().flat_map(|record| &record.parameters);
    names.chain(parameters.map(|parameter| parameter.span)).find(|span| span.touches(offset))
}

/// Returns `None` if the instance is broken, or names an entity that the schema lacks.
fn heading(dataset: &Dataset, position: u32) -> Option<Vec<Inline>> {
    let model = dataset.program().model;

    let mut parts = vec![Inline::Code(format!("#{}", dataset.number(position)))];
    for (index, entity) in dataset.entities(position).enumerate() {
        parts.push(doc::text(if index == 0 { " " } else { " & " }));
        parts.push(Inline::Link(model.decl_name(entity).to_owned(), model.location(Target::Decl(entity))));
    }
    if parts.len() > 1 { Some(parts) } else { None }
}

/// Lists the parameters with the names of their attributes. The one at `offset` stands out.
fn written_attributes(dataset: &Dataset, position: u32, offset: u32) -> Vec<Line> {
    let mut lines = Vec::new();
    for (slot, parameter) in dataset.parameters(position) {
        let slot = &dataset.layout(position).slots[slot];
        if slot.is_derived {
            continue;
        }

        let name = slot.name(dataset.program().model);
        let label = if parameter.span.touches(offset) { doc::strong(name) } else { doc::text(name) };
        let value = show::excerpt(dataset.file.text_of(parameter.span), show::SHORT);
        lines.push(Line::from(vec![label, doc::text(" = "), Inline::Code(value)]));
    }
    lines
}

/// Lists the derived and inverse attributes with their values.
fn computed_attributes(dataset: &Dataset, position: u32, is_cancelled: &dyn Fn() -> bool) -> Vec<Line> {
    let model = dataset.program().model;
    let mut evaluator = Evaluator::new(dataset.program(), &dataset.population);

    let mut lines = Vec::new();
    for attribute in narrowest_attributes(dataset, position) {
        let kind = match model.attribute(attribute).kind {
            AttributeKind::Explicit => continue,
            AttributeKind::Derived(_) => "derived",
            AttributeKind::Inverse(_) => "inverse",
        };
        if is_cancelled() {
            break;
        }

        let mut parts = vec![doc::text(model.name_of(Target::Attribute(attribute)))];
        evaluator.allow_steps(MAX_STEPS);
        match evaluator.attribute_of(&Value::instance(position), attribute) {
            Ok(value) => parts.extend([doc::text(" = "), Inline::Code(show::value(dataset, &value))]),
            Err(_) => parts.push(doc::text(" cannot be evaluated")),
        }
        parts.push(doc::text(format!(" ({kind})")));
        lines.push(Line::from(parts));
    }
    lines
}

/// Returns the attributes of an instance, without those that a subtype redeclares.
fn narrowest_attributes(dataset: &Dataset, position: u32) -> Vec<AttrId> {
    let model = dataset.program().model;
    let parts = &dataset.layout(position).parts;
    let mut attributes: Vec<AttrId> = parts.iter().flat_map(|&part| model.own_attributes(part)).collect();

    // A subtype comes after its supertypes, so the last declaration is kept.
    let mut seen = FxHashSet::default();
    attributes.reverse();
    attributes.retain(|&attribute| seen.insert(model.attribute_identity(attribute)));
    attributes.reverse();
    attributes
}
