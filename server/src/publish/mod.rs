//! What is made from a checked model. Knows no cursor and no LSP.

pub mod diagram;
