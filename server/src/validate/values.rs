//! Turns parameters into values, and reports those that are not written as their type demands (ISO 10303-21, 12.1).
//!
//! The first declaration of an attribute decides how it is written. A value that cannot be read becomes `?`.

use super::DataFinding;
use super::dataset::Dataset;
use super::show;
use crate::check::Code;
use crate::eval::{
    Aggregate, AggregateType, Bound, Data, DataType, Definition, Logical, Select, Slot, Value,
};
use crate::exchange::{Parameter, ParameterKind, strings};
use crate::model::DeclId;
use crate::syntax::ast::{AggregateKind, SimpleType};
use crate::syntax::{Span, Sym};

pub struct ValueReader<'a> {
    dataset: &'a Dataset<'a>,
    position: u32,
    /// The name of the attribute that is being read.
    attribute: &'a str,
    pub findings: Vec<DataFinding>,
    /// Whether a value is legal but not known, such as a reference to a broken instance.
    pub lacks_a_value: bool,
}

impl<'a> ValueReader<'a> {
    pub fn new(dataset: &'a Dataset<'a>, position: u32) -> ValueReader<'a> {
        ValueReader { dataset, position, attribute: "", findings: Vec::new(), lacks_a_value: false }
    }

    pub fn read_attribute(&mut self, slot: &Slot, parameter: &Parameter) -> Value {
        let program = self.dataset.program();
        self.attribute = slot.name(program.model);

        match parameter.kind {
            ParameterKind::Derived if slot.is_derived => return Value::INDETERMINATE,
            _ if slot.is_derived => {
                return self.reject(parameter.span, "is derived in this instance, so write `*`");
            }
            ParameterKind::Derived => {
                return self.reject(parameter.span, "is not derived, so it cannot be `*`");
            }
            ParameterKind::Unset if !slot.is_optional => {
                return self.reject(parameter.span, "is not OPTIONAL, so it needs a value");
            }
            _ => {}
        }

        // A redeclaration may give the value a narrower defined type, which TYPEOF then reports.
        let mut value = self.read(parameter, &slot.written_type);
        if let Some(&DataType::Named(narrowest)) = slot.types.last()
            && !matches!(parameter.kind, ParameterKind::Typed(..))
            && !value.is_entity()
            && !value.is_indeterminate()
        {
            value.defined_type = Some(narrowest);
        }
        value
    }

    fn read(&mut self, parameter: &Parameter, ty: &DataType) -> Value {
        match (&parameter.kind, ty) {
            (ParameterKind::Unset, _) => Value::INDETERMINATE,
            (ParameterKind::External, _) => self.unknown_value(),
            (_, DataType::Any) => {
                let message = format!("`{}` is not checked, because its type is not known", self.attribute);
                self.report(Code::DataNotChecked, parameter.span, message);
                self.unknown_value()
            }
            (_, &DataType::Named(decl)) => self.read_named(parameter, decl),
            (_, &DataType::Simple { simple, .. }) => self.read_simple(parameter, simple),
            (ParameterKind::List(elements), DataType::Aggregate(aggregate)) => {
                self.read_aggregate(elements, aggregate)
            }
            (_, DataType::Aggregate(_)) => self.mismatch(parameter, "a list in parentheses"),
        }
    }

    fn read_simple(&mut self, parameter: &Parameter, simple: SimpleType) -> Value {
        let text = self.dataset.file.text_of(parameter.span);
        match (&parameter.kind, simple) {
            (&ParameterKind::Integer(integer), SimpleType::Integer) => integer.into(),
            (&ParameterKind::Real(real), SimpleType::Real | SimpleType::Number) => Value::real(real),
            (&ParameterKind::Integer(integer), SimpleType::Real | SimpleType::Number) => {
                let code = if simple == SimpleType::Real { Code::DataWrongType } else { Code::DataIrregular };
                let message = format!(
                    "`{}` is a {}, so write `{text}.` with a full stop",
                    self.attribute,
                    simple.text()
                );
                self.report(code, parameter.span, message);
                Value::real(integer as f64)
            }
            (ParameterKind::String, SimpleType::String) => Value::string(strings::decode(text).text),
            (ParameterKind::Binary, SimpleType::Binary) => {
                strings::decode_binary(text).map(Value::binary).unwrap_or_default()
            }
            (_, SimpleType::Boolean | SimpleType::Logical) if text.eq_ignore_ascii_case(".T.") => true.into(),
            (_, SimpleType::Boolean | SimpleType::Logical) if text.eq_ignore_ascii_case(".F.") => {
                false.into()
            }
            (_, SimpleType::Logical) if text.eq_ignore_ascii_case(".U.") => Logical::Unknown.into(),
            (_, SimpleType::Boolean) => self.mismatch(parameter, "`.T.` or `.F.`"),
            (_, SimpleType::Logical) => self.mismatch(parameter, "`.T.`, `.F.` or `.U.`"),
            _ => self.mismatch(parameter, &format!("a value of the type {}", simple.text())),
        }
    }

    fn read_aggregate(&mut self, elements: &[Parameter], ty: &AggregateType) -> Value {
        let values = elements.iter().map(|element| self.read(element, &ty.element)).collect();
        let mut aggregate = Aggregate::new(ty.kind, values);
        if let Bound::Known(low) = ty.low {
            aggregate.low = low;
        }
        if let Bound::Known(high) = ty.high {
            aggregate.high = Some(high);
        }

        if ty.kind != AggregateKind::Array || !ty.has_optional_elements {
            for element in elements.iter().filter(|element| matches!(element.kind, ParameterKind::Unset)) {
                self.reject(element.span, "cannot have `$` as an element");
            }
        }
        aggregate.into()
    }

    fn read_named(&mut self, parameter: &Parameter, decl: DeclId) -> Value {
        let program = self.dataset.program();
        let name = program.model.decl_name(decl);

        let mut value = match (program.definition(decl), &parameter.kind) {
            (Definition::Entity | Definition::Select(_), &ParameterKind::Reference(number)) => {
                return self.read_reference(number, parameter.span);
            }
            (Definition::Entity, _) => return self.mismatch(parameter, &format!("an instance of `{name}`")),
            (Definition::Select(_), ParameterKind::Typed(type_name, inner)) => {
                return self.read_typed(*type_name, inner);
            }
            (Definition::Select(select), _) => {
                return self.mismatch(parameter, &what_a_select_takes(name, select));
            }
            (Definition::Concrete(inner), _) if program.model.is_select_or_alias(decl) => {
                return self.read(parameter, inner);
            }
            (Definition::Concrete(inner), _) => self.read(parameter, inner),
            (Definition::Enumeration(items), _) => self.read_item(parameter, name, items),
        };
        if !value.is_indeterminate() && !value.is_entity() {
            value.defined_type = Some(decl);
        }
        value
    }

    /// Reads `MASS(1.5)`. Whether the select has that type is checked later, with the attribute's other types.
    fn read_typed(&mut self, name: Span, inner: &Parameter) -> Value {
        let names = &self.dataset.validator.names;
        let written = self.dataset.file.text_of(name);

        let found = names.get(written).map(|decl| (decl, self.dataset.program().definition(decl)));
        match (found, &inner.kind) {
            (None, _) => {
                self.reject(name, &format!("has the unknown type `{written}`{}", names.suggestion(written)))
            }
            (Some((_, Definition::Entity)), _) => {
                self.reject(name, "must refer to an instance by its number, as in `#1`")
            }
            (Some((_, Definition::Select(_))), _) => {
                self.reject(name, "must name the type of its value, and not a select")
            }
            (_, ParameterKind::Unset) => self.reject(inner.span, "cannot have `$` after the name of a type"),
            (Some((decl, _)), _) => self.read_named(inner, decl),
        }
    }

    fn read_item(&mut self, parameter: &Parameter, enumeration: &str, items: &[Sym]) -> Value {
        if matches!(parameter.kind, ParameterKind::Item) {
            let written = self.dataset.file.text_of(parameter.span).trim_matches('.');
            if let Some(&item) = items.iter().find(|item| item.as_str().eq_ignore_ascii_case(written)) {
                return Data::Item(item).into();
            }
        }
        let listed =
            show::some_of(items.iter().map(|item| format!(".{}.", item.as_str().to_ascii_uppercase())));
        self.mismatch(parameter, &format!("an item of `{enumeration}` ({listed})"))
    }

    fn read_reference(&mut self, number: u64, span: Span) -> Value {
        match self.dataset.position_of(number) {
            Some(position) if self.dataset.shape(position).is_known() => Value::instance(position),
            Some(position) if self.dataset.shape(position).fault.is_some() => {
                self.reject(span, &format!("refers to #{number}, whose entity is unknown"));
                self.unknown_value()
            }
            Some(_) => self.unknown_value(),
            None => {
                let message = format!("`{}` refers to #{number}, which is not in this file", self.attribute);
                self.report(Code::DataUnknownInstance, span, message);
                self.unknown_value()
            }
        }
    }

    fn unknown_value(&mut self) -> Value {
        self.lacks_a_value = true;
        Value::INDETERMINATE
    }

    fn mismatch(&mut self, parameter: &Parameter, expected: &str) -> Value {
        let found = show::excerpt(self.dataset.file.text_of(parameter.span), show::SHORT);
        self.reject(parameter.span, &format!("needs {expected}, but has `{found}`"))
    }

    /// Reports a sentence that has the attribute as its subject, and returns `?`.
    fn reject(&mut self, span: Span, predicate: &str) -> Value {
        self.report(Code::DataWrongType, span, format!("`{}` {predicate}", self.attribute));
        Value::INDETERMINATE
    }

    fn report(&mut self, code: Code, span: Span, message: String) {
        self.findings.push(self.dataset.finding(code, self.position, span, message));
    }
}

fn what_a_select_takes(name: &str, select: &Select) -> String {
    match select.named_leaves.keys().min() {
        Some(example) => {
            format!("a value of the select `{name}` with the name of its type, as in `{example}(…)`")
        }
        None => format!("an instance that the select `{name}` allows"),
    }
}
