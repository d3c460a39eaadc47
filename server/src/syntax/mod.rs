//! Text to a compact typed tree of one file. Knows no other file.
//!
//! A file is cut into pieces at its top-level declarations, and each piece is parsed alone. That
//! keeps a syntax error in its declaration, and lets an edit reuse every piece that it left alone.

pub mod ast;
mod attachments;
mod cut;
mod designation;
mod dictionary;
mod error;
mod file;
mod format;
mod forms;
mod lexer;
mod lines;
mod lower;
mod markers;
mod parser;
mod part;
mod phrases;
mod piece;
mod pool;
mod prefix;
mod recognizer;
mod remark;
mod repair;
mod signature;
mod span;
pub mod spelling;
mod stand_in;
mod symbol;
mod tree;

pub use attachments::attachments;
pub use cut::without_closing_marks;
pub use designation::is_part_designation;
pub use dictionary::Dictionary;
pub use error::{SyntaxError, SyntaxErrorKind};
pub use file::{ParsedFile, Placed};
pub use format::{format, format_declaration, normalized, tokens};
pub use lines::{LineIndex, Unit};
pub use parser::language;
pub use pool::Pool;
pub use prefix::{Prefix, Surroundings, is_reserved, surroundings};
pub use remark::{Remark, RemarkLink};
pub use span::Span;
pub use symbol::Sym;
pub use tree::MAX_DEPTH;

#[cfg(test)]
mod tests;
