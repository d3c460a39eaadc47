//! What is made from a checked model. Knows no cursor and no LSP.

pub mod changes;
pub mod compatibility;
#[cfg(test)]
mod data_tests;
pub mod diagram;
pub mod long_form;
pub mod short_names;

use crate::model::Location;

/// A line of a report, about one place.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub place: Location,
    pub text: String,
}
