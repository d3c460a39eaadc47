//! Turns the text of one file into a compact typed tree. It knows no other file.
//!
//! A file is cut into *pieces* at its top-level declarations, and each piece is parsed alone. That keeps a syntax error
//! in its declaration, and lets an edit reuse every piece that it left alone. The steps are:
//!
//! 1. `cut` finds the pieces, and `file` hands each new one to `piece`.
//! 2. `placeholder` turns the tokens of the `lexer` into placeholder tokens, such as `x` for any name.
//! 3. `phrases` has tree-sitter parse them into a flat `tree`. If the grammar refuses them, `repair` edits them first.
//! 4. `lower` turns that tree into the `ast`, and `signature` hashes what other pieces can see of it.

pub mod ast;
mod attachments;
mod cut;
mod designation;
mod dictionary;
mod error;
mod file;
mod format;
mod lexer;
mod lines;
mod lower;
mod order;
mod parser;
mod phrases;
mod piece;
mod piece_kind;
mod placeholder;
mod pool;
mod prefix;
mod recognizer;
mod remark;
mod repair;
mod signature;
mod span;
pub mod spelling;
mod surroundings;
mod symbol;
mod token_text;
mod tree;

pub use attachments::attachments;
pub use cut::without_closing_marks;
pub use designation::is_part_designation;
pub use dictionary::Dictionary;
pub use error::{SyntaxError, SyntaxErrorKind};
pub use file::{ParsedFile, PlacedPiece};
pub use format::{format, format_declaration};
pub use lines::{LineIndex, Unit};
pub use parser::{is_reserved, language};
pub use pool::Pool;
pub use prefix::Prefix;
pub use remark::{Remark, RemarkLink};
pub use span::Span;
pub use surroundings::{Surroundings, surroundings};
pub use symbol::Sym;
pub use token_text::{normalized, tokens};
pub use tree::MAX_DEPTH;

#[cfg(test)]
mod tests;
