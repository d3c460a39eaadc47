//! The checks of the HEADER section (ISO 10303-21, clause 8).

use super::{ExchangeFile, Fault, FaultKind, Parameter, ParameterKind, Record};
use crate::syntax::Span;

#[derive(Clone, Copy)]
enum Shape {
    String,
    Strings,
}

struct HeaderEntity {
    name: &'static str,
    attributes: &'static [(&'static str, Shape)],
}

/// Every header starts with these, in this order.
const REQUIRED: [HeaderEntity; 3] = [
    HeaderEntity {
        name: "FILE_DESCRIPTION",
        attributes: &[("description", Shape::Strings), ("implementation_level", Shape::String)],
    },
    HeaderEntity {
        name: "FILE_NAME",
        attributes: &[
            ("name", Shape::String),
            ("time_stamp", Shape::String),
            ("author", Shape::Strings),
            ("organization", Shape::Strings),
            ("preprocessor_version", Shape::String),
            ("originating_system", Shape::String),
            ("authorization", Shape::String),
        ],
    },
    HeaderEntity { name: "FILE_SCHEMA", attributes: &[("schema_identifiers", Shape::Strings)] },
];

const OPTIONAL: [&str; 4] = ["FILE_POPULATION", "SECTION_LANGUAGE", "SECTION_CONTEXT", "SCHEMA_POPULATION"];

pub fn check(file: &mut ExchangeFile) {
    let mut faults = Vec::new();
    let mut report = |span: Span, message: String| {
        faults.push(Fault { span, kind: FaultKind::Header, message, instance: None })
    };

    let mut empty_lists = Vec::new();
    let mut known_positions = Vec::new();
    for record in &file.header {
        let name = file.text_of(record.name).to_ascii_uppercase();
        match REQUIRED.iter().position(|entity| entity.name == name) {
            Some(position) => {
                if known_positions.last().is_some_and(|&last| last >= position) {
                    report(
                        record.name,
                        "a header starts with FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA, each once"
                            .to_owned(),
                    );
                }
                known_positions.push(position);
                check_record(record, &REQUIRED[position], &mut report);
                empty_lists.extend(record.parameters.iter().filter_map(empty_list_fault));
            }
            None if name.starts_with('!') || OPTIONAL.contains(&name.as_str()) => {}
            None => report(record.name, format!("`{name}` is no entity of a header")),
        }
    }

    // A record that is broken, or a header that is missing, has its own fault.
    let header_end = file.instances.first().map_or(file.text.len() as u32, |instance| instance.span.start);
    let is_broken =
        file.faults.iter().any(|fault| fault.kind == FaultKind::Syntax && fault.span.start <= header_end);
    for (position, entity) in REQUIRED.iter().enumerate() {
        if !is_broken && !known_positions.contains(&position) {
            let place = file.header.first().map_or(Span::default(), |record| record.name);
            report(place, format!("the header has no {}", entity.name));
        }
    }

    faults.extend(empty_lists);
    faults.extend(character_fault(file));
    file.faults.extend(faults);
}

/// Many programs write `()` for the authors, and no reader minds.
fn empty_list_fault(parameter: &Parameter) -> Option<Fault> {
    if !matches!(&parameter.kind, ParameterKind::List(all) if all.is_empty()) {
        return None;
    }
    let message = "a list in the header has at least one string; write `('')`".to_owned();
    Some(Fault { span: parameter.span, kind: FaultKind::Irregular, message, instance: None })
}

fn check_record(record: &Record, entity: &HeaderEntity, report: &mut impl FnMut(Span, String)) {
    let wanted = entity.attributes.len();
    if record.parameters.len() != wanted {
        let found = record.parameters.len();
        return report(
            record.name,
            format!("the number of values of {} is {wanted}, but this has {found}", entity.name),
        );
    }

    let is_string = |parameter: &Parameter| matches!(parameter.kind, ParameterKind::String);
    for (parameter, &(name, shape)) in record.parameters.iter().zip(entity.attributes) {
        match (shape, &parameter.kind) {
            (Shape::String, ParameterKind::String) => {}
            (Shape::Strings, ParameterKind::List(all)) if all.iter().all(is_string) => {}
            (Shape::String, _) => report(parameter.span, format!("`{name}` is a string, such as `''`")),
            (Shape::Strings, _) => {
                report(parameter.span, format!("`{name}` is a list of one or more strings, such as `('')`"))
            }
        }
    }
}

/// Only edition 3, whose implementation level starts with 4, allows characters outside ASCII.
fn character_fault(file: &ExchangeFile) -> Option<Fault> {
    let level = file.header.first().and_then(|record| record.parameters.get(1));
    if file.text.is_ascii() || level.is_some_and(|level| file.text_of(level.span).starts_with("'4")) {
        return None;
    }

    let (offset, character) = file.text.char_indices().find(|&(_, c)| !c.is_ascii() && c != '\u{feff}')?;
    let escaped = super::strings::encode(&character.to_string());
    Some(Fault {
        span: Span::new(offset, offset + character.len_utf8()),
        kind: FaultKind::Irregular,
        message: format!(
            "edition 2 allows only ASCII characters; write `{character}` as `{}`",
            escaped.trim_matches('\'')
        ),
        instance: file.instance_at(offset as u32).map(|position| file.instances[position].number),
    })
}
