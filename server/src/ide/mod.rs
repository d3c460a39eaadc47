//! One file a feature: offsets in, plain structs out. Knows no LSP.

mod add_import;
mod built_ins;
mod completion;
mod cursor;
mod definition;
pub mod diagram;
pub mod doc;
mod edits;
mod fixes;
pub mod hierarchy;
mod highlight;
mod hover;
mod implementation;
mod inlays;
mod ranges;
mod references;
mod rename;
mod search;
mod signature;
mod skeleton;
mod symbols;

pub use completion::{Completion, CompletionKind, Completions, completions};
pub use definition::{Definition, definition};
pub use edits::{Edit, harm};
pub use fixes::{QuickFix, quick_fixes};
pub use highlight::{Class, Highlight, highlights};
pub use hover::{Hover, Reach, describe, hover};
pub use implementation::{Lens, implementation, lenses};
pub use inlays::{Inlay, inlays};
pub use ranges::{FoldKind, folds, selections};
pub use references::{Occurrence, references, references_in_file};
pub use rename::{prepare_rename, rename};
pub use search::search;
pub use signature::{Signature, signature};
pub use symbols::{Symbol, SymbolKind, symbols};

#[cfg(test)]
mod tests;
