//! One file a feature: offsets in, plain structs out. Knows no LSP.

mod add_import;
mod cursor;
mod definition;
pub mod doc;
mod fixes;
mod hover;
mod symbols;

pub use definition::{Definition, definition};
pub use fixes::{Edit, QuickFix, quick_fixes};
pub use hover::{Hover, Reach, describe, hover};
pub use symbols::{Symbol, SymbolKind, symbols};

#[cfg(test)]
mod tests;
