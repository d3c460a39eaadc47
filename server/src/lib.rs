//! The internals of `express-lsp`; not a stable interface. Each layer imports only those before it:
//! `syntax`, `workspace`, `model`, `exchange`, `eval`, `mapping`, `check`, `validate`, `publish`, `ide`, `lsp`, `cli`.

pub mod check;
pub mod cli;
pub mod eval;
pub mod exchange;
pub mod ide;
mod lsp;
pub mod mapping;
pub mod model;
pub mod publish;
pub mod syntax;
pub mod threads;
pub mod validate;
pub mod workspace;

#[cfg(test)]
mod fixture;
