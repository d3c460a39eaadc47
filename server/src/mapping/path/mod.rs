//! Reference paths, in the notation of clause 5.1 of every module.

mod layout;
mod operator;
mod parse;
mod spine;
mod token;

pub use layout::{Line, lines};
pub use operator::Operator;
pub use parse::{Group, Item, TemplateKind, Term, parse};
pub use spine::{Spine, WrittenStep};
pub use token::{Kind, Token, tokens};
