//! Exchange files (ISO 10303-21, editions 2 and 3): reading and writing. This layer knows no schema and no rule.
//!
//! `#7 = BOX('lid', (#1, #2), MASS(1.5));` is an [`Instance`] with one [`Record`], which has three [`Parameter`]s.
//! Names and strings stay in the text, and only their spans are kept.

mod header;
mod lexer;
mod parser;
pub mod strings;
pub mod write;

use crate::syntax::Span;

/// Lists and typed values may lie this deep in one another.
pub const MAX_NESTING: usize = 64;

#[derive(Default)]
pub struct ExchangeFile {
    pub text: String,
    pub header: Vec<Record>,
    /// The instances of all DATA sections, in the order of the text.
    pub instances: Vec<Instance>,
    /// The comments, each without its `/*` and `*/`.
    pub comments: Vec<Span>,
    pub faults: Vec<Fault>,
}

pub struct Instance {
    pub number: u64,
    /// The place of its `#7`.
    pub name: Span,
    pub span: Span,
    /// It has none if it is broken, or if it is in another file. References to it are then not judged.
    pub records: Box<[Record]>,
    /// Whether it is written as a list of records, each with the attributes of one entity.
    pub is_complex: bool,
}

pub struct Record {
    pub name: Span,
    pub parameters: Box<[Parameter]>,
}

pub struct Parameter {
    pub span: Span,
    pub kind: ParameterKind,
}

pub enum ParameterKind {
    /// `$`.
    Unset,
    /// `*`.
    Derived,
    Integer(i64),
    Real(f64),
    String,
    Binary,
    /// `.RED.`, or a truth value.
    Item,
    Reference(u64),
    /// A value or a constant of edition 3 that is defined elsewhere, such as `@1` or `#ORIGIN`.
    External,
    List(Box<[Parameter]>),
    /// `MASS(1.5)`, with the span of the name.
    Typed(Span, Box<Parameter>),
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub span: Span,
    pub kind: FaultKind,
    pub message: String,
    /// The number of the instance that it is in.
    pub instance: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaultKind {
    Syntax,
    Header,
    DuplicateNumber,
    /// It breaks the standard, but it is clear what was meant.
    Irregular,
    /// It is legal in edition 3, and is not read.
    Unsupported,
}

impl ExchangeFile {
    /// Reads as much as it can. After a fault, it goes on with the next instance.
    pub fn parse(text: String) -> ExchangeFile {
        let mut file = parser::parse(&text);
        file.text = text;
        header::check(&mut file);
        file.faults.extend(file.first_name_in_lower_case());
        file.faults.sort_by_key(|fault| fault.span);
        file
    }

    /// A program that writes one name in lower case writes all so, and one warning is enough.
    fn first_name_in_lower_case(&self) -> Option<Fault> {
        for instance in &self.instances {
            if let Some(record) =
                instance.records.iter().find(|it| self.text_of(it.name).contains(char::is_lowercase))
            {
                let message = "an exchange file has all its names in upper case".to_owned();
                return Some(Fault {
                    span: record.name,
                    kind: FaultKind::Irregular,
                    message,
                    instance: Some(instance.number),
                });
            }
        }
        None
    }

    pub fn text_of(&self, span: Span) -> &str {
        span.of(&self.text)
    }

    /// Returns the first name in FILE_SCHEMA, without its object identifier, and the place of that string.
    pub fn schema_name(&self) -> Option<(String, Span)> {
        let record = self
            .header
            .iter()
            .find(|record| self.text_of(record.name).eq_ignore_ascii_case("FILE_SCHEMA"))?;

        let mut parameter = record.parameters.first()?;
        if let ParameterKind::List(names) = &parameter.kind {
            parameter = names.first()?;
        }
        if !matches!(parameter.kind, ParameterKind::String) {
            return None;
        }

        let whole = strings::decode(self.text_of(parameter.span)).text;
        let name = whole.trim_start().split(|c: char| c == '{' || c.is_whitespace()).next()?;
        Some((name.to_owned(), parameter.span))
    }

    pub fn instance_at(&self, offset: u32) -> Option<usize> {
        let position = self.instances.partition_point(|instance| instance.span.end < offset);
        self.instances.get(position).filter(|instance| instance.span.start <= offset).map(|_| position)
    }
}

impl Parameter {
    /// Calls `visit` with the number and the place of each reference in it.
    pub fn each_reference(&self, visit: &mut impl FnMut(u64, Span)) {
        match &self.kind {
            ParameterKind::Reference(number) => visit(*number, self.span),
            ParameterKind::List(elements) => {
                elements.iter().for_each(|element| element.each_reference(visit))
            }
            ParameterKind::Typed(_, inner) => inner.each_reference(visit),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests;
