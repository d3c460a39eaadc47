//! Values as short text for messages, in the notation of an exchange file.

use super::dataset::Dataset;
use super::shapes;
use crate::eval::{Data, Logical, Value};
use crate::exchange::write;
use crate::model::DeclId;

/// The lengths, in characters, at which a value and a part of a rule are cut.
pub const SHORT: usize = 60;
pub const LONG: usize = 200;

const MAX_LISTED: usize = 8;

/// Returns the text on one line, cut after `limit` characters.
pub fn excerpt(text: &str, limit: usize) -> String {
    let mut line = String::new();
    let words = text.split_whitespace().flat_map(|word| std::iter::once(' ').chain(word.chars()));
    for (count, character) in words.skip(1).enumerate() {
        if count == limit {
            line.push('…');
            break;
        }
        line.push(character);
    }
    line
}

/// Joins the first few items with commas, and says how many more there are.
pub fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    let rest = items.len().saturating_sub(MAX_LISTED);
    let listed = items.take(MAX_LISTED).collect::<Vec<_>>().join(", ");
    if rest == 0 { listed } else { format!("{listed} and {rest} more") }
}

pub fn value(dataset: &Dataset, shown: &Value) -> String {
    match &shown.data {
        Data::Indeterminate => "?".to_owned(),
        Data::Logical(Logical::True) => "TRUE".to_owned(),
        Data::Logical(Logical::False) => "FALSE".to_owned(),
        Data::Logical(Logical::Unknown) => "UNKNOWN".to_owned(),
        Data::Integer(integer) => integer.to_string(),
        &Data::Real(real) => write::real(real),
        Data::String(string) if string.text.chars().nth(SHORT).is_none() => format!("'{}'", string.text),
        Data::String(string) => format!("'{}'", excerpt(&string.text, SHORT)),
        Data::Binary(bits) => format!("%{}", excerpt(&bits.text, SHORT)),
        Data::Item(item) => format!(".{}.", item.as_str().to_ascii_uppercase()),
        &Data::Instance(position) => format!("#{}", dataset.number(position)),
        Data::Built(built) => {
            // A value inside may be built too, to any depth.
            let inner = |it: &Value| {
                if matches!(it.data, Data::Built(_)) { "…".to_owned() } else { value(dataset, it) }
            };
            let entities = entity_names(dataset, &dataset.program().layout(built.layout).parts);
            format!("{entities}({})", some_of(built.values.iter().map(inner)))
        }
        Data::Aggregate(aggregate) => {
            format!("({})", some_of(aggregate.elements.iter().map(|it| value(dataset, it))))
        }
    }
}

/// Like [`value`], but an instance comes with its entities.
pub fn value_with_type(dataset: &Dataset, shown: &Value) -> String {
    match shown.data {
        Data::Instance(position) => {
            format!("{} ({})", value(dataset, shown), entity_names(dataset, &dataset.layout(position).parts))
        }
        _ => value(dataset, shown),
    }
}

fn entity_names(dataset: &Dataset, parts: &[DeclId]) -> String {
    let schema = &dataset.program().schema;
    let names: Vec<&str> =
        shapes::leaves(schema, parts).into_iter().map(|leaf| schema.model.decl_name(leaf)).collect();
    names.join(" & ")
}
