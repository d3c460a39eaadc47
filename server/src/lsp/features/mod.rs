//! The requests of the protocol. Each function turns positions into offsets, calls `ide`, and converts the result.
//!
//! It returns `None` if there is nothing to answer, as for a document that the server does not know.

pub mod actions;
pub mod completion;
pub mod hierarchy;
pub mod navigation;
pub mod reading;
pub mod refactoring;
pub mod symbols;
pub mod tokens;
