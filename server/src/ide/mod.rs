//! One file a feature: offsets in, plain structs out. Knows no LSP.

mod cursor;
mod definition;
pub mod doc;
mod hover;
mod symbols;

pub use definition::{Definition, definition};
pub use hover::{Hover, Reach, describe, hover};
pub use symbols::{Symbol, SymbolKind, symbols};

#[cfg(test)]
mod tests;
