//! EXPRESS (ISO 10303-11:2004) for the tree-sitter parsing library.
//!
//! ```
//! let mut parser = tree_sitter::Parser::new();
//! parser.set_language(&tree_sitter_express::LANGUAGE.into()).unwrap();
//! let tree = parser.parse("SCHEMA s; ENTITY part; END_ENTITY; END_SCHEMA;", None).unwrap();
//! assert!(!tree.root_node().has_error());
//! ```

use tree_sitter_language::LanguageFn;

unsafe extern "C" {
    fn tree_sitter_express() -> *const ();
}

/// The grammar, for `Parser::set_language`.
// SAFETY: the function is the one that the tree-sitter CLI generated in `src/parser.c`.
pub const LANGUAGE: LanguageFn = unsafe { LanguageFn::from_raw(tree_sitter_express) };

/// The nodes of the grammar and their fields, as JSON.
pub const NODE_TYPES: &str = include_str!("../../src/node-types.json");

/// Syntax highlighting, with Neovim's capture names.
pub const HIGHLIGHTS_QUERY: &str = include_str!("../../queries/highlights.scm");

/// Foldable regions.
pub const FOLDS_QUERY: &str = include_str!("../../queries/folds.scm");

/// Indentation, with nvim-treesitter's capture names.
pub const INDENTS_QUERY: &str = include_str!("../../queries/indents.scm");

/// Scopes, and the variables defined and used in them.
pub const LOCALS_QUERY: &str = include_str!("../../queries/locals.scm");

/// Definitions and references for code navigation.
pub const TAGS_QUERY: &str = include_str!("../../queries/tags.scm");

#[cfg(test)]
mod tests;
