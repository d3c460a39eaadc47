//! The editor features, each in a file or folder of its own.
//!
//! They take a file and an offset, and return plain structs. This layer knows nothing of LSP.

mod add_import;
mod built_ins;
mod complete_module;
mod completion;
mod cursor;
mod definition;
pub mod doc;
pub mod edits;
mod fixes;
pub mod hierarchy;
mod highlight;
mod hover;
mod implementation;
mod inlays;
mod insert;
pub mod instances;
pub mod mim_edits;
mod ranges;
mod references;
mod relocate;
mod rename;
mod search;
mod signature;
mod suggestions;
mod symbols;
mod table_edits;

pub use complete_module::{Completed, check_table_beside, complete_module, module_at};
pub use completion::{Completion, CompletionKind, Completions, completions, is_trigger_position};
pub use definition::{Definition, declaration_at, definition};
pub use edits::{Edit, analyze_with_edits, refusal_reason_with};
pub use fixes::{QuickFix, quick_fixes};
pub use highlight::{Class, Highlight, highlights};
pub use hover::{Hover, Reach, describe, hover};
pub use implementation::{Lens, implementation, lenses};
pub use inlays::{Inlay, inlays};
pub use ranges::{FoldKind, folds, selections};
pub use references::{Occurrence, references, references_in_file};
pub use relocate::relocate;
pub use rename::{prepare_rename, rename};
pub use search::search;
pub use signature::{Signature, signature};
pub use suggestions::{Adviser, Obstacle, Suggestion};
pub use symbols::{Symbol, SymbolKind, symbols};

/// Returns whether a character may be part of an EXPRESS name.
fn is_name_char(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

#[cfg(test)]
mod tests;
